//! Text that was pasted or typed before anything asked for it.
//!
//! The prompt, the question after an answer, the debugger and `read/1` all look here first. So a pasted block is
//! taken just as it would be from a pipe.

use super::say;
use crate::platform::terminal::{CONTROL_D, Keys};
use parking_lot::Mutex;
use std::collections::VecDeque;

#[derive(Default)]
pub struct TypeAhead(Mutex<Pending>);

#[derive(Default)]
struct Pending {
    lines: VecDeque<PendingLine>,
    /// What follows the last line end.
    rest: String,
}

struct PendingLine {
    text: String,
    /// Whether the line editor has already put it on the screen.
    is_shown: bool,
}

impl TypeAhead {
    pub fn add(&self, text: &str, is_shown: bool) {
        let mut pending = self.0.lock();
        let whole = std::mem::take(&mut pending.rest) + text;
        let (lines, rest) = whole.split_at(whole.rfind('\n').map_or(0, |end| end + 1));
        pending.lines.extend(lines.split_inclusive('\n').map(|line| PendingLine { text: line.to_owned(), is_shown }));
        pending.rest = rest.to_owned();
    }

    pub fn clear(&self) {
        *self.0.lock() = Pending::default();
    }

    pub fn has_lines(&self) -> bool {
        !self.0.lock().lines.is_empty()
    }

    /// Takes the next whole line, and shows it after the prompt as if it had been typed there.
    pub fn line(&self, prompt: &str) -> Option<String> {
        let PendingLine { text, is_shown } = self.0.lock().lines.pop_front()?;
        let line = text.replace(|character: char| character.is_control() && !character.is_whitespace(), "");
        if !is_shown {
            say(&format!("{prompt}{line}"));
        }
        Some(line)
    }

    /// Takes the text after the last whole line. It is `None` if that is just Ctrl-D, which ends the input.
    pub fn unfinished_line(&self) -> Option<String> {
        let rest = std::mem::take(&mut self.0.lock().rest);
        (rest.as_bytes() != [CONTROL_D]).then(|| rest.replace(char::is_control, ""))
    }

    /// Whether the next line that is not blank holds only `;`, and so asks for another answer. Such a line is used
    /// up. It is `None` if no line is waiting, and the user must be asked.
    pub fn wants_more(&self) -> Option<bool> {
        let mut pending = self.0.lock();
        while pending.lines.pop_front_if(|line| line.text.trim().is_empty()).is_some() {}
        let wants_more = pending.lines.front()?.text.trim() == ";";
        if wants_more {
            pending.lines.pop_front();
        }
        Some(wants_more)
    }

    /// The next key. One that was typed ahead comes first, unless whole lines are waiting before it.
    pub fn key(&self, keys: &Keys) -> u8 {
        let mut pending = self.0.lock();
        if pending.lines.is_empty() && !pending.rest.is_empty() {
            return pending.rest.remove(0).try_into().unwrap_or_default();
        }
        drop(pending);
        keys.wait()
    }
}
