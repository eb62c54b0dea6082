//! The kernel of one element: its queue of messages, its agenda, and grain control.

use super::Settings;
use super::agenda::{Agenda, Family, Work};
use super::code::{Code, literals};
use super::grain::{Grain, STEP};
use super::messages::{Address, Continuation, Entry, Message, Path, ProcessId, Seed, Signal};
use super::placement::Mapper;
use super::ports::{Kind, Process};
use super::terms::{close, has_constraints};
use crate::engine::meter::Effort;
use crate::engine::{Engine, Exception, Job, Presence, Program};
use crate::ir::horn::{Literal, Target};
use crate::ir::purity::{Purity, Uses};
use crate::ir::{Callee, ProcId, deep};
use crate::machines::crew::{Mail, Member, Next, Progress};
use crate::machines::statistics::WorkerStatistics;
use crate::machines::timeline::Mark;
use crate::machines::{Outcome, Pool, Statistics};
use crate::term::{Cell, Closed, Fault, Sym, Tag};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The element that has the database and the streams, and so runs every goal that is not pure.
pub const OWNER: usize = 0;
/// What the simulator takes a step to be worth in an engine's instructions, apart from switching to it.
const INSTRUCTIONS_PER_STEP: u64 = 2000;
/// The effort between two looks at other elements' messages.
const SPELL: i64 = 1 << 14;
/// The effort for which an unfinished line of output keeps other branches from running.
const LONGEST_LINE: i64 = 1 << 22;

/// What is the same for all the elements of a run, or for each a copy.
pub struct Site {
    pub program: Arc<Program>,
    pub pool: Arc<Pool>,
    pub settings: Settings,
    pub purity: Purity,
    pub elements: usize,
    /// The bytes in the processes and seeds of the elements that share one `--memory`, as last counted.
    pub held: AtomicUsize,
}

#[derive(Default)]
pub struct Counts {
    pub processes: u64,
    pub cancelled: u64,
    messages: u64,
    remote_messages: u64,
}

pub struct Element {
    pub number: usize,
    pub site: Arc<Site>,
    pub processes: FxHashMap<ProcessId, Process>,
    pub seeds: FxHashMap<ProcessId, Box<Seed>>,
    pub agenda: Agenda,
    local: VecDeque<(ProcessId, Signal)>,
    arrived: VecDeque<Message>,
    outgoing: Vec<(usize, Message)>,
    pub outcomes: Vec<Outcome>,
    pub scratch: Box<Engine>,
    codes: FxHashMap<ProcId, Option<Arc<Code>>>,
    /// Of the program when the query began. Once it changes, the other elements' view of it may be wrong.
    amendments: u64,
    mapper: Mapper,
    next_id: ProcessId,
    pub grain: Grain,
    /// The effort since the output was last at the start of a line.
    line: i64,
    steps_to_census: usize,
    /// Its part of the site's `held`.
    held: usize,
    /// That of the last seed.
    procedure: Option<ProcId>,
    pub statistics: WorkerStatistics,
    pub counts: Counts,
}

impl Site {
    pub fn is_literal_pure(&self, code: &Code, literal: &Literal) -> bool {
        match (&literal.target, literal.target.entry()) {
            (_, Some(entry)) => self.is_pure(code, entry),
            (&Target::Call(callee), _) => {
                let mut uses = Uses::default();
                uses.callee(callee);
                self.purity.allows(&uses)
            }
            _ => false,
        }
    }

    fn is_pure(&self, code: &Code, entry: Entry) -> bool {
        let is_pure = |literal| deep(|| self.is_literal_pure(code, literal));
        self.purity.has(code.unit.id)
            || match entry {
                Entry::Or(0) => false,
                Entry::Or(relation) | Entry::OneOf(relation) | Entry::All(relation) => {
                    code.unit.horn.relations[relation].iter().flat_map(literals).all(is_pure)
                }
                Entry::And(pc) | Entry::Combinations(pc, _) => {
                    code.rest(pc).filter_map(|own| own.place()).all(|place| is_pure(code.literal(place)))
                }
                Entry::Fragment(number) => self.purity.allows(&code.unit.fragment_uses[number]),
            }
    }
}

