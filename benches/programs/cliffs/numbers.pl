% Arithmetic that is not compiled in line.

expression_in_a_variable(_, Sum) :-
    sum(3000000, (2+3)*5-(7+7), 0, Sum).

sum(0, _, Sum, Sum) :- !.
sum(N, Expression, Before, Sum) :-
    After is Before + Expression,
    M is N - 1,
    sum(M, Expression, After, Sum).

divisors(_, Count) :-
    aggregate_all(count, ( between(1, 1500, X), between(1, 1500, Y), gcd(X, Y) =:= 1 ), Count).

modular_powers(_, Count) :-
    aggregate_all(count, ( between(3, 300000, N), powm(2, N - 1, N) =:= 1 ), Count).
