//! Joining, splitting and searching atoms and strings.

use super::arguments::{count, integer, list, wrong};
use super::characters::lower;
use super::entry::{TableEntry, undoable};
use super::text::{Ready, Wanted, atom_of, build, deliver, kind};
use crate::engine::Engine;
use crate::prolog::Quotes;
use crate::term::control::{Steps, afford};
use crate::term::{Cell, Fallible, Fault, Tag, Text, View, sym};

const ATOMIC: Wanted = Wanted::atomic("atomic");

pub const TABLE: &[TableEntry] = &[
    undoable("$atom_concat", 3).on_engine(|engine, a| concat(engine, a, Quotes::Atom, ATOMIC.standard())),
    undoable("$string_concat", 3).on_engine(|engine, a| concat(engine, a, Quotes::String, ATOMIC)),
    undoable("$concatenated", 3).on_engine(|engine, a| {
        let kind = kind(engine, a[0])?;
        let wanted = if kind == Quotes::Atom { ATOMIC.standard() } else { ATOMIC };
        Ok(Ready::new(engine, Quotes::String, &wanted.of(engine, a[1])?).unify(engine, a[2]))
    }),
    undoable("atomic_list_concat", 2).on_engine(|engine, a| join_plainly(engine, a, Quotes::Atom)),
    undoable("atomic_list_concat", 3).on_engine(|engine, a| join_or_split(engine, a, Quotes::Atom)),
    undoable("atomics_to_string", 2).on_engine(|engine, a| join_plainly(engine, a, Quotes::String)),
    undoable("atomics_to_string", 3).on_engine(|engine, a| join_or_split(engine, a, Quotes::String)),
    undoable("split_string", 4).on_engine(split_string),
    undoable("$normalized", 2).on_engine(|engine, a| {
        let words = ATOMIC.nil_empty(true).of(engine, a[0])?;
        let is_unicode = engine.dialect().has_c_character_types();
        let is_space = |next: char| matches!(next, ' ' | '\t' | '\n' | '\r') || is_unicode && next.is_whitespace();
        let joined = Vec::from_iter(words.split(is_space).filter(|word| !word.is_empty())).join(" ");
        deliver(engine, Quotes::String, &joined, a[1])
    }),
    undoable("$sub_atom", 6).on_engine(|engine, a| sub_text(engine, a, Quotes::Atom)),
    undoable("$sub_string", 6).on_engine(|engine, a| sub_text(engine, a, Quotes::String)),
    undoable("$slice", 5).on_engine(|engine, a| {
        let (before, length) = (count(&engine.heap, a[2])?, count(&engine.heap, a[3])?);
        let (kind, whole) = (kind(engine, a[0])?, ATOMIC.of(engine, a[1])?);
        let part = whole.part(before, length).map(|part| Ready::new(engine, kind, part));
        Ok(part.is_some_and(|part| part.unify(engine, a[4])))
    }),
    undoable("$next_occurrence", 6).on_engine(next_occurrence),
    undoable("sub_atom_icasechk", 3).on_engine(sub_atom_icasechk),
    undoable("$string_code", 3).on_engine(|engine, a| {
        let code = code_at(count(&engine.heap, a[0])?, &Wanted::TEXT.of(engine, a[1])?);
        Ok(code.is_some_and(|code| engine.unify(a[2], code)))
    }),
    undoable("get_string_code", 3).on_engine(get_string_code),
];

fn joined(front: &str, back: &str) -> String {
    afford(4 * (front.len() + back.len()));
    String::with_capacity(front.len() + back.len()) + front + back
}

