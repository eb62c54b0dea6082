//! What Tab offers, and the hint after a name.

use super::Assistant;
use crate::runtime::is_name_character;
use crate::toplevel::commands::{self, Argument};
use crate::toplevel::console::width;
use crate::toplevel::input::is_command;
use rustyline::Context;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::hint::{Hint, Hinter};

/// The offset at which the last word of a text starts.
fn word_start(text: &str) -> usize {
    text.trim_end_matches(is_name_character).len()
}

fn starting_with(start: &str, words: impl IntoIterator<Item = String>) -> Vec<Pair> {
    let words = words.into_iter().filter(|word| word.starts_with(start));
    words.map(|word| Pair { display: word.clone(), replacement: word }).collect()
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (before, start) = (&line[..cursor], word_start(&line[..cursor]));
        let files = |from: usize| {
            FilenameCompleter::new().complete_path(&before[from..], cursor - from).map(|(at, found)| (from + at, found))
        };
        let among = |words: Vec<String>| Ok((start, starting_with(&before[start..], words)));
        // With nothing typed there would be too many names to list.
        let names = || among(if start < cursor { self.reference.names(self.language) } else { Vec::new() });
        if is_command(line) {
            return match before.split_once(' ').map(|(name, _)| commands::argument_of(&name[1..])) {
                None => among(commands::names().map(str::to_owned).collect()),
                Some(Argument::File) => files(0),
                Some(Argument::NameOrFile) => {
                    names().and_then(|found| if found.1.is_empty() { files(0) } else { Ok(found) })
                }
                Some(Argument::OneOf(choices)) => among(choices()),
                Some(Argument::Text) => names(),
            };
        }
        // A file's name may follow an open quote, `[` or `consult(`.
        let quotes = before.rfind(['\'', '"']).filter(|_| before.matches(['\'', '"']).count() % 2 == 1);
        let opening =
            ["[", "consult("].into_iter().find(|opening| before.starts_with(opening) && !before.contains(' '));
        match quotes.map(|at| at + 1).or(opening.map(str::len)).map(files).transpose()? {
            Some(found) if !found.1.is_empty() => Ok(found),
            _ => names(),
        }
    }
}

/// A hint that is shown after the cursor, but can never be made part of the line.
pub struct Remark(String);

impl Hint for Remark {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Remark;

    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Remark> {
        let typed = line.strip_suffix([' ', '(']).unwrap_or(line);
        let (before, name) = typed.split_at(word_start(typed));
        let is_command_or_path = before == ":" || before.ends_with(['/', '.']);
        if cursor != line.len() || name.is_empty() || is_command_or_path {
            return None;
        }
        let room = width().checked_sub(line.chars().count() + 16)?;
        let signature = self.reference.signature(name, self.language)?;
        Some(Remark(format!("   % {}", String::from_iter(signature.chars().take(room)))))
    }
}
