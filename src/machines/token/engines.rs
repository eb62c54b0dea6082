//! The goals that are not Horn clauses. Each goes to an engine as a closed copy, and is a token too.

use super::cycle::{State, Work};
use super::frames::Frame;
use super::storage::Charge;
use super::terms::Molecule;
use super::{Policy, Processor, Token};
use crate::engine::{Answer, Engine, Event, Job};
use crate::ir::ProcId;
use crate::machines::Outcome;
use crate::term::control::stop;
use crate::term::{Cell, Closed, Heap, Tag, sym};
use std::sync::Arc;

pub struct Goal {
    engine: Box<Engine>,
    /// The goal's unbound variables, which each answer reports in this order.
    variables: Vec<usize>,
    result: Option<Molecule>,
    /// Whether its answers have a node of the environment to themselves.
    has_node: bool,
    _charge: Charge,
}

impl Goal {
    pub fn abandon(mut self) {
        self.engine.run_cleanups();
    }
}

impl Processor {
    /// Has an engine make the call that the token stands at.
    pub(super) fn hand_over(&mut self, procedure: ProcId, state: State) -> Option<State> {
        let arguments: Vec<_> = state.parameters.molecules(state.context).collect();
        self.start_engine(procedure, &arguments, state.continuation)
    }

    pub(super) fn start_engine(
        &mut self,
        procedure: ProcId,
        arguments: &[Molecule],
        continuation: Arc<Frame>,
    ) -> Option<State> {
        let (inputs, result) = arguments.split_at(arguments.len() - usize::from(self.returns(procedure)));
        let goal = self.goal(procedure, inputs, result.first().copied(), |_, cells| cells);
        self.draw(goal, continuation)
    }

    pub(super) fn ends_soon(&mut self, procedure: ProcId, state: &State) -> bool {
        let arguments: Vec<_> = state.parameters.molecules(state.context).collect();
        let copied = self.statistics.bytes_copied;
        let mut engine = self.goal(procedure, &arguments, None, |_, cells| cells).engine;
        let ends_soon = engine.ends_soon();
        if !ends_soon {
            self.back_off(procedure, (self.statistics.bytes_copied - copied) / size_of::<[Cell; 2]>());
        }
        self.fuel -= engine.counters().calls as isize / 16;
        ends_soon
    }

    /// Finishes a unification that binds variables which goals wait for.
    pub(super) fn unify_in_engine(&mut self, continuation: Arc<Frame>) -> Option<State> {
        let (left, right): (Vec<_>, Vec<_>) = self.environment.deferred.drain(..).unzip();
        let unify = self.shared.program.hook(sym::EQUALS, 2);
        let sides = |heap: &mut Heap, cells: Vec<Cell>| cells.chunks(left.len()).map(|side| heap.list(side)).collect();
        let goal = self.goal(unify, &[&left[..], &right].concat(), None, sides);
        self.draw(goal, continuation)
    }

    fn goal(
        &mut self,
        procedure: ProcId,
        terms: &[Molecule],
        result: Option<Molecule>,
        arguments: impl FnOnce(&mut Heap, Vec<Cell>) -> Vec<Cell>,
    ) -> Box<Goal> {
        self.procedure = Some(procedure);
        let mut variables = Vec::new();
        let input = Closed::build(|heap| {
            let (cells, copies) = self.environment.export(terms, heap);
            let (report, arguments) =
                (heap.list_onto(copies.iter().map(|copy| copy.1), Cell::NIL), arguments(heap, cells));
            variables.extend(copies.iter().map(|copy| copy.0));
            let arguments = heap.list(&arguments);
            heap.cons(report, arguments)
        });
        self.statistics.bytes_copied += input.bytes();
        let _charge = Charge::new(Engine::LEAST_BYTES + input.bytes());
        let mut engine = Engine::new(Job::on_copies(procedure, input, &self.shared.program));
        engine.set_turn(true);
        Box::new(Goal { engine, variables, result, has_node: false, _charge })
    }

    /// Runs the engine to its next answer, or for the rest of the quantum.
    pub(super) fn draw(&mut self, mut goal: Box<Goal>, continuation: Arc<Frame>) -> Option<State> {
        loop {
            let before = goal.engine.counters();
            let event = goal.engine.run();
            let calls = goal.engine.counters().calls - before.calls;
            self.statistics.calls += calls;
            self.statistics.collections += goal.engine.counters().collections - before.collections;
            self.fuel -= 16 + calls as isize / 16;
            match event {
                Event::Answer(answer) => return self.take_answer(goal, &answer, continuation),
                Event::Exhausted => return self.after_unification(false, State::returning(continuation)),
                Event::Raised(exception) => {
                    self.outcomes.push(Outcome::Raised(exception));
                    return None;
                }
                Event::Stopped(reason) => stop(reason),
                _ => {}
            }
            if self.fuel < 0 {
                self.put_down(Work::Draw(goal), continuation);
                return None;
            }
        }
    }

    fn take_answer(&mut self, mut goal: Box<Goal>, answer: &Answer, continuation: Arc<Frame>) -> Option<State> {
        if answer.may_have_more && !std::mem::replace(&mut goal.has_node, true) {
            self.environment.duplicate();
        }
        let (environment, branch) = (self.environment.node().clone(), self.environment.branch.saturating_add(1));
        self.statistics.bytes_copied += answer.term.bytes();
        let pair = self.environment.import(&answer.term);
        let (value, mut report) = (pair.arguments().get(0, pair.context), pair.arguments().get(1, pair.context));
        for &variable in &goal.variables {
            debug_assert!(report.cell.is(Tag::List));
            let item = report.arguments().get(0, pair.context);
            report = report.arguments().get(1, pair.context);
            // The goals that waited for a variable have been dealt with, and what is left of them is on its copy.
            if self.environment.is_plain_and_unbound(variable) {
                self.environment.unify(Molecule::variable(variable), item);
            } else {
                self.environment.bind(variable, item);
            }
        }
        let succeeds = goal.result.is_none_or(|result| self.environment.unify(result, value));
        if !answer.may_have_more {
            return self.after_unification(succeeds, State::returning(continuation));
        }
        let rest = Token { work: Work::Draw(goal), environment, branch, number: 0, continuation: continuation.clone() };
        self.tokens_made += 1;
        self.send_token(rest);
        let state = self.after_unification(succeeds, State::returning(continuation))?;
        if self.shared.policy == Policy::Deep {
            return Some(state);
        }
        // As at any other choice, or the first answer would keep the processor for ever.
        self.put_down(Work::Run(state.pc, state.context, state.parameters), state.continuation);
        None
    }
}
