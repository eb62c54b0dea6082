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
use super::tasks::TaskNode;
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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lent {
    /// A part, with the position of its ticket.
    Part(usize),
    /// A part that has been joined.
    Joined,
    /// The same, by the engine that this one was split from.
    JoinedByOwner,
    /// The only result of a task, with the position of its ticket.
    Kept(usize),
    /// The alternatives of the choice point just below the loan's height.
    Node,
}

#[derive(Clone)]
pub(super) struct Loan {
    pub task: TaskId,
    pub what: Lent,
    /// Of the choice stack: at the fork, or with the wait marker or the node on top.
    pub height: usize,
    pub variables: Vec<Cell>,
    /// The program's count of changes when it was lent.
    pub changes: u64,
    /// For a task of the graph machine, until it has given the first of several answers.
    pub node: Option<TaskNode>,
}

#[derive(Default)]
pub struct Loans {
    pub(super) open: Vec<Loan>,
    killed: Vec<TaskId>,
    reply: Option<Reply>,
    pub nesting: u32,
    /// Whether some of the engine's terms are copies of another engine's.
    pub has_copies: bool,
}

impl Loan {
    fn has_ticket(&self, position: usize) -> bool {
        matches!(self.what, Lent::Part(own) | Lent::Kept(own) if own == position)
    }
}

impl Loans {
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn roots(&mut self) -> impl Iterator<Item = &mut Cell> {
        self.open.iter_mut().flat_map(|loan| &mut loan.variables)
    }

    pub fn is_public(&self, height: usize) -> bool {
        self.open.iter().any(|loan| loan.what == Lent::Node && loan.height == height + 1)
    }

    /// What a branch split off at a height starts with.
    pub fn seen_from(&self, height: usize) -> Loans {
        let joined = self
            .open
            .iter()
            .filter(|loan| matches!(loan.what, Lent::Joined | Lent::JoinedByOwner) && loan.height <= height);
        Loans {
            open: joined.map(|loan| Loan { what: Lent::JoinedByOwner, ..loan.clone() }).collect(),
            has_copies: self.has_copies,
            ..Loans::default()
        }
    }

