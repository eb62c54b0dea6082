//! The or-parallel token machine of Haridi and Ciepielewski.
//!
//! A *token* is a branch of the search that is ready to run: an instruction, a context, an environment
//! and a chain of continuation frames. There is no backtracking. `PAR-CHOICE` makes a token for each
//! clause, and one that fails is dropped. The pool is partitioned over the processors, and an idle one
//! asks its neighbours for some of theirs.

mod choice;
mod code;
mod cycle;
mod engines;
mod environment;
mod frames;
mod shortcuts;
mod storage;
mod terms;
mod trace;
mod transfer;

pub use code::Code;

use super::catalogue::{Catalogue, Entry};
use super::crew::{self, Mail, Member, Next, Progress, neighbours};
use super::statistics::WorkerStatistics;
use super::timeline::Mark;
use super::{Machine, Outcome, Pool, Run};
use crate::diagnostic::counted;
use crate::engine::meter::Effort;
use crate::engine::{Exception, Job, Program};
use crate::ir::ProcId;
use crate::term::Fault;
use environment::{Environment, Node};
use frames::Frame;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, AtomicU64, Ordering::Relaxed};

/// The instructions that a processor runs between two looks at its messages.
const QUANTUM: isize = 4096;

/// What the simulator takes one of those to be worth in an engine's instructions.
const INSTRUCTIONS_PER_STEP: u64 = 80;

/// The order in which the token machine takes tokens from its pool.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, clap::ValueEnum)]
#[non_exhaustive]
pub enum Policy {
    /// Oldest first, which finds every answer that has a finite derivation.
    #[default]
    Fair,
    /// Newest first on each worker, which needs little memory.
    Deep,
}

pub struct Token {
    work: cycle::Work,
    environment: Arc<Node>,
    /// Its place among the tokens that share the environment, in the order of a sequential run.
    branch: u32,
    /// What a trace calls it; zero until one has.
    number: u32,
    continuation: Arc<Frame>,
}

pub enum Message {
    Request(usize),
    Tokens(usize, Vec<Token>),
}

struct Shared {
    program: Arc<Program>,
    pool: Arc<Pool>,
    policy: Policy,
    processors: usize,
    /// All the code that has run, which tokens point into.
    codes: Mutex<Vec<Arc<Code>>>,
    /// How many goals have had their other tokens aborted.
    aborts: AtomicU64,
    bytes: AtomicIsize,
}

pub struct Processor {
    number: usize,
    environment: Environment,
    tokens: VecDeque<Token>,
    /// By procedure.
    entries: Vec<Option<Entry<Code>>>,
    /// How many more calls of a procedure will not have large arguments walked over.
    unwalked_calls: FxHashMap<ProcId, usize>,
    fuel: isize,
    outcomes: Vec<Outcome>,
    /// The root frame, kept until an answer is delivered so that no other processor ends the run first.
    reporting: Option<Arc<Frame>>,
    /// The processors that want tokens, and those that this one has asked.
    requests: Vec<usize>,
    asked: Vec<usize>,
    reported_bytes: usize,
    statistics: WorkerStatistics,
    tokens_made: u64,
    tokens_aborted: u64,
    /// The last that was given to an engine, or met for the first time.
    procedure: Option<ProcId>,
    peak: usize,
    is_traced: bool,
    /// The number of the running token, and how many numbers this processor has given out.
    running: u32,
    numbered: usize,
    shared: Arc<Shared>,
}

pub fn start(program: &Arc<Program>, pool: &Arc<Pool>, policy: Policy, job: Job) -> Box<dyn Run> {
    pool.tokens.drop_outdated(program);
    let (codes, aborts, bytes) = Default::default();
    let (processors, root) = (pool.usable_workers(), Node::root());
    let shared = Shared { program: program.clone(), pool: pool.clone(), policy, processors, codes, aborts, bytes };
    let shared = Arc::new(shared);
    let processor = |number| Processor {
        number,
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
        procedure: None,
        peak: 0,
        is_traced: false,
        running: 0,
        numbered: 0,
        shared: shared.clone(),
    };
    let mut processors: Vec<_> = (0..processors).map(processor).collect();
    processors[0].init_call(&job);
    crew::start(program, pool, Machine::Token, processors)
}

