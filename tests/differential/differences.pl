% difference(Reason, Origin, Goal, KindOnBbl, KindOnSwipl): what bbl may do otherwise than SWI-Prolog.
% The reason is the title of an item in docs/differences.md. The origin is `example`, `edge(Value)` or `unbound`
% for an example as it is or varied, or `product`.

difference('Which error', Origin, Goal, Own, Theirs) :- is_error(Own), is_error(Theirs), ( is_varied(Origin) ; is_about_errors(Goal) ).
difference('Error or failure', Origin, Goal, Own, Theirs) :-
    ( is_error(Own), Theirs == fails ; Own == fails, is_error(Theirs) ),
    ( is_varied(Origin) ; calls(Goal, [is_of_type, aggregate, number_string]) ).
difference('Stricter', Origin, Goal, Own, succeeds) :-
    is_error(Own),
    (   is_varied(Origin),
        calls(Goal, [del_min_assoc, del_max_assoc, ord_list_to_assoc, char_type, code_type, listing, initialization,
                     current_char_conversion, put_char, put_code, peek_byte, exists_file])
    ;   calls(Goal, [write_term, open, op, char_conversion, aggregate_all]), Origin == product
    ).
difference('No value', product, Goal, Own, succeeds) :-
    is_error(Own), Goal = (_ is Value),
    ( Value = _^Power, integer(Power), Power < 0 ; Value == random(1.0) ; calls(Value, [atan, atan2]), Value =.. [_, Y, X], Y =:= 0, X =:= 0 ).
difference('More lenient', Origin, Goal, succeeds, Theirs) :-
    is_error(Theirs),
    (   is_varied(Origin),
        calls(Goal, [>>, print_message, plus, divmod, string_chars, string_codes, name, string_code, sub_string, split_string, text_to_string,
                     number_string, upcase_atom, downcase_atom, string_upper, string_lower, normalize_space, read_term_from_atom, char_type,
                     code_type, assert, listing, flag, use_module, meta_predicate, expand_term, format, open_string, tell, append, delete_file,
                     random])
    ;   calls(Goal, [ord_list_to_assoc, assert])
    ;   Origin == product, calls(Goal, [format, write_term, number_string, number_codes, aggregate, aggregate_all])
    ).
difference('Text that is a list', edge([_|_]), Goal, succeeds, Theirs) :-
    (   Theirs == type_error,
        calls(Goal, [atom_length, atom_chars, atom_codes, atom_concat, string_concat, atomic_list_concat, concat_atom, sub_atom, gensym])
    ;   Theirs == fails, calls(Goal, [exists_file])
    ).
difference('Partial lists', Origin, Goal, _, _) :-
    memberchk(Origin, [unbound, edge([a|_]), edge([_]), edge([b, a, b])]),
    functor(Goal, Name, _),
    ( sub_atom(Name, 0, _, _, ord_) ; memberchk(Name, [max_member, min_member, subtract, intersection, union, subset, predsort]) ).
difference('Partial lists', edge(_), Goal, _, _) :- calls(Goal, [ord_intersect, ord_disjoint]).
difference('A list as a goal', edge(List), Goal, _, _) :-
    List = [_|_],
    calls(Goal, [',', ;, '|', ->, *->, \+, not, call, once, ignore, forall, call_nth, limit, >>, catch, setup_call_cleanup, call_cleanup, assertion,
                 freeze, when, findall, bagof, setof, aggregate_all, aggregate, time, with_output_to, initialization, consult, ensure_loaded,
                 use_module, assert, asserta, assertz, retract, retractall, clause, predicate_property, listing]).
difference('Text that is a list', edge(Text), Goal, Own, Theirs) :-
    \+ is_error(Own), \+ is_error(Theirs), memberchk(Text, [[], str(_), [0'a, 0'b]]),
    calls(Goal, [atom_length, atom_chars, string_chars, string_codes, sub_string, atom_string, string_to_atom, text_to_string, downcase_atom,
                 normalize_space, term_to_atom, term_string, atom_to_term, read_term_from_atom, exists_file]).
difference('More predicates and functions', _, Goal, _, Theirs) :-
    is_error(Theirs),
    (   calls(Goal, [truncate, text_concat, ord_insert, ^])
    ;   Goal = (_ is Value), calls(Value, [succ, log2, max_integer, min_integer])
    ;   Goal = (_ is log(_, _))
    ;   Goal = (_ is realtime, _)
    ;   calls(Goal, [char_type, code_type]), arg(2, Goal, paren)
    ).

difference('Floats stay floats', product, Goal, succeeds, succeeds) :-
    Goal = (_ is Value),
    (   calls(Value, [float_integer_part, float_fractional_part, copysign, sign])
    ;   calls(Value, [**, ^]), sub_term(Float, Value), float(Float)
    ;   Value = Base**Power, abs(Base) =:= 1, Power < 0
    ).
