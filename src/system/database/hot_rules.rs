//! Compiling the bodies of single rules, for predicates that are looked up in the clause store.
//!
//! A body is interpreted until its rule has been entered often. Then it becomes a procedure, whose arguments are the
//! variables of the clause and the barrier for cuts:
//!
//! ```text
//! twice(X, Y) :- X > 0, !, Y is 2 * X.        body(X, Y, Barrier) :- X > 0, cut to Barrier, Y is 2 * X.
//! ```
//!
//! When that happens depends on how far other workers have run ahead, so it must not show. That is why a call still
//! copies the clause and unifies its head: the variables then have the same ages, and so the same standard order.

use super::{Database, Predicate};
use crate::engine::{Clause, Engine};
use crate::ir::{self, Commit, Definition, Goal, Heading, Linker, ProcId, Term, Visibility};
use crate::prolog::compile_clause;
use crate::term::{Cell, Closed, Sym, sym};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Weak};

/// A larger clause has more variables than are worth passing.
const MAX_BYTES: usize = 1 << 14;

/// The procedures of retracted rules. A program's table never shrinks, so they are used again for other rules.
#[derive(Default)]
pub struct Leftovers {
    /// Those that another engine may be about to call.
    recent: Vec<ProcId>,
    /// The others, by arity.
    free: FxHashMap<usize, Vec<ProcId>>,
}

impl Database {
    /// The function symbol of a new procedure for the body of a rule, unless it should stay interpreted.
    pub fn compile_body(&self, engine: &Engine, predicate: &Predicate, rule: &Clause) -> Option<Sym> {
        let (program, symbols) = (&**engine.program(), engine.symbols());
        if rule.only_unifies() || rule.bytes() > MAX_BYTES || rule.store().is_vast(rule.root()) {
            return None;
        }
        let (clause, arity) = (body_as_clause(rule), rule.variables().count() + 1);
        // A compiled commit prunes only within its own procedure.
        let commits = ["commit", "cavalier_commit"].map(|name| Cell::atom(symbols.intern(name)));
        let mut leftovers = predicate.leftovers.lock();
        if clause.has_cell(|cell| commits.contains(&cell)) || !rule.is_alive() || rule.compiled_body().is_some() {
            return None;
        }
        if engine.is_alone() {
            for id in std::mem::take(&mut leftovers.recent) {
                program.define(id, None);
                leftovers.free.entry(program.procedure(id).heading.arity).or_default().push(id);
            }
        }
        let heading = Heading { name: predicate.name, arity, mode: None, visibility: Visibility::Hidden };
        let id = leftovers.free.get_mut(&arity).and_then(Vec::pop).unwrap_or_else(|| program.declare(&[heading]));
        symbols.keep_all(&clause);
        program.define(id, Some(Arc::new(Body { database: self.this.clone(), predicate: predicate.number, clause })));
        let function = symbols.function(id.0, predicate.name);
        rule.set_compiled_body(Some(function));
        Some(function)
    }
}

impl Predicate {
    /// Lets go of the procedure of a rule that has been retracted.
    pub(super) fn forget_body(&self, rule: &Clause) {
        let mut leftovers = self.leftovers.lock();
        leftovers.recent.extend(rule.compiled_body().and_then(Sym::as_function).map(ProcId));
        rule.set_compiled_body(None);
    }
}

/// A clause whose head has the variables of a rule, and whose body is what is left to do once that has been entered.
fn body_as_clause(rule: &Clause) -> Closed {
    Closed::build(|heap| {
        // In an empty heap a copy has the same cells as its original.
        rule.copy_into(heap);
        let head = heap.compound(sym::CALL, &Vec::from_iter(rule.variables()));
        heap.compound(sym::NECK, &[head, rule.body_after_unifications()])
    })
}

struct Body {
    database: Weak<Database>,
    predicate: usize,
    clause: Closed,
}

impl Definition for Body {
    fn lower(&self, program: &dyn Linker) -> ir::Procedure {
        let database = self.database.upgrade().expect("the program keeps its database");
        let (predicate, resolver) = (&database.predicates[self.predicate], database.resolver(program));
        let mut rule = compile_clause(&self.clause, predicate.module, predicate.module, &resolver);
        let barrier = rule.barrier.take().unwrap_or(rule.variables);
        rule.variables += 1;
        rule.head.push(Term::Var(barrier));
        if std::mem::take(&mut rule.commit) == Commit::Always {
            rule.body.splice(..0, rule.guard.drain(..).chain([Goal::Cut(barrier)]));
        }
        ir::Procedure { is_sequential: predicate.traits().is_sequential, is_dynamic: true, ..vec![rule].into() }
    }
}
