//! Giving a goal to an engine, when it has no token code or does not suit tokens.
//!
//! The engine gets a closed copy of the goal, and solves it depth-first. Each answer is copied back and goes on as a
//! token. An engine that may have more answers waits in the pool as a token too, so it gets its fair share of time.

use super::accounting::Charge;
use super::cycle::{Action, RunningToken};
use super::frames::Frame;
use super::memory::{Environment, Molecule};
use super::processor::Processor;
use super::{Policy, Token};
use crate::engine::{Answer, Engine, Event, Job};
use crate::ir::ProcId;
use crate::machines::Outcome;
use crate::term::control::stop;
use crate::term::{Cell, Closed, Heap, sym};
use std::sync::Arc;

/// This many calls of an engine use as much of the quantum as one instruction.
const CALLS_PER_INSTRUCTION: isize = 16;
/// Each run of an engine uses this much of the quantum, however few calls it makes.
const INSTRUCTIONS_PER_RUN: isize = 16;

/// A goal that an engine is solving.
pub struct EngineGoal<'c> {
    engine: Box<Engine>,
    procedure: ProcId,
    /// The goal's unbound variables, which each answer reports in this order.
    variables: Vec<usize>,
    /// What the value is to be unified with, if the procedure returns one.
    result: Option<Molecule<'c>>,
    /// Whether it has made the node of the environment from which all its answers branch.
    has_node: bool,
    _charge: Charge,
}

impl<'c> EngineGoal<'c> {
    pub fn abandon(mut self) {
        self.engine.run_cleanups();
    }
}

/// A goal's arguments as an engine takes them, and the numbers of its unbound variables.
struct Input {
    term: Closed,
    variables: Vec<usize>,
}

impl Input {
    /// Copies some terms. `arguments` makes the goal's arguments from the copies.
    fn new(
        environment: &Environment,
        terms: &[Molecule],
        arguments: impl FnOnce(&mut Heap, Vec<Cell>) -> Vec<Cell>,
    ) -> Input {
        let mut variables = Vec::new();
        let term = Closed::build(|heap| {
            let exported = environment.export(terms, heap);
            variables.extend(exported.variables.iter().map(|&(number, _)| number));
            let report = heap.list_onto(exported.variables.iter().map(|&(_, copy)| copy), Cell::NIL);
            let arguments = arguments(heap, exported.terms);
            let arguments = heap.list(&arguments);
            heap.cons(report, arguments)
        });
        Input { term, variables }
    }
}

