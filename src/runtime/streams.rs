//! A host for programs that want no say in where things go.

use crate::builtins::Host;
use crate::diagnostic::Diagnostic;
use std::io::{self, BufRead, Write};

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

    fn input_bytes(&self) -> Option<Vec<u8>> {
        let mut stdin = io::stdin().lock();
        // The lines after the first are left for the host program.
        let line = stdin.fill_buf().ok()?.split_inclusive(|byte| *byte == b'\n').next()?.to_vec();
        stdin.consume(line.len());
        Some(line)
    }
}
