//! Variables that must differ. When one is fixed, its value is removed from the others.

use super::{Kind, Propagator, Status};
use crate::engine::fd::bits::Narrow;
use crate::engine::fd::integers::Int;
use crate::engine::fd::variable::{Event, Var};
use crate::engine::fd::{Outcome, Posted, Solver, Wipeout, cells_at};
use crate::term::{Cell, Tag};
use rustc_hash::FxHashSet;
use std::hint::select_unpredictable;
use std::ops::Range;

/// The position of the first offset among the arguments of `NotEqual`.
const OFFSETS: usize = 2;

impl Solver {
    /// X ≠ Y + offset. Neither may be fixed.
    pub(super) fn post_not_equal(&mut self, x: Var, y: Var, offset: i64) {
        // Programs often rule out a few differences of one pair in a row, and one propagator can take them all.
        let latest = self.subscribers(x, Event::Value).next();
        if let Some(latest) = latest
            && self.kind(latest) == Kind::NotEqual
            && let [one, other, first, ref later @ ..] = *self.arguments(latest)
            && [one, other] == [x.0, y.0]
            && let Some(free) = later.iter().position(|&own| own == first)
        {
            return self.0.assign(latest.argument_index(OFFSETS + 1 + free), Cell::int(offset));
        }
        let offset = Cell::int(offset);
        let propagator = self.new_propagator(Kind::NotEqual, [x.0, y.0, offset, offset, offset]);
        self.subscribe(propagator, x, Event::Value);
        self.subscribe(propagator, y, Event::Value);
    }

    #[inline(always)]
    pub(super) fn not_equal(&mut self, propagator: Propagator, fixed: Var) -> Outcome {
        let first = propagator.argument_index(0);
        let [x, y, c, d, e] = cells_at(self.0.heap.cells(), first);
        let (other, sign) = select_unpredictable(fixed.0 == x, (Var(y), -1), (Var(x), 1));
        // If the other was fixed first, it has been checked against this one.
        if self.field(other, Event::Value as usize) == Cell::NIL {
            return Ok(());
        }
        let (value, offsets) = (self.min_cell(fixed), [c, d, e].map(|own| sign * own.as_int()));
        match self.narrow(other) {
            Some(own) if value.is(Tag::Int) => {
                let gone = offsets.iter().fold(0, |gone, offset| gone | own.bit(value.as_int() + offset));
                if own.bits & gone == 0 { Ok(()) } else { self.keep_narrow(other, own, own.bits & !gone) }
            }
            _ => self.exclude_offsets(other, value, offsets),
        }
    }

    #[inline(never)]
    fn exclude_offsets(&mut self, x: Var, value: Cell, offsets: [i64; 3]) -> Outcome {
        if value.is(Tag::Int) {
            return offsets.iter().try_for_each(|offset| self.remove(x, value.as_int() + offset));
        }
        offsets.iter().try_for_each(|&offset| self.exclude(x, &(&self.integer(value) + &Int::Small(offset))))
    }

    /// The records of some terms. No variable can differ from itself.
    pub(super) fn separate_vars(&mut self, terms: &[Cell]) -> Posted<Vec<Var>> {
        let (variables, mut seen) = (self.vars(terms)?, FxHashSet::default());
        if variables.iter().all(|x| seen.insert(x.0)) { Ok(variables) } else { Err(Wipeout.into()) }
    }

    pub fn post_all_different(&mut self, terms: &[Cell]) -> Posted {
        let variables = self.separate_vars(terms)?.into_iter().map(|x| x.0);
        self.post(Kind::AllDifferent, Event::Value, std::iter::once(Cell::count(terms.len())).chain(variables));
        Ok(())
    }

