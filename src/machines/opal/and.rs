//! AND processes.
//!
//! Forward execution starts as many goals as are independent. Backward execution then gives every
//! combination of their answers exactly once: a new answer is combined with those that the other goals
//! have so far. Each combination is a closed environment, and goes on as a seed of its own, unless grain
//! control puts many in one.

use super::code::{And, Code};
use super::kernel::Element;
use super::messages::{Address, Entry, Path, ProcessId, Seed, Signal, Solution, extended};
use super::ports::{Kind, Process};
use super::terms::{Frame, close, close_whole, environment, path_terms};
use crate::engine::{Engine, Exception};
use crate::ir::horn::{Literal, Target};
use crate::ir::{Callee, ProcId};
use crate::term::{Cell, Closed};
use std::collections::VecDeque;
use std::ops::Range;

/// How many combinations of one process may be under way at once.
const BREADTH: usize = 16;

pub struct Conjunction {
    /// Where it goes on.
    pc: usize,
    /// `[Report|Arguments]`, whose arguments are the report of each goal and then the live variables.
    environment: Closed,
    goals: Vec<Goal>,
    /// The combinations still to be made.
    batches: VecDeque<Batch>,
    made: u64,
    /// The calls that its element had made when it began.
    earlier_calls: u64,
    /// The senders of successes, who are waiting to be asked for more.
    waiting: Vec<Address>,
    is_pure: bool,
}

struct Goal {
    process: ProcessId,
    answers: Vec<Solution>,
    has_answered: bool,
    is_done: bool,
    exception: Option<Box<Exception>>,
}

/// A range of answers for each goal.
type Batch = Vec<Range<usize>>;

fn count(batch: &Batch) -> u64 {
    batch.iter().fold(1, |count, range| count.saturating_mul(range.len() as u64))
}

impl Conjunction {
    pub fn bytes(&self) -> usize {
        self.environment.bytes() + self.goals.iter().flat_map(|goal| &goal.answers).map(Solution::bytes).sum::<usize>()
    }

    pub fn take_answers(&mut self, from: Address, goal: usize, solutions: Vec<Solution>) {
        let mut ranges: Vec<_> = self.goals.iter().map(|goal| 0..goal.answers.len()).collect();
        ranges[goal] = ranges[goal].end..ranges[goal].end + solutions.len();
        if ranges.iter().all(|range| !range.is_empty()) {
            self.batches.push_back(ranges);
        }
        self.goals[goal].answers.extend(solutions);
        self.goals[goal].has_answered = true;
        self.waiting.push(from);
    }

    /// Gives the exception back if it is not from one of the goals.
    pub fn note_end(&mut self, child: ProcessId, exception: Option<Box<Exception>>) -> Option<Box<Exception>> {
        let Some(goal) = self.goals.iter_mut().find(|goal| goal.process == child) else { return exception };
        (goal.is_done, goal.exception) = (true, exception);
        None
    }

    fn next_batch(&mut self, most: u64) -> Option<Batch> {
        let mut batch = self.batches.pop_front()?;
        while count(&batch) > most {
            let goal = batch.iter().position(|range| range.len() > 1).expect("there are several");
            let (mut later, middle) = (batch.clone(), batch[goal].start + batch[goal].len() / 2);
            (batch[goal].end, later[goal].start) = (middle, middle);
            self.batches.push_front(later);
        }
        self.made = self.made.saturating_add(count(&batch));
        Some(batch)
    }

    /// The seed for a batch of one.
    fn combination(&self, engine: &mut Engine, batch: &Batch, path: &Path) -> (Entry, Closed, Path) {
        let answers = || self.goals.iter().zip(batch).map(|(goal, range)| &goal.answers[range.start]);
        let frame = Frame::open(engine, &self.environment);
        let (reports, live) = frame.arguments.split_at(batch.len());
        for (&report, answer) in reports.iter().zip(answers()) {
            let answer = frame.engine.heap.import(&answer.report);
            frame.engine.unify(report, answer);
        }
        let path = extended(path, answers().flat_map(|answer| answer.path.iter().flatten().copied()));
        let pair = environment(&mut frame.engine.heap, frame.report, live);
        (Entry::And(self.pc), close_whole(&mut frame.engine.heap, pair), path)
    }

