//! A host for programs that want no say in where things go.

use crate::builtins::Host;
use crate::diagnostic::Diagnostic;
use std::io::{self, Write};

/// Uses the process's standard input, output and error.
pub struct StandardStreams;

impl Host for StandardStreams {
    fn output(&self, bytes: &[u8]) -> io::Result<()> {
        io::stdout().write_all(bytes)
    }

    fn report(&self, diagnostic: Diagnostic) {
        self.error_output(format!("{diagnostic}\n").as_bytes());
    }

    fn error_output(&self, bytes: &[u8]) {
        let _ = io::stderr().write_all(bytes);
    }

    fn flush(&self) {
        let _ = io::stdout().flush();
    }

    fn input(&self) -> Option<String> {
        let mut line = String::new();
        io::stdin().read_line(&mut line).ok().filter(|count| *count > 0).map(|_| line)
    }
}
