//! The numbers that differ each time they are asked for: clocks and chance. Only work that has the turn may ask.

use super::control::{require_turn, with_random};
use crate::platform::clock;
use num_bigint::{BigInt, Sign};
use std::time::Duration;

pub fn seed(seed: u64) {
    with_random(|random| random.seed(seed));
}

/// Above zero and below one.
pub fn random_float() -> f64 {
    require_turn();
    with_random(fastrand::Rng::f64).max(f64::MIN_POSITIVE)
}

pub fn random_below(bound: &BigInt) -> BigInt {
    require_turn();
    // Sixty-four spare bits make the bias of the remainder too small to see.
    let mut bytes = vec![0; bound.bits().div_ceil(8) as usize + 8];
    with_random(|random| random.fill(&mut bytes));
    BigInt::from_bytes_le(Sign::Plus, &bytes) % bound
}

/// The number that `random_below` would give.
pub fn random_word_below(bound: u64) -> u64 {
    require_turn();
    let mut bytes = [0; 16];
    with_random(|random| random.fill(&mut bytes[..bound.ilog2() as usize / 8 + 9]));
    (u128::from_le_bytes(bytes) % u128::from(bound)) as u64
}

/// The processor time that the whole process has used.
pub fn cpu_time() -> Duration {
    require_turn();
    clock::cpu_time()
}

pub fn time_of_day() -> Duration {
    require_turn();
    clock::time_of_day()
}
