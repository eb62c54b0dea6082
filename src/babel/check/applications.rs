//! Names, and what they are applied to.

use super::Checker;
use super::data::construct;
use super::expressions::operation;
use crate::babel::scope::Value;
use crate::babel::syntax::{Expr, Kind, Operator};
use crate::babel::tree::{Awaited, CallTarget, Clause, Node, Role};
use crate::babel::types::{Head, Type};
use crate::diagnostic::{Diagnostic, Span, counted, did_you_mean, nearest};
use crate::ir::{Prune, Term};
use crate::term::{Cell, Sym, arithmetic};
use std::sync::Arc;

/// Forms that look like functions but do not evaluate their argument first.
const SEARCH_FORMS: [&str; 4] = ["solutions", "once", "oneof", "cavalier"];

/// What stands at the front of an application, once its name has been resolved.
enum Applied {
    Call(CallTarget),
    Constructor(Sym),
    Operator(Operator),
    Arithmetic(Sym),
    Computed(Node),
}

impl Applied {
    /// The node for applying it to exactly as many arguments as it takes.
    fn saturated(self, arguments: Vec<Node>) -> Node {
        match self {
            Applied::Call(target) => Node::Call(target, arguments),
            Applied::Constructor(name) => construct(name, arguments),
            Applied::Operator(operator) => {
                <[Node; 2]>::try_from(arguments).map_or(Node::TRUE, |sides| operation(operator, sides))
            }
            Applied::Arithmetic(name) => Node::Arithmetic(name, arguments),
            Applied::Computed(node) => node,
        }
    }
}

