% Names from older Prologs.

% Calls a goal with two lines as its input, and forgets the values of the hidden variables.
reading(Goal) :- reading(Goal, []).
reading(Goal, Hidden) :-
    setup_call_cleanup(open(lines, write, Out), format(Out, 'f(X).~ng.~n', []), close(Out)),
    term_variables(Hidden, Own),
    term_variables(Own-Goal, All),
    append(Own, Shown, All),
    setup_call_cleanup(see(lines), findall(Shown, once(Goal), [Shown]), seen).

case(concat(a, b, _)).
case(concat(_, _, ab)).
case(merge([1, 3], [1, 2], _)).
case(merge_set([1, 3], [1, 2], _)).
case(checklist(atom, [a])).
case(sublist(atom, [a, 1], _)).
case(proper_list([a])).
case('C'([a], _, _)).
case(free_variables(f(_), _)).
case(hash_term(_, _)).
case(feature(bounded, _)).
case(set_feature(double_quotes, string)).
case(flush).
case(write_ln(a)).
case(displayq('A' + 1)).
case(\+ \+ (current_output(S), displayq(S, a))).
case(reading(read_clause(_))).
case(reading(read_variables(_, _))).
case(reading((current_input(S), read_clause(S, _)), S)).
case(reading((current_input(S), read_variables(S, _, _)), S)).
case(reading((skip_line, read(_)))).
case(reading((current_input(S), skip_line(S), read(_)), S)).
case(reading((current_input(S), stream_position(S, P, P)), S-P)).
case(setup_and_call_cleanup(write(a), write(b), write(c))).
case(index(f(1))).
case(hash(f(_))).
case(genarg(_, f(a, b), _)).
case(simple(_)).
case(simple(f(a))).
case(atom_char(a, _)).
case(midstring(abc, b, _)).
case(midstring(abc, _, _, 1)).
case(midstring(abc, _, _, 1, 1)).
case(midstring(abc, _, _, _, 2, _)).
case(on_exception(_, raise_exception(a), true)).
case(prolog_flag(bounded, _)).
case(no_style_check(single_var)).
case(compile([])).
case(\+ \+ current_stream(_, _, _)).
case(\+ \+ date(date(_, _, _))).
case(unix(access('.', 0))).
case((sin(1, _), cos(1, _), tan(1, _), asin(1, _), acos(1, _), atan(1, _), atan2(1, 2, _), log(2, _), log10(100, _))).
case((pow(2, 3, _), sqrt(4, _), floor(1.5, _), ceiling(1.5, _), round(1.5, _), sign(-2, _))).
case((oset_is([a, b]), oset_addel([a], b, _), oset_delel([a], a, _), oset_union([a], [b], _), oset_int([a, b], [b], _))).
case((oset_diff([a, b], [b], _), oset_dunion([[a], [b]], _), oset_dint([[a, b], [b]], _), oset_power([a, b, c], _))).
case((gensym(x, _), gensym(x, _), reset_gensym(x), gensym(x, _), reset_gensym, gensym(x, _))).
case((string_to_list(_, [0'a]), string_to_list("ab", _), substring("hello", 2, 3, _), atomic_concat(a, 1, _))).
case(atom_prefix(abc, Prefix)) :- member(Prefix, [ab, b, '']).
