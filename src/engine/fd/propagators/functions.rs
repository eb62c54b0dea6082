//! Z = function(X, Y), for the functions that are not linear.
//!
//! Most are simple only for arguments that are not negative. So each is split into cases by the signs of its arguments,
//! each case is mirrored into the natural numbers and narrowed there, and a value is kept if any case keeps it. For
//! `X * Y = 6` with X in `-3..2`, the positive case leaves X in `1..2`, and the negative one leaves `-3..-1`.

use super::intervals::{Bounds, power, product, quotient, remainder};
use super::linear::{Linear, Relation};
use super::{Kind, Propagator, Status};
use crate::engine::fd::domain::{Domain, Range};
use crate::engine::fd::integers::{Int, ONE, ZERO};
use crate::engine::fd::variable::{Event, Var};
use crate::engine::fd::{Outcome, Solver, Wipeout, cells_at};
use crate::term::control::{Stop, stop};
use crate::term::{Cell, Sym, sym};
use smallvec::{SmallVec, smallvec};

const MINUS_ONE: Int = Int::Small(-1);

/// The name of a function. One with a single argument is given it twice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Function(pub Sym);

impl Function {
    pub fn named(name: Sym, arity: usize) -> Option<Function> {
        let is_binary = matches!(
            name,
            sym::STAR
                | sym::INT_DIVIDE
                | sym::DIV
                | sym::MOD
                | sym::REM
                | sym::CARET
                | sym::MIN
                | sym::MAX
                | sym::BIT_AND
                | sym::BIT_OR
                | sym::XOR
                | sym::SHIFT_LEFT
                | sym::SHIFT_RIGHT
        );
        (arity == 2 && is_binary || arity == 1 && Function(name).is_unary()).then_some(Function(name))
    }

    pub fn is_unary(self) -> bool {
        matches!(self.0, sym::ABS | sym::MSB | sym::LSB | sym::POPCOUNT)
    }
}

/// The signs that mirror X, Y and Z into a case.
type Signs = [i64; 3];

const PRODUCT_SIGNS: &[Signs] = &[[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]];

/// The square root of a number that fits in a cell, rounded down.
#[inline]
fn square_root(square: i64) -> i64 {
    let root = (square as f64).sqrt() as i64;
    root - i64::from(root * root > square) + i64::from((root + 1) * (root + 1) <= square)
}

impl Solver {
    pub(in crate::engine::fd) fn post_function(&mut self, function: Function, x: Var, y: Var) -> Outcome<Var> {
        if self.is_fixed(x) && self.is_fixed(y) {
            let value = self.apply(function, x, y)?;
            return Ok(self.constant(&value));
        }
        let z = self.auxiliary(&Range::ALL);
        let ignores_holes = function.0 == sym::STAR && self.min(x) >= ZERO && self.min(y) >= ZERO;
        let event = if ignores_holes { Event::Bounds } else { Event::Domain };
        self.post(Kind::Function, event, [Cell::atom(function.0), x.0, y.0, z.0]);
        Ok(z)
    }

    /// The value for fixed arguments, or a wipeout if there is none.
    fn apply(&mut self, function: Function, x: Var, y: Var) -> Outcome<Int> {
        let (base, exponent) = (self.min(x), self.min(y));
        match function.0 {
            sym::STAR => return Ok(&base * &exponent),
            sym::CARET if base.abs() == ONE => {
                return Ok(if exponent.modulo(&Int::Small(2)) == ONE { base } else { ONE });
            }
            sym::CARET if exponent < ZERO => return Err(Wipeout),
            _ => {}
        }
        let operands = [self.min_cell(x), self.min_cell(y)];
        let term = self.0.heap.compound(function.0, &operands[usize::from(function.is_unary())..]);
        let value = match self.0.evaluate(term) {
            Ok(value) => value,
            // These have a value, but it is too large to hold.
            Err(_) if matches!(function.0, sym::CARET | sym::SHIFT_LEFT | sym::SHIFT_RIGHT) => stop(Stop::OutOfMemory),
            Err(_) => return Err(Wipeout),
        };
        let value = self.0.heap.add_number(value);
        Int::of(&self.0.heap, value).ok_or(Wipeout)
    }

