//! Decoding text for a front end by the same rules as source files, so that any common encoding will do.

use crate::diagnostic::{Diagnostic, Source};
use crate::encoding::{Encoding, decode_whole};
use std::path::Path;

/// The text of a file.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    Source::read(path).map(|source| source.text)
}

/// The text that some bytes stand for. Their encoding is guessed.
pub fn decode_text(bytes: &[u8]) -> String {
    decode_whole(bytes, Encoding::default()).text
}
