//! When to collect, and the memory limit that all engines of a program share.

use super::{Choice, Engine, Event, Program, Undo};
use crate::term::control::{Stop, stop};
use crate::term::{Fallible, Fault};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The cells allocated between collections while little survives: about a second-level cache's worth.
const NURSERY: usize = 1 << 17;
/// The bytes by which an engine's use may differ from what it has reported.
const GRAIN: usize = 1 << 16;

/// The bytes in use by engines that a sequential run would have reached, and by those running ahead.
#[derive(Default)]
pub struct Usage {
    firm: AtomicUsize,
    speculative: AtomicUsize,
    /// By clauses.
    stored: AtomicUsize,
    /// By code that has been replaced and not yet freed.
    retired: AtomicUsize,
}

impl Program {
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

impl Usage {
    fn firm(&self) -> usize {
        self.firm.load(Relaxed) + self.stored.load(Relaxed) + self.retired()
    }

    pub fn retired(&self) -> usize {
        self.retired.load(Relaxed)
    }

    pub fn set_retired(&self, bytes: usize) {
        self.retired.store(bytes, Relaxed);
    }
}

pub struct Account {
    reported: usize,
    is_firm: bool,
    nursery: usize,
    /// The cells that were live after the last full collection.
    live: usize,
    /// How many collections to skip, because nearly everything survived the last.
    skips: u8,
    /// The bytes that the last sweep of atoms had to read.
    pub swept: usize,
    /// The bytes of retired code that the last search found still in use.
    pub retired_in_use: usize,
}

impl Account {
    pub fn new(program: &Program) -> Account {
        Account {
            reported: 0,
            is_firm: false,
            nursery: NURSERY.min(program.control.memory_limit / 64),
            live: 0,
            skips: 0,
            swept: 0,
            retired_in_use: 0,
        }
    }

    pub fn resemble(&mut self, other: &Account) {
        (self.live, self.swept) = (other.live, other.swept);
    }

    pub fn settle(&mut self, program: &Program, bytes: usize, is_firm: bool) {
        let counter = |is_firm| if is_firm { &program.usage.firm } else { &program.usage.speculative };
        counter(self.is_firm).fetch_sub(self.reported, Relaxed);
        counter(is_firm).fetch_add(bytes, Relaxed);
        (self.reported, self.is_firm) = (bytes, is_firm);
    }
}

impl Engine {
    /// What every collection reads, however little is young.
    pub(super) fn root_bytes(&self) -> usize {
        self.frame_cells() * 8 + self.choices.len() * size_of::<Choice>() + self.trail.len() * size_of::<Undo>()
    }

    pub fn bytes(&self) -> usize {
        self.heap.top() * 8 + self.root_bytes() + self.bags.iter().map(|bag| bag.bytes()).sum::<usize>()
    }

    pub(super) fn has_room_to_speculate(&self, bytes: usize) -> bool {
        let (usage, limit) = (&self.program.usage, self.program.control.memory_limit);
        let speculative = usage.speculative.load(Relaxed) + bytes;
        speculative < limit / 4
            && usage.firm() + speculative < limit
            && !self.is_sweep_due()
            && !self.has_much_retired_code()
            && self.unwinding.is_empty()
    }

    #[inline]
    pub(super) fn is_collection_due(&self) -> bool {
        let young = self.heap.top() - self.tenured / 8;
        young > self.memory.nursery && young > self.root_bytes() / 8
    }

    /// Collects if it is time, and keeps to the limit. The engine is entering a procedure.
    pub(super) fn look_after_memory(&mut self) -> Option<Event> {
        let arity = self.entering()?.heading.arity;
        let limit = self.program.control.memory_limit;
        if self.program.stress.collect_always {
            self.collect(arity, self.counters.collections % 4 == 3);
        } else if self.is_collection_due() {
            self.collect_in_turn(arity, limit);
        }
        self.report_usage();
        let (firm, speculative) = (self.program.usage.firm(), self.program.usage.speculative.load(Relaxed));
        if !self.has_turn {
            return (speculative > limit / 4 || firm + speculative > limit).then_some(Event::NeedsTurn);
        }
        if firm + speculative > limit {
            self.recall_loans();
        }
        if firm > limit {
            self.collect(arity, true);
            self.report_usage();
            // Going on any closer to the limit would mean collecting without end.
            if self.program.usage.firm() > limit - limit / 8 {
                stop(Stop::OutOfMemory);
            }
        }
        None
    }

    fn collect_in_turn(&mut self, arity: usize, limit: usize) {
        let (old, top) = (self.tenured / 8, self.heap.top());
        let is_full = old > 2 * self.memory.live + 8 * NURSERY;
        if !is_full && self.memory.skips > 0 {
            self.memory.skips -= 1;
            return self.tenure_all();
        }
        self.collect(arity, is_full);
        if is_full {
            self.memory.live = self.heap.top();
            self.heap.cells.shrink_to(4 * (self.memory.live + 8 * NURSERY));
            return;
        }
        // A larger nursery gives data longer to die, which matters more than the cache when much survives.
        let survivors = self.heap.top().saturating_sub(old);
        self.memory.skips = if survivors * 8 > (top - old) * 7 { 3 } else { 0 };
        let nursery = if survivors * 16 > top - old { self.memory.nursery * 2 } else { self.memory.nursery * 15 / 16 };
        self.memory.nursery = nursery.clamp(NURSERY, 16 * NURSERY).min(limit / 64);
    }

    /// Saves a collection that would find the newest cells, which are most of the young ones, all alive.
    pub(super) fn expect_to_survive(&mut self, cells: usize) {
        if cells > self.memory.nursery && cells > (self.heap.top() - self.tenured / 8) / 2 {
            self.memory.skips = self.memory.skips.max(1);
        }
    }

    fn report_usage(&mut self) {
        let bytes = self.bytes();
        if bytes.abs_diff(self.memory.reported) > GRAIN || self.has_turn != self.memory.is_firm {
            self.memory.settle(&self.program, bytes, self.has_turn);
        }
    }
}
