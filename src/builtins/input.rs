//! Reading characters, bytes and terms.

use super::arguments::{atom_or_text, character, integer, options, outside, wrong};
use super::entry::{CallContext, TableEntry, speculative, with_optional_stream};
use super::streams::{Content, optional_stream, reader};
use crate::engine::Engine;
use crate::prolog::{Reader, Sentence, Variable};
use crate::system::flags::with_reader;
use crate::term::{Cell, Fallible, Fault, Tag, sym};

#[derive(Clone, Copy, PartialEq)]
enum ReadUnit {
    Character,
    Code,
    Byte,
}

pub const TABLE: &[TableEntry] = with_optional_stream![
    "get_char" 1 |cx, engine, a| get(cx, engine, a, ReadUnit::Character, true);
    "peek_char" 1 |cx, engine, a| get(cx, engine, a, ReadUnit::Character, false);
    "get_code" 1 |cx, engine, a| get(cx, engine, a, ReadUnit::Code, true);
    "peek_code" 1 |cx, engine, a| get(cx, engine, a, ReadUnit::Code, false);
    "get_byte" 1 |cx, engine, a| get(cx, engine, a, ReadUnit::Byte, true);
    "peek_byte" 1 |cx, engine, a| get(cx, engine, a, ReadUnit::Byte, false);
    "read" 1 |cx, engine, a| read(cx, engine, optional_stream(a, 1), Cell::NIL);
    "read_term" 2 |cx, engine, a| read(cx, engine, optional_stream(a, 2), a[a.len() - 1]);
    "at_end_of_stream" 0 |cx, engine, a| {
        let mut streams = cx.system.streams.lock();
        let input = reader(&mut streams, engine, a.first().copied(), Content::Nothing)?;
        Ok(!input.look_for_mark()? || input.peek_byte()?.is_none())
    };
    @ speculative("$parse", 3).on_system(|cx, engine, a| parse(cx, engine, a[0], a[1], a[2])),
];

fn get(cx: CallContext, engine: &mut Engine, arguments: &[Cell], unit: ReadUnit, advances: bool) -> Fallible<bool> {
    let (stream, &[result]) = optional_stream(arguments, 1) else { return Ok(false) };
    let end = if unit == ReadUnit::Character { Cell::atom(sym::END_OF_FILE) } else { Cell::int(-1) };
    match unit {
        _ if result.is_var() || result == end || stream.is_some_and(Cell::is_var) => {}
        ReadUnit::Character if character(engine, result).is_err() => return wrong("in_character", result),
        ReadUnit::Code if integer(&engine.heap, result)? < 0 => {
            return Fault::Representation("in_character_code").into();
        }
        ReadUnit::Byte if !(result.is(Tag::Int) && result.index() < 256) => return wrong("in_byte", result),
        _ => {}
    }
    let mut streams = cx.system.streams.lock();
    let content = if unit == ReadUnit::Byte { Content::Bytes } else { Content::Text };
    let input = reader(&mut streams, engine, stream, content)?;
    let next = match unit {
        ReadUnit::Byte => input.peek_byte()?.map(|byte| Cell::int(byte.into())),
        ReadUnit::Code => input.peek()?.map(|next| Cell::int(next as i64)),
        ReadUnit::Character => input.peek()?.map(|next| Cell::atom(engine.symbols().letter(next))),
    };
    if advances {
        input.is_past_end = next.is_none();
        match next {
            Some(_) if unit == ReadUnit::Byte => input.advance_byte(),
            Some(_) => input.advance(),
            None => {}
        }
    }
    Ok(engine.unify(result, next.unwrap_or(end)))
}

type ReadOptions = Vec<(String, Cell, Cell)>;

fn read_options(engine: &Engine, option_list: Cell) -> Fallible<ReadOptions> {
    let options = options(engine, option_list, "read_option")?;
    for (key, _, option) in &options {
        if !matches!(key.as_str(), "variables" | "variable_names" | "singletons") {
            return outside("read_option", *option);
        }
    }
    Ok(options)
}

fn read(
    cx: CallContext,
    engine: &mut Engine,
    (stream, arguments): (Option<Cell>, &[Cell]),
    option_list: Cell,
) -> Fallible<bool> {
    // An unbound stream is reported before any fault in the options.
    let options = read_options(engine, stream.filter(|stream| stream.is_var()).unwrap_or(option_list))?;
    let mut streams = cx.system.streams.lock();
    let input = reader(&mut streams, engine, stream, Content::Text)?;
    let text = input.peek_sentence()?;
    let (sentence, end) = with_reader(cx.program, &cx.system.flags, |reader| reader.read(&text, 0, &mut engine.heap));
    // The user pressed Enter to send the sentence, so that line end is not left for the next read.
    let end = end + usize::from(input.is_from_host() && text[end..].starts_with('\n'));
    for _ in text[..end].chars() {
        input.advance();
    }
    let sentence = sentence.map_err(|error| Fault::Syntax(error.message))?;
    input.is_past_end = sentence.is_none();
    Ok(deliver(engine, sentence, &options, arguments[0]))
}

/// `'$parse'(Text, -Term, Options)`
fn parse(cx: CallContext, engine: &mut Engine, text: Cell, result: Cell, option_list: Cell) -> Fallible<bool> {
    let text = atom_or_text(engine, text)?.into_owned();
    let options = read_options(engine, option_list)?;
    let (sentence, _) = with_reader(cx.program, &cx.system.flags, |reader| {
        Reader { needs_full_stop: false, ..reader }.read(&text, 0, &mut engine.heap)
    });
    Ok(deliver(engine, sentence.map_err(|error| Fault::Syntax(error.message))?, &options, result))
}

/// Gives what has been read to the result and to the options.
fn deliver(engine: &mut Engine, sentence: Option<Sentence>, options: &ReadOptions, result: Cell) -> bool {
    let (term, variables) = sentence
        .map_or((Cell::atom(sym::END_OF_FILE), Vec::new()), |Sentence { term, variables, .. }| (term, variables));
    let all = if options.is_empty() { Vec::new() } else { engine.heap.variables(&[term]) };
    let answer = |(key, value, _): &(String, Cell, Cell)| {
        let list = match key.as_str() {
            "variables" => engine.heap.list(&all),
            _ => bindings(
                engine,
                variables.iter().filter(|variable| key == "variable_names" || variable.occurrences == 1),
            ),
        };
        engine.unify(*value, list)
    };
    options.iter().all(answer) && engine.unify(result, term)
}

/// The list of `Name = Variable`.
fn bindings<'a>(engine: &mut Engine, variables: impl Iterator<Item = &'a Variable>) -> Cell {
    let pair = |variable: &Variable| {
        let name = Cell::atom(engine.symbols().transient(&variable.name));
        engine.heap.compound(sym::EQUALS, &[name, variable.cell])
    };
    let pairs: Vec<_> = variables.map(pair).collect();
    engine.heap.list(&pairs)
}
