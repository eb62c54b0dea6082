% Optimisation: the shortest Golomb ruler with N marks.
:- use_module(library(clpfd)).
main(N) :- ruler(N, Length), !, write(Length), nl.

ruler(N, Length) :-
    length(Marks, N), Marks ins 0..81, Marks = [0|_], rising(Marks), last(Marks, Length),
    distances(Marks, Ds), all_different(Ds), labeling([min(Length)], Marks).
rising([_]).
rising([A,B|Ms]) :- A #< B, rising([B|Ms]).
distances([], []).
distances([M|Ms], Ds) :- from(Ms, M, Ds, Rest), distances(Ms, Rest).
from([], _, Ds, Ds).
from([B|Bs], A, [D|Ds], Rest) :- D in 1..81, B #= A + D, from(Bs, A, Ds, Rest).
