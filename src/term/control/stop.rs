//! Abandoning work by unwinding the native stack.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Why work was abandoned.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stop {
    Aborted,
    TimedOut,
    /// Nobody needs this task's answer any more.
    Killed,
    OutOfMemory,
    /// The current instruction must wait until a sequential run would have come to it.
    NeedsTurn,
    /// A term of which there are copies was about to be changed in place.
    Mutation,
    /// bbl itself has a fault. `Control::take_panic` has the message.
    Panicked,
}

/// Does `work`, or says why it called [`stop`]. A panic passes through.
pub fn attempt<T>(work: impl FnOnce() -> T) -> Result<T, Stop> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast::<Stop>() {
        Ok(stop) => *stop,
        Err(panic) => resume_unwind(panic),
    })
}

/// Unwinds to the nearest [`attempt`].
#[cold]
pub fn stop(reason: Stop) -> ! {
    resume_unwind(Box::new(reason))
}
