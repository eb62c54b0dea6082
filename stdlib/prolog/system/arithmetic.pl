% Arithmetic.
%
% The compiler puts evaluation and the comparisons in line. So the body of is/2 is no recursion: the clause is what
% call/N and the debugger run.

:- module(arithmetic, [
    (is)/2, (=:=)/2, (=\=)/2, (<)/2, (=<)/2, (>)/2, (>=)/2, succ/2, plus/3, divmod/4, abs/2, truncate/2
]).

%! Result is Expression
%  Evaluates an expression, all of whose variables must be bound.
is(Value, Expression) :- Value is Expression.

%! X =:= Y
%! X =\= Y
%  Whether two expressions have equal, or unequal, values.
=:=(A, B) :- A =:= B.
=\=(A, B) :- A =\= B.

%! X < Y
%! X =< Y
%! X > Y
%! X >= Y
%  Compares the values of two expressions.
<(A, B) :- A < B.
=<(A, B) :- A =< B.
>(A, B) :- A > B.
>=(A, B) :- A >= B.

%! succ(N, Next)
%  Next is one more than the natural number N. Either may be unbound.
succ(A, B) :-
    integer(A),
    A >= 0,
    var(B),
    !,
    B is A + 1.
succ(A, B) :-
    natural(A),
    natural(B),
    (   var(B)
    ->  throw(error(instantiation_error, context(succ/2, _)))
    ;   B > 0,
        A is B - 1
    ).

% Raises an error unless N is unbound or a natural number.
natural(N) :-
    (   var(N)
    ->  true
    ;   must_be(integer, N),
        N < 0
    ->  domain_error(not_less_than_zero, N)
    ;   true
    ).

%! plus(X, Y, Sum)
%  Adds integers. Any one may be unbound.
plus(A, B, Sum) :-
    (   var(Sum)
    ->  Sum is A + B
    ;   var(B)
    ->  B is Sum - A
    ;   A is Sum - B
    ).

%! divmod(X, Y, Quotient, Remainder)
%  The results of `div` and `mod`.
divmod(Dividend, Divisor, Quotient, Remainder) :-
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

%! abs(X, Size)
%  A number without its sign.
abs(X, Y) :- Y is abs(X).

%! truncate(X, Whole)
%  A number without its fraction.
truncate(X, Y) :- Y is truncate(X).
