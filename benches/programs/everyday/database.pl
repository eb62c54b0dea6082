% A sieve, a counter and a memo table, all kept with assert and retract.
:- dynamic(candidate/1).
:- dynamic(counter/1).
:- dynamic(known/2).

main :- sieve(100000), count(300000), findall(P, candidate(P), Ps), length(Ps, N), counter(C), longest(30000, 0, L),
    write(N-C-L), nl.

sieve(Top) :- between(2, Top, N), assertz(candidate(N)), fail.
sieve(Top) :- between(2, 316, P), candidate(P), Last is Top // P, between(P, Last, K), N is K * P, retract(candidate(N)), fail.
sieve(_).

count(_) :- assertz(counter(0)), fail.
count(Times) :- between(1, Times, _), retract(counter(N)), M is N + 1, assertz(counter(M)), fail.
count(_).

longest(0, Best, Best) :- !.
longest(N, Best0, Best) :- steps(N, S), Best1 is max(Best0, S), M is N - 1, longest(M, Best1, Best).

steps(1, 0) :- !.
steps(N, S) :- known(N, S), !.
steps(N, S) :- ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ), steps(M, R), S is R + 1, assertz(known(N, S)).
