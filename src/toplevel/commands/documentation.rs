//! `:doc`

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
        entry.text.lines().for_each(|line| console.print(&format!("    {line}\n")));
    };
    let mut entries = reference.about(words, language);
    // One language can call the other, so a name of the other's is not just a word.
    entries.extend(entries.is_empty().then(|| reference.about(words, other)).into_iter().flatten());
    entries.extend(entries.is_empty().then(|| reference.search(words, language)).into_iter().flatten());
    entries.iter().take(FOUND).for_each(show);
    if entries.len() > FOUND {
        console.print(&format!("… and {} more; add a word to narrow the search\n", entries.len() - FOUND));
    }
    if entries.is_empty() { Err(session.runtime.unknown("entry with the name or the words", words)) } else { Ok(()) }
}