impl Element {
    pub const COUNTS: [&str; 4] = ["processes", "messages", "of them between elements", "bytes in those"];

    pub fn new(number: usize, site: &Arc<Site>) -> Element {
        let (processes, seeds, agenda, local, arrived, outgoing, outcomes, codes, statistics, counts) =
            Default::default();
        Element {
            number,
            site: site.clone(),
            processes,
            seeds,
            agenda,
            local,
            arrived,
            outgoing,
            outcomes,
            scratch: Engine::empty(Presence::new(&site.program)),
            codes,
            amendments: site.program.amendments(),
            mapper: Mapper::new(
                site.settings.placement,
                number,
                site.elements,
                site.pool.simulation.map_or(0, |own| own.seed),
            ),
            next_id: number as ProcessId,
            grain: Grain::new(site),
            line: 0,
            steps_to_census: 0,
            held: 0,
            procedure: None,
            statistics,
            counts,
        }
    }

    pub fn start_query(&mut self, job: Job) {
        let address = Address { element: self.number, process: self.new_id() };
        let (success, heap) = (Continuation { to: address, goal: 0, depth: 0 }, &mut self.scratch.heap);
        let input = heap.import(&job.input);
        let (report, arguments) = heap.pair(input).expect("a job's input is a pair");
        let value = super::fallback::returns(Callee::Known(job.procedure), &self.site.program).then(|| heap.variable());
        let arguments: Vec<_> = heap.items(arguments).0.into_iter().chain(value).collect();
        let report = heap.cons(value.unwrap_or(Cell::TRUE), report);
        let input = close(heap, report, &arguments);
        let (id, procedure, entry) = (address.process, job.procedure, Entry::Or(0));
        let seed = Seed { id, procedure, entry, input, path: None, success, failure: address, is_pure: false };
        let mut process = self.sprout(&seed, Kind::Query);
        self.start_child(&mut process, (procedure, entry), seed.input, None, success);
        self.settle(process);
    }

    /// Whether the branch that has left a line of output unfinished is to keep this element to itself.
    fn holds_line(&self) -> bool {
        (1..LONGEST_LINE).contains(&self.line)
    }

    fn new_id(&mut self) -> ProcessId {
        self.next_id += self.site.elements as ProcessId;
        self.next_id
    }

    /// The same for the whole run, since its processes name places in it.
    fn code(&mut self, procedure: ProcId) -> Option<Arc<Code>> {
        self.codes
            .entry(procedure)
            .or_insert_with(|| self.site.pool.processes.get(&self.site.program, procedure).1)
            .clone()
    }

    pub(super) fn start_child(
        &mut self,
        parent: &mut Process,
        (procedure, entry): (ProcId, Entry),
        input: Closed,
        path: Path,
        success: Continuation,
    ) -> ProcessId {
        let is_pure = match entry {
            Entry::Or(0) => self.site.purity.has(procedure),
            _ => {
                self.site.purity.is_fixed(procedure)
                    && self.code(procedure).is_some_and(|code| self.site.is_pure(&code, entry))
            }
        };
        // A goal that waits for one of its variables may be anything, and so may a closure from the database.
        let is_unknown = |name: Sym| name.as_function().is_some_and(|first| !self.site.purity.is_fixed(ProcId(first)));
        let is_plain = || !input.has_cell(|cell| cell.is(Tag::Watched) || cell.symbol().is_some_and(is_unknown));
        let is_pure =
            is_pure && (self.number != OWNER || self.site.program.amendments() == self.amendments && is_plain());
        let (id, failure) = (self.new_id(), parent.address);
        let seed = Box::new(Seed { id, procedure, entry, input, path, success, failure, is_pure });
        let element = if is_pure && !self.holds_line() { self.mapper.assign_task() } else { self.number };
        parent.children.insert(id, element);
        self.counts.messages += 1;
        if element == self.number {
            self.plant(seed)
        } else {
            self.send(element, Message::Start(self.number, seed))
        }
        id
    }

