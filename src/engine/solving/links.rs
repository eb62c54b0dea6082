//! A cache of what the goals of `call/N` have been found to mean.

use crate::engine::Engine;
use crate::engine::memory::Root;
use crate::ir::Link;
use crate::term::{Cell, Sym};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct LinkCache {
    /// By module and functor.
    links: FxHashMap<(Sym, Cell), Link>,
    /// The program's count of relinks when these were found.
    relinks: u64,
}

impl Root for LinkCache {
    /// Its names must not keep atoms alive.
    fn tidy(&mut self, _: usize) {
        self.links.clear();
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
            cache.links.clear();
        }
        match cache.links.get(&(module, functor)) {
            Some(link) => *link,
            None => *cache.links.entry((module, functor)).or_insert(find()),
        }
    }

    pub fn forget_link(&mut self, module: Sym, functor: Cell) {
        self.solving.links.links.remove(&(module, functor));
    }
}
