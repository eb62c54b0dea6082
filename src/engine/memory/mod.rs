//! An engine's memory: its stacks, the roots that lead into its heap, and the reclaiming of cells and atoms.

mod atoms;
mod bitmap;
mod choices;
mod collector;
mod frames;
mod limit;
mod policy;
mod raw;
mod roots;

pub use choices::{Choice, Undo};
pub use frames::{Frame, Frames, ReturnAddress, Suspended, headroom};
pub use limit::Usage;
pub use raw::{RawHeap, pointer, raw_cell};
pub use roots::Root;

use super::Program;

pub struct Memory {
    /// The heap bytes that have survived a collection, and so are old.
    pub tenured: usize,
    pub collector: collector::Collector,
    policy: policy::Policy,
    pub account: limit::Account,
    /// The bytes that the last sweep of atoms had to read.
    swept: usize,
    /// The bytes of retired code that the last search found still in use.
    pub retired_in_use: usize,
}

impl Memory {
    pub fn new(program: &Program) -> Memory {
        Memory {
            tenured: 0,
            collector: Default::default(),
            policy: policy::Policy::new(program.control.memory_limit),
            account: Default::default(),
            swept: 0,
            retired_in_use: 0,
        }
    }

    /// For a new engine whose heap is a copy of the first few bytes of another's.
    pub fn resemble(&mut self, other: &Memory, heap_bytes: usize) {
        self.tenured = other.tenured.min(heap_bytes);
        self.collector.needs_full = other.collector.needs_full || !other.collector.overwritten.is_empty();
        self.policy.live = other.policy.live;
        self.swept = other.swept;
    }
}
