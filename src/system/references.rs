//! The numbers by which a program refers to clauses, as in `'$clause'(7)`.
//!
//! A clause gets its number when a reference to it is first asked for, and a number is never used again. So one that
//! has been given out, and is no longer here, stands for a clause that has been erased.

use crate::engine::Clause;
use rustc_hash::FxHashMap;

/// Below this many entries, those of erased clauses are not worth looking for.
const FEW: usize = 64;

#[derive(Clone)]
pub struct Referent {
    /// The number of the clause's predicate in the database.
    pub predicate: usize,
    /// Once it is erased its term must not be read, since the sweep of atoms no longer sees that.
    pub clause: Clause,
}

#[derive(Default)]
pub struct References {
    referents: FxHashMap<usize, Referent>,
    by_address: FxHashMap<usize, usize>,
    /// How many numbers have been given out. They start at zero.
    pub issued: usize,
    /// How many entries the last pruning left.
    kept: usize,
}

impl References {
    /// The number of a clause, which is new if it had none.
    pub fn number_of(&mut self, referent: Referent) -> usize {
        if let Some(number) = self.known_number(&referent.clause) {
            return number;
        }
        if self.referents.len() >= FEW.max(2 * self.kept) {
            self.referents.retain(|_, own| own.clause.is_alive());
            self.by_address.retain(|_, number| self.referents.contains_key(number));
            self.kept = self.referents.len();
        }
        let number = self.issued;
        self.insert(number, referent);
        number
    }

    /// The number of a clause, if it has one.
    pub fn known_number(&self, clause: &Clause) -> Option<usize> {
        self.by_address.get(&clause.address()).copied()
    }

    /// Gives a clause a certain number, such as the one that it had when a state was saved.
    pub fn insert(&mut self, number: usize, referent: Referent) {
        self.issued = self.issued.max(number.saturating_add(1));
        self.by_address.insert(referent.clause.address(), number);
        self.referents.insert(number, referent);
    }

    pub fn get(&self, number: usize) -> Option<Referent> {
        self.referents.get(&number).cloned()
    }
}
