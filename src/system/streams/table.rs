//! Streams, and the table of those that are open.

use super::position::StreamPosition;
use super::reading::{InputEnd, Prompts, Supply};
use super::writing::{Destination, OutputEnd};
use crate::encoding::Encoding;
use crate::platform::process::Shell;
use crate::system::host::Host;
use std::collections::BTreeMap;
use std::sync::Arc;

pub const USER_INPUT: usize = 0;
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
    /// The stream that becomes the current one if this is closed while it is current.
    pub outer: Option<usize>,
    /// The command at its other end.
    pub shell: Option<Shell>,
}

#[expect(clippy::large_enum_variant, reason = "streams are few, and a box would slow each character that is read")]
pub enum Direction {
    Input(InputEnd),
    Output(OutputEnd),
}

/// Whether a stream is one of the three that a program starts with.
pub fn is_standard(number: usize) -> bool {
    number <= USER_ERROR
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
            outer: None,
            shell: None,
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

    pub fn position(&mut self) -> &mut StreamPosition {
        match &mut self.direction {
            Direction::Input(input) => &mut input.position,
            Direction::Output(output) => &mut output.position,
        }
    }
}

pub struct Streams {
    pub open: BTreeMap<usize, Stream>,
    /// The number for the next stream. None is used twice, so the term of a closed stream never names another.
    next: usize,
    /// The numbers of the current input and the current output.
    pub input: usize,
    pub output: usize,
}

impl Streams {
    pub fn new(host: &Arc<dyn Host>) -> Streams {
        let mut streams = Streams { open: BTreeMap::new(), next: 0, input: USER_INPUT, output: USER_OUTPUT };
        let standard = [
            (
                "read",
                Direction::Input(InputEnd::new(Supply::Host(Prompts::default()), host, STANDARD_ALIASES[USER_INPUT])),
            ),
            ("append", Direction::Output(OutputEnd::new(Destination::Host(host.clone())))),
            ("append", Direction::Output(OutputEnd::new(Destination::HostErrors(host.clone())))),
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

    /// Gives a stream an alias, which any other stream that has it loses.
    pub fn give_alias(&mut self, number: usize, alias: String) {
        for stream in self.open.values_mut() {
            stream.aliases.retain(|own| *own != alias);
        }
        self.get(number).aliases.push(alias);
    }

    /// Takes a stream out of the table, unless it is a standard one. If it had an alias such as `user_output`, the
    /// standard stream gets that back.
    pub fn close(&mut self, number: usize) -> Option<Stream> {
        let outer = self.open.get(&number)?.outer.filter(|outer| *outer != number && self.open.contains_key(outer));
        if self.input == number {
            self.input = outer.unwrap_or(USER_INPUT);
        }
        if self.output == number {
            self.output = outer.unwrap_or(USER_OUTPUT);
        }
        if is_standard(number) {
            return None;
        }
        let closed = self.open.remove(&number)?;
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

    /// Tidies up after a query. It flushes files, and closes the streams in memory that capture output, which a query
    /// leaves open if it is aborted.
    pub fn settle(&mut self) {
        let is_capture = |stream: &Stream| {
            matches!(stream.direction, Direction::Output(OutputEnd { sink: Destination::Memory(_), .. }))
        };
        let captures: Vec<_> =
            self.open.iter().filter(|(_, stream)| is_capture(stream)).map(|(number, _)| *number).collect();
        for number in captures {
            self.close(number);
        }
        for stream in self.open.values_mut() {
            match &mut stream.direction {
                Direction::Output(output @ OutputEnd { sink: Destination::File(_), .. }) => _ = output.flush(),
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
}
