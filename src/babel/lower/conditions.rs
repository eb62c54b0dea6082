//! Boolean expressions: as goals where only `true` is of use, as conditions where `false` is too.

use super::{Lowering, Sink, give};
use crate::babel::tree::{CallTarget, Node, Role, Witness};
use crate::ir::{Condition, Goal, Mode, Outcome, Prune, Term, deep};
use crate::term::Cell;

pub(super) fn after(goals: Vec<Goal>, condition: Condition) -> Condition {
    if goals.is_empty() { condition } else { Condition::After(goals, Box::new(condition)) }
}

/// The goals that deliver a Boolean constant.
pub(super) fn constant(value: bool, sink: Sink) -> Vec<Goal> {
    give(Term::Const(Cell::bool(value)), sink).into_iter().collect()
}

impl Lowering<'_> {
    pub(super) fn boolean(&mut self, node: &Node, sink: Sink, out: &mut Vec<Goal>) {
        match node {
            Node::Connective { is_and: true, sides } if sink == Sink::Goal => {
                for side in sides.iter() {
                    self.deliver(side, Sink::Goal, None, out);
                }
            }
            Node::Connective { is_and, sides } => {
                let left = self.left_side(*is_and, &sides[0]);
                let right = self.block(&sides[1], sink, None);
                self.connect(*is_and, left, [constant(!is_and, sink), right], out);
            }
            Node::ParallelConnective { is_and, sides } => self.parallel_connective(*is_and, sides, sink, out),
            Node::Equal(sides) if sink == Sink::Goal => self.equation(sides, out),
            Node::Exists(test) if sink == Sink::Goal => match &test.witness {
                Witness::Match(sides) => self.equation(sides, out),
                Witness::Search { test, .. } => self.deliver(&test.clause.body, sink, None, out),
            },
            Node::NoAnswer(inner) if sink == Sink::Goal => {
                let answer = Condition::Search(self.block(inner, Sink::Goal, None), Prune::All);
                self.branch(answer, [vec![Goal::Fail], Vec::new()], out);
            }
            Node::Not(inner)
                if sink == Sink::Goal
                    && let Node::Equal(sides) = &**inner =>
            {
                let [left, right] = sides.each_ref().map(|side| self.value(side, None, out));
                out.push(Goal::Differ(left, right));
            }
            _ => {
                let condition = self.condition(node);
                self.truth(condition, sink, out);
            }
        }
    }

    /// Delivers `true` or `false`, by which exit a condition takes.
    pub(super) fn truth(&mut self, condition: Condition, sink: Sink, out: &mut Vec<Goal>) {
        self.branch(condition, [constant(true, sink), constant(false, sink)], out);
    }

    /// Goes on with `decided` if the left side decides the connective, else with `right`.
    pub(super) fn connect(
        &mut self,
        is_and: bool,
        left: Condition,
        [decided, right]: [Vec<Goal>; 2],
        out: &mut Vec<Goal>,
    ) {
        self.branch(left, if is_and { [right, decided] } else { [decided, right] }, out);
    }

    /// Emits a conditional, or a plain test where its arms allow that.
    pub(super) fn branch(&mut self, mut condition: Condition, [yes, mut no]: [Vec<Goal>; 2], out: &mut Vec<Goal>) {
        while let Condition::After(goals, inner) = condition {
            out.extend(goals);
            condition = *inner;
        }
        // The condition's free variables are made before it. Both arms must see the same ones, whichever part of the
        // condition led there, and a choice point inside it must not undo their making.
        let mut free = Vec::new();
        if !condition.is_pure() {
            let is_free = |variable: &u32| {
                self.variables.all.get(*variable as usize).is_some_and(|known| known.role == Role::Free)
            };
            condition.each_variable(&mut |variable| free.extend(Some(variable).filter(is_free)));
        }
        if !free.is_empty() {
            out.push(Goal::Fresh(free));
        }
        out.push(match &no[..] {
            [Goal::Fail] if yes.is_empty() => Goal::Test(condition),
            [Goal::Test(other)] if yes.is_empty() && other.is_pure() && condition.is_pure() => {
                let others =
                    no.drain(..).filter_map(|goal| if let Goal::Test(other) = goal { Some(other) } else { None });
                Goal::Test(Condition::Any([condition].into_iter().chain(others).collect()))
            }
            _ => Goal::If(condition, yes, no),
        });
    }

    /// An equation that must hold. One side is computed first, a side that is data if there is one, and its value
    /// steers the computing of the other.
    fn equation(&mut self, [left, right]: &[Node; 2], out: &mut Vec<Goal>) {
        let (first, second) = if right.is_data() && !left.is_data() { (right, left) } else { (left, right) };
        let is_new = matches!(first, Node::Data(Term::Var(variable)) if !self.mentioned[*variable as usize]);
        let known = self.value(first, None, out);
        let steers = !is_new && !second.is_data();
        let computed = self.value(second, steers.then(|| known.clone()), out);
        out.push(Goal::Unify(known, computed));
    }

    /// The condition that the left side of a connective is true. An `or` whose left side holds without binding anything
    /// is decided, so it drops that side's other answers.
    pub(super) fn left_side(&mut self, is_and: bool, node: &Node) -> Condition {
        self.condition_with(node, if is_and { Prune::Exit } else { Prune::AllIfClean })
    }

    pub(super) fn condition(&mut self, node: &Node) -> Condition {
        self.condition_with(node, Prune::Exit)
    }

    /// `prune` is what an answer drops if the node is a call of a predicate.
    fn condition_with(&mut self, node: &Node, prune: Prune) -> Condition {
        let mut goals = Vec::new();
        let condition = deep(|| match node {
            Node::Compare(orders, sides) => {
                let mut terms = self.operands(&sides[..], &mut goals);
                Condition::Compare(*orders, terms.remove(0), terms.remove(0))
            }
            Node::Equal(sides) => {
                Condition::Equal(self.value(&sides[0], None, &mut goals), self.value(&sides[1], None, &mut goals))
            }
            Node::Exists(test) => self.existential_test(test, &mut goals),
            Node::Not(inner) => Condition::Not(Box::new(self.condition(inner))),
            Node::NoAnswer(_) => Condition::Search(self.block(node, Sink::Goal, None), Prune::All),
            Node::Connective { is_and, sides } => {
                let sides = vec![self.left_side(*is_and, &sides[0]), self.condition(&sides[1])];
                if *is_and { Condition::All(sides) } else { Condition::Any(sides) }
            }
            Node::Call(target @ (CallTarget::Predicate(procedure) | CallTarget::Relation(procedure)), arguments) => {
                let procedure =
                    if let CallTarget::Predicate(_) = target { procedure.in_mode(Mode::Goal) } else { *procedure };
                let mut arguments = self.values(arguments, &mut goals);
                if prune == Prune::AllIfClean {
                    // The arguments are built before the choice point. A variable made after it would not count as the
                    // caller's, so binding it would not stop the commit.
                    for argument in &mut arguments {
                        self.build_now(argument, &mut goals);
                    }
                }
                Condition::Search(vec![Goal::call(procedure, arguments, Outcome::None)], prune)
            }
            _ => Condition::True(self.value(node, None, &mut goals)),
        });
        after(goals, condition)
    }

    fn build_now(&mut self, term: &mut Term, out: &mut Vec<Goal>) {
        let built = Term::Var(self.temporary());
        out.push(Goal::Unify(built.clone(), std::mem::replace(term, built)));
    }
}
