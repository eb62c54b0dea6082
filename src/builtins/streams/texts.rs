//! Reading many characters at once: lines, blocks and whole streams. Also the prompts and keys of `user_input`.

use super::arguments::{Content, position, position_term, reader, writer};
use crate::builtins::arguments::{code, count, text};
use crate::builtins::entry::{CallContext, TableEntry, effect, undoable};
use crate::builtins::text::deliver;
use crate::engine::Engine;
use crate::platform::terminal::CONTROL_D;
use crate::prolog::Quotes;
use crate::system::streams::{Direction, InputEnd, Prompts, Supply, USER_INPUT};
use crate::term::{Cell, Fallible, Fault, sym};

/// How many characters are read at a time where any number would do. As a list, they fit in a processor's cache.
const BLOCK: usize = 4096;
const END_OF_FILE: Cell = Cell::atom(sym::END_OF_FILE);

pub const TABLE: &[TableEntry] = &[
    effect("read_string", 3).on_system(|cx, engine, a| {
        let most = if a[1].is_var() { usize::MAX } else { count(&engine.heap, a[1])? };
        let mut text = String::new();
        with_input(cx, engine, a[0], |input| input.read_until(&mut text, most, |_| false))?;
        Ok(deliver(engine, Quotes::String, &text, a[2])?
            && (!a[1].is_var() || engine.unify(a[1], Cell::count(text.chars().count()))))
    }),
    effect("read_string", 5).on_system(read_field),
    effect("peek_string", 3).on_system(|cx, engine, a| {
        let count = count(&engine.heap, a[1])?;
        let text = with_input(cx, engine, a[0], |input| input.peek_text(count))?;
        deliver(engine, Quotes::String, &text, a[2])
    }),
    effect("read_line_to_string", 2).on_system(|cx, engine, a| {
        let (line, is_whole) = read_line(cx, engine, a[0])?;
        let line = if engine.dialect().trims_carriage_returns() { line.trim_matches('\r') } else { &line };
        deliver_line(engine, Quotes::String, line, is_whole, a[1])
    }),
    effect("read_line_to_codes", 2).on_system(|cx, engine, a| {
        let (line, is_whole) = read_line(cx, engine, a[0])?;
        let trimmed = line.strip_suffix('\r').filter(|_| is_whole && engine.dialect().trims_carriage_returns());
        deliver_line(engine, Quotes::Codes, trimmed.unwrap_or(&line), is_whole, a[1])
    }),
    effect("read_line_to_codes", 3).on_system(|cx, engine, a| match read_line(cx, engine, a[0])? {
        (line, true) => Ok(unify_codes(engine, a[1], &(line + "\n"), a[2])),
        (line, false) => Ok(engine.unify(a[2], Cell::NIL) && unify_codes(engine, a[1], &line, Cell::NIL)),
    }),
    effect("read_stream_to_codes", 3).on_system(|cx, engine, a| {
        let mut text = String::new();
        with_input(cx, engine, a[0], |input| {
            input.read_until(&mut text, usize::MAX, |_| false)?;
            input.is_past_end = true;
            Ok(())
        })?;
        Ok(unify_codes(engine, a[1], &text, a[2]))
    }),
    effect("fill_buffer", 1).on_system(|cx, engine, a| with_input(cx, engine, a[0], InputEnd::peek).map(|_| true)),
    effect("read_pending_codes", 3).on_system(|cx, engine, a| {
        let text = with_input(cx, engine, a[0], |input| {
            input.read_pending(if input.has_unread() || input.is_all_there() { BLOCK } else { 0 })
        })?;
        Ok(unify_codes(engine, a[1], &text, a[2]) && (!text.is_empty() || engine.unify(a[2], Cell::NIL)))
    }),
    // `'$read_block'(Stream, Start, -Codes, -Tail, -End)` reads from a position, for a lazy list. It fails at the end.
    effect("$read_block", 5).on_system(|cx, engine, a| {
        let start = position(engine, a[1]).ok_or(Fault::Domain("stream_position", a[1]))?;
        let (text, end) = with_input(cx, engine, a[0], |input| {
            input.return_to(start)?;
            Ok((input.read_pending(BLOCK)?, input.position))
        })?;
        let end = position_term(engine, end);
        Ok(!text.is_empty() && unify_codes(engine, a[2], &text, a[3]) && engine.unify(a[4], end))
    }),
    // `'$position_after'(Stream, Start, Count, -Position)` reads so many characters again, and then comes back.
    effect("$position_after", 4).on_system(|cx, engine, a| {
        let start = position(engine, a[1]).ok_or(Fault::Domain("stream_position", a[1]))?;
        let count = count(&engine.heap, a[2])?;
        let end = with_input(cx, engine, a[0], |input| {
            let here = input.position;
            input.return_to(start)?;
            for passed in (0..count).step_by(BLOCK) {
                input.read_until(&mut String::new(), BLOCK.min(count - passed), |_| false)?;
            }
            let end = input.position;
            input.return_to(here).map(|()| end)
        })?;
        let end = position_term(engine, end);
        Ok(engine.unify(a[3], end))
    }),
    // `'$string_codes'(String, -Codes, Tail)`
    undoable("$string_codes", 3).on_engine(|engine, a| {
        let text = text(engine, a[0])?.into_owned();
        Ok(unify_codes(engine, a[1], &text, a[2]))
    }),
    // `'$skip'(Stream, Code)`
    effect("$skip", 2).on_system(|cx, engine, a| {
        let stop = code(&engine.heap, a[1])?;
        with_input(cx, engine, a[0], |input| skip(input, stop)).map(|()| true)
    }),
    effect("copy_stream_data", 2).on_system(|cx, engine, a| copy(cx, engine, a, usize::MAX)),
    effect("copy_stream_data", 3).on_system(|cx, engine, a| copy(cx, engine, a, count(&engine.heap, a[2])?)),
    effect("prompt", 2).on_system(|cx, engine, a| {
        let old = with_prompts(cx, |prompts| prompts.usual.clone());
        if !deliver(engine, Quotes::Atom, &old, a[0])? {
            return Ok(false);
        }
        let new = text(engine, engine.heap.resolve(a[1]))?.into_owned();
        with_prompts(cx, |prompts| prompts.usual = new);
        Ok(true)
    }),
    effect("prompt1", 1).on_system(|cx, engine, a| {
        let prompt = text(engine, a[0])?.into_owned();
        with_prompts(cx, |prompts| prompts.first = Some(prompt));
        Ok(true)
    }),
    effect("get_single_char", 1).on_system(|cx, engine, a| {
        let key = match cx.system.host.key() {
            Some(key) => Some(key).filter(|&key| key != CONTROL_D.into()),
            None => {
                let stream = Cell::atom(engine.symbols().intern("user_input"));
                let (line, is_whole) = read_line(cx, engine, stream)?;
                line.trim_start_matches([' ', '\t']).chars().next().or(is_whole.then_some('\n'))
            }
        };
        Ok(engine.unify(a[0], code_or_end(key)))
    }),
];

