//! A sequence of clauses that cursors can read while it is being changed.

use super::{Clause, End, FEW};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, OnceLock};
use triomphe::Arc;

/// A slot is set only once, so a cursor that shares them needs no lock.
pub type Slots = Arc<[OnceLock<Clause>]>;

pub struct Row {
    pub slots: Slots,
    /// The slots that are set.
    filled: Range<usize>,
    /// The filled slots, less the dead clauses at both ends.
    pub live: Range<usize>,
    /// How many clauses are alive.
    pub alive: usize,
    /// How often dead clauses have been stepped over since it was last rebuilt.
    waste: AtomicUsize,
}

impl Default for Row {
    fn default() -> Row {
        static NO_SLOTS: LazyLock<Slots> = LazyLock::new(|| Vec::new().into());
        Row { slots: NO_SLOTS.clone(), filled: 0..0, live: 0..0, alive: 0, waste: AtomicUsize::new(0) }
    }
}

impl Row {
    /// The clauses between its first and last living ones, each with its slot.
    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, &Clause)> {
        self.live.clone().zip(&self.slots[self.live.clone()]).filter_map(|(slot, own)| Some((slot, own.get()?)))
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.slots[self.live.clone()].iter().filter_map(OnceLock::get).filter(|clause| clause.is_alive())
    }

    pub fn nth(&self, position: usize) -> Option<&Clause> {
        if self.live.len() == self.alive {
            self.slots[self.live.clone()].get(position)?.get()
        } else {
            self.clauses().nth(position)
        }
    }

    /// Counts dead clauses that have been stepped over. Says whether that has now cost more than rebuilding would.
    pub fn note_waste(&self, dead: usize) -> bool {
        self.waste.fetch_add(dead, Relaxed) > 2 * self.filled.len()
    }

    /// Moves the living clauses to new slots. Cursors keep the old ones.
    pub fn rebuild(&mut self, room_before: usize, room_after: usize) {
        let filled = room_before..room_before + self.alive;
        let mut slots: Slots = (0..filled.end + room_after).map(|_| OnceLock::new()).collect();
        let new = Arc::get_mut(&mut slots).expect("they are new")[filled.clone()].iter_mut();
        if let Some(old) = Arc::get_mut(&mut self.slots) {
            // Moving a clause does not touch it, and most are far from the cache.
            let has_dead = self.live.len() > self.alive;
            let kept =
                old[self.live.clone()].iter_mut().filter(|old| !has_dead || old.get().is_some_and(Clause::is_alive));
            for (new, old) in new.zip(kept) {
                std::mem::swap(new, old);
            }
        } else {
            for (slot, clause) in new.zip(self.clauses()) {
                *slot = clause.clone().into();
            }
        }
        *self = Row { slots, live: filled.clone(), filled, alive: self.alive, waste: AtomicUsize::new(0) };
    }

    pub fn add(&mut self, clause: Clause, end: End) {
        if self.filled != self.live
            && let Some(slots) = Arc::get_mut(&mut self.slots)
        {
            // No cursor shares the slots, so those of the dead clauses at the ends can be used again.
            for dead in (self.filled.start..self.live.start).chain(self.live.end..self.filled.end) {
                slots[dead].take();
            }
            if self.alive == 0 {
                let start = if end == End::Front { slots.len() } else { 0 };
                self.live = start..start;
            }
            self.filled = self.live.clone();
        }
        let (before, after, growth) = (self.filled.start, self.slots.len() - self.filled.end, self.alive / 2 + 2);
        let slot = if end == End::Front {
            if before == 0 {
                self.rebuild(growth, after.min(growth));
            }
            self.filled.start -= 1;
            self.live.start = self.filled.start;
            self.live.start
        } else {
            if after == 0 {
                self.rebuild(before.min(growth), growth);
            }
            self.filled.end += 1;
            self.live.end = self.filled.end;
            self.live.end - 1
        };
        let _ = self.slots[slot].set(clause);
        self.alive += 1;
    }

    pub fn note_death(&mut self) {
        self.alive -= 1;
        let (is_dead, before) =
            (|slot: usize| self.slots[slot].get().is_some_and(|own| !own.is_alive()), self.live.len());
        while self.live.len() > self.alive && is_dead(self.live.start) {
            self.live.start += 1;
        }
        while self.live.len() > self.alive && is_dead(self.live.end - 1) {
            self.live.end -= 1;
        }
        // An addition takes back the dead clauses at its end while a cursor shares them, so they may be passed again.
        let passed = before - self.live.len();
        if self.filled.len() > 2 * self.alive + FEW || passed > FEW && self.note_waste(passed) {
            self.rebuild(0, 2);
        }
    }
}
