//! The procedures that lambda lifting makes. Each has a name that means it in every module, so it is called as any goal is.

use super::Database;
use crate::ir::{self, Definition, Heading, LIFTED, Linker, ProcId, Visibility};
use crate::prolog::compile_clause;
use crate::term::{Closed, Sym};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Weak};

/// A program's table never shrinks. So once a run has made this many, its further goals are left as terms.
const MAX_PROCEDURES: usize = 1 << 14;

#[derive(Default)]
pub struct Lifted {
    /// By module and clause, so that compiling a predicate again makes no new procedure.
    names: FxHashMap<(Sym, Closed), Sym>,
    procedures: FxHashMap<(Sym, usize), ProcId>,
}

impl Database {
    pub(super) fn lifted_name(&self, program: &dyn Linker, module: Sym, clause: Closed) -> Option<Sym> {
        let (Lifted { names, procedures }, key) = (&mut *self.lifted.write(), (module, clause));
        if names.contains_key(&key) || names.len() == MAX_PROCEDURES {
            return names.get(&key).copied();
        }
        let (symbols, clause) = (program.symbols(), key.1.clone());
        symbols.keep_all(&clause);
        let name = symbols.intern(&format!("{LIFTED}{}", names.len()));
        let arity = clause.arguments(clause.split_clause(clause.root).0).len();
        let id = program.declare(&[Heading { name, arity, mode: None, visibility: Visibility::Hidden }]);
        let definition = LiftedClause { database: self.this.clone(), module: symbols.keep(module), clause };
        program.define(id, Some(Arc::new(definition)));
        procedures.insert((name, arity), id);
        names.insert(key, name);
        Some(name)
    }

    /// Any other name is told by its spelling, so that looking it up takes no lock.
    pub(super) fn lifted_procedure(&self, program: &dyn Linker, name: Sym, arity: usize) -> Option<ProcId> {
        let is_lifted = program.symbols().name(name).starts_with(LIFTED);
        is_lifted.then(|| self.lifted.read().procedures.get(&(name, arity)).copied())?
    }
}

struct LiftedClause {
    database: Weak<Database>,
    module: Sym,
    clause: Closed,
}

impl Definition for LiftedClause {
    fn lower(&self, program: &dyn Linker) -> ir::Procedure {
        let database = self.database.upgrade().expect("the program keeps its database");
        vec![compile_clause(&self.clause, self.module, self.module, &database.resolver(program))].into()
    }
}
