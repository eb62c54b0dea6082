//! Where native code finds the parts of an engine.

use crate::engine::code::SMALL_FRAME;
use crate::engine::memory::RawHeap;
use crate::engine::{Choice, Engine, Undo};
use std::mem::offset_of;

/// The heap bytes that one test of the limit makes sure of.
pub const ROOM: usize = 512;

/// What native code would otherwise have to work out or carry in registers.
#[derive(Default)]
pub struct Mirror {
    pub(super) heap: usize,
    /// The highest top that leaves `ROOM`.
    limit: isize,
    /// The heap's top, across nested calls.
    pub(super) top: usize,
    /// The same after a task. An exit may still need the other.
    pub(super) task_top: usize,
    /// Where nested calls that unwind write the innermost frame. The others go below it.
    pub(super) image: usize,
}

impl Engine {
    #[inline(always)]
    pub(in crate::engine) fn refresh_mirror(&mut self) {
        self.mirror.heap = self.heap.raw().as_mut_ptr() as usize;
        self.mirror.limit = (self.heap.raw().capacity() * 8) as isize - ROOM as isize;
        self.mirror.image = self.frames.end().wrapping_sub(SMALL_FRAME) as usize;
    }
}

pub const HEAP: usize = offset_of!(Engine, mirror.heap);
pub const LIMIT: usize = offset_of!(Engine, mirror.limit);
pub const TOP: usize = offset_of!(Engine, mirror.top);
pub const TASK_TOP: usize = offset_of!(Engine, mirror.task_top);
pub const IMAGE: usize = offset_of!(Engine, mirror.image);
pub const PC: usize = offset_of!(Engine, dispatch.pc);
pub const FUEL: usize = offset_of!(Engine, dispatch.fuel);
pub const FENCE: usize = offset_of!(Engine, dispatch.fence);
pub const PROTECTED: usize = offset_of!(Engine, dispatch.protected);
pub const BOUNDARY: usize = offset_of!(Engine, dispatch.boundary);
pub const TENURED: usize = offset_of!(Engine, memory.tenured);

/// The offsets in an engine of the three words of a vector.
#[derive(Clone, Copy)]
pub struct Vector {
    pub items: usize,
    pub length: usize,
    pub capacity: usize,
    pub item_bytes: usize,
}

impl Vector {
    pub fn trail() -> Vector {
        Vector::at::<Undo>(offset_of!(Engine, trail))
    }

    pub fn choices() -> Vector {
        Vector::at::<Choice>(offset_of!(Engine, choices))
    }

    /// The order of the words is the compiler's to choose, so it is read off a sample.
    fn at<T>(offset: usize) -> Vector {
        let sample = Vec::<T>::with_capacity(1);
        const { assert!(size_of::<Vec<T>>() == size_of::<[usize; 3]>()) };
        // SAFETY: a vector is three words, with no padding.
        let words: [usize; 3] = unsafe { std::mem::transmute_copy(&sample) };
        let find = |value| offset + 8 * words.iter().position(|word| *word == value).expect("a vector has this word");
        let (items, length, capacity) = (find(sample.as_ptr() as usize), find(0), find(sample.capacity()));
        Vector { items, length, capacity, item_bytes: size_of::<T>() }
    }
}
