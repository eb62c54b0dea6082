//! Measuring what code does, for the simulator and the profiler.
//!
//! Metered code has extra instructions and is never compiled to machine code, so other code pays nothing.

use crate::engine::{Engine, Program};
use crate::ir::{Linker, ProcId};
use parking_lot::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Metering {
    #[default]
    Off,
    Effort,
    Profile,
}

/// Work in the units that a cost model prices.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub instructions: u64,
    /// Reads and writes of frame slots.
    pub slots: u64,
    /// Reads and writes of heap cells.
    pub cells: u64,
    /// The cells copied from one worker's heap to another's.
    pub copied: u64,
    /// Changes from one task or process to another.
    pub switches: u64,
    /// Looks for work, in an engine's stacks or in the queue.
    pub looks: u64,
}

impl std::ops::AddAssign for Effort {
    #[inline(always)]
    fn add_assign(&mut self, more: Effort) {
        self.instructions += more.instructions;
        self.slots += more.slots;
        self.cells += more.cells;
        self.copied += more.copied;
        self.switches += more.switches;
        self.looks += more.looks;
    }
}

/// What the profiler has counted for one procedure.
#[derive(Default)]
pub struct Tally {
    pub calls: AtomicU64,
    pub choices_left: AtomicU64,
}

#[derive(Default)]
pub struct Meter {
    metering: crossbeam_utils::atomic::AtomicCell<Metering>,
    effort: Mutex<Effort>,
    /// What the profiled engine is doing: a procedure's number plus `FIRST_PROCEDURE`, or else one of those below.
    doing: AtomicU32,
}

/// What a profile's time goes to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Doing {
    Nothing,
    Collecting,
    Compiling,
    Procedure(ProcId),
}

const FIRST_PROCEDURE: u32 = 3;

impl Meter {
    #[inline(always)]
    pub fn metering(&self) -> Metering {
        self.metering.load()
    }

    #[inline(always)]
    pub fn add(&self, effort: impl FnOnce() -> Effort) {
        if self.metering() == Metering::Effort {
            *self.effort.lock() += effort();
        }
    }

    /// The instructions that have run since the last `take`.
    pub fn instructions(&self) -> u64 {
        self.effort.lock().instructions
    }

    pub fn take(&self) -> Effort {
        std::mem::take(&mut self.effort.lock())
    }

    pub fn doing(&self) -> Doing {
        match self.doing.load(Relaxed) {
            own @ FIRST_PROCEDURE.. => Doing::Procedure(ProcId(own - FIRST_PROCEDURE)),
            own => [Doing::Nothing, Doing::Collecting, Doing::Compiling][own as usize],
        }
    }

    #[inline(always)]
    pub(in crate::engine) fn set_doing(&self, doing: Doing) {
        let number = match doing {
            Doing::Nothing => 0,
            Doing::Collecting => 1,
            Doing::Compiling => 2,
            Doing::Procedure(id) => id.0 + FIRST_PROCEDURE,
        };
        self.doing.store(number, Relaxed);
    }

    /// As `set_doing`, but only while profiling. Otherwise all workers would contend for the one word.
    pub(in crate::engine) fn note_doing(&self, doing: Doing) {
        if self.metering() == Metering::Profile {
            self.set_doing(doing);
        }
    }
}

impl Program {
    /// Has code compiled with or without metering from now on. No query may be running.
    pub fn want_metering(&self, wanted: Metering) {
        if self.meter.metering.swap(wanted) != wanted {
            self.relink();
        }
    }
}

impl Engine {
    /// Whether the running procedure has a choice point of its own that could give more answers.
    pub(in crate::engine) fn leaves_choice(&self) -> bool {
        // Those of its callees lie above, and may be many.
        let newest = self.choices.iter().rev().take(64).take_while(|choice| choice.frame >= self.dispatch.frame);
        newest.into_iter().any(|choice| choice.frame == self.dispatch.frame && choice.has_work())
    }
}
