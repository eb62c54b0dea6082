//! A process whose goal an engine solves, depth-first.
//!
//! The engine runs for a quantum at a time, so its element can still handle messages. A pure goal may run ahead of
//! demand, and sends its answers in batches. Any other goal waits for a redo after each answer, so that it has no
//! effect too soon.

use super::OpalRun;
use super::fallback::returns;
use super::kernel::Element;
use super::messages::{Entry, ProcessId, Seed, Solution, extended};
use super::ports::ProcessKind;
use super::terms::{OpenEnvironment, choices_in, close, close_whole};
use crate::engine::{Engine, Event, Exception, Job};
use crate::ir::{Callee, ProcId};
use crate::term::control::stop;
use crate::term::{Cell, Closed, Store};
use std::time::Instant;

/// The calls that an engine makes before its element handles messages again.
const QUANTUM: u64 = 1 << 15;
/// How many answers of a pure goal go in one message.
const BATCH: usize = 256;
/// Answers are kept back for at most this many calls, so that they can go in fewer messages.
const DELAY: u64 = 1 << 19;
/// The time of a typical call, in nanoseconds or in simulated instructions.
const CALL_TIME: u64 = 8;

pub struct Solver {
    /// It is `None` once the engine has no more answers.
    engine: Option<Box<Engine>>,
    /// Whether the first part of its report is to be unified with its value.
    returns: bool,
    /// Whether the first part of its report is the choices that made a combination.
    combines: bool,
    is_pure: bool,
    /// The answers that have not been sent yet.
    found: Vec<Solution>,
    /// How many answers it has found, which is the last choice in the path of the next.
    count: u32,
    exception: Option<Box<Exception>>,
    /// The calls since it last sent answers.
    delay: u64,
    /// Whether it is on the agenda.
    pub is_scheduled: bool,
}

impl Solver {
    pub fn is_done(&self) -> bool {
        self.engine.is_none() && self.found.is_empty() && self.exception.is_none()
    }

    /// The memory that it holds. The engine accounts for its own stacks as they grow.
    pub fn bytes(&self) -> usize {
        Engine::LEAST_BYTES + self.found.iter().map(Solution::bytes).sum::<usize>()
    }

    pub fn abandon(self) {
        if let Some(mut engine) = self.engine {
            engine.run_cleanups();
        }
    }

    /// Whether its engine should run, given whether the process is waiting for a redo.
    fn wants_to_run(&self, awaits_redo: bool) -> bool {
        self.engine.is_some()
            && if self.is_pure { self.found.len() < BATCH } else { self.found.is_empty() && !awaits_redo }
    }
}

/// Measures time in typical calls. An engine's count of calls is not enough, because it leaves out returns and
/// built-ins, which may take any time.
enum Stopwatch {
    Real(Instant),
    Simulated(u64),
}

impl Stopwatch {
    fn start(run: &OpalRun) -> Stopwatch {
        match run.pool.simulation {
            None => Stopwatch::Real(Instant::now()),
            Some(_) => Stopwatch::Simulated(run.program.meter.instructions()),
        }
    }

    fn read(&self, run: &OpalRun) -> u64 {
        let time = match self {
            Stopwatch::Real(start) => start.elapsed().as_nanos() as u64,
            Stopwatch::Simulated(start) => run.program.meter.instructions() - start,
        };
        time / CALL_TIME
    }
}

fn parts(store: &Store, pair: Cell) -> (Cell, Cell) {
    store.pair(pair).expect("it was made as a pair")
}

