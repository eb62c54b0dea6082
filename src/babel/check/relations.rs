//! Calls of Prolog's predicates. A meta-predicate takes its goals unevaluated, and its other arguments as terms.

use super::Checker;
use super::data::construct;
use crate::babel::syntax::{Expr, Kind};
use crate::babel::tree::{Clause, Node};
use crate::babel::types::{Head, Type};
use crate::ir::Relation;
use crate::term::{Sym, sym};
use std::sync::Arc;

/// What `aggregate_all/3` and its kin take in a template. Some are also functions of the prelude.
const AGGREGATES: [&str; 6] = ["count", "sum", "max", "min", "bag", "set"];

/// The name and the arguments of a name, or of its application.
fn named(expression: &Expr) -> Option<(Sym, &[Expr])> {
    match &expression.kind {
        Kind::Name(name) => Some((*name, &[])),
        Kind::Apply(function, arguments) if let Kind::Name(name) = function.kind => Some((name, arguments)),
        _ => None,
    }
}

impl Checker<'_> {
    /// Finds Prolog's predicate of this name, and its arity. That counts the arguments that are given, and those that
    /// the expected type says are still to come.
    pub(super) fn relation(&self, name: Sym, given: usize, expected: Type) -> Option<(Relation, usize)> {
        let arrows = std::iter::successors(Some(expected), |&rest| {
            self.types.parts(rest).filter(|parts| parts.0 == Head::Arrow).map(|parts| parts.1[1])
        });
        let (more, result) = arrows.enumerate().last()?;
        let (arity, head) = (given + more, self.types.head(result));
        let is_goal = self.rule.is_whole_query || head == Some(Head::Bool);
        let may_be_one = !self.setting.is_library && self.rule.pattern_from.is_none() && (arity > 0 || is_goal);
        let is_switch =
            self.rule.is_whole_query && matches!(self.symbols.name(name), "trace" | "notrace" | "debug" | "nodebug");
        let find = || self.setting.compiler.linker.relation(name, arity, is_switch || head == Some(Head::Bool));
        if !may_be_one {
            return None;
        }
        Some((find()?, arity))
    }

    pub(super) fn meta_arguments(&mut self, name: Sym, relation: Relation, arguments: &[Expr]) -> Vec<Node> {
        let aggregates = matches!(self.symbols.name(name), "aggregate_all" | "aggregate");
        let argument = |(position, argument): (u32, &Expr)| match position {
            _ if relation.goals.checked_shr(position).is_some_and(|bits| bits & 1 == 1) => self.goal(argument),
            0 if aggregates => self.template(argument),
            _ => self.term(argument),
        };
        (0..).zip(arguments).map(argument).collect()
    }

    /// An expression in which a name that Babel does not define builds a term.
    fn term(&mut self, expression: &Expr) -> Node {
        let (own_type, outer) = (self.types.unknown(), std::mem::replace(&mut self.rule.is_in_term, true));
        let was_in_condition = std::mem::replace(&mut self.rule.is_in_condition, true);
        let node = self.expression(expression, own_type);
        (self.rule.is_in_term, self.rule.is_in_condition) = (outer, was_in_condition);
        node
    }

    /// The first argument of `aggregate_all/3`, in which `sum X` and the like build terms and call nothing.
    fn template(&mut self, expression: &Expr) -> Node {
        match (named(expression), &expression.kind) {
            (Some((name, parts)), _) if AGGREGATES.contains(&self.symbols.name(name)) => {
                construct(name, parts.iter().map(|part| self.term(part)).collect())
            }
            (_, Kind::Tuple(parts)) => construct(sym::CURLY, parts.iter().map(|part| self.template(part)).collect()),
            _ => self.term(expression),
        }
    }

    /// An argument that a meta-predicate calls. A Boolean expression becomes a closure of no arguments, so that it runs
    /// only when it is called. Anything else is a term that names a goal.
    fn goal(&mut self, expression: &Expr) -> Node {
        let (start, own_type) = (self.position(), self.types.unknown());
        let body = self.in_condition(expression, own_type);
        if body.is_data() || self.types.head(own_type).is_some_and(|head| head != Head::Bool) {
            return body;
        }
        let clause = Clause::unguarded(Vec::new(), body, start..self.position());
        Node::Closure(self.lifted("<goal>", Arc::new(clause)), Vec::new())
    }
}
