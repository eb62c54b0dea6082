% An interpreter that reads its program with clause/2.
:- dynamic(app/3).
:- dynamic(rev/2).
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
rev([], []).
rev([H|T], R) :- rev(T, S), app(S, [H], R).

solve(true) :- !.
solve((A, B)) :- !, solve(A), solve(B).
solve(Goal) :- clause(Goal, Body), solve(Body).

main :- findall(N, between(1, 30, N), L), ( between(1, 3000, _), solve(rev(L, _)), fail ; solve(rev(L, [X|_])) ), write(X), nl.
