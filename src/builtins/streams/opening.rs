//! `open/4`, and the settings that it shares with `set_stream/2`.

use super::arguments::{stream_number, unify_stream};
use crate::builtins::arguments::{
    atom_or_text, atomic_text, count, encoding, list, one_of, options, outside, switch, word, wrong,
};
use crate::builtins::entry::CallContext;
use crate::encoding::Encoding;
use crate::engine::Engine;
use crate::platform::errors::plain_cause;
use crate::platform::files::{self, Access, File, Kind};
use crate::platform::process::Shell;
use crate::system::streams::{Destination, Direction, InputEnd, OutputEnd, Stream, Streams, Supply};
use crate::term::control::detached;
use crate::term::{Cell, Fallible, Fault, Tag, View, sym};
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
        let is_lenient = engine.dialect().has_lenient_streams();
        let refuse = || match key {
            "eof_action" if is_lenient => outside("eof_action", value),
            _ => outside(domain, if value.is_var() { value } else { option }),
        };
        let choose = |known| one_of(engine, value, known).map_or_else(refuse, Ok);
        Ok(Some(match key {
            "alias" if value.is(Tag::Atom) || value.is_var() || is_lenient => {
                StreamSetting::Alias(word(engine, value)?.to_owned())
            }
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

/// What the options of `open/4` ask for.
#[derive(Default)]
struct OpenOptions {
    settings: Vec<StreamSetting>,
    wants_mark: Option<bool>,
    /// With the option's term.
    reposition: Option<(bool, Cell)>,
}

impl OpenOptions {
    fn of(cx: CallContext, engine: &Engine, options: Vec<(String, Cell, Cell)>) -> Fallible<OpenOptions> {
        let is_lenient = engine.dialect().has_lenient_streams();
        let truth = |value: Cell, option| match switch(value, option, "stream_option") {
            Err(_) if is_lenient => wrong("bool", value),
            outcome => outcome,
        };
        let mut all = OpenOptions::default();
        all.settings.push(StreamSetting::Encoding(cx.system.flags.read().encoding));
        for (key, value, option) in options {
            match (key.as_str(), StreamSetting::of(engine, &key, value, option, "stream_option")?) {
                (_, Some(StreamSetting::Alias(alias))) if cx.system.streams.lock().aliased(&alias).is_some() => {
                    return Fault::Permission("open", "source_sink", option).into();
                }
                (_, Some(setting)) => all.settings.push(setting),
                ("bom", _) => all.wants_mark = Some(truth(value, option)?),
                ("reposition", _) => all.reposition = Some((truth(value, option)?, option)),
                // A program that asks for a lock or for certain permissions must not be left to think that it has them.
                (key, _) if is_lenient && !matches!(key, "lock" | "create") => {}
                _ => return outside("stream_option", option),
            }
        }
        Ok(all)
    }
}

/// As `options`, but where streams are lenient an option may also be `Name = Value`.
fn stream_options(engine: &Engine, option_list: Cell) -> Fallible<Vec<(String, Cell, Cell)>> {
    if !engine.dialect().has_lenient_streams() {
        return options(engine, option_list, "stream_option");
    }
    let option = |option| match (engine.heap.view(option), engine.heap.parts(option, sym::EQUALS)) {
        (_, Some([key, value])) => Ok((word(engine, key)?.to_owned(), value, option)),
        (View::Compound(key, &[value]), _) => {
            Ok((engine.symbols().name(key).to_owned(), engine.heap.resolve(value), option))
        }
        _ => wrong("option", option),
    };
    list(&engine.heap, option_list)?.into_iter().map(option).collect()
}

/// The name of the file, or the command of `pipe(Command)`, and whether it is the latter.
fn source(engine: &Engine, term: Cell) -> Fallible<(String, bool)> {
    let is_strict = engine.dialect().has_strict_errors();
    let command = engine.heap.parts(term, engine.symbols().intern("pipe")).filter(|_| !is_strict);
    let given = command.map_or(term, |[command]| command);
    match atom_or_text(engine, given) {
        Ok(name) if engine.heap.number(given).is_none() && !(is_strict && given.is(Tag::List)) => {
            Ok((name.into_owned(), command.is_some()))
        }
        _ if engine.dialect().has_lenient_streams() => wrong("text", term),
        _ => outside("source_sink", term),
    }
}

pub fn open(cx: CallContext, engine: &mut Engine, arguments: &[Cell], option_list: Cell) -> Fallible<bool> {
    let (name, is_command) = source(engine, arguments[0])?;
    word(engine, arguments[1])?;
    let options = stream_options(engine, option_list)?;
    let (mode, access) = match word(engine, arguments[1])? {
        "read" => ("read", Access::Read),
        "write" => ("write", Access::Write),
        "append" => ("append", Access::Append),
        "update" => ("update", Access::Update),
        _ => return outside("io_mode", arguments[1]),
    };
    if !arguments[2].is_var() {
        return Fault::Uninstantiation(arguments[2]).into();
    }
    let OpenOptions { settings, wants_mark, reposition } = OpenOptions::of(cx, engine, options)?;
    let is_pipe = is_command || files::kind(Path::new(&name)).is_some_and(|kind| kind != Kind::File);
    if let Some((true, option)) = reposition.filter(|_| is_pipe) {
        return Fault::Permission("open", "source_sink", option).into();
    }
    let connection = if is_command {
        cx.system.host.flush();
        Shell::start_piped(&name, &cx.system.environment.lock(), access).map(|(shell, pipe)| (Some(shell), pipe))
    } else {
        connect(&name, access, is_pipe).map(|file| (None, file))
    };
    let dialect = engine.dialect();
    let (shell, file) = connection.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Fault::Existence("source_sink", arguments[0]),
        io::ErrorKind::IsADirectory | io::ErrorKind::NotADirectory if dialect.has_lenient_streams() => {
            Fault::Existence("source_sink", arguments[0]).because(plain_cause(&error))
        }
        _ => Fault::Permission("open", "source_sink", arguments[0]),
    })?;
    let length = file.length();
    let direction = if access == Access::Read {
        let supply = if is_pipe { Supply::Pipe(file) } else { Supply::File(file) };
        let mut input = InputEnd::new(supply, &cx.system.host, &name);
        input.expects_mark = wants_mark != Some(false);
        input.joins_line_ends = dialect.joins_line_ends();
        Direction::Input(input)
    } else {
        Direction::Output(OutputEnd::new(Destination::File(BufWriter::new(file))))
    };
    let mut streams = cx.system.streams.lock();
    let number = streams.add(Stream {
        file: (!is_command).then_some(name),
        can_reposition: reposition.map_or(!is_pipe && access != Access::Append, |wanted| wanted.0),
        eof_action: dialect.eof_action(),
        shell,
        ..Stream::new(mode, direction)
    });
    for setting in settings {
        setting.apply(&mut streams, number)?;
    }
    if let Direction::Output(output) = &mut streams.get(number).direction
        && wants_mark == Some(true)
        && (access != Access::Append || length == 0)
    {
        output.write_mark()?;
    }
    Ok(unify_stream(engine, arguments[2], number))
}

fn connect(name: &str, access: Access, is_pipe: bool) -> io::Result<File> {
    let path = Path::new(name).to_owned();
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
