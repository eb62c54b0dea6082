//! The engine's own access to cells. Code outside the engine can only build whole terms.
//!
//! Handlers follow pointers without checking them, so whatever uses these must leave every pointer that the engine can
//! reach leading to a whole term in its heap.

use crate::term::{Cell, Heap, Tag};

pub trait RawHeap {
    fn raw(&mut self) -> &mut Vec<Cell>;
}

impl RawHeap for Heap {
    #[inline(always)]
    fn raw(&mut self) -> &mut Vec<Cell> {
        // SAFETY: only the engine can name this trait, and it keeps the rule above.
        unsafe { self.cells_mut() }
    }
}

#[inline(always)]
pub const fn pointer(tag: Tag, index: usize) -> Cell {
    // SAFETY: only the engine can name this function, and it keeps the rule above.
    unsafe { Cell::from_bits((index as u64) << 3 | tag as u64) }
}

/// A cell with any bits, such as a header or the bytes of a blob.
#[inline(always)]
pub const fn raw_cell(bits: u64) -> Cell {
    // SAFETY: only the engine can name this function, and it keeps the rule above.
    unsafe { Cell::from_bits(bits) }
}
