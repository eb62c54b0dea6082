//! From comparisons and their arithmetic to propagators.
//!
//! An expression becomes a linear sum. Each part that is not linear gets a variable and a propagator of its own, so
//! `X*Y + 2*Z #= 7` is posted as `T = X*Y` and `T + 2*Z = 7`.

use super::domain::{Domain, Range};
use super::integers::{Int, ONE, ZERO};
use super::propagators::{Function, Linear, Relation};
use super::variable::Var;
use super::{Outcome, Posted, Solver};
use crate::ir::deep;
use crate::term::control::Steps;
use crate::term::{Cell, Fault, Sym, Tag, sym};
use smallvec::SmallVec;

/// A term is checked for cycles once this many of its parts have been read.
const MANY_PARTS: usize = 256;

/// The state of reading one constraint.
pub struct Reading {
    whole: [Cell; 2],
    parts: usize,
    steps: Steps,
    /// In a reified constraint, the truth values that say whether each partial function has a value. If one has none
    /// the constraint is false. Elsewhere this is `None`, and the whole goal fails.
    pub conditions: Option<Vec<Var>>,
}

impl Reading {
    pub fn of(whole: [Cell; 2]) -> Reading {
        Reading { whole, parts: 0, steps: Steps::default(), conditions: None }
    }
}

/// A comparison as `sign·(Left − Right) + offset`, and its relation to zero.
#[derive(Clone, Copy)]
pub struct Comparison(i64, i64, pub(super) Relation);

impl Comparison {
    pub fn named(name: Sym) -> Option<Comparison> {
        Some(match name {
            sym::FD_EQUAL => Comparison(1, 0, Relation::Equal),
            sym::FD_NOT_EQUAL => Comparison(1, 0, Relation::NotEqual),
            sym::FD_AT_MOST => Comparison(1, 0, Relation::AtMost),
            sym::FD_LESS => Comparison(1, 1, Relation::AtMost),
            sym::FD_AT_LEAST => Comparison(-1, 0, Relation::AtMost),
            sym::FD_GREATER => Comparison(-1, 1, Relation::AtMost),
            _ => return None,
        })
    }
}

impl Solver {
    pub fn post_domain(&mut self, terms: &[Cell], domain: &Domain) -> Posted {
        for x in self.vars(terms)? {
            self.restrict(x, domain)?;
        }
        Ok(())
    }

    pub fn post_comparison(&mut self, comparison: Comparison, left: Cell, right: Cell) -> Posted {
        let (mut reading, Comparison(sign, offset, relation)) = (Reading::of([left, right]), comparison);
        for (own, other, sign) in [(left, right, sign), (right, left, -sign)] {
            let heap = &self.0.heap;
            if let (Some([inner]), Some(distance)) = (heap.parts(own, sym::ABS), Int::of(heap, heap.resolve(other)))
                && (relation == Relation::NotEqual || relation == Relation::AtMost && sign < 0)
            {
                let sum = self.sum(&[(ONE, inner)], &mut reading)?;
                return Ok(self.post_distance(sum, &distance + &Int::Small(offset), relation)?);
            }
        }
        let sum = self.difference(comparison, left, right, &mut reading)?;
        Ok(self.post_linear(sum, relation)?)
    }

    /// The absolute value of a sum is not, or else is at least, some distance. These remove more than `abs` itself
    /// would.
    fn post_distance(&mut self, mut sum: Linear, distance: Int, relation: Relation) -> Outcome {
        if distance < ZERO {
            return Ok(());
        } else if relation == Relation::NotEqual {
            for side in [-&distance, distance] {
                self.post_linear(Linear { constant: &sum.constant + &side, ..sum.clone() }, relation)?;
            }
            return Ok(());
        }
        self.simplify(&mut sum);
        if let [(Int::Small(a @ (1 | -1)), x), (Int::Small(b), y)] = sum.terms[..]
            && (b, &sum.constant) == (-a, &ZERO)
        {
            self.post_distant(x, y, &distance);
            return Ok(());
        }
        let x = self.variable_for(sum)?;
        self.avoid(x, Range { low: &ONE - &distance, high: &distance - &ONE })
    }

    /// `Coefficient₁·Term₁ + … Comparison Right`. The coefficients must be integers.
    pub fn post_product(
        &mut self,
        coefficients: &[Cell],
        terms: &[Cell],
        comparison: Comparison,
        right: Cell,
    ) -> Posted {
        let Comparison(sign, offset, relation) = comparison;
        let mut sum = self.sum(&[(Int::Small(-sign), right)], &mut Reading::of([right; 2]))?;
        sum.constant = &sum.constant + &Int::Small(offset);
        for (&coefficient, &term) in coefficients.iter().zip(terms) {
            sum.terms.push((&self.integer(coefficient) * &Int::Small(sign), self.var(term)?));
        }
        Ok(self.post_linear(sum, relation)?)
    }

    pub(super) fn difference(
        &mut self,
        comparison: Comparison,
        left: Cell,
        right: Cell,
        reading: &mut Reading,
    ) -> Posted<Linear> {
        let Comparison(sign, offset, _) = comparison;
        let mut sum = self.sum(&[(Int::Small(-sign), right), (Int::Small(sign), left)], reading)?;
        sum.constant = &sum.constant + &Int::Small(offset);
        Ok(sum)
    }

