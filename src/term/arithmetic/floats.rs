//! Functions whose result is a float, and the errors for a result that has no finite value.

use crate::term::{Fallible, Fault, Number};

pub fn float(value: f64) -> Fallible<Number> {
    if value.is_finite() {
        return Ok(Number::Float(value));
    }
    Fault::Evaluation(if value.is_nan() { "undefined" } else { "float_overflow" }).into()
}

pub fn real(x: Number, function: fn(f64) -> f64) -> Fallible<Number> {
    float(function(x.to_float()))
}

/// Rust's `asinh` and `acosh` overflow on the largest floats. There both are the logarithm of twice the argument.
pub fn inverse_hyperbolic(x: f64, function: fn(f64) -> f64) -> f64 {
    if x.abs() < 1e300 { function(x) } else { function(x / 4.0) + 4f64.ln().copysign(x) }
}

pub fn positive(x: Number) -> Fallible<Number> {
    if x.to_float() > 0.0 { Ok(x) } else { Fault::Evaluation("undefined").into() }
}

/// Adding a half first would round the sum, and take the float just below 0.5 to 1.
pub fn round_half_up(x: f64) -> f64 {
    if x - x.floor() >= 0.5 { x.floor() + 1.0 } else { x.floor() }
}
