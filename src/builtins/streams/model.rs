//! Streams, and the table of those that are open.

use crate::builtins::Host;
use crate::builtins::arguments::outside;
use crate::engine::Engine;
use crate::term::{Cell, Fallible, Fault, Tag, sym};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::sync::Arc;

pub const USER_INPUT: usize = 0;
pub const USER_OUTPUT: usize = 1;
pub const USER_ERROR: usize = 2;

pub struct Stream {
    pub aliases: Vec<String>,
    pub file: Option<String>,
    pub mode: &'static str,
    pub is_binary: bool,
    pub can_reposition: bool,
    pub eof_action: &'static str,
    pub direction: Direction,
}

pub enum Direction {
    Input(Input),
    Output(Output),
}

/// A file is read whole when it is opened; the host is asked a line at a time.
#[derive(Default)]
pub struct Input {
    pub text: String,
    pub bytes: Vec<u8>,
    /// The offset in whichever of the two is in use.
    pub at: usize,
    pub is_past_end: bool,
    host: Option<Arc<dyn Host>>,
}

impl Input {
    pub fn of(text: String, bytes: Vec<u8>) -> Input {
        Input { text, bytes, ..Input::default() }
    }

    /// Gets another line from the host, if that is where the input comes from and it has one.
    pub fn fetch(&mut self) -> bool {
        let Some(line) = self.host.as_ref().and_then(|host| host.input()) else { return false };
        self.text.drain(..std::mem::take(&mut self.at));
        self.text += &line;
        true
    }

    pub fn is_interactive(&self) -> bool {
        self.host.is_some()
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.text.len().max(self.bytes.len())
    }
}

pub enum Sink {
    Host(Arc<dyn Host>),
    HostErrors(Arc<dyn Host>),
    File(BufWriter<File>),
    Memory(Vec<u8>),
}

pub struct Output {
    pub sink: Sink,
    pub column: usize,
    pub offset: usize,
}

