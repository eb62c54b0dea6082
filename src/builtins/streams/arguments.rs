//! Streams as arguments: from a term to an open stream that is fit for a use, and from streams and positions to terms.

use crate::builtins::arguments::outside;
use crate::builtins::entry::CallContext;
use crate::encoding::Encoding;
use crate::engine::Engine;
use crate::system::streams::{Direction, InputEnd, OutputEnd, Stream, StreamPosition, Streams, Supply, is_standard};
use crate::term::{Cell, Dialect, Fallible, Fault, Tag, sym};

const POSITION: &str = "$stream_position";

/// What a built-in is about to read or write.
#[derive(Clone, Copy)]
pub enum Content {
    Text,
    Bytes,
    /// It only chooses, flushes or asks about the stream, so any will do.
    Nothing,
}

/// Splits off the stream that a built-in with this many other arguments may have as its first.
pub fn optional_stream(arguments: &[Cell], others: usize) -> (Option<Cell>, &[Cell]) {
    let (stream, rest) = arguments.split_at(arguments.len() - others);
    (stream.first().copied(), rest)
}

/// The number of the open stream that a term names.
pub fn stream_number(streams: &Streams, engine: &Engine, term: Cell) -> Fallible<usize> {
    let number = match engine.heap.parts(term, sym::STREAM) {
        Some([number]) if number.is(Tag::Int) => {
            Some(number.index()).filter(|number| streams.open.contains_key(number))
        }
        None if term.is(Tag::Atom) => {
            let alias = engine.symbols().name(term.name());
            streams.aliased(alias).or(match alias {
                _ if engine.dialect().has_strict_errors() => None,
                "current_input" => Some(streams.input),
                "current_output" => Some(streams.output),
                _ => None,
            })
        }
        _ => return outside("stream_or_alias", term),
    };
    Ok(number.ok_or(Fault::Existence("stream", term))?)
}

/// The input stream that a term names, or with no term the current input.
pub fn reader<'a>(
    streams: &'a mut Streams,
    engine: &mut Engine,
    term: Option<Cell>,
    content: Content,
) -> Fallible<&'a mut InputEnd> {
    match &mut checked(streams, engine, term, true, content)?.direction {
        Direction::Input(input) => Ok(input),
        Direction::Output(_) => unreachable!("it was checked"),
    }
}

/// The output stream that a term names, or with no term the current output.
pub fn writer<'a>(
    streams: &'a mut Streams,
    engine: &mut Engine,
    term: Option<Cell>,
    content: Content,
) -> Fallible<&'a mut OutputEnd> {
    match &mut checked(streams, engine, term, false, content)?.direction {
        Direction::Output(output) => Ok(output),
        Direction::Input(_) => unreachable!("it was checked"),
    }
}

/// The stream that a term names, or else the current one. It is a permission error if that is not fit for this use.
fn checked<'a>(
    streams: &'a mut Streams,
    engine: &mut Engine,
    term: Option<Cell>,
    is_input: bool,
    content: Content,
) -> Fallible<&'a mut Stream> {
    let dialect = engine.dialect();
    let number = match term {
        Some(term) => stream_number(streams, engine, term).or_else(|fault| {
            let is_user = term == Cell::atom(sym::USER) && !dialect.has_strict_errors();
            streams.aliased(if is_input { "user_input" } else { "user_output" }).filter(|_| is_user).ok_or(fault)
        })?,
        None if is_input => streams.input,
        None => streams.output,
    };
    let stream = streams.get(number);
    let fault = match content {
        _ if matches!(stream.direction, Direction::Input(_)) != is_input => "stream",
        Content::Bytes if !has_bytes(stream, number, dialect) => "text_stream",
        Content::Text if stream.is_binary && !dialect.has_lenient_streams() => "binary_stream",
        Content::Text | Content::Bytes
            if stream.eof_action == "error"
                && matches!(&stream.direction, Direction::Input(input) if input.is_past_end) =>
        {
            "past_end_of_stream"
        }
        _ => return Ok(stream),
    };
    let action = if is_input { "input" } else { "output" };
    Fault::Permission(action, fault, term.unwrap_or_else(|| stream_term(engine, number))).into()
}

fn has_bytes(stream: &Stream, number: usize, dialect: Dialect) -> bool {
    let is_in_memory = matches!(&stream.direction, Direction::Input(input) if matches!(input.supply, Supply::Memory));
    stream.is_binary
        || stream.encoding() == Encoding::Octet
        || (is_standard(number) && !dialect.has_strict_errors())
        || (is_in_memory && dialect.has_lenient_streams())
}

pub fn stream_term(engine: &mut Engine, number: usize) -> Cell {
    engine.heap.compound(sym::STREAM, &[Cell::count(number)])
}

pub fn unify_stream(engine: &mut Engine, term: Cell, number: usize) -> bool {
    let stream = stream_term(engine, number);
    engine.unify(term, stream)
}

/// The term for a stream that may have been left out, and is then the current output.
pub fn output_term(cx: CallContext, engine: &mut Engine, stream: Option<Cell>) -> Cell {
    stream.unwrap_or_else(|| {
        let number = cx.system.streams.lock().output;
        stream_term(engine, number)
    })
}

pub fn position_term(engine: &mut Engine, position: StreamPosition) -> Cell {
    let StreamPosition { characters, lines, column, bytes } = position;
    let name = engine.symbols().intern(POSITION);
    engine.heap.compound(name, &[characters, lines + 1, column, bytes].map(Cell::count))
}

/// The inverse of `position_term`.
pub fn position(engine: &Engine, term: Cell) -> Option<StreamPosition> {
    let parts: [Cell; 4] = engine.heap.parts(term, engine.symbols().intern(POSITION))?;
    let [characters, line, column, bytes] = parts.map(Cell::index);
    let are_counts = parts.iter().all(|part| part.is(Tag::Int) && part.as_int() >= 0);
    are_counts.then_some(StreamPosition { characters, lines: line.saturating_sub(1), column, bytes })
}
