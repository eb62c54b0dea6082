//! Counting the memory of what tokens share, which any processor may be the one to free.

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
