//! The tasks of the graph machine: loans that a `Wait` needs, in whatever order the body has.
//!
//! A task is *ready* while its ticket is untouched, and *executing* once it is lent. If no choice point
//! lies between its `PCall` and its `Wait`, nothing can ask for it twice, so one that is still ready is
//! done in line. Otherwise it gets an engine of its own, and its first reply decides what it becomes:
//!
//! - its only answer: it is *deterministic*, and the answer is kept for each later `Wait`;
//! - one of several: backtracking asks for the rest. Then it is *dormant*, and starts afresh going forward;
//! - none: since it is independent of all that came after its `PCall`, that is given up at once.

use super::frames::Suspended;
use super::loans::{Lent, Loan, OFFERED};
use super::{Answer, Engine, Event, Job, Reply, TaskId};
use crate::term::{Cell, Closed};
use std::sync::Arc;

/// Each level copies its inputs and its result, so a long recursion must not be made of tasks all the way.
const MAX_NESTING: u32 = 16;
/// Loans are searched one by one.
const MAX_LOANS: usize = 64;

#[derive(Clone)]
pub(super) struct TaskNode {
    /// The position of its ticket.
    pub ticket: usize,
    /// Of the choice stack at its `PCall`.
    pub height: usize,
    pub result: Option<Arc<Closed>>,
}

impl TaskNode {
    pub fn kept_answer(&self) -> Option<Answer> {
        Some(Answer { term: Closed::clone(self.result.as_ref()?), may_have_more: false, has_cleanups: false })
    }
}

impl Engine {
    pub(super) fn ask_for_task(&mut self, ticket: *mut Cell) {
        let has_room = self.loans.nesting < MAX_NESTING && self.loans.open.len() < MAX_LOANS;
        if has_room && self.program.may_lend() && !self.program.debugger.is_on() {
            self.event = Some(Event::Task(self.frames.position(ticket)));
        }
    }

    /// Answers an `Event::Task`. `None` if the task has to be done in line.
    pub fn start_task(&mut self, task: TaskId, ticket: usize) -> Option<Job> {
        let waiting = Suspended { frame: self.current_frame(), resume: self.pc };
        let fork = waiting.site().info().forks.iter().find(|fork| waiting.frame.slot(fork.ticket) == ticket)?;
        self.lend(task, waiting.frame, fork).map(|job| Job { nesting: job.nesting + 1, ..job })
    }

    /// The loan has been closed, unless the task may have more answers.
    pub(super) fn note_first_reply(&mut self, loan: Loan, node: TaskNode, reply: &Reply) {
        match reply {
            Reply::Exhausted => self.cut(node.height),
            Reply::Answer(answer) if !answer.may_have_more && self.choices.len() > node.height => {
                self.set_frame_cell(node.ticket, Cell(self.frame_cell(node.ticket).0 | OFFERED));
                let (what, height) = (Lent::Kept(node.ticket), node.height);
                let result = node.result.clone().or_else(|| Some(Arc::new(answer.term.clone())));
                self.loans.open.push(Loan { what, height, node: Some(TaskNode { result, ..node }), ..loan });
                self.set_fence();
            }
            _ => {}
        }
    }
}
