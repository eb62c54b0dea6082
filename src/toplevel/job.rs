//! Running as one of the processes of an MPI job.

use crate::Machine;
use crate::builtins::Host;
use crate::diagnostic::Diagnostic;
use crate::runtime::{Error, Runtime};

/// Where Open MPI, MPICH and Slurm say how many processes they have started.
const SIZES: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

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
        let is_job =
            SIZES.iter().any(|name| std::env::var(name).is_ok_and(|size| size.parse().is_ok_and(|size: u32| size > 1)));
        if !is_job || runtime.options.machine != Machine::Opal {
            return Ok(Role::Alone);
        }
        #[cfg(feature = "mpi")]
        if let Some(membership) = crate::machines::Membership::join() {
            if membership.is_first() {
                return Ok(Role::Leader(membership));
            }
            membership.serve(&runtime.program, &runtime.pool);
            return Ok(Role::Helper);
        }
        let error = Diagnostic::error("bbl was started as an MPI job, but this build has no MPI");
        host.report(error.hint("build it with `cargo build --release --features mpi`"));
        Err(Error::Reported)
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
