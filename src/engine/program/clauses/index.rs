//! A hash index, which divides the clauses of a node by their keys at one place.

use super::node::Node;
use super::place::{Key, Place};
use super::row::Row;
use super::{Clause, End, Pattern};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

/// The clauses that have one key. The key is in each variant, where it takes no room.
pub enum Bucket {
    One(Key, Clause),
    Many(Key, Box<Node>),
}

impl Bucket {
    #[inline(always)]
    fn key(&self) -> Key {
        let (Bucket::One(key, _) | Bucket::Many(key, _)) = self;
        *key
    }

    fn hash(&self) -> u64 {
        spread(self.key())
    }
}

/// The table takes a position from the low bits of a hash, and a tag from the high ones.
#[inline(always)]
fn spread(key: Key) -> u64 {
    u64::from(key.wrapping_mul(0x9e37_79b9)) << 32 | u64::from(key)
}

pub struct Index {
    pub place: Place,
    /// The most compounds that a clause's key has been made of. A term with more can match no clause that has a key, so
    /// a pattern is never walked further.
    largest: usize,
    buckets: HashTable<Bucket>,
    /// The clauses that have no key at the place.
    pub general: Node,
}

impl Index {
    pub fn new(place: Place, row: &Row) -> Index {
        // Growing step by step would hold two tables at once.
        let buckets = HashTable::with_capacity(row.alive);
        let mut index = Index { place, largest: 0, buckets, general: Node::default() };
        for clause in row.clauses() {
            index.add(clause.clone(), End::Back);
        }
        index.buckets.shrink_to_fit(Bucket::hash);
        index
    }

    #[inline(always)]
    pub fn key_of(&self, pattern: &Pattern) -> Option<Key> {
        self.place.key_of_pattern(pattern, self.largest)
    }

    #[inline(always)]
    pub fn bucket(&self, key: Key) -> Option<&Bucket> {
        self.buckets.find(spread(key), |bucket| bucket.key() == key)
    }

    /// The nodes that a search with this key goes to.
    pub fn nodes_mut(&mut self, key: Key) -> impl Iterator<Item = &mut Node> {
        let keyed = match self.buckets.find_mut(spread(key), |bucket| bucket.key() == key) {
            Some(Bucket::Many(_, node)) => Some(&mut **node),
            _ => None,
        };
        keyed.into_iter().chain([&mut self.general])
    }

    /// How many clauses it leaves for the average key, if it has this many in all.
    pub fn yield_of(&self, clauses: usize) -> usize {
        self.general.row.alive + (clauses - self.general.row.alive) / self.buckets.len().max(1)
    }

    pub fn add(&mut self, clause: Clause, end: End) {
        let Some((key, size)) = self.place.key_of_clause(&clause) else { return self.general.add(clause, end) };
        self.largest = self.largest.max(size);
        match self.buckets.entry(spread(key), |bucket| bucket.key() == key, Bucket::hash) {
            Entry::Vacant(entry) => _ = entry.insert(Bucket::One(key, clause)),
            Entry::Occupied(entry) => match entry.into_mut() {
                Bucket::Many(_, node) => node.add(clause, end),
                bucket => {
                    let Bucket::One(_, first) = bucket else { return };
                    let mut node = Box::<Node>::default();
                    node.add(first.clone(), end);
                    node.add(clause, end);
                    *bucket = Bucket::Many(key, node);
                }
            },
        }
    }

    pub fn note_death(&mut self, clause: &Clause) {
        /// How much larger than it need be a table may stay.
        const SLACK: usize = 8;
        let Some((key, _)) = self.place.key_of_clause(clause) else { return self.general.note_death(clause) };
        let Ok(mut entry) = self.buckets.find_entry(spread(key), |bucket| bucket.key() == key) else { return };
        match entry.get_mut() {
            Bucket::Many(_, node) if node.row.alive > 1 => node.note_death(clause),
            _ => {
                entry.remove();
                if self.buckets.capacity() > SLACK * (self.buckets.len() + SLACK) {
                    self.buckets.shrink_to(2 * self.buckets.len(), Bucket::hash);
                }
            }
        }
    }
}
