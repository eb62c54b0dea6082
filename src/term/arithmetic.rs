//! The arithmetic functions, over unbounded integers and floats.

use super::control::{afford, detached, reserve};
use super::number::{SLOW_BITS, nearest_quotient};
use super::{Cell, Fallible, Fault, Number, Revisits, Store, Sym, Symbols, View, changing, sym};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

/// The most bits that an integer may have.
const MAX_BITS: u64 = 1 << 32;

pub type Unary = fn(Number) -> Fallible<Number>;
pub type Binary = fn(Number, Number) -> Fallible<Number>;

fn constant(name: Sym) -> Option<Number> {
    Some(match name {
        sym::PI => Number::Float(std::f64::consts::PI),
        sym::E => Number::Float(std::f64::consts::E),
        sym::INF => Number::Float(f64::INFINITY),
        sym::NAN => Number::Float(f64::NAN),
        sym::EPSILON => Number::Float(f64::EPSILON),
        sym::MAX_INTEGER => Number::Int(i64::MAX),
        sym::MIN_INTEGER => Number::Int(i64::MIN),
        sym::RANDOM | sym::RANDOM_FLOAT => Number::Float(changing::random_float()),
        sym::CPU_TIME => Number::Float(changing::cpu_time().as_secs_f64()),
        sym::REAL_TIME => Number::Int(changing::time_of_day().as_secs() as i64),
        _ => return None,
    })
}

