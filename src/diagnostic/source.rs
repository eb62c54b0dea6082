//! A source text, and the lines that it is made of.

use super::Span;
use crate::encoding::Flaw;
use std::sync::OnceLock;
use std::time::SystemTime;

/// The name that messages give to text that was typed, and so has no file.
const TYPED: &str = "input";

/// The text of a file, a query or a typed definition, with the name that messages give it.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// When the file had last been changed at the time it was read. It is `None` if the text is not from a file.
    pub modified: Option<SystemTime>,
    /// The bytes that did not fit the encoding, each with its offset in the text, in order.
    pub flaws: Vec<(usize, Flaw)>,
    /// The bytes that the text was decoded from, kept so that they can be decoded again in another encoding. It is
    /// `None` if the text's own bytes will do.
    pub(super) bytes: Option<Vec<u8>>,
    /// The offset of each line. It is worked out when it is first needed.
    pub(super) line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source {
            name: name.into(),
            text: text.into(),
            modified: None,
            flaws: Vec::new(),
            bytes: None,
            line_starts: OnceLock::new(),
        }
    }

    pub fn typed(text: impl Into<String>) -> Source {
        Source::new(TYPED, text)
    }

    pub fn is_typed(&self) -> bool {
        self.modified.is_none() && self.name == TYPED
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The number of the line on which a span starts, counted from 1, and the offset of that line.
    pub fn line(&self, span: Span) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= span.start);
        (line, starts[line - 1] as usize)
    }
}
