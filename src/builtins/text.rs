//! Atoms, strings and numbers as text.

use super::arguments::{
    atom_or_text, atomic_text, character, code, count, list, list_or_partial, list_text, text, word, wrong,
};
use super::characters::{lower, upper};
use super::entry::{TableEntry, undoable};
use crate::engine::Engine;
use crate::prolog::{Quotes, parse_number};
use crate::term::control::afford;
use crate::term::{Cell, Fallible, Fault, View};

pub const TABLE: &[TableEntry] = &[
    undoable("atom_length", 2).on_engine(|engine, a| length(engine, atomic_text(engine, a[0])?.chars().count(), a[1])),
    undoable("string_length", 2).on_engine(|engine, a| length(engine, text(engine, a[0])?.chars().count(), a[1])),
    undoable("atom_codes", 2).on_engine(|engine, a| spell(engine, a, Quotes::Codes)),
    undoable("atom_chars", 2).on_engine(|engine, a| spell(engine, a, Quotes::Chars)),
    undoable("number_codes", 2).on_engine(|engine, a| spell_number(engine, a, Quotes::Codes)),
    undoable("number_chars", 2).on_engine(|engine, a| spell_number(engine, a, Quotes::Chars)),
    undoable("char_code", 2).on_engine(|engine, a| {
        let coded = if a[1].is_var() { None } else { Some(code(&engine.heap, a[1])?) };
        let character = if a[0].is_var() { coded.ok_or(Fault::Instantiation)? } else { character(engine, a[0])? };
        Ok((!a[0].is_var() || engine.unify(a[0], Cell::atom(engine.symbols().letter(character))))
            && engine.unify(a[1], Cell::int(character as i64)))
    }),
    undoable("$convert", 3)
        .on_engine(|engine, a| deliver(engine, kind(engine, a[0])?, &String::from(text(engine, a[1])?), a[2])),
    undoable("$number", 2).on_engine(|engine, a| {
        let digits = text(engine, a[0])?;
        let number = parse_number(&digits, engine.dialect())
            .filter(|_| !digits.starts_with(|first: char| first.is_whitespace() || "/%".contains(first)));
        let number = number.map(|number| engine.heap.add_number(number));
        Ok(number.is_some_and(|number| engine.unify(a[1], number)))
    }),
    undoable("$concat", 4)
        .on_engine(|engine, a| deliver(engine, kind(engine, a[0])?, &join(engine, &a[1..3], "")?, a[3])),
    undoable("$join", 3).on_engine(|engine, a| {
        deliver(engine, Quotes::Atom, &join(engine, &list(&engine.heap, a[0])?, &atomic_text(engine, a[1])?)?, a[2])
    }),
    undoable("$split", 3).on_engine(|engine, a| {
        let whole = atomic_text(engine, a[0])?.into_owned();
        let separator = atomic_text(engine, a[1])?.into_owned();
        deliver_all(engine, Quotes::Atom, whole.split(&separator), a[2])
    }),
    undoable("split_string", 4).on_engine(|engine, a| {
        let whole = text(engine, a[0])?.into_owned();
        let separators = text(engine, a[1])?.into_owned();
        let padding = text(engine, a[2])?.into_owned();
        let is_padding = |next| padding.contains(next);
        let mut rest = Some(whole.trim_end_matches(is_padding));
        // Padding is skipped first, so a separator that is padding too makes no empty pieces.
        let pieces = std::iter::from_fn(|| {
            let mut halves = rest?.trim_start_matches(is_padding).splitn(2, |next| separators.contains(next));
            let piece = halves.next();
            rest = halves.next();
            piece.map(|piece| piece.trim_end_matches(is_padding))
        });
        deliver_all(engine, Quotes::String, pieces, a[3])
    }),
    undoable("$slice", 5).on_engine(|engine, a| {
        let whole = atomic_text(engine, a[1])?;
        let before = count(&engine.heap, a[2])?;
        let length = count(&engine.heap, a[3])?;
        // In ASCII text a character is a byte, so the piece can be found without counting.
        let piece: String = match whole.get(before..before + length).filter(|_| whole[..before + length].is_ascii()) {
            Some(piece) => piece.to_owned(),
            None => whole.chars().skip(before).take(length).collect(),
        };
        deliver(engine, kind(engine, a[0])?, &piece, a[4])
    }),
    undoable("$occurrences", 3).on_engine(occurrences),
    undoable("$upcase", 3).on_engine(|engine, a| {
        deliver(engine, kind(engine, a[0])?, &String::from_iter(atom_or_text(engine, a[1])?.chars().map(upper)), a[2])
    }),
    undoable("$downcase", 3).on_engine(|engine, a| {
        deliver(engine, kind(engine, a[0])?, &String::from_iter(atom_or_text(engine, a[1])?.chars().map(lower)), a[2])
    }),
];

