//! Grain control: deciding whether a seed becomes a process, or goes whole to an engine.
//!
//! A process costs hundreds of times what a call does, and is of use only because it makes seeds that other elements
//! can take. So an element makes processes only while it is short of seeds, and pays for them from a *credit* that it
//! earns by running engines. All prices are counted in an engine's calls.

use super::OpalRun;
use crate::term::{Cell, Closed};

/// What one step of a process costs, apart from copying its terms.
pub const STEP: i64 = 512;
/// The credit that an element starts with, and the most that it can save.
const MOST_CREDIT: i64 = 400 * STEP;
/// An element with this many items on its agenda has enough to give away, and makes no more processes.
const RESERVE: usize = 4;
/// An answer is copied by each process that waits for it, and it may turn out huge. So when more than this many are
/// waiting one above another, each further one costs `DEEP_WAIT`.
const SHALLOW: u32 = 4;
const DEEP_WAIT: i64 = MOST_CREDIT / 4;
/// Engines must work this many times as long as processes do. The ratio is lower while other elements are asking for
/// work.
const ENGINE_TIME_RATIO: i64 = 32;
const ENGINE_TIME_RATIO_WHEN_ASKED: i64 = 4;

pub struct Grain {
    is_controlled: bool,
    elements: usize,
    /// How much more may be spent on processes. When it runs out, all seeds go to engines.
    credit: i64,
}

fn price(environment: &Closed) -> i64 {
    STEP + (environment.bytes() / size_of::<Cell>()) as i64
}

impl Grain {
    pub fn new(run: &OpalRun) -> Grain {
        let credit = if run.elements > 1 { MOST_CREDIT } else { 0 };
        Grain { is_controlled: run.settings.has_grain_control, elements: run.elements, credit }
    }

    /// Whether a seed with this input is to become a process. If so, its price is taken from the credit.
    pub fn affords(&mut self, input: &Closed, agenda: usize) -> bool {
        if !self.is_controlled {
            return true;
        }
        let is_process = self.credit >= price(input) && agenda < RESERVE;
        if is_process {
            self.credit -= price(input);
        }
        is_process
    }

    /// An AND process is about to wait for answers, below this many others that are waiting.
    pub fn pay_for_wait(&mut self, depth: u32) {
        if self.is_controlled && depth > SHALLOW {
            self.credit -= DEEP_WAIT;
        }
    }

    /// An engine has made some calls.
    pub fn earn(&mut self, calls: i64, is_asked: bool) {
        if self.elements > 1 {
            self.credit = MOST_CREDIT
                .min(self.credit + calls / if is_asked { ENGINE_TIME_RATIO_WHEN_ASKED } else { ENGINE_TIME_RATIO });
        }
    }

    /// How many combinations an AND process should put in its next seed, given how many it has `made` and the `calls`
    /// since it began. Cheap ones go together, but never so many that the other elements would get no share.
    pub fn combinations(&self, environment: &Closed, made: u64, calls: u64) -> u64 {
        let is_cheap = calls / ((ENGINE_TIME_RATIO * price(environment)) as u64) < made;
        if self.is_controlled && is_cheap { (made / (8 * self.elements as u64)).max(1) } else { 1 }
    }
}
