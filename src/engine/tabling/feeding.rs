//! Running a consumer for each answer of an incomplete table.
//!
//! Its frames are put back once, under a choice point that gives it one answer after another. A cut in it may take that
//! choice point away. The leader then puts the frames back again for the answers that are left.

use super::calls::{Cells, Polarity};
use super::continuation::Thawed;
use super::delays::Literal;
use super::evaluation::{Consumer, Incomplete, Position};
use crate::engine::Engine;
use crate::engine::execute::stubs;
use crate::term::{Cell, Fallible, sym};

// The slots of the frame that stands for the suspended call.
const TABLE: u32 = 0;
const CONSUMER: u32 = 1;
const TARGETS: u32 = 2;

impl Engine {
    /// The frame is the leader's.
    pub(super) fn start_feeding(&mut self, table: Position, number: usize) -> Fallible<bool> {
        self.revise_known_terms();
        let evaluation = &mut self.tabling.evaluation;
        evaluation.current = evaluation.consumer(table, number).owner;
        let continuation = &evaluation.consumer(table, number).continuation;
        let thawed = Thawed::new(continuation, &mut self.tabling.terms, &mut self.heap);
        let targets = self.resume(&thawed, self.tabling.evaluation.tables[table].answers.width());
        let targets = self.heap.compound(sym::CALL, targets);
        self.open_frame(0);
        self.fill_frame(&[Cell::count(table), Cell::count(number), targets]);
        self.push_stub_choice(&stubs::FEED);
        self.feed()
    }

    #[inline]
    pub(in crate::engine) fn feed(&mut self) -> Fallible<bool> {
        let (table, consumer, targets) = (self.slot(TABLE).index(), self.slot(CONSUMER).index(), self.slot(TARGETS));
        let Some(answer) = self.tabling.evaluation.next_answer(table, consumer) else {
            self.cut(self.choices.len() - 1);
            return Ok(false);
        };
        let row = &mut self.tabling.terms.row;
        row.clear();
        for &word in self.tabling.evaluation.tables[table].answers.row(answer) {
            row.push(word);
        }
        if !self.bind_to_row(|heap, position| heap[targets.index() + 1 + position]) {
            return Ok(false);
        }
        self.leave_frame();
        if self.tabling.evaluation.conditions.has(table, answer) || self.program.debugger.is_on() {
            self.note_answer(table, answer, targets);
        }
        self.count_as_call();
        Ok(true)
    }

    /// Tells the delays and the debugger which answer a consumer has been given.
    #[cold]
    fn note_answer(&mut self, table: Position, answer: u32, targets: Cell) {
        let Incomplete { subgoal, predicate, .. } = self.tabling.evaluation.tables[table];
        let values = Cells::from_slice(self.heap.arguments(targets));
        if self.tabling.evaluation.conditions.has(table, answer) {
            let goal = self.delayed_goal(subgoal, &values, Polarity::Positive);
            self.delay(Literal::Answer(table, answer), goal);
        }
        if self.program.debugger.is_on() {
            let goal = self.goal_of(subgoal, &values);
            self.watch_resumption(self.program.tables.get(predicate).own, goal);
        }
    }

    /// Nothing else can tell whether the table has an answer, so its negation is supposed to hold for now.
    pub(super) fn delay_negation(&mut self, table: Position, consumer: &Consumer) -> bool {
        self.revise_known_terms();
        self.tabling.evaluation.current = consumer.owner;
        let thawed = Thawed::new(&consumer.continuation, &mut self.tabling.terms, &mut self.heap);
        self.resume(&thawed, 0);
        let goal = self.delayed_goal(self.tabling.evaluation.tables[table].subgoal, &[], Polarity::Negative);
        self.delay(Literal::NoAnswer(table), goal);
        self.count_as_call();
        true
    }

    /// Consumers can feed one another for ever with no call, and limits are looked at only in calls.
    #[inline(always)]
    fn count_as_call(&mut self) {
        if self.dispatch.fuel > 0 {
            self.dispatch.fuel -= 1;
        } else {
            self.enter(self.program.hook(sym::POLL, 0), &[]);
        }
    }
}