fn with_input<T>(
    cx: CallContext,
    engine: &mut Engine,
    stream: Cell,
    work: impl FnOnce(&mut InputEnd) -> Fallible<T>,
) -> Fallible<T> {
    work(reader(&mut cx.system.streams.lock(), engine, Some(stream), Content::Text)?)
}

fn with_prompts<T>(cx: CallContext, work: impl FnOnce(&mut Prompts) -> T) -> T {
    if let Direction::Input(input) = &mut cx.system.streams.lock().get(USER_INPUT).direction
        && let Supply::Host(prompts) = &mut input.supply
    {
        return work(prompts);
    }
    unreachable!("the standard input is never closed")
}

fn code_or_end(character: Option<char>) -> Cell {
    Cell::int(character.map_or(-1, |character| character as i64))
}

fn unify_codes(engine: &mut Engine, result: Cell, text: &str, tail: Cell) -> bool {
    let codes = engine.heap.list_onto(text.chars().map(|character| Cell::int(character as i64)), tail);
    engine.unify(result, codes)
}

/// A line without its line feed, and whether it had one.
fn read_line(cx: CallContext, engine: &mut Engine, stream: Cell) -> Fallible<(String, bool)> {
    with_input(cx, engine, stream, |input| {
        let mut line = String::new();
        let is_whole = input.read_until(&mut line, usize::MAX, |next| next == '\n')?.is_some();
        input.is_past_end = !is_whole && line.is_empty();
        Ok((line, is_whole))
    })
}

fn deliver_line(engine: &mut Engine, kind: Quotes, line: &str, is_whole: bool, result: Cell) -> Fallible<bool> {
    if is_whole || !line.is_empty() {
        deliver(engine, kind, line, result)
    } else {
        Ok(engine.unify(result, END_OF_FILE))
    }
}

/// `read_string(Stream, Separators, Padding, -Separator, -String)`
fn read_field(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let separators: Vec<char> = text(engine, arguments[1])?.chars().collect();
    let padding: Vec<char> = text(engine, arguments[2])?.chars().collect();
    let mut field = String::new();
    let separator = with_input(cx, engine, arguments[0], |input| {
        while input.peek()?.is_some_and(|next| padding.contains(&next)) {
            input.advance();
        }
        input.read_until(&mut field, usize::MAX, |next| separators.contains(&next))
    })?;
    Ok(engine.unify(arguments[3], code_or_end(separator))
        && deliver(engine, Quotes::String, field.trim_end_matches(&padding[..]), arguments[4])?)
}

fn skip(input: &mut InputEnd, stop: char) -> Fallible<()> {
    let mut passed = String::new();
    while input.read_until(&mut passed, BLOCK, |next| next == stop)?.is_none() && passed.len() >= BLOCK {
        passed.clear();
    }
    Ok(())
}

/// The bytes of a binary stream are read and written as the characters with those codes.
fn copy(cx: CallContext, engine: &mut Engine, arguments: &[Cell], mut most: usize) -> Fallible<bool> {
    let mut streams = cx.system.streams.lock();
    loop {
        let text = reader(&mut streams, engine, Some(arguments[0]), Content::Nothing)?.read_pending(most)?;
        writer(&mut streams, engine, Some(arguments[1]), Content::Nothing)?.write(&text)?;
        if text.is_empty() {
            return Ok(true);
        }
        most -= text.chars().count();
    }
}
