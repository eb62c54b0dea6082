% Goals that wait for many variables, and many goals that wait for one.

dif_of_lists(_, Last) :-
    numlist(1, 1500, Numbers),
    length(Variables, 1500),
    dif(Numbers, Variables),
    \+ maplist(=, Numbers, Variables),
    last(Variables, Last),
    Last = 0.

many_difs(_, X) :-
    numlist(1, 100000, Numbers),
    maplist(dif(X), Numbers),
    member(X, [100000, 0]).

many_frozen(_, Sum) :-
    numlist(1, 200000, Numbers),
    maplist(later(X), Numbers, Copies),
    X = go,
    sum_list(Copies, Sum).

later(X, Number, Copy) :-
    freeze(X, Copy = Number).
