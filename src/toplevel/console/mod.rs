//! The console: the one owner of the standard streams, and the [`Host`] that the top level gives its runtime.
//!
//! Answers, the program's output, messages and the status line come from several threads and share one screen. They
//! all pass through one lock here, which keeps them in order.

mod error_output;
mod output;
mod reading;
mod type_ahead;

use crate::platform::{environment, standard_streams, terminal};
use crate::runtime::{Diagnostic, Host, StandardInput};
use clap::ColorChoice;
use nu_ansi_term::Style;
use output::Output;
use parking_lot::{Condvar, Mutex};
use std::io;
use std::sync::{Arc, Once, Weak};
use type_ahead::TypeAhead;

const ERASE_LINE: &str = "\r\x1b[K";

pub struct Console {
    output: Mutex<Output>,
    /// Wakes the flusher thread when there is output for it.
    written: Condvar,
    /// Starts that thread at the first output.
    flusher: Once,
    /// The reference to this console that the thread is given.
    this: Weak<Console>,
    standard_input: Mutex<StandardInput>,
    pub type_ahead: TypeAhead,
    pub colours_output: bool,
    colours_errors: bool,
    /// Whether both outputs go to a terminal that can move its cursor.
    pub can_draw: bool,
    /// Whether everything is written as JSON objects, one on each line.
    pub is_json: bool,
}

/// Writes straight to standard error, without the console's lock. It is for dialogues, which have the screen to
/// themselves.
pub fn say(text: &str) {
    standard_streams::write_error(text.as_bytes());
}

/// The number of columns that text is laid out to.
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
            type_ahead: TypeAhead::default(),
            colours_output: colours(terminal::shows_output()),
            colours_errors: colours(terminal::shows_errors()),
            can_draw: !is_dumb && terminal::shows_output() && terminal::shows_errors(),
            is_json,
        })
    }

    /// The text in a style, if standard output has colour.
    pub fn paint(&self, style: Style, text: &str) -> String {
        if self.colours_output { style.paint(text).to_string() } else { text.to_owned() }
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
        self.line_for_program("|: ")
    }

    fn prompted_input(&self, prompt: &str) -> Option<Vec<u8>> {
        self.bytes_for_program(prompt)
    }

    fn key(&self) -> Option<char> {
        terminal::gives_input().then(|| self.key_for_program())
    }
}
