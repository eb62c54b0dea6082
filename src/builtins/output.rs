//! Writing characters, bytes and terms.

use super::arguments::{character, code, count, list, one_of, options, outside, switch, word, wrong};
use super::entry::{CallContext, TableEntry, speculative, with_optional_stream};
use super::streams::{Content, optional_stream, output_term, writer};
use super::text::{deliver, kind};
use crate::encoding::Encoding;
use crate::engine::Engine;
use crate::ir::Linker;
use crate::term::write::{BoundedText, Names, Printer, PrologStyle, is_symbolic, letter_name};
use crate::term::{Cell, Fallible, Tag, sym};

/// The ways to write a term that have a predicate, and a directive of `format/2`, to themselves.
#[derive(Clone, Copy)]
pub enum Manner {
    Plain,
    Quoted,
    Canonical,
}

pub const TABLE: &[TableEntry] = with_optional_stream![
    "nl" 0 |cx, engine, a| put(cx, engine, a, 0, |_, _, _| Ok("\n".into()));
    "put_char" 1 |cx, engine, a| put(cx, engine, a, 1, |engine, a, _| Ok(character(engine, a[0])?.into()));
    "put_code" 1 |cx, engine, a| put(cx, engine, a, 1, |engine, a, _| Ok(code(&engine.heap, a[0])?.into()));
    "write" 1 |cx, engine, a| put(cx, engine, a, 1, |engine, a, to| Ok(written(engine, a[0], Manner::Plain, to)));
    "writeln" 1 |cx, engine, a| {
        put(cx, engine, a, 1, |engine, a, to| Ok(written(engine, a[0], Manner::Plain, to) + "\n"))
    };
    "writeq" 1 |cx, engine, a| put(cx, engine, a, 1, |engine, a, to| Ok(written(engine, a[0], Manner::Quoted, to)));
    "write_canonical" 1 |cx, engine, a| {
        put(cx, engine, a, 1, |engine, a, to| Ok(written(engine, a[0], Manner::Canonical, to)))
    };
    "write_term" 2 write_term;
    "put_byte" 1 put_byte;
    "flush_output" 0 |cx, engine, a| {
        writer(&mut cx.system.streams.lock(), engine, a.first().copied(), Content::Nothing)?.flush().map(|()| true)
    };
    @ speculative("$written", 4).on_engine(|engine, a| {
        deliver(engine, kind(engine, a[0])?, &written_with(engine, a[1], a[2], Encoding::Utf8)?, a[3])
    }),
    speculative("$quoted", 3).on_engine(|engine, a| deliver(engine, kind(engine, a[0])?, &quoted(engine, a[1]), a[2])),
];

/// Writes the text that the arguments after the optional stream make.
fn put(
    cx: CallContext,
    engine: &mut Engine,
    arguments: &[Cell],
    others: usize,
    make: fn(&Engine, &[Cell], Encoding) -> Fallible<String>,
) -> Fallible<bool> {
    let (stream, arguments) = optional_stream(arguments, others);
    let mut streams = cx.system.streams.lock();
    let output = writer(&mut streams, engine, stream, Content::Text)?;
    output.write(&make(engine, arguments, output.encoding)?).map(|()| true)
}

fn put_byte(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (stream, arguments) = optional_stream(arguments, 1);
    let mut streams = cx.system.streams.lock();
    let output = writer(&mut streams, engine, stream, Content::Bytes)?;
    let byte = u8::try_from(arguments[0].as_int()).ok().filter(|_| arguments[0].is(Tag::Int));
    output.write_byte(byte.map_or_else(|| wrong("byte", arguments[0]), Ok)?).map(|()| true)
}

fn write_term(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (stream, rest) = optional_stream(arguments, 2);
    if !wants_portray(cx, engine, rest[1]) {
        return put(cx, engine, arguments, 2, |engine, a, to| written_with(engine, a[0], a[1], to));
    }
    let name = engine.symbols().intern("$portraying");
    let stream = output_term(cx, engine, stream);
    let goal = engine.heap.compound(name, &[stream, rest[0], rest[1]]);
    engine.continue_with(goal);
    Ok(true)
}

/// Whether the program has a `portray/1`.
pub fn has_portray(cx: CallContext) -> bool {
    cx.system.database.visible((sym::USER, cx.program.symbols().intern("portray"), 1)).is_some()
}

