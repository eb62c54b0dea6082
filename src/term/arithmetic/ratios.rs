//! Functions on fractions.

use super::divisors::{of_big as gcd, of_words};
use super::integers::sized;
use crate::term::number::nearest_quotient;
use crate::term::{Fallible, Fault, Number, Ratio};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

/// An operand that must be an integer or a fraction.
pub fn rational(x: Number) -> Fallible<Ratio> {
    if let Number::Float(_) = x { Fault::NumberType("rational", x).into() } else { Ok(x.into_ratio()) }
}

/// The very value of any finite number.
pub fn exact(x: Number) -> Fallible<Ratio> {
    match x {
        Number::Float(x) if x.is_nan() => Fault::Evaluation("undefined").into(),
        Number::Float(x) if x.is_infinite() => Fault::Evaluation("rational_overflow").into(),
        finite => Ok(finite.into_ratio()),
    }
}

pub fn bits(x: &Ratio) -> u64 {
    x.numer().bits() + x.denom().bits()
}

pub fn combine(x: Ratio, y: Ratio, operation: fn(Ratio, Ratio) -> Ratio) -> Fallible<Number> {
    // Reducing to lowest terms takes quadratic time, so a fraction is slow long before an integer of its size is.
    sized(8 * (bits(&x) + bits(&y)), move || operation(x, y))
}

pub fn quotient(x: Ratio, y: Ratio) -> Fallible<Number> {
    if y.is_zero() { Fault::Evaluation("zero_divisor").into() } else { combine(x, y, |x, y| product(x, y.recip())) }
}

/// The numerators and denominators, if a sum of two products of them fits in a word.
fn small_parts(x: &Ratio, y: &Ratio) -> Option<[i64; 4]> {
    let small = |part: &BigInt| part.to_i32().map(i64::from);
    Some([small(x.numer())?, small(x.denom())?, small(y.numer())?, small(y.denom())?])
}

fn reduced(above: i64, below: i64) -> Ratio {
    let common = of_words(above.unsigned_abs(), below.unsigned_abs()) as i64;
    Ratio::new_raw((above / common).into(), (below / common).into())
}

/// This and `product` take out common factors before they multiply, as in Knuth's section 4.5.1. So the divisors that
/// they need are of the smallest numbers possible.
pub fn sum(x: Ratio, y: Ratio) -> Ratio {
    if let Some([a, b, c, d]) = small_parts(&x, &y) {
        return reduced(a * d + c * b, b * d);
    }
    let ((a, b), (c, d)) = (x.into_raw(), y.into_raw());
    let common = gcd(&b, &d);
    if common.is_one() {
        return Ratio::new_raw(a * &d + c * &b, b * d);
    }
    let b = b / &common;
    let above = a * (&d / &common) + c * &b;
    let common = gcd(&above, &common);
    Ratio::new_raw(above / &common, b * (d / common))
}

pub fn product(x: Ratio, y: Ratio) -> Ratio {
    if let Some([a, b, c, d]) = small_parts(&x, &y) {
        return reduced(a * c, b * d);
    }
    let ((a, b), (c, d)) = (x.into_raw(), y.into_raw());
    let (first, second) = (gcd(&a, &d), gcd(&c, &b));
    Ratio::new_raw(a / &first * (c / &second), b / second * (d / first))
}

/// The first convergent of a float's continued fraction that rounds to the same float, such as `1r10` for `0.1`.
pub fn simplest(x: Number) -> Fallible<Number> {
    let Number::Float(wanted) = x else { return Ok(x) };
    let mut rest = exact(x)?;
    // Each is a numerator and a denominator.
    let [mut before, mut last] = [[0, 1], [1, 0]].map(|pair| pair.map(BigInt::from));
    loop {
        let whole = rest.floor();
        let next = [0, 1].map(|part| whole.numer() * &last[part] + &before[part]);
        rest -= whole;
        if rest.is_zero() || nearest_quotient(&next[0], &next[1]) == wanted {
            let [numerator, denominator] = next;
            return Ok(Ratio::new(numerator, denominator).into());
        }
        (before, last, rest) = (last, next, rest.recip());
    }
}
