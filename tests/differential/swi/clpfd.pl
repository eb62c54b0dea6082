% library(clpfd): answers, their order, what is known before labelling, and errors.

:- use_module(library(clpfd)).

% The cases show no residual goals, whose form is free, so this gives the domains.
domains(Variables, Domains) :- maplist(fd_dom, Variables, Domains).

solutions(Options, Variables, All) :- findall(Variables, labeling(Options, Variables), All).

uneven([X, Y, Z]) :- X in -2..1 \/ 4, Y in 1..3, Z in 0 \/ 2..4, X + Y #\= Z, Y #\= Z.

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

% These are compiled in line.
size(X, Size) :- ( X #> 0, X #< 3 -> Size = small ; X #= 0 -> Size = none ; Size = other ).

count([], 0).
count([_|Rest], N) :- count(Rest, M), N #= M + 1.

share(X, Y, Z) :- Z #= X // Y.

% Known integers.
case(( member(E, [7 // 2, -7 // 2, 7 div -2, -7 mod 2, 7 rem -2, 2 ^ 70, -(3), abs(-4)]), _ #= E )).
case(( member(E, [min(2, 3), max(2, 3)]), _ #= E )).
case(( member(E, [5 /\ 3, 5 \/ 3, 5 xor 3, \ 5, 1 << 70, -9 >> 1, msb(9), lsb(12)]), _ #= E )).
case(( member(E, [popcount(7), 0 ^ 0, 1 ^ -3, (-1) ^ -3, 2 ^ -1, 1 // 0, 1 mod 0, 1 rem 0, 1 div 0]), _ #= E )).
case(( A = 3, B #= A * A + 1, B #> A, B #>= B, A #< B, A #=< A, A #\= B )).
case(( member(X, [0, 1, 5, 1 + 1, _]), size(X, _), count([a, b], _) )).
case(( count(L, 2), L = [a|_], ! ; count([a], 0 + 1) ; count([a], a) )).
case(( member(X-Y, [7-2, 7-0, 7-(1 + 1), a-1]), catch(share(X, Y, _), error(_E, _), true) )).
case(( A = 0, _ #= 4 // A )).
case(( A = 1 + 2, _ #= A * 2 )).
case(_ #= 4 / 2).
case(_ #= a).
case(_ #= 1.0).
case(_ #= sign(2)).
case(_ #= [1]).
case(a #= 1).
case(( X = a, X #= 1 + 1 )).
case(( X = 2.0, X #< 3 )).
case(( ?(X) #= 1 + 2, X #= ?(_) )).

% Domains.
case(( X in 1..3 \/ 5 \/ 4 \/ 9..sup, fd_dom(X, _), fd_inf(X, _), fd_sup(X, _), fd_size(X, _) )).
case(( X in 1..5, X #\= 3, X #\= 2, fd_dom(X, _), fd_size(X, _), fd_var(X) )).
case(( fd_dom(_, _), fd_dom(3, _), fd_size(_, _), fd_size(3, _), fd_inf(_, _), fd_sup(4, _) )).
case(( fd_var(_) ; fd_var(1) )).
case(( X in 0..100000, X #\= 500, X #\= 70000, X #> 499, fd_dom(X, _) )).
case(( X #> 10 ^ 30, X #< 10 ^ 30 + 4, X #\= 10 ^ 30 + 2, label([X]) )).
case(_ in 3..3).
case(_ in 3..1).
case(( X in 1..3, X in 4..6 )).
case(( X in 1..3, Y in 3..6, X = Y )).
case(( X in 1..3, member(X, [0, 1, 3, 4]) )).
case(( X in 1..3, X = a )).
case(( X in 1..3, X = 1.0 )).
case(( X in 1..3, X = f(_) )).
case(( X in 1..3, copy_term(X, Y), Y #> 2, fd_dom(X, _) )).
case(( X #< Y, [X, Y] ins 1..3, findall(X-Y, true, [A-B]), A = 2, B == 3 )).
case(( X in 0..200, X #\= 5, copy_term(X, Y), Y #\= 7, domains([X, Y], _) )).
case(( X in 1..3, copy_term(X, _, _), frozen(X, _) )).
case(( X in 1..3, dif(X, 2), label([X]) )).
case(( X #< Y, X #\= Z, Y + Z #= 3, fd_degree(X, _), fd_degree(_, _), fd_degree(1, _) )).
case(( member(D, [a, inf..inf, 1..a, _, 1.._, [1]]), catch(_ in D, error(_E, _), true) )).
case(a in 1..2).
case(_ ins 1..2).
case(a ins 1..2).
case([_, a] ins 1..2).
case(fd_dom(a, _)).

% What propagation finds.
case(3 #= _ + 2).
case(( X * X #= 49, domains([X], _) )).
case(( X * X #= 49, X #> 0 )).
case(( X * _ #= 12, domains([X], _) )).
case(( X * _ #= X, X #> 0 )).
case(2 ^ _ #= 1024).
case(_ ^ 3 #= -27).
case(_ * 3 #= 3 * 10 ^ 30 + 3).
case(2 * _ #= 7).
case(( X + Y #= 10, X - Y #= 4, [X, Y] ins 0..10, label([X]) )).
case(( X in 1..3 \/ 7, X + Y #= 10, Z #= X + 10, W #= abs(X - 2), domains([Y, Z, W], _) )).
case(( X #> 3, Y #= 2 * X + 1, domains([Y], _) )).
case(( X #= Y, X == Y )).
case(X #< X).
case(( X #\= Y, X = Y )).
case(( X + Y #= 6, X = Y )).
case(( X #> Y, Y #> X, X #> 0 -> true ; true )).
case(( [X, Y] ins 1..50, X #> Y, Y #> X )).
case(( [X, Y] ins 1..9, Z #= max(X, Y), Z #< 4, W #= min(X, Y), domains([X, Y, Z, W], _) )).
case(( X in 0..20, X mod 7 #= 3, label([X]) )).
case(( X in -20..20, X // 7 #= -1, domains([X], _) )).
case(( X in -20..20, X div 7 #= -1, domains([X], _) )).
case(( [X, Y] ins 1..12, X * Y #= 12, label([X, Y]) )).
case(( [X, Y] ins 1..9, abs(X - Y) #\= 2, X = 5, domains([Y], _) )).
case(( [X, Y] ins 1..9, abs(X - Y) #>= 3, X = 5, domains([Y], _) )).
case(factorial(_, 720)).
case(factorial(25, _)).
case(factorial(_, 3)).

% Truth values.
case(( X in 1..3, B #<==> X #> 1 #/\ X #\= 3, label([X, B]) )).
case(( member(F, [P #\/ Q, P #/\ Q, P #\ Q, P #==> Q, P #<== Q, P #<==> Q, #\ P]), solutions_of(F, [P, Q], _) )).
case(( B #<==> X in 2..3, X in 1..4, B = 0, domains([X], _) )).
case(( #\ X in 2..3, domains([X], _) )).
case(( _ #<==> X #= 4, X in 1..3 \/ 5 )).
case(( _ #<==> X #= Y, X = Y )).
case(( X #= 1 #\/ X #= 5, X #\= 1 )).
case(_ #<==> _ #\= 1 // 0).
case(( Y in -1..1, B #<==> 2 // Y #= 2, label([Y, B]) )).
case(foo #<==> _).
case(2 #<==> _).
case(( zcompare(_, 1, 2), zcompare(_, 2, 2), zcompare(_, 3, 2) )).
case(( zcompare(_, X, 2), X in 3..5 )).
case(( zcompare(O, X, 2), O = (<), domains([X], _) )).
case(( zcompare(=, _, 2) )).
case(( zcompare(_, X, 2), X in 1..3, indomain(X) )).

% The order of labelling.
case(( member(S, [leftmost, ff, ffc, min, max]), uneven(Vs), solutions([S], Vs, _) )).
case(( member(S, [leftmost, ff, min, max]), member(B, [enum, bisect]), uneven(Vs), solutions([S, B], Vs, _) )).
case(( member(S, [ff, max]), member(B, [step, enum, bisect]), uneven(Vs), solutions([S, B, down], Vs, _) )).
case(( uneven([X, Y, Z]), solutions([max(X * Y), min(Z)], [X, Y, Z], _) )).
case(( uneven([X, Y, Z]), solutions([ff, min(X + Z), down], [X, Y, Z], _) )).
case(( member(O, [up, down]), X in -90..200, Y #= X mod 7, Y #< 2, solutions([O], [X, Y], _) )).
case(( X in 1..3, indomain(X) )).
case(( X in 1..3, label([1, X, X]) )).
case(( [X, Y] ins 1..4, X #< Y, labeling([upto_in(_)], [X, Y]) )).
case(label([])).
case(label([_])).
case(label([a])).
case(label(a)).
case(label([1|_])).
case(( X #> 0, indomain(X) )).
case(( X in 1..2, labeling([min(_)], [X]) )).
case(( member(Os, [[foo], [ff, ffc], [ff, ff], [up, down], [_], a]), catch(labeling(Os, [1]), error(_E, _), true) )).

% Constraints on many variables.
case(( all_different([1, X, Y]), [X, Y] ins 1..3, X #\= 2 )).
case(( all_different([X, X]), X in 1..2, label([X]) )).
case(all_different([1, 1])).
case(all_different([a])).
case(all_different(_)).
case(( [A, B] ins 1..2, C in 1..4, D in 2..4, all_distinct([A, B, C, D]), domains([C, D], _) )).
case(( [A, B, C] ins 1..2, all_distinct([A, B, C]) )).
case(( [A, B] ins 1..2, C in 0..1000, all_distinct([A, B, C]), domains([C], _) )).
case(( member(R, [#=, #\=, #<, #>=]), [X, Y] ins 0..2, sum([X, Y, 1], R, 2 * 2), solutions([], [X, Y], _) )).
case(( [X, Y] ins 0..5, scalar_product([2, -3], [X, Y], #=, Z + 1), Z = 0, label([X]) )).
case(sum([], #=, _)).
case(sum([_], foo, _)).
case(sum([1 + 1], #=, _)).
case(scalar_product([a], [_], #=, _)).
case(scalar_product([1, 2], [_], #=, _)).
case(( element(I, [10, X, 30], V), X in 1..5, V #> 4, domains([I, V], _) )).
case(( element(2, [_, X], V), X == V )).
case(element(_, [], _)).
case(element(_, [a], _)).
case(( tuples_in([[X, Y], [Y, Z]], [[1, 2], [2, 3], [3, 5]]), domains([X, Y, Z], _) )).
case(tuples_in([[_]], [])).
case(tuples_in([[_]], [[a]])).
case(( Vs = [_, _, _], global_cardinality(Vs, [1-2, 3-_]), label(Vs) )).
case(( [A, B] ins 1..2, global_cardinality([A, B, _], [1-1, 2-1, 3-_]) )).
case(( Vs = [_, _], global_cardinality(Vs, [1-1, 2-_], [cost(_, [[3, 4], [5, 9]])]), label(Vs) )).
case(( Vs = [_, _], global_cardinality(Vs, [1-1, 2-_], [consistency(value)]), label(Vs) )).
case(global_cardinality([_], [1-_, 1-_])).
case(global_cardinality([_], [a])).
case(( length(Vs, 4), circuit(Vs), label(Vs) )).
case(( circuit([_]), circuit([]), circuit([_, _]) )).
case(circuit([2, 1, _, _])).
case(( Ss = [A, B], Ss ins 0..3, cumulative([task(A, 2, _, 1, _), task(B, 2, _, 1, _)]), label(Ss) )).
case(( Ss = [A, B], Ss ins 0..2, cumulative([task(A, 2, _, 2, _), task(B, 1, _, 2, _)], [limit(3)]), label(Ss) )).
case(cumulative([], [foo])).
case(( Ss = [_, _, _], Ss ins 0..3, serialized(Ss, [1, 2, 3]), label(Ss) )).
case(( [X, Y] ins 0..2, disjoint2([r(X, 2, Y, 1), r(1, 2, 1, 2)]), label([X, Y]) )).
case(( length(Vs, 3), two_ones(Arcs), automaton(Vs, [source(a), sink(c)], Arcs), label(Vs) )).
case(( Vs = [_, _, _], Arcs = [arc(s, 0, s), arc(s, 1, s, [C + 1])],
    automaton(Vs, _, Vs, [source(s), sink(s)], Arcs, [C], [0], [_]), label(Vs) )).
case(( Vs = [_, _, _], Vs ins 1..4, chain(Vs, #<), domains(Vs, _) )).
case(chain([_, _], #\=)).
case(( [A, B, C, D] ins 0..1, lex_chain([[A, B], [C, D]]), solutions([], [A, B, C, D], _) )).
case(( transpose([[1, 2, 3], [4, 5, 6]], _), transpose([], _), transpose([[]], _) )).
case(transpose([[1], [2, 3]], _)).
case(transpose(a, _)).

% FD sets.
case(( X in 1..3 \/ 7, fd_set(X, S), is_fdset(S), fdset_to_list(S, _), Y in_set S, fd_dom(Y, _) )).
case(( list_to_fdset([3, 1, 2, 9], S), fdset_min(S, _), fdset_max(S, _), fdset_size(S, _), fdset_to_range(S, _) )).
case(( empty_fdset(S), fdset_size(S, _), fdset_to_list(S, _), empty_interval(2, 1), \+ empty_interval(1, sup) )).
case(( fdset_interval(S, 1, sup), fdset_singleton(_, 4), fdset_parts(S, _, _, _), \+ is_fdset(a) )).
case(( range_to_fdset(1..2 \/ 7, S), fdset_member(_, S) )).
case(( sets(S, T), fdset_intersect(S, T), \+ fdset_disjoint(S, T), \+ fdset_eq(S, T), \+ fdset_subset(S, T) )).
case(( member(G, [fdset_union(S, T, U), fdset_union([S, T], U), fdset_intersection(S, T, U), fdset_subtract(S, T, U),
        fdset_complement(S, U), fdset_add_element(S, 4, U), fdset_del_element(S, 2, U)]),
    \+ \+ ( sets(S, T), G, fdset_to_range(U, R), print(R) ) )).

solutions_of(Formula, Variables, All) :-
    findall(Variables, ( Variables ins 0..1, Formula, label(Variables) ), All).

two_ones([arc(a, 0, a), arc(a, 1, b), arc(b, 0, a), arc(b, 1, c), arc(c, 0, c), arc(c, 1, c)]).

sets(S, T) :- range_to_fdset(1..3, S), range_to_fdset(3..5, T).
