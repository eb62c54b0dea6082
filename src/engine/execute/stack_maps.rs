//! Finding the stack map that lies in the code before an address.

use super::Word;
use crate::engine::code::{FrameUse, StackMap};

// SAFETY: a stack map and what it points at never change once built.
unsafe impl Sync for StackMap {}

impl StackMap {
    /// # Safety
    /// `address` must be one that a frame or a choice point can resume at, in code that is alive.
    #[inline(always)]
    pub unsafe fn before<'a>(address: *const Word) -> &'a StackMap {
        // SAFETY: the assembler puts a stack map before every such address.
        unsafe { &*address.cast::<StackMap>().sub(1) }
    }

    pub fn info(&self) -> &FrameUse {
        // SAFETY: the code that holds this stack map holds its information too.
        unsafe { &*self.info }
    }
}