    pub fn forget_reply(&mut self) {
        self.reply = None;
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

    /// The oldest part that can run elsewhere, if it is older than the choice point at a height.
    /// Only valid after `Event::Poll`.
    pub fn offer_fork(&mut self, task: TaskId, height: usize) -> Option<Job> {
        if !self.program.may_lend() {
            return None;
        }
        let forks =
            self.callers().flat_map(|caller| caller.site().info().forks.iter().map(move |fork| (caller.frame, fork)));
        let untaken: Vec<_> = forks
            .filter(|(frame, fork)| {
                let ticket = self.frame_cell(frame.slot(fork.ticket));
                ticket.is(Tag::Int) && ticket.index() <= height
            })
            .collect();
        untaken.into_iter().rev().find_map(|(frame, fork)| self.lend(task, frame, fork))
    }

    pub(super) fn lend(&mut self, task: TaskId, frame: Frame, fork: &ForkSite) -> Option<Job> {
        // Whatever stops the search will stop the engine too.
        if crate::term::control::attempt(|| self.program.may_copy()) != Ok(true) {
            return None;
        }
        let ticket = frame.slot(fork.ticket);
        let height = self.frame_cell(ticket);
        self.set_frame_cell(ticket, Cell(height.0 | OFFERED));
        // An earlier call in the same place may have left a result behind.
        self.kill_loans(|loan| loan.what == Lent::Kept(ticket));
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
            what: Lent::Part(ticket),
            variables,
            changes: self.program.changes.load(Relaxed),
            node: fork.is_task.then(|| TaskNode { ticket, height: height.index(), result: None }),
        });
        self.fence = self.fence.max(height.index());
        Some(Job { nesting: self.loans.nesting, ..Job::on_copies(fork.procedure, input, &self.program) })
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
        killed.extend(
            open.extract_if(.., |loan| unwanted(loan))
                .filter(|loan| loan.what != Lent::JoinedByOwner)
                .map(|loan| loan.task),
        );
        self.set_fence();
    }

    pub(super) fn set_fence(&mut self) {
        let heights =
            self.loans.open.iter().map(|loan| loan.height).chain(self.cleanups.last().map(|cleanup| cleanup.0));
        self.fence = heights.fold(self.branch.floor, usize::max);
    }

    /// Takes back all the work that can still be done here.
    pub(super) fn recall_loans(&mut self) {
        self.kill_loans(|loan| matches!(loan.what, Lent::Part(_) | Lent::Kept(_) | Lent::Node));
    }

    /// Frees the nodes whose branches a change to the program has spoilt.
    pub(super) fn recall_stale_loans(&mut self) {
        let changes = self.program.changes.load(Relaxed);
        if !self.program.has_immediates() {
            self.kill_loans(|loan| loan.what == Lent::Node && loan.changes != changes);
        }
    }

    pub(super) fn publish(&mut self, task: TaskId, height: usize) {
        let changes = self.program.changes.load(Relaxed);
        self.loans.open.push(Loan {
            task,
            what: Lent::Node,
            height: height + 1,
            variables: Vec::new(),
            changes,
            node: None,
        });
        self.set_fence();
    }

    pub(super) fn withdraw(&mut self, task: TaskId) {
        self.loans.open.retain(|loan| loan.task != task);
        self.set_fence();
    }

    /// The height of the node whose branch is this task, unless its work is spoilt.
    pub(super) fn node_of(&self, task: TaskId) -> Option<usize> {
        let is_sound = |loan: &&Loan| loan.changes == self.program.changes.load(Relaxed);
        self.loans.open.iter().find(|loan| loan.task == task).filter(is_sound).map(|loan| loan.height - 1)
    }

    pub(super) fn kill_loans_of(&mut self, other: &mut Engine) {
        other.kill_loans(|_| true);
        self.loans.killed.append(&mut other.loans.killed);
    }

    /// Takes over what the owner had lent below the height that this branch has cut to.
    pub(super) fn inherit_loans(&mut self, owner: &mut Engine, floor: usize) {
        for loan in std::mem::take(&mut owner.loans.open) {
            match self.loans.open.iter_mut().find(|own| own.task == loan.task) {
                Some(own) => own.what = loan.what,
                None if loan.what == Lent::Node && loan.height <= floor && self.choices[loan.height - 1].has_work() => {
                    self.loans.open.push(loan)
                }
                None => owner.loans.open.push(loan),
            }
        }
        self.kill_loans_of(owner);
        self.set_fence();
    }

    /// Says whether backtracking may go on. If not, there is an event.
    pub(super) fn fail_past_fence(&mut self) -> bool {
        let height = self.choices.len();
        self.kill_loans(|loan| matches!(loan.what, Lent::Part(_) | Lent::Kept(_)) && loan.height >= height);
        let branch = self.loans.open.iter().find(|loan| loan.what == Lent::Node && loan.height == height);
        self.event = if height <= self.branch.floor {
            Some(Event::NeedsTurn)
        } else {
            branch.map(|loan| Event::DieBack(loan.task))
        };
        if self.event.is_some() {
            self.fail();
        } else if self.cleanups.pop_if(|cleanup| cleanup.0 == height).is_some() {
            self.set_fence();
        }
        self.event.is_none()
    }

    pub(super) fn cut(&mut self, height: usize) {
        if height < self.fence {
            while let Some((_, goal)) = self.cleanups.pop_if(|cleanup| cleanup.0 > height) {
                self.due.push(goal);
            }
            self.branch.floor = self.branch.floor.min(height.max(1));

            self.kill_loans(|loan| loan.height > height);
        }
        self.pop_to(height);
    }

    /// Drops the alternative of one choice point.
    pub(super) fn spend(&mut self, height: usize) {
        self.choices[height].alternative = super::execute::stubs::SPENT.entry();
        self.kill_loans(|loan| loan.what == Lent::Node && loan.height == height + 1);
    }

    /// Makes a ticket fit to be offered again, should backtracking come back before its join.
    fn reset_ticket(&mut self, ticket: *mut Cell) -> usize {
        let position = self.frames.position(ticket);
        self.set_frame_cell(position, Cell(self.frame_cell(position).0 & !OFFERED));
        position
    }

    pub(super) fn cancel(&mut self, ticket: *mut Cell) {
        let ticket = self.reset_ticket(ticket);
        self.kill_loans(|loan| loan.has_ticket(ticket));
    }

    /// Whether a task stands in for the part. If so the wait marker is pushed next.
    pub(super) fn join(&mut self, ticket: *mut Cell) -> bool {
        let (ticket, height) = (self.reset_ticket(ticket), self.choices.len() + 1);
        let is_unbound = |variable: &Cell| self.heap.cells[variable.index()] == *variable;
        let changes = self.program.changes.load(Relaxed);
        let is_sound = |loan: &Loan| {
            loan.changes == changes && loan.variables.iter().all(is_unbound) && !self.program.copying.is_forbidden()
        };
        let loan = self.loans.open.iter_mut().find(|loan| loan.has_ticket(ticket) && is_sound(loan));
        let joined = loan.map(|loan| (loan.what, loan.height) = (Lent::Joined, height)).is_some();
        self.kill_loans(|loan| loan.has_ticket(ticket));
        joined
    }

    /// The wait marker is the newest choice point.
    pub(super) fn await_answer(&mut self) -> Awaited {
        let height = self.choices.len();
        let loan = self.loans.open.iter_mut().find(|loan| loan.what == Lent::Joined && loan.height == height);
        let loan = loan.expect("a wait marker has its loan");
        let kept = loan.node.as_ref().and_then(TaskNode::kept_answer).map(Reply::Answer);
        let Some(reply) = kept.or_else(|| self.loans.reply.take()) else {
            self.event = Some(Event::Join(loan.task));
            return Awaited::Elsewhere;
        };
        let variables = self.heap.list(&loan.variables);
        let first_of_task = loan.node.take().map(|node| (loan.clone(), node));
        if !matches!(&reply, Reply::Answer(answer) if answer.may_have_more) {
            self.cut(height - 1);
        }
        first_of_task.into_iter().for_each(|(loan, node)| self.note_first_reply(loan, node, &reply));
        match reply {
            Reply::Answer(answer) => {
                let pair = self.heap.import(&answer.term);
                let (value, report) = self.heap.pair(pair).expect("an answer is a pair");
                // A compound in the answer may be a copy of a part of the input.
                let is_compound = |term: Cell| self.heap.resolve(term).is_compound();
                self.loans.has_copies |= is_compound(value) || self.heap.items(report).0.into_iter().any(is_compound);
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
