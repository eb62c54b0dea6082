//! Answers that hold only on a condition.
//!
//! In `p :- tnot(q).  q :- tnot(p).` each negation waits for the other. When nothing else is left to do, one is
//! *delayed*: it succeeds, and joins the list of delays in a backtrackable global variable. An answer that is found
//! with delays is *conditional*, and using it is a delay in turn. When the component is complete, its conditions form a
//! small ground program, whose well-founded model says which of those answers are true, false and undefined.

use super::calls::Polarity;
use super::evaluation::{Evaluation, Position};
use super::space::Address;
use super::well_founded::{self, Premise, Rule, Truth};
use crate::engine::Engine;
use crate::term::{Cell, Store, sym};
use rustc_hash::{FxHashMap, FxHashSet};

/// A table and the number of one of its answers.
type AnswerId = (Position, u32);

/// What a delay supposes.
#[derive(Clone, Copy)]
pub enum Literal {
    Answer(Position, u32),
    NoAnswer(Position),
    /// Something that is known to be undefined.
    Undefined,
}

impl Literal {
    /// A delay is the term `'$delay'(Goal, Table, Answer)`, with `[]` for a number that its literal lacks.
    fn numbers(self) -> [Cell; 2] {
        match self {
            Literal::Answer(table, answer) => [Cell::count(table), Cell::int(answer.into())],
            Literal::NoAnswer(table) => [Cell::count(table), Cell::NIL],
            Literal::Undefined => [Cell::NIL; 2],
        }
    }

    fn of(store: &Store, delay: Cell) -> Literal {
        match store.parts(delay, sym::DELAY) {
            None | Some([_, Cell::NIL, _]) => Literal::Undefined,
            Some([_, table, Cell::NIL]) => Literal::NoAnswer(table.index()),
            Some([_, table, answer]) => Literal::Answer(table.index(), answer.index() as u32),
        }
    }
}

#[derive(Default)]
pub struct Conditions {
    /// Each way in which an answer has been found with delays.
    found: Vec<(AnswerId, Box<[Literal]>)>,
    /// The answers that have not been found without.
    answers: FxHashSet<AnswerId>,
}

impl Conditions {
    pub fn len(&self) -> usize {
        self.found.len()
    }

    #[inline(always)]
    pub fn has(&self, table: Position, answer: u32) -> bool {
        !self.answers.is_empty() && self.answers.contains(&(table, answer))
    }

    #[inline(always)]
    pub fn make_true(&mut self, table: Position, answer: u32) {
        if !self.answers.is_empty() {
            self.answers.remove(&(table, answer));
        }
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        while self.found.len() > length {
            self.answers.remove(&self.found.pop().expect("it is longer").0);
        }
    }
}

impl Evaluation {
    /// The truth of each conditional answer of the leader's component.
    #[inline]
    pub fn decide_conditions(&self) -> FxHashMap<AnswerId, Truth> {
        let found = &self.conditions.found[self.innermost().conditions_start..];
        if found.is_empty() { FxHashMap::default() } else { self.decide(found) }
    }

    fn decide(&self, found: &[(AnswerId, Box<[Literal]>)]) -> FxHashMap<AnswerId, Truth> {
        let mut atoms = FxHashMap::default();
        for (answer, _) in found.iter().filter(|(answer, _)| self.conditions.answers.contains(answer)) {
            let next = atoms.len();
            atoms.entry(*answer).or_insert(next);
        }
        // `None` if it has no head that is still in doubt, or if it denies a true answer.
        let rule = |(answer, literals): &(AnswerId, Box<[Literal]>)| {
            let (head, mut body) = (*atoms.get(answer)?, Vec::new());
            for &literal in literals {
                match literal {
                    Literal::Undefined => body.push(Premise::Undefined),
                    Literal::Answer(table, answer) => {
                        body.extend(atoms.get(&(table, answer)).copied().map(Premise::Is))
                    }
                    Literal::NoAnswer(table) => {
                        for answer in 0..self.tables[table].answers.count() {
                            body.push(Premise::IsNot(*atoms.get(&(table, answer))?));
                        }
                    }
                }
            }
            Some(Rule { head, body })
        };
        let model = well_founded::model(atoms.len(), &Vec::from_iter(found.iter().filter_map(rule)));
        atoms.into_iter().map(|(answer, atom)| (answer, model[atom])).collect()
    }
}

impl Engine {
    /// The list of what the running code has supposed, newest first.
    #[inline(always)]
    pub fn delays(&self) -> Cell {
        self.global(sym::DELAYS).map_or(Cell::NIL, |list| self.heap.resolve(list))
    }

    #[inline(always)]
    pub fn set_delays(&mut self, delays: Cell) {
        if delays != self.delays() {
            self.set_global(sym::DELAYS, (delays != Cell::NIL).then_some(delays));
        }
    }

    /// Has a goal succeed as neither true nor false.
    pub fn suppose_undefined(&mut self, goal: Cell) {
        self.delay(Literal::Undefined, goal);
    }

    pub(super) fn delay(&mut self, literal: Literal, goal: Cell) {
        if self.tabling.evaluation.is_idle() && self.sharing.has_copies {
            // The answer that this engine reports to another has no place for delays.
            self.before_mutation("undefined", 0);
        }
        let [table, answer] = literal.numbers();
        let delay = self.heap.compound(sym::DELAY, &[goal, table, answer]);
        let delays = self.heap.cons(delay, self.delays());
        self.set_delays(delays);
    }

    /// A call, as `call_delays/2` shows it.
    pub(super) fn delayed_goal(&mut self, subgoal: Address, targets: &[Cell], polarity: Polarity) -> Cell {
        let mut goal = self.goal_of(subgoal, targets);
        let module = self.program.tables.get(self.tabling.terms.space.predicate_of(subgoal)).module;
        if module != sym::USER {
            goal = self.heap.compound(sym::COLON, &[Cell::atom(module), goal]);
        }
        if polarity == Polarity::Negative { self.heap.compound(sym::TNOT, &[goal]) } else { goal }
    }

    /// An answer has been found with these delays.
    pub(super) fn add_condition(&mut self, table: Position, answer: u32, is_new: bool, delays: Cell) {
        let evaluation = &mut self.tabling.evaluation;
        if is_new || evaluation.conditions.has(table, answer) {
            let literals: Box<[_]> =
                self.heap.items(delays).0.iter().map(|&own| Literal::of(&self.heap, own)).collect();
            evaluation.charge(table, size_of_val(&*literals) + 2 * size_of::<(AnswerId, Box<[Literal]>)>());
            evaluation.conditions.found.push(((table, answer), literals));
            evaluation.conditions.answers.insert((table, answer));
        }
    }
}
