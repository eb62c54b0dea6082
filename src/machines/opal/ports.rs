//! Processes, and their success, redo and fail ports. A *port* is the code that handles one kind of message.
//!
//! The start ports are in `or.rs` and `and.rs`. A process is taken out of its element's table while it handles a
//! message. Afterwards `settle` puts it back, or ends it if it has nothing more to wait for.

use super::combinations::Conjunction;
use super::kernel::Element;
use super::messages::{Address, Continuation, Entry, Path, ProcessId, Seed, Signal, Solution};
use super::solver::Solver;
use super::terms::{OpenEnvironment, close, close_whole, has_constraints};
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
    /// The children that have not ended, each with the element that it is on.
    pub children: FxHashMap<ProcessId, usize>,
    /// Whether it has sent a success and had no redo yet. Until then it must not end, because its fail goes to its
    /// parent and could arrive before the success has been dealt with.
    pub awaits_redo: bool,
    pub kind: ProcessKind,
}

pub enum ProcessKind {
    /// It only waits for its children, whose answers go past it. An AND process that has made its last call is this
    /// too.
    Or,
    And(Box<Conjunction>),
    /// It has an engine solve its goal.
    Engine(Box<Solver>),
    /// It passes on the first answer of its child, and cancels the rest.
    OneOf,
    /// It collects the answers of its child. The environment has its report, and the term to unify the list with.
    All(Closed, Vec<Solution>),
    /// It reports each answer to the caller of the machine.
    Query,
}

impl Process {
    pub fn bytes(&self) -> usize {
        let own = match &self.kind {
            ProcessKind::And(conjunction) => conjunction.bytes(),
            ProcessKind::Engine(solver) => solver.bytes(),
            ProcessKind::All(environment, solutions) => {
                environment.bytes() + solutions.iter().map(Solution::bytes).sum::<usize>()
            }
            ProcessKind::Or | ProcessKind::OneOf | ProcessKind::Query => 0,
        };
        2 * size_of::<Process>() + own + self.path.as_ref().map_or(0, |path| size_of_val(&path[..]))
    }
}

impl Element {
    /// Makes a process of a seed.
    pub(super) fn sprout(&mut self, seed: &Seed, kind: ProcessKind) -> Process {
        self.counts.processes += 1;
        Process {
            address: Address { element: self.number, process: seed.id },
            procedure: seed.procedure,
            success: seed.success,
            failure: seed.failure,
            path: seed.path.clone(),
            children: FxHashMap::default(),
            awaits_redo: false,
            kind,
        }
    }

    /// Starts a process that wants one answer of a relation, or the list of them all.
    pub(super) fn start_collector(&mut self, seed: &Seed, relation: usize) {
        let mut process = self.sprout(seed, ProcessKind::OneOf);
        let (mut input, mut path) = (seed.input.clone(), None);
        if let Entry::All(_) = seed.entry {
            let open = OpenEnvironment::open(&mut self.scratch, &seed.input);
            let (goal, list) = open.arguments.split_at(open.arguments.len() - 1);
            process.kind = ProcessKind::All(close(&mut open.engine.heap, open.report, list), Vec::new());
            (input, path) = (close(&mut open.engine.heap, goal[goal.len() - 1], goal), Some(Vec::new()));
        }
        let success = seed.success.through(process.address, 0);
        self.start_child(&mut process, (seed.procedure, Entry::Or(relation)), input, path, success);
        self.settle(process);
    }

    pub(super) fn succeed(&mut self, process: &mut Process, solutions: Vec<Solution>) {
        if !solutions.is_empty() {
            process.awaits_redo = true;
            self.signal(
                process.success.to,
                Signal::Success { from: process.address, goal: process.success.goal, solutions },
            );
        }
    }

    /// Keeps a process until its next message, or ends it if it has nothing to wait for.
    pub(super) fn settle(&mut self, process: Process) {
        let is_solving = matches!(&process.kind, ProcessKind::Engine(solver) if !solver.is_done());
        if is_solving || process.awaits_redo || !process.children.is_empty() {
            self.processes.insert(process.address.process, process);
        } else {
            self.end(process, None);
        }
    }

