//! The documentation and the user's editor. The commands `:doc` and `:edit` share them with the predicates `help/1`,
//! `apropos/1` and `edit/1`.

use super::commands;
use super::console::Console;
use super::interrupts::Interrupts;
use super::session::Session;
use crate::platform::{environment, files, process};
use crate::runtime::{Assistant, Diagnostic, Entry, Language, Reference, with_extension};
use nu_ansi_term::Style;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// How many entries a search shows.
const FOUND: usize = 30;

/// A file and a line in it. Line 0 stands for the whole file.
type Place = (PathBuf, usize);

pub struct Desk {
    reference: Reference,
    console: Arc<Console>,
    interrupts: Arc<Interrupts>,
}

impl Desk {
    pub fn of(session: &Session) -> Desk {
        let Session { runtime, console, interrupts, .. } = session;
        Desk { reference: runtime.reference(), console: console.clone(), interrupts: interrupts.clone() }
    }

    pub fn explain_in(&self, language: Language, words: &str) -> Result<String, Diagnostic> {
        let other = if language == Language::Babel { Language::Prolog } else { Language::Babel };
        let mut entries = self.reference.about(words, language);
        // Each language can call the other, so the other's names are tried before a search for words.
        if entries.is_empty() {
            entries = self.reference.about(words, other);
        }
        if entries.is_empty() {
            entries = self.reference.search(words, language);
        }
        self.show_all(&entries, words)
    }

    fn show_all(&self, entries: &[Entry], words: &str) -> Result<String, Diagnostic> {
        if entries.is_empty() {
            return Err(self.reference.unknown("entry with the name or the words", words));
        }
        let mut text: String = entries.iter().take(FOUND).map(|entry| self.show(entry)).collect();
        if entries.len() > FOUND {
            text += &format!("… and {} more; add a word to narrow the search\n", entries.len() - FOUND);
        }
        Ok(text)
    }

    fn show(&self, entry: &Entry) -> String {
        let heads: Vec<_> = entry.heads.iter().map(|head| self.console.paint(Style::new().bold(), &head.1)).collect();
        let import = entry.import.as_ref().map(|sentence| format!("after `{sentence}`"));
        let place = entry.place.as_ref().map(|(file, line)| format!("{}:{line}", file.display()));
        let origin = import.or(place).map_or(String::new(), |origin| format!("   % {origin}"));
        entry.text.lines().fold(format!("{}{origin}\n", heads.join("\n")), |text, line| text + "    " + line + "\n")
    }

    /// Opens the editor at a definition or a file, or else at `last_file`. Returns that place when the editor ends.
    pub fn edit_in(
        &self,
        language: Language,
        name: Option<&str>,
        last_file: Option<PathBuf>,
    ) -> Result<Place, Diagnostic> {
        let no_file = || Diagnostic::error("no file has been loaded").hint("name one, as in `:edit new.bbl`");
        let (file, line) = match name {
            Some(name) => self.place_of(language, name)?,
            None => (last_file.ok_or_else(no_file)?, 0),
        };
        let editor = environment::editor();
        let mut arguments = Vec::from_iter((line > 0).then(|| format!("+{line}").into()));
        arguments.push(file.clone().into_os_string());
        self.console.flush();
        let outcome = self.interrupts.while_idle(|| {
            // Otherwise the status line of the query that called `edit/1` would be drawn over the editor.
            let _held_output = self.console.hold(Duration::from_millis(200));
            process::run_command(&editor, &arguments)
        });
        outcome.map(|()| (file, line)).map_err(|cause| {
            Diagnostic::error(format!("the editor `{editor}` failed ({cause})")).hint("the variable EDITOR names it")
        })
    }

    /// The place of the definition with this name, or else of the file with this name.
    fn place_of(&self, language: Language, name: &str) -> Result<Place, Diagnostic> {
        let path = with_extension(name.trim_matches(['"', '\'']).as_ref());
        let about = |language| self.reference.about(name, language);
        let entries: Vec<_> = [language, Language::Babel, Language::Prolog].into_iter().flat_map(about).collect();
        let is_known = !entries.is_empty();
        if let Some(place) = entries.into_iter().find_map(|entry| entry.place) {
            Ok(place)
        } else if files::is_file(&path) || path.extension().is_some() {
            Ok((path, 0))
        } else if is_known {
            let error = Diagnostic::error(format!("`{name}` is not defined in a file of yours"));
            Err(error.hint(format!("`:list {name}` or `:doc {name}` shows it")))
        } else {
            Err(self.reference.unknown("definition or file", name))
        }
    }
}

impl Assistant for Desk {
    fn overview(&self) -> String {
        commands::overview(Language::Prolog)
    }

    fn explain(&self, words: &str) -> Result<String, Diagnostic> {
        self.explain_in(Language::Prolog, words)
    }

    fn search(&self, words: &str) -> Result<String, Diagnostic> {
        self.show_all(&self.reference.search(words, Language::Prolog), words)
    }

    fn edit(&self, name: Option<&str>, last_file: Option<PathBuf>) -> Result<(), Diagnostic> {
        self.edit_in(Language::Prolog, name, last_file).map(drop)
    }
}
