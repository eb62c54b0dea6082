//! File names as text: their parts, and patterns for them. Nothing here looks at a file.

use super::arguments::{atom_or_text, wrong};
use super::entry::{TableEntry, undoable};
use super::text::deliver;
use crate::engine::Engine;
use crate::prolog::Quotes;
use crate::term::control::{afford, check_interrupts};
use crate::term::{Cell, Fallible, Fault};
use glob::Pattern;

pub const TABLE: &[TableEntry] = &[
    undoable("$file_name", 2).on_engine(|engine, a| deliver_name(engine, &name(engine, a[0])?, a[1])),
    undoable("file_base_name", 2).on_engine(|engine, a| deliver_name(engine, split(&name(engine, a[0])?).1, a[1])),
    undoable("file_directory_name", 2).on_engine(|engine, a| deliver_name(engine, split(&name(engine, a[0])?).0, a[1])),
    undoable("file_name_extension", 3).on_engine(extension),
    undoable("is_absolute_file_name", 1)
        .on_engine(|engine, a| Ok(name(engine, a[0]).is_ok_and(|name| name.starts_with('/')))),
    undoable("wildcard_match", 2).on_engine(|engine, a| {
        let text = name(engine, a[1])?;
        let is_match = |pattern: &String| Pattern::new(pattern).is_ok_and(|pattern| pattern.matches(&text));
        Ok(alternatives(&name(engine, a[0])?)?.iter().any(is_match))
    }),
];

/// The name of a file, a command or a variable, which may be text in any form.
pub fn name(engine: &Engine, argument: Cell) -> Fallible<String> {
    match atom_or_text(engine, argument) {
        Ok(name) => Ok(name.into_owned()),
        Err(_) if engine.dialect().has_lenient_streams() => wrong("text", argument),
        Err(fault) => Err(fault),
    }
}

/// Gives a name as an atom. If the result is text already, it may be in any form.
pub fn deliver_name(engine: &mut Engine, name: &str, result: Cell) -> Fallible<bool> {
    if engine.heap.number(result).is_none() && atom_or_text(engine, result).is_ok_and(|given| given == name) {
        return Ok(true);
    }
    deliver(engine, Quotes::Atom, name, result)
}

/// The folder and the last part of a path.
pub fn split(path: &str) -> (&str, &str) {
    match path.trim_end_matches('/').rsplit_once('/') {
        Some((folder, base)) => (Some(folder.trim_end_matches('/')).filter(|own| !own.is_empty()).unwrap_or("/"), base),
        None if path.starts_with('/') => ("/", "/"),
        None => (".", path.trim_end_matches('/')),
    }
}

/// `file_name_extension(Base, Extension, Name)`
fn extension(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let given = |argument| name(engine, argument).map(|own| own.strip_prefix('.').unwrap_or(&own).to_owned());
    if arguments[2].is_var() {
        let (base, extension) = (name(engine, arguments[0])?, given(arguments[1])?);
        let ending = format!(".{extension}");
        let whole = if extension.is_empty() || base.ends_with(&ending) { base } else { base + &ending };
        return deliver_name(engine, &whole, arguments[2]);
    }
    let whole = name(engine, arguments[2])?;
    let (base, extension) = whole.rsplit_once('.').filter(|parts| !parts.1.contains('/')).unwrap_or((&whole, ""));
    let has_extension = match arguments[1].is_var() {
        true => deliver_name(engine, extension, arguments[1])?,
        false => given(arguments[1])? == extension,
    };
    Ok(has_extension && deliver_name(engine, base, arguments[0])?)
}

/// Turns a wildcard pattern into patterns of the `glob` crate, which has neither `{a,b}` nor backslashes.
fn alternatives(pattern: &str) -> Fallible<Vec<String>> {
    let unmatched = |bracket: char| Fault::Syntax(format!("Unmatched '{bracket}'"));
    let mut current = vec![String::new()];
    // For each open brace: the patterns that came before it, and those that have passed through one of its choices.
    let mut braces: Vec<(Vec<String>, Vec<String>)> = Vec::new();
    let mut rest = pattern.chars();
    while let Some(next) = rest.next() {
        check_interrupts();
        let mut piece = String::new();
        match (next, braces.last_mut()) {
            ('{', _) => braces.push((current.clone(), Vec::new())),
            (',', Some((before, done))) => {
                afford((done.len() + 2 * current.len()) * (pattern.len() + size_of::<String>()));
                done.append(&mut std::mem::replace(&mut current, before.clone()));
            }
            ('}', Some((_, done))) => {
                current.append(done);
                braces.pop();
            }
            ('[', _) => {
                let (class, after) = rest.as_str().split_once(']').ok_or_else(|| unmatched('['))?;
                // A `!` is an ordinary member of the class, so it must not come first.
                piece = class.strip_prefix('!').map_or_else(|| format!("[{class}]"), |class| format!("[\0!{class}]"));
                rest = after.chars();
            }
            ('\\', _) => piece = Pattern::escape(&rest.next().unwrap_or('\\').to_string()),
            _ => piece.push(next),
        }
        for own in current.iter_mut().filter(|own| !(next == '*' && own.ends_with('*'))) {
            own.push_str(&piece);
        }
    }
    if braces.is_empty() { Ok(current) } else { unmatched('{').into() }
}
