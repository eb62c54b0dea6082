% Reading terms, operators and flags, and compounds without arguments.

none(f()).
greeting() :- write(hello).

case(term_to_atom(_, Text)) :-
    member(Text, [
        'f()', '1r3', '-2r4', '0xff_ff', '1 000 000', '1_000_\n000', '\'a\nb\'', '"a\\c   b"', '`ab`', '0\'\'', '0\' ', 'f(a|b)', 'f(a:-b)',
        '\'[|]\'(a,[])', 'table a/1', 'a := b', '$a', 'a => b', '1 rdiv 2', '- 1', '[a|b]', '1.0Inf', '1e10', 'a:b:c'
    ]).
case(\+ catch(term_to_atom(_, Text), error(syntax_error(_), _), fail)) :-
    member(Text, ['a = \\+b', '\'\\z\'', 'f(,)', 'X(a)', 'a = b = c', '[a|b|c]', '1.0e']).
case(( findall(op(P, T, N), ( current_op(P, T, N), \+ atom_codes(N, [46]) ), All), msort(All, Sorted), print(Sorted), fail )).
case(none(_)).
case(( none(X), X == f )).
case(( greeting, greeting() )).
case(( assertz(kept(f(), g())), kept(f(), _), \+ kept(f, _) )).
case(Goal) :-
    member(Term, [f(), f, f(a), [a], [], 1, "s"]),
    member(Goal, [
        functor(Term, _, _), functor(Term, _, _, _), Term =.. _, compound_name_arity(Term, _, _), compound_name_arguments(Term, _, _),
        atom(Term), callable(Term), compound(Term), atomic(Term), copy_term(Term, _)
    ]).
case(compound_name_arity(_, f, N)) :- member(N, [0, 2]).
case(compound_name_arguments(_, Name, Arguments)) :- member(Name-Arguments, [f-[], '[|]'-[a, b]]).
case(functor(_, '[|]', 2)).
case(functor(_, f, 0, Type)) :- member(Type, [atom, compound, _]).
case(_ =.. ['[|]', a, []]).
case(arg(_, f(), _)).
case(compiled(_)).
case(numbervars(f(X, _, X), 0, _, [Option])) :- member(Option, [singletons(true), functor_name(v)]).
case(term_singletons(f(X, _, X, g(_)), _)).
case(nonground(f(a, _), _)).
case(( open_string("a. b c. \"d\". ", S), read(S, _), read_term(S, T, [syntax_errors(dec10), double_quotes(codes)]), print(T), fail )).
case(( open_string("b c. d.", S), \+ read_term(S, _, [syntax_errors(quiet)]), read(S, T), print(T), fail )).
case(( open_string("a.\nb", S), read(S, _), get_char(S, C), print(C), fail )).
case(( set_prolog_flag(own_flag, 1), current_prolog_flag(own_flag, _) )).
case(( create_prolog_flag(made, f(x), []), create_prolog_flag(made, g, [keep(true)]), current_prolog_flag(made, _) )).
case(current_prolog_flag(Flag, _)) :- member(Flag, [dialect, double_quotes, bounded, no_such_flag]).

compiled([A, B, C]) :- List = [a], functor(List, A, _), functor(B, '[|]', 2), Nil = [], ( atom(Nil) -> C = yes ; C = no ).
case(term_to_atom(_, Text)) :- member(Text, ['dynamic mod/2', 'dynamic is/2, rem//0']).
