//! How a runtime is set up.

use crate::engine::Native;
use crate::machines::simulation::Setting;
use crate::machines::{Machine, Placement, Policy, Pool, Setup};
use crate::platform::{memory, process};
use crate::term::Dialect;
use std::time::Duration;

/// The address space of a thread's stack, and of the allocator's arena for it.
const BYTES_PER_THREAD: usize = 64 << 20;

/// A quarter of the address space that the process may use. Terms may take that much, and so may threads. The other
/// half is left free, because a stack that grows needs room for a copy of twice its size.
fn spare_address_space() -> usize {
    memory::address_space_limit() / 4
}

/// A language that bbl runs.
#[derive(Clone, Copy, PartialEq, Eq, Debug, clap::ValueEnum)]
pub enum Language {
    /// Typed functions with narrowing.
    Babel,
    /// ISO Prolog.
    Prolog,
}

/// The settings of a [`Runtime`](crate::Runtime). Start from the default and change the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The machine that runs queries.
    pub machine: Machine,
    /// The order in which the token machine takes its tokens.
    pub pool: Policy,
    /// Where the OPAL machine puts new seeds.
    pub placement: Placement,
    /// Whether the OPAL machine has engines solve its seeds once it has enough of them.
    pub grain_control: bool,
    /// The number of worker threads, from 1 to 1,024. By default, one for each core.
    pub workers: usize,
    /// The bytes that all workers together may use. By default, half the machine's memory. No more is used than a
    /// quarter of the address space that the process is allowed.
    pub memory: usize,
    /// The language of queries. By default, that of the last file loaded, or else Babel.
    pub language: Option<Language>,
    /// The dialect of Prolog.
    pub dialect: Dialect,
    /// What Prolog's flag `argv` holds.
    pub arguments: Vec<String>,
    /// How long a query may compute for.
    pub timeout: Option<Duration>,
    /// Whether hot procedures are compiled to machine code, where the build and the processor allow it.
    pub native: bool,
    /// If this is set, the workers are simulated processors that run in virtual time.
    pub(crate) simulation: Option<Setting>,
    pub(crate) keeps_timeline: bool,
    pub(crate) is_profiled: bool,
    /// For bbl's own tests: hand work over at every chance.
    #[doc(hidden)]
    pub stress_sharing: bool,
    /// For bbl's own tests: collect at every chance.
    #[doc(hidden)]
    pub stress_collector: bool,
    /// For bbl's own tests: compile to machine code at the first call.
    #[doc(hidden)]
    pub stress_native: bool,
    /// For bbl's own tests: compile from the scantest profile, and again at every change in it.
    #[doc(hidden)]
    pub stress_profiles: bool,
}

impl Options {
    pub(crate) const MAX_WORKERS: usize = 1024;
    pub(crate) const MIN_MEMORY: usize = 1_000_000;

    pub(crate) fn setup(&self) -> Setup {
        Setup {
            machine: self.machine,
            policy: self.pool,
            placement: self.placement,
            has_grain_control: self.grain_control,
            is_profiled: self.is_profiled,
        }
    }

    pub(crate) fn memory_limit(&self) -> usize {
        self.memory.min(spare_address_space()).max(Options::MIN_MEMORY)
    }

    pub(crate) fn pool(&self) -> std::sync::Arc<Pool> {
        let room = if self.simulation.is_some() { usize::MAX } else { 1 + spare_address_space() / BYTES_PER_THREAD };
        let mut pool = Pool::new(self.workers.clamp(1, Options::MAX_WORKERS.min(room)), self.stress_sharing);
        pool.simulation = self.simulation;
        pool.keeps_timeline = self.keeps_timeline;
        pool.into()
    }

    /// For bbl's own tests: simulate the workers, and perhaps abort each run at a step.
    #[doc(hidden)]
    pub fn simulate(&mut self, costs: &str, seed: u64, abort_at: Option<u64>) {
        self.simulation = costs.parse().ok().map(|costs| Setting { costs, seed, abort_at });
    }

    pub(crate) fn when_native(&self) -> Native {
        match self {
            Options { native: false, .. } => Native::Off,
            Options { stress_native: true, .. } => Native::Forced,
            Options { stress_profiles: true, .. } => Native::Hasty,
            _ => Native::WhenHot,
        }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            machine: Machine::default(),
            pool: Policy::default(),
            placement: Placement::default(),
            grain_control: true,
            workers: process::cores(),
            memory: memory::available() / 2,
            language: None,
            dialect: Dialect::default(),
            arguments: Vec::new(),
            timeout: None,
            simulation: None,
            keeps_timeline: false,
            is_profiled: false,
            stress_sharing: false,
            stress_collector: false,
            stress_native: false,
            stress_profiles: false,
            native: true,
        }
    }
}
