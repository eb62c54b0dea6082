//! Linear constraints: a sum of variables, each times a constant, compared with a constant.
//!
//! This file picks a propagator for each, and has those for integers of any size. `sums` and `offset` have the quick
//! ones.

use super::{Kind, Propagator, Status};
use crate::engine::fd::domain::{Domain, Range};
use crate::engine::fd::integers::{Int, ONE, ZERO};
use crate::engine::fd::variable::{Event, Var};
use crate::engine::fd::{Outcome, Solver, Wipeout};
use crate::term::Cell;
use smallvec::{SmallVec, smallvec};

/// A sum with more terms than this is cut into partial sums, so that a change to one variable costs little.
const LONGEST_SUM: usize = 128;
const PARTIAL_SUM: usize = 32;
/// A sum with more terms than this waits until the cheap propagators have run.
const LONGEST_CHEAP_SUM: usize = 8;

// Positions among the arguments.
pub const RELATION: usize = 0;
pub const TRUTH: usize = 1;
pub const CONSTANT: usize = 2;
pub const TERMS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    AtMost,
}

/// The sum of some terms and a constant. A constraint compares it with zero.
#[derive(Clone)]
pub struct Linear {
    pub terms: SmallVec<[(Int, Var); 4]>,
    pub constant: Int,
}

impl From<Int> for Linear {
    fn from(constant: Int) -> Linear {
        Linear { terms: SmallVec::new(), constant }
    }
}

impl Linear {
    pub fn of(terms: &[(i64, Var)], constant: i64) -> Linear {
        Linear { terms: terms.iter().map(|&(a, x)| (Int::Small(a), x)).collect(), constant: Int::Small(constant) }
    }

    pub fn add(&mut self, other: &Linear, factor: &Int) {
        self.terms.extend(other.terms.iter().map(|(a, x)| (a * factor, *x)));
        self.constant = &self.constant + &(&other.constant * factor);
    }

    pub fn negated(&self) -> Linear {
        let mut negated = Linear::from(ZERO);
        negated.add(self, &Int::Small(-1));
        negated
    }

    /// The constraint that holds just when this one does not.
    pub fn opposite(self, relation: Relation) -> (Linear, Relation) {
        match relation {
            Relation::Equal => (self, Relation::NotEqual),
            Relation::NotEqual => (self, Relation::Equal),
            Relation::AtMost => {
                let negated = self.negated();
                (Linear { constant: &negated.constant + &ONE, ..negated }, Relation::AtMost)
            }
        }
    }
}

impl Solver {
    /// Folds the fixed variables into the constant, and gives each other variable one term.
    pub(in crate::engine::fd) fn simplify(&self, sum: &mut Linear) {
        let Linear { terms, constant } = sum;
        terms.retain(|(a, x)| self.value(*x).map(|value| *constant = &*constant + &(&*a * &value)).is_none());
        terms.sort_by_key(|(_, x)| x.0.index());
        terms.dedup_by(|(a, x), (kept, y)| {
            if x == y {
                *kept = &*kept + a;
            }
            x == y
        });
        terms.retain(|(a, _)| *a != ZERO);
    }

    /// Simplifies a constraint, and divides it by its common factor. Says whether it holds, if that shows at once.
    pub(super) fn normalise(&self, sum: &mut Linear, relation: Relation) -> Option<bool> {
        self.simplify(sum);
        let factor = sum.terms.iter().fold(ZERO, |factor, (a, _)| if factor == ONE { factor } else { factor.gcd(a) });
        if factor == ZERO {
            return Some(match relation {
                Relation::Equal => sum.constant == ZERO,
                Relation::NotEqual => sum.constant != ZERO,
                Relation::AtMost => sum.constant <= ZERO,
            });
        } else if factor != ONE {
            if relation != Relation::AtMost && sum.constant.exact_div(&factor).is_none() {
                return Some(relation == Relation::NotEqual);
            }
            sum.constant = sum.constant.ceil_div(&factor);
            for (a, _) in &mut sum.terms {
                *a = a.floor_div(&factor);
            }
        }
        None
    }

