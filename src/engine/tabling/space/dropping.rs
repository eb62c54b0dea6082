//! Dropping tables, and with them the incremental tables that were made from them or from clauses that have changed.

use super::{Address, DROPPED, Word, Writer};
use crate::engine::TabledId;
use crate::term::{Cell, Sym};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::atomic::Ordering::Release;

pub(super) type Subgoals = FxHashSet<Address>;

/// Roughly, what one dependency takes.
const DEPENDENCY_BYTES: usize = 48;

/// The incremental subgoals that have used each thing.
#[derive(Default)]
pub(super) struct Dependencies {
    pub callers: FxHashMap<Address, Subgoals>,
    /// By dynamic predicate, and then by the key of the first argument. `None` is for one that was unbound.
    pub readers: FxHashMap<usize, FxHashMap<Option<Cell>, Subgoals>>,
}

impl Dependencies {
    pub fn symbols(&self) -> impl Iterator<Item = Sym> {
        self.readers.values().flat_map(|by_key| by_key.keys()).filter_map(|key| key.and_then(Cell::symbol))
    }
}

impl Writer<'_> {
    pub fn note_call(&mut self, caller: Address, callee: Address) {
        if self.ledger.dependencies.callers.entry(callee).or_default().insert(caller) {
            self.charge(DEPENDENCY_BYTES);
        }
    }

    pub fn note_read(&mut self, reader: Address, predicate: usize, key: Option<Cell>) {
        if self.ledger.dependencies.readers.entry(predicate).or_default().entry(key).or_default().insert(reader) {
            self.charge(DEPENDENCY_BYTES);
        }
    }

    /// A dynamic predicate has gained or lost a clause whose first argument has this key.
    pub fn drop_readers(&mut self, predicate: usize, key: Option<Cell>) {
        let Some(by_key) = self.ledger.dependencies.readers.get_mut(&predicate) else { return };
        let readers = match key {
            Some(_) => [key, None].iter().filter_map(|key| by_key.remove(key)).flatten().collect(),
            None => std::mem::take(by_key).into_values().flatten().collect(),
        };
        self.drop_tables(readers);
    }

    pub fn drop_tables_of(&mut self, predicate: TabledId) {
        self.drop_tables(self.ledger.subgoals.get(predicate.0 as usize).cloned().unwrap_or_default());
    }

    pub fn drop_tables(&mut self, mut subgoals: Vec<Address>) {
        while let Some(subgoal) = subgoals.pop() {
            let callers = self.ledger.dependencies.callers.remove(&subgoal).unwrap_or_default();
            if let Some(table) = self.space.table_of(subgoal).map(|table| self.space.table(table)) {
                self.ledger.tables -= 1;
                self.ledger.answers -= table.count();
                self.note_garbage(table.words() * size_of::<Word>() + callers.len() * DEPENDENCY_BYTES);
            }
            self.space.state(subgoal).store(DROPPED, Release);
            subgoals.extend(callers);
        }
    }
}
