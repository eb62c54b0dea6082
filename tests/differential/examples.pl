% Ordinary calls of every predicate that SWI-Prolog has too. The harness varies their arguments.
% `after(Before, Goal)` and `around(Before, Goal, After)` add goals that are not varied.

examples([
    true, otherwise, fail, false, !, (digit(_), true), (digit(_) ; true), '|'(fail, true), (digit(_) -> true), (digit(_) *-> true),
    \+ fail, not(fail), call(digit(_)), call(digit, _), call(add, 1, 2, _), apply(add(1), [2, _]), once(digit(_)), ignore(fail),
    forall(digit(X), X > 0), repeat, call_nth(digit(_), 2), limit(2, digit(_)), '>>'([Y], digit(Y), _), '>>'([], true), garbage_collect,
    catch(throw(a), a, true), throw(b), setup_call_cleanup(true, digit(_), write(done)), call_cleanup(true, write(done)), assertion(true)
]).
examples([
    must_be(integer, 1), is_of_type(integer, 1), instantiation_error(x), uninstantiation_error(x), type_error(t, x), domain_error(d, x),
    existence_error(k, x), permission_error(a, k, x), representation_error(r), resource_error(r), syntax_error(s), print_message(silent, x)
]).
examples([
    f(_) = f(1), a \= b, unify_with_occurs_check(X, f(X)), subsumes_term(f(_), f(x)), a == a, a \== b, f(_) =@= f(_), f(Y, Y) \=@= f(_, _),
    1 @< a, 1.0 @=< 1, b @> str(a), f(x) @>= a, compare(<, 1, 2), compare(_, 1, 1.0), compare(_, a, str(a)), dif(a, b), ?=(a, b),
    around(true, freeze(Z, write(woken)), Z = 1), frozen(a, true), around(true, when(nonvar(W), write(woken)), W = 1)
]).
examples([
    var(_), nonvar(a), atom(a), number(1), integer(1), float(1.0), string(a), atomic(a), compound(a), callable(a), is_list([]), ground(a),
    cyclic_term(a), acyclic_term(a), functor(f(x), f, 1), functor(_, g, 2), arg(1, f(x, y), x), arg(_, f(x, y), _), f(x) =.. [f, x], _ =.. [g, 1],
    compound_name_arguments(f(x), f, [x]), compound_name_arguments(_, f, [x]), compound_name_arity(f(x), f, 1), compound_name_arity(_, f, 2),
    copy_term(f(X, X), _), copy_term(f(_), _, _), copy_term_nat(f(_), _), duplicate_term(f(_), _), term_variables(f(X, _, X), _),
    term_variables(f(_), _, _), numbervars(f(_)), numbervars(f(_, _), 3, _), sub_term(_, f(x, y)),
    after(T = f(x, _), setarg(1, T, z)), after(U = f(x, _), nb_setarg(1, U, z))
]).
examples([
    3 is 1 + 2, 1 =:= 1.0, 1 =\= 2, 1 < 2, 1 =< 1, 2 > 1, 2 >= 2, between(1, 3, 2), between(1, 3, _), between(1, inf, _), succ(1, 2), succ(_, 2), succ(1, _),
    plus(1, 2, 3), plus(_, 2, 3), plus(1, _, 3), plus(1, 2, _), divmod(-7, 2, _, _), abs(-1, _), truncate(1.5, _)
]).
examples([
    append([a], [b], [a, b]), append([[a], [b]], _), prefix([a], [a, b]), member(a, [b, a]), memberchk(a, [b, a]), memberchk(z, [a]), length([a, b], 2),
    length(_, 2), length([a|_], 3), proper_length([a], 1), same_length([a], [b]), reverse([a, b], [b, a]), nth0(1, [a, b], b), nth0(1, [a, b], _, _),
    nth1(1, [a, b], a), nth1(2, [a, b], _, _), nth1(1, _, a, [b]), last([a, b], b), nextto(a, b, [a, b]), select(a, [b, a], [b]), select(a, [b, a], c, _),
    selectchk(a, [b, a], _), permutation([a, b, c], _), delete([a, b, a], a, _), flatten([a, [b, [c]], []], _), clumped([a, a, b], _), numlist(1, 3, _),
    sum_list([1, 2.5], _), sumlist([1, 2], _), max_list([1, 3, 2], _), min_list([2, 1], _), max_member(_, [a, f(x), 1]), min_member(_, [a, 1]), is_set([a, b]),
    list_to_set([b, a, b, 1, 1.0], _), subtract([a, b], [b], _), intersection([a, b], [b], _), union([a, b], [b, c], _), subset([a], [b, a]),
    sort([b, a, b], _), sort(0, @>=, [1, 3, 2, 3], _), sort(1, @<, [f(2, a), f(1, b), f(2, c)], _), msort([b, 1, str(s), 1.0, f(x), b], _),
    keysort([b-1, a-2, b-0], _), predsort(compare, [c, a, b, a], _)
]).
examples([
    maplist(integer, [1, 2]), maplist(succ, [1, 2], _), maplist(add, [1], [2], _), maplist(add, [1], [2], [3], _), foldl(add, [1, 2], 0, _),
    foldl(add, [1], [2], 0, _), include(integer, [a, 1], _), exclude(integer, [a, 1], _), partition(integer, [a, 1], _, _),
    partition([X, O]>>compare(O, X, 2), [1, 2, 3], _, _, _), convlist(age, [ann, zoe], _),
    findall(X, digit(X), _), findall(X, digit(X), _, [z]), bagof(X, age(X, _), _), setof(Y, X^age(X, Y), _), X^digit(X),
    aggregate_all(count, digit(_), _), aggregate_all(max(X), digit(X), _), aggregate_all(count, Y, age(_, Y), _), aggregate(count, X^age(X, _), _)
]).
examples([
    pairs_keys_values([a-1], [a], [1]), pairs_keys([a-1], _), pairs_values([a-1], _), transpose_pairs([a-2, b-1], _),
    map_list_to_pairs(atom_length, [ab], _), group_pairs_by_key([a-1, a-2, b-3], _), list_to_ord_set([b, a], _), is_ordset([a, b]), ord_empty([]),
    ord_seteq([a], [a]), ord_memberchk(b, [a, b]), ord_add_element([a, c], b, _), ord_insert([a, c], b, _), ord_del_element([a, b], b, _),
    ord_selectchk(b, [a, b], _), ord_union([[a], [b]], _), ord_union([a, c], [b], _), ord_union([a], [a, b], _, _), ord_intersection([a, b], [b], _),
    ord_intersect([a, b], [b], _), ord_intersect([a, b], [b]), ord_disjoint([a], [b]), ord_subtract([a, b], [b], _), ord_symdiff([a, b], [b, c], _),
    ord_subset([a], [a, b])
]).
% The two systems shape trees differently, so `tree` stands for one, and `pairs(List)` for a result with those pairs.
examples([
    empty_assoc(t), is_assoc(t), get_assoc(b, tree, _), put_assoc(d, tree, 4, pairs(_)), del_assoc(b, tree, _, pairs(_)), min_assoc(tree, _, _),
    max_assoc(tree, _, _), del_min_assoc(tree, _, _, pairs(_)), del_max_assoc(tree, _, _, pairs(_)), gen_assoc(_, tree, _),
    list_to_assoc([b-2, a-1], pairs(_)), list_to_assoc([a-1, a-2], pairs(_)), ord_list_to_assoc([a-1, b-2], pairs(_)),
    ord_list_to_assoc([b-2, a-1], pairs(_)), assoc_to_list(tree, _), assoc_to_keys(tree, _), assoc_to_values(tree, _), map_assoc(integer, tree),
    map_assoc(succ, tree, pairs(_))
]).
examples([
    atom_length(ab, 2), string_length(str(ab), 2), atom_chars(ab, [a, b]), atom_chars(_, [a, b]), atom_codes(ab, "ab"), atom_codes(_, "ab"),
    string_chars(str(ab), [a, b]), string_chars(_, [a, b]), string_codes(str(ab), "ab"), string_codes(_, "ab"), number_chars(12, ['1', '2']),
    number_chars(_, [' ', '1']), number_codes(1, "1"), number_codes(_, "1.5"), name(ab, "ab"), name(_, "12"), char_code(a, 97), char_code(_, 97), char_code(a, _),
    string_code(1, str(ab), _), atom_concat(a, b, ab), atom_concat(a, b, _), atom_concat(_, b, ab), string_concat(a, b, str(ab)), string_concat(a, b, _),
    string_concat(a, _, ab), text_concat(a, b, _), text_concat(_, b, ab), atomic_list_concat([a, 1], a1), atomic_list_concat([a, 1], _),
    atomic_list_concat([a, b], -, 'a-b'), atomic_list_concat([a, b], -, _), atomic_list_concat(_, -, 'a-1'), atomic_list_concat([a, _], -, 'a-b'),
    concat_atom([a, 1], _), concat_atom([a, b], -, _), sub_atom(abab, 1, 2, 1, ba), sub_atom(abab, _, _, _, ab), sub_atom(abab, _, 1, _, _),
    sub_string(abab, 1, 2, 1, str(ba)), sub_string(abab, _, _, 0, _), split_string('a, b', ',', ' ', _), split_string('/a//b/', /, /, _),
    atom_string(ab, str(ab)), atom_string(_, str(ab)), atom_string(ab, _), string_to_atom(str(ab), ab), string_to_atom(ab, _), text_to_string(ab, _),
    atom_number('1', 1), atom_number('0x1A', _), atom_number(_, 1), number_string(1, str('1')), number_string(_, str(' 1 ')), number_string(1, _),
    upcase_atom(ab, 'AB'), upcase_atom(ab, _), downcase_atom('AB', _), string_upper(ab, _), string_lower('AB', _), normalize_space(atom(_), ' a \n b '),
    term_to_atom(f(x), 'f(x)'), term_to_atom(f('A', 1+2), _), term_to_atom(_, 'f(X, Y, X)'), term_string(f(x), _), term_string(_, str('f(X)')),
    atom_to_term('f(X, Y)', _, _), read_term_from_atom('f(X)', _, []), char_type(a, alpha), code_type(0'a, alpha)
]).
examples([
    around(facts, assertz(fact(3)), facts(_)), around(facts, assert((fact(X) :- X > 1, _)), facts(_)), around(facts, asserta(fact(0)), facts(_)),
    around(facts, retract(fact(_)), facts(_)), around(facts, retractall(fact(1)), facts(_)), retract(digit(1)), assertz(digit(4)), assertz(atom(_)),
    after(assertz(gone(1)), abolish(gone/1)), after(assertz(gone(1)), abolish(gone, 1)), after(facts, clause(fact(_), true)), clause(add(_, _, _), _),
    current_predicate(digit/1), current_predicate(digit, digit(_)), predicate_property(digit(_), number_of_clauses(_)), predicate_property(fact(_), dynamic),
    after(facts, listing(fact/1)), portray_clause((p(X, _) :- q(X, 'A', "b"), \+ r)), around(sink(S), portray_clause(S, f(x)), sunk(S, _)),
    around(true, nb_setval(v, f(_)), nb_getval(v, _)), after(nb_setval(v, 1), nb_getval(v, 1)), around(true, b_setval(w, 1), b_getval(w, _)),
    after(b_setval(w, 1), b_getval(w, _)), after(nb_setval(v, 1), nb_current(v, _)), flag(counter, _, 5), gensym(stem, _)
]).
examples([
    after(file('loaded.'), consult(scratch)), ensure_loaded(missing), use_module(library(lists)), use_module(library(lists), [append/3]),
    dynamic(declared/1), discontiguous(apart/1), multifile(shared/1), meta_predicate(higher(0)), strip_module(m:f(x), _, _), style_check(+singleton),
    initialization(true), initialization(true, now), current_op(400, yfx, mod), current_op(_, _, -), current_prolog_flag(bounded, false),
    current_char_conversion(a, a), phrase(greeting, [a]), phrase(greeting, [a, b], _), expand_term((a --> b), _), dcg_translate_rule((a --> b, c), _)
]).
examples([
    write(x), writeln(x), writeq('X'), print('X'), write_canonical(f(X, _, X)), display(1+2), write_term('X', [quoted(true)]), format('x~n'), format('~w', [x]),
    format(atom(_), '~w', [x]), nl, tab(2), put_char(x), put_code(0'x), put(0'x), flush_output, ttyflush, with_output_to(string(_), write(x)) | OnStreams
]) :-
    findall(around(sink(S), Goal, sunk(S, _)), member(Goal, [
        write(S, x), writeln(S, x), writeq(S, 'X'), print(S, 'X'), write_canonical(S, 'X'), write_term(S, x, []), format(S, '~w', [x]), nl(S), tab(S, 2),
        put_char(S, x), put_code(S, 0'x), flush_output(S)
    ]), OnText),
    Binary = open(scratch, write, S, [type(binary)]),
    OnStreams = [around(Binary, put_byte(S, 200), sunk(S, _)), around((Binary, set_output(S)), put_byte(200), sunk(S, _)) | OnText].
examples(Examples) :-
    findall(after((text('f(X, Y, X). b\nc', S), set_input(S)), Goal), member(Goal, [
        read(_), read(S, _), read_term(_, [variable_names(_)]), read_term(S, _, [singletons(_), variables(_)]), get_char(_), get_char(S, _), peek_char(_),
        peek_char(S, _), get_code(_), get_code(S, _), peek_code(_), peek_code(S, _), get0(_), get(_), read_line_to_string(S, _), read_line_to_codes(S, _),
        read_stream_to_codes(S, _), read_stream_to_codes(S, _, _), read_file_to_string(scratch, _, []), read_file_to_codes(scratch, _, [tail(_)]), at_end_of_stream,
        at_end_of_stream(S), close(S), close(S, [force(true)]), current_input(S), set_input(S), stream_property(S, mode(_)), set_stream(S, encoding(octet)),
        seeing(_), seen
    ]), Examples).
examples(Examples) :-
    findall(after((bytes(S), set_input(S)), Goal), member(Goal, [get_byte(_), get_byte(S, _), peek_byte(_), peek_byte(S, _)]), Examples).
examples([
    after(file(x), open(scratch, read, _)), after(file(x), open(scratch, read, _, [type(text)])), around(true, open_string(ab, S), get_char(S, _)),
    current_output(_), around(sink(S), set_output(S), (write(x), sunk(S, _))), around(file(x), see(scratch), get_char(_)), telling(_),
    around(true, tell(scratch), told), around(true, append(scratch), told), after(tell(scratch), told), after(file(x), exists_file(scratch)),
    after(file(x), delete_file(scratch)),
    around((text(abc, S), stream_property(S, position(P)), get_char(S, _)), set_stream_position(S, P), get_char(S, _))
]).
examples([
    time(true), statistics(cputime, 0), get_time(0), getenv('PATH', a), random(2), random(1, 2, _), random_between(1, 1, _), maybe(1.0), random_member(_, [a]),
    random_select(_, [a], _), random_permutation([a], _), set_random(seed(1))
]).
