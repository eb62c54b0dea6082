//! Rules, queries and their variables.

use super::Checker;
use super::existentials::mark_tests;
use crate::babel::lower::{Body, Procedures};
use crate::babel::scope::Value;
use crate::babel::syntax::{self, Expr, Kind};
use crate::babel::tree::{CheckedRule, Clause, Lifted, Node, Role, Variable, Variables};
use crate::babel::types::{Head, Scheme, Type};
use crate::diagnostic::{Diagnostic, Span, counted, did_you_mean, nearest};
use crate::ir::{Mode, ProcId, SourceLine, Term, Var};
use crate::term::{Cell, Sym, sym};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub struct Query {
    /// Takes the variables as its arguments.
    pub procedure: ProcId,
    pub variables: Vec<String>,
    /// Whether it is Boolean, and so has answers but no value.
    pub is_goal: bool,
    pub scheme: Scheme,
    /// Keeps the query's procedures defined for as long as it lives.
    _procedures: Arc<Procedures>,
}

/// What only the checker needs to know of a variable.
pub struct Local {
    name: Sym,
    span: Span,
    pub own_type: Type,
    /// For a function bound by `let`.
    pub scheme: Option<Scheme>,
    /// Whether it first occurs in a condition, which may give it a value.
    is_in_condition: bool,
    /// Whether it is the whole pattern of a `let` binding.
    pub is_whole_binding: bool,
}

/// What the checker keeps while it is in one rule or query.
#[derive(Default)]
pub struct RuleState {
    variables: Variables,
    pub locals: Vec<Local>,
    in_scope: FxHashMap<Sym, Var>,
    /// For each pattern variable in scope, its name and the variable that this meant before.
    hidden: Vec<(Sym, Option<Var>)>,
    /// `Some` while patterns are being checked. Variables from this number on were made by those patterns.
    pub pattern_from: Option<Var>,
    pub is_in_condition: bool,
    /// Whether a name that Babel does not define builds a term, as in the arguments of a meta-predicate.
    pub is_in_term: bool,
    /// Whether it has a `Node::AwaitsType`.
    pub awaits_types: bool,
    /// Whether it is a query of one name, which may be that of a Prolog predicate.
    pub is_whole_query: bool,
    /// The stretches of its lambdas. In a query, a free variable that occurs only inside one is not part of the answer.
    lambdas: Vec<Range<usize>>,
    /// The free variable that was made last.
    last_free: Option<Var>,
    has_error: bool,
}

