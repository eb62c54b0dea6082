//! A processor: its pool of tokens, and how it shares them with its neighbours.
//!
//! A processor whose pool is empty sends each neighbour one request. The neighbour remembers that until it has more
//! than one token, and then sends some of its oldest.

use super::frames::Frame;
use super::memory::{Address, Environment, Node, RunCode};
use super::{Policy, Token, TokenRun, accounting};
use crate::diagnostic::counted;
use crate::engine::Exception;
use crate::engine::meter::Effort;
use crate::ir::ProcId;
use crate::machines::crew::{Mail, Member, Progress, Readiness, neighbours};
use crate::machines::statistics::WorkerStatistics;
use crate::machines::timeline::Mark;
use crate::machines::{Outcome, Statistics};
use crate::term::Fault;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// The instructions that a processor runs before it reads its messages again.
const QUANTUM: isize = 4096;
/// The simulator charges for each of those as for this many of an engine's instructions.
const INSTRUCTIONS_PER_STEP: u64 = 80;

/// Each message has the number of the processor that sent it.
pub enum TokenMessage<'c> {
    Request(usize),
    Tokens(usize, Vec<Token<'c>>),
}

pub struct Processor<'c> {
    pub(super) number: usize,
    pub(super) run: Arc<TokenRun>,
    pub(super) code: &'c RunCode,
    pub(super) environment: Environment<'c>,
    /// Its pool, oldest first.
    pub(super) tokens: VecDeque<Token<'c>>,
    /// For each procedure that it has called, the version that it saw and where that starts. There is no address if
    /// only an engine can run the procedure.
    pub(super) entries: Vec<Option<(u64, Option<Address<'c>>)>>,
    /// For how many more calls of a procedure large arguments are not to be walked. See `back_off`.
    pub(super) unwalked_calls: FxHashMap<ProcId, usize>,
    /// The instructions that are left of this quantum.
    pub(super) fuel: isize,
    pub(super) outcomes: Vec<Outcome>,
    /// The root frame, held while an answer is in the mail. Otherwise another processor could release that frame, and
    /// report the end of the run ahead of the answer.
    pub(super) reporting: Option<Arc<Frame<'c>>>,
    /// The processors that want tokens from this one, and those that this one has asked.
    requests: Vec<usize>,
    asked: Vec<usize>,
    reported_bytes: usize,
    pub(super) statistics: WorkerStatistics,
    pub(super) tokens_made: u64,
    pub(super) tokens_aborted: u64,
    peak: usize,
    pub(super) is_traced: bool,
    /// The running token's number in a trace, and its name in a timeline.
    pub(super) running: u32,
    pub(super) running_name: ProcId,
    /// How many numbers this processor has given to tokens.
    pub(super) numbered: usize,
}

