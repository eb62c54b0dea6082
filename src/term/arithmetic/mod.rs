//! The arithmetic functions, over unbounded integers, fractions and floats.
//!
//! This file has the table from a function's name to its code. Where dialects disagree, each meaning has a name of its
//! own, which starts with `$`, and [`in_dialect`] says which one a program means.

mod divisors;
mod evaluation;
mod floats;
mod integers;
mod mixed;
mod powers;
mod ratios;
mod rounding;
mod wide;

use super::{Dialect, Fallible, Fault, Number, Ratio, Sym, changing, sym};
use floats::{float, inverse_hyperbolic, positive, real, round_half_up};
use integers::{at_least_one, division, integer, integral, natural, shift};
use mixed::{add, divide, extreme, mixed, rounded};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};
use powers::{lenient_power, power, real_power, undefined_at_zero};
use ratios::{exact, rational, simplest};
use std::cmp::Ordering;

pub type Unary = fn(Number) -> Fallible<Number>;
pub type Binary = fn(Number, Number) -> Fallible<Number>;

fn constant(name: Sym) -> Option<fn() -> Number> {
    Some(match name {
        sym::PI => || Number::Float(std::f64::consts::PI),
        sym::E => || Number::Float(std::f64::consts::E),
        sym::INF => || Number::Float(f64::INFINITY),
        sym::NAN => || Number::Float(f64::NAN),
        sym::EPSILON => || Number::Float(f64::EPSILON),
        sym::MAX_INTEGER => || Number::Int(i64::MAX),
        sym::MIN_INTEGER => || Number::Int(i64::MIN),
        sym::RANDOM | sym::RANDOM_FLOAT => || Number::Float(changing::random_float()),
        sym::CPU_TIME => || Number::Float(changing::cpu_time().as_secs_f64()),
        sym::REAL_TIME => || Number::Int(changing::time_of_day().as_secs() as i64),
        _ => return None,
    })
}

/// The name and the arity of every function.
pub fn functions() -> impl Iterator<Item = (Sym, usize)> {
    let arities = |name| {
        let is_binary = binary(name).is_some() || name == sym::ROUNDTOWARD;
        let has_arity = [constant(name).is_some(), unary(name).is_some(), is_binary, name == sym::POWM];
        (0..4).filter(move |&arity| has_arity[arity]).map(move |arity| (name, arity))
    };
    Sym::well_known().flat_map(arities)
}

/// The function that a name means in a dialect.
pub fn in_dialect(name: Sym, arity: usize, dialect: Dialect) -> Sym {
    let lenient = dialect.has_lenient_arithmetic();
    let standard = dialect.has_standard_arithmetic();
    match (name, arity) {
        (sym::SLASH, 2) if standard => sym::FLOAT_DIVIDE,
        (sym::POWER, 2) if standard => sym::FLOAT_POWER,
        (sym::CARET, 2) if standard => sym::STANDARD_POWER,
        (sym::ROUND, 1) if standard => sym::ROUND_HALF_UP,
        (sym::POWER | sym::CARET, 2) if lenient => sym::LENIENT_POWER,
        (sym::MIN, 2) if lenient => sym::LENIENT_MIN,
        (sym::MAX, 2) if lenient => sym::LENIENT_MAX,
        (sym::ATAN | sym::ATAN2, 2) if lenient => sym::LENIENT_ATAN2,
        (sym::COPYSIGN, 2) if lenient => sym::LENIENT_COPYSIGN,
        (sym::INTEGER_PART, 1) if lenient => sym::LENIENT_INTEGER_PART,
        (sym::FRACTIONAL_PART, 1) if lenient => sym::LENIENT_FRACTIONAL_PART,
        _ => name,
    }
}