impl Checker<'_> {
    /// Reports a rule's first error. Later ones mostly follow from it.
    pub(super) fn report(&mut self, error: Diagnostic, span: Span) -> Node {
        if !std::mem::replace(&mut self.rule.has_error, true) {
            self.messages.push(error.at(&self.source, span));
        }
        Node::TRUE
    }

    pub(super) fn is_true(&self, expression: &Expr) -> bool {
        let is_constructor =
            |value: &Value| matches!(value, Value::Constructor(constructor) if constructor.key == Cell::TRUE);
        match expression.kind {
            Kind::Name(sym::TRUE) => self.scope.value(sym::TRUE).is_some_and(is_constructor),
            _ => matches!(expression.kind, Kind::True),
        }
    }

    /// The number of occurrences of variables so far, which serves as a position in the rule.
    pub(super) fn position(&self) -> usize {
        self.rule.variables.occurrences.len()
    }

    pub(super) fn new_variable(&mut self, name: Sym, span: Span, role: Role) -> Var {
        // A free variable is one for the whole rule, so no `let` may make its type general.
        let own_type = if role == Role::Free { self.types.pinned() } else { self.types.unknown() };
        let is_in_condition = self.rule.is_in_condition;
        self.rule.locals.push(Local { name, span, own_type, scheme: None, is_in_condition, is_whole_binding: false });
        let position = self.position();
        self.rule.variables.all.push(Variable { first: position, last: position, role });
        let variable = self.rule.locals.len() as Var - 1;
        if role == Role::Free {
            self.rule.last_free = Some(variable);
        }
        variable
    }

    pub(super) fn occurrence(&mut self, variable: Var) -> Term {
        self.rule.variables.all[variable as usize].last = self.position();
        self.rule.variables.occurrences.push(variable);
        Term::Var(variable)
    }

    /// An occurrence of a named variable. In a pattern it hides any variable of that name from outside. Elsewhere, a
    /// name that is not in scope makes a free variable.
    pub(super) fn variable(&mut self, name: Sym, span: Span) -> (Term, Type) {
        let is_anonymous = self.symbols.name(name) == "_";
        let known = self
            .rule
            .in_scope
            .get(&name)
            .copied()
            .filter(|&known| !is_anonymous && known >= self.rule.pattern_from.unwrap_or(0));
        let variable = known.unwrap_or_else(|| {
            let is_pattern = self.rule.pattern_from.is_some();
            let variable = self.new_variable(name, span, if is_pattern { Role::Bound } else { Role::Free });
            let hidden = self.rule.in_scope.insert(name, variable);
            if is_pattern {
                self.rule.hidden.push((name, hidden));
            }
            variable
        });
        let local = &self.rule.locals[variable as usize];
        let own_type = local.scheme.as_ref().map_or(local.own_type, |scheme| self.types.instantiate(scheme));
        (self.occurrence(variable), own_type)
    }

    /// Runs `check`, and then takes the pattern variables that it has made out of scope.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.rule.hidden.len();
        let result = check(self);
        for (name, hidden) in self.rule.hidden.drain(depth..).rev() {
            match hidden {
                Some(variable) => self.rule.in_scope.insert(name, variable),
                None => self.rule.in_scope.remove(&name),
            };
        }
        result
    }

    pub(super) fn patterns(&mut self, patterns: &[Expr], types: &[Type]) -> Vec<Term> {
        self.rule.pattern_from = Some(self.rule.locals.len() as Var);
        let terms = patterns.iter().zip(types).map(|(pattern, &expected)| match self.expression(pattern, expected) {
            Node::Data(term) => term,
            _ => Term::Const(Cell::NIL),
        });
        let terms = terms.collect();
        self.rule.pattern_from = None;
        terms
    }

    /// A rule's or a lambda's patterns and right-hand side.
    pub(super) fn clause(&mut self, patterns: &[Expr], right: &Expr, mut own_type: Type, span: Span) -> Arc<Clause> {
        let start = self.position();
        let mut types = Vec::new();
        let whole = own_type;
        for _ in patterns {
            let parts = self.types.open(own_type, Head::Arrow, 2).unwrap_or_else(|| {
                let [shown] = self.types.show([whole], self.symbols);
                let message =
                    format!("this takes {}, but its type should be `{shown}`", counted(patterns.len(), "argument"));
                self.report(Diagnostic::error(message), span);
                vec![self.types.unknown(), self.types.unknown()]
            });
            types.push(parts[0]);
            own_type = parts[1];
        }
        let clause = self.scoped(|checker| {
            let head = checker.patterns(patterns, &types);
            let (guard, body) = right.split_guard();
            let guard_start = checker.position();
            let guard = guard.map(|guard| checker.condition(guard));
            let guard_stretch = guard_start..checker.position();
            let was_in_term = std::mem::take(&mut checker.rule.is_in_term);
            let body = checker.expression(body, own_type);
            checker.rule.is_in_term = was_in_term;
            Clause { head, guard, body, stretch: start..checker.position(), guard_stretch }
        });
        Arc::new(clause)
    }

    pub(super) fn lambda(&mut self, name: &str, clause: Arc<Clause>) -> Arc<Lifted> {
        self.rule.lambdas.push(clause.stretch.clone());
        self.lifted(name, clause)
    }

    pub(super) fn lifted(&self, name: &str, clause: Arc<Clause>) -> Arc<Lifted> {
        Arc::new(Lifted { name: Some(self.symbols.intern(name)), clause, procedure: OnceLock::new() })
    }

    /// Checks an expression that another worker may be given, and wraps it as a clause of no arguments.
    pub(super) fn part(&mut self, check: impl FnOnce(&mut Self) -> Node) -> Arc<Lifted> {
        let start = self.position();
        let body = check(self);
        let clause = Clause::unguarded(Vec::new(), body, start..self.position());
        Arc::new(Lifted { name: None, clause: Arc::new(clause), procedure: OnceLock::new() })
    }

    pub(super) fn rule(&mut self, rule: &syntax::Rule, own_type: Type) -> CheckedRule {
        let first_message = self.messages.len();
        let clause = self.clause(&rule.patterns, &rule.body, own_type, rule.name.span);
        self.report_lone_variables();
        self.blame_foreign_word(rule.body.span, first_message);
        CheckedRule { place: SourceLine::of(&self.source, rule.name.span, self.symbols), ..self.finish_rule(clause) }
    }

    /// Whether a free variable has first occurred since there were this many variables.
    pub(super) fn has_new_free_variable(&self, count: usize) -> bool {
        self.rule.last_free.is_some_and(|variable| variable as usize >= count)
    }

    /// Does what had to wait until the rule's types were known, and leaves the checker ready for the next rule.
    fn finish_rule(&mut self, mut clause: Arc<Clause>) -> CheckedRule {
        let RuleState { mut variables, locals, awaits_types, last_free, .. } = std::mem::take(&mut self.rule);
        for (variable, local) in variables.all.iter_mut().zip(&locals) {
            if local.is_whole_binding
                && variable.first == variable.last
                && self.types.head(local.own_type) == Some(Head::Bool)
            {
                variable.role = Role::Ignored;
            }
        }
        if awaits_types || last_free.is_some() {
            let clause = Arc::get_mut(&mut clause).expect("a new rule is not shared");
            for node in clause.guard.iter_mut().chain([&mut clause.body]) {
                self.settle_printing(node);
            }
            mark_tests(clause, &variables, &self.types);
        }
        CheckedRule { clause, variables: Arc::new(variables), place: None }
    }

    /// Reports each free variable that occurs only once, which is most often a misspelling.
    fn report_lone_variables(&mut self) {
        for (variable, local) in self.rule.variables.all.iter().zip(&self.rule.locals) {
            let name = self.symbols.name(local.name);
            if variable.role != Role::Free
                || variable.first != variable.last
                || name.starts_with('_')
                || self.rule.has_error
            {
                continue;
            }
            let others = self
                .rule
                .locals
                .iter()
                .take(1000)
                .map(|other| self.symbols.name(other.name))
                .filter(|other| *other != name && name.len() > 1);
            let similar = did_you_mean(&nearest(name, others));
            let message = match local.is_in_condition {
                true => Diagnostic::warning(format!("the variable `{name}` occurs only once"))
                    .hint(similar.unwrap_or_else(|| "if any value will do, write `_`".to_owned())),
                false => Diagnostic::error(format!("nothing gives the variable `{name}` a value"))
                    .hint(similar.unwrap_or_else(|| "make it an argument, or bind it in a guard".to_owned())),
            };
            self.messages.push(message.at(&self.source, local.span));
        }
    }

    pub(super) fn query(&mut self, expression: &Expr) -> Query {
        let own_type = self.types.unknown();
        self.rule.is_whole_query = matches!(expression.kind, Kind::Name(_));
        let first_message = self.messages.len();
        let body = self.expression(expression, own_type);
        self.blame_foreign_word(expression.span, first_message);
        self.settle_numerals();
        let mut asked = Vec::new();
        for (index, (variable, local)) in (0..).zip(self.rule.variables.all.iter_mut().zip(&self.rule.locals)) {
            let is_local = self
                .rule
                .lambdas
                .iter()
                .any(|lambda| lambda.contains(&variable.first) && lambda.contains(&variable.last));
            if variable.role == Role::Free && !is_local && self.symbols.name(local.name) != "_" {
                variable.role = Role::Asked;
                asked.push((local.span.start, index, self.symbols.name(local.name).to_owned()));
            }
        }
        asked.sort();
        let head = asked.iter().map(|(_, variable, _)| Term::Var(*variable)).collect();
        let clause = Clause::unguarded(head, body, 0..self.position());
        let rules = vec![self.finish_rule(Arc::new(clause))];
        let procedures = Procedures::new(self.setting.compiler, self.setting.is_library);
        let procedure = procedures.declare(self.symbols.intern("query"), asked.len(), false, false);
        procedures.define(procedure, Body { rules, captured: Vec::new(), is_predicate: false });
        let is_goal = self.types.head(own_type) == Some(Head::Bool);
        Query {
            procedure: procedure.in_mode(if is_goal { Mode::Goal } else { Mode::Value }),
            variables: asked.into_iter().map(|(.., name)| name).collect(),
            is_goal,
            scheme: self.types.generalise(own_type, 0),
            _procedures: procedures,
        }
    }
}
