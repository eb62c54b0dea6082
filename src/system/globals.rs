//! The global variables of `nb_setval/2`, which survive backtracking and the end of a query.
//!
//! Those of `b_setval/2` are undone on backtracking, so each engine keeps them in its own heap.

use crate::engine::Original;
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
    cells: Heap,
    root: Cell,
    /// How many cells it had before any were added by `patch`.
    size: usize,
    /// No other value of any variable has had this number.
    version: usize,
}

impl Globals {
    /// Returns the value's version. The name must be a permanent atom, since the sweep of atoms looks only at values.
    pub fn set(&self, name: Sym, term: Closed) -> usize {
        let version = self.versions.fetch_add(1, Relaxed);
        self.values
            .write()
            .insert(name, Value { size: term.cells().len(), root: term.root, cells: term.into(), version });
        version
    }

    /// Overwrites an argument of the value, or of the part whose arguments start at an offset. Returns the new
    /// version; or `None`, with nothing changed, if so much is garbage by now that the whole should be copied again.
    pub fn patch(&self, name: Sym, offset: Option<usize>, position: usize, new: &Closed) -> Option<usize> {
        let mut values = self.values.write();
        let value = values.get_mut(&name).filter(|value| value.cells.top() <= 2 * value.size)?;
        let new = value.cells.import(new);
        let index = offset.map_or_else(|| value.cells.argument_index(value.root, position), |offset| offset + position);
        value.cells.overwrite(index, new);
        value.version = self.versions.fetch_add(1, Relaxed);
        Some(value.version)
    }

    pub fn remove(&self, name: Sym) {
        self.values.write().remove(&name);
    }

    /// Shows `look` the value of a variable, if it has one.
    pub fn with_value<T>(&self, name: Sym, look: impl FnOnce(&Original) -> T) -> Option<T> {
        let values = self.values.read();
        let &Value { ref cells, root, version, .. } = values.get(&name)?;
        Some(look(&Original { name, version, cells, root }))
    }

    pub fn version(&self, name: Sym) -> Option<usize> {
        self.values.read().get(&name).map(|value| value.version)
    }

    pub fn names(&self) -> Vec<Sym> {
        self.values.read().keys().copied().collect()
    }

    pub fn all(&self) -> Vec<(Sym, Closed)> {
        let closed = |value: &Value| Closed::build(|heap| heap.append(&value.cells, value.root));
        self.values.read().iter().map(|(name, value)| (*name, closed(value))).collect()
    }

    /// Visits all the cells of the values, so that the sweep of atoms keeps their names.
    pub fn each_store(&self, visit: &mut dyn FnMut(&Store)) {
        for Value { cells, root, .. } in self.values.read().values() {
            visit(cells);
            // A value that is just an atom has no cell but its root.
            visit(Store::new(&[*root]));
        }
    }
}
