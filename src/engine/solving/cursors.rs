//! Backtracking through the clauses of the clause store, as `clause/2`, `retract/1` and dynamic predicates do.

use crate::engine::memory::Root;
use crate::engine::program::Cursor;
use crate::engine::{Clause, Engine};
use crate::term::{Cell, Sym};

/// Each cursor with the height of the choice point that asks it for its next clause. A cut does not look here, so the
/// newest ones may have lost their choice points.
#[derive(Default)]
pub struct Cursors(Vec<(usize, Cursor)>);

impl Root for Cursors {
    fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        // A cursor still sees the clauses that have been retracted since it was made.
        for (_, cursor) in &self.0 {
            cursor.each_clause(|clause| clause.store().each_symbol(visit));
        }
    }

    #[inline]
    fn tidy(&mut self, height: usize) {
        while self.0.last().is_some_and(|(own, _)| *own >= height) {
            self.0.truncate(self.0.len() - 1);
        }
    }

    fn split(&self, height: usize) -> Cursors {
        Cursors(self.0.iter().filter(|(own, _)| *own <= height).cloned().collect())
    }
}

impl Engine {
    /// Lets go of the cursors whose choice points are gone, so that the clause store can reuse their rows.
    #[inline]
    pub fn drop_stale_cursors(&mut self) {
        self.solving.cursors.tidy(self.choices.len());
    }

    /// Keeps a cursor for the `Repeat` that comes next.
    #[inline]
    pub fn open_cursor(&mut self, cursor: Cursor) {
        self.drop_stale_cursors();
        self.solving.cursors.0.push((self.choices.len(), cursor));
    }

    /// The next clause for the newest choice point, which is popped with the last. The head is that of the search.
    #[inline]
    pub fn next_clause(&mut self, head: Cell) -> Option<Clause> {
        self.drop_stale_cursors();
        let (cursors, height) = (&mut self.solving.cursors, self.choices.len() - 1);
        let (_, cursor) = cursors.0.last_mut().filter(|(own, _)| *own == height)?;
        let clause = cursor.next(&self.heap, head);
        if cursor.is_spent() {
            cursors.0.pop();
            self.cut(height);
        }
        clause
    }
}
