//! The program that bbl runs inside, as far as a system must know of it.

use crate::diagnostic::Diagnostic;
use std::io;

/// Everything that a runtime has to say goes to its host; the library itself never prints.
pub trait Host: Send + Sync {
    /// Takes what the program prints.
    fn output(&self, bytes: &[u8]) -> io::Result<()>;

    /// Takes an error or a warning.
    fn report(&self, diagnostic: Diagnostic);

    /// Takes what the program writes to `user_error`, and the lines of a trace.
    fn error_output(&self, _bytes: &[u8]) {}

    /// The program wants its output so far to be seen.
    fn flush(&self) {}

    /// The next line of `user_input` with its line end, or `None` at the end.
    fn input(&self) -> Option<String> {
        None
    }

    /// The next bytes of `user_input`, as soon as there are any, or `None` at the end. A host needs this only if
    /// its input may not be UTF-8, or may not come in lines.
    fn input_bytes(&self) -> Option<Vec<u8>> {
        self.input().map(String::into_bytes)
    }

    /// As `input_bytes`, for a host that shows a prompt when it asks a user to type. The program chooses the prompt.
    fn prompted_input(&self, _prompt: &str) -> Option<Vec<u8>> {
        self.input_bytes()
    }

    /// Waits for one key, for `get_single_char/1`. If the host has no keyboard it gives `None`, and a line of
    /// `user_input` is read instead.
    fn key(&self) -> Option<char> {
        None
    }
}
