% Deep recursion: each call waits for the one before it.
main :- chain(200000).
chain(Length) :- ways(Length, Ways), write(Ways), nl.

:- table ways/2.
ways(N, 1) :- N < 2.
ways(N, Ways) :- N >= 2, A is N - 1, B is N - 2, ways(A, X), ways(B, Y), Ways is (X + Y) mod 1000003.
