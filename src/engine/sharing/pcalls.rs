//! The parallel calls of the graph machine, or *pcalls* after its instruction `PCall`. A pcall is a fork that a `Wait`
//! joins, in whatever order the body needs the results.
//!
//! A pcall is *ready* while its ticket is untouched, and *executing* once it has been stolen. If no choice point lies
//! between its `PCall` and its `Wait`, nothing can ask for it twice, so one that is still ready is done in line.
//! Otherwise it gets an engine of its own, and its first reply decides what it becomes:
//!
//! - its only answer: it is *deterministic*, and the answer is kept for each later `Wait`;
//! - one of several: backtracking asks for the rest. Then it is *dormant*, and starts afresh going forward;
//! - none: since it is independent of all that came after its `PCall`, that is given up at once.

use super::forks::offered;
use super::stolen::{Stolen, Work};
use crate::engine::{Answer, Engine, Event, Job, Reply, TaskId};
use crate::term::{Cell, Closed};
use std::sync::Arc;

/// Each level copies its inputs and its result, so a long recursion must not be made of pcalls all the way.
const MAX_NESTING: u32 = 16;
/// The records of stolen work are searched one by one, so there must not be many.
const MAX_RECORDS: usize = 64;

#[derive(Clone)]
pub(super) struct PCall {
    /// The position of its ticket.
    pub ticket: usize,
    /// The height of the choice stack at its `PCall`.
    pub height: usize,
    pub result: Option<Arc<Closed>>,
}

impl PCall {
    pub fn kept_answer(&self) -> Option<Answer> {
        Some(Answer::plain(Closed::clone(self.result.as_ref()?), false))
    }
}

impl Engine {
    pub(in crate::engine) fn ask_to_start_pcall(&mut self, ticket: *mut Cell) {
        let has_room = self.sharing.nesting < MAX_NESTING && self.sharing.stolen.open.len() < MAX_RECORDS;
        if has_room && self.program.may_share_forks() && !self.program.debugger.is_on() {
            self.dispatch.event = Some(Event::PCall(self.frames.position(ticket)));
        }
    }

    /// Answers an `Event::PCall`. `None` if the pcall has to be done in line.
    pub fn start_pcall(&mut self, task: TaskId, ticket: usize) -> Option<Job> {
        let waiting = self.here();
        let fork = waiting.stack_map().info().forks.iter().find(|fork| waiting.frame.slot(fork.ticket) == ticket)?;
        self.give_away(task, waiting.frame, fork).map(|job| Job { nesting: job.nesting + 1, ..job })
    }

    /// `part` is a copy of the pcall's record. The record itself is gone, unless the pcall may have more answers.
    pub(super) fn note_first_reply(&mut self, part: Stolen, pcall: PCall, reply: &Reply) {
        match reply {
            Reply::Exhausted => self.cut(pcall.height),
            Reply::Answer(answer) if !answer.may_have_more && self.choices.len() > pcall.height => {
                self.set_frame_cell(pcall.ticket, offered(self.frame_cell(pcall.ticket)));
                let (work, height) = (Work::Kept(pcall.ticket), pcall.height);
                let result = pcall.result.clone().or_else(|| Some(Arc::new(answer.term.clone())));
                self.sharing.stolen.open.push(Stolen { work, height, pcall: Some(PCall { result, ..pcall }), ..part });
                self.set_fence();
            }
            _ => {}
        }
    }
}
