//! The reading end of a stream. Bytes are fetched, and decoded, only when a character is wanted.

mod sentences;

use super::history::History;
use super::position::StreamPosition;
use super::system_error;
use crate::diagnostic::{Diagnostic, bad_byte};
use crate::encoding::{Decoded, Decoder, Encoding};
use crate::platform::files::File;
use crate::system::host::Host;
use crate::term::Fallible;
use crate::term::control::{afford, check_interrupts};
use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::time::Duration;

const BLOCK: usize = 1 << 14;
/// A stream with more bad bytes than this is in some other encoding, which a few warnings say well enough.
const MOST_WARNINGS: usize = 5;

/// Where a stream's bytes come from.
pub enum Supply {
    /// Its bytes are all in the buffer.
    Memory,
    File(File),
    /// A pipe or a device, which may keep a reader waiting.
    Pipe(File),
    Host(Prompts),
}

/// What a user at a terminal is shown when the program wants a line.
pub struct Prompts {
    pub usual: String,
    /// For the next line only.
    pub first: Option<String>,
}

impl Default for Prompts {
    fn default() -> Prompts {
        Prompts { usual: "|: ".to_owned(), first: None }
    }
}

pub struct InputEnd {
    pub supply: Supply,
    host: Arc<dyn Host>,
    /// What warnings call it.
    name: String,
    buffer: Vec<u8>,
    history: Option<History>,
    /// How many of the buffer's bytes the program has read.
    read: usize,
    /// How many have been decoded. This runs ahead of `read` when the program peeks.
    decoded: usize,
    decoder: Decoder,
    /// The characters that have been decoded and not yet read.
    ahead: VecDeque<Decoded>,
    pub position: StreamPosition,
    /// Whether a byte-order mark is still to be looked for.
    pub expects_mark: bool,
    /// Whether one was found.
    pub has_mark: bool,
    /// Whether a carriage return and a line feed are read as one line feed.
    pub joins_line_ends: bool,
    pub is_past_end: bool,
    warnings: usize,
}

impl InputEnd {
    pub fn new(supply: Supply, host: &Arc<dyn Host>, name: &str) -> InputEnd {
        InputEnd {
            supply,
            host: host.clone(),
            name: name.to_owned(),
            buffer: Vec::new(),
            history: None,
            read: 0,
            decoded: 0,
            decoder: Decoder::new(Encoding::default()),
            ahead: VecDeque::new(),
            position: StreamPosition::default(),
            expects_mark: true,
            has_mark: false,
            joins_line_ends: true,
            is_past_end: false,
            warnings: 0,
        }
    }

    pub fn of_text(text: String, host: &Arc<dyn Host>) -> InputEnd {
        InputEnd {
            buffer: text.into(),
            expects_mark: false,
            joins_line_ends: false,
            ..InputEnd::new(Supply::Memory, host, "")
        }
    }

    pub fn is_from_host(&self) -> bool {
        matches!(self.supply, Supply::Host(_))
    }

    /// Whether all its bytes can be had at once. If not, looking ahead may have to wait.
    pub fn is_all_there(&self) -> bool {
        matches!(self.supply, Supply::Memory | Supply::File(_))
    }

    pub fn encoding(&self) -> Encoding {
        self.decoder.encoding()
    }

