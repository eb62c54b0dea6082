//! Lambda lifting: the goals and lambdas that a clause passes to the library become procedures of their own.
//!
//! A control construct that is called as a term is interpreted, and a lambda is copied at each call. So where the
//! library does nothing with such an argument but call it, it is given a goal that calls compiled code:
//!
//! ```text
//! catch((p(X, Y), Y > 0), _, fail)      catch('$lifted 0'(X), _, fail)      '$lifted 0'(X) :- p(X, Y), Y > 0.
//! maplist([A, B]>>(B is -A), L, M)      maplist('$lifted 1', L, M)          '$lifted 1'(A, B) :- B is -A.
//! ```

use super::compile::{Compiler, is_control};
use crate::ir::{Condition, Goal, Prune, Term, deep};
use crate::term::{Cell, Heap, Store, Sym, Tag, sym};
use rustc_hash::FxHashMap;

/// What the library does with an argument.
#[derive(Clone, Copy)]
enum Usage {
    /// Calls it, with so many more arguments.
    Called(usize),
    /// Looks for its free variables, under any `Variable^`, and calls it.
    Quantified,
}

fn usage(name: &str, arity: usize, position: usize) -> Option<Usage> {
    Some(match (name, arity, position) {
        ("call" | "maplist" | "foldl" | "scanl", _, 0) => Usage::Called(arity - 1),
        ("include" | "exclude", 3, 0) | ("partition", 4, 0) => Usage::Called(1),
        ("convlist" | "map_list_to_pairs" | "max_member" | "min_member", 3, 0) => Usage::Called(2),
        ("predsort", 3, 0) => Usage::Called(3),
        ("catch" | "catch_with_backtrace", 3, 0)
        | ("call_cleanup" | "call_nth", 2, 0)
        | ("time", 1, 0)
        | ("findall", 4, 1)
        | ("setup_call_cleanup", 3, 1)
        | ("limit" | "offset" | "distinct" | "order_by" | "with_output_to" | "call_with_time_limit", 2, 1) => {
            Usage::Called(0)
        }
        ("bagof" | "setof" | "aggregate" | "aggregate_all", 3, 1) | ("aggregate" | "aggregate_all", 4, 2) => {
            Usage::Quantified
        }
        _ => return None,
    })
}

/// What lifting needs of the whole clause.
pub(super) struct Lifting {
    /// A copy of it, to which new clauses can be added.
    heap: Heap,
    occurrences: FxHashMap<Cell, usize>,
}

/// How often each variable occurs in a term, as that is written out.
fn occurrences(store: &Store, term: Cell) -> FxHashMap<Cell, usize> {
    let (mut counts, mut pending) = (FxHashMap::default(), vec![term]);
    while let Some(cell) = pending.pop().map(|cell| store.resolve(cell)) {
        if cell.is_var() {
            *counts.entry(cell).or_default() += 1;
        }
        pending.extend(store.arguments(cell));
    }
    counts
}

