//! Numbers outside a store.

use super::control::detached;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::float::FloatCore;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};
use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    /// Always outside the range of `Int`.
    Big(BigInt),
    Float(f64),
    /// Never a whole number.
    Ratio(Box<Ratio>),
}

pub type Ratio = num_rational::Ratio<BigInt>;

/// Past this size an operation may take long enough to delay an interrupt.
pub const SLOW_BITS: u64 = 1 << 19;

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Int)
    }
}

impl From<Ratio> for Number {
    fn from(value: Ratio) -> Number {
        if value.is_integer() { value.into_raw().0.into() } else { Number::Ratio(Box::new(value)) }
    }
}

/// The float nearest to a quotient, though neither integer may fit in a float.
pub fn nearest_quotient(x: &BigInt, y: &BigInt) -> f64 {
    // Scaled so that the whole part has more bits than a float, and the lowest of them can stand for the remainder.
    let scale = 64 + y.bits() as i64 - x.bits() as i64;
    let (x, y) = if scale > 0 { (x << scale, y.clone()) } else { (x.clone(), y << -scale) };
    let sign = if x.is_negative() == y.is_negative() { 1.0 } else { -1.0 };
    let (whole, rest) = x.magnitude().div_rem(y.magnitude());
    let whole = (whole.to_u128().unwrap_or_default() | u128::from(!rest.is_zero())) as f64;
    // In two steps, since one power of two might be out of range where the result is not.
    let exponent = -scale.clamp(-2000, 2000) as i32;
    sign * whole * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
}

impl Number {
    /// A quotient in its lowest terms; `None` if the denominator is zero.
    pub fn ratio(numerator: Number, denominator: Number) -> Option<Number> {
        (denominator != Number::Int(0)).then(|| Ratio::new(numerator.into_big(), denominator.into_big()).into())
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Number::Int(_) | Number::Big(_))
    }

    /// The exact value; zero for an infinite float or NaN.
    pub fn into_ratio(self) -> Ratio {
        match self {
            Number::Ratio(value) => *value,
            Number::Float(value) if value.is_finite() => {
                let (mantissa, exponent, sign) = value.integer_decode();
                let (whole, one) = (BigInt::from(mantissa) * sign, BigInt::from(1));
                Ratio::new(whole << exponent.max(0), one << (-exponent).max(0))
            }
            other => other.into_big().into(),
        }
    }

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

    /// The number as a big integer; it loses any fraction.
    pub fn into_big(self) -> BigInt {
        match self {
            Number::Int(value) => value.into(),
            Number::Big(value) => value,
            Number::Float(value) => BigInt::from_f64(value).unwrap_or_default(),
            Number::Ratio(value) => value.to_integer(),
        }
    }

    pub fn to_float(&self) -> f64 {
        match self {
            Number::Int(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::INFINITY),
            Number::Float(value) => *value,
            Number::Ratio(value) => nearest_quotient(value.numer(), value.denom()),
        }
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Number::Int(value) => *value < 0,
            Number::Big(value) => value.is_negative(),
            Number::Float(value) => value.is_sign_negative(),
            Number::Ratio(value) => value.is_negative(),
        }
    }

    /// Compares by value, with no rounding; `None` if either is not a number (NaN).
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
            (Number::Float(left), Number::Float(right)) => left.partial_cmp(right),
            (Number::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (_, Number::Float(right)) if right.is_infinite() => 0.0.partial_cmp(right),
            (_, Number::Float(right)) if self.to_float() != *right => self.to_float().partial_cmp(right),
            (Number::Ratio(_), _) | (_, Number::Ratio(_)) => {
                Some(self.clone().into_ratio().cmp(&other.clone().into_ratio()))
            }
            _ => Some(self.clone().into_big().cmp(&other.clone().into_big())),
        }
    }

    pub fn negated(self) -> Number {
        match self {
            Number::Float(value) => Number::Float(-value),
            Number::Ratio(value) => (-*value).into(),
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
            Number::Ratio(value) => {
                write!(out, "{}r{}", Number::from(value.numer().clone()), Number::from(value.denom().clone()))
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
