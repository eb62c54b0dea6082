//! Standard input, when it is read without the line editor: from a pipe, or by the running program.

use super::{Console, say};
use crate::platform::signals;
use crate::platform::terminal::{self, CONTROL_C, Keys};
use crate::runtime::Host;

impl Console {
    /// The next line of standard input, decoded from whatever encoding it came in.
    pub fn read_line(&self) -> Option<String> {
        let (line, warnings) = self.standard_input.lock().line()?;
        for warning in warnings {
            self.report(warning);
        }
        Some(line)
    }

    /// Flushes the output and runs `read`, keeping the status line off the screen meanwhile.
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

    /// The next line for the running program, as for `read/1`.
    pub(super) fn line_for_program(&self, prompt: &str) -> Option<String> {
        self.while_reading(|| if terminal::gives_input() { self.ask_for_line(prompt) } else { self.read_line() })
    }

    /// The next bytes for the running program, which end at the end of a line or before it.
    pub(super) fn bytes_for_program(&self, prompt: &str) -> Option<Vec<u8>> {
        let mut input = self.standard_input.lock();
        if input.has_bytes() {
            return input.bytes_for_program();
        } else if !terminal::gives_input() {
            return self.while_reading(|| input.bytes_for_program());
        }
        drop(input);
        self.line_for_program(prompt).map(String::into_bytes)
    }

    /// The next key at the terminal. Ctrl-C interrupts the program, as it does at any other time.
    pub(super) fn key_for_program(&self) -> char {
        let keys = Keys::open();
        let mut bytes = vec![self.while_reading(|| self.type_ahead.key(&keys))];
        while str::from_utf8(&bytes).is_err_and(|error| error.error_len().is_none()) {
            bytes.push(keys.wait());
        }
        drop(keys);
        if bytes == [CONTROL_C] {
            signals::interrupt();
        }
        String::from_utf8_lossy(&bytes).chars().next().unwrap_or_default()
    }

    /// Prompts for a line at the terminal. Text that was typed ahead is used first.
    fn ask_for_line(&self, prompt: &str) -> Option<String> {
        // If the program has left a line unfinished, that is its own prompt.
        let prompt = if std::mem::take(&mut self.output.lock().is_mid_line) { "" } else { prompt };
        if let Some(line) = self.type_ahead.line(prompt) {
            return Some(line);
        }
        let start = self.type_ahead.unfinished_line();
        say(&format!("{prompt}{}", start.as_deref().unwrap_or_default()));
        let line = start.and_then(|start| Some(start + &self.read_line()?));
        if line.is_none() {
            say("\n");
        }
        line
    }
}
