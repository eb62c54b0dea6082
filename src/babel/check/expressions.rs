//! Expressions. The expected type flows inward, so that an error lands on the part that is wrong.

use super::Checker;
use crate::babel::syntax::{self, Expr, Kind, Operator, Prefix};
use crate::babel::tree::{Binding, Let, Node};
use crate::babel::types::{Mismatch, Type};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Term, deep};
use crate::term::{Cell, Sym, sym};

impl Checker<'_> {
    /// Unifies two types, and reports an error at `span` if they differ.
    pub(super) fn expect(&mut self, found: Type, expected: Type, span: Span) {
        let Err(mismatch) = self.types.unify(found, expected) else { return };
        let hint = self.hint_for(found, expected, span);
        let [found, expected] = self.types.show([found, expected], self.symbols);
        let error = match mismatch {
            Mismatch::Infinite => {
                Diagnostic::error(format!("this would need an infinite type: `{found}` must equal `{expected}`"))
            }
            Mismatch::NotNumeric if expected.starts_with("num") => {
                Diagnostic::error(format!("expected a number, but this is `{found}`"))
            }
            Mismatch::NotNumeric if found.starts_with("num") => {
                Diagnostic::error(format!("expected `{expected}`, but this is a number"))
            }
            _ if found == expected => {
                Diagnostic::error(format!("this is of another type that is also called `{found}`"))
            }
            _ => Diagnostic::error(format!("expected `{expected}`, but this is `{found}`")),
        };
        self.report(error.hint_if(hint), span);
    }

    pub(super) fn condition(&mut self, expression: &Expr) -> Node {
        self.in_condition(expression, Type::BOOL)
    }

    /// Checks an expression that may give free variables their values, so that one which occurs only once is no error.
    pub(super) fn in_condition(&mut self, expression: &Expr, expected: Type) -> Node {
        let outer = std::mem::replace(&mut self.rule.is_in_condition, true);
        let was_in_term = std::mem::take(&mut self.rule.is_in_term);
        let node = self.expression(expression, expected);
        (self.rule.is_in_condition, self.rule.is_in_term) = (outer, was_in_term);
        node
    }

    pub(super) fn expression(&mut self, expression: &Expr, expected: Type) -> Node {
        deep(|| self.dispatch(expression, expected))
    }

    fn dispatch(&mut self, expression: &Expr, expected: Type) -> Node {
        let span = expression.span;
        let mut constant = |term: Term, found: Type| {
            self.expect(found, expected, span);
            Node::Data(term)
        };
        match &expression.kind {
            Kind::True => constant(Term::Const(Cell::TRUE), Type::BOOL),
            Kind::Constant(term) => Node::Data(term.clone()),
            Kind::Character(character) => constant(Term::Const(Cell::atom(Sym::character(*character))), Type::CHAR),
            Kind::Variable(name) => {
                let (term, found) = self.variable(*name, span);
                self.expect(found, expected, span);
                Node::Data(term)
            }
            Kind::Number(number) => self.number(number, expected, span),
            Kind::Text(text) => self.text(text, expected, span),
            Kind::List(items, tail) => self.list(items, tail.as_deref(), expected, span),
            Kind::Tuple(items) => self.tuple(items, expected, span),
            Kind::Name(_) => self.application(expression, &[], expected, span),
            Kind::Apply(function, arguments) => self.application(function, arguments, expected, span),
            _ if self.rule.pattern_from.is_some() => self.not_a_pattern(span),
            Kind::Section(_) => self.application(expression, &[], expected, span),
            Kind::Prefix(prefix, operand) => self.prefix(*prefix, operand, expected, span),
            Kind::Binary(operator, sides) => self.binary(*operator, sides, expected, span),
            Kind::If(parts, otherwise) => {
                let parts = [self.condition(&parts[0]), self.expression(&parts[1], expected)];
                Node::If(
                    Box::new(parts),
                    otherwise.as_ref().map(|otherwise| Box::new(self.expression(otherwise, expected))),
                )
            }
            Kind::Lambda(patterns, body) => {
                let clause = self.clause(patterns, body, expected, span);
                Node::Closure(self.lambda("<lambda>", clause), Vec::new())
            }
            Kind::Let(form) => self.scoped(|checker| checker.bindings(form, expected)),
        }
    }

    pub(super) fn not_a_pattern(&mut self, span: Span) -> Node {
        let error =
            Diagnostic::error("a pattern may hold only variables, constants and constructors with all their arguments");
        self.report(error.hint("match a variable here, and test it in a guard"), span)
    }

    fn prefix(&mut self, prefix: Prefix, operand: &Expr, expected: Type, span: Span) -> Node {
        let (node, found) = match prefix {
            Prefix::Minus => {
                let number = self.types.numeric();
                (Node::Arithmetic(sym::MINUS, vec![self.expression(operand, number)]), number)
            }
            Prefix::Not => (Node::Not(Box::new(self.expression(operand, Type::BOOL))), Type::BOOL),
            Prefix::NoAnswer => (Node::NoAnswer(Box::new(self.condition(operand))), Type::BOOL),
        };
        self.expect(found, expected, span);
        node
    }

    /// The type of an operator's two operands, and of its result.
    pub(super) fn operator_type(&mut self, operator: Operator) -> (Type, Type) {
        match operator {
            Operator::Connective { .. } => (Type::BOOL, Type::BOOL),
            Operator::Equal | Operator::Unequal => (self.types.unknown(), Type::BOOL),
            Operator::Compare(_) => (self.types.numeric(), Type::BOOL),
            Operator::Arithmetic(sym::MOD) => (Type::INT, Type::INT),
            Operator::Arithmetic(_) => {
                let number = self.types.numeric();
                (number, number)
            }
        }
    }

    fn binary(&mut self, operator: Operator, sides: &[Expr; 2], expected: Type, span: Span) -> Node {
        let (operand, result) = self.operator_type(operator);
        let node = match operator {
            Operator::Connective { is_and, is_parallel: true } => Node::ParallelConnective {
                is_and,
                sides: sides.each_ref().map(|side| self.part(|checker| checker.expression(side, operand))),
            },
            _ => operation(operator, sides.each_ref().map(|side| self.expression(side, operand))),
        };
        self.expect(result, expected, span);
        node
    }

    fn bindings(&mut self, form: &syntax::Let, expected: Type) -> Node {
        let tests: Vec<_> = form.tests.iter().map(|test| self.condition(test)).collect();
        let test =
            tests.into_iter().reduce(|left, right| Node::Connective { is_and: true, sides: Box::new([left, right]) });
        let bindings = form.bindings.iter().map(|[pattern, value]| self.binding(pattern, value)).collect();
        let body = self.expression(&form.body, expected);
        Node::Let(Box::new(Let { is_parallel: form.is_parallel, test, bindings, body }))
    }

    fn binding(&mut self, pattern: &Expr, value: &Expr) -> Binding {
        // Only a function or a constant may be polymorphic. Anything else may hold an unbound variable, which must have
        // one type only. This is ML's value restriction.
        let is_general = match value.kind {
            Kind::Lambda(..) | Kind::Section(_) | Kind::Text(_) => true,
            Kind::List(ref items, _) => items.is_empty(),
            Kind::Name(name) => self.is_never_called_alone(name),
            _ => false,
        };
        self.types.level += u32::from(is_general);
        let own_type = self.types.unknown();
        let value = self.part(|checker| checker.expression(value, own_type));
        self.types.level -= u32::from(is_general);
        let scheme = is_general
            .then(|| self.types.generalise(own_type, self.types.level))
            .filter(|scheme| !scheme.is_too_large());
        let own_type = scheme.as_ref().map_or(own_type, |scheme| self.types.instantiate(scheme));
        let pattern = self.patterns(std::slice::from_ref(pattern), &[own_type]).remove(0);
        if let Term::Var(variable) = pattern {
            let local = &mut self.rule.locals[variable as usize];
            (local.scheme, local.is_whole_binding) = (scheme, true);
        }
        Binding { pattern, value }
    }
}

pub(super) fn operation(operator: Operator, sides: [Node; 2]) -> Node {
    match operator {
        Operator::Connective { is_and, .. } => Node::Connective { is_and, sides: Box::new(sides) },
        Operator::Equal => Node::Equal(Box::new(sides)),
        Operator::Unequal => Node::Not(Box::new(Node::Equal(Box::new(sides)))),
        Operator::Compare(orders) => Node::Compare(orders, Box::new(sides)),
        Operator::Arithmetic(name) => Node::Arithmetic(name, sides.into()),
    }
}
