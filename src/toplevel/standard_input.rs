//! Standard input, which the prompt and the program take turns to read. Neither gets more than a line at a time.

use crate::diagnostic::Source;
use crate::encoding::Encoding;
use crate::platform::standard_streams::{self, Received};
use crate::term::control::check_interrupts;
use std::time::Duration;

const BLOCK: usize = 1 << 16;

#[derive(Default)]
pub struct StandardInput {
    buffer: Vec<u8>,
    /// The bytes of the buffer that have been handed out, and those of all the input.
    taken: usize,
    total: usize,
    /// What a byte-order mark at the start said.
    marked: Option<Encoding>,
    /// Whether the program has had any bytes. The first that it gets must be the mark.
    has_program_read: bool,
}

impl StandardInput {
    pub fn has_bytes(&self) -> bool {
        self.taken < self.buffer.len()
    }

    /// False at the end.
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

    /// What has come so far, up to the end of a line.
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
        let mut units = rest.chunks_exact(line_feed.len());
        let count = units.position(|unit| unit == line_feed).map_or(rest.len() / line_feed.len(), |at| at + 1);
        let length = (count * line_feed.len()).max(1);
        self.taken += length;
        self.total += length;
        Some(&rest[..length])
    }

    /// For the program, which decodes for itself.
    pub fn piece(&mut self) -> Option<Vec<u8>> {
        let has_missed_mark = !std::mem::replace(&mut self.has_program_read, true) && self.total > 0;
        let mark = self.marked.filter(|encoding| has_missed_mark && !encoding.is_utf8()).map(Encoding::mark);
        Some([mark.unwrap_or_default(), self.next_bytes()?].concat())
    }

    pub fn line(&mut self) -> Option<Source> {
        let mut bytes = self.next_bytes()?.to_vec();
        while !bytes.ends_with(self.line_feed())
            && let Some(more) = self.next_bytes()
        {
            bytes.extend(more);
        }
        Some(Source::decoded("input", bytes, self.marked.unwrap_or_default()))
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
