//! Classes of characters.

use super::arguments::{code, outside, word};
use super::entry::{TableEntry, undoable};
use crate::term::Cell;

pub const TABLE: &[TableEntry] = &[
    undoable("$in_class", 2).on_engine(|engine, a| {
        in_class(code(&engine.heap, a[0])?, word(engine, a[1])?).map_or_else(|| outside("char_type", a[1]), Ok)
    }),
    undoable("$cases", 3).on_engine(|engine, a| {
        let own = code(&engine.heap, a[0])?;
        Ok(engine.unify(a[1], Cell::int(lower(own) as i64)) && engine.unify(a[2], Cell::int(upper(own) as i64)))
    }),
];

/// Some letters change case into several, as `ß` does into `SS`. Those are left as they are.
fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.len() == 0)
}

pub fn upper(character: char) -> char {
    only(character.to_uppercase()).unwrap_or(character)
}

pub fn lower(character: char) -> char {
    only(character.to_lowercase()).unwrap_or(character)
}

fn in_class(own: char, class: &str) -> Option<bool> {
    // A space that forbids a line break is there to hold a word together.
    let is_space = own.is_whitespace() && !"\u{a0}\u{2007}\u{202f}".contains(own);
    let is_visible = !is_space && !own.is_control();
    Some(match class {
        "alnum" => own.is_alphanumeric(),
        "alpha" => own.is_alphabetic(),
        "csym" => own.is_alphanumeric() || own == '_',
        "csymf" => own.is_alphabetic() || own == '_',
        "digit" => own.is_ascii_digit(),
        "space" => is_space,
        "white" => own == ' ' || own == '\t',
        "upper" => own.is_uppercase(),
        "lower" => own.is_lowercase(),
        "punct" => is_visible && !own.is_alphanumeric(),
        "graph" => is_visible,
        "print" => is_visible || own == ' ',
        "ascii" => own.is_ascii(),
        "cntrl" => own.is_control(),
        "end_of_line" => own == '\n' || own == '\r',
        "newline" => own == '\n',
        "period" => ".?!".contains(own),
        "quote" => "'\"`".contains(own),
        "paren" => "()[]{}".contains(own),
        _ => return None,
    })
}
