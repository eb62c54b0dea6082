% Disequalities: counts the placements of N queens.
:- use_module(library(clpfd)).
main(N) :- findall(x, queens(N), All), length(All, Count), write(Count), nl.

queens(N) :- length(Qs, N), Qs ins 1..N, safe(Qs), labeling([ff], Qs).
safe([]).
safe([Q|Qs]) :- apart(Qs, Q, 1), safe(Qs).
apart([], _, _).
apart([R|Rs], Q, D) :- Q #\= R, Q #\= R + D, R #\= Q + D, E is D + 1, apart(Rs, Q, E).
