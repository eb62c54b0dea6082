//! Grain control: processes are made only to have seeds to share, and only for a part of the time.
//!
//! Prices are in the calls that an engine would make meanwhile.

use super::kernel::Site;
use crate::term::{Cell, Closed};

/// What one step of a process costs, apart from copying its terms.
pub const STEP: i64 = 512;
/// The credit that an element starts with, and the most that it can save.
const MOST_CREDIT: i64 = 400 * STEP;
/// With this much on its agenda, an element has enough to give away.
const RESERVE: usize = 4;
/// An answer is copied at each process that waits for it, and may turn out huge. So beyond this many,
/// one above another, waiting is dear.
const SHALLOW: u32 = 4;
const DEEP_WAIT: i64 = MOST_CREDIT / 4;
/// Engines work this many times as long as processes, or fewer while other elements are idle.
const THRIFT: i64 = 32;
const THRIFT_WHEN_ASKED: i64 = 4;

pub struct Grain {
    is_controlled: bool,
    elements: usize,
    /// What processes may yet cost before all seeds go to engines.
    credit: i64,
}

fn price(environment: &Closed) -> i64 {
    STEP + (environment.bytes() / size_of::<Cell>()) as i64
}

impl Grain {
    pub fn new(site: &Site) -> Grain {
        let credit = if site.elements > 1 { MOST_CREDIT } else { 0 };
        Grain { is_controlled: site.settings.has_grain_control, elements: site.elements, credit }
    }

    /// Whether a seed with this input is to become a process, and not go to an engine.
    pub fn affords(&mut self, input: &Closed, agenda: usize) -> bool {
        if !self.is_controlled {
            return true;
        }
        let is_fine = self.credit >= price(input) && agenda < RESERVE;
        self.credit -= if is_fine { price(input) } else { 0 };
        is_fine
    }

    pub fn pay_for_wait(&mut self, depth: u32) {
        self.credit -= if self.is_controlled && depth > SHALLOW { DEEP_WAIT } else { 0 };
    }

    pub fn earn(&mut self, calls: i64, is_asked: bool) {
        if self.elements > 1 {
            self.credit = MOST_CREDIT.min(self.credit + calls / if is_asked { THRIFT_WHEN_ASKED } else { THRIFT });
        }
    }

    /// How many combinations of an AND process go in its next seed, given the calls since it began. Those
    /// that prove cheap go together, but never so many that the other elements would get no share.
    pub fn combinations(&self, environment: &Closed, made: u64, calls: u64) -> u64 {
        let is_cheap = calls / ((THRIFT * price(environment)) as u64) < made;
        if self.is_controlled && is_cheap { (made / (8 * self.elements as u64)).max(1) } else { 1 }
    }
}