impl Element {
    /// Makes a process of a seed, with an engine that calls this procedure.
    pub(super) fn start_solver(&mut self, seed: Box<Seed>, procedure: ProcId) {
        let mut process = self.sprout(&seed, ProcessKind::Or);
        let (returns, mut input) = (returns(Callee::Known(procedure), &self.run.program), seed.input);
        if returns {
            // The engine returns the value, and takes no argument for it. So that argument moves into the report, and
            // `report_of` unifies the two in each answer.
            let open = OpenEnvironment::open(&mut self.scratch, &input);
            let (result, arguments) = open.arguments.split_last().expect("a call has a place for its value");
            let report = open.engine.heap.cons(*result, open.report);
            input = close(&mut open.engine.heap, report, arguments);
        }
        let mut engine = Engine::new(Job::on_copies(procedure, input, &self.run.program));
        engine.set_turn(true);
        let solver = Solver {
            engine: Some(engine),
            returns,
            combines: matches!(seed.entry, Entry::Combinations(..)),
            is_pure: seed.is_pure,
            found: Vec::new(),
            count: 0,
            exception: None,
            delay: DELAY,
            is_scheduled: false,
        };
        process.kind = ProcessKind::Engine(Box::new(solver));
        self.settle(process);
        self.schedule(seed.id);
    }

    /// Runs a process's engine for up to a quantum, and sends the answers that are due. Returns the calls that it made.
    pub(super) fn solve(&mut self, id: ProcessId) -> u64 {
        let Some(mut process) = self.processes.remove(&id) else { return 0 };
        let ProcessKind::Engine(solver) = &mut process.kind else { unreachable!("only a solver is scheduled") };
        let (mut calls, stopwatch) = (0, Stopwatch::start(&self.run));
        solver.is_scheduled = false;
        while calls < QUANTUM && solver.wants_to_run(process.awaits_redo) {
            let engine = solver.engine.as_mut().expect("it wants to run");
            let (before, event) = (engine.counters(), engine.run());
            calls += engine.counters().calls - before.calls + 1;
            self.statistics.calls += engine.counters().calls - before.calls;
            self.statistics.collections += engine.counters().collections - before.collections;
            match event {
                Event::Answer(answer) => {
                    if !answer.may_have_more {
                        solver.engine = None;
                    }
                    let number = (solver.count > 0 || answer.may_have_more).then_some(solver.count);
                    solver.count = solver.count.saturating_add(1);
                    let Some(mut report) = self.report_of(answer.term, solver.returns) else { continue };
                    let path = if solver.combines {
                        let chosen;
                        (chosen, report.root) = parts(&report, report.root);
                        extended(&process.path, choices_in(&report, chosen).chain(number))
                    } else {
                        extended(&process.path, number)
                    };
                    solver.found.push(Solution { report, path });
                }
                Event::Exhausted => solver.engine = None,
                Event::Raised(exception) => (solver.engine, solver.exception) = (None, Some(Box::new(exception))),
                Event::Stopped(reason) => stop(reason),
                // Only a pure goal is stopped by the clock. Otherwise luck would decide whether a short series of
                // updates is interleaved with another branch's.
                _ if solver.is_pure && stopwatch.read(&self.run) >= QUANTUM => break,
                _ => {}
            }
        }
        self.agenda.spend(stopwatch.read(&self.run).saturating_sub(calls) as i64);
        let is_due = !process.awaits_redo && (solver.delay + calls >= DELAY || !solver.wants_to_run(false));
        let solutions = if is_due { std::mem::take(&mut solver.found) } else { Vec::new() };
        solver.delay = if solutions.is_empty() { solver.delay + calls } else { 0 };
        let awaits_redo = process.awaits_redo || !solutions.is_empty();
        let (goes_on, exception) = (solver.wants_to_run(awaits_redo), solver.exception.take_if(|_| !awaits_redo));
        self.succeed(&mut process, solutions);
        if exception.is_some() {
            self.end(process, exception);
            return calls;
        }
        self.settle(process);
        if goes_on {
            self.schedule(id);
        }
        calls
    }

    /// The report in an engine's answer, or `None` if the value does not unify with the one that the call expects.
    fn report_of(&mut self, mut answer: Closed, returns: bool) -> Option<Closed> {
        if !returns {
            answer.root = parts(&answer, answer.root).1;
            return Some(answer);
        }
        self.scratch.heap.clear();
        let pair = self.scratch.heap.import(&answer);
        let (value, report) = parts(&self.scratch.heap, pair);
        let (result, report) = parts(&self.scratch.heap, report);
        self.scratch.unify(result, value).then(|| close_whole(&mut self.scratch.heap, report))
    }
}
