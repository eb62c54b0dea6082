//! How far a stream has come.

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

    /// Counts characters that take one byte each, and those bytes.
    pub fn pass_ascii(&mut self, run: &[u8]) {
        self.characters += run.len();
        self.bytes += run.len();
        let last_line = run.iter().rposition(|&byte| byte == b'\n').unwrap_or(0);
        self.lines += run.iter().take(last_line + 1).filter(|&&byte| byte == b'\n').count();
        self.column = run[last_line..].iter().fold(self.column, |column, &byte| column_after(column, byte.into()));
    }
}
