//! One text that is being loaded, and how far it has been read.

use crate::diagnostic::{Diagnostic, Source};
use crate::encoding::Encoding;
use std::sync::Arc;

pub struct Reading {
    pub source: Arc<Source>,
    /// Where in the text the next sentence starts.
    pub offset: usize,
    /// How many of its flaws, which are bytes that its encoding does not allow, have been reported.
    reported: usize,
}

impl Reading {
    pub fn new(source: Arc<Source>) -> Reading {
        Reading { source, offset: 0, reported: 0 }
    }

    /// The warning for the next flaw in the part that has been read.
    pub fn next_warning(&mut self) -> Option<Diagnostic> {
        let flaw = self.source.flaws.get(self.reported).filter(|flaw| flaw.0 < self.offset)?;
        self.reported += 1;
        Some(self.source.warning_of(*flaw))
    }

    /// Decodes the file again in another encoding. Typed text is left alone, since it never was bytes.
    ///
    /// Returns false for an encoding such as UTF-16 in a file without a byte-order mark: the directive that asks for it
    /// has just been read as ASCII, so it cannot be right.
    pub fn set_encoding(&mut self, encoding: Encoding) -> bool {
        if self.source.is_typed() {
            return true;
        }
        if !encoding.extends_ascii() && !self.source.has_mark() {
            return false;
        }
        let (source, offset) = self.source.in_encoding(encoding, self.offset);
        *self = Reading { offset, ..Reading::new(Arc::new(source)) };
        true
    }
}
