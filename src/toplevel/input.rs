//! Cutting what is typed or piped into commands and sentences.

use super::console::Console;
use super::editor::{Editor, Line};
use crate::runtime::{Language, SentenceBounds};
use std::sync::Arc;

pub enum Entry {
    /// A command, without its colon.
    Command(String),
    Sentence(String),
}

pub struct Input {
    /// The line editor, or `None` if the input is not a terminal.
    editor: Option<Editor>,
    console: Arc<Console>,
    /// Text that has been read.
    pending: String,
    /// How many bytes of `pending` have been made into entries.
    used: usize,
    pub language: Language,
    /// Whether the last line arrived together with others, and so was pasted.
    pub is_pasted: bool,
    /// Whether an empty line, a comment or a wait for the user came between the last two entries.
    pub is_after_gap: bool,
}

pub fn is_command(line: &str) -> bool {
    line.starts_with(':') && !line.starts_with(":-") && !line.starts_with(":=")
}

impl Input {
    pub fn new(console: &Arc<Console>, editor: Option<Editor>) -> Input {
        Input {
            editor,
            console: console.clone(),
            pending: String::new(),
            used: 0,
            language: Language::Babel,
            is_pasted: false,
            is_after_gap: false,
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    pub fn discard(&mut self) {
        self.pending.clear();
        self.used = 0;
    }

    /// Puts a text in front of the pending input, for `take` to cut up.
    pub fn insert(&mut self, text: &str) {
        self.pending.insert_str(self.used, text);
    }

    fn rest(&self) -> &str {
        &self.pending[self.used..]
    }

    /// The first sentence of the text that has not been used.
    fn sentence(&self) -> Option<SentenceBounds> {
        self.language.next_sentence(&self.pending, self.used)
    }

    /// Reads one line: from the type-ahead if it has one, else with the editor, or from a pipe.
    fn line(&mut self, prompt: (&str, &str)) -> Line {
        let Some(editor) = &mut self.editor else { return self.console.read_line().map_or(Line::End, Line::Text) };
        let pasted = self.console.type_ahead.line(prompt.1);
        self.is_after_gap |= pasted.as_ref().is_none_or(|line| line.trim().is_empty() || line.starts_with('%'));
        self.is_pasted = pasted.is_some();
        let line = pasted.map_or_else(|| editor.line(prompt, self.language), Line::Text);
        self.is_pasted |= self.console.type_ahead.has_lines();
        line
    }

    /// Whether the next thing on a pipe is a line that holds only `;`, and so asks for another answer. Such a line is
    /// used up.
    pub fn wants_more(&mut self) -> bool {
        if self.sentence().is_none() {
            self.discard();
            if let Line::Text(line) = self.line(("", "")) {
                self.pending = line;
            }
        }
        let wants_more = self.rest().trim() == ";";
        if wants_more {
            self.discard();
        }
        wants_more
    }

    /// Reads lines until there is a whole entry, or returns `None` at the end of input. `prompt` is the same text
    /// twice, plain and coloured.
    pub fn next(&mut self, prompt: (&str, &str)) -> Option<Entry> {
        self.is_after_gap = false;
        loop {
            if let Some(entry) = self.take(false) {
                return Some(entry);
            }
            let mut typed = String::new();
            // Lines are gathered until one may end the sentence, since looking for its end after every line would
            // take quadratic time. An empty line at a terminal ends it even without a full stop.
            let is_ended = loop {
                let is_blank = typed.is_empty() && self.rest().is_empty();
                let continuation = format!("{:>1$}", "| ", prompt.0.len());
                match self.line(if is_blank { prompt } else { (&continuation, &continuation) }) {
                    Line::Text(line) if self.is_terminal() && !self.is_pasted && line.trim().is_empty() => break true,
                    Line::Text(line) => {
                        typed += &line;
                        if is_blank || may_end_sentence(&line) {
                            break false;
                        }
                    }
                    Line::Cancelled => {
                        typed.clear();
                        self.used = self.pending.len();
                    }
                    Line::End if is_blank => return None,
                    Line::End => break true,
                }
            };
            self.pending.drain(..std::mem::take(&mut self.used));
            self.pending += &typed;
            if is_ended && let Some(entry) = self.take(true) {
                return Some(entry);
            }
        }
    }

    /// The next entry in the text that has already been read, if that holds a whole one. With `is_ended`, no more text
    /// will come, and a sentence needs no full stop.
    pub fn take(&mut self, is_ended: bool) -> Option<Entry> {
        loop {
            let Some(SentenceBounds { bytes, is_complete }) = self.sentence() else {
                self.discard();
                return None;
            };
            let (start, end) = (bytes.start, bytes.end);
            let line = self.pending[start..].lines().next().unwrap_or_default();
            // This asks for another answer of a query that had no more.
            if line.trim() == ";" {
                self.used = start + line.len();
                continue;
            }
            let (entry, end) = if is_command(line) {
                (Entry::Command(line[1..].trim().to_owned()), start + line.len())
            } else if is_complete || is_ended {
                let stop = if is_complete || !self.is_terminal() { "" } else { " ." };
                let text = self.pending[start..end].to_owned() + stop;
                (Entry::Sentence(text), end)
            } else {
                return None;
            };
            if let Some(editor) = &mut self.editor {
                editor.remember(&self.pending[start..end]);
            }
            self.used = end;
            return Some(entry);
        }
    }
}

/// A quick test that is true of every line that ends a sentence, and of a few others.
fn may_end_sentence(line: &str) -> bool {
    line.contains("*/") || line.split('.').skip(1).any(|after| !after.starts_with(char::is_alphanumeric))
}
