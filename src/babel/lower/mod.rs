//! From checked Babel to the core IR, with one procedure for each *mode* that a function is called in.
//!
//! An expression is lowered to goals that deliver its value to a [`Sink`]. A procedure's mode is the sink of its body,
//! and the sink of a call chooses the mode of its callee:
//!
//! | Mode | Chosen for | The result |
//! | --- | --- | --- |
//! | value | most calls | is returned |
//! | hole | the last call under a constructor | is put in an unbound variable, given as one more argument |
//! | goal | a guard, or a Boolean query | must be `true`, so `false` is never computed |
//! | steered | `call = term` | is returned, but the call fails at its first clash with the term |
//!
//! Take `app [X|Xs] Ys := [X | app Xs Ys]`. The pair is built before the call, with a hole `H` for its tail:
//!
//! ```text
//! value mode   app([X|Xs], Ys):           R = [X|H], app/hole(Xs, Ys, H), return R
//! hole mode    app/hole([X|Xs], Ys, R):   R = [X|H], app/hole(Xs, Ys, H)
//! ```
//!
//! In hole mode the recursive call is a last call, so `app` runs in constant stack. A mode is lowered only when it is
//! first called.

mod conditions;
mod existentials;
mod forks;
mod pcalls;
mod procedures;
mod values;

pub use procedures::{Body, Compiler, Procedures};

use super::tree::{CallTarget, CheckedRule, Lifted, Node, Variables};
use crate::ir::{self, Commit, Condition, Goal, Kinds, Mode, Outcome, ProcId, Prune, Term, Var};
use crate::term::Cell;
use procedures::Registry;
use std::sync::Arc;

/// Where an expression's value goes.
#[derive(Clone, Copy, PartialEq)]
enum Sink {
    Return,
    /// A variable that has not occurred yet.
    Bind(Var),
    /// An unbound variable inside a term that is being built.
    Hole(Var),
    /// Only `true` is of use.
    Goal,
}

struct Lowering<'a> {
    registry: &'a Registry,
    variables: &'a Arc<Variables>,
    next_variable: Var,
    /// Which of the rule's variables have occurred so far.
    mentioned: Vec<bool>,
    /// Whether `letpar` is lowered for the graph machine (see `pcalls`).
    makes_pcalls: bool,
    /// The variables that stand for the results of the pcalls in scope.
    results: Vec<Var>,
}

fn fresh_arguments(arity: usize) -> Vec<Term> {
    (0..arity as Var).map(Term::Var).collect()
}

/// The procedure for one mode of a function. `first` is the function's first procedure.
fn lower(body: &Body, first: ProcId, mode: Mode, registry: &Registry) -> ir::Procedure {
    let arity = body.captured.len() + body.rules.first().map_or(0, |rule| rule.clause.head.len());
    let extra = arity as Var;
    let whole = |guard: Vec<Goal>, body: Vec<Goal>| {
        let head = fresh_arguments(arity + mode.extra_arguments());
        ir::Rule { head, guard, commit: Commit::Always, body, variables: extra + 1, ..ir::Rule::default() }
    };
    // A predicate's rules are compiled only in goal mode. In the others it is `true` for each answer, and `false` if it
    // has none.
    if body.is_predicate && mode != Mode::Goal {
        let sink = if mode == Mode::Hole { Sink::Hole(extra) } else { Sink::Return };
        let search = Condition::Search(
            vec![Goal::call(first.in_mode(Mode::Goal), fresh_arguments(arity), Outcome::None)],
            Prune::Exit,
        );
        let [yes, no] = [true, false].map(|value| give(Term::Const(Cell::bool(value)), sink).into_iter().collect());
        return ir::Procedure::from(vec![whole(Vec::new(), vec![Goal::If(search, yes, no)])]);
    }
    // If the expected term is unbound there is nothing to steer by. A first rule then calls value mode, which is
    // quicker and runs in constant stack.
    let unsteered = (mode == Mode::Steered && !body.rules.is_empty()).then(|| {
        let is_unbound = Goal::Test(Condition::Is(Kinds::VARIABLE, Term::Var(extra)));
        whole(vec![is_unbound], vec![Goal::call(first, fresh_arguments(arity), Outcome::Return)])
    });
    let rules = body.rules.iter().map(|rule| lower_rule(rule, &body.captured, mode, registry));
    unsteered.into_iter().chain(rules).collect::<Vec<_>>().into()
}

