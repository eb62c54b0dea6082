% Arithmetic functions and fractions.

:- dynamic half/1.

compiled([A, B, C]) :- Two = 2, A is Two ^ -1, B is max(Two, 2.0), C is 1r3 + rdiv(1, Two).

case(_ is 2^ -1).
case(_ is 2** -1).
case(_ is 1** -1).
case(_ is -1** -3).
case(_ is 0** -1).
case(_ is 0.0**0).
case(_ is 2.0**0).
case(_ is 2^0.0).
case(_ is 1^2.5).
case(_ is 1.0^2).
case(_ is (-8)^(1r3)).
case(_ is 8**(2r3)).
case(_ is 2^(1r2)).
case(_ is (1r4)^(1r2)).
case(_ is (1r2)^2).
case(_ is (1r2)^ -2).
case(_ is (1r2)**0.5).
case(_ is (-8)^(1r2)).
case(_ is atan2(0, 0)).
case(_ is atan(0, 0)).
case(_ is max(1, 1.0)).
case(_ is min(1.0, 1)).
case(_ is max(nan, 1)).
case(_ is min(1, nan)).
case(_ is max(0.0, -0.0)).
case(_ is min(0.0, -0.0)).
case(_ is max(1r2, 0.5)).
case(_ is max(2, 3)).
case(_ is float_integer_part(3)).
case(_ is float_fractional_part(3)).
case(_ is float_integer_part(7r2)).
case(_ is float_fractional_part(-7r2)).
case(_ is float_integer_part(2.5)).
case(_ is copysign(2, -0.0)).
case(_ is copysign(1r2, -1)).
case(_ is sign(-1r2)).
case(_ is log10(1000)).
case(_ is 1r2+1).
case(_ is 1r2+0.5).
case(_ is 1r2*2).
case(_ is 1r2-1r3).
case(_ is 1r2/2).
case(_ is 2/1r3).
case(_ is 1r2/0).
case(_ is rdiv(1, 0)).
case(_ is rdiv(1.0, 2)).
case(_ is rdiv(1r2, 1r3)).
case(_ is rdiv(6, -4)).
case(_ is 1r2//1).
case(_ is 1r2 mod 1).
case(_ is 1r2>>1).
case(_ is gcd(1r2, 1)).
case(_ is truncate(7r2)).
case(_ is round(-7r2)).
case(_ is round(5r2)).
case(_ is ceiling(-7r2)).
case(_ is ceil(1.5)).
case(_ is floor(-7r2)).
case(_ is abs(-1r2)).
case(_ is float(1r3)).
case(_ is rdiv(10^30, 7^20)).
case(_ is rational(0.1)).
case(_ is rationalize(0.1)).
case(_ is rationalize(3.14159)).
case(_ is rationalize(1.0e20)).
case(_ is rationalize(-0.333333333333333333)).
case(_ is rationalize(0.0)).
case(_ is rational(inf)).
case(_ is rational(nan)).
case(_ is numerator(-2r3)).
case(_ is denominator(2r3)).
case(_ is denominator(3)).
case(_ is numerator(0.5)).
case(_ is erf(0.5)).
case(_ is erfc(0.0)).
case(_ is round(lgamma(10)*1.0e9)).
case(_ is lgamma(0)).
case(_ is nexttoward(1, 2)).
case(_ is nexttoward(0, -1)).
case(_ is lsb(12)).
case(_ is lsb(0)).
case(_ is popcount(255)).
case(_ is popcount(-1)).
case(_ is getbit(5, 2)).
case(_ is getbit(5, 1)).
case(_ is getbit(5, -1)).
case(_ is lcm(-4, 6)).
case(_ is lcm(0, 0)).
case(_ is lcm(1.0, 2)).
case(_ is powm(2, 10, 1000)).
case(_ is powm(2, -1, 5)).
case(_ is powm(2, 3, 0)).
case(_ is powm(2, 0, 1)).
case(_ is eval(1+2)).
case(_ is roundtoward(1/3.0, to_positive)).
case(_ is roundtoward(1/3.0, to_negative)).
case(_ is roundtoward(-1/3.0, to_zero)).
case(_ is roundtoward(pi, to_positive)).
case(_ is roundtoward(sqrt(2), to_negative)).
case(_ is roundtoward(0.1+0.2, to_negative)).
case(_ is roundtoward(1, foo)).
case(1r3 < 1r2).
case(compare(_, 1r2, 0.5)).
case(msort([1, 1r2, 0.75, 3r2], _)).
case(rational(1r2)).
case(rational(1.0)).
case(number(1r2)).
case(integer(1r2)).
case(rational(1r2, _, _)).
case(rational(0.5, _, _)).
case(( assertz(half(1r2)), half(_) )).
case(nth_integer_root_and_remainder(2, 10, _, _)).
case(nth_integer_root_and_remainder(3, -28, _, _)).
case(nth_integer_root_and_remainder(2, -4, _, _)).
case(nth_integer_root_and_remainder(0, 4, _, _)).
case(float_class(0.0, _)).
case(float_class(1.0e-320, _)).
case(float_class(1, _)).
case(float_parts(12.0, _, _, _)).
case(float_parts(-0.3, _, _, _)).
case(bounded_number(_, _, 1)).
case(bounded_number(_, _, 1.5)).
case(bounded_number(1, 2, 1)).
case(current_arithmetic_function(sin(_))).
case(current_arithmetic_function(sine(_))).
case(compiled(_)).
case(findall(G-L, ( member(X-Y, [0-0, 0-(-6), 12-18, -12-18, -9223372036854775808-0, 9223372036854775807-6]), G is gcd(X, Y), L is lcm(X, Y) ), _)).
case(_ is gcd(7**300 * 3**90, 7**120 * 5**200)).
case(findall(P, ( member(X-Y, [3-39, 3-40, -2-63, 2-63, 0-0, -1-5]), P is X^Y ), _)).
case(findall(P, ( member(B-E-M, [0-0-1, 0-0-5, 5-0-7, 9223372036854775806-9223372036854775805-9223372036854775807]), P is powm(B, E, M) ), _)).
case(findall(L-R, ( member(X-Y, [5-(-1), -5-(-1), 1-62, 1-63, -1-63, 3-70]), L is X << Y, R is X >> Y ), _)).
case(findall([A, B, C, D], ( member(X, [1, 96, 9223372036854775807]), A is msb(X), B is lsb(X), C is popcount(X), D is getbit(X, 5) ), _)).
case(findall([S, D, P, Q], ( member(X-Y, [1r6-1r3, 1r6-1r6, 0-2r5, 3r4-(-4r3), 7r12-5r18]), S is X+Y, D is X-Y, P is X*Y, Q is X rdiv Y ), _)).
case(( numlist(1, 40, L), foldl([X, A, A*2-X]>>true, L, 1, E), _ is E )).
