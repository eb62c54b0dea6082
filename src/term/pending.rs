//! The stack of a walk over terms.

use super::control::{Stop, afford, stop};
use smallvec::SmallVec;

/// What a walk has put off. Few terms are nested deeply enough for it to allocate.
pub struct Pending<T>(SmallVec<[T; 16]>);

impl<T> Pending<T> {
    #[inline(always)]
    pub fn new() -> Pending<T> {
        Pending(SmallVec::new())
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.0.len() == self.0.capacity() {
            self.grow();
        }
        self.0.push(item);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    #[cold]
    fn grow(&mut self) {
        afford(2 * size_of_val(&*self.0));
        if self.0.try_reserve(1).is_err() {
            stop(Stop::OutOfMemory);
        }
    }
}
