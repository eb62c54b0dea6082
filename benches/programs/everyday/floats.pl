% The Mandelbrot set.
escapes(N, _, _, _, _) :- N =:= 0, !, fail.
escapes(N, X, Y, A, B) :-
    XX is X * X, YY is Y * Y,
    ( XX + YY > 4.0 -> true ; U is XX - YY + A, V is 2.0 * X * Y + B, M is N - 1, escapes(M, U, V, A, B) ).
inside :- between(0, 199, I), between(0, 199, J), A is I / 80.0 - 2.0, B is J / 80.0 - 1.25, \+ escapes(200, 0.0, 0.0, A, B).
main :- findall(x, inside, All), length(All, N), write(N), nl.
