//! Name resolution and Hindley–Milner type inference, in one pass from syntax to tree.
//!
//! 1. Declare the datatypes, and gather the rules of each function.
//! 2. Sort the functions into *groups* that call one another, callees first.
//! 3. In a group, give each function the type in its `fun` line, or else an unknown. Check each rule against that. An
//!    expression is checked against the type that is *expected* of it, and unifying the two fills in unknowns.
//! 4. *Generalise*: the unknowns that are left stand for any type. Later groups get a new copy of them at each use.
//!
//! Take `twice F X := F (F X)`, with `a` to `e` for unknowns:
//!
//! ```text
//! two patterns                    twice: a -> b -> c     F: a     X: b
//! F is applied                    a = d -> e             its argument is expected to be d
//! that argument is F X            b = d, e = d
//! the outer call is the result    c = e
//! generalised                     twice: (A -> A) -> A -> A
//! ```
//!
//! Only the first error of a rule is reported, and a function with an error gets a type that fits anything, so that one
//! mistake gives one message.
//!
//! When a file is loaded again, a group whose text and callees are unchanged is not checked again. It keeps its
//! procedures, and so its compiled code.

mod applications;
mod data;
pub mod datatypes;
mod existentials;
mod expressions;
mod hints;
mod overlap;
mod printing;
mod relations;
mod rules;

pub use rules::Query;

use super::lower::{Body, Compiler, Procedures};
use super::scope::{Definitions, Function, Scope, Value};
use super::syntax::{self, Expr, Item, ItemKind, TypeKind};
use super::types::{Scheme, Type, Types};
use crate::diagnostic::{Diagnostic, Severity, Source, Span, counted};
use crate::ir::ProcId;
use crate::term::{Sym, Symbols};
use datatypes::TypeReader;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// What stays the same while one file is checked.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub compiler: &'a Arc<Compiler>,
    pub outer: &'a [&'a Definitions],
    /// Whether the text is bbl's own, and so may name primitives.
    pub is_library: bool,
}

/// A function of the group that is being checked.
struct Member {
    procedure: ProcId,
    arity: usize,
    is_predicate: bool,
    own_type: Type,
    declared: Option<Scheme>,
}

struct Checker<'a> {
    setting: Setting<'a>,
    scope: Scope<'a>,
    symbols: &'a Symbols,
    /// Names that a sentence with a syntax error may have been meant to define. Using one is not reported as another
    /// error.
    excused: &'a FxHashSet<Sym>,
    source: Arc<Source>,
    types: Types,
    group: FxHashMap<Sym, Member>,
    rule: rules::RuleState,
    /// Numerals that may be constructors, to be settled when the group has been checked.
    numerals: Vec<(Type, i64, Arc<Source>, Span)>,
    messages: &'a mut Vec<Diagnostic>,
}

/// The items that define one function: its rules and its `fun` line.
struct Written<'a> {
    name: Sym,
    items: Vec<&'a Arc<Item>>,
}

impl<'a> Written<'a> {
    fn rules(&self) -> impl Iterator<Item = (&'a Arc<Item>, &'a syntax::Rule)> {
        self.items.iter().filter_map(|&item| match &item.kind {
            ItemKind::Rule(rule) => Some((item, rule)),
            _ => None,
        })
    }

    fn signatures(&self) -> impl Iterator<Item = (&'a Arc<Item>, &'a syntax::Type)> {
        self.items.iter().filter_map(|&item| match &item.kind {
            ItemKind::Signature(_, written) => Some((item, written)),
            _ => None,
        })
    }

