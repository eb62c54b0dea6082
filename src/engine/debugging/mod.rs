//! Watching an engine: the debugger's ports, and the counts that statistics, the profiler and the simulator use.

pub mod debugger;
pub mod meter;
mod ports;

use super::Engine;

#[derive(Default)]
pub struct Debugging {
    watch: ports::Watch,
    pub counters: Counters,
    /// The calls that the owners of this engine made, while it was their branch.
    inherited: u64,
    /// The effort that has yet to be added to the program's meter.
    pub effort: meter::Effort,
}

#[derive(Clone, Copy, Default)]
pub struct Counters {
    pub calls: u64,
    pub collections: u64,
    /// The calls of the branches that it has absorbed. Their workers have reported those already.
    absorbed: u64,
}

impl Debugging {
    /// The owner is turning into the branch that has these counts, and goes on from its own.
    pub fn absorb(&mut self, owner: &Debugging) {
        self.inherited += owner.counters.absorbed + owner.counters.calls;
        let absorbed = owner.counters.absorbed + self.counters.absorbed + self.counters.calls;
        self.counters = Counters { absorbed, ..owner.counters };
        self.effort += owner.effort;
    }
}

impl Engine {
    pub fn counters(&self) -> Counters {
        self.debugging.counters
    }

    /// A count of calls that does not jump when a branch takes the place of its owner.
    pub(in crate::engine) fn unshared_calls(&self) -> u64 {
        self.calls() - self.debugging.inherited
    }

    /// The calls that a sequential run would have made to get here.
    pub fn calls(&self) -> u64 {
        self.debugging.counters.absorbed + self.debugging.counters.calls - self.fuel_left()
    }

    /// How many times this engine's garbage has been collected.
    pub fn collections(&self) -> u64 {
        self.debugging.counters.collections
    }
}
