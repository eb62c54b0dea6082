//! The OPAL machine: Conery's AND/OR process model.
//!
//! An *OR process* unifies a goal with the heads of its procedure. An *AND process* solves the body of a
//! clause. They live on *elements*, which share no memory, and deal with each other only by messages:
//!
//! ```text
//! start     a seed: a goal as a closed term, and where its answers and its end are to be told
//! success   some answers; goes to the success continuation, past any process that made a last call
//! redo      asks the sender of a success for more, so nobody runs far ahead of what is wanted
//! fail      tells the parent that there are no more
//! cancel    tells a child that it is no longer wanted
//! ```
//!
//! Seeds move between elements, and processes never do. With grain control a seed is sprouted only while
//! its element is short of them, and is otherwise solved depth-first by an engine.

mod agenda;
mod and;
mod code;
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
#[cfg(feature = "mpi")]
pub mod ranks;
mod solver;
mod terms;
mod trace;
#[cfg(feature = "mpi")]
mod wire;

pub use code::Code;
pub use placement::Placement;

use super::{Machine, Pool, Run, crew};
use crate::engine::{Job, Program};
use crate::ir::purity::Purity;
use kernel::{Element, Site};
use std::sync::Arc;

#[derive(Clone, Copy)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Settings {
    pub placement: Placement,
    pub has_grain_control: bool,
}

pub fn start(program: &Arc<Program>, pool: &Arc<Pool>, settings: Settings, job: Job) -> Box<dyn Run> {
    pool.processes.drop_outdated(program);
    #[cfg(feature = "mpi")]
    if ranks::count() > 1 && pool.simulation.is_none() {
        return ranks::start(program, pool, settings, job);
    }
    let elements = pool.usable_workers();
    // Alone and with grain control, an element hands the whole query to an engine.
    let is_surveyed = elements > 1 || !settings.has_grain_control;
    let purity =
        if is_surveyed { Purity::of(job.procedure, |id| program.source(id), |_, _| ()) } else { Purity::default() };
    let site =
        Arc::new(Site { program: program.clone(), pool: pool.clone(), settings, purity, elements, held: 0.into() });
    let mut elements: Vec<_> = (0..elements).map(|number| Element::new(number, &site)).collect();
    elements[kernel::OWNER].start_query(job);
    crew::start(program, pool, Machine::Opal, elements)
}