impl Checker<'_> {
    /// Checks an application, or a name alone. Too few arguments make a closure, and extra ones are applied to the
    /// result.
    pub(super) fn application(&mut self, function: &Expr, arguments: &[Expr], expected: Type, span: Span) -> Node {
        let variables = self.rule.locals.len();
        let found = match function.kind {
            Kind::Name(name) => self.callee(name, arguments, expected, function.span),
            Kind::Section(operator) => {
                let (operand, result) = self.operator_type(operator);
                Some((Applied::Operator(operator), 2, self.types.function(&[operand, operand], result), 0))
            }
            _ => {
                let own_type = self.types.unknown();
                Some((Applied::Computed(self.expression(function, own_type)), 0, own_type, 0))
            }
        };
        let Some((callee, arity, own_type, taken)) = found else { return Node::TRUE };
        let arguments = &arguments[taken..];
        if self.rule.pattern_from.is_some() && !(matches!(callee, Applied::Constructor(_)) && arity == arguments.len())
        {
            return self.wrong_pattern(&callee, arity, function, span);
        }
        let mut nodes = self.arguments(function, own_type, arguments, expected, span);
        let node = if nodes.len() < arity {
            self.partial(callee, arity, nodes, function)
        } else {
            let extra = nodes.split_off(arity);
            let call = callee.saturated(nodes);
            if extra.is_empty() { call } else { Node::Apply(Box::new(call), extra) }
        };
        // What these two mean depends on a type that may not be known until the whole rule has been checked.
        let awaited = match node {
            _ if matches!(function.kind, Kind::Name(name) if self.is_from_prelude(name, &["print"])) => {
                Awaited::Printer(own_type)
            }
            Node::Call(CallTarget::Function(_), _) | Node::Apply(..) if self.has_new_free_variable(variables) => {
                Awaited::Result(expected)
            }
            _ => return node,
        };
        self.rule.awaits_types = true;
        Node::AwaitsType(Box::new(node), awaited)
    }

    fn wrong_pattern(&mut self, callee: &Applied, arity: usize, function: &Expr, span: Span) -> Node {
        let name = self.source.slice(function.span);
        let error = match callee {
            Applied::Constructor(_) => {
                Diagnostic::error(format!("the constructor `{name}` takes {}", counted(arity, "argument")))
                    .hint("a pattern with arguments needs parentheses around it")
            }
            Applied::Call(_) => Diagnostic::error(format!("`{name}` is a function, so it cannot be part of a pattern"))
                .hint("match a variable here and test it in a guard, or declare a datatype with this constructor"),
            _ => return self.not_a_pattern(span),
        };
        self.report(error, span)
    }

    /// Resolves a name. Returns what it is, its arity, its type, and how many of the arguments have been checked
    /// already, as those of a special form are. `None` if it is undefined, which has been reported.
    fn callee(
        &mut self,
        name: Sym,
        arguments: &[Expr],
        expected: Type,
        span: Span,
    ) -> Option<(Applied, usize, Type, usize)> {
        let text = self.symbols.name(name);
        let (callee, arity, own_type) = if let Some(member) = self.group.get(&name) {
            let procedure = member.procedure;
            let target =
                if member.is_predicate { CallTarget::Predicate(procedure) } else { CallTarget::Function(procedure) };
            let own_type = member.declared.as_ref().map_or(member.own_type, |scheme| self.types.instantiate(scheme));
            (Applied::Call(target), member.arity, own_type)
        } else if let Some(value) = self.scope.value(name) {
            match value {
                Value::Function(function) => {
                    (Applied::Call(function.target()), function.arity, self.types.instantiate(&function.scheme))
                }
                Value::Constructor(made) => {
                    (Applied::Constructor(made.key.name()), made.key.arity(), self.types.instantiate(&made.scheme))
                }
            }
        } else if self.excused.contains(&name)
            || self.rule.is_in_term && !arguments.is_empty() && !SEARCH_FORMS.contains(&text)
        {
            (Applied::Constructor(name), arguments.len(), self.types.unknown())
        } else if !(SEARCH_FORMS.contains(&text) || self.setting.is_library && text.starts_with('$'))
            && let Some((relation, arity)) = self.relation(name, arguments.len(), expected)
        {
            let target = CallTarget::Relation(relation.procedure);
            if relation.is_meta && arity == arguments.len() {
                let call = Node::Call(target, self.meta_arguments(name, relation, arguments));
                return Some((Applied::Computed(call), 0, Type::BOOL, arity));
            }
            let anything: Vec<_> = (0..arity).map(|_| self.types.unknown()).collect();
            (Applied::Call(target), arity, self.types.function(&anything, Type::BOOL))
        } else if arguments.is_empty() {
            (Applied::Constructor(name), 0, Type::SYMBOL)
        } else if SEARCH_FORMS.contains(&text) {
            let (node, own_type) = self.search_form(text, &arguments[0]);
            return Some((Applied::Computed(node), 0, own_type, 1));
        } else if let Some(primitive) = self.primitive(text, arguments.len()) {
            (primitive, arguments.len(), self.types.unknown())
        } else {
            let library =
                crate::babel::loader::library_with(text).map(|library| format!("it comes with `import {library}.`"));
            let hint = library.or_else(|| self.similar_names(text)).or_else(|| {
                let cure = if self.rule.pattern_from.is_some() {
                    "declare a constructor with `datatype`"
                } else {
                    "define it, or `import` the file that does"
                };
                Some(cure.to_owned())
            });
            self.report(Diagnostic::error(format!("there is no function or constructor `{text}`")).hint_if(hint), span);
            return None;
        };
        Some((callee, arity, own_type, 0))
    }

    /// In the library, `'$name'` is the arithmetic function or the built-in of that name.
    fn primitive(&self, name: &str, arity: usize) -> Option<Applied> {
        let function = self.symbols.intern(name.strip_prefix('$').filter(|_| self.setting.is_library)?);
        let linker = &self.setting.compiler.linker;
        let is_arithmetic =
            arity == 1 && arithmetic::unary(function).is_some() || arity == 2 && arithmetic::binary(function).is_some();
        if is_arithmetic {
            return Some(Applied::Arithmetic(function));
        }
        let relation = || linker.builtin(name, arity).map(CallTarget::Relation);
        linker.builtin(name, arity + 1).map(CallTarget::Primitive).or_else(relation).map(Applied::Call)
    }

    fn search_form(&mut self, form: &str, argument: &Expr) -> (Node, Type) {
        let own_type = self.types.unknown();
        let node = Box::new(self.in_condition(argument, own_type));
        match form {
            "solutions" => (Node::Solutions(node), self.types.list(own_type)),
            "once" => (Node::Once(node, Prune::All), own_type),
            _ => (Node::Once(node, Prune::AllOthers { is_cavalier: form == "cavalier" }), own_type),
        }
    }

    pub(super) fn similar_names(&self, name: &str) -> Option<String> {
        let defined = self.scope.layers().flat_map(|layer| layer.names()).chain(self.group.keys().copied());
        did_you_mean(&nearest(name, defined.map(|name| self.symbols.name(name)).chain(SEARCH_FORMS)))
            .filter(|_| name.len() > 2)
    }

    /// Whether the name alone is a constant or a function value, and not a call.
    pub(super) fn is_never_called_alone(&self, name: Sym) -> bool {
        !self.group.contains_key(&name)
            && !matches!(self.scope.value(name), Some(Value::Function(function)) if function.arity == 0)
    }

    /// Checks arguments against `whole`, the function's type, and then its result against `expected`.
    fn arguments(&mut self, function: &Expr, whole: Type, arguments: &[Expr], expected: Type, span: Span) -> Vec<Node> {
        let mut own_type = whole;
        let mut nodes = Vec::new();
        for argument in arguments {
            let Some(parts) = self.types.open(own_type, Head::Arrow, 2) else {
                let [shown] = self.types.show([whole], self.symbols);
                let name: String = self.source.slice(function.span).chars().take(40).collect();
                let error = match nodes.len() {
                    0 => {
                        Diagnostic::error(format!("`{name}` is given an argument, but it is `{shown}`, not a function"))
                            .hint("is an operator or a comma missing?")
                    }
                    taken => Diagnostic::error(format!(
                        "`{name}` takes {}, but is given {}",
                        counted(taken, "argument"),
                        arguments.len()
                    ))
                    .note(format!("its type is `{shown}`"))
                    .hint("leave one out, or put a call that is an argument in parentheses"),
                };
                self.report(error, argument.span);
                return nodes;
            };
            nodes.push(match &argument.kind {
                Kind::List(items, None) if self.takes_mixed_lists(function) => {
                    let items = items.iter().map(|item| {
                        let own_type = self.types.unknown();
                        self.expression(item, own_type)
                    });
                    let items = items.collect();
                    self.list_of(items, Node::Data(Term::Const(Cell::NIL)))
                }
                _ => self.expression(argument, parts[0]),
            });
            own_type = parts[1];
        }
        self.expect(own_type, expected, span);
        nodes
    }

    /// Whether it is one of `letpar`'s tests, which take a written list of things of any types.
    fn takes_mixed_lists(&self, function: &Expr) -> bool {
        matches!(function.kind, Kind::Name(name) if self.is_from_prelude(name, &["ground", "independent"]))
    }

    /// The closure for a callee that has too few arguments. Only a Babel function can be a closure, so a constructor,
    /// an operator or a built-in is wrapped in a lambda first.
    fn partial(&mut self, callee: Applied, arity: usize, given: Vec<Node>, function: &Expr) -> Node {
        if let (Applied::Call(CallTarget::Function(procedure) | CallTarget::Predicate(procedure)), Kind::Name(name)) =
            (&callee, &function.kind)
        {
            return construct(self.symbols.function(procedure.0, *name), given);
        }
        let (start, anonymous) = (self.position(), self.symbols.intern("_"));
        let parameter = |_| {
            let variable = self.new_variable(anonymous, function.span, Role::Bound);
            self.occurrence(variable)
        };
        let head: Vec<_> = (0..arity).map(parameter).collect();
        let body = callee.saturated(head.iter().cloned().map(Node::Data).collect());
        let clause = Clause::unguarded(head, body, start..self.position());
        let name = self.source.slice(function.span).to_owned();
        Node::Closure(self.lambda(&name, Arc::new(clause)), given)
    }
}
