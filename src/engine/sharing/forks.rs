//! And-parallelism: letting other workers steal the parts of a parallel form.
//!
//! A fork costs one slot, its *ticket*, which holds the height of the choice stack. The tickets of a frame are the stack
//! paper's parcall frame. When asked for work, the engine walks its frames for the oldest ticket whose part has not
//! begun, and copies that part's inputs into a job.
//!
//! At the join it checks that the inputs' variables are still unbound, so the job saw what a sequential run would. Then
//! it pushes a choice point, which is the paper's wait marker. Backtracking into that asks the part for its next answer.
//! Backtracking past a fork, or cutting its wait marker, kills the part.
//!
//! In `letpar A = f X, B = g Y in h A B`, the engine writes a ticket for `g Y` and runs `f X`. If nobody has stolen the
//! ticket by then, it runs `g Y` as an ordinary call. Otherwise it waits for the thief's answer, and copies that in.

use super::pcalls::PCall;
use super::stolen::{Stolen, TaskId, Work};
use crate::engine::code::{OpenFork, Operand};
use crate::engine::memory::{Frame, RawHeap};
use crate::engine::{Answer, Engine, Event, Exception, Job};
use crate::term::control::attempt;
use crate::term::{Cell, Closed, Tag};

/// What a stolen part has come to.
pub enum Reply {
    Answer(Answer),
    Exhausted,
    Raised(Exception),
    /// No worker began the part, so its owner should do it.
    HandedBack,
}

/// How an `Await` instruction goes on.
pub enum Awaited {
    Value(Cell),
    NoMore,
    HandedBack,
    /// The engine has stopped to wait, or has raised an error.
    Elsewhere,
}

/// A ticket is an integer while its part may be stolen. This is the same ticket with an atom's tag, which says that the
/// part has been offered, or must not be.
#[inline(always)]
pub fn offered(ticket: Cell) -> Cell {
    Cell::immediate(ticket.bits() | Tag::Atom as u64)
}

impl Engine {
    /// A job for the oldest part that can run elsewhere, if that is older than the choice point at a height.
    /// Only valid after `Event::Poll`.
    pub fn offer_fork(&mut self, task: TaskId, height: usize) -> Option<Job> {
        if !self.program.may_share_forks() {
            return None;
        }
        let mut untaken = Vec::new();
        for caller in self.callers() {
            for fork in &caller.stack_map().info().forks {
                let ticket = self.frame_cell(caller.frame.slot(fork.ticket));
                if ticket.is(Tag::Int) && ticket.index() <= height {
                    untaken.push((caller.frame, fork));
                }
            }
        }
        untaken.into_iter().rev().find_map(|(frame, fork)| self.give_away(task, frame, fork))
    }

    /// A job for the part of a fork, unless its inputs share a variable with the work to its left.
    pub(super) fn give_away(&mut self, task: TaskId, frame: Frame, fork: &OpenFork) -> Option<Job> {
        // An owner that waits for a part cannot look at its limits.
        if self.has_limits() {
            return None;
        }
        if self.tabling.floor().is_some_and(|floor| frame > self.resumption(&self.choices[floor]).frame) {
            return None;
        }
        // If an interrupt ends this search of the code, the engine will meet that interrupt itself when it runs on.
        if attempt(|| self.program.may_copy()) != Ok(true) {
            return None;
        }
        let ticket = frame.slot(fork.ticket);
        let height = self.frame_cell(ticket).index();
        self.set_frame_cell(ticket, offered(self.frame_cell(ticket)));
        // An earlier call in the same place may have left a result behind.
        self.kill_stolen(|stolen| stolen.work == Work::Kept(ticket));
        let values = |operands: &[Operand]| -> Vec<Cell> {
            let value = |operand: &Operand| match *operand {
                Operand::Const(constant) => constant,
                Operand::Slot(slot) | Operand::First(slot) => self.frame_cell(frame.slot(slot)),
            };
            operands.iter().map(value).collect()
        };
        let (inputs, rivals) = (values(&fork.inputs), values(&fork.rivals));
        let (variables, input) = self.as_of(height, |engine| engine.close_inputs(&inputs, &rivals))?;
        self.sharing.stolen.open.push(Stolen {
            task,
            height,
            work: Work::Part(ticket),
            variables,
            changes: self.program.changes(),
            pcall: fork.is_pcall.then_some(PCall { ticket, height, result: None }),
        });
        self.dispatch.fence = self.dispatch.fence.max(height);
        Some(Job { nesting: self.sharing.nesting, ..Job::on_copies(fork.procedure, input, &self.program) })
    }

