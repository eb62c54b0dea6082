//! Taking away what a file defined, for good or before it is loaded again.
//!
//! A predicate can have clauses from several places, and loading a file again must not change their order. Say that
//! `p/1` has `a1, b1, a2`, from the files `a` and `b`. Unloading `a` leaves `b1`, and notes that one clause of `a` came
//! before it. Loading `a` adds its clauses at the end, and an [`Interleaving`] then sorts `b1` back in between them.

use crate::engine::{Clause, Program};
use crate::ir::Linker;
use crate::system::database::{Database, Predicate};
use crate::term::sym;
use rustc_hash::FxHashMap;

/// A predicate that has kept clauses from elsewhere, among which the file's new ones must get their old places.
pub struct Interleaving {
    predicate: usize,
    /// The kept clauses, each with how many of the file's clauses came before it. That is `usize::MAX` if all did, so
    /// that it stays last even if the file has grown.
    kept: Vec<(Clause, usize)>,
    /// How many clauses the predicate had when it was last in order.
    ordered: usize,
}

fn own_predicates(database: &Database) -> impl Iterator<Item = &Predicate> {
    database.predicates().filter(|predicate| predicate.module != sym::SYSTEM)
}

fn is_defined_by(predicate: &Predicate, file: u32) -> bool {
    predicate.traits().file == file && !predicate.traits().is_multifile
}

/// Drops the tables that may have been made from a file's clauses. Those must still be there, to show what they call.
fn drop_tables(database: &Database, program: &Program, file: u32) {
    let is_touched = |predicate: &&Predicate| {
        predicate.traits().file == file || predicate.clauses.all().iter().any(|clause| clause.file() == file)
    };
    if program.tables.all().next().is_some() {
        let touched = own_predicates(database).filter(is_touched).map(|predicate| (predicate.name, predicate.arity));
        program.drop_tables_that_use(&Vec::from_iter(touched));
    }
}

/// Takes away a file's clauses for good, and also those that have been asserted to its own predicates.
pub fn forget(database: &Database, program: &Program, file: u32) {
    drop_tables(database, program, file);
    for predicate in own_predicates(database).filter(|predicate| is_defined_by(predicate, file)) {
        predicate.abolish(program);
    }
    unload(database, program, file);
    program.relink();
}

/// Takes away a file's clauses before it is loaded again. It leaves those that were asserted or came from other files,
/// and the declarations that they need.
pub fn unload(database: &Database, program: &Program, file: u32) -> Vec<Interleaving> {
    drop_tables(database, program, file);
    let mut interleavings = Vec::new();
    let mut had_goal_arguments = false;
    for predicate in own_predicates(database) {
        let mut kept = Vec::new();
        let mut own = 0;
        for clause in predicate.clauses.all() {
            if clause.file() == file {
                predicate.remove(program, &clause);
                own += 1;
            } else {
                kept.push((clause, own));
            }
        }
        if kept.is_empty() && is_defined_by(predicate, file) {
            had_goal_arguments |= predicate.traits().qualified != 0;
            predicate.abolish(program);
        } else if own > 0 {
            predicate.change(program, |_| ());
            for (_, before) in kept.iter_mut().filter(|(_, before)| *before == own) {
                *before = usize::MAX;
            }
            if !kept.is_empty() {
                interleavings.push(Interleaving { predicate: predicate.number, ordered: kept.len(), kept });
            }
        }
    }
    program.note_amendment();
    // The callers of a meta-predicate are compiled to pass it their module, so they must be compiled again.
    if had_goal_arguments {
        program.relink();
    }
    interleavings
}

impl Interleaving {
    /// Puts the clauses that have been loaded so far in their places.
    pub fn restore(&mut self, database: &Database, program: &Program, file: u32) {
        let Some(predicate) = database.numbered(self.predicate) else { return };
        if predicate.clauses.len() == self.ordered {
            return;
        }
        self.ordered = predicate.clauses.len();
        let places: FxHashMap<_, _> = self.kept.iter().map(|(clause, before)| (clause.address(), *before)).collect();
        let mut own = 0;
        predicate.clauses.sort_by_key(|clause| match places.get(&clause.address()) {
            Some(&before) => (before, false),
            None if clause.file() == file => {
                own += 1;
                (own - 1, true)
            }
            None => (usize::MAX, true),
        });
        predicate.change(program, |_| ());
    }
}
