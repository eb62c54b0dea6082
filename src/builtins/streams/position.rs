//! How far a stream has come.

use crate::engine::Engine;
use crate::term::{Cell, Tag};

const NAME: &str = "$stream_position";

#[derive(Clone, Copy, Default)]
pub struct Position {
    pub characters: usize,
    /// The line ends passed.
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

impl Position {
    /// Counts a character, but not its bytes.
    #[inline]
    pub fn pass(&mut self, character: char) {
        self.characters += 1;
        self.lines += usize::from(character == '\n');
        self.column = column_after(self.column, character);
    }

    pub fn to_term(self, engine: &mut Engine) -> Cell {
        let name = engine.symbols().intern(NAME);
        engine.heap.compound(name, &[self.characters, self.lines + 1, self.column, self.bytes].map(Cell::count))
    }

    pub fn of_term(engine: &Engine, term: Cell) -> Option<Position> {
        let parts: [Cell; 4] = engine.heap.parts(term, engine.symbols().intern(NAME))?;
        let [characters, line, column, bytes] = parts.map(Cell::index);
        let are_counts = parts.iter().all(|part| part.is(Tag::Int) && part.as_int() >= 0);
        are_counts.then_some(Position { characters, lines: line.saturating_sub(1), column, bytes })
    }
}
