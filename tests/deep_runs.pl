% Each loop goes N deep through some of the engine's instructions. tests/suite/deep_runs.rs checks that none is left out.

main(N) :-
    forall(member(Loop, [terms, inspections, switches, numbers, choices, catches, cuts, commits, calls, foreseen, wide]), call(Loop, N)),
    \+ unwinds(N),
    write(done), nl.

terms(0) :- !.
terms(N) :- ( N mod 2 =:= 0 -> T = f(N, 1.5) ; T = f(N, [N]) ), same(T, f(X, _)), pair([X], X, X), dif(X, a), M is N - 1, terms(M), true(T).

same(X, X).
pair([X|_], Y, Z) :- X = Y, Z = Y.
true(_).

inspections(0) :- !.
inspections(N) :- shape(f, 2, T), functor(T, _, Arity), arg(Arity, T, N), atomic(N), N @> 0, M is N - 1, inspections(M), true(T).

shape(Name, Arity, Term) :- functor(Term, Name, Arity).

switches(0) :- !.
switches(N) :- kind(g(N), _), kind(c, _), end([N]), only(f(N), _), flag(on), M is N - 1, switches(M), true(N).

kind(a, 1). kind(b, 2). kind(c, 3). kind(f(X), X). kind(g(X), X). kind(h(X, _), X).
end([]). end([_|T]) :- end(T).
only(f(X), X). only(_, none) :- fail.
flag(on). flag(_) :- fail.

numbers(N) :- N =< 0, !.
numbers(N) :- A is abs(N * 2 + 1) mod 7, A < 7, A =\= 7, A =:= A, B is A // 2, B >= 0, M is N - 1, numbers(M), true(B).

choices(0) :- !.
choices(N) :- third(X), X == c, ( soft(X) *-> true ; fail ), M is N - 1, choices(M).

third(a). third(b). third(c).
soft(_). soft(_) :- fail.

catches(0) :- !.
catches(N) :- M is N - 1, catch(true(M), _, true), catches(M), true(M).

cuts(0) :- !.
cuts(N) :- ( third(_), ! -> true ; true ), M is N - 1, ( cuts(M) ; fail ), !.

commits(0) :- commit.
commits(N) :- third(_), commit, M is N - 1, commits(M), true(M).

calls(0) :- !.
calls(N) :- M is N - 1, call(calls, M), true(M).

foreseen(N) :- N =< 0.
foreseen(N) :- N > 0, M is N - 1, foreseen(M), true(M).

% A frame of over 64 slots.
wide(N) :- length(Own, 70), Head =.. [large, M|Own], Call =.. [large, Less|Own], assertz((Head :- M =:= 0 -> true ; Less is M - 1, Call, true(M))), Head =.. [_, N|_], Head.

% Fails back through N choice points with no call between them.
unwinds(N) :- N > 0, M is N - 1, ( unwinds(M) ; fail ).
