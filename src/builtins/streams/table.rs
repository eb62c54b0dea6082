//! Streams, and the table of those that are open.

use super::position::Position;
use super::reading::{Input, Origin};
use super::writing::{Output, Sink};
use crate::builtins::Host;
use crate::builtins::arguments::outside;
use crate::encoding::Encoding;
use crate::engine::Engine;
use crate::term::{Cell, Fallible, Fault, Tag, sym};
use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

const USER_INPUT: usize = 0;
const USER_OUTPUT: usize = 1;
const USER_ERROR: usize = 2;
const STANDARD_ALIASES: [&str; 3] = ["user_input", "user_output", "user_error"];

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

    pub fn encoding(&self) -> Encoding {
        match &self.direction {
            Direction::Input(input) => input.encoding(),
            Direction::Output(output) => output.encoding,
        }
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        match &mut self.direction {
            Direction::Input(input) => input.set_encoding(encoding),
            Direction::Output(output) => output.encoding = encoding,
        }
    }

    pub fn position(&mut self) -> &mut Position {
        match &mut self.direction {
            Direction::Input(input) => &mut input.position,
            Direction::Output(output) => &mut output.position,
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
        let mut streams = Streams { open: BTreeMap::new(), next: 0, input: USER_INPUT, output: USER_OUTPUT };
        let standard = [
            ("read", Direction::Input(Input::new(Origin::Host, host, STANDARD_ALIASES[USER_INPUT]))),
            ("append", Direction::Output(Output::new(Sink::Host(host.clone())))),
            ("append", Direction::Output(Output::new(Sink::HostErrors(host.clone())))),
        ];
        for (alias, (mode, direction)) in STANDARD_ALIASES.into_iter().zip(standard) {
            streams.add(Stream { aliases: vec![alias.into()], eof_action: "reset", ..Stream::new(mode, direction) });
        }
        streams
    }

    pub fn add(&mut self, mut stream: Stream) -> usize {
        if let Direction::Output(output) = &mut stream.direction {
            output.number = self.next;
        }
        self.open.insert(self.next, stream);
        self.next += 1;
        self.next - 1
    }

    pub fn get(&mut self, number: usize) -> &mut Stream {
        self.open.get_mut(&number).expect("it is open")
    }

    /// Takes the alias from any other stream that has it.
    pub fn give_alias(&mut self, number: usize, alias: String) {
        for stream in self.open.values_mut() {
            stream.aliases.retain(|own| *own != alias);
        }
        self.get(number).aliases.push(alias);
    }

    /// The standard streams stay open, and get back the aliases that they were born with.
    pub fn close(&mut self, number: usize) -> Option<Stream> {
        self.input = if self.input == number { USER_INPUT } else { self.input };
        self.output = if self.output == number { USER_OUTPUT } else { self.output };
        let closed = (number > USER_ERROR).then(|| self.open.remove(&number)).flatten()?;
        for (standard, alias) in STANDARD_ALIASES.into_iter().enumerate() {
            if closed.aliases.iter().any(|own| own == alias) {
                self.give_alias(standard, alias.to_owned());
            }
        }
        Some(closed)
    }

    pub fn drop_unread_input(&mut self) {
        if let Some(Stream { direction: Direction::Input(input), .. }) = self.open.get_mut(&USER_INPUT) {
            input.drop_unread();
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
                Direction::Output(output) => output.position.column = 0,
                Direction::Input(_) => {}
            }
        }
    }

    pub fn is_mid_line(&self) -> bool {
        matches!(&self.open[&USER_OUTPUT].direction, Direction::Output(output) if output.position.column > 0)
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
        let stream = self.get(number);
        let fault = match is_binary {
            _ if matches!(stream.direction, Direction::Input(_)) != is_input => "stream",
            Some(true) if !stream.is_binary && stream.encoding() != Encoding::Octet && number > USER_ERROR => {
                "text_stream"
            }
            Some(false) if stream.is_binary => "binary_stream",
            Some(_)
                if stream.eof_action == "error"
                    && matches!(&stream.direction, Direction::Input(input) if input.is_past_end) =>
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
