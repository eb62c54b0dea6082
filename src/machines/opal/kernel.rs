//! The kernel of one element: the loop that delivers messages and runs processes.
//!
//! In each *step* the kernel does the first of these that it can:
//!
//! 1. Deliver a message from one of its own processes to a port of another (`ports.rs`).
//! 2. Take a message from another element: a signal for a process, a seed, or a request for work.
//! 3. Run the next item of its agenda (`agenda.rs`). If that is a seed, grain control says whether it sprouts as an OR
//!    or AND process or goes to an engine (`seeds.rs`). If it is an engine, it runs for a while (`solver.rs`).
//!
//! After a quantum of steps it sends its oldest seeds to the elements that have asked for work. If it has nothing to
//! do, it asks its own neighbours.
//!
//! Take the goal `p(X)` with the program `p(X) :- q(X), X > 1.  q(1).  q(2).` and no grain control:
//!
//! ```text
//! seed 1   OR process for p(X)    the head matches, so it starts seed 2 for the body
//! seed 2   AND process            starts seed 3 for q(X), and waits because X > 1 needs X
//! seed 3   OR process for q(X)    sends 2 a success with X = 1 and X = 2
//! 2        success port           starts seeds 4 and 5 for the rest of the body, and sends 3 a redo
//! 3        redo port              has no more, so it sends 2 a fail
//! seed 4   AND process, 1 > 1     sends 2 a fail
//! seed 5   AND process, 2 > 1     sends its success straight to whoever asked for p(X), past 2 and 1
//! ```
//!
//! Process 5 ends at its redo, then 2, which has no child left, and then 1. Any of the seeds could have moved to
//! another element first, since all that a seed needs is inside it.

use super::OpalRun;
use super::agenda::{Agenda, Family, ReadyProcess};
use super::code::Code;
use super::grain::{Grain, STEP};
use super::messages::{Address, ElementMessage, ProcessId, Seed, Signal};
use super::placement::Mapper;
use super::ports::{Process, ProcessKind};
use crate::engine::meter::Effort;
use crate::engine::{Engine, Exception, Presence};
use crate::ir::ProcId;
use crate::machines::crew::{Mail, Member, Progress, Readiness};
use crate::machines::statistics::WorkerStatistics;
use crate::machines::timeline::Mark;
use crate::machines::{Outcome, Statistics};
use crate::term::Fault;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// The element that has the database and the streams, and so runs every goal that is not pure.
pub const OWNER: usize = 0;
/// The simulator charges for a step as for this many of an engine's instructions, and for one switch.
const INSTRUCTIONS_PER_STEP: u64 = 2000;
/// The effort after which an element exchanges messages with the others. Effort is counted in an engine's calls.
const QUANTUM: i64 = 1 << 14;
/// An unfinished line of output keeps other branches from running for at most this much effort.
const LONGEST_LINE: i64 = 1 << 22;

#[derive(Default)]
pub struct Counts {
    pub processes: u64,
    pub cancelled: u64,
    pub messages: u64,
    remote_messages: u64,
}

/// One worker of the OPAL machine, with the processes and seeds that live on it.
pub struct Element {
    pub number: usize,
    pub run: Arc<OpalRun>,
    pub processes: FxHashMap<ProcessId, Process>,
    pub seeds: FxHashMap<ProcessId, Box<Seed>>,
    pub agenda: Agenda,
    /// The messages from its own processes to its own processes, those from other elements, and those for other
    /// elements.
    local: VecDeque<(ProcessId, Signal)>,
    arrived: VecDeque<ElementMessage>,
    outgoing: Vec<(usize, ElementMessage)>,
    pub outcomes: Vec<Outcome>,
    /// An engine that never runs. Processes use its heap to unify and to build terms.
    pub scratch: Box<Engine>,
    pub codes: FxHashMap<ProcId, Option<Arc<Code>>>,
    /// The program's count of amendments when the query began. If that changes, what was worked out about purity may be
    /// wrong, so no more seeds leave the owner.
    pub amendments: u64,
    pub mapper: Mapper,
    pub next_id: ProcessId,
    pub grain: Grain,
    /// The effort spent since the output was last at the start of a line.
    line: i64,
    /// The steps until it next counts its memory.
    steps_to_census: usize,
    /// The bytes that it held at that last count.
    held: usize,
    pub statistics: WorkerStatistics,
    pub counts: Counts,
}

