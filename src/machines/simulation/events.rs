//! The queue of events in virtual time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Gives out the earliest event first. Events of the same time come in the order in which they were added, which makes
/// a run repeatable.
pub struct EventQueue<T> {
    /// The time and the serial number of each event.
    order: BinaryHeap<Reverse<(u64, u64)>>,
    items: rustc_hash::FxHashMap<u64, T>,
    added: u64,
}

impl<T> Default for EventQueue<T> {
    fn default() -> EventQueue<T> {
        EventQueue { order: BinaryHeap::new(), items: Default::default(), added: 0 }
    }
}

impl<T> EventQueue<T> {
    pub fn add(&mut self, time: f64, item: T) {
        self.added += 1;
        // Floats cannot be keys, but the bits of one that is not negative sort in the same order.
        self.order.push(Reverse((time.to_bits(), self.added)));
        self.items.insert(self.added, item);
    }

    pub fn take(&mut self) -> Option<(f64, T)> {
        let Reverse((time, number)) = self.order.pop()?;
        Some((f64::from_bits(time), self.items.remove(&number)?))
    }
}
