//! A call of a tabled predicate: finding its subgoal, and then returning answers, suspending, or becoming a generator.
//!
//! These functions, like those that the stubs call, run in a frame of their own. They return whether to go on and not
//! fail, and then have said where: by returning from the frame, or by entering a procedure.

use super::TabledId;
use super::answers::Answers;
use super::evaluation::{Incomplete, Position};
use super::space::{Address, subgoal_header};
use super::terms::Unfit;
use crate::engine::Engine;
use crate::engine::execute::stubs;
use crate::term::{Cell, Fallible, Fault, Tag, sym};
use smallvec::SmallVec;

/// Whether a subgoal is called for its answers, or by `tnot/1`.
#[derive(Clone, Copy, PartialEq)]
pub enum Polarity {
    Positive,
    Negative,
}

pub(super) type Cells = SmallVec<[Cell; 8]>;

// The slots of a generator's frame.
pub(super) const POSITION: u32 = 0;
/// A term whose arguments, when the clauses succeed, are an answer.
pub(super) const TEMPLATE: u32 = 1;
/// A term whose arguments are the caller's variables that an answer binds.
pub(super) const TARGETS: u32 = 2;

impl Engine {
    /// The code of a built-in that transfers. The goal must be of this predicate.
    pub fn call_tabled(&mut self, id: TabledId, goal: Cell, polarity: Polarity) -> Fallible<bool> {
        if self.tabling.evaluation.is_idle() {
            self.follow_space();
        } else if polarity == Polarity::Negative && !self.may_negate(id) {
            return Ok(self.start_again_in_turn());
        }
        let mut targets = Cells::new();
        let subgoal = self.find_subgoal(id, goal, &mut targets)?;
        if let Some(caller) = self.tabling.evaluation.incremental_subgoal()
            && self.program.tables.get(id).is_incremental
        {
            self.tabling.terms.space.writer().note_call(caller, subgoal);
        }
        if let Some(table) = self.tabling.terms.space.table_of(subgoal) {
            Ok(self.return_answers(subgoal, table, &targets, polarity))
        } else if let Some(table) = self.tabling.evaluation.position_of(subgoal) {
            self.wait_for(table, &targets, polarity)
        } else {
            self.generate(id, subgoal, goal, &targets, polarity);
            Ok(true)
        }
    }

    /// Also lists the *targets*: the variables of the arguments that have no mode, and then the other arguments.
    #[inline]
    pub(super) fn find_subgoal(&mut self, id: TabledId, goal: Cell, targets: &mut Cells) -> Fallible<Address> {
        self.revise_known_terms();
        let (tabled, terms, heap) = (self.program.tables.get(id), &mut self.tabling.terms, &self.heap);
        assert_eq!(heap.arguments(goal).len(), tabled.arity, "a goal must have its predicate's arguments");
        terms.start_row();
        terms.row.push(subgoal_header(id, tabled.arity - tabled.modes()));
        let arguments = heap.arguments(goal).iter().enumerate();
        for (_, &argument) in arguments.clone().filter(|(position, _)| !tabled.has_mode(*position)) {
            terms.intern(heap, argument, true).map_err(|unfit| unfit.fault(goal))?;
        }
        if terms.variables.len() + tabled.modes() > Cell::MAX_ARITY {
            return Fault::Representation("max_arity").into();
        }
        for &variable in &terms.variables {
            targets.push(variable);
        }
        for (_, &argument) in arguments.filter(|(position, _)| tabled.has_mode(*position)) {
            let argument = heap.resolve(argument);
            if !argument.is_var() {
                return Fault::Uninstantiation(argument).because("an argument with a mode must be unbound").into();
            } else if argument.is(Tag::Watched) && !heap.waiting_goals(argument).is_empty() {
                return Unfit::Constraint.fault(goal).into();
            }
            targets.push(argument);
        }
        let subgoal = terms.space.subgoal(&terms.row);
        self.stamp_known_terms();
        Ok(subgoal)
    }

    /// The goal of a subgoal, with these terms for its targets. With none it has new variables.
    pub(super) fn goal_of(&mut self, subgoal: Address, targets: &[Cell]) -> Cell {
        self.revise_known_terms();
        let (terms, heap) = (&mut self.tabling.terms, &mut self.heap);
        let tabled = self.program.tables.get(terms.space.predicate_of(subgoal));
        let (variables, moded) = targets.split_at(targets.len().saturating_sub(tabled.modes()));
        terms.start_row();
        terms.variables.extend(variables);
        let (mut words, mut moded) = (Vec::from_iter(terms.space.record(subgoal).1).into_iter(), moded.iter());
        let mut argument = |position| match tabled.has_mode(position) {
            true => moded.next().copied().unwrap_or_else(|| heap.variable()),
            false => terms.build(heap, words.next().expect("a subgoal has each argument with no mode")),
        };
        let arguments = Cells::from_iter((0..tabled.arity).map(&mut argument));
        heap.compound(tabled.name, &arguments)
    }

    fn generate(&mut self, id: TabledId, subgoal: Address, goal: Cell, targets: &[Cell], polarity: Polarity) {
        if self.tabling.evaluation.is_idle() {
            self.begin_evaluation(id);
        }
        let tabled = *self.program.tables.get(id);
        let mut arguments = Cells::from_slice(self.heap.arguments(goal));
        let target_term = self.heap.compound(sym::CALL, targets);
        let mut template = target_term;
        if tabled.moded != 0 {
            // The caller may have used one variable twice, but the table is that of any call of this subgoal.
            let mut parts = Cells::from_slice(&targets[..targets.len() - tabled.modes()]);
            for (_, argument) in arguments.iter_mut().enumerate().filter(|(position, _)| tabled.has_mode(*position)) {
                *argument = self.heap.variable();
                parts.push(*argument);
            }
            template = self.heap.compound(sym::CALL, &parts);
        }
        self.tabling.terms.space.begin(subgoal);
        let table = Incomplete::new(subgoal, id, Answers::new(targets.len(), tabled.modes()), tabled.is_incremental);
        let position = self.tabling.evaluation.open(table, self.choices.len(), polarity);
        self.fill_frame(&[Cell::count(position), template, target_term]);
        self.push_stub_choice(&stubs::COMPLETE);
        self.set_delays(Cell::NIL);
        self.dispatch.pc = stubs::NEW_ANSWER.entry();
        self.enter(tabled.clauses, &arguments);
    }

    /// The call is of a table that is incomplete.
    pub(super) fn wait_for(&mut self, table: Position, targets: &[Cell], polarity: Polarity) -> Fallible<bool> {
        let evaluation = &mut self.tabling.evaluation;
        evaluation.empty_batch();
        if evaluation.ahead.is_some() && table != evaluation.current {
            return Ok(self.start_again_in_turn());
        } else if polarity == Polarity::Negative && evaluation.has_true_answer(table) {
            return Ok(false);
        } else if evaluation.tables[table].is_settled {
            self.leave_frame();
            return Ok(true);
        }
        let Some(continuation) = self.capture(if polarity == Polarity::Positive { targets } else { &[] }) else {
            let goal = self.goal_of(self.tabling.evaluation.tables[table].subgoal, targets);
            let cause = "its answers are needed all at once, but finding them needs the result of this call";
            return Fault::Permission("collect", "incomplete_table", goal).because(cause).into();
        };
        self.tabling.evaluation.suspend(table, polarity, continuation);
        self.watch_suspension();
        Ok(false)
    }
}
