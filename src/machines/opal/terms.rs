//! The terms of a process while it takes a step.
//!
//! Between steps a process keeps its terms as a *closed environment*, the closed term `[Report|Arguments]`. For a step
//! it opens that in its element's scratch heap, unifies and builds there, and closes whatever it passes on.

use super::messages::Path;
use crate::engine::Engine;
use crate::ir::horn::Shortcut;
use crate::ir::{Condition, Orders, Term, Var, deep};
use crate::term::{Cell, Closed, Heap, Store, Tag};
use rustc_hash::FxHashMap;

/// A closed environment that has been copied into a scratch engine.
pub struct OpenEnvironment<'a> {
    /// The engine does not run. Only its heap, its unification and its arithmetic are used.
    pub engine: &'a mut Engine,
    pub report: Cell,
    pub arguments: Vec<Cell>,
    /// The term that each variable of the clause stands for.
    values: FxHashMap<Var, Cell>,
}

/// Whether goals wait for any variable of a term, in which case only a running engine may bind it.
pub fn has_constraints(term: &Closed) -> bool {
    term.has_cell(|cell| cell.is(Tag::Watched))
}

/// Builds the pair `[Report|Arguments]`.
pub fn environment(heap: &mut Heap, report: Cell, arguments: &[Cell]) -> Cell {
    let arguments = heap.list(arguments);
    heap.cons(report, arguments)
}

pub fn close(heap: &mut Heap, report: Cell, arguments: &[Cell]) -> Closed {
    let pair = environment(heap, report, arguments);
    heap.export(pair)
}

/// Closes a term whose heap holds little else. A large heap is taken as it is, which is far quicker than a copy.
pub fn close_whole(heap: &mut Heap, term: Cell) -> Closed {
    if heap.top() < 4096 {
        return heap.export(term);
    }
    Closed::build(|own| {
        std::mem::swap(own, heap);
        own.resolve(term)
    })
}

/// Makes paths into lists, last choice first, for an engine to hand back with its answers. Siblings share their tail.
pub fn path_terms<'a>(heap: &mut Heap, paths: impl Iterator<Item = &'a Path>) -> Vec<Cell> {
    let (choice, mut shared) = (|&choice: &u32| Cell::int(choice.into()), (&[][..], Cell::NIL));
    let term = |path: &'a Path| {
        let Some((last, earlier)) = path.as_ref().and_then(|path| path.split_last()) else { return Cell::NIL };
        // This avoids `!=`, whose call of `memcmp` is slow on empty slices.
        if earlier.iter().ne(shared.0) {
            shared = (earlier, heap.list_onto(earlier.iter().rev().map(choice), Cell::NIL));
        }
        heap.cons(choice(last), shared.1)
    };
    paths.map(term).collect()
}

/// The choices in a list of the terms that `path_terms` makes.
pub fn choices_in(store: &Store, paths: Cell) -> impl Iterator<Item = u32> {
    let choices = store.items(paths).0.into_iter().flat_map(|path| store.items(path).0.into_iter().rev());
    choices.map(|choice| store.resolve(choice).as_int() as u32)
}

impl<'a> OpenEnvironment<'a> {
    pub fn open(engine: &'a mut Engine, input: &Closed) -> OpenEnvironment<'a> {
        engine.heap.clear();
        let input = engine.heap.import(input);
        let (report, arguments) = engine.heap.pair(input).expect("an environment is a pair");
        let arguments = engine.heap.items(arguments).0;
        OpenEnvironment { engine, report, arguments, values: FxHashMap::default() }
    }

    /// Says which variable of the clause each argument is.
    pub fn name_arguments(&mut self, variables: &[Var]) {
        self.values.extend(variables.iter().copied().zip(self.arguments.iter().copied()));
    }

    pub fn build(&mut self, term: &Term) -> Cell {
        let value =
            &mut |variable, heap: &mut Heap| Some(*self.values.entry(variable).or_insert_with(|| heap.variable()));
        let cell = term.build(&mut self.engine.heap, value).expect("every variable has a value");
        self.engine.heap.resolve(cell)
    }

    pub fn build_all(&mut self, terms: &[Term]) -> Vec<Cell> {
        terms.iter().map(|term| self.build(term)).collect()
    }

    pub fn values_of(&mut self, variables: &[Var]) -> Vec<Cell> {
        variables.iter().map(|&variable| self.build(&Term::Var(variable))).collect()
    }

    pub fn unify_head(&mut self, head: &[Term]) -> bool {
        let patterns = self.build_all(head);
        patterns.into_iter().zip(&self.arguments).all(|(pattern, &argument)| self.engine.unify(pattern, argument))
    }

    /// Returns whether a simple goal succeeds, or `None` if it needs a running engine. In that case nothing has been
    /// bound.
    pub fn run_quickly(&mut self, shortcut: &Shortcut) -> Option<bool> {
        let (left, right) = match shortcut {
            Shortcut::None => return None,
            Shortcut::Test(condition) => return self.test(condition),
            Shortcut::Unify(left, right) => (self.build(left), self.build(right)),
            Shortcut::Decide(condition, verdict) => {
                (Cell::bool(self.test(condition)?), self.build(&Term::Var(*verdict)))
            }
            Shortcut::Evaluate(result, expression) => {
                let (result, expression) = (self.build(result), self.build(expression));
                let value = self.engine.evaluate(expression).ok()?;
                (result, self.engine.heap.add_number(value))
            }
        };
        Some(self.engine.unify(left, right))
    }

    fn test(&mut self, condition: &Condition) -> Option<bool> {
        match condition {
            Condition::All(parts) | Condition::Any(parts) => {
                let usual = Some(matches!(condition, Condition::All(_)));
                parts.iter().map(|part| deep(|| self.test(part))).find(|verdict| *verdict != usual).unwrap_or(usual)
            }
            Condition::Not(inner) => deep(|| self.test(inner)).map(|verdict| !verdict),
            Condition::Is(kinds, term) => {
                let term = self.build(term);
                Some(kinds.accepts(&self.engine.heap, term))
            }
            Condition::Compare(orders, left, right) => {
                let [left, right] = [left, right].map(|side| {
                    let side = self.build(side);
                    self.engine.evaluate(side).ok()
                });
                Some(orders.contains(left?.compare(&right?)?))
            }
            Condition::Order(orders @ (Orders::EQUAL | Orders::UNEQUAL), left, right) => {
                let (left, right) = (self.build(left), self.build(right));
                Some(self.engine.heap.identical(left, right) == (*orders == Orders::EQUAL))
            }
            Condition::Equal(left, right) => self.is_equal(left, right),
            Condition::True(term) => self.is_equal(term, &Term::Const(Cell::TRUE)),
            _ => None,
        }
    }

    fn is_equal(&mut self, left: &Term, right: &Term) -> Option<bool> {
        let (left, right) = (self.build(left), self.build(right));
        self.engine
            .trial(left, right, |_, bound| bound.is_empty())
            .map_or(Some(false), |is_same| is_same.then_some(true))
    }
}
