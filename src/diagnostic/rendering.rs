//! Writing a message out, as text for a person or as JSON for a program.

use super::{Diagnostic, Excerpt, Note, Severity};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;

impl Diagnostic {
    pub(crate) fn to_json(&self) -> serde_json::Value {
        let notes = |are_hints| {
            Vec::from_iter(self.notes.iter().filter(|note| note.is_hint == are_hints).map(|note| &note.text))
        };
        let kind = if self.severity == Severity::Error { "error" } else { "warning" };
        let mut object =
            serde_json::json!({ "type": kind, "message": self.message, "hints": notes(true), "notes": notes(false) });
        if let Some(Excerpt { file, line, column, .. }) = self.excerpt.as_deref() {
            object["file"] = file.as_str().into();
            object["line"] = (*line).into();
            object["column"] = (*column).into();
        }
        object
    }

    /// The message as a terminal shows it, with or without colour.
    pub fn render(&self, colour: bool) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(&self.message));
        if let Some(excerpt) = &self.excerpt {
            let snippet = Snippet::source(&excerpt.text).line_start(excerpt.line).path(&excerpt.file);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(excerpt.marked.clone())));
        }
        for Note { is_hint, text } in &self.notes {
            group = group.element(if *is_hint { Level::HELP } else { Level::NOTE }.message(text));
        }
        let text = if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group]);
        let Some(Excerpt { file, line, column, text: shown, marked }) = self.excerpt.as_deref() else {
            // The renderer draws a line that holds only the excerpt's margin, `|`, even if there is no excerpt.
            let is_margin = |line: &str| line.len() < 24 && line.contains('|') && !line.contains(['=', ':']);
            return text.lines().filter(|line| !is_margin(line)).collect::<Vec<_>>().join("\n");
        };
        // The renderer counts columns in the excerpt, which may start in the middle of a long line.
        let counted = shown[..marked.start].chars().count() + 1;
        text.replacen(&format!("{file}:{line}:{counted}"), &format!("{file}:{line}:{column}"), 1)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}
