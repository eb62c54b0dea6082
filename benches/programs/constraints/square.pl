% Sums and all_different: counts the magic squares of order 4 whose first number is at most Most.
:- use_module(library(clpfd)).
main(Most) :- findall(x, square(Most), All), length(All, Count), write(Count), nl.

square(Most) :-
    Vs = [A,B,C,D, E,F,G,H, I,J,K,L, M,N,O,P], Vs ins 1..16, all_different(Vs), A #=< Most,
    A+B+C+D #= 34, E+F+G+H #= 34, I+J+K+L #= 34, M+N+O+P #= 34,
    A+E+I+M #= 34, B+F+J+N #= 34, C+G+K+O #= 34, D+H+L+P #= 34,
    A+F+K+P #= 34, D+G+J+M #= 34,
    labeling([ff], Vs).