    #[inline]
    pub(super) fn function(&mut self, propagator: Propagator) -> Outcome<Status> {
        let [name, x, y, z] = cells_at(self.0.heap.cells(), propagator.argument_index(0));
        let (function, all @ [x, y, z]) = (Function(name.name()), [Var(x), Var(y), Var(z)]);
        let is_modest = |own| self.is_small(own) && matches!(self.ends(own), (0.., ..0x4000_0000));
        if function.0 == sym::STAR
            && is_modest(x)
            && is_modest(y)
            && self.is_small(z)
            && self.low(z) >= 0
            && z != x
            && z != y
        {
            if x == y {
                return self.modest_square(x, z);
            } else if !(self.is_fixed(x) || self.is_fixed(y))
                || !all.iter().any(|&own| !self.is_fixed(own) && self.has_holes(own))
            {
                return self.modest_product(all);
            }
        }
        self.any_function(function, all, propagator)
    }

    #[inline]
    fn modest_square(&mut self, x: Var, z: Var) -> Outcome<Status> {
        let ((mut low, mut high), (least, most)) = (self.ends(x), self.ends(z));
        if least > low * low {
            low = square_root(least - 1) + 1;
        }
        if most < high * high {
            high = square_root(most);
        }
        self.clamp(x, low, high)?;
        let (low, high) = self.ends(x);
        self.clamp(z, low * low, high * high)?;
        Ok(if self.ends(z) == (low * low, high * high) { Status::Settled } else { Status::Unsettled })
    }

    #[inline]
    fn modest_product(&mut self, [x, y, z]: [Var; 3]) -> Outcome<Status> {
        self.clamp(z, self.low(x) * self.low(y), self.high(x) * self.high(y))?;
        for (own, other) in [(x, y), (y, x)] {
            if self.low(own) * self.high(other) < self.low(z) && self.high(other) > 0 {
                self.raise(own, (self.low(z) - 1) / self.high(other) + 1)?;
            }
            if self.high(own) * self.low(other) > self.high(z) {
                self.lower(own, self.high(z) / self.low(other))?;
            }
        }
        Ok(Status::Unsettled)
    }

