//! How far a stream has come.

use memchr::{memchr_iter, memrchr};

#[derive(Clone, Copy, Default)]
pub struct StreamPosition {
    pub characters: usize,
    /// How many line ends have been passed.
    pub lines: usize,
    pub column: usize,
    pub bytes: usize,
}

/// The column that a character leads to, counted from zero.
pub fn column_after(column: usize, character: char) -> usize {
    match character {
        '\n' | '\r' => 0,
        '\t' => (column | 7) + 1,
        '\u{8}' => column.saturating_sub(1),
        _ => column + 1,
    }
}

impl StreamPosition {
    /// Counts a character, but not its bytes.
    #[inline]
    pub fn pass(&mut self, character: char) {
        self.characters += 1;
        self.lines += usize::from(character == '\n');
        self.column = column_after(self.column, character);
    }

    /// Counts the characters of a text, but not their bytes.
    pub fn pass_text(&mut self, text: &str) {
        if text.is_ascii() {
            return self.pass_ascii(text.as_bytes());
        }
        for character in text.chars() {
            self.pass(character);
        }
    }

    /// The same for a text that is known to be ASCII.
    pub fn pass_ascii(&mut self, run: &[u8]) {
        self.characters += run.len();
        // One pass with no early exit, which the compiler does many bytes at a time.
        if run.iter().fold(u8::MAX, |least, &byte| least.min(byte)) > b'\r' {
            self.column += run.len();
            return;
        }
        self.lines += memchr_iter(b'\n', run).count();
        let last_line = &run[memrchr(b'\n', run).unwrap_or(0)..];
        self.column = last_line.iter().fold(self.column, |column, &byte| column_after(column, byte.into()));
    }
}
