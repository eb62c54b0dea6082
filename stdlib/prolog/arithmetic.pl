% Arithmetic. The compiler puts evaluation and the comparisons in line.

is(Value, Expression) :- Value is Expression.
=:=(A, B) :- A =:= B.
=\=(A, B) :- A =\= B.
<(A, B) :- A < B.
>(A, B) :- A > B.
=<(A, B) :- A =< B.
>=(A, B) :- A >= B.

between(Low, High, X) :- integer(Low), integer(High), var(X), !, Low =< High, '$between'(Low, High, X).
between(Low, High, X) :-
    must_be(integer, Low),
    ( ( High == inf ; High == infinite ) -> Limit = inf ; must_be(integer, High), Limit = High ),
    ( var(X) -> '$from'(Low, X) ; must_be(integer, X), Low =< X, X =< Limit ).

% A long range is halved, so that another worker can take a good share of it.
'$between'(Low, High, X) :-
    (   High - Low < 32 -> '$each'(Low, High, X)
    ;   Middle is (Low + High) >> 1, ( '$between'(Low, Middle, X) ; Next is Middle + 1, '$between'(Next, High, X) )
    ).

'$each'(Low, High, X) :- ( Low =:= High -> X = Low ; X = Low ; Next is Low + 1, '$each'(Next, High, X) ).

'$from'(Low, X) :- ( X = Low ; Next is Low + 1, '$from'(Next, X) ).

succ(A, B) :- integer(A), A >= 0, var(B), !, B is A + 1.
succ(A, B) :-
    '$natural'(A),
    '$natural'(B),
    ( var(B) -> throw(error(instantiation_error, context(succ/2, _))) ; B > 0, A is B - 1 ).

'$natural'(N) :- ( var(N) -> true ; must_be(integer, N), N < 0 -> domain_error(not_less_than_zero, N) ; true ).

plus(A, B, Sum) :- ( var(Sum) -> Sum is A + B ; var(B) -> B is Sum - A ; A is Sum - B ).

divmod(Dividend, Divisor, Quotient, Remainder) :- Quotient is Dividend div Divisor, Remainder is Dividend mod Divisor.
abs(X, Y) :- Y is abs(X).
truncate(X, Y) :- Y is truncate(X).