    /// The new encoding holds from the next character to be read.
    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.decoder = Decoder::new(encoding);
        self.expects_mark &= !encoding.mark().is_empty();
        self.decoded = self.read;
        self.ahead.clear();
    }

    /// Gets more bytes. Returns false at the end of the stream.
    fn fetch(&mut self) -> Fallible<bool> {
        check_interrupts();
        if !matches!(self.supply, Supply::Memory) {
            self.buffer.drain(..self.read);
            self.decoded -= self.read;
            self.read = 0;
        }
        if let Some(history) = &mut self.history
            && history.replay(&mut self.buffer, BLOCK).map_err(system_error)?
        {
            return Ok(true);
        }
        let before = self.buffer.len();
        match &mut self.supply {
            Supply::Memory => {}
            Supply::Host(prompts) => {
                let first = prompts.first.take();
                self.buffer
                    .extend(self.host.prompted_input(first.as_ref().unwrap_or(&prompts.usual)).unwrap_or_default());
            }
            Supply::File(file) => read_block(file, &mut self.buffer).map_err(system_error)?,
            Supply::Pipe(pipe) => {
                while !pipe.wait_for_input(Duration::from_millis(20)) {
                    check_interrupts();
                }
                read_block(pipe, &mut self.buffer).map_err(system_error)?;
            }
        }
        if let Some(history) = &mut self.history {
            history.record(&self.buffer[before..]).map_err(system_error)?;
        }
        Ok(self.buffer.len() > before)
    }

    /// Takes the byte-order mark, if one is expected and there. Returns false if that has shown the stream to be empty.
    pub fn look_for_mark(&mut self) -> Fallible<bool> {
        while self.expects_mark && Encoding::may_become_mark(&self.buffer[self.read..]) {
            if !self.fetch()? {
                self.expects_mark = self.read == self.buffer.len();
                return Ok(!self.expects_mark);
            }
        }
        if std::mem::take(&mut self.expects_mark)
            && let Some(encoding) = Encoding::marked(&self.buffer[self.read..])
        {
            self.read += encoding.mark().len();
            self.position.bytes += encoding.mark().len();
            self.has_mark = true;
            self.set_encoding(encoding);
        }
        Ok(true)
    }

    /// Adds a character to those ahead, unless the stream is at its end.
    #[inline]
    fn decode(&mut self) -> Fallible<Option<char>> {
        let next = match self.buffer.get(self.decoded) {
            Some(&byte) if byte.is_ascii() && byte != b'\r' && !self.expects_mark && self.encoding().is_utf8() => {
                Decoded { character: byte.into(), bytes: 1, is_bad: false }
            }
            _ => match self.decode_any()? {
                Some(next) => next,
                None => return Ok(None),
            },
        };
        self.decoded += next.bytes;
        self.ahead.push_back(next);
        Ok(Some(next.character))
    }

    fn decode_any(&mut self) -> Fallible<Option<Decoded>> {
        let mut is_at_end = !self.look_for_mark()?;
        let next = loop {
            match self.decoder.next(&self.buffer[self.decoded..], is_at_end) {
                Some(next) => break next,
                None if is_at_end => return Ok(None),
                None => is_at_end = !self.fetch()?,
            }
        };
        if next.character == '\r' && self.joins_line_ends && self.encoding() != Encoding::Octet {
            let line_feed = self.encoding().line_feed();
            while self.buffer.len() < self.decoded + next.bytes + line_feed.len() && self.fetch()? {}
            if self.buffer[self.decoded + next.bytes..].starts_with(line_feed) {
                return Ok(Some(Decoded { character: '\n', bytes: next.bytes + line_feed.len(), is_bad: false }));
            }
        }
        Ok(Some(next))
    }

    #[inline]
    pub fn peek(&mut self) -> Fallible<Option<char>> {
        match self.ahead.front() {
            Some(next) => Ok(Some(next.character)),
            None => self.decode(),
        }
    }

    /// Goes past a character that has been looked at.
    #[inline]
    pub fn advance(&mut self) {
        let Some(next) = self.ahead.pop_front() else { return };
        if next.is_bad {
            self.warn(next.character);
        }
        self.read += next.bytes;
        self.position.bytes += next.bytes;
        self.position.pass(next.character);
    }

    /// Adds at most `most` characters to the text. If it comes to one for which `is_stop` holds, it goes past that and
    /// gives it, without adding it.
    pub fn read_until(
        &mut self,
        text: &mut String,
        mut most: usize,
        is_stop: impl Fn(char) -> bool,
    ) -> Fallible<Option<char>> {
        loop {
            most -= self.read_ascii(text, most, &is_stop);
            afford(text.len());
            let Some(next) = (if most == 0 { None } else { self.peek()? }) else { return Ok(None) };
            self.advance();
            if is_stop(next) {
                return Ok(Some(next));
            }
            text.push(next);
            most -= 1;
        }
    }

    /// Takes a run of bytes that need no decoding straight from the buffer, and counts them.
    fn read_ascii(&mut self, text: &mut String, most: usize, is_stop: impl Fn(char) -> bool) -> usize {
        if !self.ahead.is_empty() || self.expects_mark || !self.encoding().extends_ascii() {
            return 0;
        }
        let unread = &self.buffer[self.read..];
        let unread = &unread[..unread.len().min(most)];
        let ends_run = |byte: u8| !byte.is_ascii() | (byte == b'\r') | is_stop(byte.into());
        // The test of a chunk has no early exit, so that the compiler can do all its bytes at once.
        let is_clear = |chunk: &&[u8; 16]| !chunk.iter().fold(false, |found, &byte| found | ends_run(byte));
        let clear = 16 * unread.as_chunks().0.iter().take_while(is_clear).count();
        let length = clear + unread[clear..].iter().take_while(|&&byte| !ends_run(byte)).count();
        text.push_str(str::from_utf8(&unread[..length]).unwrap_or_default());
        self.pass_ascii(length);
        length
    }

    /// Goes past so many bytes, which must need no decoding. No character may be ahead.
    fn pass_ascii(&mut self, length: usize) {
        self.position.pass_ascii(&self.buffer[self.read..self.read + length]);
        self.position.bytes += length;
        self.read += length;
        self.decoded = self.read;
    }

    /// Whether some bytes have been fetched and not read.
    pub fn has_unread(&self) -> bool {
        self.read < self.buffer.len()
    }

    /// Reads at most `most` characters, and waits only for the first. The text is empty at the end of the stream.
    pub fn read_pending(&mut self, most: usize) -> Fallible<String> {
        let mut text = String::new();
        self.read_until(&mut text, most.min(1), |_| false)?;
        let mut left = most.saturating_sub(1);
        while left > 0 && self.has_unread() {
            left -= self.read_ascii(&mut text, left, |_| false);
            if left > 0 && self.has_unread() {
                self.read_until(&mut text, 1, |_| false)?;
                left -= 1;
            }
        }
        Ok(text)
    }

    /// Looks at the next characters, of which there are fewer only at the end of the stream.
    pub fn peek_text(&mut self, count: usize) -> Fallible<String> {
        while self.ahead.len() < count && self.decode()?.is_some() {
            afford(self.ahead.len() * size_of::<Decoded>());
        }
        Ok(self.ahead.iter().take(count).map(|next| next.character).collect())
    }

    #[cold]
    fn warn(&mut self, stand_in: char) {
        self.warnings += 1;
        if self.warnings <= MOST_WARNINGS {
            let place = format!("{}:{}:{}", self.name, self.position.lines + 1, self.position.column + 1);
            let warning = format!("{place}: {}", bad_byte(self.buffer[self.read], self.encoding(), stand_in));
            let hint = "name its encoding, with the option `encoding(…)` of `open/4` or `set_stream/2`";
            self.host.report(Diagnostic::warning(warning).hint(hint));
        }
    }

    pub fn peek_byte(&mut self) -> Fallible<Option<u8>> {
        if self.read == self.buffer.len() {
            self.fetch()?;
        }
        Ok(self.buffer.get(self.read).copied())
    }

    /// Goes past a byte that has been looked at.
    pub fn advance_byte(&mut self) {
        self.position.pass(self.buffer[self.read].into());
        self.position.bytes += 1;
        self.read += 1;
        self.expects_mark = false;
        self.set_encoding(self.encoding());
    }

    /// Forgets what has been fetched and not read.
    pub fn drop_unread(&mut self) {
        self.history = None;
        self.read = self.buffer.len();
        self.set_encoding(self.encoding());
    }

    /// How many bytes it has in all, if that can be known.
    pub fn length(&self) -> usize {
        match &self.supply {
            Supply::File(file) | Supply::Pipe(file) => file.length() as usize,
            Supply::Memory | Supply::Host(_) => self.buffer.len(),
        }
    }

    /// As `seek`, but it uses the bytes in the buffer again if they reach back so far. It serves for a pipe too, as far
    /// back as the place where it was first called.
    pub fn return_to(&mut self, position: StreamPosition) -> Fallible<()> {
        if self.history.is_none() && !self.is_all_there() {
            let history = self.history.insert(History::starting_at(self.position.bytes));
            history.record(&self.buffer[self.read..]).map_err(system_error)?;
        }
        match self.position.bytes.checked_sub(position.bytes) {
            Some(0) => {}
            Some(distance) if distance <= self.read && position.bytes > 0 => {
                self.read -= distance;
                self.position = position;
                self.set_encoding(self.encoding());
            }
            _ => self.seek(position)?,
        }
        Ok(())
    }

    pub fn seek(&mut self, position: StreamPosition) -> Fallible<()> {
        if let Some(history) = &mut self.history {
            history.go_to(position.bytes).map_err(system_error)?;
            self.buffer.clear();
        } else if let Supply::File(file) | Supply::Pipe(file) = &mut self.supply {
            file.seek(SeekFrom::Start(position.bytes as u64)).map_err(system_error)?;
            self.buffer.clear();
        }
        self.read = position.bytes.min(self.buffer.len());
        self.position = position;
        self.is_past_end = false;
        self.expects_mark = position.bytes == 0 && (self.expects_mark || self.has_mark);
        self.set_encoding(self.encoding());
        Ok(())
    }
}

/// Adds what one read gives, which on a pipe is what has come so far.
fn read_block(file: &mut File, buffer: &mut Vec<u8>) -> io::Result<()> {
    let mut block = [0; BLOCK];
    loop {
        match file.read(&mut block) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => {
                buffer.extend(&block[..outcome?]);
                return Ok(());
            }
        }
    }
}
