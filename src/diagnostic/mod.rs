//! Errors and warnings, and the source text that they point into.

mod characters;
mod doc_comments;
mod excerpt;
mod reading;
mod rendering;
mod source;
mod span;
mod wording;

pub use characters::{bad_byte, odd_character};
pub use source::Source;
pub use span::Span;
pub use wording::{counted, did_you_mean, nearest, one_of};

use excerpt::Excerpt;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Severity {
    /// What was asked for did not happen.
    Error,
    /// It happened, but may not be what was meant.
    Warning,
}

/// An error or a warning, with its place in the source if it has one.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    excerpt: Option<Box<Excerpt>>,
    notes: Vec<Note>,
}

/// A line under a message. A hint says what to do; any other note only explains.
#[derive(Clone, Debug)]
struct Note {
    is_hint: bool,
    text: String,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, message: message.into(), excerpt: None, notes: Vec::new() }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message) }
    }

    pub(crate) fn at(mut self, source: &Source, span: Span) -> Diagnostic {
        self.excerpt = Some(Box::new(Excerpt::new(source, span)));
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.notes.push(Note { is_hint: true, text: hint.into() });
        self
    }

    pub(crate) fn hint_if(self, hint: Option<impl Into<String>>) -> Diagnostic {
        match hint {
            Some(hint) => self.hint(hint),
            None => self,
        }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(Note { is_hint: false, text: note.into() });
        self
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    /// The text of each line under the message, and whether it is a hint.
    pub(crate) fn notes(&self) -> impl Iterator<Item = (&str, bool)> {
        self.notes.iter().map(|note| (&*note.text, note.is_hint))
    }

    /// The line and column that the message points at.
    pub(crate) fn position(&self) -> Option<(usize, usize)> {
        self.excerpt.as_ref().map(|excerpt| (excerpt.line, excerpt.column))
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }
}

impl std::error::Error for Diagnostic {}
