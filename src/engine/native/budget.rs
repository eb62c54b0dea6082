//! What native code costs, and what it saves.
//!
//! Cranelift takes as long over one instruction as native code saves in thousands of calls. So a procedure is compiled
//! only once the calls that it has had would have repaid that, on the guess that it will have as many again. All the
//! work together has a limit too, which grows with the calls of the whole program. So a run that gains nothing from
//! native code loses little.
//!
//! The figures are nanoseconds on a typical processor, and only their ratios matter. Nothing here reads a clock.

use crate::platform::process::cores;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// What a call is taken to save. It is about half of the usual saving, since a procedure may not stay hot.
const SAVED_PER_CALL: u64 = 4;
/// How many times cheaper the compiler's time is if it can have a core of its own.
const SPARE_CORE_DISCOUNT: u64 = 4;
/// The same until the allowance has been spent. A short run would otherwise be over before its code was ready.
const EARLY_DISCOUNT: u64 = 40;
const EARLY_ALLOWANCE: u64 = 50_000_000;
/// The plan of a procedure with more lines than this takes much memory, which a spare core makes no cheaper.
const LARGE: usize = 1000;

/// Starting the compiler's thread, and reading Cranelift into memory.
const FIRST_USE: u64 = 2_000_000;
/// Making a plan and running its probes, for each line of engine code.
const PROFILE_PER_LINE: u64 = 2_500;
/// An estimate of compiling, for each instruction of engine code that has run.
const COMPILE_PER_STEP: u64 = 120_000;
/// The two stages of compiling, for each of Cranelift's instructions.
pub const TRANSLATE_PER_INSTRUCTION: u64 = 500;
pub const BACKEND_PER_INSTRUCTION: u64 = 4_000;

pub struct Budget {
    calls: AtomicU64,
    spent: AtomicU64,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget { calls: AtomicU64::new(0), spent: AtomicU64::new(FIRST_USE) }
    }
}

impl Budget {
    /// The most that it is worth spending on code that has had so many calls.
    fn worth(&self, calls: u64) -> u64 {
        let discount = if self.spent.load(Relaxed) < EARLY_ALLOWANCE { EARLY_DISCOUNT } else { SPARE_CORE_DISCOUNT };
        calls.saturating_mul(SAVED_PER_CALL * if cores() > 1 { discount } else { 1 })
    }

    /// The profile is needed only shortly before compiling, so it waits until it has been repaid a few times over.
    pub fn repays_profile(&self, lines: usize, calls: u64) -> bool {
        let worth = if lines > LARGE { calls.saturating_mul(SAVED_PER_CALL) } else { self.worth(calls) };
        4 * lines as u64 * PROFILE_PER_LINE <= worth
    }

    pub fn repays_compiling(&self, steps: usize, calls: u64) -> bool {
        steps as u64 * COMPILE_PER_STEP <= self.worth(calls)
    }

    pub fn note_profile(&self, lines: usize) {
        self.spend(lines as u64 * PROFILE_PER_LINE);
    }

    pub fn note_calls(&self, calls: u64) {
        self.calls.fetch_add(calls, Relaxed);
    }

    pub fn spend(&self, cost: u64) {
        self.spent.fetch_add(cost, Relaxed);
    }

    /// Whether more work may be started.
    pub fn has_credit(&self) -> bool {
        self.spent.load(Relaxed) < self.worth(self.calls.load(Relaxed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credit_grows_with_calls_and_shrinks_with_work() {
        let budget = Budget::default();
        assert!(!budget.has_credit());
        budget.note_calls(FIRST_USE);
        assert!(budget.has_credit());
        budget.spend(budget.worth(FIRST_USE));
        assert!(!budget.has_credit());
    }
}