    pub(super) fn visit(&self, term: Cell, reading: &mut Reading) -> Posted<Cell> {
        reading.steps.step();
        reading.parts += 1;
        let cyclic = || reading.whole.into_iter().find(|&side| self.0.heap.is_cyclic(side));
        match (reading.parts == MANY_PARTS).then(cyclic).flatten() {
            Some(side) => Err(Fault::Domain("clpfd_expression", side).into()),
            None => Ok(self.0.heap.resolve(term)),
        }
    }

    /// The sum of some expressions, each times a factor. They are read from the last to the first.
    fn sum(&mut self, parts: &[(Int, Cell)], reading: &mut Reading) -> Posted<Linear> {
        let (mut sum, mut pending) = (Linear::from(ZERO), SmallVec::<[(Int, Cell); 8]>::from(parts));
        while let Some((factor, term)) = pending.pop() {
            let term = self.visit(term, reading)?;
            let heap = &self.0.heap;
            if let Some(value) = Int::of(heap, term) {
                sum.constant = &sum.constant + &(&factor * &value);
                continue;
            } else if term.is_var() {
                sum.terms.push((factor, self.var(term)?));
                continue;
            }
            let name = if term.is(Tag::Struct) { heap.key(term).name() } else { sym::NIL };
            match (name, heap.arguments(term)) {
                (sym::PLUS, &[left, right]) => pending.extend([(factor.clone(), right), (factor, left)]),
                (sym::MINUS, &[left, right]) => pending.extend([(-&factor, right), (factor, left)]),
                (sym::MINUS, &[operand]) => pending.push((-&factor, operand)),
                (sym::BACKSLASH, &[operand]) => pending.extend([(-&factor, operand), (-&factor, Cell::int(1))]),
                (_, &[inner]) if matches!(self.0.symbols().name(name), "?" | "#") => {
                    sum.terms.push((factor, self.var(inner)?));
                }
                (_, operands) if let Some(function) = Function::named(name, operands.len()) => {
                    let (left, right) = (operands[0], operands[operands.len() - 1]);
                    sum.add(&deep(|| self.application(function, left, right, reading))?, &factor);
                }
                _ => return Err(Fault::Domain("clpfd_expression", term).into()),
            }
        }
        Ok(sum)
    }

    fn application(
        &mut self,
        mut function: Function,
        left: Cell,
        right: Cell,
        reading: &mut Reading,
    ) -> Posted<Linear> {
        let (base, exponent) = if function.0 == sym::STAR { self.repeated_factor(left, right) } else { (left, 1) };
        let mut first = self.sum(&[(ONE, base)], reading)?;
        self.simplify(&mut first);
        let is_square = exponent == 2 || function.0 == sym::CARET && self.0.heap.resolve(right) == Cell::int(2);
        if is_square || exponent > 2 || function.is_unary() {
            let x = self.variable_for(first)?;
            let (function, y) = match exponent {
                _ if is_square => (Function(sym::STAR), x),
                1 => (function, self.defined_operand(function, x, x, reading)?),
                _ => (Function(sym::CARET), self.constant(&Int::Small(exponent))),
            };
            let x = if function.is_unary() { y } else { x };
            return Ok(Linear::of(&[(1, self.post_function(function, x, y)?)], 0));
        }
        let mut second = self.sum(&[(ONE, right)], reading)?;
        self.simplify(&mut second);
        if matches!(function.0, sym::SHIFT_LEFT | sym::SHIFT_RIGHT) && self.span(&second).low >= ZERO {
            let (two, exponent) = (self.constant(&Int::Small(2)), self.variable_for(second)?);
            second = Linear::of(&[(1, self.post_function(Function(sym::CARET), two, exponent)?)], 0);
            self.simplify(&mut second);
            function = Function(if function.0 == sym::SHIFT_LEFT { sym::STAR } else { sym::DIV });
        }
        if function.0 == sym::STAR && (first.terms.is_empty() || second.terms.is_empty()) {
            let (factor, other) = if first.terms.is_empty() { (first, second) } else { (second, first) };
            let mut product = Linear::from(ZERO);
            product.add(&other, &factor.constant);
            return Ok(product);
        }
        let (x, y) = (self.variable_for(first)?, self.variable_for(second)?);
        let y = self.defined_operand(function, x, y, reading)?;
        Ok(Linear::of(&[(1, self.post_function(function, x, y)?)], 0))
    }

    /// `X*X*X` as X and 3, since more is known of a power than of a product. Any other product gives its left side and
    /// 1.
    fn repeated_factor(&self, left: Cell, right: Cell) -> (Cell, i64) {
        let (heap, mut rest) = (&self.0.heap, left);
        for exponent in 2..MANY_PARTS as i64 {
            match heap.parts(rest, sym::STAR) {
                _ if heap.identical(rest, right) => return (right, exponent),
                Some([others, last]) if heap.identical(last, right) => rest = others,
                _ => break,
            }
        }
        (left, 1)
    }
}
