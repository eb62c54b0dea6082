//! Lets a program's own predicate win over the library's, even in a clause that is already running.
//!
//! In `consult(game), main`, the call of `main` is linked before the file has defined it. So a program never calls a
//! library predicate's own procedure. It calls a *stand-in*, which is compiled from the same clauses. When the program
//! defines the name, the stand-in is changed to call that. The library's calls of its own predicates stay as they are.

use super::{Key, Predicate, lowering::Numbered};
use crate::ir::{self, Definition, Goal, Heading, Linker, Outcome, ProcId, Rule, Term, Var};
use crate::term::Sym;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// For each name and arity, the stand-in that each module calls.
#[derive(Default)]
pub struct StandIns(FxHashMap<(Sym, usize), Vec<(Sym, ProcId)>>);

impl StandIns {
    pub fn get(&mut self, program: &dyn Linker, key: Key, heading: Heading, definition: Numbered) -> ProcId {
        let (module, name, arity) = key;
        let known = self.0.entry((name, arity)).or_default();
        if let Some(&(_, stand_in)) = known.iter().find(|own| own.0 == module) {
            return stand_in;
        }
        let stand_in = program.declare(&[heading]);
        program.define(stand_in, Some(Arc::new(definition)));
        known.push((program.symbols().keep(module), stand_in));
        stand_in
    }

    /// Points the stand-ins for a name at the predicate that each module now has of its own, if it has one.
    pub fn give_way<'a>(
        &mut self,
        program: &dyn Linker,
        (name, arity): (Sym, usize),
        own_in: impl Fn(Sym) -> Option<&'a Predicate>,
    ) {
        let Some(known) = self.0.get_mut(&(name, arity)) else { return };
        known.retain(|&(module, stand_in)| {
            let Some(own) = own_in(module) else { return true };
            program.define(stand_in, Some(Arc::new(Forwarding { to: own.procedure, arity })));
            false
        });
    }
}

struct Forwarding {
    to: ProcId,
    arity: usize,
}

impl Definition for Forwarding {
    fn lower(&self, _: &dyn Linker) -> ir::Procedure {
        let head: Vec<_> = (0..self.arity as Var).map(Term::Var).collect();
        let body = vec![Goal::call(self.to, head.clone(), Outcome::None)];
        ir::Procedure::from(vec![Rule { head, body, variables: self.arity as Var, ..Rule::default() }])
    }
}
