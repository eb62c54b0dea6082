//! What names mean.

use super::lower::Procedures;
use super::prelude::Deferred;
use super::syntax::Item;
use super::tree::CallTarget;
use super::types::{Head, Scheme};
use crate::ir::ProcId;
use crate::term::{Cell, Sym};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Function {
    pub procedure: ProcId,
    pub arity: usize,
    pub is_predicate: bool,
    pub scheme: Scheme,
    /// Its `fun` line and rules.
    pub items: Vec<Arc<Item>>,
    /// What each name in its rules meant when it was checked. While those and `declared` stay the same, it needs no new
    /// check.
    pub depends_on: Vec<(Sym, Meaning)>,
    /// The type in its `fun` line, if it has one.
    pub declared: Option<Scheme>,
    /// Keeps its procedures defined for as long as it lives.
    pub _procedures: Arc<Procedures>,
}

impl Function {
    pub fn target(&self) -> CallTarget {
        if self.is_predicate { CallTarget::Predicate(self.procedure) } else { CallTarget::Function(self.procedure) }
    }
}

#[derive(PartialEq)]
pub struct Constructor {
    /// An atom or a functor.
    pub key: Cell,
    pub scheme: Scheme,
}

#[derive(Clone)]
pub enum Value {
    Function(Arc<Function>),
    Constructor(Arc<Constructor>),
}

/// Enough of a value to tell whether it has changed.
#[derive(Clone, PartialEq)]
pub enum Meaning {
    Undefined,
    Function(ProcId),
    Constructor(Arc<Constructor>),
}

#[derive(Clone)]
pub struct TypeName {
    pub head: Head,
    pub arity: usize,
    /// Its declaration, unless it is built in.
    pub item: Option<Arc<Item>>,
}

/// What one file, or the prompt, defines.
#[derive(Default, Clone)]
pub struct Definitions {
    pub values: FxHashMap<Sym, Value>,
    pub types: FxHashMap<Sym, TypeName>,
    /// The numerals that are constructors, with their types.
    pub numerals: Vec<(i64, Scheme)>,
    /// The prelude's functions, which are not among its `values`.
    pub deferred: Option<Arc<Deferred>>,
}

impl Definitions {
    pub fn value(&self, name: Sym) -> Option<&Value> {
        self.values.get(&name).or_else(|| self.deferred.as_ref()?.value(name))
    }

    pub fn names(&self) -> impl Iterator<Item = Sym> {
        self.values.keys().copied().chain(self.deferred.iter().flat_map(|deferred| deferred.names()))
    }
}

/// Definitions in the order they are searched.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub own: &'a Definitions,
    pub outer: &'a [&'a Definitions],
}

impl<'a> Scope<'a> {
    pub fn layers(self) -> impl Iterator<Item = &'a Definitions> {
        std::iter::once(self.own).chain(self.outer.iter().copied())
    }

    pub fn value(self, name: Sym) -> Option<&'a Value> {
        self.layers().find_map(|layer| layer.value(name))
    }

    pub fn meaning(self, name: Sym) -> Meaning {
        match self.value(name) {
            None => Meaning::Undefined,
            Some(Value::Function(function)) => Meaning::Function(function.procedure),
            Some(Value::Constructor(constructor)) => Meaning::Constructor(constructor.clone()),
        }
    }

    pub fn type_name(self, name: Sym) -> Option<&'a TypeName> {
        self.layers().find_map(|layer| layer.types.get(&name))
    }

    pub fn numerals(self) -> impl Iterator<Item = &'a (i64, Scheme)> {
        self.layers().flat_map(|layer| &layer.numerals)
    }
}
