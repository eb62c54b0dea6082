//! Opening, closing, choosing and asking about streams.

mod model;

pub use model::{Input, Output, Streams};

use super::arguments::{atomic_text, options, outside, switch, text, word};
use super::effect;
use super::text::{deliver, kind};
use super::world::world;
use crate::diagnostic::decode;
use crate::engine::{Builtin, Engine};
use crate::ir::Linker;
use crate::term::{Cell, Fallible, Fault, Tag, sym};
use model::{Direction, Sink, Stream, stream_term, system_error};
use parking_lot::MutexGuard;
use std::fs::{File, OpenOptions};
use std::io::{self, BufWriter, Read, Seek, SeekFrom};

pub const TABLE: &[Builtin] = &[
    effect("open", 3, |engine, a| open(engine, a, Cell::NIL)),
    effect("open", 4, |engine, a| open(engine, a, a[3])),
    effect("open_string", 2, |engine, a| {
        let input = Input::of(text(engine, a[0])?.into_owned(), Vec::new());
        let number = streams(engine).add(Stream::new("read", Direction::Input(input)));
        Ok(unify_stream(engine, a[1], number))
    }),
    effect("close", 1, |engine, a| close(engine, a[0], Cell::NIL)),
    effect("close", 2, |engine, a| close(engine, a[0], a[1])),
    effect("current_input", 1, |engine, a| current(engine, a[0], streams(engine).input)),
    effect("current_output", 1, |engine, a| current(engine, a[0], streams(engine).output)),
    effect("set_input", 1, |engine, a| {
        let mut streams = streams(engine);
        streams.reader(engine, Some(a[0]), None)?;
        streams.input = streams.number(engine, a[0])?;
        Ok(true)
    }),
    effect("set_output", 1, |engine, a| {
        let mut streams = streams(engine);
        streams.writer(engine, Some(a[0]), None)?;
        streams.output = streams.number(engine, a[0])?;
        Ok(true)
    }),
    effect("$stream_properties", 1, properties),
    effect("set_stream_position", 2, set_position),
    effect("$capture", 1, |engine, a| {
        let number = streams(engine).add(Stream::new("write", Output::to(Sink::Memory(Vec::new()))));
        Ok(unify_stream(engine, a[0], number))
    }),
    effect("$captured", 3, |engine, a| match &streams(engine).writer(engine, Some(a[0]), None)?.sink {
        Sink::Memory(bytes) => deliver(engine, kind(engine, a[1])?, &String::from_utf8_lossy(bytes), a[2]),
        _ => Ok(false),
    }),
];

pub fn streams<'a>(engine: &Engine) -> MutexGuard<'a, Streams> {
    world(engine).0.streams.lock()
}

/// Splits off the stream that a built-in with this many other arguments may have as its first.
pub fn optional_stream(arguments: &[Cell], others: usize) -> (Option<Cell>, &[Cell]) {
    let (stream, rest) = arguments.split_at(arguments.len() - others);
    (stream.first().copied(), rest)
}

fn unify_stream(engine: &mut Engine, term: Cell, number: usize) -> bool {
    let stream = stream_term(engine, number);
    engine.unify(term, stream)
}

fn current(engine: &mut Engine, term: Cell, number: usize) -> Fallible<bool> {
    if !term.is_var() && engine.heap.parts::<1>(term, sym::STREAM).is_none() {
        return outside("stream", term);
    }
    Ok(unify_stream(engine, term, number))
}

fn one_of(engine: &Engine, value: Cell, known: &[&'static str]) -> Option<&'static str> {
    known.iter().copied().find(|known| word(engine, value).is_ok_and(|own| own == *known))
}

fn open(engine: &mut Engine, arguments: &[Cell], option_list: Cell) -> Fallible<bool> {
    let name = atomic_text(engine, arguments[0]).ok().filter(|_| engine.heap.number(arguments[0]).is_none());
    let name = name.map_or_else(|| outside("source_sink", arguments[0]), Ok)?.into_owned();
    word(engine, arguments[1])?;
    let options = options(engine, option_list, "stream_option")?;
    let mode =
        one_of(engine, arguments[1], &["read", "write", "append"]).ok_or(Fault::Domain("io_mode", arguments[1]))?;
    if !arguments[2].is_var() {
        return Fault::Uninstantiation(arguments[2]).into();
    }
    let mut stream = Stream { file: Some(name.clone()), ..Stream::new(mode, Direction::Input(Input::default())) };
    for (key, value, option) in options {
        let choose = |known| {
            one_of(engine, value, known)
                .map_or_else(|| outside("stream_option", if value.is_var() { value } else { option }), Ok)
        };
        match key.as_str() {
            "type" => stream.is_binary = choose(&["text", "binary"])? == "binary",
            "eof_action" => stream.eof_action = choose(&["error", "eof_code", "reset"])?,
            "reposition" => stream.can_reposition = switch(value, option, "stream_option")?,
            "alias" if value.is(Tag::Atom) && streams(engine).aliased(word(engine, value)?).is_some() => {
                return Fault::Permission("open", "source_sink", option).into();
            }
            "alias" if value.is(Tag::Atom) || value.is_var() => stream.aliases.push(word(engine, value)?.to_owned()),
            "encoding" => _ = choose(&["utf8", "text", "ascii", "octet", "iso_latin_1"])?,
            _ => return outside("stream_option", option),
        }
    }
    stream.direction = connect(&name, &stream).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Fault::Existence("source_sink", arguments[0]),
        _ => Fault::Permission("open", "source_sink", arguments[0]),
    })?;
    let number = streams(engine).add(stream);
    Ok(unify_stream(engine, arguments[2], number))
}

