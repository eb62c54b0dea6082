//! Numbers as the directives of `format/2` write them.

use super::repeated;
use crate::term::control::{afford, detached};
use crate::term::{Number, Ratio};
use num_bigint::BigInt;
use num_traits::{Pow, Signed, Zero};

/// An integer with a point before its last digits, and perhaps a mark between groups of so many of the others.
pub fn decimal(value: &BigInt, fraction: usize, groups: Option<(char, usize)>) -> String {
    let digits = Number::from(BigInt::from(value.magnitude().clone())).to_string();
    let digits = repeated('0', fraction.saturating_add(1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - fraction);
    let mut text = String::from(if *value < BigInt::ZERO { "-" } else { "" });
    for (position, digit) in whole.chars().enumerate() {
        if let Some((mark, size)) = groups
            && position > 0
            && (whole.len() - position).is_multiple_of(size)
        {
            text.push(mark);
        }
        text.push(digit);
    }
    if fraction.is_empty() { text } else { format!("{text}.{fraction}") }
}

/// Writes a number as C's `printf` does for `%f`, `%e` or `%g`.
pub fn real(number: Number, letter: char, digits: usize) -> String {
    /// A float has no more digits than this, and Rust prints no more than 65,535.
    const MOST: usize = 1100;
    let value = number.to_float();
    let shown = digits.min(MOST);
    let scientific = |digits: usize| {
        let text = format!("{value:.digits$e}");
        text.split_once('e').map_or((text.clone(), 0), |(mantissa, exponent)| {
            (mantissa.to_owned(), exponent.parse::<i32>().unwrap_or(0))
        })
    };
    let trimmed = |text: String| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
    };
    match (letter, number) {
        ('f', integer @ (Number::Int(_) | Number::Big(_))) => {
            format!("{integer}{}{}", if digits > 0 { "." } else { "" }, repeated('0', digits))
        }
        ('f', Number::Ratio(ratio)) => {
            let sign = if ratio.is_negative() { "-" } else { "" };
            format!("{sign}{}", decimal(&scaled(&ratio, digits as i64), digits, None))
        }
        ('e', Number::Ratio(ratio)) => exact_scientific(&ratio, digits),
        _ if !value.is_finite() => value.to_string().to_lowercase(),
        ('f', _) => format!("{value:.shown$}") + &repeated('0', digits - shown),
        ('e', _) => format!("{}e{:+03}", scientific(shown).0, scientific(shown).1),
        _ => match scientific(shown.max(1) - 1) {
            (_, exponent) if (-4..shown.max(1) as i32).contains(&exponent) => {
                trimmed(format!("{value:.*}", (shown.max(1) as i32 - 1 - exponent) as usize))
            }
            (mantissa, exponent) => format!("{}e{exponent:+03}", trimmed(mantissa)),
        },
    }
}

/// The size of a fraction times a power of ten, to the nearest integer. A half goes up.
fn scaled(value: &Ratio, power: i64) -> BigInt {
    afford((power.unsigned_abs() as usize).saturating_mul(8));
    let (above, below) = (value.numer().abs(), value.denom().clone());
    let is_slow = power.abs() > 10_000;
    let work = move || {
        let scale = Pow::pow(BigInt::from(10), power.unsigned_abs());
        let (above, below) = if power < 0 { (above, below * scale) } else { (above * scale, below) };
        (above * 2 + &below) / (below * 2)
    };
    if is_slow { detached(work) } else { work() }
}

/// As `%e`, but with the true digits of a number that a float could not hold.
pub fn exact_scientific(value: &Ratio, digits: usize) -> String {
    let bits = value.numer().bits() as f64 - value.denom().bits() as f64;
    // This starts too low, and goes up until there is only one digit before the point.
    let mut exponent = if value.is_zero() { 0 } else { ((bits - 1.0) * std::f64::consts::LOG10_2).floor() as i64 };
    loop {
        let mantissa = decimal(&scaled(value, digits as i64 - exponent), digits, None);
        if mantissa.find('.').unwrap_or(mantissa.len()) == 1 {
            return format!("{}{mantissa}e{exponent:+03}", if value.is_negative() { "-" } else { "" });
        }
        exponent += 1;
    }
}