    /// The unbound variables of independent inputs, and a job's input that reports them.
    fn close_inputs(&mut self, inputs: &[Cell], rivals: &[Cell]) -> Option<(Vec<Cell>, Closed)> {
        let mut variables = self.heap.variables(inputs);
        if variables.iter().any(|variable| variable.is(Tag::Watched)) || !self.heap.is_independent(&variables, rivals) {
            return None;
        }
        variables.sort_unstable_by_key(|variable| variable.index());
        let top = self.heap.top();
        let (report, arguments) = (self.heap.list(&variables), self.heap.list(inputs));
        let pair = self.heap.cons(report, arguments);
        let input = self.heap.export(pair);
        self.heap.raw().truncate(top);
        Some((variables, input))
    }

    /// Does `work` without the bindings that backtracking to the choice point at this height would undo.
    fn as_of<T>(&mut self, height: usize, work: impl FnOnce(&mut Engine) -> Option<T>) -> Option<T> {
        let entries = self.choices.get(height).map_or(self.trail.len(), |choice| choice.trail)..self.trail.len();
        for undo in self.trail[entries.clone()].iter_mut().rev() {
            std::mem::swap(&mut self.heap.raw()[undo.at / 8], &mut undo.old);
        }
        // The bindings must come back even if the work is stopped. The engine can then do the part itself.
        let result = attempt(|| work(self)).ok().flatten();
        for undo in &mut self.trail[entries] {
            std::mem::swap(&mut self.heap.raw()[undo.at / 8], &mut undo.old);
        }
        result
    }

    /// Makes a ticket fit to be offered again, should backtracking come back before its join. Gives its position.
    fn reset_ticket(&mut self, ticket: *mut Cell) -> usize {
        let position = self.frames.position(ticket);
        self.set_frame_cell(position, Cell::count(self.frame_cell(position).index()));
        position
    }

    pub(in crate::engine) fn cancel(&mut self, ticket: *mut Cell) {
        let ticket = self.reset_ticket(ticket);
        self.kill_stolen(|stolen| stolen.has_ticket(ticket));
    }

    /// Whether the answers of a thief can stand in for the part. If so, the wait marker is pushed next.
    pub(in crate::engine) fn join(&mut self, ticket: *mut Cell) -> bool {
        let (ticket, height) = (self.reset_ticket(ticket), self.choices.len() + 1);
        let is_unbound = |variable: &Cell| self.heap[variable.index()] == *variable;
        let is_sound = |stolen: &Stolen| {
            stolen.changes == self.program.changes()
                && stolen.variables.iter().all(is_unbound)
                && !self.program.copying.is_forbidden()
        };
        let part = self.sharing.stolen.open.iter_mut().find(|stolen| stolen.has_ticket(ticket) && is_sound(stolen));
        let is_joined = part.is_some();
        if let Some(part) = part {
            (part.work, part.height) = (Work::Joined, height);
        }
        self.kill_stolen(|stolen| stolen.has_ticket(ticket));
        is_joined
    }

    /// Answers an `Event::Join`.
    pub fn resume_with(&mut self, reply: Reply) {
        self.sharing.reply = Some(reply);
    }

    /// Takes the next answer of the part whose wait marker is the newest choice point.
    pub(in crate::engine) fn await_answer(&mut self) -> Awaited {
        let height = self.choices.len();
        let is_awaited = |stolen: &&mut Stolen| stolen.work == Work::Joined && stolen.height == height;
        let part = self.sharing.stolen.open.iter_mut().find(is_awaited).expect("a wait marker has its part");
        let kept = part.pcall.as_ref().and_then(PCall::kept_answer).map(Reply::Answer);
        let Some(reply) = kept.or_else(|| self.sharing.reply.take()) else {
            self.dispatch.event = Some(Event::Join(part.task));
            return Awaited::Elsewhere;
        };
        let variables = self.heap.list(&part.variables);
        let first_of_pcall = part.pcall.take().map(|pcall| (part.clone(), pcall));
        if !matches!(&reply, Reply::Answer(answer) if answer.may_have_more) {
            self.cut(height - 1);
        }
        if let Some((part, pcall)) = first_of_pcall {
            self.note_first_reply(part, pcall, &reply);
        }
        match reply {
            Reply::Answer(answer) => self.take_answer(&answer, variables),
            Reply::Exhausted => Awaited::NoMore,
            Reply::HandedBack => Awaited::HandedBack,
            Reply::Raised(exception) => {
                self.throw(exception);
                Awaited::Elsewhere
            }
        }
    }

    /// Binds the list of a part's variables as its answer reports them.
    fn take_answer(&mut self, answer: &Answer, variables: Cell) -> Awaited {
        let pair = self.heap.import(&answer.term);
        let (value, report) = self.heap.pair(pair).expect("an answer is a pair");
        // A compound in the answer may be a copy of a part of the input.
        let is_compound = |term: Cell| self.heap.resolve(term).is_compound();
        self.sharing.has_copies |= is_compound(value) || self.heap.items(report).0.into_iter().any(is_compound);
        if self.unify(variables, report) { Awaited::Value(value) } else { Awaited::NoMore }
    }
}
