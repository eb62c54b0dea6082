//! Babel's functions as Prolog calls them: `name/n+1` with the result last, and a Boolean one as `name/n`.

use crate::babel::{Export, Prelude};
use crate::ir::{self, Definition, Goal, Heading, Linker, Mode, Outcome, ProcId, Rule, Term, Var, Visibility};
use crate::term::Sym;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Weak};

#[derive(Default)]
pub struct Bridges {
    pub prelude: Weak<Prelude>,
    /// The functions other than the prelude's, which they hide.
    functions: FxHashMap<Sym, Export>,
    with_result: FxHashMap<Sym, ProcId>,
}

impl Bridges {
    pub fn set(&mut self, name: Sym, function: Option<Export>) {
        self.with_result.remove(&name);
        match function {
            Some(function) => self.functions.insert(name, function),
            None => self.functions.remove(&name),
        };
    }

    pub fn to(&mut self, program: &dyn Linker, name: Sym, arity: usize, is_users: bool) -> Option<ProcId> {
        let of_prelude = || self.prelude.upgrade().filter(|_| !is_users)?.export(name);
        let function = self.functions.get(&name).copied().or_else(of_prelude).filter(|own| own.is_users == is_users)?;
        if arity == function.arity && function.is_boolean {
            return Some(function.procedure.in_mode(Mode::Goal));
        }
        (arity == function.arity + 1).then(|| {
            *self.with_result.entry(name).or_insert_with(|| {
                let bridge = program.declare(&[Heading { name, arity, mode: None, visibility: Visibility::Hidden }]);
                program.define(bridge, Some(Arc::new(WithResult(function))));
                bridge
            })
        })
    }
}

/// The equation `Result = f(Arguments…)`.
struct WithResult(Export);

impl Definition for WithResult {
    fn lower(&self, _: &dyn Linker) -> ir::Procedure {
        let (result, value) = (self.0.arity as Var, self.0.arity as Var + 1);
        let head: Vec<_> = (0..=result).map(Term::Var).collect();
        let call = Goal::call(self.0.procedure.in_mode(Mode::Steered), head.clone(), Outcome::Into(value));
        let body = vec![call, Goal::Unify(Term::Var(result), Term::Var(value))];
        ir::Procedure::from(vec![Rule { head, body, variables: value + 1, ..Rule::default() }])
    }
}