impl<'c> Processor<'c> {
    pub(super) fn new(number: usize, run: &Arc<TokenRun>, code: &'c RunCode, root: &Arc<Node<'c>>) -> Processor<'c> {
        Processor {
            number,
            run: run.clone(),
            code,
            environment: Environment::new(root.clone()),
            tokens: VecDeque::new(),
            entries: Vec::new(),
            unwalked_calls: FxHashMap::default(),
            fuel: 0,
            outcomes: Vec::new(),
            reporting: None,
            requests: Vec::new(),
            asked: Vec::new(),
            reported_bytes: 0,
            statistics: WorkerStatistics::default(),
            tokens_made: 0,
            tokens_aborted: 0,
            peak: 0,
            is_traced: false,
            running: 0,
            running_name: run.query,
            numbered: 0,
        }
    }

    /// Puts a token in this processor's pool.
    pub(super) fn send_token(&mut self, mut token: Token<'c>) {
        if self.is_traced && token.number == 0 {
            token.number = self.new_token_number();
        }
        self.tokens.push_back(token);
        self.peak = self.peak.max(self.tokens.len());
    }

    fn fetch_token(&mut self) -> Option<Token<'c>> {
        match self.run.policy {
            Policy::Fair => self.tokens.pop_front(),
            Policy::Deep => self.tokens.pop_back(),
        }
    }

    /// Answers requests with the oldest tokens, which have the most work below them. With none, it asks for some.
    fn share_tokens(&mut self, mail: &mut Mail<TokenMessage<'c>>) {
        while self.tokens.len() > 1
            && let Some(requester) = self.requests.pop()
        {
            let count = if self.run.policy == Policy::Fair { self.tokens.len() / 2 } else { 1 };
            self.note(false, || format!("sends {} to processor {}", counted(count, "token"), requester + 1));
            mail.messages.push((requester, TokenMessage::Tokens(self.number, self.tokens.drain(..count).collect())));
        }
        if self.tokens.is_empty() {
            for neighbour in neighbours(self.number, self.run.processors) {
                if !self.asked.contains(&neighbour) {
                    self.asked.push(neighbour);
                    mail.messages.push((neighbour, TokenMessage::Request(self.number)));
                }
            }
        }
    }

    fn keep_to_memory_limit(&mut self) {
        let own = self.tokens.capacity() * size_of::<Token>() + self.environment.bytes();
        let change = accounting::take_change() + own as isize - self.reported_bytes as isize;
        self.reported_bytes = own;
        let total = self.run.bytes.fetch_add(change, Relaxed) + change;
        if total > self.run.program.control.memory_limit as isize {
            self.outcomes.push(Outcome::Raised(Exception::of(Fault::Resource("token_pool"), &self.run.program)));
        }
    }

    fn bindings_moved(&self) -> u64 {
        self.environment.bindings_removed + self.environment.bindings_installed
    }
}

impl<'c> Member for Processor<'c> {
    type Message = TokenMessage<'c>;

    fn receive(&mut self, message: TokenMessage<'c>) {
        match message {
            TokenMessage::Request(requester) => self.requests.push(requester),
            TokenMessage::Tokens(giver, tokens) => {
                self.asked.retain(|asked| *asked != giver);
                self.statistics.tasks_taken += tokens.len() as u64;
                for token in tokens {
                    self.send_token(token);
                }
            }
        }
    }

    fn work(&mut self, mail: &mut Mail<TokenMessage<'c>>) -> Readiness {
        // What this thread has counted since its last quantum may belong to another run.
        accounting::take_change();
        self.is_traced = self.run.program.debugger.is_on();
        let quantum = if self.run.pool.is_eager { 2 } else { QUANTUM };
        self.fuel = quantum;
        let moved_before = self.bindings_moved();
        if let Some(root) = self.reporting.take() {
            self.release(root);
        }
        while self.fuel > 0
            && self.outcomes.is_empty()
            && let Some(token) = self.fetch_token()
        {
            let fuel_before = self.fuel;
            self.fuel -= 1;
            self.run_token(token);
            if self.run.namer.is_some() {
                mail.note_task(self.running_name, (fuel_before - self.fuel) as u64);
            }
        }
        self.run.program.meter.add(|| {
            let (steps, moved) = ((1 + quantum - self.fuel) as u64, self.bindings_moved() - moved_before);
            Effort {
                instructions: INSTRUCTIONS_PER_STEP * steps,
                slots: 8 * steps + moved,
                cells: 4 * steps + moved,
                ..Effort::default()
            }
        });
        self.keep_to_memory_limit();
        mail.outcomes.append(&mut self.outcomes);
        self.share_tokens(mail);
        if self.tokens.is_empty() && self.reporting.is_none() { Readiness::Idle } else { Readiness::Ready }
    }

    fn mark(message: &TokenMessage<'c>) -> Option<Mark> {
        matches!(message, TokenMessage::Tokens(..)).then_some(Mark::HandOver)
    }

    fn progress(&self) -> Progress {
        Progress { statistics: self.statistics.clone(), forks: self.tokens_made, prunings: self.tokens_aborted }
    }

    fn finish(&mut self, busy: Duration, statistics: &mut Statistics) {
        let counts = [
            ("tokens", self.tokens_made),
            ("in the pool at its peak", self.peak as u64),
            ("bindings removed", self.environment.bindings_removed),
            ("bindings installed", self.environment.bindings_installed),
        ];
        statistics.add(WorkerStatistics { busy, ..self.statistics.clone() }, &counts);
        for token in self.tokens.drain(..) {
            token.action.abandon();
        }
    }
}
