//! The machines: ways of spreading one query over several workers.
//!
//! An engine runs one goal sequentially. A machine divides a query into *tasks*, and has *workers* (threads, or
//! simulated processors) run them. There are two families:
//!
//! | Machines | Folder | A task is | Answers come |
//! | --- | --- | --- | --- |
//! | `auto`, `stack`, `graph`, `aurora` | `workers/` | an engine, which any worker may run | in sequential order |
//! | `token`, `opal` | `token/` and `opal/`, on `crew/` | a token or a process, which one worker holds | in any order |
//!
//! A query enters at [`Guarded::start`], and is from then on a [`Run`], which gives one [`Outcome`] at a time.

mod catalogue;
mod crew;
mod guarded;
mod naming;
mod opal;
mod rig;
pub mod simulation;
mod statistics;
pub mod timeline;
mod token;
mod workers;

pub use guarded::Guarded;
pub use opal::Placement;
#[cfg(feature = "mpi")]
pub use opal::ranks::Membership;
pub use statistics::{Activity, Statistics};
pub use token::Policy;

use crate::engine::meter::Metering;
use crate::engine::{Answer, Exception, Job, Program};
use crate::ir::ProcId;
use crate::term::control::Stop;
use catalogue::Catalogue;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

/// The abstract machine that runs queries.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, clap::ValueEnum)]
#[non_exhaustive]
pub enum Machine {
    /// Both `stack` and `aurora` in one run.
    #[default]
    Auto,
    /// Runs the parts of `letpar`, `&&` and `||` in parallel.
    Stack,
    /// Runs the bindings of a `letpar` as tasks beside its body, and backtracks in order of need.
    Graph,
    /// Runs the alternatives of any search in parallel.
    Aurora,
    /// Makes a token of every alternative, and answers in any order.
    Token,
    /// Runs AND and OR processes that share no memory, and answers in any order.
    Opal,
}

/// A machine, and its settings.
#[derive(Clone, Copy)]
pub struct Setup {
    pub machine: Machine,
    pub policy: Policy,
    pub placement: Placement,
    pub has_grain_control: bool,
    pub is_profiled: bool,
}

/// What a run reports when it is asked for an answer.
pub enum Outcome {
    Answer(Answer),
    Exhausted,
    Raised(Exception),
    Stopped(Stop),
}

/// One query in progress. Dropping it stops all its work.
pub trait Run: Send {
    /// Computes the next outcome. Call it again only after an answer that may have more.
    fn next(&mut self) -> Outcome;
    /// Returns once no worker is computing. The workers go on at the next call of `next`.
    fn block(&self);
    /// Gives up the remaining answers, after an answer that has cleanup goals. The next call of `next` runs those
    /// goals.
    fn wind_up(&self) {}
    /// Ends the run, drops all its tasks, and reports what the workers did.
    fn abort(&mut self) -> Statistics;
}

impl Machine {
    /// Whether its answers and side effects come in the order of a sequential run.
    fn keeps_order(self) -> bool {
        !matches!(self, Machine::Token | Machine::Opal)
    }

    /// This machine if it keeps the order of a sequential run, and otherwise `auto`.
    pub(crate) fn in_order(self) -> Machine {
        if self.keeps_order() { self } else { Machine::Auto }
    }
}

impl Setup {
    pub fn in_order(self) -> Setup {
        Setup { machine: self.machine.in_order(), ..self }
    }

    /// Sets the compiler's and the debugger's options to what this machine needs.
    fn prepare(self, program: &Program, pool: &Pool) {
        program.want_pcalls(self.machine == Machine::Graph);
        let metering = if pool.simulation.is_some() { Metering::Effort } else { Metering::Off };
        program.want_metering(if self.is_profiled { Metering::Profile } else { metering });
        let follows_order = self.machine.keeps_order();
        program.debugger.follows_order.store(follows_order, Relaxed);
        program.want_debug_code(follows_order && program.debugger.is_on());
    }

    fn start(self, program: &Arc<Program>, pool: &Arc<Pool>, job: Job) -> Box<dyn Run> {
        match self.machine {
            Machine::Token => token::start(program, pool, self.policy, job),
            Machine::Opal => {
                let settings = opal::Settings { placement: self.placement, has_grain_control: self.has_grain_control };
                opal::start(program, pool, settings, job)
            }
            machine => workers::start(program, pool, machine, job),
        }
    }

    /// The instructions of a procedure, under a title.
    pub fn listing(self, program: &Arc<Program>, pool: &Pool, id: ProcId, title: &str) -> String {
        program.want_pcalls(self.machine == Machine::Graph);
        program.want_debug_code(false);
        let own = match self.machine {
            Machine::Token => pool.tokens.listing(program, id),
            Machine::Opal => pool.processes.listing(program, id),
            _ => return format!("{title}:\n{}", program.listing(id)),
        };
        match own {
            Some(own) => format!("{title}:\n{own}"),
            None => format!("{title}, on an engine:\n{}", program.listing(id)),
        }
    }
}

/// The workers, and what the machines keep from one query to the next. The thread that asks for an answer is the first
/// worker. The other threads start when they are first needed.
pub struct Pool {
    pub workers: usize,
    /// Whether work is handed over at every chance, and not only when a worker is idle.
    pub is_eager: bool,
    pub simulation: Option<simulation::Setting>,
    pub keeps_timeline: bool,
    pub activity: Activity,
    threads: OnceLock<Option<rayon::ThreadPool>>,
    /// The code of the token machine, and that of the OPAL machine.
    tokens: Catalogue<token::Code>,
    processes: Catalogue<opal::Code>,
}

impl Pool {
    pub fn new(workers: usize, is_eager: bool) -> Pool {
        Pool {
            workers,
            is_eager,
            simulation: None,
            keeps_timeline: false,
            activity: Activity::default(),
            threads: OnceLock::new(),
            tokens: Catalogue::default(),
            processes: Catalogue::default(),
        }
    }

    /// The number of workers, or 1 if their threads cannot be started.
    fn usable_workers(&self) -> usize {
        if self.workers > 1 && (self.simulation.is_some() || self.threads().is_some()) { self.workers } else { 1 }
    }

    /// Starts the threads if need be. Returns `None` if the system has none to give, and then the first worker does all
    /// the work.
    fn threads(&self) -> Option<&rayon::ThreadPool> {
        let build = || {
            rayon::ThreadPoolBuilder::new()
                .num_threads(self.workers - 1)
                .stack_size(8 << 20)
                // Workers catch their own panics. With no handler, one that they missed would abort the process.
                .panic_handler(drop)
                .thread_name(|index| format!("worker {}", index + 2))
        };
        self.threads.get_or_init(|| build().build().ok()).as_ref()
    }
}
