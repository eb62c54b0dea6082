//! Converting between atoms, strings, numbers and lists of characters.

mod numerals;
mod wanted;

pub use wanted::Wanted;

use super::arguments::{character, code, count, integer, list_or_partial, list_text, text, word, wrong};
use super::characters::{lower, upper};
use super::entry::{TableEntry, undoable};
use crate::engine::Engine;
use crate::prolog::Quotes;
use crate::term::{Cell, Fallible, Fault, Tag, Text, View};
use numerals::{atom_number, name, number_string, spell_number, text_number};

const ATOM: Wanted = Wanted::atomic("atom").with_lists();
const STRING: Wanted = Wanted::atomic("string").with_lists().nil_empty(true);

pub const TABLE: &[TableEntry] = &[
    undoable("atom_length", 2).on_engine(|engine, a| length(engine, a, Wanted::ANY.nil_empty(false).standard())),
    undoable("string_length", 2).on_engine(|engine, a| length(engine, a, Wanted::ANY)),
    undoable("atom_codes", 2).on_engine(|engine, a| spell_atom(engine, a, Quotes::Codes)),
    undoable("atom_chars", 2).on_engine(|engine, a| spell_atom(engine, a, Quotes::Chars)),
    undoable("string_codes", 2).on_engine(|engine, a| spell_string(engine, a, Quotes::Codes)),
    undoable("string_chars", 2).on_engine(|engine, a| spell_string(engine, a, Quotes::Chars)),
    undoable("number_codes", 2).on_engine(|engine, a| spell_number(engine, a, Quotes::Codes)),
    undoable("number_chars", 2).on_engine(|engine, a| spell_number(engine, a, Quotes::Chars)),
    undoable("atom_number", 2).on_engine(atom_number),
    undoable("number_string", 2).on_engine(number_string),
    undoable("name", 2).on_engine(name),
    undoable("$number", 2).on_engine(text_number),
    undoable("char_code", 2).on_engine(char_code),
    undoable("atom_string", 2).on_engine(|engine, a| match (a[0].is_var(), a[1].is_var()) {
        (true, _) => convert(engine, STRING, a[1], Quotes::Atom, a[0]),
        (false, false) if !engine.dialect().compares_results_as_text() => {
            Ok(text(engine, a[1])? == text(engine, a[0])?)
        }
        (false, _) => convert(engine, ATOM, a[0], Quotes::String, a[1]),
    }),
    undoable("string_to_atom", 2).on_engine(|engine, a| match a[0].is_var() {
        true => convert(engine, ATOM, a[1], Quotes::String, a[0]),
        false => convert(engine, STRING, a[0], Quotes::Atom, a[1]),
    }),
    undoable("text_to_string", 2).on_engine(|engine, a| convert(engine, Wanted::TEXT, a[0], Quotes::String, a[1])),
    undoable("$convert", 3)
        .on_engine(|engine, a| Ok(Ready::new(engine, kind(engine, a[0])?, &text(engine, a[1])?).unify(engine, a[2]))),
    undoable("upcase_atom", 2).on_engine(|engine, a| change_case(engine, a, Quotes::Atom, upper)),
    undoable("downcase_atom", 2).on_engine(|engine, a| change_case(engine, a, Quotes::Atom, lower)),
    undoable("string_upper", 2).on_engine(|engine, a| change_case(engine, a, Quotes::String, upper)),
    undoable("string_lower", 2).on_engine(|engine, a| change_case(engine, a, Quotes::String, lower)),
];

/// The form of text that `atom`, `string`, `codes` or `chars` stands for.
pub fn kind(engine: &Engine, name: Cell) -> Fallible<Quotes> {
    Ok(Quotes::named(word(engine, name)?).ok_or(Fault::Domain("text_type", name))?)
}

pub fn atom_of(engine: &Engine, text: &str) -> Cell {
    let symbols = engine.symbols();
    Cell::atom(if let &[only] = text.as_bytes() { symbols.letter(only.into()) } else { symbols.transient(text) })
}

pub fn build(engine: &mut Engine, kind: Quotes, text: &str) -> Cell {
    if kind == Quotes::Atom {
        return atom_of(engine, text);
    }
    let (heap, symbols) = engine.heap_and_symbols();
    kind.build(text, heap, symbols)
}

/// Unifies the result with a text in the given form.
pub fn deliver(engine: &mut Engine, kind: Quotes, text: &str, result: Cell) -> Fallible<bool> {
    let term = build(engine, kind, text);
    Ok(engine.unify_result(result, term))
}

/// A result that no longer borrows from the heap, which must be free to grow. Only an atom is had without a copy.
pub enum Ready {
    Atom(Cell),
    Other(Quotes, String),
}

impl Ready {
    pub fn new(engine: &Engine, kind: Quotes, text: &str) -> Ready {
        if kind == Quotes::Atom { Ready::Atom(atom_of(engine, text)) } else { Ready::Other(kind, text.to_owned()) }
    }