/// The form of text that `atom`, `string`, `codes` or `chars` stands for.
pub fn kind(engine: &Engine, name: Cell) -> Fallible<Quotes> {
    Ok(Quotes::named(word(engine, name)?).ok_or(Fault::Domain("text_type", name))?)
}

/// Unifies the result with a text in the given form.
pub fn deliver(engine: &mut Engine, kind: Quotes, text: &str, result: Cell) -> Fallible<bool> {
    let (heap, symbols) = engine.heap_and_symbols();
    let term = kind.build(text, heap, symbols);
    Ok(engine.unify(result, term))
}

fn deliver_all<'a>(
    engine: &mut Engine,
    kind: Quotes,
    texts: impl Iterator<Item = &'a str>,
    result: Cell,
) -> Fallible<bool> {
    let (heap, symbols) = engine.heap_and_symbols();
    let items: Vec<_> = texts.map(|text| kind.build(text, heap, symbols)).collect();
    let items = engine.heap.list(&items);
    Ok(engine.unify(result, items))
}

fn length(engine: &mut Engine, length: usize, result: Cell) -> Fallible<bool> {
    Ok(if result.is_var() { engine.unify(result, Cell::count(length)) } else { count(&engine.heap, result)? == length })
}

fn join(engine: &Engine, parts: &[Cell], separator: &str) -> Fallible<String> {
    let parts = parts.iter().map(|&part| atomic_text(engine, part)).collect::<Fallible<Vec<_>>>()?;
    afford(parts.iter().map(|part| 4 * (part.len() + separator.len())).sum());
    Ok(parts.join(separator))
}

fn spell(engine: &mut Engine, arguments: &[Cell], kind: Quotes) -> Fallible<bool> {
    if arguments[0].is_var() {
        return deliver(engine, Quotes::Atom, &list_text(engine, arguments[1], kind == Quotes::Codes)?, arguments[0]);
    }
    let own = atomic_text(engine, arguments[0])?.into_owned();
    if let View::Text(other) = engine.heap.view(arguments[1]) {
        return Ok(own == other);
    }
    deliver(engine, kind, &own, arguments[1])
}

fn spell_number(engine: &mut Engine, arguments: &[Cell], kind: Quotes) -> Fallible<bool> {
    let number = engine.heap.number(arguments[0]);
    if number.is_none() && !arguments[0].is_var() {
        return wrong("number", arguments[0]);
    }
    match (list_text(engine, arguments[1], kind == Quotes::Codes), number) {
        (Ok(digits), _) => {
            let number = parse_number(&digits, engine.dialect()).ok_or(Fault::Syntax("illegal_number".into()))?;
            let number = engine.heap.add_number(number);
            Ok(engine.unify(arguments[0], number))
        }
        (Err(fault), Some(number)) if matches!(*fault, Fault::Instantiation) => {
            list_or_partial(&engine.heap, arguments[1])?;
            deliver(engine, kind, &number.to_string(), arguments[1])
        }
        (Err(fault), _) => Err(fault),
    }
}

/// `'$occurrences'(Text, Part, -Positions)` finds all the places of a part, also those that overlap.
fn occurrences(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let whole = atomic_text(engine, arguments[0])?;
    let part = atomic_text(engine, arguments[1])?;
    let mut positions = Vec::new();
    // How far the search has come, in bytes and in characters.
    let (mut at, mut characters) = (0, 0);
    while let Some(distance) = whole.get(at..).and_then(|rest| rest.find(&*part)) {
        characters += whole[at..at + distance].chars().count();
        positions.push(Cell::count(characters));
        at += distance + whole[at + distance..].chars().next().map_or(1, char::len_utf8);
        characters += 1;
    }
    let positions = engine.heap.list(&positions);
    Ok(engine.unify(arguments[2], positions))
}
