//! The or-parallel token machine of Haridi and Ciepielewski.
//!
//! The machine never backtracks. A [`Token`] is a branch of the search that is ready to run. Where several clauses
//! match a goal, `PAR-CHOICE` makes a token for each, and a token that fails is simply dropped. Each processor has its
//! own pool of tokens, and an idle one asks its neighbours for some of theirs.
//!
//! Start with `cycle.rs`, which has the algorithm and an example. `processor.rs` has the pool and the messages, and
//! `memory/` has terms and bindings.

mod accounting;
mod bags;
mod choice;
mod code;
mod cycle;
mod engines;
mod frames;
#[expect(unsafe_code, reason = "skeletons and code are read through plain addresses")]
mod memory;
mod processor;
mod shortcuts;
mod trace;
mod transfer;

pub use code::Code;

use super::naming::Namer;
use super::{Machine, Pool, Run, crew};
use crate::engine::{Job, Program};
use crate::ir::ProcId;
use frames::Frame;
use memory::Node;
use processor::Processor;
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, AtomicU64};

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

/// A branch of the search that is ready to run. The lifetime `'c` is that of the run's code.
pub struct Token<'c> {
    action: cycle::Action<'c>,
    environment: Arc<Node<'c>>,
    /// Its position among the tokens that share the environment, in the order of a sequential run.
    branch: u32,
    /// What a trace calls it. It is zero if no trace has shown it yet.
    number: u32,
    /// What a timeline calls it.
    name: ProcId,
    /// What is to be done once the present goal is solved.
    continuation: Arc<Frame<'c>>,
}

/// What the processors of one run share.
struct TokenRun {
    program: Arc<Program>,
    pool: Arc<Pool>,
    policy: Policy,
    processors: usize,
    query: ProcId,
    namer: Option<Namer>,
    /// How many goals have had their other tokens aborted.
    aborts: AtomicU64,
    /// The memory that all the processors hold, as they last reported it.
    bytes: AtomicIsize,
}

pub fn start(program: &Arc<Program>, pool: &Arc<Pool>, policy: Policy, job: Job) -> Box<dyn Run> {
    pool.tokens.drop_outdated(program);
    let run = Arc::new(TokenRun {
        program: program.clone(),
        pool: pool.clone(),
        policy,
        processors: pool.usable_workers(),
        query: job.procedure,
        namer: Namer::new(program, pool),
        aborts: AtomicU64::new(0),
        bytes: AtomicIsize::new(0),
    });
    let processors = memory::seal(&job.input, |code| {
        let root = Node::root();
        let mut processors: Vec<_> =
            (0..run.processors).map(|number| Processor::new(number, &run, code, &root)).collect();
        processors[0].init_call();
        processors
    });
    crew::start(program, pool, Machine::Token, processors)
}
