//! *Backward execution* in an AND process: combining the answers of the goals that it is waiting for.
//!
//! Every combination is made exactly once, because each new answer is combined with those that the other goals have
//! given so far. A combination goes on through the rest of the body as a seed of its own, unless grain control puts
//! many into one.
//!
//! Say that `q(X)` and `r(Y)` are running, and answers come in the order X = 1, Y = a, X = 2, Y = b. The first makes no
//! combination. The second makes (1, a), the third (2, a), and the last both (1, b) and (2, b).

use super::kernel::Element;
use super::messages::{Address, Entry, Path, ProcessId, Signal, Solution, extended};
use super::ports::Process;
use super::terms::{OpenEnvironment, close_whole, environment, path_terms};
use crate::engine::{Engine, Exception};
use crate::term::Closed;
use std::collections::VecDeque;
use std::ops::Range;

/// How many combinations of one process may be under way at once.
const BREADTH: usize = 16;

/// An AND process that is waiting for some goals.
pub struct Conjunction {
    /// The instruction at which each combination goes on.
    pc: usize,
    /// The closed environment `[Report|Arguments]`. Its arguments are the report of each goal, and then the live
    /// variables.
    environment: Closed,
    goals: Vec<Goal>,
    /// The combinations still to be made.
    batches: VecDeque<Batch>,
    /// How many combinations have been made.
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

/// A set of combinations: all that can be made from one range of answers for each goal.
type Batch = Vec<Range<usize>>;

fn count(batch: &Batch) -> u64 {
    batch.iter().fold(1, |count, range| count.saturating_mul(range.len() as u64))
}

impl Conjunction {
    pub fn new(
        pc: usize,
        environment: Closed,
        children: Vec<ProcessId>,
        is_pure: bool,
        earlier_calls: u64,
    ) -> Conjunction {
        let goal =
            |process| Goal { process, answers: Vec::new(), has_answered: false, is_done: false, exception: None };
        Conjunction {
            pc,
            environment,
            goals: children.into_iter().map(goal).collect(),
            batches: VecDeque::new(),
            made: 0,
            earlier_calls,
            waiting: Vec::new(),
            is_pure,
        }
    }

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

    /// Notes that a child has ended. If it was a combination and not one of the goals, its exception is given back.
    pub fn note_end(&mut self, child: ProcessId, exception: Option<Box<Exception>>) -> Option<Box<Exception>> {
        let Some(goal) = self.goals.iter_mut().find(|goal| goal.process == child) else { return exception };
        (goal.is_done, goal.exception) = (true, exception);
        None
    }

    /// Takes a batch of at most this many combinations. A larger one is halved until it fits.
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

    /// The seed for a batch that is a single combination.
    fn combination(&self, engine: &mut Engine, batch: &Batch, path: &Path) -> (Entry, Closed, Path) {
        let answers = || self.goals.iter().zip(batch).map(|(goal, range)| &goal.answers[range.start]);
        let open = OpenEnvironment::open(engine, &self.environment);
        let (reports, live) = open.arguments.split_at(batch.len());
        for (&report, answer) in reports.iter().zip(answers()) {
            let answer = open.engine.heap.import(&answer.report);
            open.engine.unify(report, answer);
        }
        let path = extended(path, answers().flat_map(|answer| answer.path.iter().flatten().copied()));
        let pair = environment(&mut open.engine.heap, open.report, live);
        (Entry::And(self.pc), close_whole(&mut open.engine.heap, pair), path)
    }

    /// The seed from which an engine makes the combinations of a batch itself.
    fn combinations(&self, engine: &mut Engine, batch: &Batch, path: &Path) -> (Entry, Closed, Path) {
        let open = OpenEnvironment::open(engine, &self.environment);
        let ((reports, live), heap) = (open.arguments.split_at(batch.len()), &mut open.engine.heap);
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
        let report = heap.cons(chosen, open.report);
        let pair = environment(heap, report, &arguments);
        (Entry::Combinations(self.pc, batch.len()), close_whole(heap, pair), path.clone())
    }
}

impl Element {
    /// Starts the combinations that there is room for, and asks the goals for more answers once all are started.
    /// Returns `Some` if the process is to end early, because a goal has failed or has raised the exception inside.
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
            // The answers of a lone goal will never be combined with any others, so they need not be kept.
            if let [only] = &mut and.goals[..] {
                only.answers.clear();
            }
            for sender in and.waiting.drain(..) {
                self.signal(sender, Signal::Redo);
            }
        }
        None
    }
}