fn lower_rule(rule: &CheckedRule, captured: &[Var], mode: Mode, registry: &Registry) -> ir::Rule {
    let (clause, count) = (&*rule.clause, rule.variables.all.len());
    let mut lowering = Lowering {
        registry,
        variables: &rule.variables,
        next_variable: count as Var,
        mentioned: vec![false; count],
        makes_pcalls: registry.compiler.linker.wants_pcalls(),
        results: Vec::new(),
    };
    let mut head: Vec<_> = captured.iter().copied().map(Term::Var).chain(clause.head.iter().cloned()).collect();
    for pattern in &head {
        lowering.data(pattern);
    }
    let extra = lowering.temporary();
    head.extend((0..mode.extra_arguments()).map(|_| Term::Var(extra)));
    let (sink, expected) = match mode {
        Mode::Value => (Sink::Return, None),
        Mode::Steered => (Sink::Return, Some(Term::Var(extra))),
        Mode::Hole => (Sink::Hole(extra), None),
        Mode::Goal => (Sink::Goal, None),
    };
    let guard = clause.guard.as_ref().map_or(Vec::new(), |guard| lowering.block(guard, Sink::Goal, None));
    let body = lowering.block(&clause.body, sink, expected);
    let commit = if rule.is_generator() {
        Commit::Never
    } else if body.is_empty() && clause.guard.as_ref().is_some_and(ends_in_predicate) {
        Commit::IfCleanLastCall
    } else {
        Commit::IfClean
    };
    ir::Rule { head, guard, commit, body, variables: lowering.next_variable, place: rule.place, ..ir::Rule::default() }
}

fn ends_in_predicate(mut guard: &Node) -> bool {
    while let Node::Connective { is_and: true, sides } = guard {
        guard = &sides[1];
    }
    matches!(guard, Node::Call(CallTarget::Predicate(_), _))
}

/// The goal that delivers a finished value to a sink, if one is needed.
fn give(value: Term, sink: Sink) -> Option<Goal> {
    Some(match (sink, &value) {
        (Sink::Return, _) => Goal::Return(value),
        (Sink::Bind(variable) | Sink::Hole(variable), _) => Goal::Unify(Term::Var(variable), value),
        (Sink::Goal, Term::Const(Cell::TRUE)) => return None,
        (Sink::Goal, Term::Const(_)) => Goal::Fail,
        (Sink::Goal, _) => Goal::Unify(value, Term::Const(Cell::TRUE)),
    })
}

impl Lowering<'_> {
    fn temporary(&mut self) -> Var {
        self.next_variable += 1;
        self.next_variable - 1
    }

    /// A term of the rule, whose variables are noted as having occurred.
    fn data(&mut self, term: &Term) -> Term {
        term.each_variable(&mut |variable| self.mentioned[variable as usize] = true);
        term.clone()
    }

    fn block(&mut self, node: &Node, sink: Sink, expected: Option<Term>) -> Vec<Goal> {
        let mut goals = Vec::new();
        self.deliver(node, sink, expected, &mut goals);
        goals
    }

    fn builtin(&self, name: &str, arguments: Vec<Term>) -> Goal {
        let builtin = self.registry.compiler.linker.builtin(name, arguments.len());
        Goal::call(builtin.expect("the compiler calls only built-ins that exist"), arguments, Outcome::None)
    }

    /// The first procedure of a lambda or of a part of a parallel form, which is defined now if it is new. Also returns
    /// the variables that it captures from this rule, which are its first arguments.
    fn lifted(&mut self, lifted: &Lifted) -> (ProcId, Vec<Var>) {
        let captured = self.variables.shared(&lifted.clause.stretch);
        for &variable in &captured {
            self.mentioned[variable as usize] = true;
        }
        let procedure = lifted.procedure.get_or_init(|| {
            let is_predicate = lifted.name.is_some() && lifted.clause.body.is_true();
            let name = lifted.name.unwrap_or(crate::term::sym::CURLY);
            let first = self.registry.declare(name, captured.len() + lifted.clause.head.len(), is_predicate, false);
            let rules =
                vec![CheckedRule { clause: lifted.clause.clone(), variables: self.variables.clone(), place: None }];
            self.registry.define(first, Body { rules, captured: captured.clone(), is_predicate });
            first
        });
        (*procedure, captured)
    }
}
