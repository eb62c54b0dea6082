//! What the bounds of X, Y and Z say about one another in Z = function(X, Y). Each function narrows all three.

use crate::engine::fd::domain::Range;
use crate::engine::fd::integers::{Int, ONE, ZERO};

/// A bound with more binary digits than this is not worth computing.
const LONGEST_BOUND: u64 = 1 << 12;

/// The bounds of X, Y and Z.
pub type Bounds = [Range; 3];

/// The bounds are those of natural numbers.
pub fn product([x, y, z]: &mut Bounds) {
    z.within(Range { low: &x.low * &y.low, high: &x.high * &y.high });
    if !z.is_empty() {
        factor(x, y, z);
        factor(y, x, z);
        // Only now may it be known that Y is not zero.
        factor(x, y, z);
    }
}

fn factor(own: &mut Range, other: &Range, product: &Range) {
    if other.high > ZERO {
        own.at_least(product.low.ceil_div(&other.high));
    }
    if other.low > ZERO {
        own.at_most(product.high.floor_div(&other.low));
    }
}

/// Rounds down, with a positive divisor.
pub fn quotient([x, y, z]: &mut Bounds) {
    z.at_least(x.low.floor_div(if x.low < ZERO { &y.low } else { &y.high }));
    z.at_most(x.high.floor_div(if x.high < ZERO { &y.high } else { &y.low }));
    let above = &z.high + &ONE;
    x.at_least(&z.low * if z.low < ZERO { &y.high } else { &y.low });
    x.at_most(&(&above * if above < ZERO { &y.low } else { &y.high }) - &ONE);
    if x.low >= ZERO && above > ZERO {
        y.at_least(&x.low.floor_div(&above) + &ONE);
    }
    if z.low > ZERO {
        y.at_most(x.high.floor_div(&z.low));
    }
    if x.high < ZERO && z.low < ZERO {
        y.at_least(x.high.ceil_div(&z.low));
    }
    if above < ZERO {
        y.at_most(&x.low.ceil_div(&above) - &ONE);
    }
}

/// With a positive divisor.
pub fn remainder([x, y, z]: &mut Bounds) {
    z.within(Range { low: ZERO, high: &y.high - &ONE });
    y.at_least(&z.low + &ONE);
    if x.low >= ZERO {
        z.at_most(x.high.clone());
        x.at_least(z.low.clone());
        if x.high < y.low {
            z.at_least(x.low.clone());
            x.at_most(z.high.clone());
        } else if z.high < x.low {
            y.at_most(&x.high - &z.low);
        }
    }
    let Some(divisor) = y.value().filter(|_| !z.is_empty()) else { return };
    // Each bound of X moves to the nearest value whose remainder is allowed.
    let start = |end: &Int| end - &end.modulo(divisor);
    if x.low.is_finite() {
        let is_past = x.low.modulo(divisor) > z.high;
        x.at_least(&(&start(&x.low) + if is_past { divisor } else { &ZERO }) + &z.low);
    }
    if x.high.is_finite() {
        let is_short = x.high.modulo(divisor) < z.low;
        x.at_most(&(&start(&x.high) - if is_short { divisor } else { &ZERO }) + &z.high);
    }
    if x.low.is_finite() && x.high.is_finite() && start(&x.low) == start(&x.high) {
        z.within(Range { low: x.low.modulo(divisor), high: x.high.modulo(divisor) });
    }
}

/// A power of natural numbers, unless it is too large to be a useful bound.
fn modest_power(base: &Int, exponent: &Int) -> Option<Int> {
    if *exponent == ZERO {
        return Some(ONE);
    } else if *base <= ONE {
        return Some(base.clone());
    }
    let exponent = u32::try_from(exponent.word()?).ok()?;
    (base.is_finite() && base.bits() * u64::from(exponent) <= LONGEST_BOUND).then(|| base.power(exponent))
}

/// The greatest exponent that keeps a base of at least 2 within a finite limit; -1 if there is none.
fn logarithm(base: &Int, limit: &Int) -> Int {
    let powers = std::iter::successors(Some(ONE), |power| Some(power * base));
    Int::Small(powers.take_while(|power| power <= limit).count() as i64 - 1)
}

/// The bounds are those of natural numbers.
pub fn power([x, y, z]: &mut Bounds) {
    if x.low > ZERO || y.low > ZERO || y.high == ZERO {
        z.at_least(modest_power(&x.low, &y.low).unwrap_or_else(|| x.low.clone()));
    }
    z.at_most(if x.high == ZERO && y.low == ZERO { ONE } else { modest_power(&x.high, &y.high).unwrap_or(Int::Sup) });
    if z.is_empty() {
        return;
    }
    let degree = |end: &Int| end.word().and_then(|end| u32::try_from(end).ok()).filter(|&end| end > 0);
    if let Some(degree) = degree(&y.low) {
        x.at_most(z.high.root(degree));
    }
    if z.low > ONE || z.low == ONE && y.low > ZERO {
        x.at_least(degree(&y.high).map_or(ONE, |degree| &(&z.low - &ONE).root(degree) + &ONE));
    }
    if x.high == ZERO && z.low == ONE {
        y.at_most(ZERO);
    } else if z.high == ZERO {
        x.at_most(ZERO);
        y.at_least(ONE);
    }
    if x.low > ONE && z.high.is_finite() {
        y.at_most(logarithm(&x.low, &z.high));
    }
    if x.high > ONE && z.low > ONE {
        y.at_least(if x.high.is_finite() { &logarithm(&x.high, &(&z.low - &ONE)) + &ONE } else { ONE });
    }
}