impl Compiler<'_> {
    /// The term to pass for an argument of a library predicate, if that can be lifted. The goals that make the term go
    /// to `out`.
    pub(super) fn lift(
        &mut self,
        (module, name): (Sym, Sym),
        arguments: &[Cell],
        position: usize,
        out: &mut Vec<Goal>,
    ) -> Option<Term> {
        let argument = self.store.resolve(arguments[position]);
        match usage(self.resolver.symbols().name(name), arguments.len(), position)? {
            Usage::Quantified => self.lift_quantified(module, argument),
            Usage::Called(0) if self.is_worth_lifting(argument) => {
                let shared = self.shared_variables(argument);
                self.lift_goal(module, argument, &shared)
            }
            Usage::Called(extra) => {
                let others = [&arguments[..position], &arguments[position + 1..]].concat();
                self.lift_lambda(module, argument, extra, &others, out)
            }
        }
    }

    fn is_worth_lifting(&self, goal: Cell) -> bool {
        let key = self.store.key(goal);
        (is_control(key) || key == Cell::functor(sym::NOT, 1)) && self.is_fixed_body(goal)
    }

    /// Whether a body means the same in a clause as in a call. A variable may have become a cut by then, and a commit
    /// that is called is only a cut.
    pub(super) fn is_fixed_body(&self, goal: Cell) -> bool {
        let goal = self.store.resolve(goal);
        let (key, parts) = (self.store.key(goal), self.store.arguments(goal));
        if is_control(key) {
            deep(|| parts.iter().all(|&part| self.is_fixed_body(part)))
        } else if key == Cell::functor(sym::COLON, 2) {
            self.store.resolve(parts[0]).is(Tag::Atom) && deep(|| self.is_fixed_body(parts[1]))
        } else {
            goal.is_callable() && !matches!(self.resolver.symbols().name(key.name()), "commit" | "cavalier_commit")
        }
    }

    /// The variables of a goal that also occur elsewhere in the clause.
    fn shared_variables(&mut self, goal: Cell) -> Vec<Cell> {
        let (inside, mut variables) = (occurrences(self.store, goal), self.store.variables(&[goal]));
        let everywhere = &self.lifting().occurrences;
        variables.retain(|variable| inside[variable] < everywhere[variable]);
        variables
    }

    fn lifting(&mut self) -> &mut Lifting {
        let clause = self.store;
        self.lifting.get_or_insert_with(|| Lifting {
            heap: clause.clone().into(),
            occurrences: occurrences(clause, clause.root),
        })
    }

    fn lift_goal(&mut self, module: Sym, goal: Cell, passed: &[Cell]) -> Option<Term> {
        let name = self.define(module, |_| (passed.to_vec(), goal))?;
        Some(Term::named(name, self.terms(passed)))
    }

    /// Any variable may be a free one, so all are passed, in their order.
    fn lift_quantified(&mut self, module: Sym, goal: Cell) -> Option<Term> {
        if let Some([bound, inner]) = self.store.parts(goal, sym::CARET) {
            let inner = deep(|| self.lift_quantified(module, self.store.resolve(inner)))?;
            return Some(Term::named(sym::CARET, vec![self.term(bound), inner]));
        }
        self.is_worth_lifting(goal).then(|| self.lift_goal(module, goal, &self.store.variables(&[goal])))?
    }

    /// A lambda is copied before each call, except for the variables in the braces of `{Free}/Parameters>>Body`. A
    /// variable that nothing else has reached yet is as good as new, and so needs no copy. Nor does one that is ground.
    fn lift_lambda(
        &mut self,
        module: Sym,
        lambda: Cell,
        extra: usize,
        others: &[Cell],
        out: &mut Vec<Goal>,
    ) -> Option<Term> {
        let arrow = self.resolver.symbols().intern(">>");
        let [formal, body] = self.store.parts(lambda, arrow)?;
        let (free, formal) = match self.store.parts(formal, sym::SLASH) {
            Some([free, formal]) => (self.store.variables(&self.store.parts::<1>(free, sym::CURLY)?), formal),
            None => (Vec::new(), formal),
        };
        let (parameters, end) = self.store.items(formal);
        let is_plain = end == Cell::NIL && parameters.len() == extra && self.is_fixed_body(body);
        if !is_plain || !self.resolver.link(module, module, arrow, 2 + extra).is_system {
            return None;
        }
        let reached = self.store.variables(others);
        let mut copied = self.store.variables(&[lambda]);
        copied.retain(|own| !free.contains(own) && (self.numbers.contains_key(own) || reached.contains(own)));
        let passed = [&free[..], &copied].concat();
        let direct = self.define(module, |_| ([&passed[..], &parameters].concat(), body))?;
        if copied.is_empty() {
            return Some(Term::named(direct, self.terms(&passed)));
        }
        let copy_term = self.resolver.symbols().intern("copy_term_nat");
        let copying = self.define(module, |heap| {
            let head: Vec<_> = (0..passed.len() + extra).map(|_| heap.variable()).collect();
            let (originals, given) = head.split_at(passed.len());
            let sides = [heap.list(originals), heap.list(&passed)];
            let copy = heap.compound(copy_term, &sides);
            let mut goals = vec![heap.compound(sym::COLON, &[Cell::atom(sym::SYSTEM), copy])];
            let pairs = free.iter().zip(originals).chain(parameters.iter().zip(given));
            goals.extend(pairs.map(|(&own, &given)| heap.compound(sym::EQUALS, &[own, given])));
            (head, goals.into_iter().rfold(body, |rest, goal| heap.compound(sym::COMMA, &[goal, rest])))
        })?;
        let are_ground = copied.iter().map(|&variable| self.system("ground", &[variable])).collect();
        let (closure, passed) = (Term::Var(self.temporary()), self.terms(&passed));
        let choose = |name| vec![Goal::Unify(closure.clone(), Term::named(name, passed.clone()))];
        out.push(Goal::If(Condition::Search(are_ground, Prune::All), choose(direct), choose(copying)));
        Some(closure)
    }

    /// The name of a procedure with one clause. `build` gives its arguments and its body.
    fn define(&mut self, module: Sym, build: impl FnOnce(&mut Heap) -> (Vec<Cell>, Cell)) -> Option<Sym> {
        let heap = &mut self.lifting().heap;
        let (arguments, body) = build(heap);
        let head = if arguments.is_empty() { Cell::atom(sym::CALL) } else { heap.compound(sym::CALL, &arguments) };
        let clause = heap.compound(sym::NECK, &[head, body]);
        let clause = heap.export(clause);
        self.resolver.lifted(module, clause)
    }
}
