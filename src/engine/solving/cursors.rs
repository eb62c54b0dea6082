//! Backtracking through the clauses of the clause store, as `clause/2`, `retract/1` and dynamic predicates do.

use crate::engine::memory::Root;
use crate::engine::program::Cursor;
use crate::engine::{Candidates, Clause, Clauses, Engine, Pattern, Purpose};
use crate::term::{Cell, Sym};

#[derive(Default)]
pub struct Cursors {
    /// Each with the height of the choice point that asks it for its next clause. A cut does not look here, so the
    /// newest ones may have lost their choice points.
    open: Vec<(usize, Cursor)>,
    /// That of the last search with several candidates, until it is kept. Native code can search, but cannot keep a
    /// cursor, because it puts choice points off and so does not know the height.
    found: Option<Cursor>,
}

impl Root for Cursors {
    fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        // A cursor still sees the clauses that have been retracted since it was made.
        for (_, cursor) in &self.open {
            cursor.each_clause(|clause| clause.store().each_symbol(visit));
        }
    }

    #[inline]
    fn tidy(&mut self, height: usize) {
        while self.open.last().is_some_and(|(own, _)| *own >= height) {
            self.open.truncate(self.open.len() - 1);
        }
    }

    fn split(&self, height: usize) -> Cursors {
        Cursors { open: self.open.iter().filter(|(own, _)| *own <= height).cloned().collect(), found: None }
    }
}

impl Engine {
    /// Lets go of the cursors whose choice points are gone, so that the clause store can reuse their rows.
    #[inline]
    pub fn drop_stale_cursors(&mut self) {
        self.solving.cursors.tidy(self.choices.len());
    }

    /// The clauses whose heads may unify with a resolved head. If there are several, `keep_cursor` should follow.
    #[inline(never)]
    pub fn search_heads(&mut self, clauses: &Clauses, head: Cell) -> Candidates {
        clauses.candidates(&Pattern::new(&self.heap, head, Purpose::Inspection), &mut self.solving.cursors.found)
    }

    /// The same for a call of the predicate with this number.
    #[inline(always)]
    pub fn search_for_call(&mut self, predicate: usize, head: Cell) -> Candidates {
        let Some(clauses) = self.program.surroundings.clauses(predicate) else { return Candidates::None };
        clauses.candidates(&Pattern::new(&self.heap, head, Purpose::Call), &mut self.solving.cursors.found)
    }

    /// Keeps the cursor of the last search for the `Repeat` that comes next.
    #[inline]
    pub fn keep_cursor(&mut self) {
        self.drop_stale_cursors();
        let Cursors { open, found } = &mut self.solving.cursors;
        open.extend(found.take().map(|cursor| (self.choices.len(), cursor)));
    }

    /// Searches, and keeps a cursor even for a single clause. False if there is none.
    pub fn open_cursor(&mut self, clauses: &Clauses, head: Cell) -> bool {
        match self.search_heads(clauses, head) {
            Candidates::None => return false,
            Candidates::One(clause) => self.solving.cursors.found = Some(Cursor::of_one(clause)),
            Candidates::Several => {}
        }
        self.keep_cursor();
        true
    }

    /// The next clause for the newest choice point, which is popped with the last. The head is that of the search.
    #[inline]
    pub fn next_clause(&mut self, head: Cell) -> Option<Clause> {
        self.drop_stale_cursors();
        let (open, height) = (&mut self.solving.cursors.open, self.choices.len() - 1);
        let (_, cursor) = open.last_mut().filter(|(own, _)| *own == height)?;
        let (clause, has_more) = cursor.next(&self.heap, head);
        if !has_more {
            open.truncate(open.len() - 1);
            self.cut(height);
        }
        Some(clause)
    }

    /// Shows `visit` each clause whose head unifies with a resolved head. It binds nothing.
    pub fn each_match(&mut self, clauses: &Clauses, head: Cell, mut visit: impl FnMut(&Clause)) {
        let (candidates, mut cursor) = (self.search_heads(clauses, head), self.solving.cursors.found.take());
        let mut test = |engine: &mut Engine, clause: Clause| {
            if engine.head_matches(&clause, head) {
                visit(&clause);
            }
        };
        match (candidates, &mut cursor) {
            (Candidates::One(clause), _) => test(self, clause),
            (Candidates::Several, Some(cursor)) => loop {
                let (clause, has_more) = cursor.next(&self.heap, head);
                test(self, clause);
                if !has_more {
                    break;
                }
            },
            _ => {}
        }
    }
}
