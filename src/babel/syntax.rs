//! Babel as it was written.

use crate::diagnostic::{Source, Span};
use crate::ir::{Orders, deep};
use crate::term::{Number, Sym};
use std::sync::Arc;

/// One sentence of a program.
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
    pub source: Arc<Source>,
}

pub enum ItemKind {
    Rule(Rule),
    Signature(Name, Type),
    Datatype(Datatype),
    Import(String),
    Solve(Expr),
    /// It had a syntax error, and may have been meant to define these names.
    Broken(Vec<Sym>),
}

#[derive(Clone, Copy)]
pub struct Name {
    pub sym: Sym,
    pub span: Span,
}

pub struct Rule {
    pub name: Name,
    pub patterns: Vec<Expr>,
    pub body: Expr,
    /// The names in it, sorted.
    pub mentions: Vec<Sym>,
}

pub struct Datatype {
    /// Tells it from any other declaration of the same name.
    pub serial: u32,
    pub head: Type,
    pub constructors: Vec<Type>,
}

pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

pub enum TypeKind {
    Variable(Sym),
    Named(Sym, Vec<Type>),
    Numeral(i64),
    Tuple(Vec<Type>),
    /// The arguments, then the result.
    Function(Vec<Type>),
}

pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    /// The depth of the tree below it, which the parser limits.
    pub height: u32,
}

pub enum Kind {
    Variable(Sym),
    Name(Sym),
    /// `true`, where a clause leaves it unsaid.
    True,
    Number(Number),
    /// A term that the parser has made up, as for a `foreign` declaration. It fits any type.
    Constant(crate::ir::Term),
    Character(char),
    Text(String),
    List(Vec<Expr>, Option<Box<Expr>>),
    Tuple(Vec<Expr>),
    Apply(Box<Expr>, Vec<Expr>),
    /// An operator in parentheses, as a function.
    Section(Operator),
    Prefix(Prefix, Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    If(Box<[Expr; 2]>, Option<Box<Expr>>),
    Lambda(Vec<Expr>, Box<Expr>),
    Let(Box<Let>),
}

pub struct Let {
    pub is_parallel: bool,
    pub tests: Vec<Expr>,
    pub bindings: Vec<[Expr; 2]>,
    pub body: Expr,
}

#[derive(Clone, Copy)]
pub enum Prefix {
    Minus,
    Not,
    NoAnswer,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Connective { is_and: bool, is_parallel: bool },
    Equal,
    Unequal,
    Compare(Orders),
    Arithmetic(Sym),
}

impl Kind {
    pub fn parts(&self) -> Vec<&Expr> {
        match self {
            Kind::List(items, tail) => items.iter().chain(tail.as_deref()).collect(),
            Kind::Tuple(items) => items.iter().collect(),
            Kind::Apply(first, rest) | Kind::Lambda(rest, first) => rest.iter().chain([&**first]).collect(),
            Kind::Prefix(_, operand) => vec![operand],
            Kind::Binary(_, sides) => sides.iter().collect(),
            Kind::If(parts, otherwise) => parts.iter().chain(otherwise.as_deref()).collect(),
            Kind::Let(form) => form.tests.iter().chain(form.bindings.as_flattened()).chain([&form.body]).collect(),
            _ => Vec::new(),
        }
    }
}

impl Expr {
    pub fn collect_names(&self, names: &mut Vec<Sym>) {
        if let Kind::Name(name) = self.kind {
            names.push(name);
        }
        deep(|| {
            for part in self.kind.parts() {
                part.collect_names(names);
            }
        });
    }

    /// The guard, if it has one, and the rest.
    pub fn split_guard(&self) -> (Option<&Expr>, &Expr) {
        match &self.kind {
            Kind::If(parts, None) => (Some(&parts[0]), &parts[1]),
            _ => (None, self),
        }
    }
}

impl Item {
    pub fn text(&self) -> &str {
        self.source.slice(self.span)
    }

    /// The function that this is part of the definition of.
    pub fn function(&self) -> Option<Name> {
        match &self.kind {
            ItemKind::Rule(Rule { name, .. }) | ItemKind::Signature(name, _) => Some(*name),
            _ => None,
        }
    }
}
