//! The usual cases of unification, arithmetic and tests, which need no engine.

use super::environment::Environment;
use super::terms::{Context, Molecule};
use crate::ir::{Kinds, Orders, deep};
use crate::term::{Cell, Tag, arithmetic, sym};

pub enum Quick {
    Unify(Cell, Cell),
    Evaluate(Cell, Cell),
    Test(Test),
    Decide(Test, Cell),
}

pub enum Test {
    All(Vec<Test>),
    Any(Vec<Test>),
    Not(Box<Test>),
    Compare(Orders, Cell, Cell),
    Order(Orders, Cell, Cell),
    Is(Kinds, Cell),
    Equal(Cell, Cell),
    Unknown,
}

/// An expression deeper than this may be cyclic.
const DEPTH: u32 = 12;

impl Environment {
    /// Whether it succeeds. `None` if that takes an engine, in which case nothing has been done.
    #[inline(always)]
    pub fn run_quickly(&mut self, quick: &Quick, context: Context) -> Option<bool> {
        let at = |cell: &Cell| Molecule { cell: *cell, context };
        let (result, value) = match quick {
            Quick::Test(Test::Compare(orders, left, right)) => return self.compare(*orders, at(left), at(right)),
            Quick::Test(test) => return self.test(test, context),
            Quick::Unify(left, right) => (at(left), at(right)),
            Quick::Evaluate(result, expression) => {
                let value = self.evaluate(at(expression), DEPTH).filter(|&value| Cell::fits(value))?;
                (at(result), Molecule::constant(Cell::int(value)))
            }
            Quick::Decide(test, verdict) => (at(verdict), Molecule::constant(Cell::bool(self.test(test, context)?))),
        };
        Some(self.unify(result, value))
    }

    #[inline(always)]
    fn evaluate(&self, expression: Molecule, depth: u32) -> Option<i64> {
        let term = self.resolve(expression);
        if term.cell.is(Tag::Int) { Some(term.cell.as_int()) } else { self.apply(term, depth) }
    }

    #[inline(always)]
    fn compare(&self, orders: Orders, left: Molecule, right: Molecule) -> Option<bool> {
        Some(orders.contains(self.evaluate(left, DEPTH)?.cmp(&self.evaluate(right, DEPTH)?)))
    }

    fn apply(&self, term: Molecule, depth: u32) -> Option<i64> {
        let (arguments, depth) = (term.arguments(), depth.checked_sub(1)?);
        let first = self.evaluate(arguments.molecules(term.context).next()?, depth)?;
        match (term.key().name(), arguments.len()) {
            (name, 2) => arithmetic::small(name, first, self.evaluate(arguments.get(1, term.context), depth)?),
            (sym::MINUS, 1) => first.checked_neg(),
            (sym::ABS, 1) => first.checked_abs(),
            _ => None,
        }
    }

    fn test(&self, test: &Test, context: Context) -> Option<bool> {
        let at = |cell: &Cell| self.resolve(Molecule { cell: *cell, context });
        let first_that_is = |parts: &[Test], deciding: bool| {
            let mut verdicts = parts.iter().map(|part| deep(|| self.test(part, context)));
            verdicts.find(|verdict| *verdict != Some(!deciding)).unwrap_or(Some(!deciding))
        };
        match test {
            Test::Compare(orders, left, right) => self.compare(*orders, at(left), at(right)),
            Test::All(parts) => first_that_is(parts, false),
            Test::Any(parts) => first_that_is(parts, true),
            Test::Not(inner) => deep(|| self.test(inner, context)).map(|verdict| !verdict),
            Test::Is(kinds, term) if at(term).cell.is(Tag::Boxed) => {
                Some(kinds.has_blob(at(term).blob()[0].blob_kind()))
            }
            Test::Is(kinds, term) => Some(kinds.has(at(term).cell.tag())),
            Test::Equal(left, right) => glance(at(left), at(right)),
            Test::Order(Orders::EQUAL, left, right) => glance(at(left), at(right)),
            Test::Order(Orders::UNEQUAL, left, right) => glance(at(left), at(right)).map(|is_same| !is_same),
            Test::Order(..) | Test::Unknown => None,
        }
    }
}

/// Whether two resolved terms are the same, if their outermost layers tell.
fn glance(left: Molecule, right: Molecule) -> Option<bool> {
    let is_open = |term: Molecule| term.cell.is_var() || term.cell.is(Tag::Boxed);
    if left == right || is_open(left) || is_open(right) {
        return (left == right).then_some(true);
    }
    (left.key() != right.key() || left.cell.is_immediate()).then_some(left.key() == right.key())
}
