//! Standard output and standard error.
//!
//! Output is buffered, and flushed a moment after it is written: a million answers cost few system
//! calls, and one answer followed by a long search still shows at once.

use crate::builtins::Host;
use crate::diagnostic::Diagnostic;
use clap::ColorChoice;
use nu_ansi_term::Style;
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::fmt;
use std::io::{self, BufRead, IsTerminal, Write};
use std::sync::{Arc, Once, Weak};
use std::time::Duration;

const FLUSH_DELAY: Duration = Duration::from_millis(15);
const BUFFER: usize = 1 << 14;

pub struct Console {
    output: Mutex<Output>,
    written: Condvar,
    flusher: Once,
    this: Weak<Console>,
    colours_output: bool,
    colours_errors: bool,
}

#[derive(Default)]
pub struct Output {
    buffer: Vec<u8>,
    is_mid_line: bool,
}

impl Output {
    pub fn flush(&mut self) {
        let mut stdout = io::stdout().lock();
        match stdout.write_all(&self.buffer).and_then(|()| stdout.flush()) {
            Ok(()) => self.buffer.clear(),
            // The reader has all that it wanted.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
            Err(error) => {
                say(&format!("error: cannot write the output: {}\n", crate::diagnostic::plain_cause(&error)));
                std::process::exit(2);
            }
        }
    }
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// A line of standard input, in whatever encoding it came.
pub fn read_line() -> Option<String> {
    let mut bytes = Vec::new();
    io::stdin()
        .lock()
        .read_until(b'\n', &mut bytes)
        .ok()
        .filter(|count| *count > 0)
        .map(|_| crate::diagnostic::decode(bytes))
}

impl Console {
    pub fn new(colour: ColorChoice, is_interactive: bool) -> Arc<Console> {
        let is_set = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        let is_plain = is_set("NO_COLOR").is_some() || is_set("TERM").is_none_or(|name| name == "dumb");
        let colours = |is_terminal| {
            colour == ColorChoice::Always || colour == ColorChoice::Auto && is_interactive && is_terminal && !is_plain
        };
        Arc::new_cyclic(|this| Console {
            output: Mutex::default(),
            written: Condvar::new(),
            flusher: Once::new(),
            this: this.clone(),
            colours_output: colours(io::stdout().is_terminal()),
            colours_errors: colours(io::stderr().is_terminal()),
        })
    }

    fn write(&self, bytes: &[u8]) {
        let mut output = self.output.lock();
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

    fn start_flusher(&self) {
        let Some(console) = self.this.upgrade() else { return };
        // Without this thread, output still appears when the buffer fills or the query ends.
        let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(move || {
            loop {
                console.written.wait_while(&mut console.output.lock(), |output| output.buffer.is_empty());
                std::thread::sleep(FLUSH_DELAY);
                console.flush();
            }
        });
    }

    pub fn print(&self, text: &str) {
        self.write(text.as_bytes());
    }

    pub fn display(&self, item: &dyn fmt::Display) {
        struct Adapter<'a>(&'a Console, String);
        impl fmt::Write for Adapter<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.1.push_str(text);
                if self.1.len() >= BUFFER {
                    self.0.print(&std::mem::take(&mut self.1));
                }
                Ok(())
            }
        }
        let mut adapter = Adapter(self, String::new());
        let _ = fmt::write(&mut adapter, format_args!("{item}"));
        self.print(&adapter.1);
    }

    /// Ends the line that the program left unfinished, if it did.
    pub fn fresh_line(&self) {
        let is_mid_line = self.output.lock().is_mid_line;
        self.print(if is_mid_line { "\n" } else { "" });
    }

    pub fn paint(&self, style: Style, text: &str) -> String {
        if self.colours_output { style.paint(text).to_string() } else { text.to_owned() }
    }

    pub fn flush(&self) {
        self.output.lock().flush();
    }

    /// Flushes, and keeps all other output back while the guard lives. Gives up if a writer is stuck.
    pub fn hold(&self, patience: Duration) -> Option<MutexGuard<'_, Output>> {
        let mut output = self.output.try_lock_for(patience)?;
        output.flush();
        Some(output)
    }

    /// A line on standard error, in its place among the output.
    pub fn remark(&self, text: &str) {
        let mut output = self.output.lock();
        output.flush();
        say(&format!("{text}\n"));
    }
}

impl Host for Console {
    fn output(&self, bytes: &[u8]) -> io::Result<()> {
        self.write(bytes);
        Ok(())
    }

    fn report(&self, diagnostic: Diagnostic) {
        self.remark(&diagnostic.render(self.colours_errors));
    }

    fn error_output(&self, bytes: &[u8]) {
        let mut output = self.output.lock();
        output.flush();
        let _ = io::stderr().write_all(bytes);
    }

    fn flush(&self) {
        Console::flush(self);
    }

    fn input(&self) -> Option<String> {
        let is_mid_line = self.output.lock().is_mid_line;
        Console::flush(self);
        if io::stdin().is_terminal() {
            say(if is_mid_line { "" } else { "|: " });
            super::keys::wait_for_line();
            self.output.lock().is_mid_line = false;
        }
        read_line()
    }
}
