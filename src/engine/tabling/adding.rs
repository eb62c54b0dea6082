//! Adding an answer to an incomplete table, when one of its clauses has succeeded.

use super::Shortcut;
use super::calls::{Cells, POSITION, TEMPLATE};
use super::evaluation::Position;
use super::space::{Shape, Word, hash_row};
use crate::engine::Engine;
use crate::engine::execute::stubs;
use crate::term::{Cell, Fallible, Fault, Tag, sym};
use std::ops::Range;

impl Engine {
    #[inline]
    pub(in crate::engine) fn add_answer(&mut self) -> Fallible<bool> {
        let (table, template) = (self.slot(POSITION).index(), self.slot(TEMPLATE));
        let answers = &self.tabling.evaluation.tables[table].answers;
        let (key_width, width) = (answers.key_width(), answers.width());
        self.revise_known_terms();
        self.tabling.terms.start_row();
        self.intern_values(table, template, 0..key_width)?;
        let delays = self.delays();
        let (evaluation, key) = (&mut self.tabling.evaluation, &self.tabling.terms.row);
        if key_width == width && delays == Cell::NIL {
            evaluation.add_true_answer(table, key);
            if width == 0 {
                self.settle(table);
            }
            return Ok(false);
        }
        evaluation.empty_batch();
        let hash = hash_row(key);
        match (evaluation.tables[table].answers.find(key, hash), key_width < width) {
            (old, false) => {
                let answer = old.unwrap_or_else(|| evaluation.add_new_answer(table, key, hash));
                self.add_condition(table, answer, old.is_none(), delays);
            }
            _ if delays != Cell::NIL => {
                let fault = Fault::Permission("aggregate", "undefined_answer", self.answer_goal(table, template));
                return fault.because("an answer of a table with modes cannot rest on a loop through `tnot/1`").into();
            }
            (None, true) => {
                self.intern_values(table, template, key_width..width)?;
                self.tabling.evaluation.add_new_answer(table, &self.tabling.terms.row, hash);
            }
            (Some(old), true) => return Ok(self.join_with(table, template, old)),
        }
        Ok(false)
    }

    /// Adds some arguments of a template to the row.
    #[inline(always)]
    fn intern_values(&mut self, table: Position, template: Cell, positions: Range<usize>) -> Fallible<()> {
        let (terms, heap) = (&mut self.tabling.terms, &self.heap);
        let interned = heap.arguments(template)[positions].iter().try_for_each(|&part| terms.intern(heap, part, false));
        interned.map_err(|unfit| Box::new(unfit.fault(self.answer_goal(table, template))))
    }

    #[cold]
    fn answer_goal(&mut self, table: Position, template: Cell) -> Cell {
        let values = Cells::from_slice(self.heap.arguments(template));
        self.goal_of(self.tabling.evaluation.tables[table].subgoal, &values)
    }

    /// *Early completion*: a ground subgoal is true, so its other clauses need not run.
    fn settle(&mut self, table: Position) {
        let evaluation = &mut self.tabling.evaluation;
        evaluation.empty_batch();
        evaluation.tables[table].is_settled = true;
        // The choices above the innermost generator all work for this table. Cleanup goals among them run if they stay.
        let height = evaluation.innermost().height + 1;
        if height >= self.dispatch.fence {
            self.cut(height);
        }
    }

    /// The row has the key of the new answer, which is that of an old one. Says whether it has called the join.
    #[inline]
    fn join_with(&mut self, table: Position, template: Cell, old: u32) -> bool {
        let own = &self.tabling.evaluation.tables[table];
        let key_width = own.answers.key_width();
        let new = self.heap.resolve(self.heap.arguments(template)[key_width]);
        let integers = match own.answers.row(old)[key_width].shape() {
            Shape::Constant(old) if old.is(Tag::Int) && new.is(Tag::Int) => Some((old.as_int(), new.as_int())),
            _ => None,
        };
        let is_better = match (self.program.tables.get(own.predicate).shortcut, integers) {
            (Some(Shortcut::First), _) => false,
            (Some(Shortcut::Least), Some((old, new))) => new < old,
            (Some(Shortcut::Greatest), Some((old, new))) => new > old,
            _ => {
                self.call_join(table, template, old);
                return true;
            }
        };
        if is_better {
            self.tabling.terms.row.push(Word::of(new));
            self.improve(table, old);
        }
        false
    }

    /// Calls the predicate's join, from a frame whose template has the key and the join's results.
    fn call_join(&mut self, table: Position, template: Cell, old: u32) {
        let (own, terms, heap) = (&self.tabling.evaluation.tables[table], &mut self.tabling.terms, &mut self.heap);
        let key_width = own.answers.key_width();
        // The key's variables are still numbered, so the old values share them.
        let mut arguments: Cells =
            own.answers.row(old)[key_width..].iter().map(|&word| terms.build(heap, word)).collect();
        let mut joined = Cells::from_slice(heap.arguments(template));
        arguments.extend_from_slice(&joined[key_width..]);
        joined[key_width..].fill_with(|| heap.variable());
        arguments.extend_from_slice(&joined[key_width..]);
        let joined = heap.compound(sym::CALL, &joined);
        let join = self.program.tables.get(own.predicate).join.expect("a predicate with modes has a join");
        self.open_frame(0);
        self.fill_frame(&[Cell::count(table), joined]);
        self.dispatch.pc = stubs::JOINED.entry();
        self.enter(join, &arguments);
    }

    pub(in crate::engine) fn add_joined_answer(&mut self) -> Fallible<bool> {
        let (table, template) = (self.slot(POSITION).index(), self.slot(TEMPLATE));
        self.revise_known_terms();
        self.tabling.terms.start_row();
        self.intern_values(table, template, 0..self.heap.arguments(template).len())?;
        let (evaluation, row) = (&mut self.tabling.evaluation, &self.tabling.terms.row);
        let answers = &evaluation.tables[table].answers;
        let key = &row[..answers.key_width()];
        match answers.find(key, hash_row(key)) {
            Some(old) => self.improve(table, old),
            // The join has bound a variable of the key.
            None => _ = evaluation.add_new_answer(table, row, hash_row(key)),
        }
        Ok(false)
    }

    fn improve(&mut self, table: Position, answer: u32) {
        if self.tabling.evaluation.tables[table].answers.replace(answer, &self.tabling.terms.row) {
            self.tabling.evaluation.announce(table, 0);
        }
    }
}
