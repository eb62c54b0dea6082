//! The link between Prolog's variables and their records: finding one, making one, and following a unification.

use super::domain::Range;
use super::integers::Int;
use super::propagators::Kind;
use super::variable::{Event, MOST_WORDS, RECORD, VARIABLE, Var};
use super::{Outcome, Posted, Solver, Wipeout};
use crate::engine::Engine;
use crate::term::{Cell, Fault, Tag, sym};

impl Solver {
    /// The first goal in a watched variable's list, if that is a record.
    #[inline(always)]
    fn first_record(&self, variable: Cell) -> Option<Var> {
        let list = self.at(variable.index() + 1);
        let waiting = list.is(Tag::List).then(|| self.at(list.index())).filter(|own| own.is(Tag::Struct))?;
        let goal = self.at(waiting.index() + 2);
        (goal.is(Tag::Struct) && self.at(goal.index()) == RECORD).then_some(Var(goal))
    }

    /// The record of a resolved term, if it is a variable that has one.
    #[inline(always)]
    pub(super) fn record(&self, term: Cell) -> Option<Var> {
        if !term.is(Tag::Watched) {
            return None;
        }
        self.first_record(term).or_else(|| self.later_record(term))
    }

    #[cold]
    fn later_record(&self, variable: Cell) -> Option<Var> {
        let goals = self.0.heap.pending_goals(self.at(variable.index() + 1));
        goals.map(|(_, goal)| Var(goal)).find(|goal| self.0.heap.key(goal.0) == RECORD)
    }

    /// The record of a variable, which is made if it has none; or a new one for an integer.
    pub(super) fn var(&mut self, term: Cell) -> Posted<Var> {
        let term = self.0.heap.resolve(term);
        match self.record(term) {
            Some(x) => Ok(x),
            None if term.is_var() => Ok(self.give_record(term, &Range::ALL)),
            None if Int::of(&self.0.heap, term).is_some() => Ok(self.new_record(term, term, term)),
            None => Err(Fault::Type("integer", term).into()),
        }
    }

    pub(super) fn vars(&mut self, terms: &[Cell]) -> Posted<Vec<Var>> {
        terms.iter().map(|&term| self.var(term)).collect()
    }

    pub(super) fn constant(&mut self, value: &Int) -> Var {
        let cell = value.to_cell(&mut self.0.heap);
        self.new_record(cell, cell, cell)
    }

    /// A new variable, for a part of an expression. The range must have more than one value.
    pub(super) fn auxiliary(&mut self, range: &Range) -> Var {
        let variable = self.0.heap.variable();
        self.give_record(variable, range)
    }

    fn give_record(&mut self, variable: Cell, range: &Range) -> Var {
        let (min, max) = (range.low.to_cell(&mut self.0.heap), range.high.to_cell(&mut self.0.heap));
        let x = self.new_record(variable, min, max);
        self.attach(x, variable);
        x
    }

    /// Makes a record that of a variable, and has it point straight at that.
    fn attach(&mut self, x: Var, variable: Cell) {
        self.0.suspend(x.0, &[variable]);
        self.set_field(x, VARIABLE, self.0.heap.resolve(variable));
    }

    /// The variable, or its value.
    pub(super) fn term(&self, x: Var) -> Cell {
        self.0.heap.resolve(self.field(x, VARIABLE))
    }

    /// Makes two variables one.
    pub(super) fn equate(&mut self, x: Var, y: Var) -> Outcome {
        if let Some(value) = self.value(x) {
            return self.fix(y, &value);
        } else if let Some(value) = self.value(y) {
            return self.fix(x, &value);
        } else if !self.0.unify(self.term(x), self.term(y)) {
            return Err(Wipeout);
        }
        // The engine will also wake the record that has lost its variable, and then find nothing left to do.
        self.follow_binding(x)?;
        self.follow_binding(y)
    }

    /// Brings a record up to date with what its variable has been bound to.
    fn follow_binding(&mut self, x: Var) -> Outcome {
        let term = self.term(x);
        match (self.record(term), Int::of(&self.0.heap, term)) {
            (Some(y), _) if y == x => {}
            (Some(y), _) => self.merge(x, y)?,
            (_, Some(value)) => self.fix(x, &value)?,
            _ if term.is_var() => self.attach(x, term),
            _ => {
                let arguments = [Cell::atom(sym::INTEGER), term];
                let goal = self.0.heap.compound(self.0.symbols().intern("type_error"), &arguments);
                self.0.continue_first_with(goal);
            }
        }
        Ok(())
    }

    /// Moves all that is known of `old` to `new`.
    fn merge(&mut self, old: Var, new: Var) -> Outcome {
        for event in [Event::Value, Event::Bounds, Event::Domain] {
            let live = self.subscribers(old, event).filter(|&own| self.kind(own) != Kind::Dead);
            for propagator in live.collect::<Vec<_>>() {
                self.substitute(propagator, old, new)?;
                self.subscribe(propagator, new, event);
                self.schedule(propagator);
            }
            self.set_field(old, event as usize, Cell::NIL);
        }
        self.restrict(new, &self.domain(old))
    }
}

impl Engine {
    /// Whether a waiting goal is the record of a constrained variable.
    pub(in crate::engine) fn is_domain(&self, goal: Cell) -> bool {
        self.heap.key(goal) == RECORD
    }

    /// Propagates the bindings of the variables that have these records. False if there is no solution.
    pub(in crate::engine) fn follow_bindings(&mut self, records: &[Cell]) -> bool {
        let follow = |solver: &mut Solver| {
            for &record in records {
                solver.follow_binding(Var(record))?;
            }
            Ok(())
        };
        matches!(self.constrain(follow), Ok(true))
    }

    /// Whether the heap cell at an index is part of a variable's domain or attribute.
    pub(in crate::engine) fn is_in_attribute(&self, index: usize) -> bool {
        let mut before = self.heap.cells()[..index].iter().rev().take(MOST_WORDS).zip(1..);
        before.find(|(cell, _)| cell.is(Tag::Header)).is_some_and(|(header, distance)| {
            !header.is_blob()
                && distance <= header.arity()
                && matches!(header.name(), sym::FD | sym::BITS | sym::PUT_ATTR)
        })
    }
}
