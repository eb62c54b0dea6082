//! The global variables of `nb_setval/2`, which survive backtracking and the end of a query.
//!
//! Those of `b_setval/2` are undone on backtracking, so each engine keeps them in its own heap.

use crate::term::{Cell, Closed, Heap, Store, Sym};
use parking_lot::RwLock;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Default)]
pub struct Globals {
    values: RwLock<FxHashMap<Sym, Value>>,
    versions: AtomicUsize,
}

struct Value {
    term: Closed,
    /// No other value of any variable has had this number.
    version: usize,
}

impl Globals {
    /// Returns the value's version. The name must be a permanent atom, since the sweep of atoms looks only at values.
    pub fn set(&self, name: Sym, term: Closed) -> usize {
        let version = self.versions.fetch_add(1, Relaxed);
        self.values.write().insert(name, Value { term, version });
        version
    }

    /// Overwrites an argument of a value with a constant, if that needs no new copy. Returns the new version.
    pub fn patch(&self, name: Sym, position: usize, constant: Cell) -> Option<usize> {
        let mut values = self.values.write();
        let value = values.get_mut(&name)?;
        value.term.replace_constant(position, constant).then(|| {
            value.version = self.versions.fetch_add(1, Relaxed);
            value.version
        })
    }

    pub fn remove(&self, name: Sym) {
        self.values.write().remove(&name);
    }

    /// Copies the value of a variable into a heap.
    pub fn get(&self, name: Sym, heap: &mut Heap) -> Option<Cell> {
        self.values.read().get(&name).map(|value| heap.import(&value.term))
    }

    pub fn version(&self, name: Sym) -> Option<usize> {
        self.values.read().get(&name).map(|value| value.version)
    }

    pub fn names(&self) -> Vec<Sym> {
        self.values.read().keys().copied().collect()
    }

    pub fn all(&self) -> Vec<(Sym, Closed)> {
        self.values.read().iter().map(|(name, value)| (*name, value.term.clone())).collect()
    }

    /// Visits all the cells of the values, so that the sweep of atoms keeps their names.
    pub fn each_store(&self, visit: &mut dyn FnMut(&Store)) {
        for Value { term, .. } in self.values.read().values() {
            visit(term);
            // A value that is just an atom has no cell but its root.
            visit(Store::new(&[term.root]));
        }
    }
}
