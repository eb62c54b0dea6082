//! The machines: ways of spreading one query over workers, each with engines of its own.

mod aurora;
mod pace;
mod statistics;
mod tasks;
mod workers;

pub use statistics::Statistics;
pub use workers::{Outcome, Run};

use std::sync::OnceLock;

/// The abstract machine that runs queries. Each gives the answers and effects of a sequential run.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, clap::ValueEnum)]
#[non_exhaustive]
pub enum Machine {
    /// Both of the others in one run.
    #[default]
    Auto,
    /// Runs the parts of `letpar`, `&&` and `||` in parallel.
    Stack,
    /// Runs the alternatives of any search in parallel.
    Aurora,
}

/// The workers. The thread that asks for an answer is the first; the others start when first needed.
pub struct Pool {
    pub workers: usize,
    /// Hands work over at every chance, for tests.
    pub is_eager: bool,
    threads: OnceLock<Option<rayon::ThreadPool>>,
}

impl Pool {
    pub fn new(workers: usize, is_eager: bool) -> Pool {
        Pool { workers, is_eager, threads: OnceLock::new() }
    }

    /// `None` if the system has no threads to give, in which case the first worker does it all.
    fn threads(&self) -> Option<&rayon::ThreadPool> {
        let build = || {
            rayon::ThreadPoolBuilder::new()
                .num_threads(self.workers - 1)
                .stack_size(8 << 20)
                .thread_name(|index| format!("worker {}", index + 2))
        };
        self.threads.get_or_init(|| build().build().ok()).as_ref()
    }
}
