//! Listing and dropping tables, and moving an engine to a new space.

use super::TabledId;
use super::calls::Cells;
use super::space::Address;
use super::tables::first_key;
use super::terms::Terms;
use crate::engine::memory::RawHeap;
use crate::engine::{Engine, Event};
use crate::term::{Cell, Fallible, Sym};

impl Engine {
    /// Drops the incomplete tables of the generators whose choice points are at this height or above.
    pub(in crate::engine) fn abandon_tables(&mut self, height: usize) {
        let evaluation = &mut self.tabling.evaluation;
        let depth = evaluation.generators.partition_point(|generator| generator.height < height);
        if depth == evaluation.generators.len() {
            return;
        }
        // Work that is thrown away is common, and leaves too little behind to be worth a new space.
        if self.sharing.has_turn {
            let growth = self.program.tables.bytes().saturating_sub(evaluation.space_before);
            self.tabling.terms.space.writer().note_garbage(if depth == 0 { growth } else { 0 });
        }
        evaluation.close(depth);
    }

    /// Memory has run out. Tables that take most of it would leave no room to recover, or even to abolish them.
    pub(in crate::engine) fn give_up_large_tables(&self) {
        if self.has_turn() && self.program.tables.bytes() > self.program.control.memory_limit / 2 {
            self.program.tables.drop_all();
            // Work that has run ahead may have read them.
            self.program.note_change();
        }
    }

    /// The engine is entering a procedure. An event means that it must wait.
    pub(in crate::engine) fn look_after_tables(&mut self) -> Option<Event> {
        if !self.tabling.evaluation.is_idle() {
            return (!self.has_turn() && !self.program.has_room_for_tables_ahead()).then_some(Event::NeedsTurn);
        }
        self.follow_space();
        // If the oldest choice point that read a space has gone, so have the others.
        while let Some((height, space)) = self.tabling.replaced.last()
            && self.choices.get(*height).and_then(|choice| self.generation_read_by(choice)) != Some(space.generation)
        {
            self.tabling.replaced.pop();
        }
        None
    }

    /// Replaces the program's space if that is due, and goes over to the new one. The engine must have no incomplete
    /// table. It may have one at the end of every slice, so each outermost call comes here too.
    #[inline(always)]
    pub(super) fn follow_space(&mut self) {
        if self.tabling.terms.space.wants_compaction() && self.has_turn() {
            self.program.tables.compact();
        }
        if self.program.tables.generation() != self.tabling.terms.space.generation {
            self.change_space();
        }
    }

    #[cold]
    fn change_space(&mut self) {
        let old = std::mem::replace(&mut self.tabling.terms, Terms::new(self.program.tables.space())).space;
        let reader = self.choices.iter().position(|choice| self.generation_read_by(choice) == Some(old.generation));
        self.tabling.replaced.extend(reader.map(|height| (height, old)));
    }

    /// Visits the names in the program's space, unless that is the engine's own and so one of its roots.
    pub(in crate::engine) fn each_symbol_of_newer_space(&self, visit: &mut dyn FnMut(Sym)) {
        if self.program.tables.generation() != self.tabling.terms.space.generation {
            self.program.tables.space().each_symbol(visit);
        }
    }

    /// The running code is looking for clauses of an incremental dynamic predicate, which has this number.
    pub fn note_read(&mut self, predicate: usize, head: Cell) {
        if let Some(reader) = self.tabling.evaluation.incremental_subgoal() {
            self.tabling.terms.space.writer().note_read(reader, predicate, first_key(&self.heap, head));
        }
    }

    fn follow_space_if_idle(&mut self) {
        if self.tabling.evaluation.is_idle() {
            self.follow_space();
        }
    }

    fn has_table(&self, subgoal: Address) -> bool {
        self.tabling.terms.space.table_of(subgoal).is_some() || self.tabling.evaluation.position_of(subgoal).is_some()
    }

    /// The number of the table for a variant of a goal, if there is one.
    pub fn table_for(&mut self, id: TabledId, goal: Cell) -> Fallible<Option<usize>> {
        self.follow_space_if_idle();
        let subgoal = self.find_subgoal(id, goal, &mut Cells::new())?;
        Ok(self.has_table(subgoal).then_some(subgoal as usize))
    }

    /// The goal and the number of each table of a predicate.
    pub fn tables_of(&mut self, id: TabledId) -> Vec<(Cell, usize)> {
        self.follow_space_if_idle();
        let mut subgoals = self.tabling.terms.space.subgoals(id);
        subgoals.retain(|&subgoal| self.has_table(subgoal));
        subgoals.into_iter().map(|subgoal| (self.goal_of(subgoal, &[]), subgoal as usize)).collect()
    }

    /// Drops a predicate's tables whose goals unify with one. Those that are being filled go when they are complete.
    pub fn abolish_tables(&mut self, id: TabledId, pattern: Cell) {
        self.follow_space_if_idle();
        let mut subgoals = self.tabling.terms.space.subgoals(id);
        subgoals.retain(|&subgoal| {
            self.has_table(subgoal) && {
                let (top, goal) = (self.heap.top(), self.goal_of(subgoal, &[]));
                let unifies = self.trial(goal, pattern, |_, _| ()).is_some();
                self.heap.raw().truncate(top);
                unifies
            }
        });
        self.tabling.terms.space.writer().drop_tables(subgoals);
    }
}
