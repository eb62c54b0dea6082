//! Failure and cuts, where they have more to do than move the top of the choice stack, and Babel's dynamic cut.
//!
//! The dynamic cut commits to a rule only if choosing it has bound none of the caller's variables. The trail says
//! whether that is so: the rule pushes a choice point, and any binding of an older variable is trailed after it.

use crate::engine::Engine;
use crate::engine::execute::stubs;
use crate::term::{Cell, Revisits, sym};

impl Engine {
    /// Has the engine backtrack next.
    pub(in crate::engine) fn fail(&mut self) {
        self.solving.agenda.clear();
        self.dispatch.next_handler = None;
        self.dispatch.pc = stubs::FAIL.entry();
    }

    pub(in crate::engine) fn is_failing(&self) -> bool {
        self.dispatch.pc == stubs::FAIL.entry()
    }

    /// The newest choice point is below the fence. Says whether backtracking may go on. If not, there is an event.
    pub(in crate::engine) fn fail_past_fence(&mut self) -> bool {
        self.dispatch.event = self.fail_past_stolen();
        if self.dispatch.event.is_some() {
            self.fail();
        } else if self.solving.cleanups.pop_above(self.choices.len() - 1).is_some() {
            // The choice point's own alternative runs this cleanup.
            self.set_fence();
        }
        self.dispatch.event.is_none()
    }

    /// Pops the choice points above a height. Their cleanup goals become due, and their stolen work is killed.
    pub(in crate::engine) fn cut(&mut self, height: usize) {
        if height < self.dispatch.fence {
            while let Some((_, goal)) = self.solving.cleanups.pop_above(height) {
                self.solving.agenda.due.push(goal);
            }
            self.kill_stolen_above(height);
        }
        self.pop_to(height);
    }

    /// Drops the alternative of one choice point, and keeps those above it.
    pub(in crate::engine) fn spend(&mut self, height: usize) {
        self.choices[height].alternative = stubs::SPENT.entry();
        self.kill_node(height);
    }

    /// Whether no variable older than the choice point at this height has been bound or constrained since.
    /// Other changes, such as the debugger's notes, do not count.
    // Inlined, its locals would keep a quick handler from ending in a jump.
    #[inline(never)]
    pub(in crate::engine) fn is_clean_since(&self, height: usize) -> bool {
        let Some(choice) = self.choices.get(height) else { return true };
        let is_record =
            |(first, _)| [2, 5].map(|arity| Cell::functor(sym::WAITING, arity)).contains(&self.heap.key(first));
        let is_of_variable = |old: Cell| old.is_var() || self.heap.pair(old).is_some_and(is_record);
        self.trail
            .get(choice.trail..)
            .unwrap_or_default()
            .iter()
            .all(|undo| undo.at >= choice.heap || !(is_of_variable(undo.old) || self.is_in_attribute(undo.at / 8)))
    }

    /// Cuts, and drops the trail entries that this makes needless, so that no outer commit reads them again.
    pub(in crate::engine) fn cut_and_tidy(&mut self, height: usize) {
        let first = self.choices[height].trail;
        self.cut(height);
        let boundary = self.dispatch.boundary;
        self.forget_undos(first, boundary);
    }

    /// Drops the trail entries, from the `first` on, that are for cells at or above a byte offset.
    #[inline]
    pub(in crate::engine) fn forget_undos(&mut self, first: usize, boundary: usize) {
        let mut kept = first;
        for entry in first..self.trail.len() {
            if self.trail[entry].at < boundary {
                self.trail[kept] = self.trail[entry];
                kept += 1;
            }
        }
        self.trail.truncate(kept);
    }

    /// Whether a term has an unbound variable at or above a heap offset. Cells below it are not
    /// looked into: the caller knows that they have not changed since the heap was that high.
    pub(in crate::engine) fn has_variable_from(&self, term: Cell, born: usize) -> bool {
        let mut revisits = Revisits::default();
        let mut pending = vec![term];
        while let Some(cell) = pending.pop() {
            let cell = self.heap.resolve(cell);
            if cell.is_pointer() && cell.bits() as usize >= born {
                if cell.is_var() {
                    return true;
                } else if !revisits.again(cell, cell) {
                    pending.extend(self.heap.arguments(cell));
                }
            }
        }
        false
    }
}