    pub(in crate::engine::fd) fn post_linear(&mut self, mut sum: Linear, relation: Relation) -> Outcome {
        if let Some(holds) = self.normalise(&mut sum, relation) {
            return if holds { Ok(()) } else { Err(Wipeout) };
        }
        if relation == Relation::Equal {
            self.factor_out(&mut sum)?;
        }
        self.shorten(&mut sum)?;
        let is_unit = sum.terms.iter().all(|(a, _)| a.abs() == ONE);
        let is_mixed = sum.terms.iter().any(|(a, _)| a.sign() != sum.terms[0].0.sign());
        let (is_small, is_long) = (self.fits_in_words(&sum), sum.terms.len() > LONGEST_CHEAP_SUM);
        let (kind, event) = match (relation, &sum.terms[..]) {
            (_, [(a, x)]) => {
                let value = -&(a * &sum.constant);
                return match relation {
                    Relation::Equal => self.fix(*x, &value),
                    Relation::NotEqual => self.exclude(*x, &value),
                    Relation::AtMost if *a == ONE => self.at_most(*x, &value),
                    Relation::AtMost => self.at_least(*x, &value),
                };
            }
            (Relation::NotEqual, [(a, x), (_, y)]) if is_unit && is_mixed && sum.constant.abs().word().is_some() => {
                self.post_not_equal(*x, *y, (-&(a * &sum.constant)).word().expect("it fits"));
                return Ok(());
            }
            (Relation::NotEqual, _) => (Kind::Linear, Event::Value),
            (Relation::Equal, [(_, x), (_, y)]) if is_unit && is_mixed && sum.constant == ZERO => {
                return self.equate(*x, *y);
            }
            (Relation::Equal, [_, _]) if !is_small => (Kind::Pair, Event::Domain),
            (Relation::Equal, [_, _]) => (if is_unit { Kind::Offset } else { Kind::Scaled }, Event::Domain),
            _ if !is_small => (Kind::Linear, Event::Bounds),
            (Relation::Equal, [_, _, _]) if is_unit && is_mixed => (Kind::Triple, Event::Bounds),
            (Relation::Equal, _) => (if is_long { Kind::LongEqual } else { Kind::Equal }, Event::Bounds),
            (Relation::AtMost, _) => (if is_long { Kind::LongAtMost } else { Kind::AtMost }, Event::Bounds),
        };
        self.post_sum(kind, event, &sum, relation, Cell::NIL);
        Ok(())
    }

    pub(super) fn post_sum(&mut self, kind: Kind, event: Event, sum: &Linear, relation: Relation, truth: Cell) {
        let heap = &mut self.0.heap;
        let mut arguments: super::Arguments =
            smallvec![Cell::count(relation as usize), truth, (-&sum.constant).to_cell(heap)];
        arguments.extend(sum.terms.iter().flat_map(|(a, x)| [a.to_cell(heap), x.0]));
        self.post(kind, event, arguments);
    }

    /// If all the terms but one have a common factor, replaces them by one term. From `X = 3·(Y + Z)` the bounds of X
    /// can be rounded to multiples of 3, which they cannot from `X = 3·Y + 3·Z`.
    fn factor_out(&mut self, sum: &mut Linear) -> Outcome {
        if sum.terms.len() < 3 || sum.terms.iter().filter(|(a, _)| a.abs() == ONE).nth(1).is_some() {
            return Ok(());
        }
        let others = |odd| sum.terms.iter().enumerate().filter(move |(at, _)| *at != odd).map(|(_, (a, _))| a);
        let factor = |odd| others(odd).try_fold(ZERO, |factor, a| Some(factor.gcd(a)).filter(|own| *own != ONE));
        if let Some((odd, factor)) = (0..sum.terms.len().min(LONGEST_SUM)).find_map(|odd| Some((odd, factor(odd)?))) {
            let kept = sum.terms.remove(odd);
            let terms = sum.terms.iter().map(|(a, x)| (a.floor_div(&factor), *x)).collect();
            sum.terms = smallvec![kept, (factor, self.variable_for(Linear { terms, constant: ZERO })?)];
        }
        Ok(())
    }

    pub(super) fn shorten(&mut self, sum: &mut Linear) -> Outcome {
        while sum.terms.len() > LONGEST_SUM {
            let terms = std::mem::take(&mut sum.terms);
            for part in terms.chunks(PARTIAL_SUM) {
                let part = Linear { terms: part.into(), constant: ZERO };
                sum.terms.push((ONE, self.variable_for(part)?));
            }
        }
        Ok(())
    }

    /// A variable that is equal to a sum.
    pub(in crate::engine::fd) fn variable_for(&mut self, mut sum: Linear) -> Outcome<Var> {
        self.simplify(&mut sum);
        match &sum.terms[..] {
            [] => Ok(self.constant(&sum.constant)),
            [(Int::Small(1), x)] if sum.constant == ZERO => Ok(*x),
            _ => {
                let total = self.auxiliary(&self.span(&sum));
                sum.terms.push((Int::Small(-1), total));
                self.post_linear(sum, Relation::Equal)?;
                Ok(total)
            }
        }
    }

    /// The least and the greatest that a sum can be.
    pub(in crate::engine::fd) fn span(&self, sum: &Linear) -> Range {
        sum.terms.iter().fold(Range::only(sum.constant.clone()), |total, (a, x)| {
            let term = self.bounds(*x).times(a);
            Range { low: &total.low + &term.low, high: &total.high + &term.high }
        })
    }

