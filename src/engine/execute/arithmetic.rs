//! Instructions on numbers. Small integers are handled inline.

use super::registers::{Operands, cell};
use super::{Flow, Registers};
use crate::ir::Orders;
use crate::term::{Cell, Fault, Sym, Tag, arithmetic, sym};

#[inline(always)]
fn both_small(left: Cell, right: Cell) -> bool {
    (left.bits() | right.bits()) & 7 == Tag::Int as u64
}

/// Two operands, and whether both are small integers.
#[inline(always)]
fn pair<const Q: bool, const S: u32>(
    r: &mut Registers<Q, S>,
    operands: Operands,
    first: usize,
) -> Flow<(Cell, Cell, bool)> {
    let (left, right) = (r.value(operands, first)?, r.value(operands, first + 1)?);
    if both_small(left, right) {
        return Ok((left, right, true));
    }
    std::hint::cold_path();
    let (left, right) = (r.resolve(left), r.resolve(right));
    Ok((left, right, both_small(left, right)))
}

#[inline(always)]
pub(super) fn compare<const ORDERS: u8, const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, no, orders) = (r.operands(2), r.label(), Orders(ORDERS));
    let (left, right, small) = pair(r, operands, 0)?;
    let (x, y) = (left.bits() as i64, right.bits() as i64);
    let holds = match orders {
        _ if !small => r.fallible(|engine| {
            let order = engine.evaluate(left)?.compare(&engine.evaluate(right)?);
            Ok(order.map_or(orders == Orders::UNEQUAL, |order| orders.contains(order)))
        })?,
        Orders::LESS => x < y,
        Orders::AT_MOST => x <= y,
        Orders::EQUAL => x == y,
        _ => x != y,
    };
    r.go_on_if(holds, no)
}

#[inline(always)]
pub(super) fn foresee<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, no, unknown, orders) = (r.operands(2), r.label(), r.label(), Orders(r.word() as u8));
    match pair(r, operands, 0)? {
        (left, right, true) => r.go_on_if(orders.contains((left.bits() as i64).cmp(&(right.bits() as i64))), no),
        _ => r.jump(unknown),
    }
}

#[inline(always)]
fn apply<const Q: bool, const S: u32>(r: &mut Registers<Q, S>, operands: Operands, name: Sym) -> Flow {
    let (left, right, small) = pair(r, operands, 1)?;
    let (x, y) = (left.bits() as i64, right.bits() as i64);
    let quick = match name {
        _ if !small => None,
        sym::PLUS => x.checked_add(y),
        sym::MINUS => x.checked_sub(y),
        sym::STAR => x.checked_mul(y >> 3),
        _ => arithmetic::small(name, x >> 3, y >> 3).and_then(|result| result.checked_mul(8)),
    };
    let result = match quick {
        Some(tagged) => cell(tagged as u64),
        None => r.fallible(|engine| {
            if let Some(result) = engine.heap.wide_result(name, left, right) {
                return Ok(result);
            }
            let function = arithmetic::binary(name).ok_or(Fault::NotEvaluable(name, 2))?;
            let result = function(engine.evaluate(left)?, engine.evaluate(right)?)?;
            Ok(engine.heap.add_number(result))
        })?,
    };
    r.set(operands, 0, result);
    Ok(())
}

#[inline(always)]
pub(super) fn inline<const NAME: u32, const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(3);
    apply(r, operands, Sym(NAME))
}

#[inline(always)]
pub(super) fn binary<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, name) = (r.operands(3), Sym(r.word() as u32));
    apply(r, operands, name)
}

#[inline(always)]
pub(super) fn unary<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, name) = (r.operands(2), Sym(r.word() as u32));
    let value = r.resolved(operands, 1)?;
    let quick = match name {
        _ if !value.is(Tag::Int) => None,
        sym::PLUS => Some(value.bits() as i64),
        sym::MINUS => (value.bits() as i64).checked_neg(),
        sym::ABS => (value.bits() as i64).checked_abs(),
        _ => None,
    };
    let result = match quick {
        Some(tagged) => cell(tagged as u64),
        None => r.fallible(|engine| {
            let function = arithmetic::unary(name).ok_or(Fault::NotEvaluable(name, 1))?;
            let result = function(engine.evaluate(value)?)?;
            Ok(engine.heap.add_number(result))
        })?,
    };
    r.set(operands, 0, result);
    Ok(())
}
