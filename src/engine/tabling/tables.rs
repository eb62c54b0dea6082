//! The tabled predicates of a program, and the space that has their tables.

use super::space::Space;
use crate::engine::{Procedure, Program};
use crate::ir::ProcId;
use crate::term::{Cell, Store, Sym, Tag};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};

/// Names one declaration of a tabled predicate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TabledId(pub u32);

#[derive(Clone, Copy)]
pub struct Tabled {
    pub module: Sym,
    pub name: Sym,
    pub arity: usize,
    /// The procedure that its callers call, which only looks in its tables, and the one that runs its clauses.
    pub own: ProcId,
    pub clauses: ProcId,
    /// A bit for each argument that has a mode. Of the answers that agree in all the others, a table keeps one.
    pub moded: u64,
    /// If any has a mode, the procedure that makes one answer of two. It takes the old values, the new ones, and
    /// variables for the result.
    pub join: Option<ProcId>,
    pub shortcut: Option<Shortcut>,
    pub is_incremental: bool,
}

/// What the join of a single mode does, where that needs no call.
#[derive(Clone, Copy)]
pub enum Shortcut {
    First,
    /// Of two small integers.
    Least,
    Greatest,
}

impl Tabled {
    /// Only this many arguments, from the first on, can have a mode.
    pub const MODED_ARGUMENTS: usize = u64::BITS as usize;

    #[inline(always)]
    pub(super) fn has_mode(&self, position: usize) -> bool {
        position < Tabled::MODED_ARGUMENTS && self.moded >> position & 1 == 1
    }

    #[inline(always)]
    pub(super) fn modes(&self) -> usize {
        if self.moded == 0 { 0 } else { self.moded.count_ones() as usize }
    }
}

pub(super) struct Declared {
    pub tabled: Tabled,
    /// What `may_fill_ahead` found last, in the lowest bit, and when.
    pub verdict: AtomicU64,
}

pub struct Tables {
    pub(super) declared: boxcar::Vec<Declared>,
    space: Mutex<Arc<Space>>,
    /// That of the space, to be read without the lock.
    generation: AtomicUsize,
    /// The bytes of the space, and of earlier ones that are still being read.
    usage: Arc<AtomicUsize>,
}

impl Default for Tables {
    fn default() -> Tables {
        let (declared, generation, usage) = <(_, _, Arc<AtomicUsize>)>::default();
        Tables { declared, space: Mutex::new(Arc::new(Space::new(0, usage.clone()))), generation, usage }
    }
}

impl Tables {
    #[inline(always)]
    pub fn get(&self, id: TabledId) -> &Tabled {
        &self.declared[id.0 as usize].tabled
    }

    pub fn all(&self) -> impl Iterator<Item = TabledId> + use<> {
        (0..self.declared.count() as u32).map(TabledId)
    }

    pub(super) fn space(&self) -> Arc<Space> {
        self.space.lock().clone()
    }

    #[inline(always)]
    pub(super) fn generation(&self) -> usize {
        self.generation.load(Acquire)
    }

    /// Replaces the space by one that has no garbage, if it is time for that.
    pub(super) fn compact(&self) {
        let mut space = self.space.lock();
        if space.wants_compaction() {
            *space = Arc::new(space.compacted());
            self.generation.store(space.generation, Release);
        }
    }

    pub fn bytes(&self) -> usize {
        self.usage.load(Relaxed)
    }

    /// The number of complete tables, that of their answers, and the bytes that they take.
    pub fn totals(&self) -> [usize; 3] {
        self.space().totals()
    }

    pub fn drop_tables_of(&self, id: TabledId) {
        self.space().writer().drop_tables_of(id);
    }

    pub fn drop_all(&self) {
        for id in self.all() {
            self.drop_tables_of(id);
        }
    }

    /// An incremental dynamic predicate, which has this number in the database, has gained or lost a clause.
    pub fn note_update(&self, predicate: usize, store: &Store, head: Cell) {
        self.space().writer().drop_readers(predicate, first_key(store, head));
    }
}

/// What the first argument of a head must agree in with that of a call, for the two to unify. `None` if nothing.
pub(super) fn first_key(store: &Store, head: Cell) -> Option<Cell> {
    let first = store.resolve(*store.arguments(head).first()?);
    (!first.is_var() && !first.is(Tag::Boxed)).then(|| store.key(first))
}

impl Program {
    pub fn declare_tabled(&self, tabled: Tabled) -> TabledId {
        let id = TabledId(self.tables.declared.push(Declared { tabled, verdict: AtomicU64::new(0) }) as u32);
        for procedure in [tabled.own, tabled.clauses] {
            self.procedure(procedure).set_tabled(Some(id));
        }
        self.note_amendment();
        id
    }

    /// Undoes `declare_tabled`, and drops the predicate's tables.
    pub fn untable(&self, own: ProcId) {
        if let Some(id) = self.procedure(own).tabled() {
            self.procedure(own).set_tabled(None);
            self.note_amendment();
            self.tables.drop_tables_of(id);
        }
    }

    /// Whether a procedure runs the clauses of a tabled predicate. It has the same heading as the predicate's own.
    pub fn fills_tables(&self, procedure: &Procedure) -> bool {
        procedure.tabled().is_some_and(|id| self.tables.get(id).clauses == procedure.id)
    }
}
