//! Greatest common divisors, and least common multiples.

use super::integers::integral;
use crate::term::{Fallible, Number, sym};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

/// Stein's binary method, after one division that brings the two to the same size. Its loop has no branch to
/// mispredict, which makes it several times as quick as the one in `num_integer`.
pub fn of_words(x: u64, y: u64) -> u64 {
    let Some(rest) = x.max(y).checked_rem(x.min(y)).filter(|&rest| rest != 0) else {
        return if x == 0 || y == 0 { x | y } else { x.min(y) };
    };
    let (mut x, mut y) = (x.min(y), rest);
    let twos = (x | y).trailing_zeros();
    (x, y) = (x >> x.trailing_zeros(), y >> y.trailing_zeros());
    while x != y {
        (x, y) = (x.min(y), x.abs_diff(y) >> x.wrapping_sub(y).trailing_zeros());
    }
    x << twos
}

/// Lehmer's method: Euclid's steps are taken on the leading bits for as long as those decide the quotients, and only
/// then applied to the whole numbers. `num_bigint` takes a pass over them for every bit.
pub fn of_big(x: &BigInt, y: &BigInt) -> BigInt {
    let (larger, smaller) = if x.magnitude() >= y.magnitude() { (x, y) } else { (y, x) };
    if let Some(word) = smaller.magnitude().to_u64().filter(|&word| word != 0) {
        return of_words(word, (larger.magnitude() % word).to_u64().unwrap_or_default()).into();
    }
    let (mut larger, mut smaller) = (larger.abs(), smaller.abs());
    while smaller.bits() > 64 {
        let leading = |whole: &BigInt| (whole >> (larger.bits() - 62)).to_i64().unwrap_or_default();
        let (mut x, mut y) = (leading(&larger), leading(&smaller));
        let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
        while y + c != 0 && y + d != 0 && (x + a) / (y + c) == (x + b) / (y + d) {
            let quotient = (x + a) / (y + c);
            [a, b, c, d] = [c, d, a - quotient * c, b - quotient * d];
            (x, y) = (y, x - quotient * y);
        }
        (larger, smaller) = match b {
            0 => (smaller.clone(), larger.mod_floor(&smaller)),
            _ => (&larger * a + &smaller * b, larger * c + smaller * d),
        };
    }
    if smaller.is_zero() { larger } else { of_big(&larger, &smaller) }
}

pub fn gcd(x: Number, y: Number) -> Fallible<Number> {
    match (&x, &y) {
        (Number::Int(x), Number::Int(y))
            if let Ok(divisor) = of_words(x.unsigned_abs(), y.unsigned_abs()).try_into() =>
        {
            Ok(Number::Int(divisor))
        }
        _ => integral(sym::GCD, x, y, |x, y| of_big(&x, &y)),
    }
}

pub fn lcm(x: Number, y: Number) -> Fallible<Number> {
    if let (Number::Int(x), Number::Int(y)) = (&x, &y)
        && let (x, y) = (x.unsigned_abs(), y.unsigned_abs())
        && let Some(Ok(multiple)) = (x / of_words(x, y).max(1)).checked_mul(y).map(i64::try_from)
    {
        return Ok(Number::Int(multiple));
    }
    integral(sym::LCM, x, y, |x, y| if x.is_zero() { x } else { (&x / of_big(&x, &y) * y).abs() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_the_plain_methods_at_every_size() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = || {
            let bytes: Vec<u8> =
                (0..random.choice([0, 1, 3, 4, 8, 9, 20, 70]).unwrap()).map(|_| random.u8(..)).collect();
            BigInt::from_signed_bytes_le(&bytes)
        };
        let edges = [0, 1, -1, i64::MIN, i64::MAX].map(BigInt::from);
        let edges = edges.iter().flat_map(|x| edges.iter().map(move |y| [x.clone(), y.clone(), 1.into()]));
        for [x, y, common] in (0..5000).map(|_| [draw(), draw(), draw()]).chain(edges) {
            let (x, y) = (x * &common, y * &common);
            assert_eq!(gcd(x.clone().into(), y.clone().into()).ok(), Some(x.gcd(&y).into()));
            assert_eq!(lcm(x.clone().into(), y.clone().into()).ok(), Some(x.lcm(&y).into()));
        }
    }
}
