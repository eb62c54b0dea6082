% ISO arithmetic.

value(7 + 35, 42), value(1 - 2.5, -1.5), value(-3 * 4, -12), value(- (1), -1), value(+ (1), 1).
value(7 // 2, 3), value(-7 // 2, -3), value(7 mod -2, -1), value(-7 mod 2, 1), value(-7 rem 2, -1), value(-7 div 2, -4).
value(7 / 2, 3.5), value(1.0 / 4, 0.25).
value(abs(-3), 3), value(abs(-3.0), 3.0), value(sign(-3), -1), value(sign(0.0), 0.0), value(min(1, 2.0), 1), value(max(1, 2.0), 2.0).
value(floor(-0.5), -1), value(ceiling(-0.5), 0), value(round(2.5), 3), value(truncate(-2.7), -2), value(float(2), 2.0).
value(float_integer_part(-2.5), -2.0), value(float_fractional_part(-2.5), -0.5).
value(2 ^ 10, 1024), value(2.0 ^ 2, 4.0), value(-1 ^ -3, -1), value(0 ^ 0, 1), value(2 ** -1, 0.5), value(4 ** 0.5, 2.0).
value(16 >> 2, 4), value(-16 >> 2, -4), value(1 << 4, 16), value(12 /\ 10, 8), value(12 \/ 10, 14), value(\ 10, -11), value(xor(12, 10), 6).
value(sqrt(16), 4.0), value(exp(0), 1.0), value(log(1), 0.0), value(sin(0), 0.0), value(cos(0), 1.0), value(tan(0), 0.0).
value(asin(0), 0.0), value(acos(1), 0.0), value(atan(0), 0.0), value(atan2(0, 1), 0.0), value(pi, 3.141592653589793).
X = 1 + 2, value(X * 2, 6).
value(1 << 70, 1180591620717411303424), value((1 << 70) >> 69, 2), value(2 ^ 64 - 2 ^ 64, 0), value(-(2 ^ 64) mod 7, 5).
value(1152921504606846975 + 1, 1152921504606846976), value(-1152921504606846976 // -1, 1152921504606846976), value(abs(-1152921504606846976), 1152921504606846976).
value(truncate(1.0e20), 100000000000000000000), value(gcd(2 ^ 70, 12), 4), value(2 ^ 70 / 2 ^ 69, 2), value(msb(1024), 10).
1 =:= 1.0, 1 =\= 2, 1 < 1.5, 2 > 1, 1 =< 1, 1 >= 1, 2 ^ 70 > 1.0e20, 1 + 1 =:= 2.
3 is 3.0 fails.
_ is _ + 1 raises instantiation_error.
_ < 1 raises instantiation_error.
_ is foo raises type_error(evaluable, foo/0).
_ is foo(1) raises type_error(evaluable, foo/1).
1 =:= a raises type_error(evaluable, a/0).
_ is 1 / 0 raises evaluation_error(zero_divisor).
_ is 1 // 0 raises evaluation_error(zero_divisor).
_ is 1 mod 0 raises evaluation_error(zero_divisor).
_ is 1.0 / 0 raises evaluation_error(zero_divisor).
_ is 7.5 mod 2 raises type_error(integer, 7.5).
_ is 1 << 1.0 raises type_error(integer, 1.0).
_ is \ 2.5 raises type_error(integer, 2.5).
_ is sqrt(-1) raises evaluation_error(undefined).
_ is log(-1) raises evaluation_error(undefined).
_ is asin(2) raises evaluation_error(undefined).
_ is 1.0e308 * 10 raises evaluation_error(float_overflow).
_ is 2 ^ -1 raises type_error(float, 2).
_ is 2 ^ (2 ^ 70) raises resource_error(_).
