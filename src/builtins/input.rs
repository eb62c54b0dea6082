//! Reading characters and bytes.

use super::arguments::{character, integer, wrong};
use super::entry::{CallContext, TableEntry, with_optional_stream};
use super::streams::{Content, optional_stream, reader};
use crate::engine::Engine;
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
    "at_end_of_stream" 0 |cx, engine, a| {
        let mut streams = cx.system.streams.lock();
        let input = reader(&mut streams, engine, a.first().copied(), Content::Nothing)?;
        Ok(!input.look_for_mark()? || input.peek_byte()?.is_none())
    };
    @
];

fn get(cx: CallContext, engine: &mut Engine, arguments: &[Cell], unit: ReadUnit, advances: bool) -> Fallible<bool> {
    let (stream, &[result]) = optional_stream(arguments, 1) else { return Ok(false) };
    let end = if unit == ReadUnit::Character { Cell::atom(sym::END_OF_FILE) } else { Cell::int(-1) };
    let is_no_code = |code| code < 0 || (code > char::MAX as i64 && engine.dialect().has_strict_errors());
    match unit {
        _ if result.is_var() || result == end || stream.is_some_and(Cell::is_var) => {}
        _ if engine.dialect().has_lenient_streams() => {}
        ReadUnit::Character if character(engine, result).is_err() => return wrong("in_character", result),
        ReadUnit::Code if is_no_code(integer(&engine.heap, result)?) => {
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
