//! Functions on any two numbers. A float among them makes the result a float, and otherwise it is exact.

use super::floats::float;
use super::integers::{division, integral};
use super::ratios;
use crate::term::number::nearest_quotient;
use crate::term::{Fallible, Fault, Number, Ratio, Sym, sym};
use num_bigint::BigInt;
use std::cmp::Ordering;

pub fn add(x: Number, y: Number) -> Fallible<Number> {
    mixed(sym::PLUS, x, y, |x, y| x + y, ratios::sum, |x, y| x + y)
}

#[inline]
pub fn mixed(
    name: Sym,
    x: Number,
    y: Number,
    big: fn(BigInt, BigInt) -> BigInt,
    ratio: fn(Ratio, Ratio) -> Ratio,
    real: fn(f64, f64) -> f64,
) -> Fallible<Number> {
    match (&x, &y) {
        (Number::Float(infinite), _) | (_, Number::Float(infinite)) if infinite.is_infinite() => {
            let result = real(x.to_float(), y.to_float());
            if result.is_nan() { float(result) } else { Ok(Number::Float(result)) }
        }
        (Number::Float(_), _) | (_, Number::Float(_)) => float(real(x.to_float(), y.to_float())),
        (Number::Ratio(_), _) | (_, Number::Ratio(_)) => ratios::combine(x.into_ratio(), y.into_ratio(), ratio),
        _ => integral(name, x, y, big),
    }
}

/// Prolog's `/`. Of two integers it is an integer if the division is exact, and a float if not.
pub fn divide(x: Number, y: Number) -> Fallible<Number> {
    match (&x, &y) {
        (Number::Float(0.0), _) | (Number::Int(0), Number::Float(_)) if y.to_float() == 0.0 => float(f64::NAN),
        (_, Number::Int(0) | Number::Float(0.0)) => Fault::Evaluation("zero_divisor").into(),
        (Number::Float(_), _) | (_, Number::Float(_)) => float(x.to_float() / y.to_float()),
        (Number::Ratio(_), _) | (_, Number::Ratio(_)) => ratios::quotient(x.into_ratio(), y.into_ratio()),
        _ if division(sym::REM, x.clone(), y.clone(), |x, y| x % y)? == Number::Int(0) => {
            division(sym::INT_DIVIDE, x, y, |x, y| x / y)
        }
        (Number::Int(x), Number::Int(y)) => float(*x as f64 / *y as f64),
        _ => float(nearest_quotient(&x.into_big(), &y.into_big())),
    }
}

/// The smaller or the larger of two numbers. Of two equal ones it is the float, and it is never NaN if one is not.
pub fn extreme(x: Number, y: Number, wanted: Ordering) -> Number {
    let takes_second = match y.compare(&x) {
        Some(Ordering::Equal) => match y.to_float().total_cmp(&x.to_float()) {
            Ordering::Equal => matches!(y, Number::Float(_)),
            by_sign_of_zero => by_sign_of_zero == wanted,
        },
        Some(order) => order == wanted,
        None => x.to_float().is_nan(),
    };
    if takes_second { y } else { x }
}

pub fn rounded(x: Number, real: fn(f64) -> f64, ratio: fn(&Ratio) -> Ratio) -> Fallible<Number> {
    match x {
        Number::Float(x) if x.abs() < 1e18 => Ok(Number::Int(real(x) as i64)),
        Number::Float(x) if x.is_finite() => Ok(Number::Float(x).into_big().into()),
        Number::Float(_) => Fault::Evaluation("undefined").into(),
        Number::Ratio(x) => Ok(ratio(&x).into()),
        integer => Ok(integer),
    }
}