pub fn unary(name: Sym) -> Option<Unary> {
    Some(match name {
        sym::MINUS => |x| Ok(x.negated()),
        sym::PLUS | sym::EVAL => Ok,
        sym::ABS => |x| Ok(if x.is_negative() { x.negated() } else { x }),
        sym::SIGN => |x| match x {
            Number::Float(x) => float(if x == 0.0 { x } else { x.signum() }),
            Number::Int(x) => Ok(Number::Int(x.signum())),
            exact => Ok(Number::Int(if exact.is_negative() { -1 } else { 1 })),
        },
        sym::SUCC => |x| integral(sym::PLUS, x, Number::Int(1), |x, y| x + y),
        sym::BACKSLASH => |x| integral(sym::XOR, x, Number::Int(-1), |x, y| x ^ y),
        sym::MSB => |x| match x {
            Number::Int(x @ 1..) => Ok(Number::Int(x.ilog2().into())),
            _ => match integer(x)? {
                x if x.is_positive() => Ok(Number::Int(x.bits() as i64 - 1)),
                x => Fault::NumberType("not_less_than_one", x.into()).into(),
            },
        },
        sym::LSB => |x| match x {
            Number::Int(x @ 1..) => Ok(Number::Int(x.trailing_zeros().into())),
            _ => Ok(Number::Int(at_least_one(x)?.trailing_zeros().unwrap_or(0) as i64)),
        },
        sym::POPCOUNT => |x| match x {
            Number::Int(x @ 0..) => Ok(Number::Int(x.count_ones().into())),
            _ => Ok(Number::Int(natural(x)?.magnitude().count_ones() as i64)),
        },
        sym::NUMERATOR => |x| Ok(rational(x)?.into_raw().0.into()),
        sym::DENOMINATOR => |x| Ok(rational(x)?.into_raw().1.into()),
        sym::RATIONAL => |x| Ok(exact(x)?.into()),
        sym::RATIONALIZE => simplest,
        sym::RANDOM => |x| match x {
            Number::Int(x @ 1..) => Ok(Number::Int(changing::random_word_below(x as u64) as i64)),
            _ => match integer(x)? {
                x if x.is_positive() => Ok(changing::random_below(&x).into()),
                _ => Fault::Evaluation("undefined").into(),
            },
        },
        sym::FLOAT => |x| real(x, |x| x),
        sym::INTEGER | sym::ROUND => |x| rounded(x, f64::round, Ratio::round),
        sym::ROUND_HALF_UP => |x| rounded(x, round_half_up, |x| (x + Ratio::new(1.into(), 2.into())).floor()),
        sym::TRUNCATE => |x| rounded(x, f64::trunc, Ratio::trunc),
        sym::CEILING | sym::CEIL => |x| rounded(x, f64::ceil, Ratio::ceil),
        sym::FLOOR => |x| rounded(x, f64::floor, Ratio::floor),
        sym::INTEGER_PART => |x| real(x, f64::trunc),
        sym::FRACTIONAL_PART => |x| real(x, f64::fract),
        sym::LENIENT_INTEGER_PART => |x| match x {
            Number::Float(_) => real(x, f64::trunc),
            exact => Ok(exact.into_ratio().trunc().into()),
        },
        sym::LENIENT_FRACTIONAL_PART => |x| match x {
            Number::Float(_) => real(x, f64::fract),
            exact => Ok(exact.into_ratio().fract().into()),
        },
        sym::SQRT => |x| real(x, f64::sqrt),
        sym::EXP => |x| real(x, f64::exp),
        sym::LOG => |x| real(positive(x)?, f64::ln),
        sym::LOG2 => |x| real(positive(x)?, f64::log2),
        sym::LOG10 => |x| real(positive(x)?, f64::log10),
        sym::ERF => |x| real(x, libm::erf),
        sym::ERFC => |x| real(x, libm::erfc),
        sym::LGAMMA => |x| real(x, libm::lgamma),
        sym::SIN => |x| real(x, f64::sin),
        sym::COS => |x| real(x, f64::cos),
        sym::TAN => |x| real(x, f64::tan),
        sym::ASIN => |x| real(x, f64::asin),
        sym::ACOS => |x| real(x, f64::acos),
        sym::ATAN => |x| real(x, f64::atan),
        sym::SINH => |x| real(x, f64::sinh),
        sym::COSH => |x| real(x, f64::cosh),
        sym::TANH => |x| real(x, f64::tanh),
        sym::ASINH => |x| real(x, |x| inverse_hyperbolic(x, f64::asinh)),
        sym::ACOSH => |x| real(x, |x| inverse_hyperbolic(x, f64::acosh)),
        sym::ATANH => |x| real(x, f64::atanh),
        _ => return None,
    })
}

