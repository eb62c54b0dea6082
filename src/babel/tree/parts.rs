//! The nodes directly inside a node.

use super::{Clause, Lifted, Node, Witness};
use crate::ir::{Var, deep};
use std::sync::Arc;

impl Lifted {
    /// For the checker, which has the only reference until a rule is finished.
    pub fn clause_mut(lifted: &mut Arc<Lifted>) -> &mut Clause {
        Arc::get_mut(lifted).and_then(|lifted| Arc::get_mut(&mut lifted.clause)).expect("a new rule is not shared")
    }
}

impl Clause {
    pub fn each_variable(&self, visit: &mut dyn FnMut(Var)) {
        for pattern in &self.head {
            pattern.each_variable(visit);
        }
        for node in self.guard.iter().chain([&self.body]) {
            node.each_variable(visit);
        }
    }
}

impl Node {
    pub fn parts(&self) -> Vec<&Node> {
        match self {
            Node::Data(_) => Vec::new(),
            Node::Construct(_, parts) | Node::Call(_, parts) | Node::Arithmetic(_, parts) => parts.iter().collect(),
            Node::List(parts, one) | Node::Apply(one, parts) => parts.iter().chain([&**one]).collect(),
            Node::Closure(lambda, given) => {
                lambda.clause.guard.iter().chain([&lambda.clause.body]).chain(given).collect()
            }
            Node::Compare(_, sides) | Node::Equal(sides) | Node::Connective { sides, .. } => sides.iter().collect(),
            Node::Not(inner) | Node::NoAnswer(inner) | Node::Solutions(inner) => vec![inner],
            Node::Once(inner, _) | Node::AwaitsType(inner, _) => vec![inner],
            Node::ParallelConnective { sides, .. } => sides.iter().map(|side| &side.clause.body).collect(),
            Node::If(parts, otherwise) => parts.iter().chain(otherwise.as_deref()).collect(),
            Node::Let(form) => {
                let values = form.bindings.iter().map(|binding| &binding.value.clause.body);
                form.test.iter().chain(values).chain([&form.body]).collect()
            }
            Node::Exists(test) => match &test.witness {
                Witness::Match(sides) => sides.iter().collect(),
                Witness::Search { test, .. } => vec![&test.clause.body],
            },
        }
    }

    /// As `parts`, for a rule that is still being checked, and so has no `Exists`.
    pub fn parts_mut(&mut self) -> Vec<&mut Node> {
        match self {
            Node::Data(_) | Node::Exists(_) => Vec::new(),
            Node::Construct(_, parts) | Node::Call(_, parts) | Node::Arithmetic(_, parts) => parts.iter_mut().collect(),
            Node::List(parts, one) | Node::Apply(one, parts) => parts.iter_mut().chain([&mut **one]).collect(),
            Node::Closure(lambda, given) => {
                let Clause { guard, body, .. } = Lifted::clause_mut(lambda);
                guard.iter_mut().chain([body]).chain(given).collect()
            }
            Node::Compare(_, sides) | Node::Equal(sides) | Node::Connective { sides, .. } => sides.iter_mut().collect(),
            Node::Not(inner) | Node::NoAnswer(inner) | Node::Solutions(inner) => vec![inner],
            Node::Once(inner, _) | Node::AwaitsType(inner, _) => vec![inner],
            Node::ParallelConnective { sides, .. } => {
                sides.iter_mut().map(|side| &mut Lifted::clause_mut(side).body).collect()
            }
            Node::If(parts, otherwise) => parts.iter_mut().chain(otherwise.as_deref_mut()).collect(),
            Node::Let(form) => {
                let values = form.bindings.iter_mut().map(|binding| &mut Lifted::clause_mut(&mut binding.value).body);
                form.test.iter_mut().chain(values).chain([&mut form.body]).collect()
            }
        }
    }

    /// Visits every occurrence, those in patterns too.
    pub fn each_variable(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Node::Data(term) => term.each_variable(visit),
            Node::Closure(lambda, _) => {
                for pattern in &lambda.clause.head {
                    pattern.each_variable(visit);
                }
            }
            Node::Let(form) => {
                for binding in &form.bindings {
                    binding.pattern.each_variable(visit);
                }
            }
            _ => {}
        }
        deep(|| {
            for part in self.parts() {
                part.each_variable(visit);
            }
        });
    }
}
