//! What has been declared of a predicate.

use crate::term::{Cell, Store, Tag, sym};
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Traits {
    pub is_defined: bool,
    pub is_dynamic: bool,
    pub is_discontiguous: bool,
    pub is_multifile: bool,
    /// Whether a call waits until its first argument is bound.
    pub waits: bool,
    pub is_sequential: bool,
    /// Whether a worker may update it at once, without waiting until a sequential run would.
    pub is_immediate: bool,
    /// Whether the goals that it calls through a meta-predicate belong to the module of its caller.
    pub is_transparent: bool,
    pub is_tabled: bool,
    /// Whether an update of it drops the incremental tables that have read it.
    pub is_incremental: bool,
    /// A bit for each argument that belongs to the caller's module.
    pub qualified: u32,
    /// A bit for each argument that is a whole goal, and not a closure that lacks arguments.
    pub called: u32,
    /// The file that defines it; zero for none.
    pub file: u32,
}

impl Traits {
    /// Takes in the head of a `meta_predicate` declaration.
    pub fn set_modes(&mut self, store: &Store, head: Cell) {
        let bits = |has: fn(Cell) -> bool| {
            (0..32)
                .zip(store.arguments(head))
                .map(|(position, &mode)| u32::from(has(store.resolve(mode))) << position)
                .sum()
        };
        self.qualified =
            bits(|mode| mode.is(Tag::Int) || [sym::COLON, sym::CARET, sym::INT_DIVIDE].map(Cell::atom).contains(&mode));
        self.called = bits(|mode| mode == Cell::int(0) || mode == Cell::atom(sym::CARET));
    }

    /// The Boolean traits, each with the name that saved states give it.
    pub fn properties(&mut self) -> [(&'static str, &mut bool); 9] {
        [
            ("defined", &mut self.is_defined),
            ("dynamic", &mut self.is_dynamic),
            ("discontiguous", &mut self.is_discontiguous),
            ("multifile", &mut self.is_multifile),
            ("transparent", &mut self.is_transparent),
            ("wait", &mut self.waits),
            ("sequential", &mut self.is_sequential),
            ("immediate", &mut self.is_immediate),
            ("incremental", &mut self.is_incremental),
        ]
    }
}

/// Traits that any worker may read. Each update of the database does, so that must take no lock.
#[derive(Default)]
pub(super) struct SharedTraits {
    /// A bit for each of `Traits::properties`, and then one for `is_tabled`.
    flags: AtomicU32,
    qualified: AtomicU32,
    called: AtomicU32,
    file: AtomicU32,
}

impl SharedTraits {
    #[inline(always)]
    pub fn load(&self) -> Traits {
        let bits = self.flags.load(Acquire);
        let (qualified, called, file) =
            (self.qualified.load(Relaxed), self.called.load(Relaxed), self.file.load(Relaxed));
        let has = |position: u32| bits >> position & 1 == 1;
        Traits {
            is_defined: has(0),
            is_dynamic: has(1),
            is_discontiguous: has(2),
            is_multifile: has(3),
            is_transparent: has(4),
            waits: has(5),
            is_sequential: has(6),
            is_immediate: has(7),
            is_incremental: has(8),
            is_tabled: has(9),
            qualified,
            called,
            file,
        }
    }

    pub fn store(&self, mut traits: Traits) {
        self.qualified.store(traits.qualified, Relaxed);
        self.called.store(traits.called, Relaxed);
        self.file.store(traits.file, Relaxed);
        let flags = traits.properties().map(|(_, flag)| *flag).into_iter().chain([traits.is_tabled]);
        self.flags.store((0..).zip(flags).map(|(position, flag)| u32::from(flag) << position).sum(), Release);
    }
}
