//! Opening, closing, choosing and asking about streams.

mod arguments;
mod opening;
mod properties;

pub use arguments::{Content, optional_stream, output_term, position_term, reader, writer};

use super::arguments::{options, outside, switch, text};
use super::text::{deliver, kind};
use crate::builtins::entry::{CallContext, TableEntry, effect};
use crate::engine::Engine;
use crate::system::streams::{Destination, Direction, InputEnd, OutputEnd, Stream};
use crate::term::{Cell, Fallible, Fault, sym};
use arguments::{position, stream_number, unify_stream};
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
    effect("current_input", 1).on_system(|cx, engine, a| current(engine, a[0], cx.system.streams.lock().input)),
    effect("current_output", 1).on_system(|cx, engine, a| current(engine, a[0], cx.system.streams.lock().output)),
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
    effect("$stream_properties", 1).on_system(properties),
    effect("set_stream", 2).on_system(set_stream),
    effect("set_stream_position", 2).on_system(set_position),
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

fn current(engine: &mut Engine, term: Cell, number: usize) -> Fallible<bool> {
    if !term.is_var() && engine.heap.parts::<1>(term, sym::STREAM).is_none() {
        return outside("stream", term);
    }
    Ok(unify_stream(engine, term, number))
}

fn close(cx: CallContext, engine: &mut Engine, term: Cell, option_list: Cell) -> Fallible<bool> {
    let mut is_forced = false;
    // An unbound stream is reported before any fault in the options.
    for (key, value, option) in options(engine, if term.is_var() { term } else { option_list }, "close_option")? {
        if key != "force" {
            return outside("close_option", option);
        }
        is_forced = switch(value, option, "close_option")?;
    }
    let mut streams = cx.system.streams.lock();
    let number = stream_number(&streams, engine, term)?;
    if let Some(Stream { direction: Direction::Output(mut output), .. }) = streams.close(number) {
        let outcome = output.flush();
        if !is_forced {
            outcome?;
        }
    }
    Ok(true)
}

fn set_position(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut streams = cx.system.streams.lock();
    let number = stream_number(&streams, engine, if arguments[1].is_var() { arguments[1] } else { arguments[0] })?;
    let position = position(engine, arguments[1]).ok_or(Fault::Domain("stream_position", arguments[1]))?;
    match streams.get(number) {
        Stream { can_reposition: false, .. } => Fault::Permission("reposition", "stream", arguments[0]).into(),
        Stream { direction: Direction::Input(input), .. } => input.seek(position).map(|()| true),
        Stream { direction: Direction::Output(output), .. } => output.seek(position).map(|()| true),
    }
}