    fn plant(&mut self, seed: Box<Seed>) {
        self.agenda.add(Work::Sprout(seed.id), Family::of(seed.failure, seed.success));
        self.seeds.insert(seed.id, seed);
    }

    pub(super) fn schedule(&mut self, id: ProcessId) {
        if let Some(Process { kind: Kind::Engine(solver), failure, success, .. }) = self.processes.get_mut(&id)
            && !std::mem::replace(&mut solver.is_scheduled, true)
        {
            self.agenda.add(Work::Solve(id), Family::of(*failure, *success));
        }
    }

    fn send(&mut self, element: usize, message: Message) {
        self.counts.remote_messages += 1;
        self.statistics.bytes_copied += message.bytes();
        self.outgoing.push((element, message));
    }

    pub(super) fn signal(&mut self, to: Address, signal: Signal) {
        self.counts.messages += 1;
        if to.element == self.number {
            self.local.push_back((to.process, signal));
        } else {
            self.send(to.element, Message::Signal(to.process, signal));
        }
    }

    fn take(&mut self, message: Message) {
        match message {
            Message::Signal(process, signal) => self.deliver(process, signal),
            Message::Request(from) => self.mapper.request_task(from),
            Message::Start(from, seed) => {
                self.mapper.new_task(from);
                self.statistics.tasks_taken += 1;
                self.plant(seed);
            }
        }
    }

    fn start(&mut self, seed: Box<Seed>) {
        self.procedure = Some(seed.procedure);
        if self.site.program.debugger.is_on() {
            self.note_start(&seed);
        }
        let is_fine = self.grain.affords(&seed.input, self.agenda.len());
        // A procedure that may have changed is called by name, which is always up to date.
        let is_stale = seed.entry == Entry::Or(0) && !seed.is_pure && self.is_outdated(seed.procedure);
        let is_whole = seed.entry == Entry::Or(0) && (!is_fine || is_stale);
        let Some(code) = (!is_whole).then(|| self.code(seed.procedure)).flatten() else {
            let procedure = seed.procedure;
            return self.start_solver(seed, procedure);
        };
        let seed = match seed.entry {
            _ if !is_fine || has_constraints(&seed.input) => seed,
            Entry::Fragment(_) | Entry::Combinations(..) => seed,
            Entry::And(pc) => return self.start_and(&seed, &code, pc),
            Entry::OneOf(relation) | Entry::All(relation) => return self.start_collector(&seed, relation),
            Entry::Or(relation) => match self.start_or(seed, &code, relation) {
                Some(seed) => seed,
                None => return,
            },
        };
        let procedure = code.fallback(seed.entry);
        self.start_solver(seed, procedure);
    }

    fn is_outdated(&self, procedure: ProcId) -> bool {
        let code = self.codes.get(&procedure).and_then(Option::as_ref);
        code.is_some_and(|code| code.unit.version != self.site.program.procedure(procedure).version())
    }

    /// The oldest seeds go, since they have the most work below them. A seed moves only once.
    fn share_seeds(&mut self) {
        while !self.holds_line() && self.agenda.len() > 1 && !self.mapper.askers.is_empty() {
            let is_own = |seed: &Seed| seed.is_pure && seed.failure.element == self.number;
            let can_move = |id| self.seeds.get(&id).is_some_and(|seed| is_own(seed));
            let Some(id) = self.agenda.take_last_seed(can_move) else { return };
            let (seed, asker) = (self.seeds.remove(&id).expect("it was just seen"), self.mapper.askers.remove(0));
            self.processes.get_mut(&seed.failure.process).and_then(|parent| parent.children.insert(id, asker));
            self.send(asker, Message::Start(self.number, seed));
        }
    }