    pub fn unify(self, engine: &mut Engine, result: Cell) -> bool {
        let term = match self {
            Ready::Atom(atom) => atom,
            Ready::Other(kind, text) => build(engine, kind, &text),
        };
        engine.unify_result(result, term)
    }
}

/// Whether a result is given, and is to be compared by its text.
fn is_compared(engine: &Engine, result: Cell) -> bool {
    !result.is_var() && engine.dialect().compares_results_as_text()
}

fn convert(engine: &mut Engine, wanted: Wanted, source: Cell, kind: Quotes, result: Cell) -> Fallible<bool> {
    let own = wanted.of(engine, source)?;
    if is_compared(engine, result)
        && let Ok(other) = Wanted::ANY.nil_empty(*own != *"[]").of(engine, result)
    {
        return Ok(*own == *other);
    }
    Ok(Ready::new(engine, kind, &own).unify(engine, result))
}

fn length(engine: &mut Engine, a: &[Cell], wanted: Wanted) -> Fallible<bool> {
    let length = wanted.of(engine, a[0])?.length();
    Ok(match a[1].is_var() {
        true => engine.unify_result(a[1], Cell::count(length)),
        false if engine.dialect().has_specific_text_errors() => integer(&engine.heap, a[1])? == length as i64,
        false => count(&engine.heap, a[1])? == length,
    })
}

fn char_code(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    if a[1].is(Tag::Int) && a[1].as_int() < 0 && engine.dialect().has_specific_text_errors() {
        return wrong("character_code", a[1]);
    }
    let coded = if a[1].is_var() { None } else { Some(code(&engine.heap, a[1])?) };
    let character = if a[0].is_var() { coded.ok_or(Fault::Instantiation)? } else { character(engine, a[0])? };
    Ok((!a[0].is_var() || engine.unify(a[0], Cell::atom(engine.symbols().letter(character))))
        && engine.unify(a[1], Cell::int(character as i64)))
}

/// The text of a list. The standard does not let codes stand for characters, or those for codes.
fn exact_list_text(engine: &Engine, list: Cell, kind: Quotes) -> Fallible<String> {
    if engine.dialect().has_strict_errors() {
        list_or_partial(&engine.heap, list)?;
        for item in engine.heap.items(list).0.into_iter().filter(|item| !item.is_var()) {
            if kind == Quotes::Codes { code(&engine.heap, item) } else { character(engine, item) }?;
        }
    }
    list_text(engine, list, kind == Quotes::Codes)
}

/// A string or a list, or any other text in a dialect that takes every form everywhere.
fn string_or_list(engine: &Engine, argument: Cell) -> Fallible<Text<'_>> {
    if engine.dialect().has_specific_text_errors() && !matches!(engine.heap.view(argument), View::Text(_)) {
        list_text(engine, argument, true).map(Text::from)
    } else {
        Wanted::ANY.of(engine, argument)
    }
}

fn spell_atom(engine: &mut Engine, a: &[Cell], kind: Quotes) -> Fallible<bool> {
    if a[0].is_var() {
        return deliver(engine, Quotes::Atom, &exact_list_text(engine, a[1], kind)?, a[0]);
    }
    let own = Wanted::atomic("atom").standard().of(engine, a[0])?.into_cow().into_owned();
    deliver_spelling(engine, kind, &own, a[1])
}

/// Unifies a list with the codes or the characters of a text.
fn deliver_spelling(engine: &mut Engine, kind: Quotes, own: &str, list: Cell) -> Fallible<bool> {
    if let View::Text(other) = engine.heap.view(list) {
        return Ok(own == other);
    }
    if is_compared(engine, list) || engine.dialect().has_strict_errors() {
        match exact_list_text(engine, list, kind) {
            Err(fault) if matches!(*fault, Fault::Instantiation) => {}
            other => return Ok(own == other?),
        }
    }
    deliver(engine, kind, own, list)
}

fn spell_string(engine: &mut Engine, a: &[Cell], kind: Quotes) -> Fallible<bool> {
    if a[0].is_var() {
        let own = string_or_list(engine, a[1])?.into_cow().into_owned();
        return deliver(engine, Quotes::String, &own, a[0]);
    }
    convert(engine, Wanted::ANY, a[0], kind, a[1])
}

fn change_case(engine: &mut Engine, a: &[Cell], kind: Quotes, change: impl Fn(char) -> char) -> Fallible<bool> {
    let changed: String = Wanted::atomic("atomic").of(engine, a[0])?.chars().map(change).collect();
    if is_compared(engine, a[1]) {
        let wanted = Wanted::atomic(if kind == Quotes::Atom { "atom" } else { "string" });
        return Ok(*wanted.of(engine, a[1])? == changed);
    }
    deliver(engine, kind, &changed, a[1])
}
