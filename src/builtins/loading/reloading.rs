//! Taking away what a file defined, for good or before it is loaded again.

use crate::builtins::World;
use crate::builtins::database::Predicate;
use crate::engine::{Clause, Program};
use crate::ir::Linker;
use crate::term::sym;
use rustc_hash::FxHashMap;

/// A predicate that has kept clauses from elsewhere, among which the file's new ones must get their old places.
pub struct Interleaving {
    predicate: usize,
    /// The kept clauses, each with the number of the file's that came before it: `usize::MAX` for all of them.
    kept: Vec<(Clause, usize)>,
    /// How many clauses the predicate had when it was last in order.
    ordered: usize,
}

fn own_predicates(program: &Program) -> impl Iterator<Item = &Predicate> {
    World::of(program).database.predicates().filter(|predicate| predicate.module != sym::SYSTEM)
}

fn is_defined_by(predicate: &Predicate, file: u32) -> bool {
    predicate.traits().file == file && !predicate.traits().is_multifile
}

/// Also takes away the clauses that have been asserted to the file's own predicates.
pub fn forget(program: &Program, file: u32) {
    for predicate in own_predicates(program).filter(|predicate| is_defined_by(predicate, file)) {
        predicate.abolish(program);
    }
    unload(program, file);
    program.relink();
}

/// Leaves the clauses that were asserted, or came from other files, and the declarations that they need.
pub fn unload(program: &Program, file: u32) -> Vec<Interleaving> {
    let (mut interleavings, mut had_goal_arguments) = (Vec::new(), false);
    for predicate in own_predicates(program) {
        let (mut kept, mut own) = (Vec::new(), 0);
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
            let ordered = kept.len();
            interleavings.extend((ordered > 0).then_some(Interleaving { predicate: predicate.number, kept, ordered }));
        }
    }
    program.note_amendment();
    // Callers have been compiled to pass their module to those.
    if had_goal_arguments {
        program.relink();
    }
    interleavings
}

impl Interleaving {
    /// Puts the clauses that have been loaded so far in their places.
    pub fn restore(&mut self, program: &Program, file: u32) {
        let Some(predicate) = World::of(program).database.numbered(self.predicate) else { return };
        if std::mem::replace(&mut self.ordered, predicate.clauses.len()) == self.ordered {
            return;
        }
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
