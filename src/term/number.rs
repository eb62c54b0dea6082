//! Numbers outside a store.

use super::control::detached;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};
use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    /// Always outside the range of `Int`.
    Big(BigInt),
    Float(f64),
}

/// Past this size an operation may take long enough to delay an interrupt.
pub const SLOW_BITS: u64 = 1 << 19;

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Int)
    }
}

impl Number {
    /// The integer that some digits spell; `None` if one of them is not a digit of that base.
    pub fn parse_integer(digits: &str, base: u32) -> Option<Number> {
        /// Halves long input, which keeps the time from growing with its square.
        fn parse(digits: &[u8], base: u32) -> Option<BigInt> {
            if digits.len() < 2000 {
                return BigInt::parse_bytes(digits, base);
            }
            let (high, low) = digits.split_at(digits.len() / 2);
            Some(parse(high, base)? * BigInt::from(base).pow(low.len() as u32) + parse(low, base)?)
        }
        match i64::from_str_radix(digits, base) {
            Ok(value) => Some(Number::Int(value)),
            Err(_) => parse(digits.as_bytes(), base).map(Number::from),
        }
    }

    /// The number as a big integer; a float loses its fraction.
    pub fn into_big(self) -> BigInt {
        match self {
            Number::Int(value) => value.into(),
            Number::Big(value) => value,
            Number::Float(value) => BigInt::from_f64(value).unwrap_or_default(),
        }
    }

    pub fn to_float(&self) -> f64 {
        match self {
            Number::Int(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::INFINITY),
            Number::Float(value) => *value,
        }
    }

    pub fn is_negative(&self) -> bool {
        self.to_float().is_sign_negative()
    }

    /// Compares by value, with no rounding; `None` if either is not a number (NaN).
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
            (Number::Float(left), Number::Float(right)) => left.partial_cmp(right),
            (Number::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (_, Number::Float(right)) if right.is_infinite() => 0.0.partial_cmp(right),
            (_, Number::Float(right)) if self.to_float() != *right => self.to_float().partial_cmp(right),
            _ => Some(self.clone().into_big().cmp(&other.clone().into_big())),
        }
    }

    pub fn negated(self) -> Number {
        match self {
            Number::Float(value) => Number::Float(-value),
            Number::Int(value) if value != i64::MIN => Number::Int(-value),
            integer => (-integer.into_big()).into(),
        }
    }
}

/// With `{:#}`, as Babel and C write it: an exponent has two digits at least.
impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Number::Int(value) => value.fmt(out),
            Number::Big(value) if value.bits() < SLOW_BITS / 4 => value.fmt(out),
            Number::Big(value) => {
                let value = value.clone();
                out.write_str(&detached(move || value.to_string()))
            }
            Number::Float(value) if value.is_nan() => out.write_str("1.5NaN"),
            Number::Float(value) if value.is_infinite() => write!(out, "{:?}Inf", value.signum()),
            Number::Float(value) if *value == 0.0 || (1e-4..1e15).contains(&value.abs()) => write!(out, "{value:?}"),
            Number::Float(value) => {
                let text = format!("{value:e}");
                let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
                let fraction = if mantissa.contains('.') { "" } else { ".0" };
                let width = if out.alternate() { 3 } else { 2 };
                write!(out, "{mantissa}{fraction}e{:+0width$}", exponent.parse::<i32>().unwrap_or(0))
            }
        }
    }
}