    /// The seed from which an engine makes the combinations of a batch itself.
    fn combinations(&self, engine: &mut Engine, batch: &Batch, path: &Path) -> (Entry, Closed, Path) {
        let frame = Frame::open(engine, &self.environment);
        let ((reports, live), heap) = (frame.arguments.split_at(batch.len()), &mut frame.engine.heap);
        let (mut arguments, mut chosen) = (Vec::new(), Vec::new());
        for ((goal, range), &report) in self.goals.iter().zip(batch).zip(reports) {
            let answers = &goal.answers[range.clone()];
            let mut items = path_terms(heap, answers.iter().map(|answer| &answer.path));
            for (item, answer) in items.iter_mut().zip(answers) {
                let answer = heap.import(&answer.report);
                *item = heap.cons(*item, answer);
            }
            let choices = heap.variable();
            arguments.extend([heap.list(&items), heap.cons(choices, report)]);
            chosen.push(choices);
        }
        arguments.extend(live);
        let chosen = heap.list(&chosen);
        let report = heap.cons(chosen, frame.report);
        let pair = environment(heap, report, &arguments);
        (Entry::Combinations(self.pc, batch.len()), close_whole(heap, pair), path.clone())
    }
}

/// A goal that forward execution wants started.
struct Started {
    target: (ProcId, Entry),
    arguments: Vec<Cell>,
    variables: Vec<Cell>,
    is_pure: bool,
}

enum Forward {
    Fails,
    Succeeds(Closed),
    LastCall((ProcId, Entry), Closed),
    /// At an instruction, with its environment and the seeds of its goals.
    Waits(usize, Closed, Vec<((ProcId, Entry), Closed)>, bool),
}

impl Element {
    pub(super) fn start_and(&mut self, seed: &Seed, code: &Code, pc: usize) {
        let mut process = self.sprout(seed, Kind::Or);
        match self.run_forward(seed, code, pc) {
            Forward::Fails => {}
            Forward::Succeeds(report) => self.succeed(&mut process, vec![Solution { report, path: seed.path.clone() }]),
            Forward::LastCall(target, input) => {
                _ = self.start_child(&mut process, target, input, seed.path.clone(), seed.success)
            }
            Forward::Waits(pc, environment, seeds, is_pure) => {
                self.grain.pay_for_wait(seed.success.depth);
                let mut goals = Vec::new();
                for (goal, (target, input)) in seeds.into_iter().enumerate() {
                    let (path, success) =
                        (seed.path.as_ref().map(|_| Vec::new()), seed.success.through(process.address, goal));
                    let process = self.start_child(&mut process, target, input, path, success);
                    goals.push(Goal {
                        process,
                        answers: Vec::new(),
                        has_answered: false,
                        is_done: false,
                        exception: None,
                    });
                }
                let conjunction = Conjunction {
                    pc,
                    environment,
                    goals,
                    batches: VecDeque::new(),
                    made: 0,
                    earlier_calls: self.statistics.calls,
                    waiting: Vec::new(),
                    is_pure,
                };
                process.kind = Kind::And(Box::new(conjunction));
            }
        }
        self.settle(process);
    }

