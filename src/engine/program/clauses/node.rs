//! A node of the tree of indexes.

use super::index::Index;
use super::place::Place;
use super::row::Row;
use super::{Clause, End, Pattern};

#[derive(Default)]
pub struct Node {
    pub row: Row,
    /// Those that left the fewest clauses, when the last was made, come first.
    pub indexes: Vec<Index>,
}

impl Node {
    #[inline]
    pub fn add(&mut self, clause: Clause, end: End) {
        for index in &mut self.indexes {
            index.add(clause.clone(), end);
        }
        self.row.add(clause, end);
    }

    #[inline]
    pub fn note_death(&mut self, clause: &Clause) {
        self.row.note_death();
        if self.row.alive == 0 {
            self.indexes.clear();
        }
        for index in &mut self.indexes {
            index.note_death(clause);
        }
    }

    pub fn has_index(&self, place: &Place) -> bool {
        self.indexes.iter().any(|index| index.place == *place)
    }

    pub fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// The node with this address, if a search for the pattern still comes to it.
    pub fn find_mut(&mut self, pattern: &Pattern, address: usize) -> Option<&mut Node> {
        if self.address() == address {
            return Some(self);
        }
        let (key, index) = self.indexes.iter_mut().find_map(|index| Some((index.key_of(pattern)?, index)))?;
        index.nodes_mut(key).find_map(|node| node.find_mut(pattern, address))
    }

    /// Makes an index on a place. With none, rids the row of its dead clauses.
    pub fn repair(&mut self, place: Option<Place>) {
        match place {
            None => self.row.rebuild(0, 2),
            // Another worker has had the same need.
            Some(place) if self.has_index(&place) => {}
            Some(place) => {
                self.indexes.reserve_exact(1);
                self.indexes.push(Index::new(place, &self.row));
                self.indexes.sort_by_key(|index| index.yield_of(self.row.alive));
            }
        }
    }
}
