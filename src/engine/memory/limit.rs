//! The memory limit that all engines of a program share.
//!
//! Memory is *firm* if a sequential run would be using it too, and *speculative* if it belongs to work that is running
//! ahead of its turn. Only firm memory can raise a resource error. Speculative work gives way, so a program that fits on
//! one worker fits on many.

use super::{Choice, Undo};
use crate::engine::{Engine, Event, Program};
use crate::term::control::{Stop, stop};
use crate::term::{Fallible, Fault};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The bytes by which an engine's use may differ from what it has reported.
const GRAIN: usize = 1 << 16;

/// The bytes that a program is using.
#[derive(Default)]
pub struct Usage {
    /// The bytes of the engines that have the turn.
    firm: AtomicUsize,
    /// The bytes of the other engines.
    speculative: AtomicUsize,
    /// The bytes of the clauses.
    stored: AtomicUsize,
    /// The bytes of code that has been replaced and not yet freed.
    retired: AtomicUsize,
}

impl Usage {
    pub fn retired(&self) -> usize {
        self.retired.load(Relaxed)
    }

    pub fn set_retired(&self, bytes: usize) {
        self.retired.store(bytes, Relaxed);
    }
}

impl Program {
    fn firm_bytes(&self) -> usize {
        self.usage.firm.load(Relaxed) + self.usage.stored.load(Relaxed) + self.usage.retired() + self.tables.bytes()
    }

    /// Counts memory for a clause, unless that would leave the engines too little to recover with.
    pub fn claim_memory(&self, bytes: usize) -> Fallible<()> {
        let limit = self.control.memory_limit;
        if self.usage.stored.load(Relaxed) + bytes > limit - limit / 4 {
            return Fault::Resource("memory").into();
        }
        self.usage.stored.fetch_add(bytes, Relaxed);
        Ok(())
    }

    pub fn release_memory(&self, bytes: usize) {
        self.usage.stored.fetch_sub(bytes, Relaxed);
    }
}

/// One engine's share of the program's `Usage`.
#[derive(Default)]
pub struct Account {
    reported: usize,
    is_firm: bool,
}

impl Account {
    /// Replaces what the engine reported last.
    pub fn settle(&mut self, program: &Program, bytes: usize, is_firm: bool) {
        let counter = |is_firm| if is_firm { &program.usage.firm } else { &program.usage.speculative };
        counter(self.is_firm).fetch_sub(self.reported, Relaxed);
        counter(is_firm).fetch_add(bytes, Relaxed);
        (self.reported, self.is_firm) = (bytes, is_firm);
    }
}

impl Engine {
    /// The bytes of the frames, the choice points and the trail.
    pub(in crate::engine) fn stack_bytes(&self) -> usize {
        self.frame_cells() * 8 + self.choices.len() * size_of::<Choice>() + self.trail.len() * size_of::<Undo>()
    }

    pub fn bytes(&self) -> usize {
        self.heap.top() * 8 + self.stack_bytes() + self.root_bytes()
    }

    /// Whether a branch of this size may be split off. Atoms and code can be reclaimed only by an engine that is alone,
    /// so none may while that is due.
    pub(in crate::engine) fn has_room_to_speculate(&self, bytes: usize) -> bool {
        let (usage, limit) = (&self.program.usage, self.program.control.memory_limit);
        let speculative = usage.speculative.load(Relaxed) + bytes;
        speculative < limit / 4
            && self.program.firm_bytes() + speculative < limit
            && !self.is_sweep_due()
            && !self.has_much_retired_code()
            && self.solving.unwinding.is_empty()
    }

    /// Collects if it is time, and keeps to the limit. The engine is entering a procedure.
    pub(in crate::engine) fn look_after_memory(&mut self) -> Option<Event> {
        let arity = self.entering()?.heading.arity;
        let limit = self.program.control.memory_limit;
        self.collect_if_due(arity);
        self.report_usage();
        let (firm, speculative) = (self.program.firm_bytes(), self.program.usage.speculative.load(Relaxed));
        if !self.sharing.has_turn {
            return (speculative > limit / 4 || firm + speculative > limit).then_some(Event::NeedsTurn);
        }
        if firm + speculative > limit {
            self.take_back_stolen();
        }
        if firm > limit {
            self.collect(arity, true);
            self.report_usage();
            // Going on any closer to the limit would mean collecting without end.
            if self.program.firm_bytes() > limit - limit / 8 {
                stop(Stop::OutOfMemory);
            }
        }
        None
    }

    fn report_usage(&mut self) {
        let (bytes, has_turn) = (self.bytes(), self.sharing.has_turn);
        let account = &mut self.memory.account;
        if bytes.abs_diff(account.reported) > GRAIN || has_turn != account.is_firm {
            account.settle(&self.program, bytes, has_turn);
        }
    }
}
