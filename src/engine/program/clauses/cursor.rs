//! One search's view of a predicate's clauses: those that were there when it began.

use super::row::{Row, Slots};
use super::{Clause, Pattern, Purpose};
use crate::term::{Cell, Store};
use std::ops::Range;

/// The clauses that a search has still to give from one node.
#[derive(Clone)]
pub(super) struct Run {
    slots: Slots,
    /// The slot of a clause that may match.
    next: usize,
    /// The slots that have not been looked at.
    rest: Range<usize>,
}

impl Run {
    /// The run of a row in which only the slot `next` may match before the slot `second`.
    #[inline(always)]
    pub fn new(row: &Row, [next, second]: [usize; 2]) -> Run {
        Run { slots: row.slots.clone(), next, rest: second..row.live.end }
    }

    pub fn of_one(clause: Clause) -> Run {
        Run { slots: std::iter::once(clause.into()).collect(), next: 0, rest: 0..0 }
    }

    #[inline(always)]
    fn next(&self) -> &Clause {
        self.slots[self.next].get().expect("a run has only slots that are set")
    }
}

/// It looks one clause ahead, so that the last one leaves no choice point.
#[derive(Clone)]
pub struct Cursor {
    run: Run,
    /// The runs of other nodes, which are merged with that one.
    others: Vec<Run>,
    time: u64,
    /// `None` if any clause will do.
    purpose: Option<Purpose>,
}

impl Cursor {
    #[inline(always)]
    pub(super) fn new(run: Run, others: Vec<Run>, time: u64, pattern: &Pattern) -> Cursor {
        Cursor { run, others, time, purpose: pattern.has_bound_argument().then_some(pattern.purpose) }
    }

    pub fn of_one(clause: Clause) -> Cursor {
        Cursor { run: Run::of_one(clause), others: Vec::new(), time: 0, purpose: None }
    }

    /// The next clause that may match, and whether there are more. The head must be bound just as it was when the
    /// search began.
    #[inline(always)]
    pub fn next(&mut self, store: &Store, head: Cell) -> (Clause, bool) {
        for other in &mut self.others {
            if other.next().rank() < self.run.next().rank() {
                std::mem::swap(other, &mut self.run);
            }
        }
        let clause = self.run.next().clone();
        for slot in &mut self.run.rest {
            if let Some(own) = self.run.slots[slot].get()
                && own.was_alive_at(self.time)
                && self.purpose.is_none_or(|purpose| Pattern::new(store, head, purpose).admits(own))
            {
                self.run.next = slot;
                return (clause, true);
            }
        }
        (clause, self.others.pop().map(|other| self.run = other).is_some())
    }

    /// Visits every clause that it may yet give.
    pub fn each_clause(&self, mut visit: impl FnMut(&Clause)) {
        for run in self.others.iter().chain([&self.run]) {
            visit(run.next());
            let clauses = run.slots[run.rest.clone()].iter().filter_map(|slot| slot.get());
            for clause in clauses.filter(|own| own.was_alive_at(self.time)) {
                visit(clause);
            }
        }
    }
}