fn connect(name: &str, stream: &Stream) -> io::Result<Direction> {
    if stream.mode != "read" {
        let appends = stream.mode == "append";
        let file = OpenOptions::new().create(true).write(true).append(appends).truncate(!appends).open(name)?;
        return Ok(Output::to(Sink::File(BufWriter::new(file))));
    }
    let (mut file, mut bytes) = (File::open(name)?, Vec::new());
    while (&mut file).take(1 << 22).read_to_end(&mut bytes)? > 0 {
        crate::term::control::checkpoint();
        crate::term::control::afford(2 * bytes.len());
    }
    Ok(Direction::Input(if stream.is_binary {
        Input::of(String::new(), bytes)
    } else {
        Input::of(decode(bytes), Vec::new())
    }))
}

fn close(engine: &mut Engine, term: Cell, option_list: Cell) -> Fallible<bool> {
    let mut is_forced = false;
    for (key, value, option) in options(engine, if term.is_var() { term } else { option_list }, "close_option")? {
        is_forced =
            if key == "force" { switch(value, option, "close_option")? } else { outside("close_option", option)? };
    }
    let mut streams = streams(engine);
    let number = streams.number(engine, term)?;
    match streams.close(number).map(|stream| stream.direction) {
        Some(Direction::Output(mut output)) => {
            output.flush().or_else(|fault| if is_forced { Ok(()) } else { Err(fault) }).map(|()| true)
        }
        _ => Ok(true),
    }
}

/// `'$stream_properties'(-List)`, each as `Stream-Property`.
fn properties(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let symbols = world(engine).1.symbols();
    let atom = |name: &str| Cell::atom(symbols.transient(name));
    let mut pairs = Vec::new();
    for (&number, stream) in &streams(engine).open {
        let mut valued = Vec::from_iter(stream.file.as_ref().map(|file| ("file_name", atom(file))));
        valued.push(("mode", atom(stream.mode)));
        valued.extend(stream.aliases.iter().map(|alias| ("alias", atom(alias))));
        let (direction, offset) = match &stream.direction {
            Direction::Input(input) => {
                let is_at_end = input.is_at_end() && number != model::USER_INPUT;
                valued.push((
                    "end_of_stream",
                    atom(if input.is_past_end {
                        "past"
                    } else if is_at_end {
                        "at"
                    } else {
                        "not"
                    }),
                ));
                ("input", input.at)
            }
            Direction::Output(output) => ("output", output.offset),
        };
        valued.push(("position", engine.heap.compound(symbols.intern("$stream_position"), &[Cell::count(offset)])));
        valued.extend([("eof_action", atom(stream.eof_action)), ("reposition", Cell::bool(stream.can_reposition))]);
        valued.push(("type", atom(if stream.is_binary { "binary" } else { "text" })));
        let own: Vec<_> =
            valued.into_iter().map(|(name, value)| engine.heap.compound(atom(name).name(), &[value])).collect();
        let stream = stream_term(engine, number);
        pairs.extend(
            [atom(direction)]
                .into_iter()
                .chain(own)
                .map(|property| engine.heap.compound(sym::MINUS, &[stream, property])),
        );
    }
    let list = engine.heap.list(&pairs);
    Ok(engine.unify(arguments[0], list))
}

fn set_position(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut streams = streams(engine);
    let number = streams.number(engine, if arguments[1].is_var() { arguments[1] } else { arguments[0] })?;
    let offset = engine
        .heap
        .parts(arguments[1], engine.symbols().intern("$stream_position"))
        .filter(|[offset]| offset.is(Tag::Int));
    let offset = offset.ok_or(Fault::Domain("stream_position", arguments[1]))?[0].index();
    match streams.open.get_mut(&number).filter(|stream| stream.can_reposition).map(|stream| &mut stream.direction) {
        Some(Direction::Input(input)) if input.text.is_char_boundary(offset) || offset <= input.bytes.len() => {
            (input.at, input.is_past_end) = (offset, false)
        }
        Some(Direction::Output(Output { sink: Sink::File(file), offset: own, .. })) => {
            *own = file.seek(SeekFrom::Start(offset as u64)).map_err(system_error)? as usize;
        }
        Some(_) => return outside("stream_position", arguments[1]),
        None => return Fault::Permission("reposition", "stream", arguments[0]).into(),
    }
    Ok(true)
}
