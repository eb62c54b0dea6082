//! The piece of source text that a message points at.

use super::{Source, Span};
use std::ops::Range;

/// How much of a long line is shown before the start of the span, in bytes. Twice as much is shown after it.
const CONTEXT: usize = 100;

/// A copy of part of one line, so that a message can outlive its source.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub file: String,
    /// Where the span starts in the file. Both count from 1, and the column counts characters.
    pub line: usize,
    pub column: usize,
    pub text: String,
    /// The bytes of `text` to underline.
    pub marked: Range<usize>,
}

impl Excerpt {
    pub fn new(source: &Source, span: Span) -> Excerpt {
        let (line, line_start) = source.line(span);
        let (text, start) = (&source.text, span.start as usize);
        let from = text.floor_char_boundary(line_start.max(start.saturating_sub(CONTEXT)));
        let ahead = &text[start..text.floor_char_boundary(start + 2 * CONTEXT)];
        let to = start + ahead.find('\n').unwrap_or(ahead.len());
        Excerpt {
            file: source.name.clone(),
            line,
            column: text[line_start..start].chars().count() + 1,
            text: text[from..to].to_owned(),
            marked: start - from..(span.end as usize).clamp(start, to) - from,
        }
    }
}