    fn mentions(&self) -> Vec<Sym> {
        let mut names: Vec<_> = self.rules().flat_map(|(_, rule)| &rule.mentions).copied().collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}

pub struct Checked {
    pub definitions: Definitions,
    /// The functions that had an error.
    pub faulty: Vec<Sym>,
}

/// Checks the definitions among some items, keeping what still holds of their `previous` check.
pub fn definitions(
    items: &[Arc<Item>],
    setting: Setting,
    previous: Option<&Definitions>,
    messages: &mut Vec<Diagnostic>,
) -> Checked {
    let symbols = setting.compiler.linker.symbols();
    let excused: FxHashSet<_> = items.iter().filter_map(broken_names).flatten().copied().collect();
    let mut own = datatypes::declare(items, setting.outer, symbols, messages);
    let previous = previous.filter(|previous| previous.numerals == own.numerals);
    let functions = functions_of(items, &own, symbols, messages);
    let mut faulty = Vec::new();
    for group in groups(&functions) {
        crate::term::control::check_interrupts();
        let first_message = messages.len();
        let mut checker = Checker::new(setting, &own, &excused, group[0].items[0].source.clone(), messages);
        let kept: Option<Vec<_>> = group.iter().map(|written| checker.unchanged(written, &group, previous?)).collect();
        let checked = kept.unwrap_or_else(|| checker.group(&group));
        own.values
            .extend(group.iter().zip(checked).map(|(written, function)| (written.name, Value::Function(function))));
        if has_error(&messages[first_message..]) {
            faulty.extend(group.iter().map(|written| written.name));
        }
    }
    Checked { definitions: own, faulty }
}

pub fn query(
    expression: &Expr,
    source: &Arc<Source>,
    own: &Definitions,
    setting: Setting,
    messages: &mut Vec<Diagnostic>,
) -> Query {
    Checker::new(setting, own, &FxHashSet::default(), source.clone(), messages).query(expression)
}

pub fn has_error(messages: &[Diagnostic]) -> bool {
    messages.iter().any(|message| message.severity() == Severity::Error)
}

fn broken_names(item: &Arc<Item>) -> Option<&Vec<Sym>> {
    if let ItemKind::Broken(names) = &item.kind { Some(names) } else { None }
}

fn functions_of<'a>(
    items: &'a [Arc<Item>],
    own: &Definitions,
    symbols: &Symbols,
    messages: &mut Vec<Diagnostic>,
) -> Vec<Written<'a>> {
    let mut functions: Vec<Written> = Vec::new();
    let mut positions = FxHashMap::default();
    for item in items {
        let Some(name) = item.function() else { continue };
        let text = symbols.name(name.sym);
        if own.values.contains_key(&name.sym) || matches!(text, "true" | "false" | "nil" | "cons") {
            let error = Diagnostic::error(format!("`{text}` is a constructor, so it cannot be defined as a function"));
            messages.push(error.at(&item.source, name.span));
            continue;
        }
        let position = *positions.entry(name.sym).or_insert(functions.len());
        if position == functions.len() {
            functions.push(Written { name: name.sym, items: Vec::new() });
        }
        functions[position].items.push(item);
    }
    functions
}

/// The groups of mutually recursive functions, callees first.
fn groups<'a, 'b>(functions: &'a [Written<'b>]) -> Vec<Vec<&'a Written<'b>>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: FxHashMap<Sym, NodeIndex> =
        functions.iter().map(|function| (function.name, graph.add_node(()))).collect();
    for function in functions {
        let callees = function.mentions().into_iter().filter_map(|name| nodes.get(&name));
        graph.extend_with_edges(callees.map(|callee| (nodes[&function.name], *callee)));
    }
    let members = |mut group: Vec<NodeIndex>| {
        group.sort_unstable();
        group.into_iter().map(|node| &functions[node.index()]).collect()
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(members).collect()
}

impl<'a> Checker<'a> {
    fn new(
        setting: Setting<'a>,
        own: &'a Definitions,
        excused: &'a FxHashSet<Sym>,
        source: Arc<Source>,
        messages: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Checker {
            setting,
            scope: Scope { own, outer: setting.outer },
            symbols: setting.compiler.linker.symbols(),
            excused,
            source,
            types: Types::default(),
            group: FxHashMap::default(),
            rule: rules::RuleState::default(),
            numerals: Vec::new(),
            messages,
        }
    }

    /// The type in a function's `fun` line, if it has one.
    fn signature(&mut self, written: &Written) -> Option<Result<Type, Diagnostic>> {
        let (item, signature) = written.signatures().next()?;
        let (scope, symbols, types) = (self.scope, self.symbols, &mut self.types);
        Some(TypeReader { scope, symbols, item, types, variables: FxHashMap::default(), is_open: true }.read(signature))
    }

    /// The function as it was last checked, if its text and the meanings of all the names in it are still the same.
    fn unchanged(&mut self, written: &Written, group: &[&Written], previous: &Definitions) -> Option<Arc<Function>> {
        let Value::Function(old) = previous.values.get(&written.name)? else { return None };
        let same_text = old.items.len() == written.items.len()
            && old.items.iter().zip(&written.items).all(|(old, new)| Arc::ptr_eq(old, new));
        let is_in_group = |name: &Sym| group.iter().any(|member| member.name == *name);
        let same_meanings = || {
            let outside = written.mentions().into_iter().filter(|name| !is_in_group(name));
            outside.map(|name| (name, self.scope.meaning(name))).eq(old.depends_on.iter().cloned())
        };
        if !(same_text && same_meanings()) {
            return None;
        }
        let declared = self.signature(written).transpose().ok()?.map(|declared| self.types.generalise(declared, 0));
        (declared == old.declared).then(|| old.clone())
    }

