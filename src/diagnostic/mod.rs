//! Messages about source text, and the reading of that text.

mod source;

pub use crate::platform::errors::plain_cause;
pub use crate::platform::libraries::library_beside;
pub use source::{Source, Span, bad_byte, odd_character};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;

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
    place: Option<Box<Excerpt>>,
    notes: Vec<(bool, String)>,
}

#[derive(Clone, Debug)]
struct Excerpt {
    file: String,
    line: usize,
    column: usize,
    excerpt: String,
    marked: std::ops::Range<usize>,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, message: message.into(), place: None, notes: Vec::new() }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message) }
    }

    pub(crate) fn at(mut self, source: &Source, span: Span) -> Diagnostic {
        self.place = Some(Box::new(source.place(span)));
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.notes.push((true, hint.into()));
        self
    }

    pub(crate) fn hint_if(self, hint: Option<impl Into<String>>) -> Diagnostic {
        hint.into_iter().fold(self, Diagnostic::hint)
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push((false, note.into()));
        self
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    pub(crate) fn to_json(&self) -> serde_json::Value {
        let notes = |wanted| Vec::from_iter(self.notes.iter().filter(|note| note.0 == wanted).map(|note| &note.1));
        let kind = if self.severity == Severity::Error { "error" } else { "warning" };
        let mut object =
            serde_json::json!({ "type": kind, "message": self.message, "hints": notes(true), "notes": notes(false) });
        if let Some(Excerpt { file, line, column, .. }) = self.place.as_deref() {
            (object["file"], object["line"], object["column"]) =
                (file.as_str().into(), (*line).into(), (*column).into());
        }
        object
    }

    /// The message as a terminal shows it, with or without colour.
    pub fn render(&self, colour: bool) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(&self.message));
        if let Some(place) = &self.place {
            let excerpt = Snippet::source(&place.excerpt).line_start(place.line).path(&place.file);
            group = group.element(excerpt.annotation(AnnotationKind::Primary.span(place.marked.clone())));
        }
        for (is_hint, text) in &self.notes {
            group = group.element(if *is_hint { Level::HELP } else { Level::NOTE }.message(text));
        }
        let text = if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group]);
        let Some(Excerpt { file, line, column, excerpt, marked }) = self.place.as_deref() else {
            // With no excerpt there is no margin to continue.
            let is_margin = |line: &str| line.len() < 24 && line.contains('|') && !line.contains(['=', ':']);
            return text.lines().filter(|line| !is_margin(line)).collect::<Vec<_>>().join("\n");
        };
        // The renderer counts columns in the excerpt, which may start in the middle of a long line.
        let counted = excerpt[..marked.start].chars().count() + 1;
        text.replacen(&format!("{file}:{line}:{counted}"), &format!("{file}:{line}:{column}"), 1)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

/// The few known names that are most like `name`, nearest first.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let tolerance = (name.chars().count() / 3).clamp(1, 3);
    let similar =
        known.into_iter().filter(|other| other.len().abs_diff(name.len()) <= tolerance * 4 && !other.starts_with('$'));
    let mut scored: Vec<_> = similar.map(|other| (strsim::damerau_levenshtein(name, other), other)).collect();
    scored.retain(|(distance, _)| *distance <= tolerance);
    scored.sort_unstable();
    scored.dedup();
    scored.into_iter().take(3).map(|(_, other)| other).collect()
}

/// "did you mean `a` or `b`?", if there is anything to suggest.
pub fn did_you_mean(names: &[impl fmt::Display]) -> Option<String> {
    let quoted: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
    (!names.is_empty()).then(|| format!("did you mean {}?", one_of(&quoted)))
}

/// "a, b or c".
pub fn one_of(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