difference('Infinity and NaN', product, Goal, _, _) :-
    calls(Goal, [is, =:=, <, >=]), sub_term(Part, Goal), ( Part == inf ; Part == nan ; Part == 10**400 ).
difference('Mixed comparisons', product, Goal, _, _) :-
    (   ( calls(Goal, [=:=, <, >=]) ; Goal = (_ is Value), calls(Value, [min, max]) ), sub_term(Part, Goal), Part == 9007199254740993
    ;   Goal = (_ is Value), calls(Value, [min, max]), Value =.. [_, X, Y], X =:= Y
    ;   calls(Goal, [aggregate, aggregate_all]), sub_term(Part, Goal), memberchk(Part, [[1, 1.0], [1+2]]), ground(Part)
    ).
difference('Syntax', _, Goal, _, _) :- sub_term(Text, Goal), ground(Text), memberchk(Text, ['1 000', "1 000", ' 1 ', 'a = \\+b', '`ab`']).
difference('Operators', product, current_op(_, _, Name), fails, succeeds) :-
    memberchk(Name, [table, $, =>, :=, >:<, :<, rdiv, volatile, thread_local, thread_initialization, module_transparent]).
difference('Operators', product, (op(_, _, []), _), succeeds, succeeds).

difference('Writing', product, Goal, succeeds, succeeds) :-
    calls(Goal, [write, writeq, print, write_canonical, write_term]), sub_term(Part, Goal), ground(Part),
    memberchk(Part, ['$VAR'(-1), '$VAR'('Foo'), '\xa0\', '\xad\', '\n\t\x1\\x7f\', -({a}), cycles(true), ignore_ops(true), '|'(a, b)]).
difference('Writing', product, write_term(Atom, [_, priority(_)]), succeeds, succeeds) :- atom(Atom).
difference('Layout', _, Goal, succeeds, _) :- calls(Goal, [portray_clause, listing, display]).
difference('Format', Origin, Goal, succeeds, Theirs) :-
    calls(Goal, [format]), \+ is_error(Theirs),
    ( Origin == edge(m:a) ; Goal = format(Format, _), atom(Format), member(Mark, [@, '\t', '~2|']), sub_atom(Format, _, _, _, Mark) ).
difference('Character classes', product, Goal, _, _) :-
    calls(Goal, [char_type, code_type]), Goal =.. [_, Char, Type],
    ( var(Char), memberchk(Type, [quote, xdigit(_)]) ; ( Char == ß ; Char == 223 ), Type = lower(_) ).

difference('Own terms', unbound, Goal, succeeds, succeeds) :-
    calls(Goal, [catch, put_assoc, del_assoc, del_min_assoc, del_max_assoc, list_to_assoc, ord_list_to_assoc, map_assoc]).
difference('Own terms', _, Goal, succeeds, succeeds) :- calls(Goal, [expand_term, dcg_translate_rule]), Goal \= (_ = _), sub_term(Rule, Goal), nonvar(Rule), Rule = (_ --> _).
difference('Own terms', product, Goal, succeeds, succeeds) :- calls(Goal, [open]), sub_term(Part, Goal), memberchk(Part, [alias(_), encoding(ascii), encoding(octet), encoding(iso_latin_1)]), nonvar(Part).
difference('Order of enumeration', _, Goal, succeeds, succeeds) :-
    calls(Goal, [current_predicate, nb_current, current_op, current_prolog_flag, stream_property, predicate_property]), Goal \= (_, _), is_open(Goal).
difference('Assignment', Origin, Goal, succeeds, succeeds) :- is_varied(Origin), calls(Goal, [setarg, nb_setarg, flag]).
difference('Clocks and chance', _, Goal, _, _) :-
    calls(Goal, [statistics, get_time, random, random_between, random_member, random_select, random_permutation, maybe]).

is_error(Kind) :- \+ memberchk(Kind, [succeeds, fails]).

is_varied(Origin) :- memberchk(Origin, [unbound, edge(_)]).

is_about_errors(Goal) :- calls(Goal, [is, format, write_term, must_be, open, op, set_prolog_flag, char_conversion, aggregate, aggregate_all, char_type, code_type]).

is_open(current_op(_, _, Name)) :- !, var(Name).
is_open(stream_property(_, Property)) :- !, var(Property).
is_open(predicate_property(_, Property)) :- var(Property), !.
is_open(Goal) :- arg(1, Goal, First), var(First).

% Whether a goal, or one in a conjunction, has one of some names.
calls(Goal, Names) :- callable(Goal), ( functor(Goal, Name, _), memberchk(Name, Names) -> true ; Goal = (A, B), ( calls(A, Names) ; calls(B, Names) ) ).
