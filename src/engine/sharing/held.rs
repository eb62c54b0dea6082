//! The answers that a branch has found before they are asked for.

use crate::engine::memory::Root;
use crate::engine::{Answer, Choice, Engine};
use crate::term::Sym;
use std::collections::VecDeque;

/// A branch that holds this many answers, or this many bytes of them, waits for its turn.
const MOST_ANSWERS: usize = 4096;
const MOST_BYTES: usize = 16 << 20;

#[derive(Default)]
pub struct HeldAnswers {
    /// Whether this engine's answers are the query's. Nothing can change the program between two of those.
    is_allowed: bool,
    answers: VecDeque<Answer>,
    bytes: usize,
}

impl HeldAnswers {
    fn has_room(&self) -> bool {
        self.is_allowed && self.answers.len() < MOST_ANSWERS && self.bytes < MOST_BYTES
    }

    pub fn push(&mut self, answer: Answer) {
        self.bytes += answer.term.bytes();
        self.answers.push_back(answer);
    }
}

impl Root for HeldAnswers {
    fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        for answer in &self.answers {
            answer.term.each_symbol(visit);
        }
    }

    fn split(&self, _: usize) -> HeldAnswers {
        HeldAnswers { is_allowed: self.is_allowed, ..HeldAnswers::default() }
    }

    /// The owner's answers come first.
    fn absorb(&mut self, owner: &mut HeldAnswers, _: &[Choice]) {
        self.bytes += owner.bytes;
        owner.answers.append(&mut self.answers);
        self.answers = std::mem::take(&mut owner.answers);
    }
}

impl Engine {
    /// For the engine of a query, as opposed to that of a part.
    pub fn allow_holding_answers(&mut self) {
        self.sharing.held.is_allowed = true;
    }

    /// Whether an answer can be reported or held now.
    pub(in crate::engine) fn may_answer(&self) -> bool {
        self.sharing.branch.floor == 0 || self.sharing.held.has_room() && self.solving.cleanups.is_empty()
    }

    /// The oldest answer that is held, once no work is left that comes before it.
    pub(in crate::engine) fn next_held(&mut self) -> Option<Answer> {
        let answer = self.sharing.held.answers.pop_front_if(|_| self.sharing.branch.floor == 0)?;
        self.sharing.held.bytes -= answer.term.bytes();
        Some(answer)
    }
}
