% Functions in arithmetic.
%
% These are what is/2 evaluates, and are not predicates. They are written in Rust, so this module has only their
% documentation.

:- module(functions, []).

%! X + Y
%! X - Y
%! X * Y
%  The sum, the difference, the product. Integers never overflow.

%! X / Y
%  Division, whose result is an integer only if it is exact.

%! X // Y
%! X rem Y
%  Integer division rounded toward zero, and its remainder.

%! X div Y
%! X mod Y
%  Integer division rounded down, and its remainder, which has the sign of Y.

%! X ** Y
%! X ^ Y
%  X to the power of Y.

%! min(X, Y)
%! max(X, Y)
%  The smaller, or the larger, of two numbers.

%! abs(X)
%! sign(X)
%  A number without its sign, and its sign as -1, 0 or 1.

%! gcd(X, Y)
%  The greatest common divisor.

%! succ(X)
%  One more than an integer.

%! X /\ Y
%! X \/ Y
%! X xor Y
%! \ X
%  Bitwise and, or, exclusive or, and not.

%! X << Y
%! X >> Y
%  Shifts bits left or right.

%! msb(X)
%  The position of the highest bit that is set.

%! float(X)
%  A number as a float.

%! integer(X)
%! round(X)
%  The nearest integer.

%! truncate(X)
%! floor(X)
%! ceiling(X)
%  The next integer toward zero, down, or up.

%! float_integer_part(X)
%! float_fractional_part(X)
%  The two parts of a float.

%! copysign(X, Y)
%  X with the sign of Y.

%! sqrt(X)
%  The square root.

%! exp(X)
%! log(X)
%! log(Base, X)
%! log2(X)
%  The exponential, and logarithms.

%! sin(X)
%! cos(X)
%! tan(X)
%! asin(X)
%! acos(X)
%! atan(X)
%  Trigonometry, in radians.

%! atan2(Y, X)
%! atan(Y, X)
%  The angle of a point.

%! sinh(X)
%! cosh(X)
%! tanh(X)
%! asinh(X)
%! acosh(X)
%! atanh(X)
%  The hyperbolic functions.

%! pi
%! e
%! inf
%! nan
%! epsilon
%  Constants that are floats.

%! max_integer
%! min_integer
%  The range of 64 bits.

%! random(N)
%! random_float
%  A random integer from 0 to N-1, or float between 0 and 1.

%! cputime
%! realtime
%  The processor time used, and the time since 1970, in seconds.
