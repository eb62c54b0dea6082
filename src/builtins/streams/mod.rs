//! Opening, closing, choosing and asking about streams.

mod opening;
mod position;
mod properties;
mod reading;
mod table;
mod writing;

pub use position::column_after;
pub use table::Streams;

use super::arguments::{options, outside, switch, text};
use super::effect;
use super::text::{deliver, kind};
use super::world::world;
use crate::engine::{Builtin, Engine};
use crate::term::{Cell, Fallible, Fault, sym};
use opening::{open, set_stream};
use parking_lot::MutexGuard;
use position::Position;
use properties::properties;
use reading::Input;
use table::{Direction, Stream, stream_term};
use writing::{Output, Sink};

pub const TABLE: &[Builtin] = &[
    effect("open", 3, |engine, a| open(engine, a, Cell::NIL)),
    effect("open", 4, |engine, a| open(engine, a, a[3])),
    effect("open_string", 2, |engine, a| {
        let input = Input::of_text(text(engine, a[0])?.into_owned(), &world(engine).0.host);
        let stream = Stream { can_reposition: true, ..Stream::new("read", Direction::Input(input)) };
        let number = streams(engine).add(stream);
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
    effect("set_stream", 2, set_stream),
    effect("set_stream_position", 2, set_position),
    effect("$capture", 1, |engine, a| {
        let number =
            streams(engine).add(Stream::new("write", Direction::Output(Output::new(Sink::Memory(Vec::new())))));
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

/// The term for a stream that may have been left out, and is then the current output.
pub fn output_term(engine: &mut Engine, stream: Option<Cell>) -> Cell {
    stream.unwrap_or_else(|| {
        let number = streams(engine).output;
        stream_term(engine, number)
    })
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

fn set_position(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut streams = streams(engine);
    let number = streams.number(engine, if arguments[1].is_var() { arguments[1] } else { arguments[0] })?;
    let position = Position::of_term(engine, arguments[1]).ok_or(Fault::Domain("stream_position", arguments[1]))?;
    match streams.get(number) {
        Stream { can_reposition: false, .. } => Fault::Permission("reposition", "stream", arguments[0]).into(),
        Stream { direction: Direction::Input(input), .. } => input.seek(position).map(|()| true),
        Stream { direction: Direction::Output(output), .. } => output.seek(position).map(|()| true),
    }
}
