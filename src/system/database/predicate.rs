//! One predicate: its clauses and its traits.

use super::Database;
use super::hot_rules::Leftovers;
use super::lowering::Numbered;
use super::tabling::Tabling;
use super::traits::{SharedTraits, Traits};
use crate::engine::{Clause, Clauses, End, Program};
use crate::ir::{Linker, ProcId};
use crate::term::{Cell, Fallible, Sym, sym};
use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Weak};

/// A dynamic predicate with rules is compiled whole until its updates have cost this much. Calls play no
/// part in it, so what is compiled does not depend on how far other workers have run ahead.
const MAX_WEAR: usize = 1 << 14;
const LEAST_WEAR: usize = 64;

pub struct Predicate {
    pub number: usize,
    pub module: Sym,
    pub name: Sym,
    pub arity: usize,
    pub procedure: ProcId,
    pub clauses: Clauses,
    traits: SharedTraits,
    has_had_rules: AtomicBool,
    /// What compiling it again after every update so far would have cost, in clauses.
    wear: AtomicUsize,
    pub(super) leftovers: Mutex<Leftovers>,
    /// If it is transparent, the procedure for each other module that calls it.
    versions: Mutex<Vec<(Sym, ProcId)>>,
    /// Its `table` declaration, if it has the trait.
    pub(super) tabling: Mutex<Option<Tabling>>,
}

impl Predicate {
    pub(super) fn new(number: usize, module: Sym, name: Sym, arity: usize, procedure: ProcId) -> Predicate {
        let (clauses, traits, has_had_rules, wear, leftovers, versions, tabling) = Default::default();
        Predicate {
            number,
            module,
            name,
            arity,
            procedure,
            clauses,
            traits,
            has_had_rules,
            wear,
            leftovers,
            versions,
            tabling,
        }
    }

    /// The procedure of a transparent predicate that calls its goals in the module `context`.
    pub(super) fn version_for(&self, context: Sym, database: &Weak<Database>, program: &dyn Linker) -> ProcId {
        let mut versions = self.versions.lock();
        if let Some((_, known)) = versions.iter().chain([&(self.module, self.procedure)]).find(|own| own.0 == context) {
            return *known;
        }
        let version = program.declare(&[super::heading(program.symbols(), (self.module, self.name, self.arity))]);
        program.define(version, Some(Arc::new(Numbered(database.clone(), self.number, context))));
        versions.push((program.symbols().keep(context), version));
        version
    }

    /// Has its next call compile it again.
    pub fn recompile(&self, program: &dyn Linker) {
        program.recompile(self.procedure);
        for (_, version) in self.versions.lock().iter() {
            program.recompile(*version);
        }
        if let Some(tabling) = &*self.tabling.lock() {
            program.recompile(tabling.clauses);
        }
    }

    #[inline(always)]
    pub fn traits(&self) -> Traits {
        self.traits.load()
    }

    pub fn change(&self, program: &dyn Linker, change: impl FnOnce(&mut Traits)) {
        let mut traits = self.traits();
        change(&mut traits);
        self.traits.store(traits);
        self.wear.store(0, Relaxed);
        self.recompile(program);
    }

    pub(super) fn has_had_rules(&self) -> bool {
        self.has_had_rules.load(Relaxed)
    }

    /// Whether, if it is dynamic, it has rules and changes seldom enough to be worth compiling.
    pub(super) fn is_settled(&self) -> bool {
        let is_watched = |traits: Traits| traits.is_immediate || traits.is_incremental;
        self.has_had_rules() && self.wear.load(Relaxed) <= MAX_WEAR && !is_watched(self.traits())
    }

    /// Drops the incremental tables that a clause could have had a part in.
    #[inline]
    fn outdate_tables(&self, program: &Program, clause: &Clause) {
        if self.traits().is_incremental {
            program.tables.note_update(self.number, clause.store(), clause.store().split_clause(clause.root()).0);
        }
    }

    #[inline]
    fn note_update(&self, program: &Program, is_from_file: bool) {
        if self.is_settled() {
            self.wear.fetch_add(if is_from_file { 0 } else { self.clauses.len().max(LEAST_WEAR) }, Relaxed);
            self.recompile(program);
        }
    }

    pub fn add(&self, program: &Program, clause: Clause, end: End) -> Fallible<()> {
        program.claim_memory(footprint(&clause))?;
        let is_from_file = clause.file() != 0;
        if clause.has_body() {
            self.has_had_rules.store(true, Relaxed);
        }
        if !self.traits().is_dynamic {
            program.note_amendment();
        }
        self.outdate_tables(program, &clause);
        self.clauses.add(clause, end);
        self.note_update(program, is_from_file);
        Ok(())
    }

    pub fn remove(&self, program: &Program, clause: &Clause) -> bool {
        let was_there = self.clauses.remove(clause);
        if was_there {
            if clause.has_body() {
                self.forget_rule(clause);
            }
            program.release_memory(footprint(clause));
            self.outdate_tables(program, clause);
            self.note_update(program, false);
        }
        was_there
    }

    pub fn clear(&self, program: &Program) {
        if self.traits().is_incremental {
            return self.remove_all(program, |_| true);
        }
        let mut bytes = 0;
        self.clauses.clear(|clause| {
            bytes += footprint(clause);
            if clause.has_body() {
                self.forget_rule(clause);
            }
        });
        if bytes > 0 {
            program.release_memory(bytes);
            self.note_update(program, false);
        }
    }

    pub fn remove_all(&self, program: &Program, is_unwanted: impl Fn(&Clause) -> bool) {
        for clause in self.clauses.all() {
            if is_unwanted(&clause) {
                self.remove(program, &clause);
            }
        }
    }

    pub fn abolish(&self, program: &Program) {
        self.clear(program);
        self.untable(program);
        self.change(program, |traits| *traits = Traits::default());
    }

    pub fn indicator(&self, program: &Program) -> String {
        let name = |name| program.brief(crate::term::Store::new(&[]), Cell::atom(name), true);
        let module =
            if matches!(self.module, sym::USER | sym::SYSTEM) { String::new() } else { name(self.module) + ":" };
        format!("{module}{}/{}", name(self.name), self.arity)
    }
}

fn footprint(clause: &Clause) -> usize {
    clause.bytes() + 64
}
