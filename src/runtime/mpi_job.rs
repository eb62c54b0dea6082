//! Running the OPAL machine as one of the processes (*ranks*) of an MPI job.
//!
//! Rank 0 takes queries as usual. The others only do work that they are sent.

use super::{Error, Runtime};
use crate::diagnostic::Diagnostic;
use crate::machines::Machine;
use crate::platform::environment;

/// Whether Open MPI, MPICH or Slurm has started this process as one of several that can reach each other.
fn is_job() -> bool {
    let has_several =
        |name| environment::variable(name).is_some_and(|size| size.parse().is_ok_and(|size: u32| size > 1));
    // Slurm also starts processes that have nothing to do with each other. Those get no process manager.
    let has_manager = ["PMIX_RANK", "PMI_RANK"].iter().any(|name| environment::raw_variable(name).is_some());
    has_several("OMPI_COMM_WORLD_SIZE") || has_several("PMI_SIZE") || has_several("SLURM_STEP_NUM_TASKS") && has_manager
}

/// The part that this process plays in a job.
pub enum Role {
    /// There is no job, or the chosen machine cannot use one.
    Alone,
    /// Rank 0, which takes the queries.
    #[cfg(feature = "mpi")]
    Leader(crate::machines::Membership),
    /// Another rank, whose work is over.
    #[cfg(feature = "mpi")]
    Helper,
}

impl Role {
    /// Joins the job, if there is one. On any rank but the first, this serves the others and returns only when the job
    /// ends.
    pub fn take(runtime: &Runtime) -> Result<Role, Error> {
        if !is_job() || runtime.options.machine != Machine::Opal {
            return Ok(Role::Alone);
        }
        Role::in_job(runtime).map_err(|error| runtime.fail(error))
    }

    #[cfg(feature = "mpi")]
    fn in_job(runtime: &Runtime) -> Result<Role, Diagnostic> {
        let membership = crate::machines::Membership::join().map_err(Diagnostic::error)?;
        if membership.is_first() {
            return Ok(Role::Leader(membership));
        }
        membership.serve(&runtime.program, &runtime.pool);
        Ok(Role::Helper)
    }

    #[cfg(not(feature = "mpi"))]
    fn in_job(_: &Runtime) -> Result<Role, Diagnostic> {
        let error = Diagnostic::error("bbl was started as an MPI job, but this build has no MPI");
        Err(error.hint("build it with `cargo build --release --features mpi`"))
    }

    pub fn takes_queries(&self) -> bool {
        #[cfg(feature = "mpi")]
        if let Role::Helper = self {
            return false;
        }
        true
    }

    /// On rank 0, tells the other ranks that the job is over.
    pub fn leave(self, #[cfg_attr(not(feature = "mpi"), expect(unused))] runtime: &Runtime) {
        #[cfg(feature = "mpi")]
        if let Role::Leader(membership) = self {
            membership.dismiss(&runtime.program);
        }
    }
}
