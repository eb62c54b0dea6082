% Arithmetic.
%
% The compiler puts evaluation and the comparisons in line. So the body of is/2 is no recursion: the clause is what
% call/N and the debugger run.

:- module(numbers, [
    (is)/2, (=:=)/2, (=\=)/2, (<)/2, (=<)/2, (>)/2, (>=)/2, succ/2, plus/3, divmod/4, abs/2, truncate/2,
    rational/3, nth_integer_root_and_remainder/4, bounded_number/3, float_class/2, float_parts/4,
    current_arithmetic_function/1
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
    (   integer(A),
        integer(B),
        var(Sum)
    ->  true
    ;   '$dialect'(has_library_errors, true)
    ->  error:var_or(integer, A),
        error:var_or(integer, B),
        error:var_or(integer, Sum)
    ;   true
    ),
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

%! rational(Term, Numerator, Denominator)
%  Whether a term is an integer or a fraction, and its two parts.
rational(X, Numerator, Denominator) :-
    rational(X),
    Numerator is numerator(X),
    Denominator is denominator(X).

%! nth_integer_root_and_remainder(Degree, N, Root, Remainder)
%  The whole part of a root of an integer, and what is left over.
nth_integer_root_and_remainder(Degree, N, Root, Remainder) :-
    must_be(integer, Degree),
    must_be(integer, N),
    (   Degree < 1
    ->  domain_error(not_less_than_one, Degree)
    ;   N < 0,
        Degree mod 2 =:= 0
    ->  throw(error(evaluation_error(undefined), context(nth_integer_root_and_remainder/4, _)))
    ;   '$integer_root'(N, Degree, Root),
        Remainder is N - Root ^ Degree
    ).

%! bounded_number(Low, High, N)
%  N lies strictly between Low and High. If both are unbound, they become its two neighbours.
bounded_number(Low, High, N) :-
    must_be(number, N),
    (   ( nonvar(Low) ; nonvar(High) )
    ->  Low < N,
        N < High
    ;   integer(N)
    ->  Low is N - 1,
        High is N + 1
    ;   abs(N) < inf,
        Low is nexttoward(N, -inf),
        High is nexttoward(N, inf)
    ).

%! float_class(Float, Class)
%  Whether a float is `nan`, `infinite`, `zero`, `subnormal` or `normal`.
float_class(X, Class) :-
    must_be(float, X),
    (   X =\= X
    ->  Class = nan
    ;   abs(X) =:= inf
    ->  Class = infinite
    ;   X =:= 0
    ->  Class = zero
    ;   abs(X) < 2.2250738585072014e-308
    ->  Class = subnormal
    ;   Class = normal
    ).

%! float_parts(Float, Mantissa, Base, Exponent)
%  Takes a float apart, so that it is `Mantissa * Base ^ Exponent`. The base is 2.
float_parts(X, Mantissa, 2, Exponent) :-
    must_be(float, X),
    (   X =:= 0
    ->  Mantissa = X,
        Exponent = 0
    ;   Exact is rational(X),
        Exponent is msb(abs(numerator(Exact))) + 1 - msb(denominator(Exact)),
        Mantissa is float(rdiv(Exact * 2 ^ max(0, -Exponent), 2 ^ max(0, Exponent)))
    ).

%! current_arithmetic_function(Head)
%  Each function that `is/2` knows, with variables as its arguments.
current_arithmetic_function(Qualified) :-
    strip_module(Qualified, _, Head),
    error:var_or(callable, Head),
    '$arithmetic_functions'(Functions),
    (   var(Head)
    ->  member(Name/Arity, Functions),
        functor(Head, Name, Arity)
    ;   functor(Head, Name, Arity),
        memberchk(Name/Arity, Functions)
    ).
