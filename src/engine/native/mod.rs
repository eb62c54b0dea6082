//! Native code: hot procedures compiled by Cranelift while they run.
//!
//! 1. The end of each slice of calls is a *sample* of what is running (`schedule`).
//! 2. A sampled procedure gets *probes*, which note the paths and modes that it is used in (`profile`).
//! 3. If it stays hot, a thread of its own compiles just those (`review`, `translate`), and puts the
//!    result in place of the handlers of some instructions.
//!
//! Native code checks all that it assumes. On anything else it *exits* to the interpreter, so every
//! rare case has one implementation. A procedure that keeps exiting is profiled and compiled again.

mod backend;
mod fields;
mod plan;
mod profile;
mod review;
mod schedule;
mod services;
mod translate;

pub use fields::Mirror;
pub use plan::Plan;
pub use schedule::{Hooks, Tier};

/// The most stack that one call in native code may take.
const STACK_PER_CALL: usize = 1024;
