//! Standard output.
//!
//! Output is buffered, and a thread flushes it a moment after it is written. So a million answers cost few system
//! calls, and one answer followed by a long search still shows at once.

use super::{Console, ERASE_LINE, json_line, say};
use crate::platform::errors::plain_cause;
use crate::platform::{process, standard_streams};
use crate::toplevel::ERROR;
use parking_lot::MutexGuard;
use std::time::Duration;
use std::{fmt, io};

const FLUSH_DELAY: Duration = Duration::from_millis(15);
/// The buffer is flushed at once when it holds this many bytes.
const BUFFER: usize = 1 << 14;

/// The output that has not been flushed, and what is known of the screen.
#[derive(Default)]
pub struct Output {
    pub(super) buffer: Vec<u8>,
    /// Whether the last line of standard output has no line end yet.
    pub(super) is_mid_line: bool,
    /// Whether the last line of standard error has no line end yet.
    pub(super) is_mid_remark: bool,
    /// In JSON, the program's output since its last line end, which will become one object.
    unfinished: Vec<u8>,
    pub(super) shows_status: bool,
    /// How many threads are waiting for input. The status line stays away while there are any.
    pub(super) readers: usize,
    is_withheld: bool,
}

/// While this lives, the flusher thread leaves the buffer alone. Other flushes still happen.
pub struct Withheld<'a>(&'a Console);

impl Drop for Withheld<'_> {
    fn drop(&mut self) {
        self.0.output.lock().is_withheld = false;
        self.0.written.notify_one();
    }
}

impl Output {
    /// Whether the flusher thread has anything to do.
    fn is_due(&self) -> bool {
        !self.buffer.is_empty() && !self.is_withheld
    }

    fn erase_status(&mut self) {
        if std::mem::take(&mut self.shows_status) {
            say(ERASE_LINE);
        }
    }

    pub(super) fn flush(&mut self) {
        self.erase_status();
        match standard_streams::write_output(&self.buffer).and_then(|()| standard_streams::flush_output()) {
            Ok(()) => self.buffer.clear(),
            // A reader such as `head` closes the pipe when it has all that it wants, which is no error.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => process::exit(0),
            Err(error) => {
                say(&format!("error: cannot write the output: {}\n", plain_cause(&error)));
                process::exit(ERROR);
            }
        }
    }
}

impl Console {
    /// Adds bytes to the buffer as they are.
    fn append(&self, output: &mut Output, bytes: &[u8]) {
        if output.buffer.is_empty() && !bytes.is_empty() {
            self.flusher.call_once(|| self.start_flusher());
            self.written.notify_one();
        }
        output.is_mid_line = bytes.last().map_or(output.is_mid_line, |last| *last != b'\n');
        output.buffer.extend_from_slice(bytes);
        if output.buffer.len() >= BUFFER {
            output.flush();
        }
    }

    /// Writes output. In JSON each line of it becomes an object, and a very long line becomes several.
    pub(super) fn write(&self, bytes: &[u8]) {
        let mut output = self.output.lock();
        if !self.is_json {
            return self.append(&mut output, bytes);
        }
        for piece in bytes.split_inclusive(|byte| *byte == b'\n') {
            output.unfinished.extend_from_slice(piece);
            if piece.ends_with(b"\n") || output.unfinished.len() > BUFFER && piece.last().is_some_and(u8::is_ascii) {
                self.finish_text(&mut output);
            }
        }
    }

    /// In JSON, writes the object for the output that has been gathered so far.
    pub(super) fn finish_text(&self, output: &mut Output) {
        let text = std::mem::take(&mut output.unfinished);
        if !text.is_empty() {
            self.append(output, json_line("output", &text).as_bytes());
        }
    }

    fn start_flusher(&self) {
        let Some(console) = self.this.upgrade() else { return };
        // Without this thread, output still appears when the buffer fills or the query ends.
        let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(move || {
            loop {
                console.written.wait_while(&mut console.output.lock(), |output| !output.is_due());
                std::thread::sleep(FLUSH_DELAY);
                // The editor may have the screen by now, and then there is nothing to flush.
                let mut output = console.output.lock();
                if output.is_due() {
                    output.flush();
                }
            }
        });
    }

    pub fn print(&self, text: &str) {
        self.write(text.as_bytes());
    }

    /// Writes a text of any length without holding all of it in memory. It is not wrapped in a JSON object.
    pub fn stream(&self, write: impl FnOnce(&mut dyn fmt::Write) -> fmt::Result) {
        struct Adapter<'a> {
            console: &'a Console,
            text: String,
        }
        impl fmt::Write for Adapter<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.text.push_str(text);
                if self.text.len() >= BUFFER {
                    self.console.append(&mut self.console.output.lock(), std::mem::take(&mut self.text).as_bytes());
                }
                Ok(())
            }
        }
        let mut adapter = Adapter { console: self, text: String::new() };
        let _ = write(&mut adapter);
        self.append(&mut self.output.lock(), adapter.text.as_bytes());
    }

    /// Ends the line that the program left unfinished, if it did.
    pub fn fresh_line(&self) {
        let mut output = self.output.lock();
        self.finish_text(&mut output);
        if output.is_mid_line {
            self.append(&mut output, b"\n");
        }
    }

    pub fn flush(&self) {
        let mut output = self.output.lock();
        self.finish_text(&mut output);
        output.flush();
    }

    pub fn withhold(&self) -> Withheld<'_> {
        self.output.lock().is_withheld = true;
        Withheld(self)
    }

    /// Flushes, and blocks all other output while the guard lives. It gives up after `patience`, since a writer may be
    /// stuck on a full pipe.
    pub fn hold(&self, patience: Duration) -> Option<MutexGuard<'_, Output>> {
        let mut output = self.output.try_lock_for(patience)?;
        self.finish_text(&mut output);
        output.flush();
        Some(output)
    }
}
