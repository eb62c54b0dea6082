//! Finds the free variables that are local to a test. They are existential: the test is false only where no value
//! of them fits.
//!
//! ```text
//! len Xs := if Xs = [_|T] then 1 + len T else 0.      `_` and T are local to the test and its `then` branch
//! has_big Xs := member X Xs, X > 9.                   X is local to the conjunction
//! ```
//!
//! The pass runs over a finished rule, from the leaves up, and counts the occurrences of each free variable. The
//! innermost test that holds them all is wrapped in a `Node::Exists`. A goal is left alone: it is never false.

use crate::babel::tree::{Awaited, CallTarget, Clause, Exists, Lifted, Node, Role, Variables, Witness};
use crate::babel::types::{Head, Types};
use crate::ir::{Term, Var, deep};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// What is wanted of an expression where it stands.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// Only `true` is of use.
    Goal,
    /// A Boolean, whatever its form.
    Test,
    Value,
}

type Counts = FxHashMap<Var, usize>;

struct Finder<'a> {
    variables: &'a Variables,
    types: &'a Types,
    /// How often each variable occurs in the whole rule.
    totals: Counts,
}

/// Wraps each test that has variables of its own in a `Node::Exists`, and removes every `Node::AwaitsType`.
pub fn mark_tests(clause: &mut Clause, variables: &Variables, types: &Types) {
    let mut totals = Counts::default();
    clause.each_variable(&mut |variable| *totals.entry(variable).or_default() += 1);
    Finder { variables, types, totals }.clause(clause);
}

fn counts(node: &Node) -> Counts {
    let mut counts = Counts::default();
    node.each_variable(&mut |variable| *counts.entry(variable).or_default() += 1);
    counts
}

fn merge(left: Counts, right: Counts) -> Counts {
    let (mut larger, smaller) = if left.len() < right.len() { (right, left) } else { (left, right) };
    for (variable, count) in smaller {
        *larger.entry(variable).or_default() += count;
    }
    larger
}

fn mentions(node: &Node, variables: &[Var]) -> bool {
    let mut found = false;
    node.each_variable(&mut |variable| found |= variables.contains(&variable));
    found
}

/// Whether a variable occurs only in conditionals that test it, and then not in their `else` branches.
fn is_always_tested(node: &Node, variable: Var) -> bool {
    deep(|| match node {
        Node::If(parts, Some(otherwise)) if mentions(&parts[0], &[variable]) => is_always_tested(otherwise, variable),
        Node::Data(_) => !mentions(node, &[variable]),
        _ => node.parts().into_iter().all(|part| is_always_tested(part, variable)),
    })
}

