//! A cache of what the goals of `call/N` have been found to mean.

use crate::engine::memory::Root;
use crate::engine::{Engine, Procedure};
use crate::ir::{Link, ProcId};
use crate::term::{Cell, GOLDEN_RATIO, Sym, sym};
use rustc_hash::FxHashMap;

/// How many callees are at hand for the instruction `CallGoal`. It is a power of two.
const RECENT: usize = 512;
/// An engine that calls fewer goals than this is spared making room for them.
const FEW_CALLS: u32 = 16;

#[derive(Default)]
pub struct LinkCache {
    /// By module and functor.
    links: FxHashMap<(Sym, Cell), Link>,
    /// By a hash of the goal. Of two that collide, the later stays.
    recent: Vec<Callee>,
    calls: u32,
    /// The program's count of relinks when these were found.
    relinks: u64,
}

/// A goal that is a plain call of a procedure.
#[derive(Clone, Copy)]
struct Callee {
    goal: GoalKey,
    procedure: *const Procedure,
}

/// All of a goal that its meaning depends on.
#[derive(Clone, Copy, PartialEq, Default)]
pub struct GoalKey {
    pub module: Cell,
    /// Its functor, or the goal itself if it is an atom.
    pub functor: Cell,
    /// How many arguments are added to its own.
    pub extra: usize,
}

impl GoalKey {
    #[inline(always)]
    fn hash(self) -> usize {
        let bits = self.functor.bits() ^ self.module.bits().rotate_left(16) ^ (self.extra as u64) << 16;
        (bits.wrapping_mul(GOLDEN_RATIO) >> (u64::BITS - RECENT.ilog2())) as usize
    }
}

impl LinkCache {
    fn clear(&mut self) {
        self.links.clear();
        self.forget_recent();
    }

    fn forget_recent(&mut self) {
        self.recent.clear();
        self.calls = 0;
    }
}

impl Root for LinkCache {
    /// Its names must not keep atoms alive.
    fn tidy(&mut self, _: usize) {
        self.clear();
    }

    fn split(&self, _: usize) -> LinkCache {
        LinkCache::default()
    }
}

impl Engine {
    /// What a functor means in a module. `find` is asked only the first time, and again after a name changes meaning.
    #[inline]
    pub fn cached_link(&mut self, module: Sym, functor: Cell, find: impl FnOnce() -> Link) -> Link {
        let (cache, relinks) = (&mut self.solving.links, self.program.relinks());
        if std::mem::replace(&mut cache.relinks, relinks) != relinks {
            cache.clear();
        }
        match cache.links.get(&(module, functor)) {
            Some(link) => *link,
            None => *cache.links.entry((module, functor)).or_insert(find()),
        }
    }

    pub fn forget_link(&mut self, module: Sym, functor: Cell) {
        self.solving.links.links.remove(&(module, functor));
        self.solving.links.forget_recent();
    }

    /// A procedure of the library that the engine calls by itself, and whose arguments need no module.
    pub(super) fn cached_hook(&mut self, name: Sym, arity: usize) -> ProcId {
        let (key, program) = ((sym::SYSTEM, Cell::functor(name, arity)), &self.program);
        let find = || Link { procedure: program.hook(name, arity), qualified: 0, is_system: true };
        self.solving.links.links.entry(key).or_insert_with(find).procedure
    }

    /// Notes that a goal, which `cached_link` has just been asked about, is a plain call of this procedure.
    pub fn note_callee(&mut self, goal: GoalKey, procedure: ProcId) {
        let cache = &mut self.solving.links;
        if cache.calls < FEW_CALLS {
            cache.calls += 1;
            return;
        }
        cache.recent.resize(RECENT, Callee { goal: GoalKey::default(), procedure: std::ptr::null() });
        cache.recent[goal.hash()] = Callee { goal, procedure: self.program.procedure(procedure) };
    }

    /// The address of the procedure that has been noted for a goal, or null.
    #[inline(always)]
    pub(in crate::engine) fn recent_callee(&self, goal: GoalKey) -> *const Procedure {
        let cache = &self.solving.links;
        match cache.recent.get(goal.hash()) {
            Some(callee) if callee.goal == goal && cache.relinks == self.program.relinks() => callee.procedure,
            _ => std::ptr::null(),
        }
    }
}
