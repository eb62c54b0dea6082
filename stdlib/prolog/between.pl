% Ranges of integers.

:- module(between, [between/3]).

%! between(Low, High, N)
%  Each integer from Low to High, which may be `inf`.
between(Low, High, X) :-
    integer(Low),
    integer(High),
    var(X),
    !,
    Low =< High,
    halves(Low, High, X).
between(Low, High, X) :-
    must_be(integer, Low),
    (   ( High == inf ; High == infinite )
    ->  Limit = inf
    ;   must_be(integer, High),
        Limit = High
    ),
    (   var(X)
    ->  from(Low, X)
    ;   must_be(integer, X),
        Low =< X,
        X =< Limit
    ).

% Each integer from Low to High. A long range is halved, so that another worker can take a good share of it.
halves(Low, High, X) :-
    (   High - Low < 32
    ->  each(Low, High, X)
    ;   Middle is (Low + High) >> 1,
        (   halves(Low, Middle, X)
        ;   Next is Middle + 1,
            halves(Next, High, X)
        )
    ).

each(Low, High, X) :-
    (   Low =:= High
    ->  X = Low
    ;   X = Low
    ;   Next is Low + 1,
        each(Next, High, X)
    ).

% Each integer from Low up, without end.
from(Low, X) :-
    (   X = Low
    ;   Next is Low + 1,
        from(Next, X)
    ).
