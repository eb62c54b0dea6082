//! `:doc`, which explains a name or searches the documentation for words.

use crate::runtime::{Entry, Error, Language};
use crate::toplevel::session::Session;
use nu_ansi_term::Style;

/// How many entries a search shows.
const FOUND: usize = 30;

pub fn doc(session: &mut Session, words: &str) -> Result<(), Error> {
    let (reference, language, console) = (session.runtime.reference(), session.runtime.language(), &session.console);
    let other = if language == Language::Babel { Language::Prolog } else { Language::Babel };
    let show = |entry: &Entry| {
        let heads: Vec<_> = entry.heads.iter().map(|head| console.paint(Style::new().bold(), &head.1)).collect();
        let import = entry.import.map(|library| format!("after `import {library}.`"));
        let place = entry.place.as_ref().map(|(file, line)| format!("{}:{line}", file.display()));
        let origin = import.or(place).map_or(String::new(), |origin| format!("   % {origin}"));
        console.print(&format!("{}{origin}\n", heads.join("\n")));
        for line in entry.text.lines() {
            console.print(&format!("    {line}\n"));
        }
    };
    let mut entries = reference.about(words, language);
    // Each language can call the other, so the other's names are tried before a search for words.
    if entries.is_empty() {
        entries = reference.about(words, other);
    }
    if entries.is_empty() {
        entries = reference.search(words, language);
    }
    for entry in entries.iter().take(FOUND) {
        show(entry);
    }
    if entries.len() > FOUND {
        console.print(&format!("… and {} more; add a word to narrow the search\n", entries.len() - FOUND));
    }
    if entries.is_empty() { Err(session.runtime.unknown("entry with the name or the words", words)) } else { Ok(()) }
}
