//! One search's view of a predicate's clauses: those that were there when it began.

use super::row::Slots;
use super::{Clause, Pattern, Purpose};
use crate::term::{Cell, Store};
use smallvec::SmallVec;
use std::ops::Range;

/// The clauses that a search has still to give from one node.
#[derive(Clone)]
pub(super) enum Run {
    One(Clause),
    /// The slot `next` has a clause that may match. Those in `rest` have not been looked at.
    Many {
        slots: Slots,
        next: usize,
        rest: Range<usize>,
    },
}

pub(super) type Runs = SmallVec<[Run; 1]>;

impl Run {
    #[inline(always)]
    fn next(&self) -> &Clause {
        match self {
            Run::One(clause) => clause,
            Run::Many { slots, next, .. } => slots[*next].get().expect("a run has only slots that are set"),
        }
    }
}

pub enum Candidates {
    None,
    One(Clause),
    Many(Cursor),
}

impl Candidates {
    #[inline(always)]
    pub(super) fn of(mut runs: Runs, pattern: Pattern, time: u64) -> Candidates {
        if runs.len() > 1 {
            // A clause that was alone in its node has not been tested, and should not cost a choice point.
            runs.retain(|run| matches!(run, Run::Many { .. }) || pattern.admits(run.next()));
        }
        if let [] | [Run::One(_)] = runs[..] {
            return if let Some(Run::One(only)) = runs.pop() { Candidates::One(only) } else { Candidates::None };
        }
        Candidates::Many(Cursor { runs, time, purpose: pattern.purpose })
    }

    /// A cursor over them, if there are any.
    pub fn into_cursor(self) -> Option<Cursor> {
        match self {
            Candidates::None => None,
            Candidates::One(only) => {
                Some(Cursor { runs: Runs::from_buf([Run::One(only)]), time: 0, purpose: Purpose::Inspection })
            }
            Candidates::Many(cursor) => Some(cursor),
        }
    }
}

/// It looks one clause ahead, so that the last one leaves no choice point.
#[derive(Clone)]
pub struct Cursor {
    runs: Runs,
    time: u64,
    purpose: Purpose,
}

impl Cursor {
    /// The next clause that may match. The head must be bound just as it was when the search began.
    #[inline]
    pub fn next(&mut self, store: &Store, head: Cell) -> Option<Clause> {
        let runs = &mut self.runs[..];
        let earliest = if runs.len() == 1 { 0 } else { (0..runs.len()).min_by_key(|&own| runs[own].next().rank())? };
        let clause = runs[earliest].next().clone();
        if let Run::Many { slots, next, rest } = &mut runs[earliest] {
            let pattern = Pattern::new(store, head, self.purpose);
            let may_match = |own: &Clause| own.was_alive_at(self.time) && pattern.admits(own);
            if let Some(slot) = rest.find(|&slot| slots[slot].get().is_some_and(may_match)) {
                *next = slot;
                return Some(clause);
            }
        }
        self.runs.swap_remove(earliest);
        Some(clause)
    }

    pub fn is_spent(&self) -> bool {
        self.runs.is_empty()
    }

    /// Visits every clause that it may yet give.
    pub fn each_clause(&self, mut visit: impl FnMut(&Clause)) {
        for run in &self.runs {
            visit(run.next());
            if let Run::Many { slots, rest, .. } = run {
                let clauses = slots[rest.clone()].iter().filter_map(|slot| slot.get());
                clauses.filter(|own| own.was_alive_at(self.time)).for_each(&mut visit);
            }
        }
    }
}
