//! Writing characters, bytes and terms.

use super::arguments::{character, code, count, list, one_of, options, outside, switch, word, wrong};
use super::input::with_optional_stream;
use super::pure;
use super::streams::{optional_stream, output_term, streams};
use super::text::{deliver, kind};
use super::world::world;
use crate::encoding::Encoding;
use crate::engine::{Builtin, Engine};
use crate::term::write::{BoundedText, Names, Printer, PrologStyle, is_symbolic, letter_name};
use crate::term::{Cell, Fallible, Tag, sym};

/// The ways to write a term that have a predicate, and a directive of `format/2`, to themselves.
#[derive(Clone, Copy)]
pub enum Manner {
    Plain,
    Quoted,
    Canonical,
}

pub const TABLE: &[Builtin] = with_optional_stream![
    "nl" 0 |engine, a| put(engine, a, 0, |_, _, _| Ok("\n".into()));
    "put_char" 1 |engine, a| put(engine, a, 1, |engine, a, _| Ok(character(engine, a[0])?.into()));
    "put_code" 1 |engine, a| put(engine, a, 1, |engine, a, _| Ok(code(&engine.heap, a[0])?.into()));
    "write" 1 |engine, a| put(engine, a, 1, |engine, a, to| Ok(written(engine, a[0], Manner::Plain, to)));
    "writeln" 1 |engine, a| put(engine, a, 1, |engine, a, to| Ok(written(engine, a[0], Manner::Plain, to) + "\n"));
    "writeq" 1 |engine, a| put(engine, a, 1, |engine, a, to| Ok(written(engine, a[0], Manner::Quoted, to)));
    "write_canonical" 1 |engine, a| put(engine, a, 1, |engine, a, to| Ok(written(engine, a[0], Manner::Canonical, to)));
    "write_term" 2 write_term;
    "put_byte" 1 put_byte;
    "flush_output" 0 |engine, a| streams(engine).writer(engine, a.first().copied(), None)?.flush().map(|()| true);
    @ pure("$written", 4, |engine, a| {
        deliver(engine, kind(engine, a[0])?, &written_with(engine, a[1], a[2], Encoding::Utf8)?, a[3])
    }),
];

/// Writes the text that the arguments after the optional stream make.
fn put(
    engine: &mut Engine,
    arguments: &[Cell],
    others: usize,
    make: fn(&Engine, &[Cell], Encoding) -> Fallible<String>,
) -> Fallible<bool> {
    let ((stream, arguments), mut streams) = (optional_stream(arguments, others), streams(engine));
    let output = streams.writer(engine, stream, Some(false))?;
    output.write(&make(engine, arguments, output.encoding)?).map(|()| true)
}

fn put_byte(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let ((stream, arguments), mut streams) = (optional_stream(arguments, 1), streams(engine));
    let output = streams.writer(engine, stream, Some(true))?;
    let byte = u8::try_from(arguments[0].as_int()).ok().filter(|_| arguments[0].is(Tag::Int));
    output.write_byte(byte.map_or_else(|| wrong("byte", arguments[0]), Ok)?).map(|()| true)
}

fn write_term(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (stream, rest) = optional_stream(arguments, 2);
    if !wants_portray(engine, rest[1]) {
        return put(engine, arguments, 2, |engine, a, to| written_with(engine, a[0], a[1], to));
    }
    let (name, stream) = (engine.symbols().intern("$portraying"), output_term(engine, stream));
    let goal = engine.heap.compound(name, &[stream, rest[0], rest[1]]);
    engine.continue_with(goal);
    Ok(true)
}

/// Whether the program has a `portray/1`.
pub fn has_portray(engine: &Engine) -> bool {
    world(engine).0.database.visible((sym::USER, engine.symbols().intern("portray"), 1)).is_some()
}

/// Whether some options of `write_term` ask for the program's `portray/1`, and it has one.
pub fn wants_portray(engine: &Engine, option_list: Cell) -> bool {
    let (name, options) = (engine.symbols().intern("portray"), engine.heap.items(option_list).0);
    options.into_iter().rev().find_map(|option| engine.heap.parts(option, name)) == Some([Cell::TRUE])
        && has_portray(engine)
}

