% Goals and lambdas that are passed to the library.
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(yall)).

lambdas(_, Sum) :-
    numlist(1, 1000, Numbers),
    forall(between(1, 1500, _), sum_of_doubles(Numbers, _)),
    sum_of_doubles(Numbers, Sum).

sum_of_doubles(Numbers, Sum) :-
    maplist([X, Y]>>(Y is 2 * X), Numbers, Doubles),
    foldl([X, Before, After]>>(After is Before + X), Doubles, 0, Sum).

best_of_many(_, Best) :-
    aggregate_all(max(Z, X), (between(1, 1000, X), between(1, 1000, Y), Z is X * Y mod 1009), max(Best, _)).

exceptions(_, Count) :-
    aggregate_all(count, (between(1, 500000, X), catch((X > 0, throw(ball(X))), ball(_), true)), Count).
