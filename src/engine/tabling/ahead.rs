//! Filling tables without the turn, so that the run's results are still those of one worker.
//!
//! A table that is filled ahead is shared at once, and stays even if the work that wanted it is thrown away. So it must
//! be just the table that a sequential run would make, at whatever time. Two things could make it another:
//!
//! - The predicate has effects, or reads something that can change. Then its call waits for the turn.
//! - It is in a component with other tables, whose order of answers depends on which was called first. That shows only
//!   when one of them waits for another. Then the incomplete tables are dropped, and the outermost call is made again
//!   when it has the turn. Nobody can tell, since it has had no effect.

use super::TabledId;
use super::calls::{Cells, TARGETS};
use crate::engine::{Engine, Program};
use crate::term::Fallible;
use crate::term::control::require_turn;
use std::sync::atomic::Ordering::Relaxed;

/// An evaluation that began without the turn.
#[derive(Clone, Copy)]
pub struct Ahead {
    /// The program's count of changes then.
    pub changes: u64,
    pub must_start_again: bool,
}

impl Program {
    fn may_fill_ahead(&self, id: TabledId) -> bool {
        let (verdict, now) = (&self.tables.declared[id.0 as usize].verdict, self.amendments() + 1);
        let last = verdict.load(Relaxed);
        if last >> 1 == now {
            return last & 1 == 1;
        }
        let is_pure = self.reach_of(id).is_pure;
        verdict.store(now << 1 | u64::from(is_pure), Relaxed);
        is_pure
    }

    /// Tables count as firm memory, so those that may never be needed must leave most of it alone.
    pub(super) fn has_room_for_tables_ahead(&self) -> bool {
        self.tables.bytes() < self.control.memory_limit / 16
    }
}

impl Engine {
    /// The outermost generator is about to begin. Waits for the turn if it needs that.
    pub(super) fn begin_evaluation(&mut self, id: TabledId) {
        if !self.has_turn() {
            let changes = self.program.changes();
            if !(self.program.has_room_for_tables_ahead() && self.program.may_fill_ahead(id)) {
                require_turn();
            }
            self.tabling.evaluation.ahead = Some(Ahead { changes, must_start_again: false });
        }
        self.tabling.evaluation.space_before = self.program.tables.bytes();
    }

    /// The goal of `tnot/1` is a term, so its predicate was not known when the evaluation began.
    pub(super) fn may_negate(&self, id: TabledId) -> bool {
        self.tabling.evaluation.ahead.is_none() || self.program.may_fill_ahead(id)
    }

    /// Cuts back to the outermost generator. Returns false, so that the caller fails into it.
    pub(super) fn start_again_in_turn(&mut self) -> bool {
        if let (Some(floor), Some(ahead)) = (self.tabling.floor(), &mut self.tabling.evaluation.ahead) {
            ahead.must_start_again = true;
            self.cut(floor + 1);
            self.solving.bags.drop_above(floor);
        }
        false
    }

    /// The frame is that of the outermost generator.
    pub(super) fn start_again(&mut self) -> Fallible<bool> {
        require_turn();
        let (generator, table) = (&self.tabling.evaluation.generators[0], &self.tabling.evaluation.tables[0]);
        let (height, polarity, id, subgoal) = (generator.height, generator.polarity, table.predicate, table.subgoal);
        let targets = Cells::from_slice(self.heap.arguments(self.slot(TARGETS)));
        let goal = self.goal_of(subgoal, &targets);
        self.tabling.evaluation.close(0);
        self.cut(height);
        self.call_tabled(id, goal, polarity)
    }
}
