//! The OPAL machine: Conery's AND/OR process model.
//!
//! An *OR process* unifies a goal with the heads of its procedure. An *AND process* solves the body of a clause.
//! Processes live on *elements*, which share no memory, and they deal with each other only by messages:
//!
//! | Message | Meaning |
//! | --- | --- |
//! | start | Here is a *seed*: a goal as a closed term, and the processes to tell of its answers and of its end. |
//! | success | Here are some answers. They go straight to whoever needs them, past any last calls. |
//! | redo | Send more answers. A process waits for this after a success, so it never runs far ahead. |
//! | fail | This child has no more answers. |
//! | cancel | Your answers are no longer wanted. |
//!
//! Seeds can move between elements, but a process that has *sprouted* from one never does. Start with `kernel.rs`,
//! which has the algorithm and an example.

mod agenda;
mod and;
mod code;
mod combinations;
mod fallback;
mod grain;
mod kernel;
mod messages;
mod or;
mod placement;
mod ports;
#[cfg(feature = "mpi")]
#[expect(unsafe_code, reason = "MPI buffers")]
mod post;
mod purity;
#[cfg(feature = "mpi")]
pub mod ranks;
mod seeds;
mod solver;
mod terms;
mod trace;
#[cfg(feature = "mpi")]
mod wire;

pub use code::Code;
pub use placement::Placement;

use super::naming::Namer;
use super::{Machine, Pool, Run, crew};
use crate::engine::{Job, Program};
use crate::ir::purity::Purity;
use kernel::Element;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

#[derive(Clone, Copy)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Settings {
    pub placement: Placement,
    pub has_grain_control: bool,
}

/// What the elements of one run have in common. Under MPI each rank has its own copy.
pub struct OpalRun {
    pub program: Arc<Program>,
    pub pool: Arc<Pool>,
    pub settings: Settings,
    pub purity: Purity,
    pub namer: Option<Namer>,
    pub elements: usize,
    /// The bytes in the processes and seeds of all the elements, as they last counted them. `--memory` limits this.
    pub held: AtomicUsize,
}

impl OpalRun {
    fn new(
        program: &Arc<Program>,
        pool: &Arc<Pool>,
        settings: Settings,
        purity: Purity,
        elements: usize,
    ) -> Arc<OpalRun> {
        let (namer, held) = (Namer::new(program, pool), AtomicUsize::new(0));
        Arc::new(OpalRun { program: program.clone(), pool: pool.clone(), settings, purity, namer, elements, held })
    }
}

pub fn start(program: &Arc<Program>, pool: &Arc<Pool>, settings: Settings, job: Job) -> Box<dyn Run> {
    pool.processes.drop_outdated(program);
    #[cfg(feature = "mpi")]
    if ranks::count() > 1 && pool.simulation.is_none() {
        return ranks::start(program, pool, settings, job);
    }
    let elements = pool.usable_workers();
    // A lone element with grain control gives the whole query to an engine, so it need not know what is pure.
    let needs_purity = elements > 1 || !settings.has_grain_control;
    let purity =
        if needs_purity { Purity::of(job.procedure, |id| program.source(id), |_, _| ()) } else { Purity::default() };
    let run = OpalRun::new(program, pool, settings, purity, elements);
    let mut elements: Vec<_> = (0..elements).map(|number| Element::new(number, &run)).collect();
    elements[kernel::OWNER].start_query(job);
    crew::start(program, pool, Machine::Opal, elements)
}
