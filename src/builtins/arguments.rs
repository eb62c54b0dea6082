//! Taking arguments apart, with the ISO error for each way that one can be wrong.

pub use crate::system::checks::{callable, strip_module, wrong};

use super::text::Wanted;
use crate::encoding::Encoding;
use crate::engine::Engine;
use crate::ir::Kinds;
use crate::term::{Cell, Fallible, Fault, Store, Sym, Tag, View, sym};
use std::borrow::Cow;

/// The error for a resolved argument that is not among the wanted values.
pub fn outside<T>(domain: &'static str, argument: Cell) -> Fallible<T> {
    if argument.is_var() { Fault::Instantiation } else { Fault::Domain(domain, argument) }.into()
}

/// An integer too large for a cell counts as the largest, or smallest, that fits.
pub fn integer(store: &Store, argument: Cell) -> Fallible<i64> {
    let argument = store.resolve(argument);
    if argument.is(Tag::Int) {
        return Ok(argument.as_int());
    }
    match store.number(argument) {
        Some(big) if Kinds::INTEGER.accepts(store, argument) => {
            Ok(if big.is_negative() { i64::MIN >> 3 } else { i64::MAX >> 3 })
        }
        _ => wrong("integer", argument),
    }
}

/// An integer that is not negative.
pub fn count(store: &Store, argument: Cell) -> Fallible<usize> {
    usize::try_from(integer(store, argument)?).or_else(|_| outside("not_less_than_zero", argument))
}

pub fn atom(store: &Store, argument: Cell) -> Fallible<Sym> {
    let argument = store.resolve(argument);
    if argument.is(Tag::Atom) { Ok(argument.name()) } else { wrong("atom", argument) }
}

/// The text of an atom.
pub fn word(engine: &Engine, argument: Cell) -> Fallible<&str> {
    Ok(engine.symbols().name(atom(&engine.heap, argument)?))
}

/// Which of the known words an argument is, if any.
pub fn one_of(engine: &Engine, argument: Cell, known: &[&'static str]) -> Option<&'static str> {
    known.iter().copied().find(|known| word(engine, argument).is_ok_and(|own| own == *known))
}

pub fn encoding(engine: &Engine, argument: Cell) -> Fallible<Encoding> {
    Encoding::named(word(engine, argument)?).map_or_else(|| outside("encoding", argument), Ok)
}

/// The resolved items of a proper list.
pub fn list(store: &Store, argument: Cell) -> Fallible<Vec<Cell>> {
    Ok(each_item(store, argument)?.collect())
}

/// The resolved items of a proper list.
#[inline]
pub fn each_item(store: &Store, argument: Cell) -> Fallible<impl ExactSizeIterator<Item = Cell>> {
    match store.skip_list(argument) {
        (length, Cell::NIL) => Ok(store.first_items(argument, length)),
        (_, end) => wrong("list", if end.is_var() { end } else { argument }),
    }
}

/// Checks that a list could be unified with the argument.
#[inline]
pub fn list_or_partial(store: &Store, argument: Cell) -> Fallible<()> {
    let (_, end) = store.skip_list(argument);
    if end == Cell::NIL || end.is_var() { Ok(()) } else { wrong("list", argument) }
}

/// Takes apart a list of options such as `quoted(true)`. Each gives its name, its one argument, and the whole term.
pub fn options(engine: &Engine, argument: Cell, domain: &'static str) -> Fallible<Vec<(String, Cell, Cell)>> {
    let option = |option: Cell| match engine.heap.view(option) {
        View::Compound(name, &[value]) => {
            Ok((engine.symbols().name(name).to_owned(), engine.heap.resolve(value), option))
        }
        _ => outside(domain, option),
    };
    list(&engine.heap, argument)?.into_iter().map(option).collect()
}

/// The value, `true` or `false`, of an option.
pub fn switch(value: Cell, option: Cell, domain: &'static str) -> Fallible<bool> {
    if value == Cell::TRUE || value == Cell::FALSE {
        Ok(value == Cell::TRUE)
    } else {
        outside(domain, if value.is_var() { value } else { option })
    }
}

/// Takes apart `Name/Arity`, or `Name//Arity` for a grammar rule, whose predicate has two more arguments.
pub fn indicator(store: &Store, term: Cell) -> Fallible<(Sym, usize)> {
    let plain = store.parts(term, sym::SLASH).map(|parts| (parts, 0));
    let Some(([name, arity], hidden)) = plain.or_else(|| Some((store.parts(term, sym::INT_DIVIDE)?, 2))) else {
        return wrong("predicate_indicator", term);
    };
    if arity.is_var() {
        return Fault::Instantiation.into();
    }
    match (atom(store, name)?, count(store, arity)? + hidden) {
        (_, arity) if arity > Cell::MAX_ARITY => Fault::Representation("max_arity").into(),
        found => Ok(found),
    }
}

pub fn character(engine: &Engine, argument: Cell) -> Fallible<char> {
    if argument.is(Tag::Atom)
        && let Ok(character) = engine.symbols().name(argument.name()).parse()
    {
        return Ok(character);
    }
    wrong("character", argument)
}

pub fn code(store: &Store, argument: Cell) -> Fallible<char> {
    let character = u32::try_from(integer(store, argument)?).ok().and_then(char::from_u32);
    Ok(character.ok_or(Fault::Representation("character_code"))?)
}

/// The text of an atom, a number or a string. Where text in double quotes is a list, that serves too.
pub fn atomic_text(engine: &Engine, argument: Cell) -> Fallible<Cow<'_, str>> {
    Ok(Wanted::atomic("atom").of(engine, argument)?.into_cow())
}

/// The text of a string, or of a list of codes or of characters. `wants_codes` decides only which error it gets.
pub fn list_text(engine: &Engine, argument: Cell, wants_codes: bool) -> Fallible<String> {
    let heap = &engine.heap;
    if let View::Text(text) = heap.view(argument) {
        return Ok(text.to_owned());
    }
    let (length, end) = heap.skip_list(argument);
    if end != Cell::NIL {
        return wrong("list", if end.is_var() { end } else { argument });
    }
    let is_codes = heap.pair(argument).is_some_and(|(first, _)| heap.resolve(first).is(Tag::Int));
    let (mut text, mut rest) = (String::with_capacity(length), argument);
    while let Some((item, tail)) = heap.pair(rest) {
        let item = heap.resolve(item);
        text.push(match if is_codes { code(heap, item) } else { character(engine, item) } {
            Ok(next) => next,
            Err(_) if engine.dialect().has_specific_text_errors() => {
                return wrong(if is_codes { "character_code" } else { "character" }, item);
            }
            Err(_) if is_codes && !wants_codes && !item.is(Tag::Int) => character(engine, item)?,
            Err(_) if wants_codes => code(heap, item)?,
            Err(fault) => return Err(fault),
        });
        rest = tail;
    }
    Ok(text)
}

/// Text in any form, but `[]` is taken as an atom and not as an empty list.
pub fn atom_or_text(engine: &Engine, argument: Cell) -> Fallible<Cow<'_, str>> {
    if argument == Cell::NIL { atomic_text(engine, argument) } else { text(engine, argument) }
}

/// Text in any form: an atom, a number, a string, or a list of codes or characters.
pub fn text(engine: &Engine, argument: Cell) -> Fallible<Cow<'_, str>> {
    Ok(Wanted::ANY.of(engine, argument)?.into_cow())
}
