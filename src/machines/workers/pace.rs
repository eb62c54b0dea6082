//! Keeps handing work over from costing more than it gains.

use std::time::Duration;

/// What waking a worker and starting an engine cost, whatever is copied.
const LATENCY: Duration = Duration::from_micros(30);
const LONGEST_DELAY: Duration = Duration::from_millis(20);

/// Shared by the workers of a run.
pub struct Pace {
    /// How many times its cost a worker waits after handing over.
    restraint: u32,
    /// The seconds that splitting may yet cost, not counting the allowance for the time that the run has taken.
    credit: f64,
    /// The work of the branches that have been neither absorbed nor pruned yet.
    pub promised: Duration,
}

/// The share of a run's time that splits which gain nothing may take.
const ALLOWANCE: f64 = 0.02;
/// What a split costs besides its copying: a new engine's page faults, and two changes of worker.
const SPLIT_OVERHEAD: f64 = 100e-6;
const SECONDS_PER_BYTE: f64 = 0.5e-9;
/// How much slower a worker runs while another is busy on a neighbouring core.
const INTERFERENCE: f64 = 0.1;

impl Pace {
    pub fn new(workers: usize) -> Pace {
        Pace { restraint: 0, promised: Duration::ZERO, credit: (workers - 1) as f64 * 2.0 * SPLIT_OVERHEAD }
    }

    /// How long until a split of this many bytes can be afforded, by a task that has just run `ahead` for so long.
    pub fn wait_for_split(&self, bytes: usize, now: Duration, ahead: Duration) -> Duration {
        let shortfall = SPLIT_OVERHEAD + bytes as f64 * SECONDS_PER_BYTE
            - self.credit
            - (self.promised + ahead).as_secs_f64() / 2.0
            - ALLOWANCE * now.as_secs_f64();
        Duration::from_secs_f64((shortfall / ALLOWANCE).max(0.0)).min(LONGEST_DELAY / 10)
    }

    /// One made by a task that runs ahead does not hold up the sequential order, so it counts for less.
    pub fn pay_for_split(&mut self, cost: Duration, has_turn: bool) {
        self.credit -= SPLIT_OVERHEAD / if has_turn { 1.0 } else { 4.0 } + cost.as_secs_f64();
    }

    /// A branch has been absorbed, having run for this long beside its owner.
    pub fn record_split(&mut self, gain: Duration) {
        // The limit keeps a good start from paying for a long stretch of bad splits.
        self.credit = (self.credit + gain.as_secs_f64() / 2.0).min(self.credit.max(0.01) + gain.as_secs_f64() / 16.0);
    }

    /// Debts are capped, so that one long pruned branch does not rule out sharing for the rest of the run.
    pub fn record_waste(&mut self, waste: Duration) {
        self.credit -= (waste.as_secs_f64() * INTERFERENCE).min(0.005);
    }

    /// Learns from a task that has ended, having done this much that was of use.
    pub fn record(&mut self, cost: Duration, gain: Duration) {
        self.restraint =
            if gain > 2 * (cost + LATENCY) { self.restraint / 4 } else { (2 * self.restraint + 1).min(256) };
    }

    /// How long a worker that has just spent `cost` on a task waits before it looks for another.
    pub fn after_offer(&self, cost: Duration) -> Duration {
        let patient = (cost + LATENCY) * self.restraint;
        patient.min(LONGEST_DELAY.max(cost * 64))
    }

    /// The same for a look that found nothing.
    pub fn after_failure(cost: Duration) -> Duration {
        cost * 100
    }
}
