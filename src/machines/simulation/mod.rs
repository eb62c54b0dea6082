//! A discrete-event simulator, in which one thread plays many processors in virtual time.
//!
//! The machines and their schedulers are the real ones. Only the clock is different:
//!
//! 1. Take the earliest event from an [`EventQueue`]. It belongs to the processor whose clock is furthest behind.
//! 2. Let that processor take one *step*, such as a slice of calls. The work is really done, and its effort is metered:
//!    so many instructions, heap accesses, copied cells and task switches.
//! 3. Price that effort by the [`Costs`], and advance the processor's clock. Accesses to shared memory queue for one
//!    bus.
//! 4. Put the result of the step in the queue at the new time. So no other processor learns of it too early.
//!
//! Say that an instruction takes 1 ns and a heap access holds the bus for 10 ns. Two processors each begin a step of 20
//! instructions and 5 accesses at time 0:
//!
//! ```text
//! processor   its own work   the bus is its   the step ends   it has waited
//!     1       20 + 50         0 to  50             70               0
//!     2       20 + 50        50 to 100            100              30
//! ```
//!
//! The first processor's event comes next, at time 70. `workers/simulated.rs` and `crew/simulated.rs` have the loops.

mod costs;
mod events;

pub use costs::Costs;
pub use events::EventQueue;

use crate::engine::meter::Effort;
use std::time::Duration;

/// The scheduler's data is in shared memory. A task switch is taken to touch this many cells of it.
const CELLS_PER_SWITCH: f64 = 64.0;
/// A look for work to take or to offer is cheap: this many cost as much as one task switch.
const LOOKS_PER_SWITCH: f64 = 16.0;

/// The computer to simulate, and the seed for the small variations in its timing.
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
    /// The time spent on copying terms and on switching tasks.
    pub copying: f64,
    /// The time spent waiting for the bus, or waking up.
    pub waiting: f64,
}

pub struct Simulation {
    pub setting: Setting,
    random: fastrand::Rng,
    /// The clock of the processor that is taking its step.
    time: f64,
    /// When that step began, which decides its place in the queue for the bus.
    step_start: f64,
    /// Whether another processor is busy during this step.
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
    /// `has_kernel` is true for the OPAL machine. No other has a kernel, and so a use for a coprocessor.
    pub fn new(mut setting: Setting, has_kernel: bool) -> Simulation {
        if !has_kernel {
            setting.costs.coprocessor = 0.0;
        }
        Simulation {
            setting,
            random: fastrand::Rng::with_seed(setting.seed),
            time: 0.0,
            step_start: 0.0,
            is_crowded: false,
            bus_is_free_at: 0.0,
            steps: 0,
            spent: Spent::default(),
            effort: Effort::default(),
        }
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    pub fn begin_step(&mut self, time: f64, is_crowded: bool) {
        self.time = time;
        self.step_start = time;
        self.is_crowded = is_crowded;
        self.steps += 1;
    }

    pub fn wait_until(&mut self, time: f64) {
        self.spent.waiting += (time - self.time).max(0.0);
        self.time = self.time.max(time);
    }

    /// A time with some random jitter added.
    fn vary(&mut self, time: f64) -> f64 {
        time * (1.0 + self.setting.costs.jitter * (2.0 * self.random.f64() - 1.0))
    }

    /// The time at which a message will arrive if it is sent now.
    pub fn arrival(&mut self) -> f64 {
        self.time + self.vary(self.setting.costs.message)
    }

    /// Advances the current processor's clock by the price of some effort.
    pub fn charge(&mut self, effort: Effort) {
        let costs = self.setting.costs;
        let Effort { instructions, slots, cells, copied, switches, looks } = effort;
        let [instructions, slots, cells, copied, switches] =
            [instructions, slots, cells, copied, switches].map(|count| count as f64);
        let own = instructions * costs.instruction + (slots + cells * (1.0 - costs.miss)) * costs.local;
        let own = self.vary(own) * if self.is_crowded { 1.0 + costs.crowding } else { 1.0 };
        // The bus carries the heap accesses that miss, and a read and a write for each cell that is copied.
        let misses = cells * costs.miss * costs.shared;
        let moves = (2.0 * copied + CELLS_PER_SWITCH * switches) * costs.shared;
        // A coprocessor switches processes while the processor computes, so it can hide no more than that time.
        let overlapped = (switches * costs.switch * costs.coprocessor).min(own + misses);
        let overhead = copied * costs.copy + (switches + looks as f64 / LOOKS_PER_SWITCH) * costs.switch - overlapped;
        self.time = self.time + own + overhead + misses + moves;
        // A step's use of the bus is spread over the step. So it waits only if the bus cannot serve it by its end.
        if misses + moves > 0.0 {
            self.bus_is_free_at = self.bus_is_free_at.max(self.step_start) + misses + moves;
            self.wait_until(self.bus_is_free_at);
        }
        self.spent.computing += own + misses;
        self.spent.copying += overhead + moves;
        self.effort += effort;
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
