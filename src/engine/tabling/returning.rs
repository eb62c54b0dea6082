//! Returning the answers of a complete table.

use super::calls::{Cells, Polarity};
use super::delays::Literal;
use super::space::Address;
use super::terms::Terms;
use crate::engine::execute::stubs;
use crate::engine::{Choice, Engine};
use crate::term::{Cell, Fallible, Tag, sym};

// The slots of the frame of a call that has more answers to give.
const GENERATION: u32 = 0;
const SUBGOAL: u32 = 1;
const TABLE: u32 = 2;
const TARGETS: u32 = 3;
const NEXT: u32 = 4;

impl Engine {
    #[inline]
    pub(super) fn return_answers(
        &mut self,
        subgoal: Address,
        table: Address,
        targets: &[Cell],
        polarity: Polarity,
    ) -> bool {
        let space = &self.tabling.terms.space;
        let (count, true_count) = (space.table(table).count(), space.table(table).true_count());
        match (polarity, count) {
            (Polarity::Positive, 0) => return false,
            (Polarity::Negative, _) if true_count > 0 => return false,
            (Polarity::Negative, 0) => {}
            (Polarity::Negative, _) => self.delay_undefined(subgoal, targets, polarity),
            (Polarity::Positive, _) => {
                if count > 1 {
                    let [generation, subgoal, table] =
                        [space.generation, subgoal as usize, table as usize].map(Cell::count);
                    let targets = self.heap.compound(sym::CALL, targets);
                    self.fill_frame(&[generation, subgoal, table, targets, Cell::count(1)]);
                    self.push_stub_choice(&stubs::NEXT_ANSWER);
                }
                return self.return_answer(subgoal, table, 0, targets);
            }
        }
        self.leave_frame();
        true
    }

    pub(in crate::engine) fn return_next_answer(&mut self) -> Fallible<bool> {
        let generation = self.slot(GENERATION).index();
        if generation == self.tabling.terms.space.generation {
            return Ok(self.advance());
        }
        let (_, space) = self.tabling.replaced.iter().find(|own| own.1.generation == generation).expect("it was kept");
        let replaced = Terms::new(space.clone());
        let current = std::mem::replace(&mut self.tabling.terms, replaced);
        let outcome = crate::term::control::attempt(|| self.advance());
        self.tabling.terms = current;
        Ok(outcome.unwrap_or_else(|reason| crate::term::control::stop(reason)))
    }

    #[inline]
    fn advance(&mut self) -> bool {
        let [subgoal, table] = [SUBGOAL, TABLE].map(|slot| self.slot(slot).index() as Address);
        let number = self.slot(NEXT).index();
        if number + 1 < self.tabling.terms.space.table(table).count() {
            self.set_frame_cell(self.current_frame().slot(NEXT), Cell::count(number + 1));
        } else {
            self.cut(self.choices.len() - 1);
        }
        let mut targets = Cells::new();
        for &target in self.heap.arguments(self.slot(TARGETS)) {
            targets.push(target);
        }
        self.return_answer(subgoal, table, number, &targets)
    }

    #[inline]
    fn return_answer(&mut self, subgoal: Address, table: Address, number: usize, targets: &[Cell]) -> bool {
        self.revise_known_terms();
        let terms = &mut self.tabling.terms;
        terms.start_row();
        let table = terms.space.table(table);
        let is_true = number < table.true_count();
        for word in table.row(number) {
            terms.row.push(word);
        }
        for (position, &target) in targets.iter().enumerate() {
            let word = self.tabling.terms.row[position];
            let value = self.tabling.terms.build(&mut self.heap, word);
            if target.is(Tag::Ref) && self.heap[target.index()] == target && !value.is_var() {
                self.assign(target.index(), value);
            } else if !self.unify(target, value) {
                return false;
            }
        }
        if !is_true {
            self.delay_undefined(subgoal, targets, Polarity::Positive);
        }
        self.leave_frame();
        true
    }

    #[cold]
    fn delay_undefined(&mut self, subgoal: Address, targets: &[Cell], polarity: Polarity) {
        let goal = self.delayed_goal(subgoal, targets, polarity);
        self.delay(Literal::Undefined, goal);
    }

    /// The generation of the space whose answers a choice point returns, if it is of that kind.
    pub(super) fn generation_read_by(&self, choice: &Choice) -> Option<usize> {
        let generation = || self.frame_cell(self.resumption(choice).frame.slot(GENERATION)).index();
        (choice.alternative == stubs::NEXT_ANSWER.entry()).then(generation)
    }
}
