//! A process that has an engine solve its seed, depth-first.

use super::fallback::returns;
use super::kernel::{Element, Site};
use super::messages::{Entry, ProcessId, Seed, Solution, extended};
use super::ports::Kind;
use super::terms::{Frame, choices_in, close, close_whole};
use crate::engine::{Engine, Event, Exception, Job};
use crate::ir::{Callee, ProcId};
use crate::term::control::stop;
use crate::term::{Cell, Closed, Store};
use std::time::Instant;

/// The calls between two looks at the element's messages.
const SPELL: u64 = 1 << 15;
/// How many answers of a pure goal go in one message.
const BATCH: usize = 256;
/// The most calls for which it keeps answers back, to make fewer messages.
const DELAY: u64 = 1 << 19;
/// What a usual call takes, in nanoseconds or in simulated instructions.
const CALL_TIME: u64 = 8;

pub struct Solver {
    /// `None` once it has no more to do.
    engine: Option<Box<Engine>>,
    /// Whether the first part of its report is to be unified with its value.
    returns: bool,
    /// Whether the first part of its report is the choices that made a combination.
    combines: bool,
    is_pure: bool,
    found: Vec<Solution>,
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

    /// The engine reports its own.
    pub fn bytes(&self) -> usize {
        Engine::LEAST_BYTES + self.found.iter().map(Solution::bytes).sum::<usize>()
    }

    pub fn abandon(self) {
        self.engine.into_iter().for_each(|mut engine| engine.run_cleanups());
    }

    /// Whether it may go on without being asked.
    fn wants_to_run(&self, is_ahead: bool) -> bool {
        self.engine.is_some()
            && if self.is_pure { self.found.len() < BATCH } else { self.found.is_empty() && !is_ahead }
    }
}

/// Tells time in usual calls. An engine's own count misses returns and built-ins, which may take any time.
enum Stopwatch {
    Real(Instant),
    Simulated(u64),
}

impl Stopwatch {
    fn start(site: &Site) -> Stopwatch {
        match site.pool.simulation {
            None => Stopwatch::Real(Instant::now()),
            Some(_) => Stopwatch::Simulated(site.program.meter.instructions()),
        }
    }

    fn read(&self, site: &Site) -> u64 {
        let time = match self {
            Stopwatch::Real(start) => start.elapsed().as_nanos() as u64,
            Stopwatch::Simulated(start) => site.program.meter.instructions() - start,
        };
        time / CALL_TIME
    }
}

fn parts(store: &Store, pair: Cell) -> (Cell, Cell) {
    store.pair(pair).expect("it was made as a pair")
}

impl Element {
    pub(super) fn start_solver(&mut self, seed: Box<Seed>, procedure: ProcId) {
        let mut process = self.sprout(&seed, Kind::Or);
        let (returns, mut input) = (returns(Callee::Known(procedure), &self.site.program), seed.input);
        if returns {
            // The result is always a plain variable, which takes the value when an answer is passed on.
            let frame = Frame::open(&mut self.scratch, &input);
            let (result, arguments) = frame.arguments.split_last().expect("a call has a place for its value");
            let report = frame.engine.heap.cons(*result, frame.report);
            input = close(&mut frame.engine.heap, report, arguments);
        }
        let mut engine = Engine::new(Job::on_copies(procedure, input, &self.site.program));
        engine.set_turn(true);
        let (found, count, exception, is_scheduled) = Default::default();
        let solver = Solver {
            engine: Some(engine),
            returns,
            combines: matches!(seed.entry, Entry::Combinations(..)),
            is_pure: seed.is_pure,
            found,
            count,
            exception,
            delay: DELAY,
            is_scheduled,
        };
        process.kind = Kind::Engine(Box::new(solver));
        self.settle(process);
        self.schedule(seed.id);
    }

    /// Returns the calls that it has made.
    pub(super) fn solve(&mut self, id: ProcessId) -> u64 {
        let Some(mut process) = self.processes.remove(&id) else { return 0 };
        let Kind::Engine(solver) = &mut process.kind else { unreachable!("only a solver is scheduled") };
        let (mut calls, stopwatch) = (0, Stopwatch::start(&self.site));
        solver.is_scheduled = false;
        while calls < SPELL && solver.wants_to_run(process.is_ahead) {
            let engine = solver.engine.as_mut().expect("it wants to run");
            let (before, event) = (engine.counters(), engine.run());
            calls += engine.counters().calls - before.calls + 1;
            self.statistics.calls += engine.counters().calls - before.calls;
            self.statistics.collections += engine.counters().collections - before.collections;
            match event {
                Event::Answer(answer) => {
                    solver.engine.take_if(|_| !answer.may_have_more);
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
                // A short run of updates is not to be split by the luck of the clock.
                _ if solver.is_pure && stopwatch.read(&self.site) >= SPELL => break,
                _ => {}
            }
        }
        self.agenda.spend(stopwatch.read(&self.site).saturating_sub(calls) as i64);
        let is_due = !process.is_ahead && (solver.delay + calls >= DELAY || !solver.wants_to_run(false));
        let solutions = if is_due { std::mem::take(&mut solver.found) } else { Vec::new() };
        solver.delay = if solutions.is_empty() { solver.delay + calls } else { 0 };
        let is_ahead = process.is_ahead || !solutions.is_empty();
        let (goes_on, exception) = (solver.wants_to_run(is_ahead), solver.exception.take_if(|_| !is_ahead));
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

    /// The report in an engine's answer. `None` if its value clashes with what was expected.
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