impl Processor {
    fn catalogue(&self) -> &Catalogue<Code> {
        &self.shared.pool.tokens
    }

    fn send_token(&mut self, mut token: Token) {
        if self.is_traced && token.number == 0 {
            token.number = self.new_token_number();
        }
        self.tokens.push_back(token);
        self.peak = self.peak.max(self.tokens.len());
    }

    fn fetch_token(&mut self) -> Option<Token> {
        match self.shared.policy {
            Policy::Fair => self.tokens.pop_front(),
            Policy::Deep => self.tokens.pop_back(),
        }
    }

    /// The oldest tokens go, since they have the most work below them.
    fn share_tokens(&mut self, mail: &mut Mail<Message>) {
        while let Some(requester) = self.requests.pop_if(|_| self.tokens.len() > 1) {
            let count = if self.shared.policy == Policy::Fair { self.tokens.len() / 2 } else { 1 };
            self.note(false, || format!("sends {} to processor {}", counted(count, "token"), requester + 1));
            mail.messages.push((requester, Message::Tokens(self.number, self.tokens.drain(..count).collect())));
        }
        for neighbour in neighbours(self.number, self.shared.processors).filter(|_| self.tokens.is_empty()) {
            if !self.asked.contains(&neighbour) {
                self.asked.push(neighbour);
                mail.messages.push((neighbour, Message::Request(self.number)));
            }
        }
    }

    fn keep_to_memory_limit(&mut self) {
        let own = self.tokens.capacity() * size_of::<Token>() + self.environment.bytes();
        let change = storage::take_change() + own as isize - std::mem::replace(&mut self.reported_bytes, own) as isize;
        let total = self.shared.bytes.fetch_add(change, Relaxed) + change;
        if total > self.shared.program.control.memory_limit as isize {
            self.outcomes.push(Outcome::Raised(Exception::of(Fault::Resource("token_pool"), &self.shared.program)));
        }
    }
}

impl Member for Processor {
    type Message = Message;

    fn receive(&mut self, message: Message) {
        match message {
            Message::Request(requester) => self.requests.push(requester),
            Message::Tokens(giver, tokens) => {
                self.asked.retain(|asked| *asked != giver);
                self.statistics.tasks_taken += tokens.len() as u64;
                tokens.into_iter().for_each(|token| self.send_token(token));
            }
        }
    }

    fn work(&mut self, mail: &mut Mail<Message>) -> Next {
        storage::take_change();
        self.is_traced = self.shared.program.debugger.is_on();
        self.fuel = if self.shared.pool.is_eager { 2 } else { QUANTUM };
        let (fuel, migration) = (self.fuel, self.environment.migration);
        if let Some(root) = self.reporting.take() {
            self.release(root);
        }
        while self.fuel > 0
            && self.outcomes.is_empty()
            && let Some(token) = self.fetch_token()
        {
            self.fuel -= 1;
            self.run(token);
        }
        self.shared.program.meter.add(|| {
            let (steps, now) = ((1 + fuel - self.fuel) as u64, self.environment.migration);
            let moved = now.0 + now.1 - migration.0 - migration.1;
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
        if self.tokens.is_empty() && self.reporting.is_none() { Next::Never } else { Next::Now }
    }

    fn mark(message: &Message) -> Option<Mark> {
        matches!(message, Message::Tokens(..)).then_some(Mark::HandOver)
    }

    fn progress(&self) -> Progress {
        Progress {
            statistics: self.statistics.clone(),
            forks: self.tokens_made,
            prunings: self.tokens_aborted,
            procedure: self.procedure,
        }
    }

    fn finish(&mut self, busy: std::time::Duration, statistics: &mut super::Statistics) {
        let (removed, installed) = self.environment.migration;
        let pool = [("tokens", self.tokens_made), ("in the pool at its peak", self.peak as u64)];
        let migration = [("bindings removed", removed), ("bindings installed", installed)];
        statistics.add(WorkerStatistics { busy, ..self.statistics.clone() }, &[pool, migration].concat());
        self.tokens.drain(..).for_each(|token| token.work.abandon());
    }
}