    #[inline(never)]
    fn any_function(&mut self, function: Function, all: [Var; 3], propagator: Propagator) -> Outcome<Status> {
        let [x, y, z] = all;
        if self.is_fixed(x) && self.is_fixed(y) {
            let value = self.apply(function, x, y)?;
            self.fix(z, &value)?;
            return Ok(Status::Entailed);
        }
        if let Some(same) = self.same_as_result(function, x, y) {
            self.set_kind(propagator, Kind::Dead);
            self.equate(same, z)?;
            return Ok(Status::Settled);
        }
        let (natural, positive) = (&Range::NATURAL, &Range { low: ONE, high: Int::Sup });
        match function.0 {
            sym::STAR if x == y => {
                let two = self.constant(&Int::Small(2));
                self.power_cases([x, two, z])?;
            }
            sym::STAR if self.is_fixed(x) || self.is_fixed(y) => {
                let (factor, other) = if self.is_fixed(x) { (self.min(x), y) } else { (self.min(y), x) };
                self.set_kind(propagator, Kind::Dead);
                let sum = Linear { terms: smallvec![(factor, other), (MINUS_ONE, z)], constant: ZERO };
                self.post_linear(sum, Relation::Equal)?;
            }
            sym::STAR if z == x || z == y => {
                let other = if z == x { y } else { x };
                if !self.contains(z, &ZERO) {
                    self.fix(other, &ONE)?;
                } else if !self.contains(other, &ONE) {
                    self.fix(z, &ZERO)?;
                }
            }
            sym::STAR => {
                if !self.contains(z, &ZERO) {
                    self.remove(x, 0)?;
                    self.remove(y, 0)?;
                }
                self.by_cases(all, PRODUCT_SIGNS, [natural, natural], product)?;
            }
            sym::INT_DIVIDE => self.divide(all, PRODUCT_SIGNS, [natural, positive])?,
            sym::DIV => self.divide(all, &[[1, 1, 1], [-1, -1, 1]], [&Range::ALL, positive])?,
            sym::MOD => self.by_cases(all, &[[1, 1, 1], [-1, -1, -1]], [&Range::ALL, positive], remainder)?,
            sym::REM => {
                let signs = [[1, 1, 1], [1, -1, 1], [-1, 1, -1], [-1, -1, -1]];
                self.by_cases(all, &signs, [natural, positive], remainder)?;
            }
            sym::CARET => self.power_cases(all)?,
            sym::ABS
                if x != z
                    && self.min(z) >= ZERO
                    && let (Some(xs), Some(zs)) = (self.window(x), self.window(z)) =>
            {
                self.keep(x, xs, zs.from(xs.low) | zs.negated().from(xs.low))?;
                self.keep(z, zs, xs.from(zs.low) | xs.negated().from(zs.low))?;
            }
            sym::ABS => {
                let both_signs = |domain: Domain| domain.union(&domain.map(|range| range.times(&MINUS_ONE)));
                self.at_least(z, &ZERO)?;
                self.restrict(z, &both_signs(self.domain(x)))?;
                self.restrict(x, &both_signs(self.domain(z)))?;
            }
            sym::MAX => self.maximum(all, &ONE)?,
            sym::MIN => self.maximum(all, &MINUS_ONE)?,
            sym::XOR if self.is_fixed(z) && (self.is_fixed(x) || self.is_fixed(y)) => {
                let (known, other) = if self.is_fixed(x) { (x, y) } else { (y, x) };
                let value = self.apply(function, known, z)?;
                self.fix(other, &value)?;
            }
            _ => {}
        }
        Ok(Status::Unsettled)
    }

    /// The argument that the result must be, if the function leaves one as it is.
    fn same_as_result(&self, function: Function, x: Var, y: Var) -> Option<Var> {
        let [xs, ys] = [x, y].map(|own| self.bounds(own));
        match function.0 {
            sym::INT_DIVIDE | sym::DIV | sym::CARET if ys.value() == Some(&ONE) => Some(x),
            sym::MOD if xs.low >= ZERO && xs.high < ys.low => Some(x),
            sym::REM if xs.low.abs().max(xs.high.abs()) < ys.low => Some(x),
            sym::ABS if xs.low >= ZERO => Some(x),
            sym::MIN | sym::MAX if xs.high <= ys.low || x == y => Some(if function.0 == sym::MIN { x } else { y }),
            sym::MIN | sym::MAX if ys.high <= xs.low => Some(if function.0 == sym::MIN { y } else { x }),
            _ => None,
        }
    }

    /// `limits` are the values that X and Y may have once they are mirrored.
    fn by_cases(&mut self, all: [Var; 3], cases: &[Signs], limits: [&Range; 2], narrow: fn(&mut Bounds)) -> Outcome {
        let kept = self.cases(all, all.map(|x| self.bounds(x)), cases, limits, narrow);
        self.keep_cases(all, &kept)
    }

    /// A known divisor carries holes between the dividend and the quotient, so each of their ranges is a case.
    fn divide(&mut self, all: [Var; 3], cases: &[Signs], limits: [&Range; 2]) -> Outcome {
        self.by_cases(all, cases, limits, quotient)?;
        for position in [0, 2] {
            if self.is_fixed(all[1]) && self.has_holes(all[position]) {
                let within = |range: &Range| {
                    let mut bounds = all.map(|x| self.bounds(x));
                    bounds[position] = range.clone();
                    self.cases(all, bounds, cases, limits, quotient)
                };
                let kept: Vec<_> = self.domain(all[position]).ranges().iter().flat_map(within).collect();
                self.keep_cases(all, &kept)?;
            }
        }
        Ok(())
    }