pub fn binary(name: Sym) -> Option<Binary> {
    Some(match name {
        sym::PLUS => add,
        sym::MINUS => |x, y| mixed(sym::MINUS, x, y, |x, y| x - y, |x, y| ratios::sum(x, -y), |x, y| x - y),
        sym::STAR => |x, y| mixed(sym::STAR, x, y, |x, y| x * y, ratios::product, |x, y| x * y),
        sym::SLASH => divide,
        sym::FLOAT_DIVIDE => |x, y| match (&x, &y) {
            (Number::Ratio(_), _) | (_, Number::Ratio(_)) => divide(x, y),
            (Number::Int(0), Number::Int(0)) => Fault::Evaluation("undefined").into(),
            _ => real(divide(x, y)?, |quotient| quotient),
        },
        sym::RDIV => |x, y| ratios::quotient(rational(x)?, rational(y)?),
        sym::QUOTIENT => |x, y| match (&x, &y) {
            (Number::Float(_), _) | (_, Number::Float(_)) => divide(x, y),
            _ => division(sym::INT_DIVIDE, x, y, |x, y| x / y),
        },
        sym::INT_DIVIDE => |x, y| division(sym::INT_DIVIDE, x, y, |x, y| x / y),
        sym::REM => |x, y| division(sym::REM, x, y, |x, y| x % y),
        sym::MOD => |x, y| division(sym::MOD, x, y, |x, y| x.mod_floor(&y)),
        sym::DIV => |x, y| division(sym::DIV, x, y, |x, y| x.div_floor(&y)),
        sym::MIN => |x, y| Ok(if y.compare(&x).is_some_and(|order| order.is_lt()) { y } else { x }),
        sym::MAX => |x, y| Ok(if y.compare(&x).is_some_and(|order| order.is_gt()) { y } else { x }),
        sym::GCD => divisors::gcd,
        sym::LENIENT_MIN => |x, y| Ok(extreme(x, y, Ordering::Less)),
        sym::LENIENT_MAX => |x, y| Ok(extreme(x, y, Ordering::Greater)),
        sym::LCM => divisors::lcm,
        sym::GETBIT => |x, y| match (&x, &y) {
            (Number::Int(x @ 0..), Number::Int(y @ 0..64)) => Ok(Number::Int(x >> y & 1)),
            _ => Ok(Number::Int(natural(x)?.bit(natural(y)?.to_u64().unwrap_or(u64::MAX)).into())),
        },
        sym::BIT_AND => |x, y| integral(sym::BIT_AND, x, y, |x, y| x & y),
        sym::BIT_OR => |x, y| integral(sym::BIT_OR, x, y, |x, y| x | y),
        sym::XOR => |x, y| integral(sym::XOR, x, y, |x, y| x ^ y),
        sym::SHIFT_LEFT => |x, y| shift(sym::SHIFT_LEFT, x, y),
        sym::SHIFT_RIGHT => |x, y| shift(sym::SHIFT_RIGHT, x, y),
        sym::CARET => power,
        sym::POWER => |x, y| if y.is_negative() && x.is_integer() { real_power(x, y) } else { power(x, y) },
        sym::FLOAT_POWER => |x, y| real_power(x, y).map_err(undefined_at_zero),
        sym::STANDARD_POWER => |x, y| power(x, y).map_err(undefined_at_zero),
        sym::LENIENT_POWER => lenient_power,
        sym::LENIENT_ATAN2 => |y, x| float(y.to_float().atan2(x.to_float())),
        sym::LENIENT_COPYSIGN => |x, y| Ok(if x.is_negative() == y.is_negative() { x } else { x.negated() }),
        sym::NEXTTOWARD => |x, y| float(libm::nextafter(x.to_float(), y.to_float())),
        sym::ATAN2 | sym::ATAN => |y, x| match (y.to_float(), x.to_float()) {
            (0.0, 0.0) => Fault::Evaluation("undefined").into(),
            (y, x) => float(y.atan2(x)),
        },
        sym::COPYSIGN => |x, y| float(x.to_float().copysign(y.to_float())),
        sym::LOG => |base, x| float(positive(x)?.to_float().ln() / positive(base)?.to_float().ln()),
        _ => return None,
    })
}

/// A binary function on machine integers, where the result is one too. The engine inlines this.
#[inline(always)]
pub fn small(name: Sym, x: i64, y: i64) -> Option<i64> {
    /// Division of 32-bit numbers is much the quicker on common processors.
    #[inline(always)]
    fn narrow(x: i64, y: i64) -> Option<(u32, u32)> {
        ((x | y) >> 32 == 0 && y != 0).then_some((x as u32, y as u32))
    }
    match name {
        sym::PLUS => x.checked_add(y),
        sym::MINUS => x.checked_sub(y),
        sym::STAR => x.checked_mul(y),
        sym::INT_DIVIDE | sym::QUOTIENT if let Some((x, y)) = narrow(x, y) => Some(i64::from(x / y)),
        sym::INT_DIVIDE | sym::QUOTIENT => x.checked_div(y),
        sym::REM => x.checked_rem(y),
        sym::MOD if let Some((x, y)) = narrow(x, y) => Some(i64::from(x % y)),
        sym::MOD => x.checked_rem(y).map(|rest| if rest != 0 && (rest ^ y) < 0 { rest + y } else { rest }),
        sym::DIV => Some(x.checked_div(y)? - i64::from(x % y != 0 && (x ^ y) < 0)),
        sym::MIN | sym::LENIENT_MIN => Some(x.min(y)),
        sym::MAX | sym::LENIENT_MAX => Some(x.max(y)),
        sym::BIT_AND => Some(x & y),
        sym::BIT_OR => Some(x | y),
        sym::XOR => Some(x ^ y),
        sym::SHIFT_RIGHT if y >= 0 => Some(x >> y.min(63)),
        sym::SHIFT_LEFT if (0..63).contains(&y) => x.checked_mul(1 << y),
        _ => None,
    }
}
