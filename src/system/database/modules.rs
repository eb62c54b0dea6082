//! What each of the program's modules exports, and which others it inherits from.

use crate::term::Sym;
use parking_lot::RwLock;
use std::collections::BTreeMap;

#[derive(Clone, Default)]
pub struct Interface {
    /// Each is a name and an arity.
    pub exports: Vec<(Sym, usize)>,
    /// The modules in which a name that this one lacks is looked for, before `user`.
    pub parents: Vec<Sym>,
}

#[derive(Default)]
pub struct Modules(RwLock<BTreeMap<Sym, Interface>>);

impl Modules {
    /// Changes a module, after making it if it is new. All names must be permanent atoms.
    pub fn change(&self, module: Sym, change: impl FnOnce(&mut Interface)) {
        change(self.0.write().entry(module).or_default());
    }

    pub fn get(&self, module: Sym) -> Option<Interface> {
        self.0.read().get(&module).cloned()
    }

    pub fn exports(&self, module: Sym, name: Sym, arity: usize) -> bool {
        self.0.read().get(&module).is_some_and(|own| own.exports.contains(&(name, arity)))
    }

    pub fn has(&self, module: Sym) -> bool {
        self.0.read().contains_key(&module)
    }

    pub fn all(&self) -> Vec<(Sym, Interface)> {
        self.0.read().clone().into_iter().collect()
    }

    /// The parents of a module, and theirs, nearest first. Each comes once, even if the parents form a cycle.
    pub fn ancestors(&self, module: Sym) -> Vec<Sym> {
        let modules = self.0.read();
        let parents = |module| modules.get(&module).map_or(&[][..], |own| &own.parents);
        let mut found = parents(module).to_vec();
        let mut next = 0;
        while let Some(&ancestor) = found.get(next) {
            next += 1;
            for parent in parents(ancestor) {
                if !found.contains(parent) {
                    found.push(*parent);
                }
            }
        }
        found
    }
}
