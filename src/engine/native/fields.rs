//! Where native code finds the parts of an engine: the byte offsets of the fields that it reads and writes.

use crate::engine::code::SMALL_FRAME;
use crate::engine::memory::RawHeap;
use crate::engine::{Choice, Engine, Undo};
use std::mem::offset_of;

/// When native code has checked the heap's limit, it may allocate this many bytes before it checks again.
pub const ROOM: usize = 512;

/// The fields that an engine has for native code alone. They hold, as plain words at known offsets, what that code
/// would otherwise have to work out or keep in registers.
#[derive(Default)]
pub struct Mirror {
    /// The address of the heap's first cell.
    pub(super) heap: usize,
    /// The highest top of the heap, in bytes, that leaves `ROOM` free.
    limit: isize,
    /// The heap's top in bytes. Nested calls pass it to each other here, and so keep a register free.
    pub(super) top: usize,
    /// The heap's top after an allocating helper has run. It is kept apart from `top`, which a side exit may still need
    /// in order to drop what the helper built.
    pub(super) helper_top: usize,
    /// The address, near the end of the frame stack, at which a nested call that exits writes its frame. Its callers
    /// write theirs below it.
    pub(super) unwind_area: usize,
}

impl Engine {
    /// Brings the mirror up to date. It must be done before native code runs, if the heap or the frames may have moved.
    #[inline(always)]
    pub(in crate::engine) fn refresh_mirror(&mut self) {
        self.mirror.heap = self.heap.raw().as_mut_ptr() as usize;
        self.mirror.limit = (self.heap.raw().capacity() * 8) as isize - ROOM as isize;
        self.mirror.unwind_area = self.frames.end().wrapping_sub(SMALL_FRAME) as usize;
    }
}

pub const HEAP: usize = offset_of!(Engine, mirror.heap);
pub const LIMIT: usize = offset_of!(Engine, mirror.limit);
pub const TOP: usize = offset_of!(Engine, mirror.top);
pub const HELPER_TOP: usize = offset_of!(Engine, mirror.helper_top);
pub const UNWIND_AREA: usize = offset_of!(Engine, mirror.unwind_area);
pub const PC: usize = offset_of!(Engine, dispatch.pc);
pub const FUEL: usize = offset_of!(Engine, dispatch.fuel);
pub const FENCE: usize = offset_of!(Engine, dispatch.fence);
pub const PROTECTED: usize = offset_of!(Engine, dispatch.protected);
pub const BOUNDARY: usize = offset_of!(Engine, dispatch.boundary);
pub const TENURED: usize = offset_of!(Engine, memory.tenured);

/// The offsets in an engine of the three words of one of its `Vec`s, so that native code can push and pop in line.
#[derive(Clone, Copy)]
pub struct VectorFields {
    pub items: usize,
    pub length: usize,
    pub capacity: usize,
    pub item_bytes: usize,
}

impl VectorFields {
    pub fn trail() -> VectorFields {
        VectorFields::at::<Undo>(offset_of!(Engine, trail))
    }

    pub fn choices() -> VectorFields {
        VectorFields::at::<Choice>(offset_of!(Engine, choices))
    }

    /// Rust does not promise the order of a `Vec`'s words, so it is read off a sample in which all three differ.
    fn at<T>(offset: usize) -> VectorFields {
        let sample = Vec::<T>::with_capacity(1);
        const { assert!(size_of::<Vec<T>>() == size_of::<[usize; 3]>()) };
        // SAFETY: a vector is three words, with no padding.
        let words: [usize; 3] = unsafe { std::mem::transmute_copy(&sample) };
        let find = |value| offset + 8 * words.iter().position(|word| *word == value).expect("a vector has this word");
        let (items, length, capacity) = (find(sample.as_ptr() as usize), find(0), find(sample.capacity()));
        VectorFields { items, length, capacity, item_bytes: size_of::<T>() }
    }
}
