//! Backtracking through the clauses of the clause store, as `clause/2`, `retract/1` and dynamic predicates do.

use crate::engine::memory::{RawHeap, Root};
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
        for clause in self.0.iter().flat_map(|(_, cursor)| cursor.clone()) {
            clause.store().each_symbol(visit);
        }
    }

    fn tidy(&mut self, height: usize) {
        while self.0.pop_if(|(own, _)| *own >= height).is_some() {}
    }

    fn split(&self, height: usize) -> Cursors {
        Cursors(self.0.iter().filter(|(own, _)| *own <= height).cloned().collect())
    }
}

impl Engine {
    /// Lets go of the cursors whose choice points are gone, so that the clause store can reuse their rows.
    pub fn drop_stale_cursors(&mut self) {
        self.solving.cursors.tidy(self.choices.len());
    }

    /// Keeps a cursor for the `Repeat` that comes next. False if it has no clause.
    pub fn open_cursor(&mut self, cursor: Cursor) -> bool {
        self.drop_stale_cursors();
        let has_clause = !cursor.is_spent();
        if has_clause {
            self.solving.cursors.0.push((self.choices.len(), cursor));
        }
        has_clause
    }

    /// The next clause for the newest choice point, which is popped with the last.
    pub fn next_clause(&mut self) -> Option<Clause> {
        self.drop_stale_cursors();
        let (cursors, height) = (&mut self.solving.cursors, self.choices.len() - 1);
        let (_, cursor) = cursors.0.last_mut().filter(|(own, _)| *own == height)?;
        let clause = cursor.next();
        if cursor.is_spent() {
            cursors.0.pop();
            self.cut(height);
        }
        clause
    }

    /// Whether the head of a clause unifies with a term. It binds nothing, and leaves nothing in the heap.
    pub fn head_matches(&mut self, clause: &Clause, head: Cell) -> bool {
        let top = self.heap.top();
        let copy = clause.copy_into(&mut self.heap);
        let matches = self.trial(self.heap.split_clause(copy).0, head, |_, _| ()).is_some();
        self.heap.raw().truncate(top);
        matches
    }
}