impl Finder<'_> {
    /// Takes out of `open`, and returns, the variables that have all their occurrences counted in it.
    fn claim(&self, open: &mut Counts) -> Vec<Var> {
        let mut locals: Vec<_> =
            open.extract_if(|variable, count| self.totals[variable] == *count).map(|(variable, _)| variable).collect();
        locals.sort_unstable();
        locals
    }

    fn clause(&mut self, clause: &mut Clause) -> Counts {
        let guard = clause.guard.as_mut().map(|guard| self.node(guard, Position::Goal)).unwrap_or_default();
        merge(guard, self.node(&mut clause.body, Position::Value))
    }

    /// Returns the occurrences of the free variables that no test has claimed.
    fn node(&mut self, node: &mut Node, position: Position) -> Counts {
        let is_test = match node {
            Node::AwaitsType(_, Awaited::Result(own_type)) => self.types.head(*own_type) == Some(Head::Bool),
            Node::Call(CallTarget::Predicate(_) | CallTarget::Relation(_), _) => true,
            Node::Equal(_) | Node::Compare(..) | Node::Not(_) => true,
            Node::Connective { .. } | Node::ParallelConnective { .. } => true,
            _ => position == Position::Test,
        };
        let mut open = deep(|| self.parts(node, position));
        if is_test && position != Position::Goal {
            let locals = self.claim(&mut open);
            self.wrap(node, &locals, Vec::new());
        }
        open
    }

    /// As `node`, except that the node itself is not taken for a test.
    fn parts(&mut self, node: &mut Node, position: Position) -> Counts {
        if let Node::AwaitsType(inner, _) = node {
            *node = std::mem::replace(&mut **inner, Node::TRUE);
        }
        let mut open = match node {
            Node::Data(term) => {
                let mut open = Counts::default();
                term.each_variable(&mut |variable| {
                    if self.variables.all[variable as usize].role == Role::Free {
                        *open.entry(variable).or_default() += 1;
                    }
                });
                return open;
            }
            Node::If(parts, Some(otherwise)) => return self.conditional(parts, otherwise, position),
            Node::If(parts, None) => {
                return merge(self.node(&mut parts[0], Position::Goal), self.node(&mut parts[1], position));
            }
            Node::Not(inner) => return self.node(inner, Position::Test),
            Node::Connective { is_and, .. } | Node::ParallelConnective { is_and, .. } => {
                let left = if *is_and && position == Position::Goal { position } else { Position::Test };
                let right = if position == Position::Goal { position } else { Position::Test };
                let sides = node.parts_mut().into_iter().zip([left, right]);
                return sides.fold(Counts::default(), |open, (side, position)| merge(open, self.node(side, position)));
            }
            Node::Closure(lambda, given) => {
                let mut own = self.clause(Lifted::clause_mut(lambda));
                self.claim(&mut own);
                return given.iter_mut().fold(own, |open, part| merge(open, self.node(part, Position::Value)));
            }
            Node::NoAnswer(inner) => self.node(inner, Position::Goal),
            Node::Solutions(inner) | Node::Once(inner, _) => self.node(inner, Position::Value),
            _ => {
                let parts = node.parts_mut().into_iter();
                return parts.fold(Counts::default(), |open, part| merge(open, self.node(part, Position::Value)));
            }
        };
        // The variables that occur only inside `solutions`, `once` or the like belong to that, not to a test around it.
        self.claim(&mut open);
        open
    }

    /// A variable of the test may also occur in the `then` branch, and still be local.
    fn conditional(&mut self, [test, then]: &mut [Node; 2], otherwise: &mut Node, position: Position) -> Counts {
        let mut tested = deep(|| self.parts(test, Position::Test));
        let mut locals = self.claim(&mut tested);
        let candidates: Vec<_> = tested.keys().copied().collect();
        let mut open = merge(tested, self.node(then, position));
        let mut witnesses = Vec::new();
        for variable in candidates {
            let elsewhere = self.totals[&variable] - open[&variable];
            // A later test in the `else` branch may use the name again, for a variable of its own.
            let is_reused =
                || counts(otherwise).get(&variable) == Some(&elsewhere) && is_always_tested(otherwise, variable);
            if elsewhere == 0 || is_reused() {
                self.totals.insert(variable, elsewhere);
                open.remove(&variable);
                witnesses.push(variable);
            }
        }
        witnesses.sort_unstable();
        locals.extend(&witnesses);
        self.wrap(test, &locals, witnesses);
        merge(open, self.node(otherwise, position))
    }

    /// Wraps a test in a `Node::Exists`, if its locals call for that. `exported` are those whose values the `then`
    /// branch uses.
    fn wrap(&self, test: &mut Node, locals: &[Var], exported: Vec<Var>) {
        let computes_with_locals = |parts: &[Node]| parts.iter().any(|part| !part.is_data() && mentions(part, locals));
        let witness = match test {
            _ if locals.is_empty() => return,
            // A call of a predicate is false only if it has no answer at all, so it treats its variables rightly as it
            // is.
            Node::Call(CallTarget::Predicate(_) | CallTarget::Relation(_), arguments)
                if !computes_with_locals(arguments) =>
            {
                return;
            }
            Node::Equal(sides) if !computes_with_locals(&sides[..]) => {
                let Node::Equal(sides) = std::mem::replace(test, Node::TRUE) else { return };
                Witness::Match(sides)
            }
            _ => self.search(std::mem::replace(test, Node::TRUE), locals, &exported),
        };
        *test = Node::Exists(Box::new(Exists { locals: locals.to_vec(), exported, witness }));
    }

    /// The test as a procedure, which takes the variables from outside it and then the exported ones.
    fn search(&self, test: Node, locals: &[Var], exported: &[Var]) -> Witness {
        let is_outer = |(variable, count): &(Var, usize)| !locals.contains(variable) && *count < self.totals[variable];
        let mut outer: Vec<_> = counts(&test).into_iter().filter(is_outer).map(|(variable, _)| variable).collect();
        outer.sort_unstable();
        let head = outer.iter().chain(exported).copied().map(Term::Var).collect();
        let clause = Clause::unguarded(head, test, 0..0);
        Witness::Search {
            outer,
            test: Arc::new(Lifted { name: None, clause: Arc::new(clause), procedure: OnceLock::new() }),
        }
    }
}
