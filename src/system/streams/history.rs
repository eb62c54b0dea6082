//! What has come through a pipe, kept so that a lazy list can read it again after backtracking.

use crate::platform::temporary::{Spool, spool};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

pub struct History {
    bytes: Spool,
    /// Which of the stream's bytes it holds.
    held: Range<usize>,
    /// The next one to fetch.
    next: usize,
}

impl History {
    pub fn starting_at(start: usize) -> History {
        History { bytes: spool(), held: start..start, next: start }
    }

    /// Keeps bytes that have just been fetched from the pipe.
    pub fn record(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bytes.write_all(bytes)?;
        self.held.end += bytes.len();
        self.next = self.held.end;
        Ok(())
    }

    pub fn go_to(&mut self, place: usize) -> io::Result<()> {
        self.next = place.clamp(self.held.start, self.held.end);
        self.bytes.seek(SeekFrom::Start((self.next - self.held.start) as u64)).map(|_| ())
    }

    /// Adds at most `most` bytes to the buffer. Returns false if the next ones must come from the pipe.
    pub fn replay(&mut self, buffer: &mut Vec<u8>, most: usize) -> io::Result<bool> {
        let count = most.min(self.held.end - self.next);
        (&mut self.bytes).take(count as u64).read_to_end(buffer)?;
        self.next += count;
        Ok(count > 0)
    }
}
