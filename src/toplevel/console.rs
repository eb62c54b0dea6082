//! Standard output and standard error.
//!
//! Output is buffered, and flushed a moment after it is written: a million answers cost few system
//! calls, and one answer followed by a long search still shows at once.

use super::ahead::Ahead;
use crate::platform::errors::plain_cause;
use crate::platform::{environment, process, standard_streams, terminal};
use crate::runtime::{Diagnostic, Host, StandardInput};
use clap::ColorChoice;
use nu_ansi_term::Style;
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::fmt;
use std::io;
use std::sync::{Arc, Once, Weak};
use std::time::Duration;

const FLUSH_DELAY: Duration = Duration::from_millis(15);
const BUFFER: usize = 1 << 14;
const ERASE_LINE: &str = "\r\x1b[K";

pub struct Console {
    output: Mutex<Output>,
    written: Condvar,
    flusher: Once,
    this: Weak<Console>,
    standard_input: Mutex<StandardInput>,
    pub ahead: Ahead,
    pub colours_output: bool,
    colours_errors: bool,
    /// Whether both outputs go to a terminal that can move its cursor.
    pub can_draw: bool,
    pub is_json: bool,
}

#[derive(Default)]
pub struct Output {
    buffer: Vec<u8>,
    is_mid_line: bool,
    /// The same for standard error.
    is_mid_remark: bool,
    /// For JSON, the text that has no line end yet.
    unfinished: Vec<u8>,
    shows_status: bool,
    /// How many readers are waiting for a person.
    readers: usize,
    is_withheld: bool,
}

/// While it lives, output does not appear just because time has passed.
pub struct Withheld<'a>(&'a Console);

impl Drop for Withheld<'_> {
    fn drop(&mut self) {
        self.0.output.lock().is_withheld = false;
        self.0.written.notify_one();
    }
}

impl Output {
    fn is_due(&self) -> bool {
        !self.buffer.is_empty() && !self.is_withheld
    }

    fn erase_status(&mut self) {
        if std::mem::take(&mut self.shows_status) {
            say(ERASE_LINE);
        }
    }

    fn flush(&mut self) {
        self.erase_status();
        match standard_streams::write_output(&self.buffer).and_then(|()| standard_streams::flush_output()) {
            Ok(()) => self.buffer.clear(),
            // The reader has all that it wanted.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => process::exit(0),
            Err(error) => {
                say(&format!("error: cannot write the output: {}\n", plain_cause(&error)));
                process::exit(super::ERROR);
            }
        }
    }
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn say(text: &str) {
    standard_streams::write_error(text.as_bytes());
}

/// In columns.
pub fn width() -> usize {
    terminal::width().map_or(80, |width| width.max(20))
}

pub fn json_line(kind: &str, text: &[u8]) -> String {
    format!("{}\n", serde_json::json!({ "type": kind, "text": String::from_utf8_lossy(text) }))
}

impl Console {
    pub fn new(colour: ColorChoice, is_interactive: bool, is_json: bool) -> Arc<Console> {
        let is_dumb = terminal::is_dumb();
        let is_plain = is_dumb || environment::raw_variable("NO_COLOR").is_some_and(|value| !value.is_empty());
        let colours = |is_terminal| {
            let is_fit = colour == ColorChoice::Auto && is_interactive && is_terminal && !is_plain;
            !is_json && (colour == ColorChoice::Always || is_fit)
        };
        Arc::new_cyclic(|this| Console {
            output: Mutex::default(),
            written: Condvar::new(),
            flusher: Once::new(),
            this: this.clone(),
            standard_input: Mutex::default(),
            ahead: Ahead::default(),
            colours_output: colours(terminal::shows_output()),
            colours_errors: colours(terminal::shows_errors()),
            can_draw: !is_dumb && terminal::shows_output() && terminal::shows_errors(),
            is_json,
        })
    }

    fn append(&self, output: &mut Output, bytes: &[u8]) {
        if output.buffer.is_empty() {
            self.flusher.call_once(|| self.start_flusher());
            self.written.notify_one();
        }
        output.is_mid_line = bytes.last().map_or(output.is_mid_line, |last| *last != b'\n');
        output.buffer.extend_from_slice(bytes);
        if output.buffer.len() >= BUFFER {
            output.flush();
        }
    }

    fn write(&self, bytes: &[u8]) {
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

    fn finish_text(&self, output: &mut Output) {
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

    /// Writes a text of any length as it is, in JSON too.
    pub fn stream(&self, write: impl FnOnce(&mut dyn fmt::Write) -> fmt::Result) {
        struct Adapter<'a>(&'a Console, String);
        impl fmt::Write for Adapter<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.1.push_str(text);
                if self.1.len() >= BUFFER {
                    self.0.append(&mut self.0.output.lock(), std::mem::take(&mut self.1).as_bytes());
                }
                Ok(())
            }
        }
        let mut adapter = Adapter(self, String::new());
        let _ = write(&mut adapter);
        self.append(&mut self.output.lock(), adapter.1.as_bytes());
    }

