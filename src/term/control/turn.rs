//! Whether this thread has the *turn*: whether it is doing what a sequential run would be doing now.
//!
//! Work that runs ahead of its turn may be thrown away, so it must not read a clock, draw a random number or have
//! any other effect.

use super::{Stop, stop};

thread_local! {
    static HAS_TURN: std::cell::Cell<bool> = const { std::cell::Cell::new(true) };
}

pub fn set_turn(has_turn: bool) {
    HAS_TURN.set(has_turn);
}

/// Stops unless this thread has the turn. The instruction is run again once it has.
pub fn require_turn() {
    if !HAS_TURN.get() {
        stop(Stop::NeedsTurn);
    }
}
