//! Keeps handing work over from costing more than it gains.

use std::time::{Duration, Instant};

/// What waking a worker and starting an engine cost, whatever is copied.
const LATENCY: Duration = Duration::from_micros(30);
const LONGEST_DELAY: Duration = Duration::from_millis(20);

/// Shared by the workers of a run.
#[derive(Default)]
pub struct Pace {
    /// How many times its cost a worker waits after handing over.
    restraint: u32,
}

impl Pace {
    /// Learns from a task that has ended, having done this much that was of use.
    pub fn record(&mut self, cost: Duration, gain: Duration) {
        self.restraint =
            if gain > 2 * (cost + LATENCY) { self.restraint / 4 } else { (2 * self.restraint + 1).min(256) };
    }

    /// When a worker that has just spent `cost` on a task may look for another.
    pub fn after_offer(&self, cost: Duration) -> Instant {
        let patient = (cost + LATENCY) * self.restraint;
        Instant::now() + patient.min(LONGEST_DELAY.max(cost * 64))
    }

    /// The same for a look that found nothing.
    pub fn after_failure(cost: Duration) -> Instant {
        Instant::now() + cost * 100
    }
}
