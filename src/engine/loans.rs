//! Lending the parts of parallel forms to other workers.
//!
//! A fork costs one slot, its *ticket*, which holds the height of the choice stack. The tickets of a
//! frame are the stack paper's parcall frame. When asked for work, the engine walks its frames for
//! the oldest ticket whose part has not begun, and copies that part's inputs into a job.
//!
//! At the join it checks that the inputs' variables are still unbound, so the job saw what a
//! sequential run would. Then it pushes a choice point, which is the paper's wait marker:
//! backtracking into it is a redo. Backtracking past a fork, or cutting its marker, is a kill.

use super::code::{ForkSite, Operand};
use super::frames::Frame;
use super::{Answer, Engine, Event, Exception, Job};
use crate::term::{Cell, Closed, Tag};
use std::sync::atomic::Ordering::Relaxed;

pub type TaskId = u64;

pub enum Reply {
    Answer(Answer),
    Exhausted,
    Raised(Exception),
    /// No worker began the task, so its owner should do it.
    HandedBack,
}

pub(super) enum Awaited {
    Value(Cell),
    NoMore,
    HandedBack,
    /// The engine has stopped to wait, or has raised an error.
    Elsewhere,
}

struct Loan {
    task: TaskId,
    /// Of the choice stack: at the fork, and after the join with the wait marker on it.
    height: usize,
    /// The position of the ticket, until the join.
    ticket: Option<usize>,
    variables: Vec<Cell>,
    /// The program's count of changes when it was lent.
    changes: u64,
}

#[derive(Default)]
pub struct Loans {
    open: Vec<Loan>,
    killed: Vec<TaskId>,
    reply: Option<Reply>,
}

impl Loans {
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn roots(&mut self) -> impl Iterator<Item = &mut Cell> {
        self.open.iter_mut().flat_map(|loan| &mut loan.variables)
    }
}

/// Turns a ticket's integer into an atom, which says that it has been offered.
pub(super) const OFFERED: u64 = Tag::Atom as u64;

impl Engine {
    /// The tasks whose answers are no longer wanted.
    pub fn take_killed(&mut self) -> Vec<TaskId> {
        std::mem::take(&mut self.loans.killed)
    }

    /// Answers an `Event::Join`.
    pub fn resume_with(&mut self, reply: Reply) {
        self.loans.reply = Some(reply);
    }

    /// The oldest part that can run elsewhere. Only valid after `Event::Poll`.
    pub fn offer_fork(&mut self, task: TaskId) -> Option<Job> {
        if !self.program.has_forks() {
            return None;
        }
        let forks =
            self.callers().flat_map(|caller| caller.site().info().forks.iter().map(move |fork| (caller.frame, fork)));
        let untaken: Vec<_> =
            forks.filter(|(frame, fork)| self.frame_cell(frame.slot(fork.ticket)).is(Tag::Int)).collect();
        untaken.into_iter().rev().find_map(|(frame, fork)| self.lend(task, frame, fork))
    }

    fn lend(&mut self, task: TaskId, frame: Frame, fork: &ForkSite) -> Option<Job> {
        let ticket = frame.slot(fork.ticket);
        let height = self.frame_cell(ticket);
        self.set_frame_cell(ticket, Cell(height.0 | OFFERED));
        let values = |operands: &[Operand]| -> Vec<Cell> {
            let value = |operand: &Operand| match *operand {
                Operand::Const(constant) => constant,
                Operand::Slot(slot) | Operand::First(slot) => self.frame_cell(frame.slot(slot)),
            };
            operands.iter().map(value).collect()
        };
        let (inputs, rivals) = (values(&fork.inputs), values(&fork.rivals));
        let (variables, input) = self.as_of(height.index(), |engine| engine.close_inputs(&inputs, &rivals))?;
        self.loans.open.push(Loan {
            task,
            height: height.index(),
            ticket: Some(ticket),
            variables,
            changes: self.program.changes.load(Relaxed),
        });
        self.fence = self.fence.max(height.index());
        Some(Job { procedure: fork.procedure, input, presence: self.program.clone() })
    }

    /// The unbound variables of independent inputs, and a job's input that reports them.
    fn close_inputs(&mut self, inputs: &[Cell], rivals: &[Cell]) -> Option<(Vec<Cell>, Closed)> {
        let mut variables = self.heap.variables(inputs);
        if variables.iter().any(|variable| variable.is(Tag::Watched)) || !self.heap.is_independent(&variables, rivals) {
            return None;
        }
        variables.sort_unstable_by_key(|variable| variable.0);
        let top = self.heap.top();
        let (report, arguments) = (self.heap.list(&variables), self.heap.list(inputs));
        let pair = self.heap.cons(report, arguments);
        let input = self.heap.export(pair);
        self.heap.cells.truncate(top);
        Some((variables, input))
    }

