//! Standard error: messages, remarks and the status line.
//!
//! It has no buffer. Standard output is flushed before each message, so that the two appear in the order in which
//! they were written.

use super::{Console, ERASE_LINE, json_line, say, width};
use crate::platform::standard_streams;
use nu_ansi_term::Style;

impl Console {
    /// Shows a line that the next output erases. It is left out if it would disturb a prompt or an unfinished line.
    pub fn show_status(&self, text: &str) {
        let Some(mut output) = self.output.try_lock() else { return };
        if output.readers == 0 && output.buffer.is_empty() && !output.is_mid_line && !output.is_mid_remark {
            let style = if self.colours_errors { Style::new().dimmed() } else { Style::new() };
            say(&format!("{ERASE_LINE}{}", style.paint(String::from_iter(text.chars().take(width() - 1)))));
            output.shows_status = true;
        }
    }

    pub(super) fn write_error(&self, bytes: &[u8]) {
        let mut output = self.output.lock();
        self.finish_text(&mut output);
        output.flush();
        output.is_mid_remark = bytes.last().map_or(output.is_mid_remark, |last| *last != b'\n');
        standard_streams::write_error(bytes);
    }

    /// Writes a line of the top level's own, such as `loaded lists.pl`.
    pub fn remark(&self, text: &str) {
        let line = if self.is_json { json_line("remark", text.as_bytes()) } else { format!("{text}\n") };
        self.write_error(line.as_bytes());
    }

    /// Moves to the start of a line of the screen, for a dialogue.
    pub fn fresh_screen_line(&self) {
        let mut output = self.output.lock();
        output.flush();
        if !self.can_draw {
            return;
        }
        let was_mid_line = std::mem::take(&mut output.is_mid_line);
        let was_mid_remark = std::mem::take(&mut output.is_mid_remark);
        if was_mid_line || was_mid_remark {
            say("\n");
        }
    }
}
