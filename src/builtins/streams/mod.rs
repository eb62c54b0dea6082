//! Opening, closing, choosing and asking about streams.

mod arguments;
mod opening;
pub mod positions;
mod properties;
pub mod texts;

pub use arguments::{Content, optional_stream, output_term, position_term, reader, writer};

use super::arguments::{options, outside, switch, text};
use super::commands::wait_for;
use super::text::{deliver, kind};
use crate::builtins::entry::{CallContext, TableEntry, effect};
use crate::engine::Engine;
use crate::platform::terminal;
use crate::system::streams::{Destination, Direction, InputEnd, OutputEnd, Stream, Streams};
use crate::term::{Cell, Fallible, Fault, sym};
use arguments::{stream_number, unify_stream};
use opening::{open, set_stream};
use properties::properties;

pub const TABLE: &[TableEntry] = &[
    effect("open", 3).on_system(|cx, engine, a| open(cx, engine, a, Cell::NIL)),
    effect("open", 4).on_system(|cx, engine, a| open(cx, engine, a, a[3])),
    effect("open_string", 2).on_system(|cx, engine, a| {
        let input = InputEnd::of_text(text(engine, a[0])?.into_owned(), &cx.system.host);
        let stream = Stream { can_reposition: true, ..Stream::new("read", Direction::Input(input)) };
        let number = cx.system.streams.lock().add(stream);
        Ok(unify_stream(engine, a[1], number))
    }),
    effect("close", 1).on_system(|cx, engine, a| close(cx, engine, a[0], Cell::NIL)),
    effect("close", 2).on_system(|cx, engine, a| close(cx, engine, a[0], a[1])),
    effect("current_input", 1).on_system(|cx, engine, a| current(cx, engine, a[0], |streams| streams.input)),
    effect("current_output", 1).on_system(|cx, engine, a| current(cx, engine, a[0], |streams| streams.output)),
    effect("set_input", 1).on_system(|cx, engine, a| {
        let mut streams = cx.system.streams.lock();
        reader(&mut streams, engine, Some(a[0]), Content::Nothing)?;
        streams.input = stream_number(&streams, engine, a[0])?;
        Ok(true)
    }),
    effect("set_output", 1).on_system(|cx, engine, a| {
        let mut streams = cx.system.streams.lock();
        writer(&mut streams, engine, Some(a[0]), Content::Nothing)?;
        streams.output = stream_number(&streams, engine, a[0])?;
        Ok(true)
    }),
    effect("$stream_properties", 3).on_system(properties),
    effect("set_stream", 2).on_system(set_stream),
    effect("open_null_stream", 1).on_system(|cx, engine, a| {
        let output = OutputEnd::new(Destination::Nowhere);
        let number = cx.system.streams.lock().add(Stream::new("write", Direction::Output(output)));
        Ok(unify_stream(engine, a[0], number))
    }),
    effect("is_stream", 1)
        .on_system(|cx, engine, a| Ok(stream_number(&cx.system.streams.lock(), engine, a[0]).is_ok())),
    // `'$nest_stream'(Stream)` has the stream that is current now take over again when this one is closed.
    effect("$nest_stream", 1).on_system(|cx, engine, a| {
        let mut streams = cx.system.streams.lock();
        let (number, input, output) = (stream_number(&streams, engine, a[0])?, streams.input, streams.output);
        let stream = streams.get(number);
        stream.outer = Some(if matches!(stream.direction, Direction::Input(_)) { input } else { output });
        Ok(true)
    }),
    effect("tty_size", 2).on_engine(|engine, a| {
        let (rows, columns) = terminal::size().ok_or_else(|| Fault::System("there is no terminal".into()))?;
        Ok(engine.unify(a[0], Cell::count(rows)) && engine.unify(a[1], Cell::count(columns)))
    }),
    effect("$capture", 1).on_system(|cx, engine, a| {
        let output = OutputEnd::new(Destination::Memory(Vec::new()));
        let number = cx.system.streams.lock().add(Stream::new("write", Direction::Output(output)));
        Ok(unify_stream(engine, a[0], number))
    }),
    effect("$captured", 3).on_system(|cx, engine, a| {
        match &writer(&mut cx.system.streams.lock(), engine, Some(a[0]), Content::Nothing)?.sink {
            Destination::Memory(bytes) => deliver(engine, kind(engine, a[1])?, &String::from_utf8_lossy(bytes), a[2]),
            _ => Ok(false),
        }
    }),
];

fn current(cx: CallContext, engine: &mut Engine, term: Cell, which: fn(&Streams) -> usize) -> Fallible<bool> {
    let streams = cx.system.streams.lock();
    let number = which(&streams);
    if !term.is_var() && engine.dialect().has_lenient_streams() {
        return Ok(stream_number(&streams, engine, term)? == number);
    }
    if !term.is_var() && engine.heap.parts::<1>(term, sym::STREAM).is_none() {
        return outside("stream", term);
    }
    Ok(unify_stream(engine, term, number))
}

fn close(cx: CallContext, engine: &mut Engine, term: Cell, option_list: Cell) -> Fallible<bool> {
    let mut is_forced = false;
    // An unbound stream is reported before any fault in the options.
    for (key, value, option) in options(engine, if term.is_var() { term } else { option_list }, "close_option")? {
        if key == "force" {
            is_forced = switch(value, option, "close_option")?;
        } else if !engine.dialect().has_lenient_streams() {
            return outside("close_option", option);
        }
    }
    let mut streams = cx.system.streams.lock();
    let number = stream_number(&streams, engine, term)?;
    let Some(Stream { mut direction, shell, .. }) = streams.close(number) else { return Ok(true) };
    drop(streams);
    let outcome = if let Direction::Output(output) = &mut direction { output.flush() } else { Ok(()) };
    // This tells a command at the other end to finish.
    drop(direction);
    shell.map(wait_for).transpose()?;
    if is_forced { Ok(true) } else { outcome.map(|()| true) }
}