impl Output {
    pub fn to(sink: Sink) -> Direction {
        Direction::Output(Output { sink, column: 0, offset: 0 })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Fallible<()> {
        let line = bytes.rsplit(|byte| *byte == b'\n').next().unwrap_or_default();
        self.column = if line.len() == bytes.len() { self.column } else { 0 }
            + line.iter().filter(|byte| **byte & 0xc0 != 0x80).count();
        self.offset += bytes.len();
        match &mut self.sink {
            Sink::Host(host) => host.output(bytes).map_err(system_error)?,
            Sink::HostErrors(host) => host.error_output(bytes),
            Sink::File(file) => file.write_all(bytes).map_err(system_error)?,
            Sink::Memory(memory) => {
                crate::term::control::reserve(memory, bytes.len());
                memory.extend(bytes);
            }
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Fallible<()> {
        match &mut self.sink {
            Sink::Host(host) => host.flush(),
            Sink::File(file) => file.flush().map_err(system_error)?,
            Sink::HostErrors(_) | Sink::Memory(_) => {}
        }
        Ok(())
    }
}

pub fn system_error(error: io::Error) -> Fault {
    Fault::System(crate::diagnostic::plain_cause(&error))
}

impl Stream {
    pub fn new(mode: &'static str, direction: Direction) -> Stream {
        Stream {
            aliases: Vec::new(),
            file: None,
            mode,
            is_binary: false,
            can_reposition: false,
            eof_action: "eof_code",
            direction,
        }
    }
}

pub struct Streams {
    pub open: BTreeMap<usize, Stream>,
    next: usize,
    pub input: usize,
    pub output: usize,
}

impl Streams {
    pub fn new(host: &Arc<dyn Host>) -> Streams {
        let standard = |alias: &str, mode, direction| Stream {
            aliases: vec![alias.into()],
            eof_action: "reset",
            ..Stream::new(mode, direction)
        };
        let streams = [
            standard("user_input", "read", Direction::Input(Input { host: Some(host.clone()), ..Input::default() })),
            standard("user_output", "append", Output::to(Sink::Host(host.clone()))),
            standard("user_error", "append", Output::to(Sink::HostErrors(host.clone()))),
        ];
        Streams {
            open: streams.into_iter().enumerate().collect(),
            next: USER_ERROR + 1,
            input: USER_INPUT,
            output: USER_OUTPUT,
        }
    }

    pub fn add(&mut self, stream: Stream) -> usize {
        self.open.insert(self.next, stream);
        self.next += 1;
        self.next - 1
    }

    /// The standard streams stay open.
    pub fn close(&mut self, number: usize) -> Option<Stream> {
        self.input = if self.input == number { USER_INPUT } else { self.input };
        self.output = if self.output == number { USER_OUTPUT } else { self.output };
        (number > USER_ERROR).then(|| self.open.remove(&number)).flatten()
    }

    pub fn drop_unread_input(&mut self) {
        if let Some(Stream { direction: Direction::Input(input), .. }) = self.open.get_mut(&USER_INPUT) {
            input.at = input.text.len();
        }
    }

    /// Between queries: files are brought up to date, and no capture is left by one that was aborted.
    pub fn settle(&mut self) {
        let is_capture =
            |stream: &Stream| matches!(stream.direction, Direction::Output(Output { sink: Sink::Memory(_), .. }));
        let captures: Vec<_> =
            self.open.iter().filter(|(_, stream)| is_capture(stream)).map(|(number, _)| *number).collect();
        captures.into_iter().for_each(|number| _ = self.close(number));
        for stream in self.open.values_mut() {
            match &mut stream.direction {
                Direction::Output(output @ Output { sink: Sink::File(_), .. }) => _ = output.flush(),
                Direction::Output(output) => output.column = 0,
                Direction::Input(_) => {}
            }
        }
    }

    pub fn is_mid_line(&self) -> bool {
        matches!(&self.open[&USER_OUTPUT].direction, Direction::Output(output) if output.column > 0)
    }

    pub fn aliased(&self, alias: &str) -> Option<usize> {
        self.open.iter().find(|(_, stream)| stream.aliases.iter().any(|own| own == alias)).map(|(number, _)| *number)
    }

    /// The number of the open stream that a term names.
    pub fn number(&self, engine: &Engine, term: Cell) -> Fallible<usize> {
        let number = match engine.heap.parts(term, sym::STREAM) {
            Some([number]) if number.is(Tag::Int) => {
                Some(number.index()).filter(|number| self.open.contains_key(number))
            }
            None if term.is(Tag::Atom) => self.aliased(engine.symbols().name(term.name())),
            _ => return outside("stream_or_alias", term),
        };
        Ok(number.ok_or(Fault::Existence("stream", term))?)
    }

    /// The stream that a term names, or else the current one, if it is fit for this use.
    fn checked(
        &mut self,
        engine: &mut Engine,
        term: Option<Cell>,
        is_input: bool,
        is_binary: Option<bool>,
    ) -> Fallible<&mut Stream> {
        let number =
            term.map_or(Ok(if is_input { self.input } else { self.output }), |term| self.number(engine, term))?;
        let stream = self.open.get_mut(&number).expect("it is open");
        let fault = match is_binary {
            _ if matches!(stream.direction, Direction::Input(_)) != is_input => "stream",
            Some(true) if !stream.is_binary && number > USER_ERROR => "text_stream",
            Some(false) if stream.is_binary => "binary_stream",
            Some(_)
                if stream.eof_action == "error"
                    && matches!(stream.direction, Direction::Input(Input { is_past_end: true, .. })) =>
            {
                "past_end_of_stream"
            }
            _ => return Ok(stream),
        };
        Fault::Permission(
            if is_input { "input" } else { "output" },
            fault,
            term.unwrap_or_else(|| stream_term(engine, number)),
        )
        .into()
    }

    pub fn reader(&mut self, engine: &mut Engine, term: Option<Cell>, is_binary: Option<bool>) -> Fallible<&mut Input> {
        match &mut self.checked(engine, term, true, is_binary)?.direction {
            Direction::Input(input) => Ok(input),
            Direction::Output(_) => unreachable!("it was checked"),
        }
    }

    pub fn writer(
        &mut self,
        engine: &mut Engine,
        term: Option<Cell>,
        is_binary: Option<bool>,
    ) -> Fallible<&mut Output> {
        match &mut self.checked(engine, term, false, is_binary)?.direction {
            Direction::Output(output) => Ok(output),
            Direction::Input(_) => unreachable!("it was checked"),
        }
    }
}

pub fn stream_term(engine: &mut Engine, number: usize) -> Cell {
    engine.heap.compound(sym::STREAM, &[Cell::count(number)])
}
