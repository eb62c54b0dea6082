//! Numbers as text.

use super::{Wanted, deliver, exact_list_text};
use crate::builtins::arguments::{list_or_partial, list_text, text, wrong};
use crate::engine::Engine;
use crate::prolog::{Quotes, parse_number};
use crate::term::{Cell, Fallible, Fault, Number};

/// The number that a text spells, after any layout.
fn number_after_layout(engine: &Engine, text: &str) -> Option<Number> {
    // Plain decimals are most of what programs read, and need no tokenizer.
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if let Ok(value) = text.parse() {
        Some(Number::Int(value))
    } else if let Some((whole, fraction)) = text.strip_prefix('-').unwrap_or(text).split_once('.')
        && is_digits(whole)
        && is_digits(fraction)
    {
        text.parse().ok().filter(|value: &f64| value.is_finite()).map(Number::Float)
    } else if text.starts_with(char::is_alphabetic)
        || !engine.dialect().allows_layout_around_numbers() && text.trim_start().starts_with(['/', '%'])
    {
        None
    } else {
        parse_number(text, engine.dialect())
    }
}

/// The number that a text spells, with nothing before it.
fn number_in(engine: &Engine, text: &str) -> Option<Number> {
    let has_layout = text.starts_with(|first: char| first.is_whitespace() || matches!(first, '/' | '%'));
    if has_layout { None } else { number_after_layout(engine, text) }
}

fn unify_number(engine: &mut Engine, number: Option<Number>, result: Cell) -> bool {
    number.is_some_and(|number| {
        let number = engine.heap.add_number(number);
        engine.unify(result, number)
    })
}

fn deliver_number(engine: &mut Engine, kind: Quotes, number: Cell, result: Cell) -> Fallible<bool> {
    match engine.heap.number(number) {
        Some(number) => deliver(engine, kind, &number.to_string(), result),
        None => wrong("number", number),
    }
}

/// `'$number'(Text, Number)`.
pub fn text_number(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let number = number_in(engine, &text(engine, a[0])?);
    Ok(unify_number(engine, number, a[1]))
}

pub fn atom_number(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    if a[0].is_var() {
        return deliver_number(engine, Quotes::Atom, a[1], a[0]);
    }
    if engine.heap.number(a[0]).is_some() {
        return wrong("atom", a[0]);
    }
    let number = number_in(engine, &Wanted::atomic("atom").of(engine, a[0])?);
    Ok(unify_number(engine, number, a[1]))
}

pub fn number_string(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    if a[1].is_var() {
        return deliver_number(engine, Quotes::String, a[0], a[1]);
    }
    let digits = super::string_or_list(engine, a[1])?;
    let is_padded = engine.dialect().allows_layout_around_numbers();
    let number = number_in(engine, if is_padded { digits.trim_matches([' ', '\t', '\n']) } else { &digits });
    Ok(unify_number(engine, number, a[0]))
}

/// `number_codes/2` and `number_chars/2`.
pub fn spell_number(engine: &mut Engine, a: &[Cell], kind: Quotes) -> Fallible<bool> {
    let is_number = engine.heap.number(a[0]).is_some();
    if !is_number && !a[0].is_var() {
        return wrong("number", a[0]);
    }
    if a[1].is_var() {
        return deliver_number(engine, kind, a[0], a[1]);
    }
    match exact_list_text(engine, a[1], kind) {
        Ok(digits) => match number_after_layout(engine, &digits) {
            None => Fault::Syntax("illegal_number".into()).into(),
            number => Ok(unify_number(engine, number, a[0])),
        },
        Err(fault) if is_number && matches!(*fault, Fault::Instantiation) => {
            list_or_partial(&engine.heap, a[1])?;
            deliver_number(engine, kind, a[0], a[1])
        }
        Err(fault) => Err(fault),
    }
}

pub fn name(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    if a[0].is_var() {
        let text = super::string_or_list(engine, a[1])?.into_cow().into_owned();
        return match number_in(engine, &text) {
            None => deliver(engine, Quotes::Atom, &text, a[0]),
            number => Ok(unify_number(engine, number, a[0])),
        };
    }
    let own = Wanted::atomic("atomic").of(engine, a[0])?.into_cow().into_owned();
    if engine.dialect().compares_results_as_text()
        && let Some(number) = engine.heap.number(a[0])
        && let Ok(digits) = list_text(engine, a[1], true)
    {
        return Ok(number_in(engine, &digits) == Some(number));
    }
    super::deliver_spelling(engine, Quotes::Codes, &own, a[1])
}
