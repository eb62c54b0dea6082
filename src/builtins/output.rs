//! Writing characters, bytes and terms.

use super::arguments::{character, code, count, list, options, outside, switch, word, wrong};
use super::input::with_optional_stream;
use super::pure;
use super::streams::{optional_stream, streams};
use super::text::{deliver, kind};
use crate::engine::{Builtin, Engine};
use crate::term::write::{BoundedText, Names, Printer, PrologStyle};
use crate::term::{Cell, Fallible, Tag, sym};

/// Makes a style out of `writeq`'s.
pub type Restyle = for<'a> fn(PrologStyle<'a>) -> PrologStyle<'a>;

pub const PLAIN: Restyle = |style| PrologStyle { quoted: false, ..style };
pub const QUOTED: Restyle = |style| style;
pub const CANONICAL: Restyle = |style| PrologStyle { ignore_ops: true, numbervars: false, ..style };

pub const TABLE: &[Builtin] = with_optional_stream![
    "nl" 0 |engine, a| put(engine, a, 0, |_, _| Ok("\n".into()));
    "put_char" 1 |engine, a| put(engine, a, 1, |engine, a| Ok(character(engine, a[0])?.into()));
    "put_code" 1 |engine, a| put(engine, a, 1, |engine, a| Ok(code(&engine.heap, a[0])?.into()));
    "write" 1 |engine, a| put(engine, a, 1, |engine, a| Ok(written(engine, a[0], Names::by_place(), PLAIN)));
    "writeln" 1 |engine, a| put(engine, a, 1, |engine, a| Ok(written(engine, a[0], Names::by_place(), PLAIN) + "\n"));
    "writeq" 1 |engine, a| put(engine, a, 1, |engine, a| Ok(written(engine, a[0], Names::by_place(), QUOTED)));
    "write_canonical" 1 |engine, a| put(engine, a, 1, |engine, a| Ok(written(engine, a[0], Names::default(), CANONICAL)));
    "write_term" 2 |engine, a| put(engine, a, 2, |engine, a| written_with(engine, a[0], a[1]));
    "put_byte" 1 put_byte;
    "flush_output" 0 |engine, a| streams(engine).writer(engine, a.first().copied(), None)?.flush().map(|()| true);
    @ pure("$written", 4, |engine, a| deliver(engine, kind(engine, a[0])?, &written_with(engine, a[1], a[2])?, a[3])),
];

/// Writes the text that the arguments after the optional stream make.
fn put(
    engine: &mut Engine,
    arguments: &[Cell],
    others: usize,
    make: fn(&Engine, &[Cell]) -> Fallible<String>,
) -> Fallible<bool> {
    let ((stream, arguments), mut streams) = (optional_stream(arguments, others), streams(engine));
    streams.writer(engine, stream, Some(false))?.write(&make(engine, arguments)?).map(|()| true)
}

fn put_byte(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let ((stream, arguments), mut streams) = (optional_stream(arguments, 1), streams(engine));
    let output = streams.writer(engine, stream, Some(true))?;
    let byte = u8::try_from(arguments[0].as_int()).ok().filter(|_| arguments[0].is(Tag::Int));
    output.write_byte(byte.map_or_else(|| wrong("byte", arguments[0]), Ok)?).map(|()| true)
}

pub fn written(
    engine: &Engine,
    term: Cell,
    mut names: Names,
    restyle: impl FnOnce(PrologStyle) -> PrologStyle,
) -> String {
    let (operators, mut text) = (engine.program().operators.read(), BoundedText::default());
    let style = restyle(PrologStyle::readable(&operators));
    // Only a refusal of the text could fail it, and this one unwinds instead.
    let _ = Printer::new(&engine.heap, engine.symbols(), &mut names, &mut text).with_style(Some(style)).print(term);
    text.0
}

fn written_with(engine: &Engine, term: Cell, option_list: Cell) -> Fallible<String> {
    let [mut quoted, mut ignore_ops, mut numbervars, mut spaced, mut full_stop, mut new_line] = [false; 6];
    let (mut names, mut priority, mut max_depth) = (Names::by_place(), 1200, 0);
    for (key, value, option) in options(engine, option_list, "write_option")? {
        let is_on = || switch(value, option, "write_option");
        match key.as_str() {
            "quoted" => quoted = is_on()?,
            "ignore_ops" => ignore_ops = is_on()?,
            "numbervars" => numbervars = is_on()?,
            "fullstop" => full_stop = is_on()?,
            "nl" => new_line = is_on()?,
            "cycles" | "portray" => _ = is_on()?,
            "spacing" => spaced = word(engine, value)? == "next_argument",
            "priority" => priority = count(&engine.heap, value)?.min(1200) as u16,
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
    let text = written(engine, term, names, |style| PrologStyle {
        quoted,
        ignore_ops,
        numbervars,
        spaced,
        priority,
        max_depth,
        ..style
    });
    let gap = if text.ends_with(crate::term::write::is_symbolic) { " " } else { "" };
    Ok(match (full_stop, new_line) {
        (true, _) => format!("{text}{gap}.{}", if new_line { "\n" } else { " " }),
        (false, true) => text + "\n",
        (false, false) => text,
    })
}
