//! Virtual time, in which one thread stands in for many processors.
//!
//! The machines and their schedulers are the real ones. The processor whose clock is furthest behind
//! takes one step, such as a slice of calls, and its clock moves on by the price of the effort that was
//! metered. What the step has to report is dealt with when that time has come.

mod costs;

pub use costs::Costs;

use crate::engine::meter::Effort;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

/// The scheduler's own data is shared. This many cells of it are touched at each switch.
const CELLS_PER_SWITCH: f64 = 64.0;
const LOOKS_PER_SWITCH: f64 = 16.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Setting {
    pub costs: Costs,
    pub seed: u64,
    /// For tests: the step at which the run is aborted.
    pub abort_at: Option<u64>,
}

/// Where the time of all processors together has gone, in nanoseconds.
#[derive(Clone, Copy, Default)]
pub struct Spent {
    pub computing: f64,
    /// Switching tasks included.
    pub copying: f64,
    /// For the bus, or to wake.
    pub waiting: f64,
}

pub struct Simulation {
    pub setting: Setting,
    random: fastrand::Rng,
    /// The clock of the processor that is taking its step.
    time: f64,
    /// When that step began, which is its place in the queue for the bus.
    step_start: f64,
    is_crowded: bool,
    bus_is_free_at: f64,
    pub steps: u64,
    pub spent: Spent,
    pub effort: Effort,
}

pub fn duration(nanoseconds: f64) -> Duration {
    Duration::from_nanos(nanoseconds.round() as u64)
}

impl Simulation {
    /// Only the OPAL machine has a kernel, and so a use for a coprocessor.
    pub fn new(mut setting: Setting, has_kernel: bool) -> Simulation {
        setting.costs.coprocessor *= f64::from(u8::from(has_kernel));
        let (time, step_start, is_crowded, bus_is_free_at, steps, spent, effort) = Default::default();
        Simulation {
            setting,
            random: fastrand::Rng::with_seed(setting.seed),
            time,
            step_start,
            is_crowded,
            bus_is_free_at,
            steps,
            spent,
            effort,
        }
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    pub fn begin_step(&mut self, time: f64, is_crowded: bool) {
        (self.time, self.step_start, self.is_crowded, self.steps) = (time, time, is_crowded, self.steps + 1);
    }

    pub fn wait_until(&mut self, time: f64) {
        self.spent.waiting += (time - self.time).max(0.0);
        self.time = self.time.max(time);
    }

    fn vary(&mut self, time: f64) -> f64 {
        time * (1.0 + self.setting.costs.jitter * (2.0 * self.random.f64() - 1.0))
    }

    /// When a message that is sent now arrives.
    pub fn arrival(&mut self) -> f64 {
        self.time + self.vary(self.setting.costs.message)
    }

    pub fn charge(&mut self, effort: Effort) {
        let (costs, Effort { instructions, slots, cells, copied, switches, looks }) = (self.setting.costs, effort);
        let [instructions, slots, cells, copied, switches] =
            [instructions, slots, cells, copied, switches].map(|count| count as f64);
        let own = instructions * costs.instruction + (slots + cells * (1.0 - costs.miss)) * costs.local;
        let own = self.vary(own) * if self.is_crowded { 1.0 + costs.crowding } else { 1.0 };
        let (misses, moves) =
            (cells * costs.miss * costs.shared, (2.0 * copied + CELLS_PER_SWITCH * switches) * costs.shared);
        let overlapped = (switches * costs.switch * costs.coprocessor).min(own + misses);
        let overhead = copied * costs.copy + (switches + looks as f64 / LOOKS_PER_SWITCH) * costs.switch - overlapped;
        // A step's use of the bus is spread over it, so the step is only held up if its turn would end too late.
        let end = self.time + own + overhead + misses + moves;
        if misses + moves > 0.0 {
            self.bus_is_free_at = self.bus_is_free_at.max(self.step_start) + misses + moves;
        }
        self.time = end;
        self.wait_until(if misses + moves > 0.0 { self.bus_is_free_at } else { end });
        self.spent.computing += own + misses;
        self.spent.copying += overhead + moves;
        self.effort += effort;
    }
}

/// What is to happen, earliest first, and in the order it was added if the times are equal.
pub struct Agenda<T> {
    order: BinaryHeap<Reverse<(u64, u64)>>,
    items: rustc_hash::FxHashMap<u64, T>,
    added: u64,
}

impl<T> Default for Agenda<T> {
    fn default() -> Agenda<T> {
        Agenda { order: BinaryHeap::new(), items: Default::default(), added: 0 }
    }
}

impl<T> Agenda<T> {
    pub fn add(&mut self, time: f64, item: T) {
        self.added += 1;
        // The bits of a float that is not negative sort as it does.
        self.order.push(Reverse((time.to_bits(), self.added)));
        self.items.insert(self.added, item);
    }

    pub fn take(&mut self) -> Option<(f64, T)> {
        let Reverse((time, number)) = self.order.pop()?;
        Some((f64::from_bits(time), self.items.remove(&number)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bus_serves_one_processor_at_a_time_in_order() {
        let costs = "bus,jitter=0,instruction=1,shared=10".parse().unwrap();
        let mut simulation = Simulation::new(Setting { costs, ..Setting::default() }, false);
        let ends = [(0.0, 5), (0.0, 5), (1.0, 0), (500.0, 5)].map(|(start, cells)| {
            simulation.begin_step(start, true);
            simulation.charge(Effort { instructions: 20, cells, ..Effort::default() });
            simulation.time()
        });
        assert_eq!((ends, simulation.spent.waiting), ([70.0, 100.0, 21.0, 570.0], 30.0));
    }
}
