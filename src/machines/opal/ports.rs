//! Processes, and their success, redo and fail ports.

use super::and::Conjunction;
use super::kernel::Element;
use super::messages::{Address, Continuation, Entry, Path, ProcessId, Seed, Signal, Solution};
use super::solver::Solver;
use super::terms::{Frame, close, close_whole, has_constraints};
use crate::engine::{Answer, Exception};
use crate::ir::ProcId;
use crate::machines::Outcome;
use crate::term::{Cell, Closed, sym};
use rustc_hash::FxHashMap;

pub struct Process {
    pub address: Address,
    pub procedure: ProcId,
    pub success: Continuation,
    pub failure: Address,
    pub path: Path,
    /// With the element that each is on.
    pub children: FxHashMap<ProcessId, usize>,
    /// Whether it has sent a success, and had no redo yet. Until then it must not say that it has ended.
    pub is_ahead: bool,
    pub kind: Kind,
}

pub enum Kind {
    /// Waits for its children, whose answers go past it. So does an AND process after its last call.
    Or,
    And(Box<Conjunction>),
    Engine(Box<Solver>),
    OneOf,
    /// With `[Report, List]`.
    All(Closed, Vec<Solution>),
    Query,
}

impl Process {
    pub fn bytes(&self) -> usize {
        let own = match &self.kind {
            Kind::And(conjunction) => conjunction.bytes(),
            Kind::Engine(solver) => solver.bytes(),
            Kind::All(environment, solutions) => {
                environment.bytes() + solutions.iter().map(Solution::bytes).sum::<usize>()
            }
            Kind::Or | Kind::OneOf | Kind::Query => 0,
        };
        2 * size_of::<Process>() + own + self.path.as_ref().map_or(0, |path| size_of_val(&path[..]))
    }
}

impl Element {
    pub(super) fn sprout(&mut self, seed: &Seed, kind: Kind) -> Process {
        self.counts.processes += 1;
        Process {
            address: Address { element: self.number, process: seed.id },
            procedure: seed.procedure,
            success: seed.success,
            failure: seed.failure,
            path: seed.path.clone(),
            children: FxHashMap::default(),
            is_ahead: false,
            kind,
        }
    }

    /// Starts a process that takes the answers of a relation for itself.
    pub(super) fn start_collector(&mut self, seed: &Seed, relation: usize) {
        let mut process = self.sprout(seed, Kind::OneOf);
        let (mut input, mut path) = (seed.input.clone(), None);
        if let Entry::All(_) = seed.entry {
            let frame = Frame::open(&mut self.scratch, &seed.input);
            let (goal, list) = frame.arguments.split_at(frame.arguments.len() - 1);
            process.kind = Kind::All(close(&mut frame.engine.heap, frame.report, list), Vec::new());
            (input, path) = (close(&mut frame.engine.heap, goal[goal.len() - 1], goal), Some(Vec::new()));
        }
        let success = seed.success.through(process.address, 0);
        self.start_child(&mut process, (seed.procedure, Entry::Or(relation)), input, path, success);
        self.settle(process);
    }

    pub(super) fn succeed(&mut self, process: &mut Process, solutions: Vec<Solution>) {
        if !solutions.is_empty() {
            process.is_ahead = true;
            self.signal(
                process.success.to,
                Signal::Success { from: process.address, goal: process.success.goal, solutions },
            );
        }
    }

    /// Keeps a process until its next message, or ends it if it has nothing to wait for.
    pub(super) fn settle(&mut self, process: Process) {
        let is_solving = matches!(&process.kind, Kind::Engine(solver) if !solver.is_done());
        if is_solving || process.is_ahead || !process.children.is_empty() {
            self.processes.insert(process.address.process, process);
        } else {
            self.end(process, None);
        }
    }

    pub(super) fn end(&mut self, process: Process, exception: Option<Box<Exception>>) {
        match process.kind {
            Kind::Query => {
                self.outcomes.push(exception.map_or(Outcome::Exhausted, |exception| Outcome::Raised(*exception)))
            }
            _ => self.signal(process.failure, Signal::Fail(process.address.process, exception)),
        }
        self.cancel(process);
    }