    fn run_forward(&mut self, seed: &Seed, code: &Code, start: usize) -> Forward {
        let (site, mut running) = (&self.site, Vec::<Started>::new());
        let mut frame = Frame::open(&mut self.scratch, &seed.input);
        frame.name_arguments(&code.live[start]);
        for (pc, instruction) in code.bodies.iter().enumerate().skip(start) {
            let must_wait = match *instruction {
                And::Succeed => return Forward::Succeeds(frame.engine.heap.export(frame.report)),
                And::CheckSolved | And::CheckIndep if running.is_empty() => false,
                And::CheckSolved => true,
                And::CheckIndep => {
                    let literal = code.literal(code.bodies[pc + 1].place().expect("a goal follows"));
                    let arguments = frame.build_all(&literal.arguments);
                    let is_apart =
                        |goal: &Started| goal.is_pure && frame.engine.heap.is_independent(&goal.variables, &arguments);
                    !(running.iter().all(is_apart) && site.is_literal_pure(code, literal))
                }
                And::Builtin(place) | And::StartOr(place) | And::LastOr(place) => {
                    let literal = code.literal(place);
                    let verdict = if let Target::Fragment(_, shortcut) = &literal.target {
                        frame.run_quickly(shortcut)
                    } else {
                        None
                    };
                    match verdict {
                        Some(true) => continue,
                        Some(false) => return Forward::Fails,
                        None => {}
                    }
                    let (target, arguments) = resolve(&mut frame, code, literal);
                    if running.is_empty() && matches!(instruction, And::LastOr(_)) {
                        return Forward::LastCall(target, close(&mut frame.engine.heap, frame.report, &arguments));
                    }
                    let variables = frame.engine.heap.variables(&arguments);
                    running.push(Started {
                        target,
                        arguments,
                        variables,
                        is_pure: site.is_literal_pure(code, literal),
                    });
                    false
                }
            };
            if must_wait {
                let (is_pure, live) = (running.iter().all(|goal| goal.is_pure), frame.values_of(&code.live[pc]));
                let heap = &mut frame.engine.heap;
                let reports: Vec<_> = running.iter().map(|goal| heap.list(&goal.variables)).collect();
                let seeds = running
                    .iter()
                    .zip(&reports)
                    .map(|(goal, &report)| (goal.target, close(heap, report, &goal.arguments)))
                    .collect();
                return Forward::Waits(pc, close(heap, frame.report, &[reports, live].concat()), seeds, is_pure);
            }
        }
        unreachable!("a body ends in `Succeed`")
    }

    /// Backward execution. Returns how the process has ended, if it has done so early.
    pub(super) fn combine(&mut self, process: &mut Process, and: &mut Conjunction) -> Option<Option<Box<Exception>>> {
        // The exception of a goal counts only if a sequential run would have come to that goal.
        let reached = and.goals.iter().position(|goal| !goal.has_answered).map_or(and.goals.len(), |first| first + 1);
        if let Some(exception) = and.goals[..reached].iter_mut().find_map(|goal| goal.exception.take()) {
            return Some(Some(exception));
        } else if and.goals.iter().any(|goal| goal.is_done && !goal.has_answered && goal.exception.is_none()) {
            return Some(None);
        }
        let running = and.goals.iter().filter(|goal| !goal.is_done).count();
        // A goal with effects is asked for more only when all that follows from its last answer is done.
        let room = running + if and.is_pure { BREADTH } else { 1 };
        let most = self.grain.combinations(&and.environment, and.made, self.statistics.calls - and.earlier_calls);
        while process.children.len() < room
            && let Some(batch) = and.next_batch(most)
        {
            let make = if count(&batch) == 1 { Conjunction::combination } else { Conjunction::combinations };
            let (entry, input, path) = make(and, &mut self.scratch, &batch, &process.path);
            self.start_child(process, (process.procedure, entry), input, path, process.success);
        }
        if and.batches.is_empty() && process.children.len() < room && and.goals.iter().all(|goal| goal.has_answered) {
            if let [only] = &mut and.goals[..] {
                only.answers.clear();
            }
            and.waiting.drain(..).for_each(|sender| self.signal(sender, Signal::Redo));
        }
        None
    }
}

/// Where a goal's seed starts, and its arguments.
fn resolve(frame: &mut Frame, code: &Code, literal: &Literal) -> ((ProcId, Entry), Vec<Cell>) {
    let (given, heap) = (frame.build_all(&literal.arguments), &frame.engine.heap);
    match literal.target {
        Target::Call(Callee::Known(id)) => ((id, Entry::Or(0)), given),
        Target::Call(Callee::Closure { mode, otherwise }) => {
            let own = [heap.arguments(given[0]), &given[1..]].concat();
            let function =
                given[0].is_callable().then(|| heap.key(given[0]).name()).and_then(|name| name.as_function());
            let is_complete =
                |id: &ProcId| code.unit.program.procedure(*id).heading.arity + usize::from(mode.returns()) == own.len();
            match function.map(|first| ProcId(first).in_mode(mode)).filter(is_complete) {
                Some(id) => ((id, Entry::Or(0)), own),
                None => ((otherwise, Entry::Or(0)), given),
            }
        }
        ref local => ((code.unit.id, local.entry().expect("only a call has none")), given),
    }
}
