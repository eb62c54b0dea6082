//! Reified constraints, whose truth is the value of a variable in `0..1`.
//!
//! While that variable is open, the propagator only watches for its constraint to become certain or impossible. Once it
//! is fixed, the constraint or its opposite is posted.

use super::linear::{CONSTANT, Linear, RELATION, Relation, TERMS, TRUTH};
use super::sums::Slack;
use super::{Kind, Propagator, Status};
use crate::engine::fd::domain::Domain;
use crate::engine::fd::integers::ZERO;
use crate::engine::fd::variable::{Event, Var};
use crate::engine::fd::{Outcome, Solver};
use crate::term::{Cell, Tag};
use smallvec::SmallVec;

impl Solver {
    pub(in crate::engine::fd) fn post_reified(&mut self, mut sum: Linear, relation: Relation, truth: Var) -> Outcome {
        if self.is_fixed(truth) {
            let (sum, relation) = if self.low(truth) == 1 { (sum, relation) } else { sum.opposite(relation) };
            return self.post_linear(sum, relation);
        } else if let Some(holds) = self.normalise(&mut sum, relation) {
            return self.fix_small(truth, holds.into());
        }
        self.shorten(&mut sum)?;
        let kind = if self.fits_in_words(&sum) { Kind::Reified } else { Kind::LargeReified };
        match (relation, &sum.terms[..]) {
            (Relation::AtMost, _) => self.post_sum(kind, Event::Bounds, &sum, relation, truth.0),
            (_, [(a, x)]) => {
                let value = (-&(a * &sum.constant)).to_cell(&mut self.0.heap);
                let when_equal = Cell::int((relation == Relation::Equal).into());
                self.post(Kind::IsValue, Event::Domain, [truth.0, x.0, value, when_equal]);
            }
            _ => self.post_sum(kind, Event::Domain, &sum, relation, truth.0),
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn reified(&mut self, propagator: Propagator) -> Outcome<Status> {
        let (truth, relation) = (Var(self.argument(propagator, TRUTH)), self.argument(propagator, RELATION).index());
        if self.is_fixed(truth) {
            return self.post_again(propagator);
        }
        let Slack { up, down, widest } = self.slack(propagator);
        let is_met = if relation == Relation::AtMost as usize {
            return self.conclude(truth, (up < 0 || down <= 0).then_some(up >= 0));
        } else if up < 0 || down < 0 || widest == 0 {
            up == 0 && down == 0
        } else {
            match self.can_be_met(propagator) {
                Some(true) => return Ok(Status::Settled),
                Some(false) => false,
                None => return self.large_reified(propagator),
            }
        };
        self.conclude(truth, Some(is_met == (relation == Relation::Equal as usize)))
    }

    /// Whether an equation that its bounds allow may also get past the holes, if a quick look can tell.
    #[inline]
    fn can_be_met(&self, propagator: Propagator) -> Option<bool> {
        let arguments = self.arguments(propagator);
        let (mut constant, mut open) = (arguments[CONSTANT].as_int(), SmallVec::<[(i64, Var); 2]>::new());
        for &[a, x] in arguments[TERMS..].as_chunks().0 {
            match self.ends(Var(x)) {
                (low, high) if low == high => constant -= a.as_int() * low,
                _ if open.len() == 2 => return Some(true),
                _ => open.push((a.as_int(), Var(x))),
            }
        }
        match open[..] {
            [(a, x)] => Some(constant % a == 0 && self.has(x, constant / a)),
            [(a @ (1 | -1), x), (b, y)] if b == -a => {
                let (xs, ys) = (self.narrow(x)?, self.narrow(y)?);
                Some(xs.bits & ys.from(xs.low - a * constant) != 0)
            }
            _ => None,
        }
    }

    pub(super) fn large_reified(&mut self, propagator: Propagator) -> Outcome<Status> {
        let truth = Var(self.argument(propagator, TRUTH));
        if self.is_fixed(truth) {
            return self.post_again(propagator);
        }
        let (mut sum, relation) = self.read_linear(propagator);
        let span = self.span(&sum);
        let verdict = match relation {
            Relation::AtMost if span.high <= ZERO => Some(true),
            Relation::AtMost => (span.low > ZERO).then_some(false),
            _ if span.low > ZERO || span.high < ZERO => Some(relation == Relation::NotEqual),
            _ => self
                .normalise(&mut sum, relation)
                .or_else(|| (!self.can_be_zero(&sum)).then_some(relation == Relation::NotEqual)),
        };
        self.conclude(truth, verdict)
    }

    /// Looks for holes in the way, if only one or two variables are left. The sum must be normalised.
    fn can_be_zero(&self, sum: &Linear) -> bool {
        match &sum.terms[..] {
            [(a, x)] => self.contains(*x, &-&(a * &sum.constant)),
            [one, other] if self.has_holes(one.1) || self.has_holes(other.1) => {
                !self.image(one, other, &sum.constant).intersection(&self.domain(one.1)).is_empty()
            }
            _ => true,
        }
    }

    #[inline]
    fn conclude(&mut self, truth: Var, verdict: Option<bool>) -> Outcome<Status> {
        let Some(holds) = verdict else { return Ok(Status::Settled) };
        self.fix_small(truth, holds.into())?;
        Ok(Status::Entailed)
    }

    #[inline]
    pub(super) fn is_value(&mut self, propagator: Propagator) -> Outcome<Status> {
        let (truth, x) = (Var(self.argument(propagator, 0)), Var(self.argument(propagator, 1)));
        let (value, when_equal) = (self.argument(propagator, 2), self.argument(propagator, 3));
        if self.is_fixed(truth) {
            let value = self.integer(value);
            if self.min_cell(truth) == when_equal { self.fix(x, &value) } else { self.exclude(x, &value) }?;
            return Ok(Status::Entailed);
        }
        let is_possible = if value.is(Tag::Int) && self.is_small(x) {
            self.has(x, value.as_int())
        } else {
            self.contains(x, &self.integer(value))
        };
        let is_known = !is_possible || self.is_fixed(x);
        self.conclude(truth, is_known.then_some(is_possible == (when_equal == Cell::int(1))))
    }

    pub(in crate::engine::fd) fn post_is_in(&mut self, truth: Var, x: Var, domain: &Domain) {
        let term = domain.to_term(&mut self.0.heap);
        self.post(Kind::IsIn, Event::Domain, [truth.0, x.0, term]);
    }

    pub(super) fn is_in(&mut self, propagator: Propagator) -> Outcome<Status> {
        let (truth, x) = (Var(self.argument(propagator, 0)), Var(self.argument(propagator, 1)));
        let domain = Domain::read(&self.0.heap, self.argument(propagator, 2)).expect("it was written from a domain");
        if self.is_fixed(truth) {
            self.restrict(x, &if self.low(truth) == 1 { domain } else { domain.complement() })?;
            return Ok(Status::Entailed);
        }
        let own = self.domain(x);
        let common = own.intersection(&domain);
        self.conclude(truth, (common.is_empty() || common == own).then_some(common == own))
    }
}
