//! The simplest host: it connects a runtime to the process's standard streams.

use crate::diagnostic::Diagnostic;
use crate::platform::standard_streams;
use crate::system::Host;
use std::io;

/// Uses the process's standard input, output and error.
pub struct StandardStreams;

impl Host for StandardStreams {
    fn output(&self, bytes: &[u8]) -> io::Result<()> {
        standard_streams::write_output(bytes)
    }

    fn report(&self, diagnostic: Diagnostic) {
        self.error_output(format!("{diagnostic}\n").as_bytes());
    }

    fn error_output(&self, bytes: &[u8]) {
        standard_streams::write_error(bytes);
    }

    fn flush(&self) {
        let _ = standard_streams::flush_output();
    }

    fn input(&self) -> Option<String> {
        standard_streams::read_line()
    }

    fn input_bytes(&self) -> Option<Vec<u8>> {
        standard_streams::read_line_bytes()
    }
}
