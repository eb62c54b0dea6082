//! Whether a query may be spread over engines that work on copies of its terms.
//!
//! The parts of a parallel form, and the goals of the token and OPAL machines, get copies. A change in place, by
//! `setarg/3` and its kin, would reach only one of them. So before the first copy is made, the code that the query
//! can reach is searched for those built-ins. One that is called by a computed name shows only when it runs: from
//! then on nothing is copied, and if something has been, the run stops with [`Stop::Mutation`].

use crate::engine::{Builtin, Engine, Program};
use crate::ir::purity::Uses;
use crate::ir::{Heading, LIFTED, Linker, ProcId, Visibility};
use crate::term::Sym;
use crate::term::control::{Stop, check_interrupts, require_turn, stop};
use parking_lot::{Mutex, MutexGuard};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// What is known of the query that is running.
#[derive(Default)]
pub struct Copying {
    query: Mutex<Query>,
    /// Whether `query` has a mutator, to be read without the lock.
    is_forbidden: AtomicBool,
    has_had_effect: AtomicBool,
}

#[derive(Default, Clone, Copy)]
struct Query {
    root: Option<ProcId>,
    /// The program's count of amendments when the query began, and when its code was last searched.
    began_at: u64,
    searched_at: Option<u64>,
    /// The first built-in found that changes terms in place.
    mutator: Option<ProcId>,
    /// With the count of amendments when they were found.
    abilities: Option<(u64, Abilities)>,
    /// How often they have been asked for and were not known.
    askings: u64,
}

/// What a query might do, which limits how the copies of global variables are used again.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Abilities {
    /// Whether it can reach a built-in that overwrites an argument of a term.
    pub sets_arguments: bool,
    pub has_babel: bool,
}

impl Copying {
    pub(in crate::engine) fn is_forbidden(&self) -> bool {
        self.is_forbidden.load(Relaxed)
    }

    /// Whether the query has done something that starting it again would repeat.
    pub fn has_had_effect(&self) -> bool {
        self.has_had_effect.load(Relaxed)
    }

    pub(in crate::engine) fn note_effect(&self) {
        if !self.has_had_effect() {
            self.has_had_effect.store(true, Relaxed);
        }
    }

    fn forbid(&self, mutator: ProcId) {
        self.query.lock().mutator.get_or_insert(mutator);
        self.is_forbidden.store(true, Relaxed);
    }
}

impl Program {
    pub fn begin_query(&self, root: ProcId) {
        *self.copying.query.lock() = Query { root: Some(root), began_at: self.amendments(), ..Query::default() };
        self.copying.is_forbidden.store(false, Relaxed);
        self.copying.has_had_effect.store(false, Relaxed);
    }

    /// Whether it is worth looking for a part of a parallel form to give away.
    pub fn may_share_forks(&self) -> bool {
        self.has_forks() && !self.copying.is_forbidden() && !self.has_immediates()
    }

    /// The built-in that has been found to rule out copies, such as `setarg/3`, and what it does.
    pub fn mutator(&self) -> Option<(String, &'static str)> {
        let builtin = self.procedure(self.copying.query.lock().mutator?).builtin()?;
        let delays = matches!(builtin.name, "tnot" | "undefined");
        let deed = if delays { "can leave an answer undefined" } else { "changes terms in place" };
        Some((format!("{}/{}", builtin.name, builtin.arity), deed))
    }

    /// Whether the query can reach no change in place, as far as its code shows.
    pub fn may_copy(&self) -> bool {
        let (query, amendments) = (*self.copying.query.lock(), self.amendments());
        if query.mutator.is_none() && query.searched_at != Some(amendments) {
            if let Some(mutator) = self.find_builtin(&query, |builtin| builtin.mutates) {
                self.copying.forbid(mutator);
            }
            self.copying.query.lock().searched_at = Some(amendments);
        }
        !self.copying.is_forbidden()
    }

