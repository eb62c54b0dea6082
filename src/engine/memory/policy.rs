//! When to collect, and whether to collect the old cells too.

use super::RawHeap;
use crate::engine::Engine;

/// The cells allocated between collections while little survives: about a second-level cache's worth.
const NURSERY: usize = 1 << 17;

pub struct Policy {
    /// The young cells that there may be before a collection.
    nursery: usize,
    /// The cells that were live after the last full collection.
    pub live: usize,
    /// How many collections to skip, because nearly everything survived the last.
    skips: u8,
}

impl Policy {
    pub fn new(memory_limit: usize) -> Policy {
        Policy { nursery: NURSERY.min(memory_limit / 64), live: 0, skips: 0 }
    }
}

impl Engine {
    fn young_cells(&self) -> usize {
        self.heap.top() - self.memory.tenured / 8
    }

    /// Every collection reads the stacks and the terms that tables know, so it waits until as much is young.
    #[inline]
    pub(in crate::engine) fn is_collection_due(&self) -> bool {
        let young = self.young_cells();
        young > self.memory.policy.nursery && young > (self.stack_bytes() + self.tabling.terms.known.bytes()) / 8
    }

    /// The engine is entering a procedure with this many arguments.
    pub(super) fn collect_if_due(&mut self, arity: usize) {
        if self.program.stress.collect_always {
            return self.collect(arity, self.debugging.counters.collections % 4 == 3);
        } else if !self.is_collection_due() {
            return;
        }
        let (old, young) = (self.memory.tenured / 8, self.young_cells());
        if old > 2 * self.memory.policy.live + 8 * NURSERY {
            self.collect(arity, true);
            self.memory.policy.live = self.heap.top();
            self.heap.raw().shrink_to(4 * (self.memory.policy.live + 8 * NURSERY));
        } else if self.memory.policy.skips > 0 {
            self.memory.policy.skips -= 1;
            self.tenure_all();
        } else {
            self.collect(arity, false);
            self.adapt_to_survivors(self.heap.top().saturating_sub(old), young);
        }
    }

    /// A larger nursery gives data longer to die, which matters more than the cache when much survives.
    fn adapt_to_survivors(&mut self, survivors: usize, young: usize) {
        let policy = &mut self.memory.policy;
        policy.skips = if survivors * 8 > young * 7 { 3 } else { 0 };
        let nursery = if survivors * 16 > young { policy.nursery * 2 } else { policy.nursery * 15 / 16 };
        policy.nursery = nursery.clamp(NURSERY, 16 * NURSERY).min(self.program.control.memory_limit / 64);
    }

    /// These many cells have just been made, and are all alive. If they are most of the young ones, the next collection
    /// would gain little, and is skipped.
    pub(in crate::engine) fn expect_to_survive(&mut self, cells: usize) {
        if cells > self.memory.policy.nursery && cells > self.young_cells() / 2 {
            self.memory.policy.skips = self.memory.policy.skips.max(1);
        }
    }
}