/// Joins two texts, or takes one of them off the whole.
fn concat(engine: &mut Engine, a: &[Cell], kind: Quotes, wanted: Wanted) -> Fallible<bool> {
    let wanted = wanted.beside(a);
    if a[1].is(Tag::Int) && a[2].is_var() && a[0].is(Tag::Atom) && !engine.dialect().has_strict_errors() {
        // This is how programs make up names, which is worth doing without a string for the number.
        let mut digits = itoa::Buffer::new();
        let whole = joined(&wanted.of(engine, a[0])?, digits.format(a[1].as_int()));
        return deliver(engine, kind, &whole, a[2]);
    }
    let given = |argument: Cell| (!argument.is_var()).then(|| wanted.of(engine, argument)).transpose();
    let (made, result) = match (given(a[0])?, given(a[1])?, given(a[2])?) {
        (Some(front), Some(back), None) => {
            return deliver(engine, kind, &joined(&front, &back), a[2]);
        }
        (Some(front), Some(back), Some(whole)) => return Ok(whole.strip_prefix(&*front) == Some(&back)),
        (Some(front), None, Some(whole)) => (whole.strip_prefix(&*front).map(|it| Ready::new(engine, kind, it)), a[1]),
        (None, Some(back), Some(whole)) => (whole.strip_suffix(&*back).map(|it| Ready::new(engine, kind, it)), a[0]),
        _ => return Fault::Instantiation.into(),
    };
    Ok(made.is_some_and(|made| made.unify(engine, result)))
}

fn join(engine: &Engine, parts: Cell, separator: Option<Cell>) -> Fallible<String> {
    let parts = match engine.heap.skip_list(parts).1 {
        end if end != Cell::NIL && !end.is(Tag::List) && engine.dialect().has_specific_text_errors() => {
            return wrong("list", end);
        }
        _ => list(&engine.heap, parts)?,
    };
    let wanted = Wanted::atomic("text").beside(&parts);
    let separator = separator.map(|separator| wanted.of(engine, separator)).transpose()?;
    let mut joined = String::with_capacity(64);
    for (position, &part) in parts.iter().enumerate() {
        let (separator, part) = (separator.as_deref().filter(|_| position > 0).unwrap_or(""), wanted.of(engine, part)?);
        if joined.capacity() - joined.len() < separator.len() + part.len() {
            afford(4 * (joined.len() + separator.len() + part.len()));
        }
        joined.extend([separator, &part]);
    }
    Ok(joined)
}

fn join_plainly(engine: &mut Engine, a: &[Cell], kind: Quotes) -> Fallible<bool> {
    deliver(engine, kind, &join(engine, a[0], None)?, a[1])
}

fn join_or_split(engine: &mut Engine, a: &[Cell], kind: Quotes) -> Fallible<bool> {
    let is_specific = engine.dialect().has_specific_text_errors();
    match join(engine, a[0], Some(a[1])) {
        Ok(joined) if a[2].is_var() || is_specific => return deliver(engine, kind, &joined, a[2]),
        Ok(joined) => return Ok(*Wanted::ANY.of(engine, a[2])? == joined),
        Err(fault) if matches!(*fault, Fault::Instantiation) => {}
        Err(_) if !is_specific && !engine.heap.variables(&a[..1]).is_empty() => {}
        Err(fault) => return Err(fault),
    }
    let separator = Wanted::atomic("text").beside(&a[2..]).of(engine, a[1])?;
    let whole = ATOMIC.beside(&a[1..2]).of(engine, a[2])?;
    if separator.is_empty() {
        return Fault::Domain("non_empty_atom", a[1]).into();
    }
    let mut steps = Steps::default();
    let atom = |piece| {
        steps.step();
        atom_of(engine, piece)
    };
    let pieces: Vec<_> = whole.split(&*separator).map(atom).collect();
    let pieces = engine.heap.list(&pieces);
    Ok(engine.unify(a[0], pieces))
}

/// A set of characters.
struct Among {
    ascii: u128,
    others: Vec<char>,
}

impl Among {
    fn of(text: &str) -> Among {
        let ascii = text.bytes().filter(u8::is_ascii).fold(0, |bits, byte| bits | 1 << byte);
        Among { ascii, others: text.chars().filter(|next| !next.is_ascii()).collect() }
    }

    fn has(&self, own: char) -> bool {
        if own.is_ascii() { self.ascii >> own as u32 & 1 == 1 } else { self.others.contains(&own) }
    }
}