impl Element {
    pub const COUNTS: [&str; 4] = ["processes", "messages", "of them between elements", "bytes in those"];

    pub fn new(number: usize, run: &Arc<OpalRun>) -> Element {
        let random_seed = run.pool.simulation.map_or(0, |simulation| simulation.seed);
        Element {
            number,
            run: run.clone(),
            processes: FxHashMap::default(),
            seeds: FxHashMap::default(),
            agenda: Agenda::default(),
            local: VecDeque::new(),
            arrived: VecDeque::new(),
            outgoing: Vec::new(),
            outcomes: Vec::new(),
            scratch: Engine::empty(Presence::new(&run.program)),
            codes: FxHashMap::default(),
            amendments: run.program.amendments(),
            mapper: Mapper::new(run.settings.placement, number, run.elements, random_seed),
            next_id: number as ProcessId,
            grain: Grain::new(run),
            line: 0,
            steps_to_census: 0,
            held: 0,
            statistics: WorkerStatistics::default(),
            counts: Counts::default(),
        }
    }

    /// Whether the branch that has left a line of output unfinished is to keep this element to itself.
    pub(super) fn holds_line(&self) -> bool {
        (1..LONGEST_LINE).contains(&self.line)
    }

    /// Puts a process on the agenda if it has an engine, and is not there already.
    pub(super) fn schedule(&mut self, id: ProcessId) {
        if let Some(Process { kind: ProcessKind::Engine(solver), failure, success, .. }) = self.processes.get_mut(&id)
            && !std::mem::replace(&mut solver.is_scheduled, true)
        {
            self.agenda.add(ReadyProcess::Solve(id), Family::of(*failure, *success));
        }
    }

    pub(super) fn send(&mut self, element: usize, message: ElementMessage) {
        self.counts.remote_messages += 1;
        self.statistics.bytes_copied += message.bytes();
        self.outgoing.push((element, message));
    }

    /// Sends a signal to a process, on this element or another.
    pub(super) fn signal(&mut self, to: Address, signal: Signal) {
        self.counts.messages += 1;
        if to.element == self.number {
            self.local.push_back((to.process, signal));
        } else {
            self.send(to.element, ElementMessage::Signal(to.process, signal));
        }
    }

    fn take(&mut self, message: ElementMessage) {
        match message {
            ElementMessage::Signal(process, signal) => self.deliver(process, signal),
            ElementMessage::Request(from) => self.mapper.note_request(from),
            ElementMessage::Start(from, seed) => {
                self.mapper.note_seed_from(from);
                self.statistics.tasks_taken += 1;
                self.plant(seed);
            }
        }
    }

    /// Takes one step and returns its effort, or `None` if there is nothing to do. If the run keeps a timeline, it sets
    /// `name` to that of the process which the step is for.
    fn step(&mut self, name: &mut Option<ProcId>) -> Option<i64> {
        if let Some((process, signal)) = self.local.pop_front() {
            *name = self.name_of(process);
            self.deliver(process, signal);
            return Some(STEP / 4);
        } else if (!self.holds_line() || self.agenda.is_empty())
            && let Some(message) = self.arrived.pop_front()
        {
            if let ElementMessage::Signal(process, _) = message {
                *name = self.name_of(process);
            }
            self.take(message);
            return Some(STEP / 4);
        } else if !self.outcomes.is_empty() {
            return None;
        }
        let next = self.agenda.next(self.holds_line())?;
        *name = self.name_of(next.id());
        match next {
            ReadyProcess::Sprout(id) => {
                if let Some(seed) = self.seeds.remove(&id) {
                    self.start(seed);
                }
                Some(STEP)
            }
            ReadyProcess::Solve(id) => {
                let calls = self.solve(id) as i64;
                self.grain.earn(calls, !self.mapper.askers.is_empty());
                Some(calls + 1)
            }
        }
    }

