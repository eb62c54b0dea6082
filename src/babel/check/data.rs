//! Numbers, text, lists and tuples.

use super::Checker;
use crate::babel::syntax::Expr;
use crate::babel::tree::Node;
use crate::babel::types::{Head, Type};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::Term;
use crate::term::{Cell, Number, Sym, sym};

/// A list longer than this is built in a loop or copied whole, not nested in one term.
const SHORT_LIST: usize = 12;

impl Checker<'_> {
    pub(super) fn number(&mut self, number: &Number, expected: Type, span: Span) -> Node {
        match *number {
            Number::Float(_) => self.expect(Type::FLOAT, expected, span),
            Number::Int(numeral) if self.scope.numerals().any(|(declared, _)| *declared == numeral) => {
                // A datatype has this numeral as a constructor, so its type is left open until `settle_numerals`.
                let pinned = self.types.pinned();
                self.expect(pinned, expected, span);
                self.numerals.push((expected, numeral, self.source.clone(), span));
            }
            _ => self.expect(Type::INT, expected, span),
        }
        Node::Data(Term::number(number.clone()))
    }

    /// Gives each numeral that is also a constructor the type that its context chose, else `int`.
    pub(super) fn settle_numerals(&mut self) {
        for (own_type, numeral, source, span) in std::mem::take(&mut self.numerals) {
            let mut declarations = self.scope.numerals().filter(|(declared, _)| *declared == numeral);
            let fits = self.types.unify(own_type, Type::INT).is_ok()
                || declarations.any(|(_, scheme)| {
                    let declared = self.types.instantiate(scheme);
                    self.types.unify(own_type, declared).is_ok()
                });
            if !fits {
                let [shown] = self.types.show([own_type], self.symbols);
                self.messages
                    .push(Diagnostic::error(format!("expected `{shown}`, but this is a numeral")).at(&source, span));
            }
        }
    }

    pub(super) fn text(&mut self, text: &str, expected: Type, span: Span) -> Node {
        let found = self.types.list(Type::CHAR);
        self.expect(found, expected, span);
        let characters = text.chars().map(|character| Node::Data(Term::Const(Cell::atom(Sym::character(character)))));
        self.list_of(characters.collect(), Node::Data(Term::Const(Cell::NIL)))
    }

    /// Checks a list or a tuple, by giving `check` the types of its parts. If something else was expected, the parts
    /// are checked first, so that the error can show the whole type that was found.
    fn shaped<T>(
        &mut self,
        head: Head,
        arity: usize,
        expected: Type,
        span: Span,
        check: impl FnOnce(&mut Self, &[Type]) -> T,
    ) -> T {
        if let Some(parts) = self.types.open(expected, head, arity) {
            return check(self, &parts);
        }
        let parts: Vec<_> = (0..arity).map(|_| self.types.unknown()).collect();
        let checked = check(self, &parts);
        let found = self.types.applied(head, parts);
        self.expect(found, expected, span);
        checked
    }

    pub(super) fn list(&mut self, items: &[Expr], tail: Option<&Expr>, expected: Type, span: Span) -> Node {
        self.shaped(Head::List, 1, expected, span, |checker, parts| {
            let items = items.iter().map(|item| checker.expression(item, parts[0])).collect();
            let list = checker.types.list(parts[0]);
            let tail = tail.map_or(Node::Data(Term::Const(Cell::NIL)), |tail| checker.expression(tail, list));
            checker.list_of(items, tail)
        })
    }

    pub(super) fn tuple(&mut self, items: &[Expr], expected: Type, span: Span) -> Node {
        let parts = self.shaped(Head::Tuple, items.len(), expected, span, |checker, parts| {
            items.iter().zip(parts).map(|(item, &part)| checker.expression(item, part)).collect()
        });
        construct(sym::CURLY, parts)
    }

    pub(super) fn list_of(&self, items: Vec<Node>, tail: Node) -> Node {
        let terms: Option<Vec<&Term>> = items.iter().chain([&tail]).map(term_of).collect();
        let Some(terms) = terms else { return Node::List(items, Box::new(tail)) };
        if items.len() > SHORT_LIST {
            if let Some(literal) = Term::ground_list(&terms) {
                return Node::Data(literal);
            } else if self.rule.pattern_from.is_none() {
                return Node::List(items, Box::new(tail));
            }
        }
        let pairs = terms.into_iter().rev().cloned().reduce(|tail, head| Term::compound(Cell::PAIR, vec![head, tail]));
        pairs.map_or(tail, Node::Data)
    }
}

fn term_of(node: &Node) -> Option<&Term> {
    if let Node::Data(term) = node { Some(term) } else { None }
}

/// A constructor with its arguments, which is plain data if they all are.
pub(super) fn construct(name: Sym, parts: Vec<Node>) -> Node {
    let functor = Cell::functor(name, parts.len());
    match parts.iter().map(|part| term_of(part).cloned()).collect::<Option<Vec<_>>>() {
        Some(terms) => Node::Data(Term::named(name, terms)),
        None => Node::Construct(functor, parts),
    }
}
