//! Pages for machine code. They are first written and then made executable, and are never both at once.

use memmap2::{Mmap, MmapMut};
use std::io;
use std::ops::{Deref, DerefMut};

/// Zeroed pages that code can be copied into. They are used as a slice of bytes.
pub struct WritablePages(MmapMut);

/// Pages of code that can be run. Dropping this frees them.
pub struct ExecutablePages {
    _mapping: Mmap,
}

impl WritablePages {
    pub fn new(bytes: usize) -> io::Result<WritablePages> {
        MmapMut::map_anon(bytes).map(WritablePages)
    }

    /// Ends the writing. The code stays at the same address. This fails on a system that forbids generated code.
    pub fn make_executable(self) -> io::Result<ExecutablePages> {
        Ok(ExecutablePages { _mapping: self.0.make_exec()? })
    }
}

impl Deref for WritablePages {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl DerefMut for WritablePages {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}