    /// Ends the line that the program left unfinished, if it did.
    pub fn fresh_line(&self) {
        let mut output = self.output.lock();
        self.finish_text(&mut output);
        if output.is_mid_line {
            self.append(&mut output, b"\n");
        }
    }

    pub fn paint(&self, style: Style, text: &str) -> String {
        if self.colours_output { style.paint(text).to_string() } else { text.to_owned() }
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

    /// Flushes, and keeps all other output back while the guard lives. Gives up if a writer is stuck.
    pub fn hold(&self, patience: Duration) -> Option<MutexGuard<'_, Output>> {
        let mut output = self.output.try_lock_for(patience)?;
        self.finish_text(&mut output);
        output.flush();
        Some(output)
    }

    /// A line of standard input, in whatever encoding it came.
    pub fn read_line(&self) -> Option<String> {
        let (line, warnings) = self.standard_input.lock().line()?;
        for warning in warnings {
            self.report(warning);
        }
        Some(line)
    }

    /// Lets `read` have the screen, with no status line on it.
    pub fn while_reading<T>(&self, read: impl FnOnce() -> T) -> T {
        struct Reader<'a>(&'a Console);
        impl Drop for Reader<'_> {
            fn drop(&mut self) {
                self.0.output.lock().readers -= 1;
            }
        }
        self.output.lock().readers += 1;
        let _reader = Reader(self);
        self.flush();
        read()
    }

    /// Shows a line that the next output erases, unless it would be in the way.
    pub fn show_status(&self, text: &str) {
        let Some(mut output) = self.output.try_lock() else { return };
        if output.readers == 0 && output.buffer.is_empty() && !output.is_mid_line && !output.is_mid_remark {
            let style = if self.colours_errors { Style::new().dimmed() } else { Style::new() };
            say(&format!("{ERASE_LINE}{}", style.paint(String::from_iter(text.chars().take(width() - 1)))));
            output.shows_status = true;
        }
    }

    fn write_error(&self, bytes: &[u8]) {
        let mut output = self.output.lock();
        self.finish_text(&mut output);
        output.flush();
        output.is_mid_remark = bytes.last().map_or(output.is_mid_remark, |last| *last != b'\n');
        standard_streams::write_error(bytes);
    }

    /// A line on standard error, in its place among the output.
    pub fn remark(&self, text: &str) {
        self.write_error(
            if self.is_json { json_line("remark", text.as_bytes()) } else { format!("{text}\n") }.as_bytes(),
        );
    }

    /// Moves to the start of a line of the screen, for a dialogue.
    pub fn fresh_screen_line(&self) {
        let mut output = self.output.lock();
        output.flush();
        if self.can_draw && std::mem::take(&mut output.is_mid_line) | std::mem::take(&mut output.is_mid_remark) {
            say("\n");
        }
    }
}

impl Host for Console {
    fn output(&self, bytes: &[u8]) -> io::Result<()> {
        self.write(bytes);
        Ok(())
    }

    fn report(&self, diagnostic: Diagnostic) {
        let text = if self.is_json { diagnostic.to_json().to_string() } else { diagnostic.render(self.colours_errors) };
        self.write_error((text + "\n").as_bytes());
    }

    fn error_output(&self, bytes: &[u8]) {
        if self.is_json {
            self.write_error(json_line("error_output", bytes).as_bytes())
        } else {
            self.write_error(bytes)
        }
    }

    fn flush(&self) {
        Console::flush(self);
    }

    fn input(&self) -> Option<String> {
        self.while_reading(|| {
            if !terminal::gives_input() {
                return self.read_line();
            }
            let prompt = if std::mem::take(&mut self.output.lock().is_mid_line) { "" } else { "|: " };
            self.ahead.line(prompt).or_else(|| {
                let start = self.ahead.unfinished_line();
                say(&format!("{prompt}{}", start.as_deref().unwrap_or_default()));
                let line = start.and_then(|start| Some(start + &self.read_line()?));
                say(if line.is_none() { "\n" } else { "" });
                line
            })
        })
    }

    fn input_bytes(&self) -> Option<Vec<u8>> {
        let mut input = self.standard_input.lock();
        if input.has_bytes() {
            return input.bytes_for_program();
        } else if !terminal::gives_input() {
            return self.while_reading(|| input.bytes_for_program());
        }
        drop(input);
        self.input().map(String::into_bytes)
    }
}
