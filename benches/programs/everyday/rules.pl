% Calls of dynamic predicates that have bodies.
:- dynamic(app/3).
:- dynamic(rev/2).
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
rev([], []).
rev([H|T], R) :- rev(T, S), app(S, [H], R).

main :- findall(N, between(1, 30, N), L), ( between(1, 6000, _), rev(L, _), fail ; rev(L, [X|_]) ), write(X), nl.
