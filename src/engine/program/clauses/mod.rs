//! The clauses of one predicate, with the logical update view and indexes made on demand.
//!
//! A call takes a [`Cursor`]: a stretch of a row that is only ever added to at its ends, so later
//! additions are out of its sight. A retracted clause is stamped with the time, and stays visible to
//! older cursors. Rows are rebuilt when half dead, and the last cursor to hold a clause frees it.

mod clause;
mod cursor;
mod index;
mod row;

pub use clause::Clause;
pub use cursor::Cursor;

use crate::term::{Cell, Store};
use index::{Bucket, Index};
use parking_lot::Mutex;
use row::Row;

/// Fewer clauses than this are quicker to scan than to index.
const FEW: usize = 8;

#[derive(Default)]
struct Table {
    all: Row,
    /// By argument; `None` where one was tried and given up.
    indexes: Vec<(usize, Option<Index>)>,
    /// Counts the clauses that have been removed.
    time: u64,
}

impl Table {
    /// The index on an argument, which is made if this is the first call to want it.
    fn index(&mut self, position: usize) -> Option<&Index> {
        let place = self.indexes.iter().position(|known| known.0 == position).unwrap_or_else(|| {
            let mut index = Index::default();
            // Growing step by step would hold two tables at once.
            index.buckets.reserve(self.all.alive);
            let is_worthwhile = self.all.clauses().all(|clause| {
                index.add(clause, position, false);
                index.is_worthwhile()
            });
            index.buckets.shrink_to_fit();
            self.indexes.push((position, is_worthwhile.then_some(index)));
            self.indexes.len() - 1
        });
        self.indexes[place].1.as_ref()
    }
}

#[derive(Default)]
pub struct Clauses(Mutex<Table>);

impl Clauses {
    pub fn len(&self) -> usize {
        self.0.lock().all.alive
    }

    pub fn first(&self) -> Option<Clause> {
        self.0.lock().all.clauses().next().cloned()
    }

    /// Positions start at zero.
    pub fn nth(&self, position: usize) -> Option<Clause> {
        self.0.lock().all.clauses().nth(position).cloned()
    }

    pub fn all(&self) -> Vec<Clause> {
        self.0.lock().all.clauses().cloned().collect()
    }

    pub fn add(&self, clause: Clause, at_front: bool) {
        let mut table = self.0.lock();
        for (position, index) in &mut table.indexes {
            if let Some(index) = index {
                index.add(&clause, *position, at_front);
            }
            index.take_if(|index| !index.is_worthwhile());
        }
        table.all.add(clause, at_front);
    }

    /// A stable sort. The key is asked for once for each clause, in their present order.
    pub fn sort_by_key<K: Ord>(&self, mut key: impl FnMut(&Clause) -> K) {
        let mut table = self.0.lock();
        let mut keyed: Vec<_> = table.all.clauses().map(|clause| (key(clause), clause.clone())).collect();
        keyed.sort_by(|left, right| left.0.cmp(&right.0));
        (table.all, table.indexes) = Default::default();
        for (_, clause) in keyed {
            table.all.add(clause, false);
        }
    }

    /// Retracts a clause. False if it was gone already.
    pub fn remove(&self, clause: &Clause) -> bool {
        let mut table = self.0.lock();
        if !clause.is_alive() {
            return false;
        }
        table.time += 1;
        clause.die_at(table.time);
        table.all.note_death();
        if table.all.alive == 0 {
            table.indexes.clear();
        }
        for (position, index) in &mut table.indexes {
            if let Some(index) = index {
                index.note_death(clause, *position);
            }
        }
        true
    }

    /// The clauses, as they are now, whose heads may unify with one that has these arguments.
    pub fn candidates(&self, store: &Store, arguments: &[Cell]) -> Cursor {
        let mut cursor = Cursor::for_arguments(store, arguments);
        let mut table = self.0.lock();
        cursor.time = table.time;
        // The fewest clauses that any bound argument leaves, and which argument that is.
        let (mut fewest, mut best) = (table.all.alive, None);
        for &(position, key) in cursor.keys() {
            if fewest >= FEW
                && let Some(size) = table.index(position).map(|index| index.size(key)).filter(|size| *size < fewest)
            {
                (fewest, best) = (size, Some((position, key)));
            }
        }
        let index_of = |position| table.indexes.iter().find(|known| known.0 == position)?.1.as_ref();
        match best.and_then(|(position, key)| Some((index_of(position)?, key))) {
            None => cursor.start_in(&table.all),
            Some((index, key)) => match index.buckets.get(&key) {
                None => cursor.start_in(&index.general),
                Some(Bucket::Many(row)) => cursor.start_in(row),
                Some(Bucket::One(clause)) => cursor.next = Some(clause.clone()),
            },
        }
        cursor
    }
}
