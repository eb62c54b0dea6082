//! Compiling single rules, for predicates that are looked up in the clause store.
//!
//! A rule is interpreted until it has been entered often. Then it becomes a procedure, which has the barrier for cuts
//! as one more argument:
//!
//! ```text
//! area(square(S), A) :- !, A is S * S.      area(X, A, Barrier) :- fresh S, X = square(S), cut to Barrier, A is S * S.
//! ```
//!
//! When that happens depends on how far other workers have run ahead, so it must not show. That is why the procedure
//! first makes its variables in the order that a copy of the clause has them in, which decides their standard order.
//! It also does in one step the unifications that the store does in one, so that goals wake at the same moment.

use super::{Database, Predicate};
use crate::engine::{Clause, Engine};
use crate::ir::{self, Commit, Definition, Goal, Heading, Linker, ProcId, Term, Visibility};
use crate::prolog::compile_clause;
use crate::term::{Cell, Closed, Sym, sym};
use rustc_hash::FxHashSet;
use std::sync::{Arc, Weak};

/// Compiling a larger clause would seldom pay.
const MAX_BYTES: usize = 1 << 14;
/// The most procedures that one predicate's rules get. Each takes kilobytes, and more would no longer fit in the cache.
const MAX_PROCEDURES: usize = 2048;

/// The procedures of retracted rules. A program's table never shrinks, so they are used again for other rules.
#[derive(Default)]
pub struct Leftovers {
    /// Those that another engine may be about to call.
    recent: Vec<ProcId>,
    free: Vec<ProcId>,
    /// How many have been made, including those in use.
    made: usize,
}

impl Database {
    /// The function symbol of a new procedure for a rule, unless that should stay interpreted.
    pub fn compile_rule(&self, engine: &Engine, predicate: &Predicate, rule: &Clause) -> Option<Sym> {
        let (program, symbols) = (&**engine.program(), engine.symbols());
        if rule.only_unifies() || rule.bytes() > MAX_BYTES || rule.store().is_vast(rule.root()) {
            return None;
        }
        let clause = spelt_out(rule);
        // A compiled commit prunes only within its own procedure.
        let commits = ["commit", "cavalier_commit"].map(|name| Cell::atom(symbols.intern(name)));
        let Leftovers { recent, free, made } = &mut *predicate.leftovers.lock();
        if clause.has_cell(|cell| commits.contains(&cell)) || !rule.is_alive() {
            return None;
        }
        if engine.is_alone() {
            free.append(recent);
        }
        let heading =
            Heading { name: predicate.name, arity: predicate.arity + 1, mode: None, visibility: Visibility::Hidden };
        let id = match free.pop() {
            Some(id) => id,
            None if *made == MAX_PROCEDURES => return None,
            None => {
                *made += 1;
                program.declare(&[heading])
            }
        };
        symbols.keep_all(&clause);
        program
            .define(id, Some(Arc::new(HotRule { database: self.this.clone(), predicate: predicate.number, clause })));
        let function = symbols.function(id.0, predicate.name);
        rule.set_function(Some(function));
        Some(function)
    }
}

impl Predicate {
    /// Lets go of the procedure of a rule that has been retracted.
    pub(super) fn forget_rule(&self, rule: &Clause) {
        let mut leftovers = self.leftovers.lock();
        leftovers.recent.extend(rule.function().and_then(Sym::as_function).map(ProcId));
        rule.set_function(None);
    }
}

/// The same rule with distinct variables for arguments, and with its other variables as further arguments. Its body
/// starts with one unification, for its head and for those that the body started with.
fn spelt_out(rule: &Clause) -> Closed {
    Closed::build(|heap| {
        // In an empty heap a copy has the same cells as its original.
        rule.copy_into(heap);
        let (mut arguments, mut named, mut pairs) = (Vec::new(), FxHashSet::default(), Vec::new());
        for &pattern in rule.arguments() {
            let argument = if pattern.is_var() && named.insert(pattern) { pattern } else { heap.variable() };
            pairs.extend((argument != pattern).then_some([argument, pattern]));
            arguments.push(argument);
        }
        arguments.extend(rule.variables().filter(|variable| !named.contains(variable)));
        pairs.extend(rule.leading_unifications().map(|(sides, _)| sides));
        let sides = [0, 1].map(|side| heap.compound(sym::CALL, &Vec::from_iter(pairs.iter().map(|pair| pair[side]))));
        let goals = [heap.compound(sym::EQUALS, &sides), rule.body_after_unifications()];
        let parts = [heap.compound(sym::CALL, &arguments), heap.compound(sym::COMMA, &goals)];
        heap.compound(sym::NECK, &parts)
    })
}

struct HotRule {
    database: Weak<Database>,
    predicate: usize,
    /// As `spelt_out` gives it.
    clause: Closed,
}

impl Definition for HotRule {
    fn lower(&self, program: &dyn Linker) -> ir::Procedure {
        let database = self.database.upgrade().expect("the program keeps its database");
        let (predicate, resolver) = (&database.predicates[self.predicate], database.resolver(program));
        let mut rule = compile_clause(&self.clause, predicate.module, predicate.module, &resolver);
        let mut others = Vec::new();
        for other in rule.head.drain(predicate.arity..) {
            other.each_variable(&mut |variable| others.push(variable));
        }
        let barrier = rule.barrier.take().unwrap_or(rule.variables);
        rule.variables += 1;
        rule.head.push(Term::Var(barrier));
        let cut = (std::mem::take(&mut rule.commit) == Commit::Always).then_some(Goal::Cut(barrier));
        rule.body.splice(..0, [Goal::Fresh(others)].into_iter().chain(rule.guard.drain(..)).chain(cut));
        ir::Procedure { is_sequential: predicate.traits().is_sequential, is_dynamic: true, ..vec![rule].into() }
    }
}
