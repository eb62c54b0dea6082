% Products over wide domains: counts the Pythagorean triples up to N.
:- use_module(library(clpfd)).
main(N) :- findall(x, triple(N), All), length(All, Count), write(Count), nl.

triple(N) :- [A,B,C] ins 1..N, A #< B, B #< C, A*A + B*B #= C*C, labeling([], [A,B,C]).