fn split_string(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let whole = Wanted::TEXT.of(engine, a[0])?.into_cow().into_owned();
    let separators = Among::of(&Wanted::TEXT.of(engine, a[1])?);
    let padding = Among::of(&Wanted::TEXT.of(engine, a[2])?);
    let is_padding = |next| padding.has(next);
    let (mut pieces, mut steps) = (Vec::new(), Steps::default());
    let mut rest = whole.trim_matches(is_padding);
    while let Some((at, separator)) = rest.char_indices().find(|&(_, next)| separators.has(next)) {
        steps.step();
        pieces.push(engine.heap.text(rest[..at].trim_end_matches(is_padding)));
        rest = &rest[at + separator.len_utf8()..];
        // Two separators in a row have an empty piece between them, unless the first is padding too.
        if is_padding(separator) || !rest.starts_with(|next| separators.has(next)) {
            rest = rest.trim_start_matches(is_padding);
        }
    }
    pieces.push(engine.heap.text(rest));
    let pieces = engine.heap.list(&pieces);
    Ok(engine.unify(a[3], pieces))
}

/// `'$sub_atom'(Text, Before, Length, After, Part, -Left)` does all that needs no choice. `Left` is then `[]`. Or else
/// it is `Whole/Size` if the part is unknown, and as for `search` if only its place is.
fn sub_text(engine: &mut Engine, a: &[Cell], kind: Quotes) -> Fallible<bool> {
    let wanted = match kind {
        Quotes::Atom => Wanted::atomic("atom").standard().beside(&a[..1]),
        _ => Wanted::atomic("string").nil_empty(true),
    };
    let whole = wanted.of(engine, a[0])?;
    let given = |argument: Cell| (!argument.is_var()).then(|| count(&engine.heap, argument)).transpose();
    let (before, length, after) = (given(a[1])?, given(a[2])?, given(a[3])?);
    let part = (!a[4].is_var()).then(|| wanted.of(engine, a[4])).transpose()?;
    let (size, length) = (whole.length(), part.as_ref().map(|part| part.length()).or(length));
    let span = match (before, length, after) {
        (Some(before), Some(length), _) => Some((before, length)),
        (Some(before), None, Some(after)) => size.checked_sub(before + after).map(|length| (before, length)),
        (None, Some(length), Some(after)) => size.checked_sub(length + after).map(|before| (before, length)),
        _ if part.is_some() => return search(engine, a, wanted),
        _ => {
            let whole = lasting(engine, wanted, a[0])?;
            let left = engine.heap.compound(sym::SLASH, &[whole, Cell::count(size)]);
            return Ok(engine.unify(a[5], left));
        }
    };
    let Some((before, length, own)) = span.and_then(|(at, length)| Some((at, length, whole.part(at, length)?))) else {
        return Ok(false);
    };
    let is_that_part = match part {
        Some(part) => *part == *own,
        None => Ready::new(engine, kind, own).unify(engine, a[4]),
    };
    let counts = [before, length, size - before - length].map(Cell::count);
    Ok(is_that_part
        && (0..3).all(|at| engine.unify_result(a[1 + at], counts[at]))
        && engine.unify_result(a[5], Cell::NIL))
}

/// Looks for the first two places of a part. If it has both, `Left` is `-(Whole, Part, Size, First, Second, Next)`,
/// where the texts are atoms or strings, and the last two are as for `'$next_occurrence'`.
fn search(engine: &mut Engine, a: &[Cell], wanted: Wanted) -> Fallible<bool> {
    let (whole, part) = (wanted.of(engine, a[0])?, wanted.of(engine, a[4])?);
    let (size, length) = (whole.length(), part.length());
    let Some((first, bytes)) = occurrence(&whole, &part, 0, 0) else { return Ok(false) };
    let Some((second, next)) = occurrence(&whole, &part, first + 1, bytes) else {
        let results = [(a[1], first), (a[2], length), (a[3], size - first - length)];
        let are_counts = results.into_iter().all(|(result, count)| engine.unify(result, Cell::count(count)));
        return Ok(are_counts && engine.unify(a[5], Cell::NIL));
    };
    let (whole, part) = (lasting(engine, wanted, a[0])?, lasting(engine, wanted, a[4])?);
    let [size, first, second, next] = [size, first, second, next].map(Cell::count);
    let left = engine.heap.compound(sym::MINUS, &[whole, part, size, first, second, next]);
    Ok(engine.unify(a[2], Cell::count(length)) && engine.unify(a[5], left))
}

