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

%! rdiv(X, Y)
%  Exact division, whose result may be a fraction such as `1r3`.

%! X // Y
%! X rem Y
%  Integer division rounded toward zero, and its remainder.

%! X div Y
%! X mod Y
%  Integer division rounded down, and its remainder, which has the sign of Y.

%! X ** Y
%! X ^ Y
%  X to the power of Y.

%! powm(X, Y, Modulus)
%  The same as `X ^ Y mod Modulus`, but quick for a large Y.

%! min(X, Y)
%! max(X, Y)
%  The smaller, or the larger, of two numbers.

%! abs(X)
%! sign(X)
%  A number without its sign, and its sign as -1, 0 or 1.

%! gcd(X, Y)
%! lcm(X, Y)
%  The greatest common divisor, and the least common multiple.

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
%! lsb(X)
%  The position of the highest, or the lowest, bit that is set.

%! popcount(X)
%! getbit(X, Position)
%  The number of bits that are set, and one bit.

%! numerator(X)
%! denominator(X)
%  The two parts of a fraction in its lowest terms.

%! rational(X)
%! rationalize(X)
%  The exact value of a float as a fraction, and the simplest fraction that rounds to it.

%! eval(X)
%  The value of X.

%! float(X)
%  A number as a float.

%! integer(X)
%! round(X)
%  The nearest integer.

%! truncate(X)
%! floor(X)
%! ceiling(X)
%! ceil(X)
%  The next integer toward zero, down, or up.

%! float_integer_part(X)
%! float_fractional_part(X)
%  The two parts of a float.

%! copysign(X, Y)
%  X with the sign of Y.

%! nexttoward(X, Y)
%  The float next to X, on the side of Y.

%! roundtoward(X, Direction)
%  The value of X with each float rounded `to_positive`, `to_negative`, `to_zero` or `to_nearest`.

%! sqrt(X)
%  The square root.

%! exp(X)
%! log(X)
%! log(Base, X)
%! log2(X)
%! log10(X)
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

%! erf(X)
%! erfc(X)
%! lgamma(X)
%  The error function, one minus that, and the logarithm of the gamma function.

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
