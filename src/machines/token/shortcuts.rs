//! The usual cases of unification, arithmetic and tests, which need no engine.

use super::memory::{CodeTerm, Context, Environment, Molecule};
use crate::ir::{Kinds, Orders, deep};
use crate::term::{Cell, Tag, arithmetic, sym};

/// A goal that a processor may be able to do in place.
pub enum Quick {
    Unify(CodeTerm, CodeTerm),
    /// Unify the first term with the value of the second, if that needs only small integers.
    Evaluate(CodeTerm, CodeTerm),
    Test(Test),
    /// Unify the term with `true` or `false`, as the test says.
    Decide(Test, CodeTerm),
}

pub enum Test {
    All(Vec<Test>),
    Any(Vec<Test>),
    Not(Box<Test>),
    Compare(Orders, CodeTerm, CodeTerm),
    Order(Orders, CodeTerm, CodeTerm),
    Is(Kinds, CodeTerm),
    Equal(CodeTerm, CodeTerm),
    /// A test that only an engine can make.
    Unknown,
}

/// An expression deeper than this goes to an engine, because it may be cyclic.
const DEPTH: u32 = 12;

impl<'c> Environment<'c> {
    /// Returns whether the goal succeeds, or `None` if it needs an engine. In that case nothing has been bound.
    #[inline(always)]
    pub fn run_quickly(&mut self, quick: &'c Quick, context: Context) -> Option<bool> {
        let at = |term: &'c CodeTerm| term.at(context);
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
        if term.is(Tag::Int) { Some(term.key().as_int()) } else { self.apply(term, depth) }
    }

    #[inline(always)]
    fn compare(&self, orders: Orders, left: Molecule, right: Molecule) -> Option<bool> {
        Some(orders.contains(self.evaluate(left, DEPTH)?.cmp(&self.evaluate(right, DEPTH)?)))
    }

    fn apply(&self, term: Molecule, depth: u32) -> Option<i64> {
        if !term.is(Tag::Struct) {
            return None;
        }
        let (key, mut arguments, depth) = (term.key(), term.arguments(), depth.checked_sub(1)?);
        let first = self.evaluate(arguments.next()?, depth)?;
        match (key.name(), key.arity()) {
            (name, 2) => arithmetic::small(name, first, self.evaluate(arguments.next()?, depth)?),
            (sym::MINUS, 1) => first.checked_neg(),
            (sym::ABS, 1) => first.checked_abs(),
            _ => None,
        }
    }

    fn test(&self, test: &'c Test, context: Context) -> Option<bool> {
        let at = |term: &'c CodeTerm| self.resolve(term.at(context));
        let first_that_is = |parts: &'c [Test], deciding: bool| {
            let mut verdicts = parts.iter().map(|part| deep(|| self.test(part, context)));
            verdicts.find(|verdict| *verdict != Some(!deciding)).unwrap_or(Some(!deciding))
        };
        match test {
            Test::Compare(orders, left, right) => self.compare(*orders, at(left), at(right)),
            Test::All(parts) => first_that_is(parts, false),
            Test::Any(parts) => first_that_is(parts, true),
            Test::Not(inner) => deep(|| self.test(inner, context)).map(|verdict| !verdict),
            Test::Is(kinds, term) => {
                let term = at(term);
                Some(if term.is(Tag::Boxed) { kinds.has_blob(term.key().blob_kind()) } else { kinds.has(term.tag()) })
            }
            Test::Equal(left, right) => is_same_outermost(at(left), at(right)),
            Test::Order(Orders::EQUAL, left, right) => is_same_outermost(at(left), at(right)),
            Test::Order(Orders::UNEQUAL, left, right) => is_same_outermost(at(left), at(right)).map(|is_same| !is_same),
            Test::Order(..) | Test::Unknown => None,
        }
    }
}

/// Whether two resolved terms are the same, or `None` if their outermost layers do not settle that.
fn is_same_outermost(left: Molecule, right: Molecule) -> Option<bool> {
    let is_open = |term: Molecule| term.is_var() || term.is(Tag::Boxed);
    if left == right || is_open(left) || is_open(right) {
        return (left == right).then_some(true);
    }
    let have_same_key = left.key() == right.key();
    if have_same_key && left.is_compound() { None } else { Some(have_same_key) }
}