    /// What a timeline calls a process or a seed. It is `None` if that is gone, or if there is no timeline.
    fn name_of(&self, id: ProcessId) -> Option<ProcId> {
        self.run.namer.as_ref()?;
        let success = self.processes.get(&id).map(|process| process.success);
        Some(success.or_else(|| Some(self.seeds.get(&id)?.success))?.name)
    }

    /// Records the bytes that this element holds, and returns the total for all the elements.
    fn note_held(&mut self, bytes: usize) -> usize {
        let change = bytes.wrapping_sub(std::mem::replace(&mut self.held, bytes));
        self.run.held.fetch_add(change, Relaxed).wrapping_add(change)
    }

    /// Counting memory takes a walk over every process, so the more there is, the less often it is counted.
    fn keep_to_memory_limit(&mut self) {
        if let Some(left) = self.steps_to_census.checked_sub(1) {
            self.steps_to_census = left;
            return;
        }
        let bytes: usize =
            self.processes.values().map(Process::bytes).chain(self.seeds.values().map(|seed| seed.bytes())).sum();
        self.steps_to_census = 64 + bytes / 4096;
        if self.note_held(bytes) > self.run.program.control.memory_limit {
            let exception = Exception::of(Fault::Resource("processes"), &self.run.program);
            self.outcomes.push(Outcome::Raised(exception));
        }
    }
}

impl Member for Element {
    type Message = ElementMessage;

    fn receive(&mut self, message: ElementMessage) {
        self.arrived.push_back(message);
    }

    fn work(&mut self, mail: &mut Mail<ElementMessage>) -> Readiness {
        let mut effort = if self.run.pool.is_eager { QUANTUM - 1 } else { 0 };
        let mut name = None;
        // Local messages are all delivered before the quantum ends. Otherwise a seed could move to another element
        // while a cancel for it was still queued here.
        while (effort < QUANTUM || !self.local.is_empty())
            && let Some(cost) = self.step(&mut name)
        {
            effort += cost;
            if let Some(name) = name.take() {
                mail.note_task(name, cost as u64);
            }
            self.agenda.spend(cost);
            self.run.program.meter.add(|| Effort {
                instructions: INSTRUCTIONS_PER_STEP,
                cells: 64,
                switches: 1,
                ..Effort::default()
            });
            let is_mid_line = self.number == OWNER && self.run.program.surroundings.is_mid_line();
            self.line = if is_mid_line { self.line + cost } else { 0 };
            self.keep_to_memory_limit();
        }
        self.share_seeds();
        let is_idle = self.agenda.is_empty() && self.arrived.is_empty();
        if is_idle && self.processes.is_empty() {
            self.note_held(0);
        }
        if is_idle {
            for element in self.mapper.elements_to_ask() {
                self.counts.messages += 1;
                self.send(element, ElementMessage::Request(self.number));
            }
        }
        mail.messages.append(&mut self.outgoing);
        mail.outcomes.append(&mut self.outcomes);
        if is_idle { Readiness::Idle } else { Readiness::Ready }
    }

    fn mark(message: &ElementMessage) -> Option<Mark> {
        match message {
            ElementMessage::Start(..) => Some(Mark::HandOver),
            ElementMessage::Signal(_, Signal::Success { .. } | Signal::Fail(..)) => Some(Mark::Join),
            _ => None,
        }
    }

    fn progress(&self) -> Progress {
        Progress { statistics: self.statistics.clone(), forks: self.counts.processes, prunings: self.counts.cancelled }
    }

    fn finish(&mut self, busy: std::time::Duration, statistics: &mut Statistics) {
        let Counts { processes, messages, remote_messages, .. } = self.counts;
        let counts =
            Self::COUNTS.into_iter().zip([processes, messages, remote_messages, self.statistics.bytes_copied as u64]);
        statistics.add(WorkerStatistics { busy, ..self.statistics.clone() }, &Vec::from_iter(counts));
        for process in std::mem::take(&mut self.processes).into_values() {
            self.cancel(process);
        }
    }
}