    /// Takes together the variables that have been fixed since it last ran, so that each other one is narrowed once.
    #[inline(never)]
    pub(super) fn all_different(&mut self, propagator: Propagator) -> Outcome<Status> {
        loop {
            let (taken, mut is_done) = self.take_fixed(propagator)?;
            for index in self.still_open(propagator) {
                let x = Var(self.at(index));
                match self.narrow(x) {
                    Some(own) if own.bits & taken.from(own.low) == 0 => continue,
                    Some(own) => self.keep_narrow(x, own, own.bits & !taken.from(own.low))?,
                    None => taken.values().try_for_each(|value| self.remove(x, value))?,
                }
                is_done &= !self.is_fixed(x);
            }
            if is_done {
                return Ok(Status::Settled);
            }
        }
    }

    /// Where in the heap the variables are whose values have not been removed from the others.
    #[inline(always)]
    fn still_open(&self, propagator: Propagator) -> Range<usize> {
        propagator.argument_index(1)..propagator.argument_index(1 + self.argument(propagator, 0).index())
    }

    /// Drops the fixed variables, and returns the values that fit in one word. Any other is removed here, which may fix
    /// more variables. Also says whether there was none of those.
    #[inline(always)]
    fn take_fixed(&mut self, propagator: Propagator) -> Outcome<(Narrow, bool)> {
        let before = self.still_open(propagator);
        let (mut end, mut taken, mut is_all) = (before.end, Narrow { low: 0, bits: 0 }, true);
        for start in before.clone().step_by(64).rev() {
            // Which ones are fixed is hard to predict, so they are first picked out without a branch.
            let mut fixed = 0u64;
            for (position, &x) in self.0.heap.cells()[start..before.end.min(start + 64)].iter().enumerate() {
                fixed |= u64::from(self.is_fixed(Var(x))) << position;
            }
            while let Some(position) = fixed.checked_ilog2() {
                let index = start + position as usize;
                let x = Var(self.at(index));
                fixed ^= 1 << position;
                if taken.bits == 0 && self.is_small(x) {
                    taken.low = self.low(x) - 32;
                }
                let bit = if self.is_small(x) { taken.bit(self.low(x)) } else { 0 };
                if taken.bits & bit != 0 {
                    return Err(Wipeout);
                } else if bit == 0 {
                    self.remove_from_others(before.start..end, x)?;
                    is_all = false;
                }
                (taken.bits, end) = (taken.bits | bit, end - 1);
                self.0.assign(index, self.at(end));
            }
        }
        if end < before.end {
            self.0.assign(propagator.argument_index(0), Cell::count(end - before.start));
        }
        Ok((taken, is_all))
    }

    /// For a propagator whose arguments are just its variables.
    #[inline(never)]
    pub(super) fn remove_from_all(&mut self, propagator: Propagator, fixed: Var) -> Outcome {
        let all = propagator.argument_index(0)..propagator.argument_index(self.arguments(propagator).len());
        self.remove_from_others(all, fixed)
    }

    /// The variables are in a range of the heap.
    #[inline(never)]
    fn remove_from_others(&mut self, indexes: Range<usize>, fixed: Var) -> Outcome {
        let value = self.min(fixed);
        for index in indexes {
            match (Var(self.at(index)), value.word()) {
                (x, _) if x == fixed => {}
                (x, Some(value)) => self.remove(x, value)?,
                (x, None) => self.exclude(x, &value)?,
            }
        }
        Ok(())
    }

    /// Checks the offsets afresh, after one of the variables has been replaced.
    pub(super) fn recheck_not_equal(&mut self, propagator: Propagator) -> Outcome<Status> {
        let [x, y, c, d, e] = cells_at(self.0.heap.cells(), propagator.argument_index(0));
        for (fixed, other, sign) in [(Var(x), Var(y), -1), (Var(y), Var(x), 1)] {
            if self.is_fixed(fixed) {
                self.exclude_offsets(other, self.min_cell(fixed), [c, d, e].map(|own| sign * own.as_int()))?;
            }
        }
        Ok(Status::Settled)
    }
}
