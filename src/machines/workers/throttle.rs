//! Granularity control: keeps the stealing of work from costing more than it gains.
//!
//! Parts are throttled by exponential backoff. Each part that did too little to pay for its copy doubles the wait
//! before the next offer, and each that paid cuts it to a quarter.
//!
//! Splits copy a whole engine, so they are paid for from a budget. That gets 2% of the run's time and a share of the
//! work that branches have done, and loses the cost of each split. So a program that cannot gain from splits loses
//! little.

use std::time::Duration;

/// The time that it takes to wake a worker and start an engine, however little is copied.
const LATENCY: Duration = Duration::from_micros(30);
const LONGEST_DELAY: Duration = Duration::from_millis(20);

/// The record of how well stealing has paid so far. All the workers of a run share it.
pub struct Throttle {
    /// After an offer, a worker waits for this many times what the offer cost.
    backoff: u32,
    /// The budget for splits, in seconds. `ALLOWANCE` of the time that the run has taken is added when it is read.
    credit: f64,
    /// The work done by branches that have been neither absorbed nor pruned yet. Half of it counts as credit meanwhile.
    pub unsettled: Duration,
}

/// The share of a run's time that may go on splits even if they gain nothing.
const ALLOWANCE: f64 = 0.02;
/// What a split costs besides its copying: a new engine's page faults, and two changes of worker.
const SPLIT_OVERHEAD: f64 = 100e-6;
const SECONDS_PER_BYTE: f64 = 0.5e-9;
/// How much slower a worker runs while another is busy on a neighbouring core.
const INTERFERENCE: f64 = 0.1;

impl Throttle {
    pub fn new(workers: usize) -> Throttle {
        Throttle { backoff: 0, unsettled: Duration::ZERO, credit: (workers - 1) as f64 * 2.0 * SPLIT_OVERHEAD }
    }

    /// How long it will be until the budget allows a split of this many bytes. `ahead` is how long the task has now
    /// been running without the turn, which is work that `unsettled` does not include yet.
    pub fn wait_for_split(&self, bytes: usize, now: Duration, ahead: Duration) -> Duration {
        let shortfall = SPLIT_OVERHEAD + bytes as f64 * SECONDS_PER_BYTE
            - self.credit
            - (self.unsettled + ahead).as_secs_f64() / 2.0
            - ALLOWANCE * now.as_secs_f64();
        Duration::from_secs_f64((shortfall / ALLOWANCE).max(0.0)).min(LONGEST_DELAY / 10)
    }

    /// Takes a split from the budget. A task without the turn pays less, since its delay does not hold up the answer.
    pub fn pay_for_split(&mut self, cost: Duration, has_turn: bool) {
        self.credit -= SPLIT_OVERHEAD / if has_turn { 1.0 } else { 4.0 } + cost.as_secs_f64();
    }

    /// A branch has been absorbed, having run for this long beside its owner.
    pub fn record_split(&mut self, gain: Duration) {
        // The limit keeps a good start from paying for a long stretch of bad splits.
        self.credit = (self.credit + gain.as_secs_f64() / 2.0).min(self.credit.max(0.01) + gain.as_secs_f64() / 16.0);
    }

    /// Work has been thrown away, and it slowed the other workers while it ran. The charge is capped, so that one long
    /// pruned branch does not rule out splits for the rest of the run.
    pub fn record_waste(&mut self, waste: Duration) {
        self.credit -= (waste.as_secs_f64() * INTERFERENCE).min(0.005);
    }

    /// Learns from a part that took `cost` to offer, and did `gain` of useful work.
    pub fn record_part(&mut self, cost: Duration, gain: Duration) {
        self.backoff = if gain > 2 * (cost + LATENCY) { self.backoff / 4 } else { (2 * self.backoff + 1).min(256) };
    }

    /// How long a worker that has just spent `cost` on offering a part waits before it offers another.
    pub fn after_offer(&self, cost: Duration) -> Duration {
        let patient = (cost + LATENCY) * self.backoff;
        patient.min(LONGEST_DELAY.max(cost * 64))
    }

    /// How long a worker waits after a fruitless search of its stacks, so that such searches take only 1% of its time.
    pub fn after_look(cost: Duration) -> Duration {
        cost * 100
    }
}
