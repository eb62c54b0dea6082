//! Raising a number to a power.

use super::floats::float;
use super::integers::{at_least_one, natural, sized};
use super::ratios;
use crate::term::{Fallible, Fault, Number, Ratio};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

pub fn real_power(x: Number, y: Number) -> Fallible<Number> {
    match (x.to_float(), y.to_float()) {
        (0.0, y) if y < 0.0 => Fault::Evaluation("zero_divisor").into(),
        (x, y) => float(x.powf(y)),
    }
}

/// The standard's `^`, which gives an integer of two integers, or an error if the result is not one.
pub fn power(x: Number, y: Number) -> Fallible<Number> {
    match (&x, &y) {
        (Number::Int(x), Number::Int(y @ 0..64)) if let Some(result) = x.checked_pow(*y as u32) => {
            Ok(Number::Int(result))
        }
        (Number::Float(_), _) | (_, Number::Float(_)) => real_power(x, y),
        (_, Number::Int(0)) | (Number::Int(1), _) => Ok(Number::Int(1)),
        (Number::Int(0), _) if y.is_negative() => Fault::Evaluation("zero_divisor").into(),
        (Number::Int(0), _) => Ok(x),
        (Number::Ratio(_), _) | (_, Number::Ratio(_)) => fractional_power(x.into_ratio(), y.into_ratio()),
        (Number::Int(-1), _) => Ok(Number::Int(if y.into_big().is_even() { 1 } else { -1 })),
        _ if y.is_negative() => Fault::NumberType("float", x).into(),
        _ => {
            let (base, exponent) = (x.into_big(), y.into_big().to_u32().unwrap_or(u32::MAX));
            sized(base.bits().saturating_mul(exponent.into()), move || base.pow(exponent))
        }
    }
}

/// The standard calls a negative power of zero undefined, and not a division by zero.
pub fn undefined_at_zero(mut fault: Box<Fault>) -> Box<Fault> {
    if let Fault::Evaluation(kind @ "zero_divisor") = &mut *fault {
        *kind = "undefined";
    }
    fault
}

/// A power that is a float where `power` has an error, and the integer 1 wherever its value is sure to be one.
pub fn lenient_power(x: Number, y: Number) -> Fallible<Number> {
    match (&x, &y) {
        (Number::Int(1), _) | (_, Number::Int(0) | Number::Float(0.0)) => Ok(Number::Int(1)),
        _ if x.is_integer() && y.is_integer() && y.is_negative() && x != Number::Int(-1) => real_power(x, y),
        _ => power(x, y),
    }
}

/// It is exact if the root that the exponent asks for is, and otherwise a float.
fn fractional_power(base: Ratio, exponent: Ratio) -> Fallible<Number> {
    if base.is_negative() && exponent.denom().is_even() {
        return Fault::Evaluation("undefined").into();
    }
    let root = |whole: &BigInt| {
        let degree = exponent.denom().to_u32()?;
        Some(whole.nth_root(degree)).filter(|root| root.pow(degree) == *whole)
    };
    let (Some(above), Some(below)) = (root(base.numer()), root(base.denom())) else {
        let is_negative = base.is_negative() && exponent.numer().is_odd();
        let size = real_power(base.abs().into(), exponent.into())?;
        return Ok(if is_negative { size.negated() } else { size });
    };
    let root = Ratio::new_raw(above, below);
    let root = if exponent.is_negative() { root.recip() } else { root };
    let times = exponent.numer().magnitude().to_u32().unwrap_or(u32::MAX);
    sized(ratios::bits(&root).saturating_mul(times.into()), move || {
        Ratio::new_raw(root.numer().pow(times), root.denom().pow(times))
    })
}

/// `base ^ exponent mod modulus`, without computing the whole power.
pub fn modular_power(base: Number, exponent: Number, modulus: Number) -> Fallible<Number> {
    if let (Number::Int(base @ 0..), Number::Int(exponent @ 0..), Number::Int(modulus @ 1..)) =
        (&base, &exponent, &modulus)
    {
        let times = |x: i64, y: i64| (x as u128 * y as u128 % *modulus as u128) as i64;
        let step = |result, bit: u32| times(times(result, result), if exponent >> bit & 1 == 1 { *base } else { 1 });
        return Ok(Number::Int((0..i64::BITS - exponent.leading_zeros()).rev().fold(1 % modulus, step)));
    }
    let (base, exponent, modulus) = (natural(base)?, natural(exponent)?, at_least_one(modulus)?);
    // The result is small, but the work grows with both sizes.
    let effort = base.bits() + modulus.bits().saturating_mul(exponent.bits()).min(1 << 24) / 16;
    sized(effort, move || base.modpow(&exponent, &modulus))
}
