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

/// The processor time that the whole process has used.
pub fn cpu_time() -> Duration {
    require_turn();
    clock::cpu_time()
}

pub fn time_of_day() -> Duration {
    require_turn();
    clock::time_of_day()
}
