//! Telling and changing how far a stream has come.

use super::arguments::{Content, position, position_term, stream_number, writer};
use crate::builtins::arguments::{integer, outside, word};
use crate::builtins::entry::{CallContext, TableEntry, effect};
use crate::engine::Engine;
use crate::system::streams::{Destination, Direction, Stream, StreamPosition, system_error};
use crate::term::{Cell, Fallible, Fault};

pub const TABLE: &[TableEntry] = &[
    // `'$stream_position'(Stream, -Position)`
    effect("$stream_position", 2).on_system(|cx, engine, a| {
        let mut streams = cx.system.streams.lock();
        let number = stream_number(&streams, engine, a[0])?;
        let position = position_term(engine, *streams.get(number).position());
        Ok(engine.unify(a[1], position))
    }),
    effect("set_stream_position", 2).on_system(|cx, engine, a| {
        let mut streams = cx.system.streams.lock();
        let number = stream_number(&streams, engine, if a[1].is_var() { a[1] } else { a[0] })?;
        let position = position(engine, a[1]).ok_or(Fault::Domain("stream_position", a[1]))?;
        move_to(streams.get(number), a[0], position)
    }),
    effect("seek", 4).on_system(seek),
    effect("set_end_of_stream", 1).on_system(|cx, engine, a| {
        let mut streams = cx.system.streams.lock();
        let output = writer(&mut streams, engine, Some(a[0]), Content::Nothing)?;
        output.flush()?;
        let Destination::File(file) = &output.sink else {
            return Fault::Permission("set_end_of_stream", "stream", a[0]).into();
        };
        file.get_ref().set_length(output.position.bytes as u64).map_err(system_error)?;
        Ok(true)
    }),
];

fn move_to(stream: &mut Stream, term: Cell, position: StreamPosition) -> Fallible<bool> {
    match stream {
        Stream { can_reposition: false, .. } => Fault::Permission("reposition", "stream", term).into(),
        Stream { direction: Direction::Input(input), .. } => input.seek(position).map(|()| true),
        Stream { direction: Direction::Output(output), .. } => output.seek(position).map(|()| true),
    }
}

/// `seek(Stream, Offset, From, -Bytes)`
fn seek(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut streams = cx.system.streams.lock();
    let number = stream_number(&streams, engine, arguments[0])?;
    let stream = streams.get(number);
    let old = *stream.position();
    let start = match (word(engine, arguments[2])?, &mut stream.direction) {
        ("bof", _) => 0,
        ("current", _) => old.bytes,
        ("eof", Direction::Input(input)) => input.length(),
        ("eof", Direction::Output(output)) => {
            output.flush()?;
            if let Destination::File(file) = &output.sink { file.get_ref().length() as usize } else { old.bytes }
        }
        _ => return outside("seek_method", arguments[2]),
    };
    let bytes = start.checked_add_signed(integer(&engine.heap, arguments[1])? as isize);
    let Some(bytes) = bytes.filter(|&bytes| bytes < 1 << 59) else { return outside("position", arguments[1]) };
    if bytes != old.bytes {
        move_to(stream, arguments[0], StreamPosition { bytes, characters: bytes, ..old })?;
    }
    Ok(engine.unify(arguments[3], Cell::count(bytes)))
}