/// Whether some options of `write_term` ask for the program's `portray/1`, and it has one.
pub fn wants_portray(cx: CallContext, engine: &Engine, option_list: Cell) -> bool {
    let name = engine.symbols().intern("portray");
    let (options, _) = engine.heap.items(option_list);
    options.into_iter().rev().find_map(|option| engine.heap.parts(option, name)) == Some([Cell::TRUE])
        && has_portray(cx)
}

/// The text of a term, for a stream that has this encoding.
pub fn written(engine: &Engine, term: Cell, manner: Manner, encoding: Encoding) -> String {
    let names = if matches!(manner, Manner::Canonical) && !engine.dialect().has_strict_writing() {
        canonical_names(engine, term)
    } else {
        Names::by_place_in(engine.dialect())
    };
    in_style(engine, term, names, |style| match manner {
        Manner::Plain => PrologStyle { quoted: false, ..style },
        Manner::Quoted => PrologStyle { encoding, ..style },
        Manner::Canonical => PrologStyle { ignore_ops: true, numbervars: false, cycles: true, encoding, ..style },
    })
}

/// The text of a term as `term_to_atom/2` gives it.
fn quoted(engine: &Engine, term: Cell) -> String {
    let numbervars = engine.dialect().names_numbered_variables_in_text();
    in_style(engine, term, Names::by_place_in(engine.dialect()), |style| PrologStyle { numbervars, ..style })
}

/// Names a variable `_` if it occurs once, and with a letter otherwise.
fn canonical_names(engine: &Engine, term: Cell) -> Names {
    let mut names = Names::default();
    let singletons = engine.heap.singletons(term);
    let shared = engine.heap.variables(&[term]).into_iter().filter(|variable| !singletons.contains(variable));
    for (number, variable) in shared.enumerate() {
        names.give(variable, &letter_name(number));
    }
    for &variable in &singletons {
        names.give(variable, "_");
    }
    names
}

/// The text of a term, in the style that `restyle` makes of that of `writeq/1`.
fn in_style(engine: &Engine, term: Cell, mut names: Names, restyle: impl FnOnce(PrologStyle) -> PrologStyle) -> String {
    let operators = engine.program().operators.read();
    let mut text = BoundedText(String::with_capacity(64));
    let mut style = restyle(PrologStyle::readable(&operators));
    if style.ignore_ops && engine.dialect().has_strict_writing() {
        style.pair_name = Some(sym::DOT);
    }
    let mut printer = Printer::new(&engine.heap, engine.symbols(), &mut names, &mut text).with_style(Some(style));
    // Printing fails only if the text refuses to grow, and a `BoundedText` unwinds instead of refusing.
    let _ = if style.cycles { printer.print_with_cycles(term) } else { printer.print(term) };
    text.0
}

/// The text of a term with the options of `write_term/2`. It never calls `portray/1`: see `wants_portray`.
pub fn written_with(engine: &Engine, term: Cell, option_list: Cell, encoding: Encoding) -> Fallible<String> {
    let [mut quoted, mut ignore_ops, mut numbervars, mut spaced, mut full_stop, mut new_line, mut cycles] = [false; 7];
    let [mut dotlists, mut no_lists, mut brace_terms] = [false; 3];
    let mut names = Names::by_place_in(engine.dialect());
    let mut priority = 1200;
    let mut max_depth = 0;
    for (key, value, option) in options(engine, option_list, "write_option")? {
        let is_on = || switch(value, option, "write_option");
        match key.as_str() {
            "quoted" => quoted = is_on()?,
            "ignore_ops" => ignore_ops = is_on()?,
            "numbervars" => numbervars = is_on()?,
            "fullstop" => full_stop = is_on()?,
            "nl" => new_line = is_on()?,
            "dotlists" => dotlists = is_on()?,
            "no_lists" => no_lists = is_on()?,
            "brace_terms" => brace_terms = is_on()?,
            // The goals that wait for a variable are never written with it.
            "attributes" if one_of(engine, value, &["ignore"]).is_some() => {}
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
                    if !name.is_var() && !name.is(Tag::Atom) && engine.dialect().has_strict_errors() {
                        return outside("write_option", option);
                    }
                    names.give(if variable.is_var() { variable } else { Cell::NIL }, word(engine, name)?);
                }
            }
            _ => return outside("write_option", option),
        }
    }
    let pair_name = no_lists.then(|| engine.symbols().intern(engine.dialect().pair_name()));
    let text = in_style(engine, term, names, |style| PrologStyle {
        pair_name: dotlists.then_some(sym::DOT).or(pair_name),
        brace_terms: brace_terms || engine.dialect().has_wide_writing(),
        has_unicode_escapes: engine.dialect().has_wide_writing(),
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
