//! The global variables of `nb_setval/2`, which survive backtracking and the end of a query.
//!
//! Those of `b_setval/2` are undone on backtracking, so each engine keeps them in its own heap.

use crate::term::{Cell, Closed, Heap, Store, Sym};
use parking_lot::RwLock;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Globals(RwLock<FxHashMap<Sym, Closed>>);

impl Globals {
    /// The name must be a permanent atom, since the sweep of atoms looks only at the values.
    pub fn set(&self, name: Sym, value: Closed) {
        self.0.write().insert(name, value);
    }

    /// Copies the value of a variable into a heap.
    pub fn get(&self, name: Sym, heap: &mut Heap) -> Option<Cell> {
        self.0.read().get(&name).map(|value| heap.import(value))
    }

    pub fn names(&self) -> Vec<Sym> {
        self.0.read().keys().copied().collect()
    }

    pub fn all(&self) -> Vec<(Sym, Closed)> {
        self.0.read().iter().map(|(name, value)| (*name, value.clone())).collect()
    }

    /// Visits all the cells of the values, so that the sweep of atoms keeps their names.
    pub fn each_store(&self, visit: &mut dyn FnMut(&Store)) {
        for term in self.0.read().values() {
            visit(term);
            // A value that is just an atom has no cell but its root.
            visit(Store::new(&[term.root]));
        }
    }
}
