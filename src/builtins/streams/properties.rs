//! What `stream_property/2` tells of each stream.

use super::arguments::{position_term, stream_term};
use crate::builtins::entry::CallContext;
use crate::engine::Engine;
use crate::ir::Linker;
use crate::platform::terminal;
use crate::system::streams::{Destination, Direction, OutputEnd, Stream, Supply, is_standard};
use crate::term::{Cell, Fallible, Tag, sym};

/// `'$stream_properties'(Stream, Property, -List)`, each as `Stream-Property`. Unless the first is a stream's own term,
/// it is for all. It may leave out those that have another name than the property.
pub fn properties(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let symbols = cx.program.symbols();
    let mut pairs = Vec::new();
    let is_wanted = {
        let key = engine.heap.key(arguments[1]);
        move |name: &str| key.symbol().is_none_or(|wanted| symbols.name(wanted) == name)
    };
    let wanted = match engine.heap.parts(arguments[0], sym::STREAM) {
        Some([number]) if number.is(Tag::Int) => number.index()..=number.index(),
        _ => 0..=usize::MAX,
    };
    for (&number, stream) in cx.system.streams.lock().open.range_mut(wanted) {
        let direction = if matches!(stream.direction, Direction::Input(_)) { "input" } else { "output" };
        let mut own = vec![Cell::atom(symbols.intern(direction))];
        for (name, value) in named_properties(stream, &is_wanted) {
            own.push(engine.heap.compound(symbols.intern(name), &[Cell::atom(symbols.transient(&value))]));
        }
        if engine.dialect().has_lenient_streams() && (is_wanted("file_no") || is_wanted("tty")) {
            let descriptor = descriptor(stream, number).map(|descriptor| ("file_no", Cell::count(descriptor)));
            let is_terminal = [terminal::gives_input, terminal::shows_output, terminal::shows_errors].get(number);
            let terminal = is_terminal.is_some_and(|is_terminal| is_terminal()).then_some(("tty", Cell::TRUE));
            for (name, value) in descriptor.into_iter().chain(terminal) {
                own.push(engine.heap.compound(symbols.intern(name), &[value]));
            }
        }
        let position = position_term(engine, *stream.position());
        let stream = stream_term(engine, number);
        own.push(engine.heap.compound(symbols.intern("position"), &[position]));
        pairs.extend(own.into_iter().map(|property| engine.heap.compound(sym::MINUS, &[stream, property])));
    }
    let list = engine.heap.list(&pairs);
    Ok(engine.unify(arguments[2], list))
}

/// The number by which the operating system knows a stream.
fn descriptor(stream: &Stream, number: usize) -> Option<usize> {
    match &stream.direction {
        Direction::Input(input) => match &input.supply {
            Supply::File(file) | Supply::Pipe(file) => Some(file.number()),
            Supply::Host(_) | Supply::Memory => is_standard(number).then_some(number),
        },
        Direction::Output(OutputEnd { sink: Destination::File(file), .. }) => Some(file.get_ref().number()),
        Direction::Output(_) => is_standard(number).then_some(number),
    }
}

/// The properties whose value is an atom, each with its name.
fn named_properties(stream: &mut Stream, is_wanted: &impl Fn(&str) -> bool) -> Vec<(&'static str, String)> {
    let mut found = Vec::from_iter(stream.file.clone().map(|file| ("file_name", file)));
    let mut add = |name, value: &str| found.extend(is_wanted(name).then(|| (name, value.to_owned())));
    add("mode", stream.mode);
    for alias in &stream.aliases {
        add("alias", alias);
    }
    let (has_mark, is_dos, buffering) = match &mut stream.direction {
        Direction::Input(input) => {
            let is_at_end = input.is_all_there() && input.peek().is_ok_and(|next| next.is_none());
            add(
                "end_of_stream",
                if input.is_past_end {
                    "past"
                } else if is_at_end {
                    "at"
                } else {
                    "not"
                },
            );
            (input.has_mark, input.joins_line_ends && !stream.is_binary, "full")
        }
        Direction::Output(output) => (output.has_mark, output.has_dos_line_ends, output.buffering),
    };
    add("eof_action", stream.eof_action);
    add("reposition", &stream.can_reposition.to_string());
    add("type", if stream.is_binary { "binary" } else { "text" });
    add("buffer", buffering);
    add("encoding", &stream.encoding().name());
    add("newline", if is_dos { "dos" } else { "posix" });
    if has_mark {
        add("bom", "true");
    }
    found
}