    /// Declares a function's procedures, and gives it the type that its rules are checked against.
    fn member(&mut self, written: &Written, procedures: &Procedures) -> Member {
        let name = self.symbols.name(written.name);
        if let Some((item, _)) = written.signatures().nth(1) {
            self.messages.push(Diagnostic::error(format!("`{name}` has two `fun` lines")).at(&item.source, item.span));
        }
        let declared = match self.signature(written).transpose() {
            // The type that is unknown may be one whose declaration had a syntax error.
            Err(_) if !self.excused.is_empty() => None,
            Err(error) => {
                self.messages.push(error);
                None
            }
            Ok(declared) => declared,
        };
        let arity = match (written.rules().next(), written.signatures().next()) {
            (Some((_, rule)), _) => rule.patterns.len(),
            (_, Some((_, syntax::Type { kind: TypeKind::Function(parts), .. }))) => parts.len() - 1,
            _ => 0,
        };
        let says_true = |(_, rule): (_, &syntax::Rule)| self.is_true(rule.body.split_guard().1);
        let is_predicate = written.rules().next().is_some() && written.rules().all(says_true);
        Member {
            procedure: procedures.declare(written.name, arity, is_predicate, true),
            arity,
            is_predicate,
            own_type: declared.unwrap_or_else(|| self.types.unknown()),
            declared: declared.map(|declared| self.types.generalise(declared, 0)),
        }
    }

    fn group(&mut self, group: &[&Written]) -> Vec<Arc<Function>> {
        let first_message = self.messages.len();
        let procedures = Procedures::new(self.setting.compiler, self.setting.is_library);
        self.group = group.iter().map(|written| (written.name, self.member(written, &procedures))).collect();
        for written in group {
            let Member { procedure, arity, is_predicate, own_type, .. } = self.group[&written.name];
            let first_message = self.messages.len();
            let mut rules = Vec::new();
            for (item, rule) in written.rules() {
                self.source = item.source.clone();
                if rule.patterns.len() == arity {
                    rules.push(self.rule(rule, own_type));
                    continue;
                }
                let (name, here) = (self.symbols.name(written.name), counted(rule.patterns.len(), "argument"));
                let error =
                    Diagnostic::error(format!("this rule of `{name}` has {here}, but its first rule has {arity}"));
                self.messages.push(
                    error.at(&item.source, rule.name.span).hint("a pattern with arguments needs parentheses around it"),
                );
            }
            if !is_predicate && !self.setting.is_library && !has_error(&self.messages[first_message..]) {
                self.messages.extend(overlap::warnings(&written.rules().collect::<Vec<_>>(), &rules, self.symbols));
            }
            procedures.define(procedure, Body { rules, captured: Vec::new(), is_predicate });
        }
        self.settle_numerals();
        let is_faulty = has_error(&self.messages[first_message..]);
        group.iter().map(|written| Arc::new(self.finish(written, is_faulty, &procedures))).collect()
    }

    /// Generalises a function's type, and notes what it depends on.
    fn finish(&mut self, written: &Written, is_faulty: bool, procedures: &Arc<Procedures>) -> Function {
        let member = &self.group[&written.name];
        // A guess at a faulty function's type would only cause more errors elsewhere.
        let inferred = || if is_faulty { Scheme::anything() } else { self.types.generalise(member.own_type, 0) };
        let mut scheme = member.declared.clone().unwrap_or_else(inferred);
        if scheme.is_too_large() {
            let error =
                Diagnostic::error(format!("the type of this function has more than {} parts", Scheme::MAX_PARTS));
            self.messages.push(error.at(&written.items[0].source, written.items[0].span));
            scheme = Scheme::anything();
        }
        let outside = written.mentions().into_iter().filter(|name| !self.group.contains_key(name));
        Function {
            procedure: member.procedure,
            arity: member.arity,
            is_predicate: member.is_predicate,
            scheme,
            items: written.items.iter().copied().cloned().collect(),
            depends_on: outside.map(|name| (name, self.scope.meaning(name))).collect(),
            declared: member.declared.clone(),
            _procedures: procedures.clone(),
        }
    }
}
