//! The life of a seed: being made, placed on an element, perhaps moved once, and started.

use super::agenda::{Family, ReadyProcess};
use super::code::Code;
use super::kernel::{Element, OWNER};
use super::messages::{Address, Continuation, ElementMessage, Entry, Path, ProcessId, Seed};
use super::ports::{Process, ProcessKind};
use super::terms::{close, has_constraints};
use crate::engine::Job;
use crate::ir::{Callee, ProcId};
use crate::term::{Cell, Closed, Sym, Tag};
use std::sync::Arc;

impl Element {
    /// Makes the process that receives the query's answers, and the seed of the query.
    pub fn start_query(&mut self, job: Job) {
        let address = Address { element: self.number, process: self.new_id() };
        let success = Continuation { to: address, goal: 0, depth: 0, name: job.procedure };
        let heap = &mut self.scratch.heap;
        let input = heap.import(&job.input);
        let (report, arguments) = heap.pair(input).expect("a job's input is a pair");
        let value = super::fallback::returns(Callee::Known(job.procedure), &self.run.program).then(|| heap.variable());
        let arguments: Vec<_> = heap.items(arguments).0.into_iter().chain(value).collect();
        let report = heap.cons(value.unwrap_or(Cell::TRUE), report);
        let input = close(heap, report, &arguments);
        let (id, procedure, entry) = (address.process, job.procedure, Entry::Or(0));
        let seed = Seed { id, procedure, entry, input, path: None, success, failure: address, is_pure: false };
        let mut process = self.sprout(&seed, ProcessKind::Query);
        self.start_child(&mut process, (procedure, entry), seed.input, None, success);
        self.settle(process);
    }

    /// Each element counts in strides of the number of elements, so no two give out the same number.
    fn new_id(&mut self) -> ProcessId {
        self.next_id += self.run.elements as ProcessId;
        self.next_id
    }

    /// A procedure's code. An element keeps to one version for the whole run, because processes hold positions in it.
    fn code(&mut self, procedure: ProcId) -> Option<Arc<Code>> {
        self.codes
            .entry(procedure)
            .or_insert_with(|| self.run.pool.processes.get(&self.run.program, procedure).1)
            .clone()
    }

    /// Makes a seed for a child of a process, and places it on an element.
    pub(super) fn start_child(
        &mut self,
        parent: &mut Process,
        (procedure, entry): (ProcId, Entry),
        input: Closed,
        path: Path,
        mut success: Continuation,
    ) -> ProcessId {
        let is_pure = self.may_move(procedure, entry, &input);
        if let Some(namer) = &self.run.namer {
            success.name = namer.nearest([procedure]).unwrap_or(parent.success.name);
        }
        let (id, failure) = (self.new_id(), parent.address);
        let seed = Box::new(Seed { id, procedure, entry, input, path, success, failure, is_pure });
        let element = if is_pure && !self.holds_line() { self.mapper.place_seed() } else { self.number };
        parent.children.insert(id, element);
        self.counts.messages += 1;
        if element == self.number {
            self.plant(seed)
        } else {
            self.send(element, ElementMessage::Start(self.number, seed))
        }
        id
    }

    /// Whether a seed is pure, so that any element may run it.
    fn may_move(&mut self, procedure: ProcId, entry: Entry, input: &Closed) -> bool {
        let is_pure = match entry {
            Entry::Or(0) => self.run.purity.has(procedure),
            _ => {
                self.run.purity.is_fixed(procedure)
                    && self.code(procedure).is_some_and(|code| self.run.is_pure(&code, entry))
            }
        };
        // Only the owner can have got a term from the database, or seen the program change.
        if !is_pure || self.number != OWNER {
            return is_pure;
        }
        // A goal that waits on a variable may do anything, and so may a closure whose code was not analysed.
        let is_unknown = |name: Sym| name.as_function().is_some_and(|first| !self.run.purity.is_fixed(ProcId(first)));
        self.run.program.amendments() == self.amendments
            && !input.has_cell(|cell| cell.is(Tag::Watched) || cell.symbol().is_some_and(is_unknown))
    }

    /// Keeps a seed on this element, and puts it on the agenda.
    pub(super) fn plant(&mut self, seed: Box<Seed>) {
        self.agenda.add(ReadyProcess::Sprout(seed.id), Family::of(seed.failure, seed.success));
        self.seeds.insert(seed.id, seed);
    }

    /// Makes a process of a seed. If it is not to be an OR or AND process, then it is one that has an engine.
    pub(super) fn start(&mut self, seed: Box<Seed>) {
        if self.run.program.debugger.is_on() {
            self.note_start(&seed);
        }
        let is_process = self.grain.affords(&seed.input, self.agenda.len());
        // If the procedure has changed since its code was made, an engine must call it, and will find the new version.
        let is_stale = seed.entry == Entry::Or(0) && !seed.is_pure && self.is_outdated(seed.procedure);
        let is_whole = seed.entry == Entry::Or(0) && (!is_process || is_stale);
        let code = if is_whole { None } else { self.code(seed.procedure) };
        let Some(code) = code else {
            let procedure = seed.procedure;
            return self.start_solver(seed, procedure);
        };
        let seed = match seed.entry {
            _ if !is_process || has_constraints(&seed.input) => seed,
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
        code.is_some_and(|code| code.unit.version != self.run.program.procedure(procedure).version())
    }

    /// Answers requests with the oldest seeds, which have the most work below them. A seed moves only from its parent's
    /// element, so that the parent always knows where to send a cancel.
    pub(super) fn share_seeds(&mut self) {
        while !self.holds_line() && self.agenda.len() > 1 && !self.mapper.askers.is_empty() {
            let is_own = |seed: &Seed| seed.is_pure && seed.failure.element == self.number;
            let can_move = |id| self.seeds.get(&id).is_some_and(|seed| is_own(seed));
            let Some(id) = self.agenda.take_last_seed(can_move) else { return };
            let (seed, asker) = (self.seeds.remove(&id).expect("it was just seen"), self.mapper.askers.remove(0));
            if let Some(parent) = self.processes.get_mut(&seed.failure.process) {
                parent.children.insert(id, asker);
            }
            self.send(asker, ElementMessage::Start(self.number, seed));
        }
    }
}
