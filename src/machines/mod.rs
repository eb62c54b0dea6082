//! The machines: ways of spreading one query over workers, each with engines of its own.

mod aside;
mod catalogue;
mod crew;
mod opal;
mod rig;
pub mod simulation;
mod statistics;
pub mod timeline;
#[expect(unsafe_code, reason = "skeletons")]
mod token;
mod workers;

pub use aside::Guarded;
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

pub enum Outcome {
    Answer(Answer),
    Exhausted,
    Raised(Exception),
    Stopped(Stop),
}

/// One query in progress. Dropping it stops all its work.
pub trait Run: Send {
    /// Must not be called again after anything but an answer that may have more.
    fn next(&mut self) -> Outcome;
    /// Returns once every worker has put down its work, until the next `next` unblocks them.
    fn block(&self);
    /// Gives up the answers to come, after one that has cleanups. The next `next` runs those.
    fn wind_up(&self) {}
    /// Ends the run: a cavalier commit to its root.
    fn abort(&mut self) -> Statistics;
}

impl Machine {
    /// The nearest machine that keeps Prolog's order.
    pub(crate) fn in_order(self) -> Machine {
        if matches!(self, Machine::Token | Machine::Opal) { Machine::Auto } else { self }
    }
}

impl Setup {
    pub fn in_order(self) -> Setup {
        Setup { machine: self.machine.in_order(), ..self }
    }

    /// Has the program compiled as this machine wants it.
    fn prepare(self, program: &Program, pool: &Pool) {
        program.want_pcalls(self.machine == Machine::Graph);
        let metering = if pool.simulation.is_some() { Metering::Effort } else { Metering::Off };
        program.want_metering(if self.is_profiled { Metering::Profile } else { metering });
        let follows_order = self.machine.in_order() == self.machine;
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
        own.map_or_else(|| format!("{title}, on an engine:\n{}", program.listing(id)), |own| format!("{title}:\n{own}"))
    }
}

/// The workers. The thread that asks for an answer is the first; the others start when first needed.
pub struct Pool {
    pub workers: usize,
    /// Whether work is handed over at every chance, and not only when a worker is idle.
    pub is_eager: bool,
    pub simulation: Option<simulation::Setting>,
    pub keeps_timeline: bool,
    pub activity: Activity,
    threads: OnceLock<Option<rayon::ThreadPool>>,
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

    fn usable_workers(&self) -> usize {
        if self.workers > 1 && (self.simulation.is_some() || self.threads().is_some()) { self.workers } else { 1 }
    }

    /// `None` if the system has no threads to give, in which case the first worker does it all.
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
