//! A hash index of clauses by one argument.

use super::row::Row;
use super::{Clause, FEW};
use crate::term::{Cell, Store, Tag};
use rustc_hash::FxHashMap;

/// The bits of a constant or a functor, or the hash of a float, a big integer or a string.
pub type Key = u64;

/// What an argument is indexed by; `None` for a variable, which matches anything.
pub fn key(store: &Store, argument: Cell) -> Option<Key> {
    let argument = store.resolve(argument);
    match argument.tag() {
        Tag::Ref | Tag::Watched => None,
        Tag::Boxed => {
            let mix = |hash: u64, word: &Cell| (hash ^ word.bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
            Some(store.blob(argument).iter().fold(0, mix))
        }
        _ => Some(store.key(argument).bits()),
    }
}

impl Clause {
    pub(super) fn key(&self, position: usize) -> Option<Key> {
        key(self.store(), self.store().arguments(self.head())[position])
    }
}

pub enum Bucket {
    One(Clause),
    Many(Box<Row>),
}

#[derive(Default)]
pub struct Index {
    pub buckets: FxHashMap<Key, Bucket>,
    /// The clauses with a variable at this argument, which are in every bucket too.
    pub general: Row,
}

impl Index {
    pub fn add(&mut self, clause: &Clause, position: usize, at_front: bool) {
        let add = |bucket: &mut Bucket| {
            if let Bucket::One(first) = bucket {
                let mut row = Box::<Row>::default();
                row.add(first.clone(), false);
                *bucket = Bucket::Many(row);
            }
            if let Bucket::Many(row) = bucket {
                row.add(clause.clone(), at_front);
            }
        };
        match clause.key(position) {
            None => {
                for bucket in self.buckets.values_mut() {
                    add(bucket);
                }
                self.general.add(clause.clone(), at_front);
            }
            Some(key) if let Some(bucket) = self.buckets.get_mut(&key) => add(bucket),
            Some(key) if self.general.alive == 0 => _ = self.buckets.insert(key, Bucket::One(clause.clone())),
            Some(key) => {
                let mut row = Box::new(self.general.clone());
                row.rebuild(1, 1);
                add(self.buckets.entry(key).or_insert(Bucket::Many(row)));
            }
        }
    }

    pub fn note_death(&mut self, clause: &Clause, position: usize) {
        let survives = |bucket: &mut Bucket| match bucket {
            Bucket::One(_) => false,
            Bucket::Many(row) => {
                row.note_death();
                row.alive > 0
            }
        };
        match clause.key(position) {
            None => {
                self.general.note_death();
                self.buckets.retain(|_, bucket| survives(bucket));
            }
            Some(key) if self.buckets.get_mut(&key).is_some_and(survives) => {}
            Some(key) => _ = self.buckets.remove(&key),
        }
    }

    /// Copying many general clauses into many buckets would cost more than the index saves.
    pub fn is_worthwhile(&self) -> bool {
        self.general.alive <= FEW || self.general.alive * self.buckets.len() < 1 << 16
    }

    /// How many clauses a call with this key would have to try.
    pub fn size(&self, key: Key) -> usize {
        match self.buckets.get(&key) {
            Some(Bucket::One(_)) => 1,
            Some(Bucket::Many(row)) => row.alive,
            None => self.general.alive,
        }
    }
}