    /// The bounds in each case that is still possible.
    fn cases(
        &self,
        all: [Var; 3],
        now: Bounds,
        cases: &[Signs],
        limits: [&Range; 2],
        narrow: fn(&mut Bounds),
    ) -> SmallVec<[Bounds; 2]> {
        let is_possible = |bounds: &Bounds| !bounds.iter().any(Range::is_empty);
        let case = |signs: &Signs| {
            let mirrored = |bounds: &Bounds| [0, 1, 2].map(|own| bounds[own].times(&Int::Small(signs[own])));
            let mut bounds = mirrored(&now);
            // The result is a natural number if the first argument is.
            for (own, limit) in [limits[0], limits[1], limits[0]].into_iter().enumerate() {
                bounds[own].within(limit.clone());
                if bounds[own].low == ZERO && !self.contains(all[own], &ZERO) {
                    bounds[own].low = ONE;
                }
            }
            is_possible(&bounds).then(|| narrow(&mut bounds))?;
            is_possible(&bounds).then(|| mirrored(&bounds))
        };
        cases.iter().filter_map(case).collect()
    }

    fn keep_cases(&mut self, all: [Var; 3], cases: &[Bounds]) -> Outcome {
        for (position, x) in all.into_iter().enumerate() {
            self.restrict(x, &cases.iter().map(|bounds| bounds[position].clone()).collect())?;
        }
        Ok(())
    }

    fn power_cases(&mut self, all @ [x, y, z]: [Var; 3]) -> Outcome {
        let signs: &[Signs] = match self.value(y).map(|exponent| exponent.modulo(&Int::Small(2))) {
            Some(Int::Small(0)) => &[[1, 1, 1], [-1, 1, 1]],
            Some(_) => &[[1, 1, 1], [-1, 1, -1]],
            None if self.min(x) >= ZERO => &[[1, 1, 1]],
            None => &[[1, 1, 1], [-1, 1, 1], [-1, 1, -1]],
        };
        let mut cases = self.cases(all, all.map(|x| self.bounds(x)), signs, [&Range::NATURAL; 2], power);
        // Only 1 and -1 have negative powers.
        for (base, result) in [(ONE, ONE), (MINUS_ONE, ONE), (MINUS_ONE, MINUS_ONE)] {
            if self.min(y) < ZERO && self.contains(x, &base) && self.contains(z, &result) {
                cases.push([Range::only(base), Range { low: Int::Inf, high: MINUS_ONE }, Range::only(result)]);
            }
        }
        self.keep_cases(all, &cases)
    }

    /// With a sign of -1, the minimum.
    fn maximum(&mut self, [x, y, z]: [Var; 3], sign: &Int) -> Outcome {
        let [xs, ys] = [x, y].map(|own| self.bounds(own).times(sign));
        let greatest = Range { low: (&xs.low).max(&ys.low).clone(), high: (&xs.high).max(&ys.high).clone() };
        self.confine(z, &greatest.times(sign))?;
        if [x, y].iter().any(|&own| self.has_holes(own)) {
            self.restrict(z, &self.domain(x).union(&self.domain(y)))?;
        }
        let zs = self.bounds(z).times(sign);
        for (own, bounds, other) in [(x, &xs, y), (y, &ys, x)] {
            self.confine(own, &Range { low: Int::Inf, high: zs.high.clone() }.times(sign))?;
            let misses = self.value(z).is_some_and(|value| !self.contains(own, &value));
            if misses || bounds.high < zs.low {
                self.restrict(other, &self.domain(z))?;
                self.restrict(z, &self.domain(other))?;
            }
        }
        Ok(())
    }
}
