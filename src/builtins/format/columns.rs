//! The text that `format/2` has made so far, and its column stops.

use super::repeated;
use crate::system::streams::column_after;

pub struct Columns {
    pub text: String,
    /// See `Dialect::has_drifting_columns`.
    is_drifting: bool,
    /// A place in the text, and the column that it counts as.
    origin: (usize, usize),
    /// Where the text of the current column starts, and the column that was asked for there.
    stop: (usize, usize),
    /// Where in it to pad, and with what.
    fills: Vec<(usize, char)>,
}

impl Columns {
    pub fn new(first_column: usize, is_drifting: bool) -> Columns {
        let text = String::with_capacity(64);
        Columns { text, is_drifting, origin: (0, first_column), stop: (0, 0), fills: Vec::new() }
    }

    fn line_start(&self, offset: usize) -> usize {
        self.text[..offset].rfind('\n').map_or(0, |at| at + 1)
    }

    fn column_at(&self, offset: usize) -> usize {
        let line = self.line_start(offset);
        let (start, column) = if line > self.origin.0 { (line, 0) } else { self.origin };
        let step =
            |column, next| if self.is_drifting && next == '\t' { column | 7 } else { column_after(column, next) };
        self.text[start..offset].chars().fold(column, step)
    }

    pub fn column(&self) -> usize {
        self.column_at(self.text.len())
    }

    /// The column that `~+` counts from.
    pub fn last_stop(&self) -> usize {
        if self.is_drifting { self.stop.1 } else { self.column_at(self.stop.0.max(self.line_start(self.text.len()))) }
    }

    pub fn add_fill(&mut self, fill: char) {
        self.fills.push((self.text.len(), fill));
    }

    /// Starts a new line if the text has reached a column, and keeps the last fill for it.
    pub fn wrap_at(&mut self, column: usize) {
        if self.is_drifting && self.column() >= column {
            self.text.push('\n');
            let fill = std::mem::take(&mut self.fills).last().map_or(' ', |fill| fill.1);
            self.add_fill(fill);
        }
    }

    /// Shares padding among the column's fill points, or puts it after the text if there are none.
    pub fn pad_to(&mut self, column: usize) {
        let width = column.saturating_sub(self.column());
        let start = if self.is_drifting { 0 } else { self.line_start(self.text.len()) };
        self.fills.retain(|fill| fill.0 >= start);
        if self.fills.is_empty() {
            self.add_fill(' ');
        }
        let count = self.fills.len();
        for (from_last, (at, fill)) in self.fills.drain(..).rev().enumerate() {
            self.text.insert_str(at, &repeated(fill, width / count + usize::from(from_last < width % count)));
        }
        self.stop = (self.text.len(), column);
        if self.is_drifting {
            self.origin = self.stop;
        }
    }

    /// Drops the text that still waits for its padding, as an error does.
    pub fn drop_pending(&mut self) {
        if let Some(&(first, _)) = self.fills.first().filter(|_| self.is_drifting) {
            self.text.truncate(first);
        }
    }
}
