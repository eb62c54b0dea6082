//! A sequence of clauses that cursors can read while it is being changed.

use super::{Clause, FEW};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A slot is set only once, so a cursor that shares them needs no lock.
pub type Slots = Arc<[OnceLock<Clause>]>;

#[derive(Clone, Default)]
pub struct Row {
    pub slots: Slots,
    /// The slots that are set.
    filled: Range<usize>,
    /// The filled slots, less the dead clauses at both ends.
    pub live: Range<usize>,
    /// How many clauses are alive.
    pub alive: usize,
}

impl Row {
    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.slots[self.live.clone()].iter().filter_map(OnceLock::get).filter(|clause| clause.is_alive())
    }

    /// Moves the living clauses to new slots. Cursors keep the old ones.
    pub fn rebuild(&mut self, room_before: usize, room_after: usize) {
        let empty = |count| std::iter::repeat_n(OnceLock::new(), count);
        let slots =
            empty(room_before).chain(self.clauses().cloned().map(OnceLock::from)).chain(empty(room_after)).collect();
        let filled = room_before..room_before + self.alive;
        *self = Row { slots, live: filled.clone(), filled, alive: self.alive };
    }

    pub fn add(&mut self, clause: Clause, at_front: bool) {
        if self.filled != self.live
            && let Some(slots) = Arc::get_mut(&mut self.slots)
        {
            // No cursor shares the slots, so those of the dead clauses at the ends can be used again.
            for dead in (self.filled.start..self.live.start).chain(self.live.end..self.filled.end) {
                slots[dead].take();
            }
            self.filled = self.live.clone();
        }
        let (before, after, growth) = (self.filled.start, self.slots.len() - self.filled.end, self.alive / 2 + 2);
        if at_front {
            if before == 0 {
                self.rebuild(growth, after.min(growth));
            }
            self.filled.start -= 1;
            self.live.start = self.filled.start;
        } else {
            if after == 0 {
                self.rebuild(before.min(growth), growth);
            }
            self.filled.end += 1;
            self.live.end = self.filled.end;
        }
        let _ = self.slots[if at_front { self.live.start } else { self.live.end - 1 }].set(clause);
        self.alive += 1;
    }

    pub fn note_death(&mut self) {
        self.alive -= 1;
        let is_dead = |slot: usize| self.slots[slot].get().is_some_and(|clause| !clause.is_alive());
        while !self.live.is_empty() && is_dead(self.live.start) {
            self.live.start += 1;
        }
        while !self.live.is_empty() && is_dead(self.live.end - 1) {
            self.live.end -= 1;
        }
        if self.filled.len() > 2 * self.alive + FEW {
            self.rebuild(0, 2);
        }
    }
}