    /// While a file is being loaded, each clause outdates them. So they are looked for ever more seldom, and the worst
    /// is assumed in between.
    pub(in crate::engine) fn abilities(&self) -> Abilities {
        let (mut query, amendments) = (self.copying.query.lock(), self.amendments());
        if let Some((_, known)) = query.abilities.filter(|found| found.0 == amendments) {
            return known;
        }
        query.askings += 1;
        if !query.askings.is_power_of_two() {
            return Abilities { sets_arguments: true, has_babel: true };
        }
        let (searched, sets_arguments) =
            (*query, |own: &Builtin| own.mutates && !matches!(own.name, "b_setval" | "put_attr" | "del_attr"));
        let abilities = MutexGuard::unlocked(&mut query, || Abilities {
            sets_arguments: self.find_builtin(&searched, sets_arguments).is_some(),
            has_babel: self.procedures().any(|own| own.heading.mode.is_some()),
        });
        query.abilities = Some((amendments, abilities));
        abilities
    }

    /// Follows calls and closures. Once that leads to `call/N`, any name in the user's terms may be a goal.
    fn find_builtin(&self, query: &Query, is_wanted: impl Fn(&Builtin) -> bool) -> Option<ProcId> {
        // A query that loads a file may run any of it, by names that are not in its own code.
        let has_loaded = self.amendments() != query.began_at;
        let own = self.procedures().filter(|own| has_loaded && own.heading.visibility == Visibility::Own);
        let mut pending: Vec<_> = own.map(|own| own.id).chain(query.root).collect();
        let (mut seen, mut names) = (FxHashSet::default(), FxHashSet::default());
        let mut by_name: Option<FxHashMap<Sym, Vec<ProcId>>> = None;
        while !pending.is_empty() {
            while let Some(id) = pending.pop() {
                let procedure = self.procedure(id);
                if !seen.insert(id) {
                    continue;
                } else if procedure.builtin().is_some_and(&is_wanted) {
                    return Some(id);
                } else if procedure.builtin().is_some_and(|builtin| builtin.transfers) {
                    by_name.get_or_insert_with(|| self.procedures_by_name());
                }
                let Some(definition) = self.definition(id) else { continue };
                check_interrupts();
                let lowered = definition.lower(self);
                let uses = Uses::of(&lowered);
                pending.extend(uses.calls.iter().chain(&uses.closures));
                if !lowered.is_library {
                    names.extend(uses.names);
                    definition.each_stored_name(&mut |name| _ = names.insert(name));
                }
            }
            if let Some(by_name) = &mut by_name {
                pending.extend(names.drain().filter_map(|name| by_name.remove(&name)).flatten());
            }
        }
        None
    }

    fn procedures_by_name(&self) -> FxHashMap<Sym, Vec<ProcId>> {
        let mut by_name = FxHashMap::<Sym, Vec<ProcId>>::default();
        let is_callable =
            |own: &Heading| own.visibility != Visibility::Hidden || self.symbols().name(own.name).starts_with(LIFTED);
        for procedure in self.procedures().filter(|procedure| is_callable(&procedure.heading)) {
            by_name.entry(procedure.heading.name).or_default().push(procedure.id);
        }
        by_name
    }
}

impl Engine {
    /// To be called by the built-in of this name and arity before it changes a term in place.
    #[inline]
    pub fn before_mutation(&mut self, name: &str, arity: usize) {
        if self.sharing.has_copies || !self.program.copying.is_forbidden() {
            self.note_mutation(name, arity);
        }
    }

    #[cold]
    fn note_mutation(&mut self, name: &str, arity: usize) {
        if self.sharing.has_copies {
            // Work done ahead may be thrown away, and then no harm is done.
            require_turn();
        }
        self.program.copying.forbid(self.program.builtin(name, arity).expect("the caller is a built-in"));
        if self.sharing.has_copies {
            stop(Stop::Mutation);
        }
    }
}