impl<'c> Processor<'c> {
    /// Has an engine make the call that the token stands at.
    pub(super) fn call_engine(&mut self, procedure: ProcId, token: RunningToken<'c>) -> Option<RunningToken<'c>> {
        let arguments: Vec<_> = token.parameters.molecules(token.context).collect();
        self.start_engine(procedure, None, &arguments, token.continuation)
    }

    /// Has an engine call a procedure with the arguments that a closure holds, if there is one, and then some more.
    pub(super) fn start_engine(
        &mut self,
        procedure: ProcId,
        closure: Option<Molecule<'c>>,
        more: &[Molecule<'c>],
        continuation: Arc<Frame<'c>>,
    ) -> Option<RunningToken<'c>> {
        let (more, result) = more.split_at(more.len() - usize::from(self.returns(procedure)));
        let input = match closure {
            None => Input::new(&self.environment, more, |_, copies| copies),
            Some(closure) => {
                let all: Vec<_> = self.environment.resolve(closure).arguments().chain(more.iter().copied()).collect();
                Input::new(&self.environment, &all, |_, copies| copies)
            }
        };
        let goal = self.goal(procedure, input, result.first().copied());
        self.resume_engine(goal, continuation)
    }

    /// Whether an engine comes to the end of a call's answers in a short trial. The answers are thrown away.
    pub(super) fn ends_soon(&mut self, procedure: ProcId, token: &RunningToken<'c>) -> bool {
        let arguments: Vec<_> = token.parameters.molecules(token.context).collect();
        let input = Input::new(&self.environment, &arguments, |_, copies| copies);
        let compounds = input.term.bytes() / size_of::<[Cell; 2]>();
        let mut engine = self.goal(procedure, input, None).engine;
        let ends_soon = engine.ends_soon();
        if !ends_soon {
            self.back_off(procedure, compounds);
        }
        self.fuel -= engine.counters().calls as isize / CALLS_PER_INSTRUCTION;
        ends_soon
    }

    /// Has an engine unify the pairs that the last unification deferred, as the goal `Lefts = Rights`.
    pub(super) fn unify_in_engine(&mut self, continuation: Arc<Frame<'c>>) -> Option<RunningToken<'c>> {
        let (left, right): (Vec<_>, Vec<_>) = self.environment.deferred().iter().copied().unzip();
        let unify = self.run.program.hook(sym::EQUALS, 2);
        let sides = |heap: &mut Heap, cells: Vec<Cell>| cells.chunks(left.len()).map(|side| heap.list(side)).collect();
        let input = Input::new(&self.environment, &[&left[..], &right].concat(), sides);
        self.environment.clear_deferred();
        let goal = self.goal(unify, input, None);
        self.resume_engine(goal, continuation)
    }

    fn goal(&mut self, procedure: ProcId, input: Input, result: Option<Molecule<'c>>) -> Box<EngineGoal<'c>> {
        let Input { term: input, variables } = input;
        self.statistics.bytes_copied += input.bytes();
        let _charge = Charge::new(Engine::LEAST_BYTES + input.bytes());
        let mut engine = Engine::new(Job::on_copies(procedure, input, &self.run.program));
        engine.set_turn(true);
        Box::new(EngineGoal { engine, procedure, variables, result, has_node: false, _charge })
    }

    /// Runs the engine to its next answer, or for the rest of the quantum.
    pub(super) fn resume_engine(
        &mut self,
        mut goal: Box<EngineGoal<'c>>,
        continuation: Arc<Frame<'c>>,
    ) -> Option<RunningToken<'c>> {
        loop {
            let before = goal.engine.counters();
            let event = goal.engine.run();
            let calls = goal.engine.counters().calls - before.calls;
            self.statistics.calls += calls;
            self.statistics.collections += goal.engine.counters().collections - before.collections;
            self.fuel -= INSTRUCTIONS_PER_RUN + calls as isize / CALLS_PER_INSTRUCTION;
            match event {
                Event::Answer(answer) => return self.take_answer(goal, &answer, continuation),
                Event::Exhausted => return self.after_unification(false, RunningToken::returning(continuation)),
                Event::Raised(exception) => {
                    self.outcomes.push(Outcome::Raised(exception));
                    return None;
                }
                Event::Stopped(reason) => stop(reason),
                _ => {}
            }
            if self.fuel < 0 {
                self.suspend(Action::ResumeEngine(goal), continuation);
                return None;
            }
        }
    }

    /// Goes on with an answer. If more may follow, the engine goes into the pool as the next branch.
    fn take_answer(
        &mut self,
        mut goal: Box<EngineGoal<'c>>,
        answer: &Answer,
        continuation: Arc<Frame<'c>>,
    ) -> Option<RunningToken<'c>> {
        if answer.may_have_more && !std::mem::replace(&mut goal.has_node, true) {
            self.environment.duplicate();
        }
        let (environment, branch) = (self.environment.node().clone(), self.environment.branch.saturating_add(1));
        self.statistics.bytes_copied += answer.term.bytes();
        let succeeds = self.environment.take_answer(&answer.term, &goal.variables, goal.result);
        if !answer.may_have_more {
            return self.after_unification(succeeds, RunningToken::returning(continuation));
        }
        let (name, action) = (self.name_of_token(Some(goal.procedure), &continuation), Action::ResumeEngine(goal));
        let rest = Token { action, environment, branch, number: 0, name, continuation: continuation.clone() };
        self.tokens_made += 1;
        self.send_token(rest);
        let token = self.after_unification(succeeds, RunningToken::returning(continuation))?;
        if self.run.policy == Policy::Deep {
            return Some(token);
        }
        // In a fair pool the answer must queue like any other new branch, or it could keep the processor for ever.
        self.suspend(Action::Run(token.pc, token.context, token.parameters), token.continuation);
        None
    }
}
