//! One call's view of a predicate's clauses: those that were there when it began.

use super::Clause;
use super::index::{Key, key};
use super::row::{Row, Slots};
use crate::term::{Cell, Store};
use std::ops::Range;

#[derive(Clone)]
pub struct Cursor {
    /// It looks one clause ahead, so that the last one leaves no choice point.
    pub(super) next: Option<Clause>,
    rest: Option<(Slots, Range<usize>)>,
    pub(super) time: u64,
    /// The positions and keys of the call's first few bound arguments.
    keys: [(usize, Key); Cursor::KEYS],
    key_count: usize,
}

impl Cursor {
    /// How many of a call's bound arguments are looked at.
    const KEYS: usize = 4;

    /// A cursor that has no clauses yet, for a call with these arguments.
    #[inline]
    pub(super) fn for_arguments(store: &Store, arguments: &[Cell]) -> Cursor {
        let mut keys = [(0, 0); Cursor::KEYS];
        let bound =
            arguments.iter().enumerate().filter_map(|(position, &argument)| Some((position, key(store, argument)?)));
        let mut key_count = 0;
        for (slot, key) in keys.iter_mut().zip(bound) {
            *slot = key;
            key_count += 1;
        }
        Cursor { next: None, rest: None, time: 0, keys, key_count }
    }

    pub(super) fn keys(&self) -> &[(usize, Key)] {
        &self.keys[..self.key_count]
    }

    #[inline]
    pub(super) fn start_in(&mut self, row: &Row) {
        let mut range = row.live.clone();
        self.next = self.search(&row.slots, &mut range);
        self.rest = (!range.is_empty()).then(|| (row.slots.clone(), range));
    }

    /// The next clause that may match. The range is moved past it.
    fn search(&self, slots: &Slots, range: &mut Range<usize>) -> Option<Clause> {
        let may_match = |clause: &Clause| {
            self.keys().iter().all(|&(position, key)| clause.key(position).is_none_or(|own| own == key))
        };
        range
            .filter_map(|slot| slots[slot].get())
            .find(|clause| clause.was_alive_at(self.time) && may_match(clause))
            .cloned()
    }

    pub fn is_spent(&self) -> bool {
        self.next.is_none()
    }
}

impl Iterator for Cursor {
    type Item = Clause;

    fn next(&mut self) -> Option<Clause> {
        let mut rest = self.rest.take();
        let following = rest.as_mut().and_then(|(slots, range)| self.search(slots, range));
        self.rest = rest.filter(|(_, range)| !range.is_empty());
        std::mem::replace(&mut self.next, following)
    }
}
