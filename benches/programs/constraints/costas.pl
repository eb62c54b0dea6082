% Many small all_different constraints: counts the Costas arrays of order N.
:- use_module(library(clpfd)).
main(N) :- findall(x, costas(N), All), length(All, Count), write(Count), nl.

costas(N) :- length(Xs, N), Xs ins 1..N, all_different(Xs), Xs = [_|Later], rows(Later, Xs, N), labeling([], Xs).
rows([], _, _).
rows([Y|Ys], Xs, N) :- gaps([Y|Ys], Xs, N, Gs), all_different(Gs), rows(Ys, Xs, N).
gaps([], _, _, []).
gaps([Y|Ys], [X|Xs], N, [G|Gs]) :- Most is 2 * N, G in 1..Most, G + X #= Y + N, gaps(Ys, Xs, N, Gs).
