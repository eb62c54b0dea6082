//! Running as one of the processes of an MPI job.

use crate::Machine;
use crate::builtins::Host;
use crate::diagnostic::Diagnostic;
use crate::platform::environment;
use crate::runtime::{Error, Runtime};

/// Whether Open MPI, MPICH or Slurm has started this process as one of several that can reach each other.
fn is_job() -> bool {
    let has_several =
        |name| environment::variable(name).is_some_and(|size| size.parse().is_ok_and(|size: u32| size > 1));
    // Slurm also starts tasks that have nothing to do with each other. Those get no process manager.
    let has_manager = ["PMIX_RANK", "PMI_RANK"].iter().any(|name| environment::raw_variable(name).is_some());
    has_several("OMPI_COMM_WORLD_SIZE") || has_several("PMI_SIZE") || has_several("SLURM_STEP_NUM_TASKS") && has_manager
}

pub enum Role {
    Alone,
    /// Rank 0, which has the top level.
    #[cfg(feature = "mpi")]
    Leader(crate::machines::Membership),
    /// Another rank, whose work is over.
    #[cfg(feature = "mpi")]
    Helper,
}

impl Role {
    /// On any rank but the first, this returns only when the job ends.
    pub fn take(runtime: &Runtime, host: &dyn Host) -> Result<Role, Error> {
        if !is_job() || runtime.options.machine != Machine::Opal {
            return Ok(Role::Alone);
        }
        Role::in_job(runtime).map_err(|error| {
            host.report(error);
            Error::Reported
        })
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

    pub fn has_top_level(&self) -> bool {
        #[cfg(feature = "mpi")]
        if let Role::Helper = self {
            return false;
        }
        true
    }

    pub fn leave(self, #[cfg_attr(not(feature = "mpi"), expect(unused))] runtime: &Runtime) {
        #[cfg(feature = "mpi")]
        if let Role::Leader(membership) = self {
            membership.dismiss(&runtime.program);
        }
    }
}