/// The text of a term, for a stream that has this encoding.
pub fn written(engine: &Engine, term: Cell, manner: Manner, encoding: Encoding) -> String {
    let names = if let Manner::Canonical = manner { canonical_names(engine, term) } else { Names::by_place() };
    in_style(engine, term, names, |style| match manner {
        Manner::Plain => PrologStyle { quoted: false, ..style },
        Manner::Quoted => PrologStyle { encoding, ..style },
        Manner::Canonical => PrologStyle { ignore_ops: true, numbervars: false, cycles: true, encoding, ..style },
    })
}

/// `_` for a variable that occurs once, and letters for the others.
fn canonical_names(engine: &Engine, term: Cell) -> Names {
    let (mut names, singletons) = (Names::default(), engine.heap.singletons(term));
    let shared = engine.heap.variables(&[term]).into_iter().filter(|variable| !singletons.contains(variable));
    for (number, variable) in shared.enumerate() {
        names.give(variable, &letter_name(number));
    }
    for &variable in &singletons {
        names.give(variable, "_");
    }
    names
}

/// `restyle` is given the style of `writeq/1`.
fn in_style(engine: &Engine, term: Cell, mut names: Names, restyle: impl FnOnce(PrologStyle) -> PrologStyle) -> String {
    let (operators, mut text) = (engine.program().operators.read(), BoundedText::default());
    let style = restyle(PrologStyle::readable(&operators));
    let mut printer = Printer::new(&engine.heap, engine.symbols(), &mut names, &mut text).with_style(Some(style));
    // Only a refusal of the text could fail it, and this one unwinds instead.
    let _ = if style.cycles { printer.print_with_cycles(term) } else { printer.print(term) };
    text.0
}

/// The option `portray` is for the caller to deal with.
pub fn written_with(engine: &Engine, term: Cell, option_list: Cell, encoding: Encoding) -> Fallible<String> {
    let [mut quoted, mut ignore_ops, mut numbervars, mut spaced, mut full_stop, mut new_line, mut cycles] = [false; 7];
    let (mut names, mut priority, mut max_depth) = (Names::by_place(), 1200, 0);
    for (key, value, option) in options(engine, option_list, "write_option")? {
        let is_on = || switch(value, option, "write_option");
        match key.as_str() {
            "quoted" => quoted = is_on()?,
            "ignore_ops" => ignore_ops = is_on()?,
            "numbervars" => numbervars = is_on()?,
            "fullstop" => full_stop = is_on()?,
            "nl" => new_line = is_on()?,
            "cycles" => cycles = is_on()?,
            "portray" => numbervars |= is_on()?,
            "spacing" => match one_of(engine, value, &["standard", "next_argument"]) {
                Some(spacing) => spaced = spacing == "next_argument",
                None => return outside("spacing", value),
            },
            "priority" => match count(&engine.heap, value)? {
                wanted @ ..=1200 => priority = wanted as u16,
                _ => return outside("operator_priority", value),
            },
            "max_depth" => max_depth = count(&engine.heap, value)?,
            "variable_names" => {
                for pair in list(&engine.heap, value)?.into_iter().rev() {
                    let Some([name, variable]) = engine.heap.parts(pair, sym::EQUALS) else {
                        return outside("write_option", if pair.is_var() { pair } else { option });
                    };
                    names.give(if variable.is_var() { variable } else { Cell::NIL }, word(engine, name)?);
                }
            }
            _ => return outside("write_option", option),
        }
    }
    let text = in_style(engine, term, names, |style| PrologStyle {
        quoted,
        ignore_ops,
        numbervars,
        spaced,
        priority,
        max_depth,
        cycles,
        encoding,
        ..style
    });
    let gap = if text.ends_with(is_symbolic) { " " } else { "" };
    Ok(match (full_stop, new_line) {
        (true, _) => format!("{text}{gap}.{}", if new_line { "\n" } else { " " }),
        (false, true) => text + "\n",
        (false, false) => text,
    })
}
