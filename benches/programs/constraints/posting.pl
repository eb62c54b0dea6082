% Posting without search, and arithmetic on known integers.
:- use_module(library(clpfd)).

queens(N) :- length(Qs, N), Qs ins 1..N, safe(Qs), write(done), nl.
safe([]).
safe([Q|Qs]) :- foldl(apart(Q), Qs, 1, _), safe(Qs).
apart(Q, R, D, E) :- Q #\= R, Q #\= R + D, R #\= Q + D, E is D + 1.

long_sum(N) :- length(Xs, N), Xs ins 0..9, sum(Xs, #=, N), label(Xs), write(done), nl.

fib_is(N, F) :- ( N < 2 -> F = N ; A is N - 1, B is N - 2, fib_is(A, X), fib_is(B, Y), F is X + Y ).
fib(N, F) :- ( N #< 2 -> F = N ; A #= N - 1, B #= N - 2, fib(A, X), fib(B, Y), F #= X + Y ).

with_is(0, Sum) :- !, write(Sum), nl.
with_is(N, Sum) :- N > 0, Next is (Sum * 31 + N) mod 1000003, M is N - 1, with_is(M, Next).

with_constraints(0, Sum) :- !, write(Sum), nl.
with_constraints(N, Sum) :- N #> 0, Next #= (Sum * 31 + N) mod 1000003, M #= N - 1, with_constraints(M, Next).