pub fn unary(name: Sym) -> Option<Unary> {
    Some(match name {
        sym::MINUS => |x| Ok(x.negated()),
        sym::PLUS => Ok,
        sym::ABS => |x| Ok(if x.is_negative() { x.negated() } else { x }),
        sym::SIGN => |x| match x {
            Number::Float(x) => float(if x == 0.0 { x } else { x.signum() }),
            integer => Ok(integer.into_big().signum().into()),
        },
        sym::SUCC => |x| add(integer(x)?.into(), Number::Int(1)),
        sym::BACKSLASH => |x| Ok((!integer(x)?).into()),
        sym::MSB => |x| match integer(x)? {
            x if x.is_positive() => Ok(Number::Int(x.bits() as i64 - 1)),
            x => Fault::NumberType("not_less_than_one", x.into()).into(),
        },
        sym::RANDOM => |x| match integer(x)? {
            x if x.is_positive() => Ok(changing::random_below(&x).into()),
            _ => Fault::Evaluation("undefined").into(),
        },
        sym::FLOAT => |x| real(x, |x| x),
        sym::INTEGER | sym::ROUND => |x| rounded(x, f64::round),
        sym::TRUNCATE => |x| rounded(x, f64::trunc),
        sym::CEILING => |x| rounded(x, f64::ceil),
        sym::FLOOR => |x| rounded(x, f64::floor),
        sym::INTEGER_PART => |x| real(x, f64::trunc),
        sym::FRACTIONAL_PART => |x| real(x, f64::fract),
        sym::SQRT => |x| real(x, f64::sqrt),
        sym::EXP => |x| real(x, f64::exp),
        sym::LOG => |x| real(positive(x)?, f64::ln),
        sym::LOG2 => |x| real(positive(x)?, f64::log2),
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
        sym::MINUS => |x, y| mixed(sym::MINUS, x, y, |x, y| x - y, |x, y| x - y),
        sym::STAR => |x, y| mixed(sym::STAR, x, y, |x, y| x * y, |x, y| x * y),
        sym::SLASH => divide,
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
        sym::GCD => |x, y| integral(sym::GCD, x, y, |x, y| x.gcd(&y)),
        sym::BIT_AND => |x, y| integral(sym::BIT_AND, x, y, |x, y| x & y),
        sym::BIT_OR => |x, y| integral(sym::BIT_OR, x, y, |x, y| x | y),
        sym::XOR => |x, y| integral(sym::XOR, x, y, |x, y| x ^ y),
        sym::SHIFT_LEFT => |x, y| shift(integer(x)?, integer(y)?),
        sym::SHIFT_RIGHT => |x, y| shift(integer(x)?, -integer(y)?),
        sym::CARET => power,
        sym::POWER => |x, y| if y.is_negative() { real_power(x, y) } else { power(x, y) },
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
        sym::MIN => Some(x.min(y)),
        sym::MAX => Some(x.max(y)),
        sym::BIT_AND => Some(x & y),
        sym::BIT_OR => Some(x | y),
        sym::XOR => Some(x ^ y),
        sym::SHIFT_RIGHT if y >= 0 => Some(x >> y.min(63)),
        sym::SHIFT_LEFT if (0..63).contains(&y) => x.checked_mul(1 << y),
        _ => None,
    }
}

fn add(x: Number, y: Number) -> Fallible<Number> {
    mixed(sym::PLUS, x, y, |x, y| x + y, |x, y| x + y)
}

fn float(value: f64) -> Fallible<Number> {
    if value.is_finite() {
        return Ok(Number::Float(value));
    }
    Fault::Evaluation(if value.is_nan() { "undefined" } else { "float_overflow" }).into()
}

fn real(x: Number, function: fn(f64) -> f64) -> Fallible<Number> {
    float(function(x.to_float()))
}

/// Rust's `asinh` and `acosh` overflow on the largest floats. There both are the logarithm of twice the argument.
fn inverse_hyperbolic(x: f64, function: fn(f64) -> f64) -> f64 {
    if x.abs() < 1e300 { function(x) } else { function(x / 4.0) + 4f64.ln().copysign(x) }
}

fn positive(x: Number) -> Fallible<Number> {
    if x.to_float() > 0.0 { Ok(x) } else { Fault::Evaluation("undefined").into() }
}

fn rounded(x: Number, round: fn(f64) -> f64) -> Fallible<Number> {
    match x {
        Number::Float(x) if x.abs() < 1e18 => Ok(Number::Int(round(x) as i64)),
        Number::Float(x) if x.is_finite() => Ok(Number::Float(x).into_big().into()),
        Number::Float(_) => Fault::Evaluation("undefined").into(),
        integer => Ok(integer),
    }
}

fn integer(x: Number) -> Fallible<BigInt> {
    match x {
        Number::Float(_) => Fault::NumberType("integer", x).into(),
        integer => Ok(integer.into_big()),
    }
}

/// Computes an integer of about `bits` bits, unless that is too many.
fn sized(bits: u64, compute: impl FnOnce() -> BigInt + Send + 'static) -> Fallible<Number> {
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

fn integral(name: Sym, x: Number, y: Number, big: fn(BigInt, BigInt) -> BigInt) -> Fallible<Number> {
    if let (Number::Int(x), Number::Int(y)) = (&x, &y)
        && let Some(result) = small(name, *x, *y)
    {
        return Ok(Number::Int(result));
    }
    let (x, y) = (integer(x)?, integer(y)?);
    let is_linear = matches!(name, sym::PLUS | sym::MINUS) || x.bits().min(y.bits()) <= 64 && name != sym::GCD;
    if is_linear { Ok(big(x, y).into()) } else { sized(x.bits() + y.bits(), move || big(x, y)) }
}

fn mixed(
    name: Sym,
    x: Number,
    y: Number,
    big: fn(BigInt, BigInt) -> BigInt,
    real: fn(f64, f64) -> f64,
) -> Fallible<Number> {
    match (&x, &y) {
        (Number::Float(infinite), _) | (_, Number::Float(infinite)) if infinite.is_infinite() => {
            let result = real(x.to_float(), y.to_float());
            if result.is_nan() { float(result) } else { Ok(Number::Float(result)) }
        }
        (Number::Float(_), _) | (_, Number::Float(_)) => float(real(x.to_float(), y.to_float())),
        _ => integral(name, x, y, big),
    }
}

fn division(name: Sym, x: Number, y: Number, big: fn(BigInt, BigInt) -> BigInt) -> Fallible<Number> {
    if y == Number::Int(0) && !matches!(x, Number::Float(_)) {
        return Fault::Evaluation("zero_divisor").into();
    }
    integral(name, x, y, big)
}

/// Prolog's `/`: an integer if both are and the division is exact.
fn divide(x: Number, y: Number) -> Fallible<Number> {
    match (&x, &y) {
        (Number::Float(0.0), _) | (Number::Int(0), Number::Float(_)) if y.to_float() == 0.0 => float(f64::NAN),
        _ if y.to_float() == 0.0 => Fault::Evaluation("zero_divisor").into(),
        (Number::Float(_), _) | (_, Number::Float(_)) => float(x.to_float() / y.to_float()),
        _ if division(sym::REM, x.clone(), y.clone(), |x, y| x % y)? == Number::Int(0) => {
            division(sym::INT_DIVIDE, x, y, |x, y| x / y)
        }
        (Number::Int(x), Number::Int(y)) => float(*x as f64 / *y as f64),
        _ => float(nearest_quotient(&x.into_big(), &y.into_big())),
    }
}

fn shift(x: BigInt, left: BigInt) -> Fallible<Number> {
    let distance = left.magnitude().to_u64().unwrap_or(u64::MAX);
    if x.is_zero() || left.is_negative() {
        let distance = distance.min(x.bits());
        return Ok((x >> distance).into());
    }
    sized(x.bits().saturating_add(distance), move || x << distance)
}

fn real_power(x: Number, y: Number) -> Fallible<Number> {
    match (x.to_float(), y.to_float()) {
        (0.0, y) if y < 0.0 => Fault::Evaluation("zero_divisor").into(),
        (x, y) => float(x.powf(y)),
    }
}

fn power(x: Number, y: Number) -> Fallible<Number> {
    match (&x, &y) {
        (Number::Float(_), _) | (_, Number::Float(_)) => real_power(x, y),
        (_, Number::Int(0)) | (Number::Int(1), _) => Ok(Number::Int(1)),
        (Number::Int(-1), _) => Ok(Number::Int(if y.into_big().is_even() { 1 } else { -1 })),
        (Number::Int(0), _) if y.is_negative() => Fault::Evaluation("zero_divisor").into(),
        (Number::Int(0), _) => Ok(x),
        _ if y.is_negative() => Fault::NumberType("float", x).into(),
        _ => {
            let (base, exponent) = (x.into_big(), y.into_big().to_u32().unwrap_or(u32::MAX));
            sized(base.bits().saturating_mul(exponent.into()), move || base.pow(exponent))
        }
    }
}

/// What the evaluator has still to do. It keeps these on a stack of its own, so an expression may be of any depth.
enum Pending {
    Evaluate(Cell),
    Unary(Unary),
    Binary(Binary),
}

impl Store {
    /// The value of an arithmetic expression.
    #[inline]
    pub fn evaluate(&self, expression: Cell, symbols: &Symbols) -> Fallible<Number> {
        self.number(expression).map_or_else(|| self.evaluate_compound(expression, symbols), Ok)
    }

    fn evaluate_compound(&self, expression: Cell, symbols: &Symbols) -> Fallible<Number> {
        let (mut revisits, mut is_finite) = (Revisits::default(), false);
        let mut steps = vec![Pending::Evaluate(expression)];
        let mut values: Vec<Number> = Vec::new();
        let pop = |values: &mut Vec<Number>| values.pop().expect("an operand was evaluated");
        while let Some(step) = steps.pop() {
            let value = match step {
                Pending::Unary(function) => function(pop(&mut values))?,
                Pending::Binary(function) => {
                    let right = pop(&mut values);
                    function(pop(&mut values), right)?
                }
                Pending::Evaluate(term) => match self.view(term) {
                    View::Var(_) => return Fault::Instantiation.into(),
                    View::Atom(name) => constant(name).ok_or(Fault::NotEvaluable(name, 0))?,
                    View::Compound(sym::DOT, &[only, rest]) if self.resolve(rest) == Cell::NIL => match self.view(only)
                    {
                        View::Var(_) => return Fault::Instantiation.into(),
                        View::Atom(name) if let Ok(letter) = symbols.name(name).parse::<char>() => {
                            Number::Int(letter as i64)
                        }
                        _ => self.number(only).ok_or(Fault::NotEvaluable(sym::DOT, 2))?,
                    },
                    View::Text(text) if let Ok(only) = text.parse::<char>() => Number::Int(only as i64),
                    View::Compound(name, arguments) => {
                        if revisits.again(term, term)
                            && !std::mem::replace(&mut is_finite, true)
                            && self.is_cyclic(expression)
                        {
                            return Fault::Type("expression", expression).into();
                        }
                        let function = match arguments.len() {
                            1 => unary(name).map(Pending::Unary),
                            2 => binary(name).map(Pending::Binary),
                            _ => None,
                        };
                        reserve(&mut steps, 3);
                        steps.push(function.ok_or(Fault::NotEvaluable(name, arguments.len()))?);
                        steps.extend(arguments.iter().rev().copied().map(Pending::Evaluate));
                        continue;
                    }
                    _ => self.number(term).ok_or(Fault::Type("evaluable", term))?,
                },
            };
            values.push(value);
        }
        Ok(pop(&mut values))
    }
}