/// A text as an atom or a string, which can be read again and again without being converted.
fn lasting(engine: &mut Engine, wanted: Wanted, text: Cell) -> Fallible<Cell> {
    if text != Cell::NIL && matches!(engine.heap.view(text), View::Atom(_) | View::Text(_)) {
        return Ok(text);
    }
    let own = wanted.of(engine, text)?.into_cow().into_owned();
    Ok(build(engine, Quotes::String, &own))
}

/// `'$next_occurrence'(Whole, Part, Characters, Bytes, -Place, -Next)` searches from a point that is given in both
/// units. `Place` is in characters, and `Next` is the offset in bytes of the character after that.
fn next_occurrence(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let (whole, part) = (ATOMIC.of(engine, a[0])?, ATOMIC.of(engine, a[1])?);
    let (characters, bytes) = (count(&engine.heap, a[2])?, count(&engine.heap, a[3])?);
    let Some((place, next)) = occurrence(&whole, &part, characters, bytes) else { return Ok(false) };
    Ok(engine.unify(a[4], Cell::count(place)) && engine.unify(a[5], Cell::count(next)))
}

fn occurrence(whole: &str, part: &str, characters: usize, bytes: usize) -> Option<(usize, usize)> {
    let rest = whole.get(bytes..)?;
    let distance = match *part.as_bytes() {
        [only] => memchr::memchr(only, rest.as_bytes()),
        _ => memchr::memmem::find(rest.as_bytes(), part.as_bytes()),
    }?;
    let next = bytes + distance + rest[distance..].chars().next().map_or(1, char::len_utf8);
    Some((characters + rest[..distance].chars().count(), next))
}

/// A letter of the whole matches itself and its lower case.
fn sub_atom_icasechk(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let (whole, part) = (Wanted::ANY.of(engine, a[0])?, Wanted::ANY.of(engine, a[2])?);
    let mut steps = Steps::default();
    let mut starts = |rest: &str| {
        let mut own = rest.chars();
        part.chars().all(|wanted| {
            steps.step();
            own.next().is_some_and(|own| own == wanted || lower(own) == wanted)
        })
    };
    if !a[1].is_var() {
        return Ok(whole.part(count(&engine.heap, a[1])?, part.length()).is_some_and(starts));
    }
    let place = whole.char_indices().map(|(at, _)| at).chain([whole.len()]).position(|at| starts(&whole[at..]));
    Ok(place.is_some_and(|place| engine.unify(a[1], Cell::count(place))))
}

/// The code at a position that counts from 1.
fn code_at(position: usize, text: &Text) -> Option<Cell> {
    Some(Cell::int(text.part(position.checked_sub(1)?, 1)?.chars().next()? as i64))
}

fn get_string_code(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let text = Wanted::ANY.of(engine, a[1])?;
    if let Some(code) = code_at(integer(&engine.heap, a[0])?.max(0) as usize, &text) {
        return Ok(engine.unify(a[2], code));
    }
    let size = Cell::count(text.length());
    let [range, domain_error] = ["range", "domain_error"].map(|name| engine.symbols().intern(name));
    let range = engine.heap.compound(range, &[Cell::int(1), size]);
    let formal = [engine.heap.compound(domain_error, &[range, a[0]]), engine.heap.variable()];
    Fault::Ball(engine.heap.compound(sym::ERROR, &formal)).into()
}
