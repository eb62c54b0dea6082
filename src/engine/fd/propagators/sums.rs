//! Linear constraints whose sums all fit in a machine word.
//!
//! The bounds of the other terms say how large each term can be. In `X + 2·Y = 10` with X in `0..4`, the term `2·Y` is
//! in `6..10`, and so Y is in `3..5`.

use super::linear::{CONSTANT, TERMS};
use super::{Propagator, Status};
use crate::engine::fd::variable::Var;
use crate::engine::fd::{Outcome, Solver, Wipeout, cells_at};
use std::hint::select_unpredictable;

/// How far the constant is above the least sum and below the greatest, and the widest range of a term.
pub struct Slack {
    pub up: i64,
    pub down: i64,
    pub widest: i64,
}

/// How many steps of a variable fit in some slack, if each adds `size` to the sum.
#[inline(always)]
fn steps(slack: i64, size: i64) -> i64 {
    if size == 1 { slack } else { slack / size }
}

impl Solver {
    #[inline(always)]
    pub(super) fn slack(&self, propagator: Propagator) -> Slack {
        let arguments = self.arguments(propagator);
        let (mut up, mut width, mut widest) = (arguments[CONSTANT].as_int(), 0, 0);
        for &[a, x] in arguments[TERMS..].as_chunks().0 {
            let (a, (low, high)) = (a.as_int(), self.ends(Var(x)));
            let own = a.abs() * (high - low);
            up -= a * select_unpredictable(a > 0, low, high);
            (width, widest) = (width + own, widest.max(own));
        }
        Slack { up, down: width - up, widest }
    }

    /// Calls `narrow` with the factor and the variable of each term whose range is wider than some slack.
    #[inline(always)]
    fn each_wider(
        &mut self,
        propagator: Propagator,
        slack: i64,
        mut narrow: impl FnMut(&mut Solver, i64, Var) -> Outcome,
    ) -> Outcome {
        let (mut index, end) =
            (propagator.argument_index(TERMS), propagator.argument_index(self.arguments(propagator).len()));
        while index < end {
            let [a, x] = cells_at(self.0.heap.cells(), index);
            let (low, high) = self.ends(Var(x));
            if a.as_int().abs() * (high - low) > slack {
                narrow(self, a.as_int(), Var(x))?;
            }
            index += 2;
        }
        Ok(())
    }

    /// A few passes in a row mostly reach the fixed point. More could keep others waiting that would fail at once.
    #[inline]
    pub(super) fn equal(&mut self, propagator: Propagator) -> Outcome<Status> {
        for _ in 0..4 {
            if let Status::Settled = self.narrow_terms(propagator)? {
                return Ok(Status::Settled);
            }
        }
        Ok(Status::Unsettled)
    }

    #[inline(always)]
    fn narrow_terms(&mut self, propagator: Propagator) -> Outcome<Status> {
        let Slack { up, down, widest } = self.slack(propagator);
        let least = up.min(down);
        if least < 0 {
            return Err(Wipeout);
        } else if widest <= least {
            return Ok(Status::Settled);
        }
        // One pass reaches the fixed point, unless rounding or a hole takes a bound further than the others asked.
        let mut is_exact = true;
        self.each_wider(propagator, least, |solver, a, x| {
            let ((low, high), size) = (solver.ends(x), a.abs());
            let (rise, fall) = select_unpredictable(a > 0, (up, down), (down, up));
            let (rise, fall) = (rise.min(size * (high - low)), fall.min(size * (high - low)));
            solver.tighten(x, high - steps(fall, size), low + steps(rise, size))?;
            let (new_low, new_high) = solver.ends(x);
            is_exact &= (size * (new_high - low) == rise) & (size * (high - new_low) == fall);
            Ok(())
        })?;
        Ok(if is_exact { Status::Settled } else { Status::Unsettled })
    }

    #[inline]
    pub(super) fn sum_at_most(&mut self, propagator: Propagator) -> Outcome<Status> {
        let Slack { up, down, widest } = self.slack(propagator);
        if up < 0 {
            return Err(Wipeout);
        } else if down <= 0 {
            return Ok(Status::Entailed);
        } else if widest > up {
            self.each_wider(propagator, up, |solver, a, x| match solver.ends(x) {
                (low, _) if a > 0 => solver.tighten(x, low, low + steps(up, a)),
                (_, high) => solver.tighten(x, high - steps(up, -a), high),
            })?;
        }
        Ok(Status::Settled)
    }
}
