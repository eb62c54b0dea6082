//! Returning the answers of a complete table.

use super::calls::{Cells, Polarity};
use super::delays::Literal;
use super::space::{Address, Shape};
use super::terms::Terms;
use crate::engine::execute::stubs;
use crate::engine::{Choice, Engine};
use crate::term::control::{attempt, stop};
use crate::term::{Cell, Fallible, Store, Tag, sym};

// The slots of the frame of a call that has more answers to give.
const GENERATION: u32 = 0;
const SUBGOAL: u32 = 1;
const TABLE: u32 = 2;
const TARGETS: u32 = 3;
const NEXT: u32 = 4;

/// Gives the target at a position.
pub(super) trait Targets: Fn(&Store, usize) -> Cell + Copy {}
impl<T: Fn(&Store, usize) -> Cell + Copy> Targets for T {}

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
                return self.return_answer(subgoal, table, 0, |_, position| targets[position]);
            }
        }
        self.leave_frame();
        true
    }

    #[inline]
    pub(in crate::engine) fn return_next_answer(&mut self) -> Fallible<bool> {
        let generation = self.slot(GENERATION).index();
        Ok(if generation == self.tabling.terms.space.generation { self.advance() } else { self.advance_in(generation) })
    }

    /// The same in a space that has been replaced since the call.
    #[cold]
    fn advance_in(&mut self, generation: usize) -> bool {
        let (_, space) = self.tabling.replaced.iter().find(|own| own.1.generation == generation).expect("it was kept");
        let replaced = Terms::new(space.clone());
        let current = std::mem::replace(&mut self.tabling.terms, replaced);
        let outcome = attempt(|| self.advance());
        self.tabling.terms = current;
        outcome.unwrap_or_else(|reason| stop(reason))
    }

    #[inline(always)]
    fn advance(&mut self) -> bool {
        let [subgoal, table] = [SUBGOAL, TABLE].map(|slot| self.slot(slot).index() as Address);
        let number = self.slot(NEXT).index();
        if number + 1 < self.tabling.terms.space.table(table).count() {
            self.set_frame_cell(self.current_frame().slot(NEXT), Cell::count(number + 1));
        } else {
            self.cut(self.choices.len() - 1);
        }
        let targets = self.slot(TARGETS);
        self.return_answer(subgoal, table, number, |heap, position| heap[targets.index() + 1 + position])
    }

    #[inline(always)]
    fn return_answer(&mut self, subgoal: Address, table: Address, number: usize, target: impl Targets) -> bool {
        let terms = &mut self.tabling.terms;
        let table = terms.space.table(table);
        let is_true = number < table.true_count();
        terms.row.clear();
        for word in table.row(number) {
            terms.row.push(word);
        }
        let width = terms.row.len();
        if !self.bind_to_row(target) {
            return false;
        }
        if !is_true {
            let targets = Cells::from_iter((0..width).map(|position| target(&self.heap, position)));
            self.delay_undefined(subgoal, &targets, Polarity::Positive);
        }
        self.leave_frame();
        true
    }

    /// Unifies each target with the term for its word of the row.
    #[inline(always)]
    pub(super) fn bind_to_row(&mut self, target: impl Targets) -> bool {
        let mut is_building = false;
        for position in 0..self.tabling.terms.row.len() {
            let (word, target) = (self.tabling.terms.row[position], target(&self.heap, position));
            if !matches!(word.shape(), Shape::Constant(_)) && !std::mem::replace(&mut is_building, true) {
                self.revise_known_terms();
                self.tabling.terms.forget_variables();
            }
            let value = self.tabling.terms.build(&mut self.heap, word);
            if target.is(Tag::Ref) && self.heap[target.index()] == target && !value.is_var() {
                self.assign(target.index(), value);
            } else if self.unify(target, value) {
                // A target may be watched, but the call has made sure that no goal waits for it.
                self.solving.agenda.woken.clear();
            } else {
                return false;
            }
        }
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