    /// Ends a process: tells its parent, and cancels any children that it still has.
    pub(super) fn end(&mut self, process: Process, exception: Option<Box<Exception>>) {
        match process.kind {
            ProcessKind::Query => {
                self.outcomes.push(exception.map_or(Outcome::Exhausted, |exception| Outcome::Raised(*exception)))
            }
            _ => self.signal(process.failure, Signal::Fail(process.address.process, exception)),
        }
        self.cancel(process);
    }

    pub(super) fn cancel(&mut self, mut process: Process) {
        self.cancel_children(&mut process);
        if let ProcessKind::Engine(solver) = process.kind {
            solver.abandon();
        }
    }

    fn cancel_children(&mut self, process: &mut Process) {
        for (process, element) in process.children.drain() {
            self.signal(Address { element, process }, Signal::Cancel);
        }
    }

    /// Gives a signal to a process. If the process has ended, the sender did not know that yet, and the signal is
    /// dropped.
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
                process.awaits_redo = false;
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
        let mut kind = std::mem::replace(&mut process.kind, ProcessKind::Or);
        let early_end =
            if let ProcessKind::And(conjunction) = &mut kind { self.combine(&mut process, conjunction) } else { None };
        process.kind = kind;
        match early_end {
            Some(exception) => self.end(process, exception),
            None => self.settle(process),
        }
    }

    fn success_port(&mut self, process: &mut Process, from: Address, goal: usize, mut solutions: Vec<Solution>) {
        match &mut process.kind {
            ProcessKind::And(conjunction) => return conjunction.take_answers(from, goal, solutions),
            ProcessKind::All(_, all) => all.append(&mut solutions),
            ProcessKind::Query => {
                let answer = |solution: Solution| Answer::plain(solution.report, true);
                self.outcomes.extend(solutions.into_iter().map(answer).map(Outcome::Answer));
            }
            ProcessKind::OneOf => {
                process.kind = ProcessKind::Or;
                self.cancel_children(process);
                let first = Solution { path: process.path.clone(), ..solutions.swap_remove(0) };
                return self.succeed(process, vec![first]);
            }
            ProcessKind::Or | ProcessKind::Engine(_) => return,
        }
        self.signal(from, Signal::Redo);
    }

    /// Notes that a child has ended. Returns the child's exception if this process is to pass that on.
    fn fail_port(
        &mut self,
        process: &mut Process,
        child: ProcessId,
        exception: Option<Box<Exception>>,
    ) -> Option<Box<Exception>> {
        process.children.remove(&child)?;
        match &mut process.kind {
            ProcessKind::And(conjunction) => return conjunction.note_end(child, exception),
            ProcessKind::All(environment, solutions) if exception.is_none() => {
                solutions.sort_by(|left, right| left.path.cmp(&right.path));
                let open = OpenEnvironment::open(&mut self.scratch, environment);
                let may_wake =
                    !open.arguments[0].is_var() && solutions.iter().any(|solution| has_constraints(&solution.report));
                let items: Vec<Cell> =
                    solutions.drain(..).map(|solution| open.engine.heap.import(&solution.report)).collect();
                let list = open.engine.heap.list(&items);
                // Unifying the list may wake goals, and only a running engine can run those.
                if may_wake {
                    let input = close(&mut open.engine.heap, open.report, &[open.arguments[0], list]);
                    let unify = (self.run.program.hook(sym::EQUALS, 2), Entry::Or(0));
                    process.kind = ProcessKind::Or;
                    self.start_child(process, unify, input, process.path.clone(), process.success);
                    return None;
                }
                if open.engine.unify(open.arguments[0], list) {
                    let report = close_whole(&mut open.engine.heap, open.report);
                    self.succeed(process, vec![Solution { report, path: process.path.clone() }]);
                }
            }
            _ => {}
        }
        exception
    }
}
