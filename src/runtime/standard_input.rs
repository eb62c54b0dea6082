//! Standard input, for a front end that reads it in turns with the program.
//!
//! Neither gets more than a line at a time, so neither takes what was meant for the other. A wait for input can be
//! interrupted like any other work of a runtime.

use crate::diagnostic::{Diagnostic, Source};
use crate::encoding::Encoding;
use crate::platform::standard_streams::{self, Received};
use crate::term::control::check_interrupts;
use std::time::Duration;

const BLOCK: usize = 1 << 16;

#[derive(Default)]
pub struct StandardInput {
    buffer: Vec<u8>,
    /// How many bytes of the buffer have been handed out.
    taken: usize,
    /// How many bytes have been handed out since the input began.
    total: usize,
    /// The encoding that a byte-order mark at the start of the input named.
    marked: Option<Encoding>,
    /// Whether the program has been given any bytes yet.
    has_program_read: bool,
}

impl StandardInput {
    /// Whether some bytes can be had without waiting.
    pub fn has_bytes(&self) -> bool {
        self.taken < self.buffer.len()
    }

    /// Waits for more bytes and adds them to the buffer. Returns false at the end of input.
    fn fetch(&mut self) -> bool {
        self.buffer.drain(..std::mem::take(&mut self.taken));
        let mut block = vec![0; BLOCK];
        loop {
            wait_for_input();
            match standard_streams::read_unbuffered(&mut block) {
                Received::NothingYet => {}
                Received::End => return false,
                Received::Bytes(count) => {
                    self.buffer.extend(&block[..count]);
                    return true;
                }
            }
        }
    }

    fn line_feed(&self) -> &'static [u8] {
        self.marked.unwrap_or_default().line_feed()
    }

    /// Hands out the bytes that have arrived, up to and including the first line end.
    fn next_bytes(&mut self) -> Option<&[u8]> {
        if !self.has_bytes() && !self.fetch() {
            return None;
        }
        if self.total == 0 {
            while Encoding::may_become_mark(&self.buffer) && self.fetch() {}
            self.marked = Encoding::marked(&self.buffer);
        }
        let line_feed = self.line_feed();
        while self.buffer.len() - self.taken < line_feed.len() && self.fetch() {}
        let rest = &self.buffer[self.taken..];
        let end = match *line_feed {
            [only] => memchr::memchr(only, rest),
            _ => rest.chunks_exact(line_feed.len()).position(|unit| unit == line_feed),
        };
        let count = end.map_or(rest.len() / line_feed.len(), |at| at + 1);
        let length = (count * line_feed.len()).max(1);
        self.taken += length;
        self.total += length;
        Some(&rest[..length])
    }

    /// At most one line of bytes for the program, which decodes them itself. If the front end has already taken a
    /// UTF-16 byte-order mark, the program is given it again, so that it knows the encoding.
    pub fn bytes_for_program(&mut self) -> Option<Vec<u8>> {
        let has_missed_mark = !std::mem::replace(&mut self.has_program_read, true) && self.total > 0;
        let mark = self.marked.filter(|encoding| has_missed_mark && !encoding.is_utf8()).map(Encoding::mark);
        Some([mark.unwrap_or_default(), self.next_bytes()?].concat())
    }

    /// A whole line for the front end, decoded, with a warning for each byte that did not fit the encoding.
    pub fn line(&mut self) -> Option<(String, Vec<Diagnostic>)> {
        let mut bytes = self.next_bytes()?.to_vec();
        while !bytes.ends_with(self.line_feed())
            && let Some(more) = self.next_bytes()
        {
            bytes.extend(more);
        }
        let line = Source::decoded("input", bytes, self.marked.unwrap_or_default());
        let warnings = line.warnings().collect();
        Some((line.text, warnings))
    }
}

/// Waits until standard input can be read, and checks for interrupts meanwhile.
fn wait_for_input() {
    loop {
        let was_ready = standard_streams::wait_for_input(Some(Duration::from_millis(20)));
        check_interrupts();
        // If the run was paused just now, whoever paused it may have taken the input, so it is looked for again.
        if was_ready && standard_streams::wait_for_input(Some(Duration::ZERO)) {
            return;
        }
    }
}
