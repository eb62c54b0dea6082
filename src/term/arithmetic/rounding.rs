//! Floats that are rounded up, down or toward zero, for `roundtoward/2`.
//!
//! The processor always rounds to the nearest float. So each result is compared with the true value, and moved to its
//! neighbour if it lies on the wrong side. Where the true value cannot be worked out, as for `sin`, it is always moved.

use super::{binary, ratios::exact};
use crate::term::{Number, Sym, sym};
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq)]
pub enum Rounding {
    Nearest,
    Up,
    Down,
    TowardZero,
}

impl Rounding {
    pub fn named(name: &str) -> Option<Rounding> {
        match name {
            "to_nearest" => Some(Rounding::Nearest),
            "to_positive" => Some(Rounding::Up),
            "to_negative" => Some(Rounding::Down),
            "to_zero" => Some(Rounding::TowardZero),
            _ => None,
        }
    }

    /// Corrects the result of a function for these operands.
    pub fn apply(self, name: Sym, operands: &[Number], result: Number) -> Number {
        let Number::Float(nearest) = result else { return result };
        let goes_up = self == Rounding::Up || self == Rounding::TowardZero && nearest < 0.0;
        Number::Float(match side_of_true_value(name, operands, nearest) {
            _ if self == Rounding::Nearest || !nearest.is_finite() => nearest,
            None if nearest == 0.0 && self == Rounding::TowardZero => nearest,
            None | Some(Ordering::Greater) if goes_up => nearest.next_up(),
            None | Some(Ordering::Less) if !goes_up => nearest.next_down(),
            _ => nearest,
        })
    }
}

/// How the true value compares with the float that was computed, if that can be known.
fn side_of_true_value(name: Sym, operands: &[Number], nearest: f64) -> Option<Ordering> {
    let operands: Vec<_> = operands.iter().map(|operand| exact(operand.clone()).ok()).collect::<Option<_>>()?;
    let computed = exact(Number::Float(nearest)).ok()?;
    let true_value = match (name, &operands[..]) {
        (sym::SQRT, [x]) => return Some(x.cmp(&(&computed * &computed))),
        (sym::FLOAT | sym::PLUS | sym::EVAL, [x]) => x.clone(),
        (sym::MINUS | sym::ABS | sym::SIGN, [_]) | (sym::EPSILON, []) => return Some(Ordering::Equal),
        (sym::MIN | sym::MAX | sym::LENIENT_MIN | sym::LENIENT_MAX, _) => return Some(Ordering::Equal),
        // The floats nearest to both constants are a little too small.
        (sym::PI | sym::E, []) => return Some(Ordering::Greater),
        (sym::SLASH | sym::FLOAT_DIVIDE, [x, y]) => x / y,
        (sym::PLUS | sym::MINUS | sym::STAR, [x, y]) => {
            binary(name)?(x.clone().into(), y.clone().into()).ok()?.into_ratio()
        }
        _ => return None,
    };
    Some(true_value.cmp(&computed))
}
