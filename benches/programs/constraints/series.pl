% Reification: a series of N numbers, each saying how often its position occurs.
:- use_module(library(clpfd)).
main(N) :- series(N, [Zeros|_]), !, write(Zeros), nl.

series(N, Xs) :- length(Xs, N), Xs ins 0..N, counts(Xs, 0, Xs), sum(Xs, #=, N), labeling([ff], Xs).
counts([], _, _).
counts([C|Cs], I, Xs) :- equals(Xs, I, Bs), sum(Bs, #=, C), J is I + 1, counts(Cs, J, Xs).
equals([], _, []).
equals([X|Xs], I, [B|Bs]) :- B #<==> (X #= I), equals(Xs, I, Bs).