    /// Returns its effort, or `None` if there is nothing to do.
    fn step(&mut self) -> Option<i64> {
        if let Some((process, signal)) = self.local.pop_front() {
            self.deliver(process, signal);
            return Some(STEP / 4);
        } else if (!self.holds_line() || self.agenda.is_empty())
            && let Some(message) = self.arrived.pop_front()
        {
            self.take(message);
            return Some(STEP / 4);
        } else if !self.outcomes.is_empty() {
            return None;
        }
        match self.agenda.next(self.holds_line())? {
            Work::Sprout(id) => {
                self.seeds.remove(&id).into_iter().for_each(|seed| self.start(seed));
                Some(STEP)
            }
            Work::Solve(id) => {
                let calls = self.solve(id) as i64;
                self.grain.earn(calls, !self.mapper.askers.is_empty());
                Some(calls + 1)
            }
        }
    }

    /// Returns what all the elements hold.
    fn note_held(&mut self, bytes: usize) -> usize {
        let change = bytes.wrapping_sub(std::mem::replace(&mut self.held, bytes));
        self.site.held.fetch_add(change, Relaxed).wrapping_add(change)
    }

    /// Counting takes a walk over everything, so it is done more seldom the more there is.
    fn keep_to_memory_limit(&mut self) {
        if let Some(left) = self.steps_to_census.checked_sub(1) {
            self.steps_to_census = left;
            return;
        }
        let bytes: usize =
            self.processes.values().map(Process::bytes).chain(self.seeds.values().map(|seed| seed.bytes())).sum();
        self.steps_to_census = 64 + bytes / 4096;
        if self.note_held(bytes) > self.site.program.control.memory_limit {
            let exception = Exception::of(Fault::Resource("processes"), &self.site.program);
            self.outcomes.push(Outcome::Raised(exception));
        }
    }
}

impl Member for Element {
    type Message = Message;

    fn receive(&mut self, message: Message) {
        self.arrived.push_back(message);
    }

    fn work(&mut self, mail: &mut Mail<Message>) -> Next {
        let mut effort = if self.site.pool.is_eager { SPELL - 1 } else { 0 };
        // Its own messages are all delivered first, so that a seed has no cancel behind it when it moves.
        while (effort < SPELL || !self.local.is_empty())
            && let Some(cost) = self.step()
        {
            effort += cost;
            self.agenda.spend(cost);
            self.site.program.meter.add(|| Effort {
                instructions: INSTRUCTIONS_PER_STEP,
                cells: 64,
                switches: 1,
                ..Effort::default()
            });
            let is_mid_line = self.number == OWNER && self.site.program.surroundings.is_mid_line();
            self.line = if is_mid_line { self.line + cost } else { 0 };
            self.keep_to_memory_limit();
        }
        self.share_seeds();
        let is_idle = self.agenda.is_empty() && self.arrived.is_empty();
        if is_idle && self.processes.is_empty() {
            self.note_held(0);
        }
        for element in if is_idle { self.mapper.no_tasks() } else { Vec::new() } {
            self.counts.messages += 1;
            self.send(element, Message::Request(self.number));
        }
        mail.messages.append(&mut self.outgoing);
        mail.outcomes.append(&mut self.outcomes);
        if is_idle { Next::Never } else { Next::Now }
    }

    fn mark(message: &Message) -> Option<Mark> {
        match message {
            Message::Start(..) => Some(Mark::HandOver),
            Message::Signal(_, Signal::Success { .. } | Signal::Fail(..)) => Some(Mark::Join),
            _ => None,
        }
    }

    fn progress(&self) -> Progress {
        Progress {
            statistics: self.statistics.clone(),
            forks: self.counts.processes,
            prunings: self.counts.cancelled,
            procedure: self.procedure,
        }
    }

    fn finish(&mut self, busy: std::time::Duration, statistics: &mut Statistics) {
        let Counts { processes, messages, remote_messages, .. } = self.counts;
        let counts =
            Self::COUNTS.into_iter().zip([processes, messages, remote_messages, self.statistics.bytes_copied as u64]);
        statistics.add(WorkerStatistics { busy, ..self.statistics.clone() }, &Vec::from_iter(counts));
        std::mem::take(&mut self.processes).into_values().for_each(|process| self.cancel(process));
    }
}
