//! Equations that give each value of one small variable a value of another, such as `X = Y + 3` or `X = 10 − Y`.
//!
//! A hole in either makes one in the other. With bit sets that is a shift and an `and`.

use super::linear::{CONSTANT, Relation};
use super::{Kind, Propagator, Status};
use crate::engine::fd::bits::{Narrow, Window};
use crate::engine::fd::domain::Range;
use crate::engine::fd::integers::Int;
use crate::engine::fd::variable::{Event, Var};
use crate::engine::fd::{Outcome, Solver, Wipeout, cells_at};
use crate::term::{Cell, sym};

/// X = offset + sign·Y.
#[derive(Clone, Copy)]
struct Shift {
    x: Var,
    offset: i64,
    sign: i64,
    y: Var,
}

impl Shift {
    /// From `a·X + b·Y = constant`, where the factors are 1 or −1.
    #[inline(always)]
    fn of([a, x, b, y]: [Cell; 4], constant: i64) -> Shift {
        Shift { x: Var(x), offset: a.as_int() * constant, sign: -a.as_int() * b.as_int(), y: Var(y) }
    }

    #[inline(always)]
    fn both_ways(self) -> [Shift; 2] {
        [self, Shift { x: self.y, offset: -self.sign * self.offset, y: self.x, ..self }]
    }
}

impl Solver {
    #[inline(always)]
    pub(super) fn offset(&mut self, propagator: Propagator) -> Outcome<Status> {
        let [constant, terms @ ..] = cells_at::<5>(self.0.heap.cells(), propagator.argument_index(CONSTANT));
        self.shift(Shift::of(terms, constant.as_int()))?;
        Ok(Status::Settled)
    }

    #[inline]
    pub(super) fn triple(&mut self, propagator: Propagator) -> Outcome<Status> {
        let [constant, a, x, b, y, c, z] = cells_at(self.0.heap.cells(), propagator.argument_index(CONSTANT));
        let (factor, fixed, terms) = loop {
            if self.is_fixed(Var(x)) {
                break (a, x, [b, y, c, z]);
            } else if self.is_fixed(Var(y)) {
                break (b, y, [a, x, c, z]);
            } else if self.is_fixed(Var(z)) {
                break (c, z, [a, x, b, y]);
            }
            let status = self.equal(propagator)?;
            if !(self.is_fixed(Var(x)) | self.is_fixed(Var(y)) | self.is_fixed(Var(z))) {
                return Ok(status);
            }
        };
        let constant = constant.as_int() - factor.as_int() * self.low(Var(fixed));
        let shift = Shift::of(terms, constant);
        self.set_kind(propagator, Kind::Dead);
        self.shift(shift)?;
        if !self.is_fixed(shift.x) {
            let ([a, x, b, y], relation) = (terms, Cell::count(Relation::Equal as usize));
            let all = [Cell::int(Kind::Offset.state()), relation, Cell::NIL, Cell::int(constant), a, x, b, y];
            let successor = Propagator(self.0.heap.compound(sym::PROPAGATOR, &all));
            self.subscribe(successor, shift.x, Event::Domain);
            self.subscribe(successor, shift.y, Event::Domain);
        }
        Ok(Status::Settled)
    }

    #[inline(never)]
    fn shift(&mut self, shift: Shift) -> Outcome {
        let Shift { x, y, .. } = shift;
        if !self.has_holes(x) && !self.has_holes(y) {
            for Shift { x, offset, sign, y } in shift.both_ways() {
                let (low, high) = self.ends(y);
                let (low, high) = if sign > 0 { (offset + low, offset + high) } else { (offset - high, offset - low) };
                self.clamp(x, low, high)?;
            }
            Ok(())
        } else if let (Some(xs), Some(ys), 1) = (self.narrow(x), self.narrow(y), shift.sign) {
            self.shift_narrow(shift, xs, ys)
        } else {
            self.shift_wide(shift)
        }
    }

    #[inline(always)]
    fn shift_narrow(&mut self, Shift { x, offset, y, .. }: Shift, xs: Narrow, ys: Narrow) -> Outcome {
        let distance = ys.low + offset - xs.low;
        if distance.abs() >= 64 {
            return Err(Wipeout);
        }
        let (up, down) = (distance.max(0), (-distance).max(0));
        let common = xs.bits >> up & ys.bits >> down;
        if common << up != xs.bits {
            self.keep_narrow(x, xs, common << up)?;
        }
        if common << down != ys.bits {
            self.keep_narrow(y, ys, common << down)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn shift_wide(&mut self, shift: Shift) -> Outcome {
        for Shift { x, offset, sign, y } in shift.both_ways() {
            if let (Some(xs), Some(ys)) = (self.window(x), self.window(y)) {
                let image = if sign > 0 { ys } else { ys.negated() };
                self.keep(x, xs, Window { low: image.low + offset, ..image }.from(xs.low))?;
            } else {
                let image = |range: &Range| range.times(&Int::Small(sign)).plus(&Int::Small(offset));
                self.restrict(x, &self.domain(y).map(image))?;
            }
        }
        Ok(())
    }
}
