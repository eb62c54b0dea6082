//! Classes of characters.

use super::arguments::{character, code, outside, wrong};
use super::entry::{TableEntry, undoable};
use super::text::kind;
use crate::engine::Engine;
use crate::prolog::Quotes;
use crate::term::write::is_symbolic;
use crate::term::{Cell, Fallible, Tag, View, sym};
use pest::unicode::{DECIMAL_NUMBER, XID_CONTINUE, XID_START};

pub const TABLE: &[TableEntry] = &[
    undoable("$has_type", 3).on_engine(has_type),
    // `'$cases'(Character, -Lower, -Upper)` gives codes.
    undoable("$cases", 3).on_engine(|engine, a| {
        let Some(own) = character_in(engine, a[0])? else { return Ok(false) };
        Ok(engine.unify(a[1], Cell::int(lower(own) as i64)) && engine.unify(a[2], Cell::int(upper(own) as i64)))
    }),
];

/// Some letters change case into several, as `ß` does into `SS`. Those are left as they are.
fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.len() == 0)
}

pub fn upper(own: char) -> char {
    if own.is_ascii() { own.to_ascii_uppercase() } else { only(own.to_uppercase()).unwrap_or(own) }
}

pub fn lower(own: char) -> char {
    if own.is_ascii() { own.to_ascii_lowercase() } else { only(own.to_lowercase()).unwrap_or(own) }
}

/// A character that is given as a code, an atom or a string. The end of a file is none.
fn character_in(engine: &Engine, argument: Cell) -> Fallible<Option<char>> {
    match engine.heap.view(argument) {
        View::Int(-1) | View::Atom(sym::END_OF_FILE) => Ok(None),
        View::Int(_) => code(&engine.heap, argument).map(Some),
        View::Text(text) => match text.parse() {
            Err(_) if engine.dialect().has_specific_text_errors() => wrong("character", argument),
            own => Ok(own.ok()),
        },
        _ => match engine.heap.parts(argument, sym::DOT) {
            Some([only, Cell::NIL]) if only.is(Tag::Int) && engine.dialect().takes_lists_as_atoms() => {
                code(&engine.heap, only).map(Some)
            }
            _ => character(engine, argument).map(Some),
        },
    }
}

/// `'$has_type'(Character, Type, Kind)`. `Kind` is `chars` or `codes`, and is the form of a character in the type.
fn has_type(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let unknown = |engine: &Engine| match engine.dialect().has_specific_text_errors() {
        true => wrong("char_type", a[1]),
        false => outside("char_type", a[1]),
    };
    let Some(own) = character_in(engine, a[0])? else {
        return Ok(a[1] == Cell::atom(sym::END_OF_FILE) && a[0].is_immediate());
    };
    let (name, other) = match engine.heap.view(a[1]) {
        View::Atom(class) => {
            return in_class(engine, own, engine.symbols().name(class)).map_or_else(|| unknown(engine), Ok);
        }
        View::Compound(name, &[other]) => (engine.symbols().name(name), engine.heap.resolve(other)),
        _ => return unknown(engine),
    };
    let partner = match name {
        "digit" | "xdigit" | "decimal" => {
            let weight = if name == "decimal" {
                decimal_weight(own)
            } else {
                own.to_digit(if name == "digit" { 10 } else { 16 })
            };
            return Ok(weight.is_some_and(|weight| engine.unify(other, Cell::int(weight.into()))));
        }
        "upper" => Some(lower(own)).filter(|&partner| partner != own),
        "lower" => Some(upper(own)).filter(|&partner| partner != own),
        // `to_lower(X)` holds of the lower case of X, and so X is the upper case of the character.
        "to_lower" => Some(upper(own)),
        "to_upper" => Some(lower(own)),
        "paren" => "([{".find(own).and_then(|at| ")]}".chars().nth(at)),
        _ => return unknown(engine),
    };
    let Some(partner) = partner else { return Ok(false) };
    if other.is_var() {
        let is_code = kind(engine, a[2])? == Quotes::Codes;
        let partner = if is_code { Cell::int(partner as i64) } else { Cell::atom(engine.symbols().letter(partner)) };
        return Ok(engine.unify(other, partner));
    }
    Ok(character_in(engine, other)?.is_some_and(|other| {
        other == partner || name == "to_lower" && lower(other) == own || name == "to_upper" && upper(other) == own
    }))
}

/// Unicode keeps the digits of each script together, from 0 to 9.
fn decimal_weight(own: char) -> Option<u32> {
    let run = ('\0'..=own).rev().take_while(|&earlier| DECIMAL_NUMBER(earlier)).count() as u32;
    Some(run.checked_sub(1)? % 10)
}

fn in_class(engine: &Engine, own: char, class: &str) -> Option<bool> {
    // A space that forbids a line break is there to hold a word together.
    let is_space = || own.is_whitespace() && !matches!(own, '\u{a0}' | '\u{2007}' | '\u{202f}');
    let is_visible = || !is_space() && !own.is_control();
    Some(match class {
        "alnum" => own.is_alphanumeric(),
        "alpha" => own.is_alphabetic(),
        "csym" => own.is_alphanumeric() || own == '_',
        "csymf" => own.is_alphabetic() || own == '_',
        "digit" => own.is_ascii_digit(),
        "decimal" => DECIMAL_NUMBER(own),
        "space" => is_space(),
        "white" => own == ' ' || own == '\t',
        "upper" => own.is_uppercase(),
        "lower" => own.is_lowercase(),
        "punct" => is_visible() && !own.is_alphanumeric(),
        "graph" => is_visible(),
        "print" => is_visible() || own == ' ',
        "ascii" => own.is_ascii(),
        "cntrl" => own.is_control(),
        "end_of_file" => false,
        "end_of_line" if engine.dialect().has_c_character_types() => ('\n'..='\r').contains(&own),
        "end_of_line" => own == '\n' || own == '\r',
        "newline" => own == '\n',
        "period" => ".?!".contains(own),
        "quote" => "'\"`".contains(own),
        "paren" => "()[]{}".contains(own),
        "prolog_var_start" => own.is_uppercase() || own == '_',
        "prolog_atom_start" => XID_START(own) && !own.is_uppercase(),
        "prolog_identifier_continue" => XID_CONTINUE(own),
        "prolog_symbol" => is_symbolic(own),
        _ => return None,
    })
}
