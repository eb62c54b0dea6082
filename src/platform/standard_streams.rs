//! Standard input, output and error.
//!
//! There are two ways to read, and a process must keep to one. [`read_line`] and [`read_line_bytes`] share the
//! standard library's buffer with a program that embeds bbl. [`wait_for_input`] and [`read_unbuffered`] go round
//! that buffer, which lets a reader give up waiting.

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use std::io::{self, BufRead, Write};
use std::os::fd::AsFd;
use std::time::Duration;

/// Writes to standard output. What follows the last line end may wait for [`flush_output`].
pub fn write_output(bytes: &[u8]) -> io::Result<()> {
    io::stdout().write_all(bytes)
}

pub fn flush_output() -> io::Result<()> {
    io::stdout().flush()
}

/// Writes to standard error. A failure is ignored, since there is nowhere left to report it.
pub fn write_error(bytes: &[u8]) {
    let _ = io::stderr().write_all(bytes);
}

/// The next line with its line end, or `None` at the end of input or if the line is not UTF-8.
pub fn read_line() -> Option<String> {
    let mut line = String::new();
    let count = io::stdin().read_line(&mut line).ok()?;
    (count > 0).then_some(line)
}

/// The bytes that have arrived, up to and including the first line end, or `None` at the end of input. Later lines
/// stay in the buffer for other readers.
pub fn read_line_bytes() -> Option<Vec<u8>> {
    let mut input = io::stdin().lock();
    let line = input.fill_buf().ok()?.split_inclusive(|byte| *byte == b'\n').next()?.to_vec();
    input.consume(line.len());
    Some(line)
}

/// Waits for input or for the end of it, and says whether a read would now return at once. With no timeout, only a
/// signal cuts the wait short.
pub fn wait_for_input(timeout: Option<Duration>) -> bool {
    let timeout = timeout.map_or(PollTimeout::NONE, |time| PollTimeout::try_from(time).unwrap_or(PollTimeout::MAX));
    let outcome = poll(&mut [PollFd::new(io::stdin().as_fd(), PollFlags::POLLIN)], timeout);
    !matches!(outcome, Ok(0) | Err(Errno::EINTR))
}

/// The outcome of [`read_unbuffered`].
pub enum Received {
    /// This many bytes were read, and at least one.
    Bytes(usize),
    /// A signal came first, or the input is set not to block. The read should be tried again.
    NothingYet,
    /// The input has ended, or cannot be read.
    End,
}

/// Reads as many bytes as have arrived and fit in the buffer.
pub fn read_unbuffered(buffer: &mut [u8]) -> Received {
    match nix::unistd::read(io::stdin(), buffer) {
        Err(Errno::EINTR | Errno::EAGAIN) => Received::NothingYet,
        Ok(0) | Err(_) => Received::End,
        Ok(count) => Received::Bytes(count),
    }
}
