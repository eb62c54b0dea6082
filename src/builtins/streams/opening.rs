//! `open/4`, and the settings that it shares with `set_stream/2`.

use super::arguments::{stream_number, unify_stream};
use crate::builtins::arguments::{
    atom_or_text, atomic_text, count, encoding, one_of, options, outside, switch, word, wrong,
};
use crate::builtins::entry::CallContext;
use crate::encoding::Encoding;
use crate::engine::Engine;
use crate::platform::files::{self, Access, File, Kind};
use crate::system::streams::{Destination, Direction, InputEnd, OutputEnd, Stream, Streams, Supply};
use crate::term::control::detached;
use crate::term::{Cell, Fallible, Fault, Tag, View};
use std::io::{self, BufWriter};
use std::path::Path;

enum StreamSetting {
    Alias(String),
    Buffer(&'static str),
    Encoding(Encoding),
    EofAction(&'static str),
    IsBinary(bool),
    Newline(&'static str),
}

impl StreamSetting {
    /// `None` if the key is not that of a setting.
    fn of(
        engine: &Engine,
        key: &str,
        value: Cell,
        option: Cell,
        domain: &'static str,
    ) -> Fallible<Option<StreamSetting>> {
        let refuse = || outside(domain, if value.is_var() { value } else { option });
        let choose = |known| one_of(engine, value, known).map_or_else(refuse, Ok);
        Ok(Some(match key {
            "alias" if value.is(Tag::Atom) || value.is_var() => StreamSetting::Alias(word(engine, value)?.to_owned()),
            "buffer" => StreamSetting::Buffer(choose(&["full", "line", "false"])?),
            "encoding" => StreamSetting::Encoding(encoding(engine, value)?),
            "eof_action" => StreamSetting::EofAction(choose(&["error", "eof_code", "reset"])?),
            "newline" => StreamSetting::Newline(choose(&["posix", "dos", "detect"])?),
            "type" => StreamSetting::IsBinary(choose(&["text", "binary"])? == "binary"),
            _ => return Ok(None),
        }))
    }

    fn apply(self, streams: &mut Streams, number: usize) -> Fallible<()> {
        if let StreamSetting::Alias(alias) = self {
            streams.give_alias(number, alias);
            return Ok(());
        }
        let stream = streams.get(number);
        match (self, &mut stream.direction) {
            (StreamSetting::Encoding(encoding), _) => stream.set_encoding(encoding),
            (StreamSetting::EofAction(action), _) => stream.eof_action = action,
            (StreamSetting::IsBinary(is_binary), _) if is_binary != stream.is_binary => {
                stream.is_binary = is_binary;
                stream.set_encoding(if is_binary { Encoding::Octet } else { Encoding::default() });
            }
            (StreamSetting::Newline(mode), Direction::Input(input)) => {
                input.joins_line_ends = mode != "posix";
                input.set_encoding(input.encoding());
            }
            (StreamSetting::Newline(mode), Direction::Output(output)) => output.has_dos_line_ends = mode == "dos",
            (StreamSetting::Buffer(buffering), Direction::Output(output)) => {
                output.buffering = buffering;
                output.flush()?;
            }
            // An input stream never waits for more bytes than it needs, so its buffering makes no difference.
            (StreamSetting::Buffer(_) | StreamSetting::IsBinary(_) | StreamSetting::Alias(_), _) => {}
        }
        Ok(())
    }
}

pub fn open(cx: CallContext, engine: &mut Engine, arguments: &[Cell], option_list: Cell) -> Fallible<bool> {
    let name = atom_or_text(engine, arguments[0]).ok().filter(|_| engine.heap.number(arguments[0]).is_none());
    let name = name.map_or_else(|| outside("source_sink", arguments[0]), Ok)?.into_owned();
    word(engine, arguments[1])?;
    let options = options(engine, option_list, "stream_option")?;
    let mode = one_of(engine, arguments[1], &["read", "write", "append", "update"])
        .ok_or(Fault::Domain("io_mode", arguments[1]))?;
    if !arguments[2].is_var() {
        return Fault::Uninstantiation(arguments[2]).into();
    }
    let mut settings = vec![StreamSetting::Encoding(cx.system.flags.read().encoding)];
    let mut wants_mark = None;
    let mut reposition = None;
    for (key, value, option) in options {
        match (key.as_str(), StreamSetting::of(engine, &key, value, option, "stream_option")?) {
            (_, Some(StreamSetting::Alias(alias))) if cx.system.streams.lock().aliased(&alias).is_some() => {
                return Fault::Permission("open", "source_sink", option).into();
            }
            (_, Some(setting)) => settings.push(setting),
            ("bom", _) => wants_mark = Some(switch(value, option, "stream_option")?),
            ("reposition", _) => reposition = Some((switch(value, option, "stream_option")?, option)),
            _ => return outside("stream_option", option),
        }
    }
    let is_pipe = files::kind(Path::new(&name)).is_some_and(|kind| kind != Kind::File);
    if let Some((true, option)) = reposition.filter(|_| is_pipe) {
        return Fault::Permission("open", "source_sink", option).into();
    }
    let file = connect(&name, mode, is_pipe).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Fault::Existence("source_sink", arguments[0]),
        _ => Fault::Permission("open", "source_sink", arguments[0]),
    })?;
    let length = file.length();
    let direction = if mode == "read" {
        let supply = if is_pipe { Supply::Pipe(file) } else { Supply::File(file) };
        let mut input = InputEnd::new(supply, &cx.system.host, &name);
        input.expects_mark = wants_mark != Some(false);
        Direction::Input(input)
    } else {
        Direction::Output(OutputEnd::new(Destination::File(BufWriter::new(file))))
    };
    let can_reposition = reposition.map_or(!is_pipe && mode != "append", |wanted| wanted.0);
    let mut streams = cx.system.streams.lock();
    let number = streams.add(Stream { file: Some(name), can_reposition, ..Stream::new(mode, direction) });
    for setting in settings {
        setting.apply(&mut streams, number)?;
    }
    if let Direction::Output(output) = &mut streams.get(number).direction
        && wants_mark == Some(true)
        && (mode != "append" || length == 0)
    {
        output.write_mark()?;
    }
    Ok(unify_stream(engine, arguments[2], number))
}

fn connect(name: &str, mode: &str, is_pipe: bool) -> io::Result<File> {
    let path = Path::new(name).to_owned();
    let access = match mode {
        "read" => Access::Read,
        "write" => Access::Write,
        "append" => Access::Append,
        _ => Access::Update,
    };
    if files::kind(&path) == Some(Kind::Folder) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    // Opening a named pipe waits for its other end. That is done on another thread, so an interrupt can end the wait.
    if is_pipe { detached(move || File::open(&path, access)) } else { File::open(&path, access) }
}

pub fn set_stream(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut streams = cx.system.streams.lock();
    let attribute = arguments[1];
    let number = stream_number(&streams, engine, arguments[0])?;
    let View::Compound(key, &[value]) = engine.heap.view(attribute) else {
        return wrong("stream_attribute", attribute);
    };
    let key = engine.symbols().name(key);
    let value = engine.heap.resolve(value);
    let stream = streams.get(number);
    match (key, &mut stream.direction) {
        ("encoding", Direction::Input(input)) if one_of(engine, value, &["bom"]).is_some() => {
            input.expects_mark = !input.has_mark;
            input.look_for_mark()?;
            return Ok(input.has_mark);
        }
        ("file_name", _) => stream.file = Some(atomic_text(engine, value)?.into_owned()),
        ("line_position", _) => stream.position().column = count(&engine.heap, value)?,
        _ => match StreamSetting::of(engine, key, value, attribute, "stream_attribute")? {
            Some(setting) => setting.apply(&mut streams, number)?,
            None => return outside("stream_attribute", attribute),
        },
    }
    Ok(true)
}