    pub(super) fn cancel(&mut self, mut process: Process) {
        self.cancel_children(&mut process);
        if let Kind::Engine(solver) = process.kind {
            solver.abandon();
        }
    }

    fn cancel_children(&mut self, process: &mut Process) {
        process
            .children
            .drain()
            .for_each(|(process, element)| self.signal(Address { element, process }, Signal::Cancel));
    }

    /// A message for a process that has ended was sent before its sender knew, and is dropped.
    pub(super) fn deliver(&mut self, id: ProcessId, signal: Signal) {
        self.note_signal(id, &signal);
        self.counts.cancelled += u64::from(matches!(signal, Signal::Cancel));
        let Some(mut process) = self.processes.remove(&id) else {
            if let Signal::Cancel = signal {
                self.seeds.remove(&id);
            }
            return;
        };
        match signal {
            Signal::Cancel => return self.cancel(process),
            Signal::Redo => {
                process.is_ahead = false;
                self.settle(process);
                return self.schedule(id);
            }
            Signal::Success { from, goal, solutions } => self.success_port(&mut process, from, goal, solutions),
            Signal::Fail(child, exception) => {
                if let Some(exception) = self.fail_port(&mut process, child, exception) {
                    return self.end(process, Some(exception));
                }
            }
        }
        let mut kind = std::mem::replace(&mut process.kind, Kind::Or);
        let early_end =
            if let Kind::And(conjunction) = &mut kind { self.combine(&mut process, conjunction) } else { None };
        process.kind = kind;
        match early_end {
            Some(exception) => self.end(process, exception),
            None => self.settle(process),
        }
    }

    fn success_port(&mut self, process: &mut Process, from: Address, goal: usize, mut solutions: Vec<Solution>) {
        match &mut process.kind {
            Kind::And(conjunction) => return conjunction.take_answers(from, goal, solutions),
            Kind::All(_, all) => all.append(&mut solutions),
            Kind::Query => {
                let answer =
                    |solution: Solution| Answer { term: solution.report, may_have_more: true, has_cleanups: false };
                self.outcomes.extend(solutions.into_iter().map(answer).map(Outcome::Answer));
            }
            Kind::OneOf => {
                process.kind = Kind::Or;
                self.cancel_children(process);
                let first = Solution { path: process.path.clone(), ..solutions.swap_remove(0) };
                return self.succeed(process, vec![first]);
            }
            Kind::Or | Kind::Engine(_) => return,
        }
        self.signal(from, Signal::Redo);
    }

    /// Returns the exception if it is to be passed on.
    fn fail_port(
        &mut self,
        process: &mut Process,
        child: ProcessId,
        exception: Option<Box<Exception>>,
    ) -> Option<Box<Exception>> {
        process.children.remove(&child)?;
        match &mut process.kind {
            Kind::And(conjunction) => return conjunction.note_end(child, exception),
            Kind::All(environment, solutions) if exception.is_none() => {
                solutions.sort_by(|left, right| left.path.cmp(&right.path));
                let frame = Frame::open(&mut self.scratch, environment);
                let may_wake =
                    !frame.arguments[0].is_var() && solutions.iter().any(|solution| has_constraints(&solution.report));
                let items: Vec<Cell> =
                    solutions.drain(..).map(|solution| frame.engine.heap.import(&solution.report)).collect();
                let list = frame.engine.heap.list(&items);
                if may_wake {
                    let input = close(&mut frame.engine.heap, frame.report, &[frame.arguments[0], list]);
                    let unify = (self.site.program.hook(sym::EQUALS, 2), Entry::Or(0));
                    process.kind = Kind::Or;
                    self.start_child(process, unify, input, process.path.clone(), process.success);
                    return None;
                }
                let report = frame
                    .engine
                    .unify(frame.arguments[0], list)
                    .then(|| close_whole(&mut frame.engine.heap, frame.report));
                let solution = report.map(|report| Solution { report, path: process.path.clone() });
                self.succeed(process, Vec::from_iter(solution));
            }
            _ => {}
        }
        exception
    }
}
