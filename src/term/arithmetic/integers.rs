//! Functions on integers of any size.

use super::small;
use crate::term::control::{afford, detached};
use crate::term::number::SLOW_BITS;
use crate::term::{Fallible, Fault, Number, Sym, sym};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

/// The most bits that an integer may have.
const MAX_BITS: u64 = 1 << 32;

pub fn integer(x: Number) -> Fallible<BigInt> {
    match x {
        Number::Float(_) | Number::Ratio(_) => Fault::NumberType("integer", x).into(),
        integer => Ok(integer.into_big()),
    }
}

pub fn natural(x: Number) -> Fallible<BigInt> {
    match integer(x)? {
        x if x.is_negative() => Fault::NumberDomain("not_less_than_zero", x.into()).into(),
        x => Ok(x),
    }
}

pub fn at_least_one(x: Number) -> Fallible<BigInt> {
    match integer(x)? {
        x if x.is_positive() => Ok(x),
        x => Fault::NumberDomain("not_less_than_one", x.into()).into(),
    }
}

/// Computes a number of about `bits` bits, unless that is too many.
pub fn sized<T: Into<Number> + Send + 'static>(
    bits: u64,
    compute: impl FnOnce() -> T + Send + 'static,
) -> Fallible<Number> {
    if bits < SLOW_BITS {
        return Ok(compute().into());
    }
    if bits > MAX_BITS {
        return Fault::Resource("integer_size").into();
    }
    // Multiplication and the copy into the heap need a few times the result.
    afford(bits as usize / 2);
    Ok(detached(compute).into())
}

pub fn integral(name: Sym, x: Number, y: Number, big: fn(BigInt, BigInt) -> BigInt) -> Fallible<Number> {
    if let (Number::Int(x), Number::Int(y)) = (&x, &y)
        && let Some(result) = small(name, *x, *y)
    {
        return Ok(Number::Int(result));
    }
    let (x, y) = (integer(x)?, integer(y)?);
    let is_linear =
        matches!(name, sym::PLUS | sym::MINUS) || x.bits().min(y.bits()) <= 64 && !matches!(name, sym::GCD | sym::LCM);
    if is_linear { Ok(big(x, y).into()) } else { sized(x.bits() + y.bits(), move || big(x, y)) }
}

pub fn division(name: Sym, x: Number, y: Number, big: fn(BigInt, BigInt) -> BigInt) -> Fallible<Number> {
    if y == Number::Int(0) && x.is_integer() {
        return Fault::Evaluation("zero_divisor").into();
    }
    integral(name, x, y, big)
}

/// `<<` or `>>`. A negative distance shifts the other way.
pub fn shift(name: Sym, x: Number, y: Number) -> Fallible<Number> {
    if let (Number::Int(x), Number::Int(y)) = (&x, &y)
        && let opposite = if name == sym::SHIFT_LEFT { sym::SHIFT_RIGHT } else { sym::SHIFT_LEFT }
        && let Some(result) = small(name, *x, *y).or_else(|| small(opposite, *x, y.checked_neg()?))
    {
        return Ok(Number::Int(result));
    }
    let (x, y) = (integer(x)?, integer(y)?);
    let left = if name == sym::SHIFT_LEFT { y } else { -y };
    let distance = left.magnitude().to_u64().unwrap_or(u64::MAX);
    if x.is_zero() || left.is_negative() {
        let distance = distance.min(x.bits());
        return Ok((x >> distance).into());
    }
    sized(x.bits().saturating_add(distance), move || x << distance)
}
