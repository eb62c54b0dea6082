//! A cache of procedures, compiled for the token machine or for the OPAL machine.
//!
//! Both machines run *Horn clauses*: a head and a flat list of calls. `ir::horn` turns a procedure into these. Each
//! disjunction becomes a *relation*, which is a local predicate. Whatever has no such form, such as arithmetic or a
//! negation, becomes a *fragment*, which is a nameless procedure for an engine to run. The result is a [`Unit`], from
//! which each machine makes its own code.

use crate::engine::Program;
use crate::ir::horn::{Horn, Literal, Loops, Shortcut, Target, horn_clauses};
use crate::ir::purity::Uses;
use crate::ir::{self, Callee, Condition, Definition, Heading, Linker, Mode, ProcId, Term, Visibility};
use crate::term::write::{BoundedText, Names, Printer, PrologStyle};
use crate::term::{Heap, sym};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// One procedure as Horn clauses. Its fragments stay defined in the program for as long as it lives.
pub struct Unit {
    pub id: ProcId,
    /// The version of the procedure that it was made from.
    pub version: u64,
    pub heading: Heading,
    pub horn: Horn,
    pub fragments: Vec<ProcId>,
    pub fragment_uses: Vec<Uses>,
    pub program: Arc<Program>,
}

/// A definition that is already in the core IR.
pub struct Ready(pub ir::Procedure);

impl Definition for Ready {
    fn lower(&self, _: &dyn Linker) -> ir::Procedure {
        self.0.clone()
    }
}

/// Adds a procedure to the program that no name can reach.
pub fn define_nameless(program: &Program, procedure: ir::Procedure) -> ProcId {
    define_recursive(program, procedure.rules[0].head.len(), |_| procedure)
}

/// Like `define_nameless`, for a procedure that calls itself. `make` is told the number that it will have.
pub fn define_recursive(program: &Program, arity: usize, make: impl FnOnce(ProcId) -> ir::Procedure) -> ProcId {
    let id = program.declare(&[Heading { name: sym::CURLY, arity, mode: None, visibility: Visibility::Hidden }]);
    program.define(id, Some(Arc::new(Ready(make(id)))));
    id
}

impl Drop for Unit {
    fn drop(&mut self) {
        for &fragment in &self.fragments {
            self.program.define(fragment, None);
        }
    }
}

impl Unit {
    /// Returns `None` for a procedure that only an engine can run.
    fn new<C: Compiled>(program: &Arc<Program>, id: ProcId) -> Option<Unit> {
        let (heading, version) = (program.procedure(id).heading, program.procedure(id).version());
        let is_prolog = heading.mode.is_none();
        let loops = if is_prolog { C::LOOPS } else { Loops::None };
        let mut horn = horn_clauses(&program.lower(id)?, heading.mode.is_some_and(Mode::returns), loops)?;
        let has_cuts = horn.relations[0].iter().any(|clause| clause.commit != ir::Commit::Never);
        if is_prolog && has_cuts && !C::TAKES_NECK_CUTS {
            return None;
        }
        let fragment_uses = horn.fragments.iter().map(Uses::of).collect();
        let fragments = horn.fragments.drain(..).map(|fragment| define_nameless(program, fragment)).collect();
        Some(Unit { id, version, heading, horn, fragments, fragment_uses, program: program.clone() })
    }

    fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.horn.relations.iter().flatten().flat_map(|clause| clause.guard.iter().chain(&clause.body))
    }

    /// Whether it is a Babel function that gives nothing but `true`.
    pub fn is_predicate(&self) -> bool {
        self.heading.mode == Some(Mode::Goal) && self.horn.relations[0].iter().all(|clause| clause.body.is_empty())
    }

    /// The number of inputs, if this is a function that neither generates values nor searches. With ground inputs such
    /// a function has no alternatives to share, so an engine runs it faster.
    pub fn inputs(&self) -> Option<usize> {
        let inputs = self.heading.arity - self.heading.mode?.extra_arguments();
        let generates = self.horn.relations[0].iter().any(|clause| clause.commit == ir::Commit::Never);
        let searches = self.literals().any(|literal| matches!(literal.target, Target::All(_) | Target::OneOf(_)));
        (inputs > 0 && !generates && !searches && !self.is_predicate()).then_some(inputs)
    }

    /// A literal as a listing shows it.
    pub fn show_literal(&self, literal: &Literal) -> String {
        let (name, terms) = match &literal.target {
            Target::Call(Callee::Known(id)) => (self.program.title(*id), literal.arguments.clone()),
            Target::Call(Callee::Closure { .. }) => ("apply".to_owned(), literal.arguments.clone()),
            Target::Relation(number) => (format!("R{number}"), literal.arguments.clone()),
            Target::OneOf(number) => (format!("oneof R{number}"), literal.arguments.clone()),
            Target::All(number) => (format!("all R{number}"), literal.arguments.clone()),
            Target::Fragment(_, Shortcut::Unify(left, right)) => ("=".to_owned(), vec![left.clone(), right.clone()]),
            Target::Fragment(_, Shortcut::Evaluate(left, right)) => {
                ("is".to_owned(), vec![left.clone(), right.clone()])
            }
            Target::Fragment(_, Shortcut::Test(Condition::Compare(orders, left, right))) => {
                (orders.name().to_owned(), vec![left.clone(), right.clone()])
            }
            Target::Fragment(_, Shortcut::Decide(..)) => ("decide".to_owned(), literal.arguments.clone()),
            Target::Fragment(..) => ("test".to_owned(), literal.arguments.clone()),
        };
        format!("{name} {}", self.show_terms(&terms))
    }

    /// A bracketed row of terms, as a listing shows it.
    pub fn show_terms(&self, terms: &[Term]) -> String {
        let (mut heap, mut names, mut cells) = (Heap::default(), Names::default(), FxHashMap::default());
        let operators = self.program.operators.read();
        let show = |term: &Term| {
            let mut variable = |variable, heap: &mut Heap| {
                let cell = *cells.entry(variable).or_insert_with(|| heap.variable());
                names.give(cell, &format!("V{variable}"));
                Some(cell)
            };
            let (cell, mut text) = (term.build(&mut heap, &mut variable)?, BoundedText::default());
            let style =
                self.heading.mode.is_none().then(|| PrologStyle { priority: 999, ..PrologStyle::readable(&operators) });
            let _ = Printer::new(&heap, self.program.symbols(), &mut names, &mut text).with_style(style).print(cell);
            Some(text.0)
        };
        format!("({})", terms.iter().filter_map(show).collect::<Vec<_>>().join(", "))
    }
}

/// What a machine compiles a unit to.
pub trait Compiled: Send + Sync + Sized {
    /// Whether the machine can run a Prolog predicate whose cuts come straight after a head and simple tests.
    const TAKES_NECK_CUTS: bool;
    /// Which of Prolog's failure-driven loops the machine leaves to an engine, which keeps their order.
    const LOOPS: Loops;

    fn new(unit: Unit) -> Self;
    fn listing(&self) -> String;
}

/// The version of a procedure, and the code made from it. There is no code if only an engine can run it.
pub type Entry<C> = (u64, Option<Arc<C>>);

pub struct Catalogue<C>(Mutex<FxHashMap<ProcId, Entry<C>>>);

impl<C> Default for Catalogue<C> {
    fn default() -> Catalogue<C> {
        Catalogue(Mutex::default())
    }
}

impl<C: Compiled> Catalogue<C> {
    /// Compiles the procedure, unless its present version has been compiled already.
    pub fn get(&self, program: &Arc<Program>, id: ProcId) -> Entry<C> {
        let version = program.procedure(id).version();
        let known = self.0.lock().get(&id).filter(|entry| entry.0 == version).cloned();
        known.unwrap_or_else(|| {
            let entry = (version, Unit::new::<C>(program, id).map(|unit| Arc::new(C::new(unit))));
            // The old entry is dropped only after the lock is released, because dropping it changes the program.
            let _outdated = self.0.lock().insert(id, entry.clone());
            entry
        })
    }

    pub fn drop_outdated(&self, program: &Program) {
        let _outdated: Vec<_> =
            self.0.lock().extract_if(|id, entry| entry.0 != program.procedure(*id).version()).collect();
    }

    pub fn listing(&self, program: &Arc<Program>, id: ProcId) -> Option<String> {
        Some(self.get(program, id).1?.listing())
    }
}
