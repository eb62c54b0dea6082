//! Counting the memory that tokens share, for `--memory`.
//!
//! One processor may make a frame or a node, and another free it. So each thread counts its own changes, and each
//! processor adds those to the run's total after a quantum.

use std::cell::Cell;

thread_local! {
    static CHANGE: Cell<isize> = const { Cell::new(0) };
}

/// The bytes that this thread has taken, less those that it has freed, since it last asked.
pub fn take_change() -> isize {
    CHANGE.replace(0)
}

/// Counts some bytes for as long as it lives.
pub struct Charge(usize);

impl Charge {
    pub fn new(bytes: usize) -> Charge {
        const ALLOCATOR_OVERHEAD: usize = 32;
        CHANGE.set(CHANGE.get() + (bytes + ALLOCATOR_OVERHEAD) as isize);
        Charge(bytes + ALLOCATOR_OVERHEAD)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        CHANGE.set(CHANGE.get() - self.0 as isize);
    }
}