    /// Whether no sum of its terms can overflow. Domains only shrink, so that stays true.
    pub(super) fn fits_in_words(&self, sum: &Linear) -> bool {
        let size = |(a, x): &(Int, Var)| &a.abs() * &self.min(*x).abs().max(self.max(*x).abs());
        sum.terms.iter().fold(sum.constant.abs(), |total, term| &total + &size(term)).word().is_some()
    }

    /// The constraint as it was posted.
    pub(in crate::engine::fd) fn read_linear(&self, propagator: Propagator) -> (Linear, Relation) {
        let arguments = self.arguments(propagator);
        let terms = arguments[TERMS..].as_chunks().0.iter().map(|&[a, x]| (self.integer(a), Var(x))).collect();
        let relation = [Relation::Equal, Relation::NotEqual, Relation::AtMost][arguments[RELATION].index()];
        (Linear { terms, constant: -&self.integer(arguments[CONSTANT]) }, relation)
    }

    /// Replaces a propagator by whichever suits its variables as they now are.
    pub(super) fn post_again(&mut self, propagator: Propagator) -> Outcome<Status> {
        let ((sum, relation), truth) = (self.read_linear(propagator), self.argument(propagator, TRUTH));
        self.set_kind(propagator, Kind::Dead);
        if truth == Cell::NIL {
            self.post_linear(sum, relation)
        } else {
            self.post_reified(sum, relation, Var(truth))
        }?;
        Ok(Status::Settled)
    }

    pub(super) fn scaled(&mut self, propagator: Propagator) -> Outcome<Status> {
        let [x, y] = [1, 3].map(|position| Var(self.argument(propagator, TERMS + position)));
        if self.is_fixed(x) || self.is_fixed(y) || !self.has_holes(x) && !self.has_holes(y) {
            self.equal(propagator)
        } else {
            self.carry_holes(&self.read_linear(propagator).0)
        }
    }

    pub(super) fn pair(&mut self, propagator: Propagator) -> Outcome<Status> {
        let (mut sum, _) = self.read_linear(propagator);
        self.simplify(&mut sum);
        if sum.terms.len() < 2 || self.fits_in_words(&sum) {
            self.post_again(propagator)
        } else {
            self.carry_holes(&sum)
        }
    }

    /// For an equation with two terms.
    fn carry_holes(&mut self, Linear { terms, constant }: &Linear) -> Outcome<Status> {
        for (to, from) in [(&terms[0], &terms[1]), (&terms[1], &terms[0])] {
            self.restrict(to.1, &self.image(to, from, constant))?;
        }
        Ok(Status::Unsettled)
    }

    /// The values of X, in `a·X + b·Y + constant = 0`, that the ranges of Y allow.
    pub(super) fn image(&self, (a, _): &(Int, Var), (b, y): &(Int, Var), constant: &Int) -> Domain {
        self.domain(*y).map(|range| range.times(b).plus(constant).over(&-a))
    }

    /// For a constraint with large or missing bounds, and for any `#\=`.
    pub(super) fn linear(&mut self, propagator: Propagator) -> Outcome<Status> {
        let (mut sum, relation) = self.read_linear(propagator);
        let posted = sum.terms.len();
        self.simplify(&mut sum);
        let has_shrunk = |most| sum.terms.len() <= most && sum.terms.len() < posted;
        if relation == Relation::NotEqual {
            return if has_shrunk(1) { self.post_again(propagator) } else { Ok(Status::Settled) };
        } else if has_shrunk(2) || self.fits_in_words(&sum) {
            return self.post_again(propagator);
        } else if relation == Relation::AtMost && self.span(&sum).high <= ZERO {
            return Ok(Status::Entailed);
        }
        self.keep_at_most_zero(&sum)?;
        if relation == Relation::Equal {
            self.keep_at_most_zero(&sum.negated())?;
        }
        Ok(Status::Unsettled)
    }

    fn keep_at_most_zero(&mut self, sum: &Linear) -> Outcome {
        let leasts: SmallVec<[Int; 4]> = sum.terms.iter().map(|(a, x)| self.bounds(*x).times(a).low).collect();
        let unbounded = leasts.iter().filter(|least| !least.is_finite()).count();
        let total = leasts.iter().filter(|least| least.is_finite()).fold(sum.constant.clone(), |all, own| &all + own);
        for ((a, x), least) in sum.terms.iter().zip(&leasts) {
            // A term has a limit only if all the others have a least value.
            let limit = match (unbounded, least.is_finite()) {
                (0, _) => least - &total,
                (1, false) => -&total,
                _ => continue,
            };
            self.confine(*x, &Range { low: Int::Inf, high: limit }.over(a))?;
        }
        Ok(())
    }
}
