% Negation: the winning positions of Wythoff's game, if a move takes at most three counters from a heap.
main :- aggregate_all(count, ( between(0, 350, A), between(0, 350, B), wins(A, B) ), Count), write(Count), nl.

:- table wins/2.
wins(A, B) :- move(A, B, C, D), C >= 0, D >= 0, tnot(wins(C, D)).

move(A, B, C, D) :- between(1, 3, N), ( C is A - N, D = B ; C = A, D is B - N ; C is A - N, D is B - N ).
