//! Pausing and stopping work from outside, however deep in a long operation it is.
//!
//! Long loops call [`check_interrupts`]. It blocks while the run is paused, so continuing loses nothing,
//! and unwinds to the nearest [`attempt`] when the run is given up. Running out of memory unwinds
//! the same way, which keeps `Result` out of every walk over a term.

mod allocation;
mod detached;
mod requests;
mod stop;
mod supervisor;
mod turn;

pub use allocation::{afford, reserve};
pub use detached::detached;
pub use requests::Control;
pub use stop::{Stop, attempt, stop};
pub(super) use supervisor::with_random;
pub use supervisor::{Steps, Supervisor, check_interrupts};
pub use turn::{require_turn, set_turn};
