//! Growing vectors so that a lack of memory ends the query, and not the process.

use super::supervisor::memory_limit;
use super::{Stop, stop};
use crate::platform::memory::prefer_large_pages;

/// Gives up if a single object of this size could never fit in the memory limit.
pub fn afford(bytes: usize) {
    if memory_limit().is_some_and(|limit| bytes > limit) {
        stop(Stop::OutOfMemory);
    }
}

/// Makes room for `extra` more items, or gives up.
#[inline(always)]
pub fn reserve<T>(items: &mut Vec<T>, extra: usize) {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, extra: usize) {
        afford(items.len().saturating_add(extra).saturating_mul(size_of::<T>()));
        if items.try_reserve(extra).is_err() {
            stop(Stop::OutOfMemory);
        }
        prefer_large_pages(items);
    }
    if items.capacity() - items.len() < extra {
        grow(items, extra);
    }
}
