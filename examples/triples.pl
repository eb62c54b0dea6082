% An ordinary search, which every core joins in: try `aggregate_all(count, triple(600, _), N)`.

triple(Limit, A-B-C) :-
    between(1, Limit, C),
    between(1, C, B),
    between(1, B, A),
    A * A + B * B =:= C * C.
