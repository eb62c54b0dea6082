//! What was pasted or typed before anything asked for it.
//!
//! The prompt, the More keys, the debugger and `read/1` all look here first, so that a pasted block is
//! taken as it would be from a pipe.

use super::console::say;
use crate::platform::terminal::{CONTROL_D, Keys};
use parking_lot::Mutex;
use std::collections::VecDeque;

#[derive(Default)]
pub struct Ahead(Mutex<State>);

#[derive(Default)]
struct State {
    /// Each with whether it is on the screen already.
    lines: VecDeque<(String, bool)>,
    /// What follows the last line end.
    rest: String,
}

impl Ahead {
    pub fn add(&self, text: &str, is_shown: bool) {
        let mut state = self.0.lock();
        let whole = std::mem::take(&mut state.rest) + text;
        let (lines, rest) = whole.split_at(whole.rfind('\n').map_or(0, |end| end + 1));
        state.lines.extend(lines.split_inclusive('\n').map(|line| (line.to_owned(), is_shown)));
        state.rest = rest.to_owned();
    }

    pub fn clear(&self) {
        *self.0.lock() = State::default();
    }

    pub fn has_lines(&self) -> bool {
        !self.0.lock().lines.is_empty()
    }

    /// Shows the line after a prompt, as if it had been typed there.
    pub fn line(&self, prompt: &str) -> Option<String> {
        let (line, is_shown) = self.0.lock().lines.pop_front()?;
        let line = line.replace(|own: char| own.is_control() && !own.is_whitespace(), "");
        if !is_shown {
            say(&format!("{prompt}{line}"));
        }
        Some(line)
    }

    /// The start of a line; `None` if it is the end of input.
    pub fn unfinished_line(&self) -> Option<String> {
        let rest = std::mem::take(&mut self.0.lock().rest);
        (rest.as_bytes() != [CONTROL_D]).then(|| rest.replace(char::is_control, ""))
    }

    /// Takes a pasted line that holds only `;`. `None` if nothing has been pasted.
    pub fn wants_more(&self) -> Option<bool> {
        let mut state = self.0.lock();
        let is_more = state.lines.iter().find(|line| !line.0.trim().is_empty()).map(|line| line.0.trim() == ";");
        while state.lines.pop_front_if(|line| line.0.trim().is_empty()).is_some() {}
        state.lines.pop_front_if(|_| is_more == Some(true));
        is_more
    }

    pub fn key(&self, keys: &Keys) -> u8 {
        let mut state = self.0.lock();
        let typed = (state.lines.is_empty() && !state.rest.is_empty()).then(|| state.rest.remove(0));
        drop(state);
        typed.map_or_else(|| keys.wait(), |key| key.try_into().unwrap_or_default())
    }
}