    /// Does `work` without the bindings that backtracking to the choice point at this height would undo.
    fn as_of<T>(&mut self, height: usize, work: impl FnOnce(&mut Engine) -> Option<T>) -> Option<T> {
        let entries = self.choices.get(height).map_or(self.trail.len(), |choice| choice.trail)..self.trail.len();
        let exchange = |engine: &mut Engine, entry: usize| {
            let undo = &mut engine.trail[entry];
            std::mem::swap(&mut engine.heap.cells[undo.at / 8], &mut undo.old);
        };
        entries.clone().rev().for_each(|entry| exchange(self, entry));
        // Whatever stops the copy will stop the engine too, or else it can do the part itself.
        let result = crate::term::control::attempt(|| work(self)).ok().flatten();
        entries.for_each(|entry| exchange(self, entry));
        result
    }

    fn kill_loans(&mut self, unwanted: impl Fn(&Loan) -> bool) {
        let Loans { open, killed, .. } = &mut self.loans;
        killed.extend(open.extract_if(.., |loan| unwanted(loan)).map(|loan| loan.task));
        self.fence =
            open.iter().map(|loan| loan.height).chain(self.cleanups.last().map(|cleanup| cleanup.0)).max().unwrap_or(0);
    }

    /// Takes back every part that has not been joined, to do it here.
    pub(super) fn recall_loans(&mut self) {
        self.kill_loans(|loan| loan.ticket.is_some());
    }

    pub(super) fn fail_past_fence(&mut self) {
        let height = self.choices.len();
        self.cleanups.pop_if(|cleanup| cleanup.0 == height);
        self.kill_loans(|loan| loan.ticket.is_some() && loan.height >= height);
    }

    pub(super) fn cut(&mut self, height: usize) {
        while let Some((_, goal)) = self.cleanups.pop_if(|cleanup| cleanup.0 > height) {
            self.due.push(goal);
        }
        self.kill_loans(|loan| loan.height > height);
        self.pop_to(height);
    }

    /// Makes a ticket fit to be offered again, should backtracking come back before its join.
    fn reset_ticket(&mut self, ticket: *mut Cell) -> Option<usize> {
        let position = self.frames.position(ticket);
        self.set_frame_cell(position, Cell(self.frame_cell(position).0 & !OFFERED));
        Some(position)
    }

    pub(super) fn cancel(&mut self, ticket: *mut Cell) {
        let ticket = self.reset_ticket(ticket);
        self.kill_loans(|loan| loan.ticket == ticket);
    }

    /// Whether a task stands in for the part. If so the wait marker is pushed next.
    pub(super) fn join(&mut self, ticket: *mut Cell) -> bool {
        let (ticket, height) = (self.reset_ticket(ticket), self.choices.len() + 1);
        let is_unbound = |variable: &Cell| self.heap.cells[variable.index()] == *variable;
        let changes = self.program.changes.load(Relaxed);
        let loan = self
            .loans
            .open
            .iter_mut()
            .find(|loan| loan.ticket == ticket && loan.changes == changes && loan.variables.iter().all(is_unbound));
        let joined = loan.map(|loan| (loan.ticket, loan.height) = (None, height)).is_some();
        self.kill_loans(|loan| loan.ticket == ticket);
        joined
    }

    /// The wait marker is the newest choice point.
    pub(super) fn await_answer(&mut self) -> Awaited {
        let height = self.choices.len();
        let loan = self.loans.open.iter().find(|loan| loan.ticket.is_none() && loan.height == height);
        let loan = loan.expect("a wait marker has its loan");
        let Some(reply) = self.loans.reply.take() else {
            self.event = Some(Event::Join(loan.task));
            return Awaited::Elsewhere;
        };
        let variables = self.heap.list(&loan.variables);
        if !matches!(&reply, Reply::Answer(answer) if answer.may_have_more) {
            self.cut(height - 1);
        }
        match reply {
            Reply::Answer(answer) => {
                let pair = self.heap.import(&answer.term);
                let (value, report) = self.heap.pair(pair).expect("an answer is a pair");
                if self.unify(variables, report) { Awaited::Value(value) } else { Awaited::NoMore }
            }
            Reply::Exhausted => Awaited::NoMore,
            Reply::HandedBack => Awaited::HandedBack,
            Reply::Raised(exception) => {
                self.throw(exception);
                Awaited::Elsewhere
            }
        }
    }
}
