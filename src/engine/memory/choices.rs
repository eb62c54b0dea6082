//! The choice stack and the trail, which together are all that backtracking needs.
//!
//! A *height* is a number of choice points. The choice point "at" a height is the one that was pushed when the stack was
//! that high, and a cut to that height removes it.

use crate::engine::Engine;
use crate::engine::execute::Word;
use crate::engine::execute::stubs::{self, Stub};
use crate::term::Cell;
use crate::term::control::reserve;

/// A choice point.
#[derive(Clone, Copy)]
pub struct Choice {
    /// Where backtracking goes on, and in which frame.
    pub alternative: *const Word,
    pub frame: *mut Cell,
    /// No frame below this may be reused while the choice point stands.
    pub protected: *mut Cell,
    /// The bytes of the heap, and the entries of the trail, when it was pushed.
    pub heap: usize,
    pub trail: usize,
}

impl Choice {
    /// Whether backtracking into it could give an answer. Some choice points only mark a place.
    pub fn has_work(&self) -> bool {
        let idle = [&stubs::SPENT, &stubs::CATCH, &stubs::EXHAUSTED, &stubs::FAIL_PORT, &stubs::REDO_PORT];
        !idle.iter().any(|stub| stub.entry() == self.alternative)
    }
}

/// A trail entry: a cell's byte offset, and what to put back in it.
#[derive(Clone, Copy)]
pub struct Undo {
    pub at: usize,
    pub old: Cell,
}

impl Engine {
    /// Pushes a choice point that resumes at a stub, and keeps the slots of the current frame that it uses.
    pub(in crate::engine) fn push_stub_choice(&mut self, stub: &'static Stub) {
        let frame = self.dispatch.frame;
        let protected = self.dispatch.protected.max(frame.wrapping_byte_add(stub.extent()));
        let (heap, trail) = (self.heap.top() * 8, self.trail.len());
        (self.dispatch.protected, self.dispatch.boundary) = (protected, heap);
        reserve(&mut self.choices, 1);
        self.choices.push(Choice { alternative: stub.entry(), frame, protected, heap, trail });
    }
}
