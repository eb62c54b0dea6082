//! What has happened to a program so far. Work that was done ahead, or cached, looks here to see if it still holds.

use super::Program;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};

/// Counts that only go up.
#[derive(Default)]
pub struct Changes {
    updates: AtomicU64,
    static_clauses: AtomicU64,
    pub relinks: AtomicU64,
}

/// The constructs that have been compiled or declared. A program without one is spared the cost of looking for it.
#[derive(Default)]
pub struct Constructs {
    forks: AtomicBool,
    commits: AtomicBool,
    immediates: AtomicBool,
}

impl Program {
    /// How often the database, the flags or the global variables have been changed.
    pub fn changes(&self) -> u64 {
        self.changes.updates.load(Relaxed)
    }

    /// Only the engine with the turn calls this, so it needs no atomic addition.
    pub(in crate::engine) fn note_change(&self) {
        self.changes.updates.store(self.changes() + 1, Relaxed);
    }

    /// How often a name has changed its meaning.
    #[inline]
    pub(in crate::engine) fn relinks(&self) -> u64 {
        self.changes.relinks.load(Acquire)
    }

    pub(super) fn note_relink(&self) {
        self.changes.relinks.fetch_add(1, Release);
    }

    /// A static predicate has gained or lost clauses.
    pub fn note_amendment(&self) {
        self.changes.static_clauses.fetch_add(1, Relaxed);
    }

    /// A count that goes up whenever a call may have come to mean something else, dynamic predicates aside.
    pub fn amendments(&self) -> u64 {
        self.changes.static_clauses.load(Relaxed) + self.changes.relinks.load(Relaxed)
    }

    pub(in crate::engine) fn note_fork(&self) {
        self.constructs.forks.store(true, Relaxed);
    }

    pub fn has_forks(&self) -> bool {
        self.constructs.forks.load(Relaxed)
    }

    pub(in crate::engine) fn note_commit(&self) {
        self.constructs.commits.store(true, Relaxed);
    }

    pub(in crate::engine) fn has_commits(&self) -> bool {
        self.constructs.commits.load(Relaxed)
    }

    /// A predicate has been declared `immediate`, so its updates do not wait for the turn.
    pub fn note_immediate(&self) {
        self.constructs.immediates.store(true, Relaxed);
    }

    pub fn has_immediates(&self) -> bool {
        self.constructs.immediates.load(Relaxed)
    }
}
