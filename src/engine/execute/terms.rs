//! Instructions that build and unify terms.

use super::registers::{Decoded, Operands, clash, succeed_if};
use super::{Break, Registers, Step};
use crate::term::{Cell, Closed, Tag};

#[inline(always)]
pub fn copy<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Step {
    let operands = r.operands(2);
    let value = r.value(operands, 1)?;
    r.set(operands, 0, value);
    Ok(())
}

#[inline(always)]
pub fn literal<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Step {
    let (operands, literal) = (r.operands(1), r.reference::<Closed>());
    let term = r.rare(|engine| engine.heap.import(literal))?;
    r.set(operands, 0, term);
    Ok(())
}

/// A pair, or a structure with this functor, whose arguments are the operands after the first.
#[inline(always)]
fn build<const Q: bool, const S: u32>(
    r: &mut Registers<Q, S>,
    operands: Operands,
    functor: Option<Cell>,
) -> Step<Cell> {
    let header = usize::from(functor.is_some());
    let start = r.allocate(header + operands.count - 1)?;
    if let Some(functor) = functor {
        r.write(start, functor);
    }
    r.each(
        operands,
        1,
        #[inline(always)]
        |r, position| {
            let at = start + (header + position - 1) * 8;
            match r.decode(operands, position) {
                Decoded::Value(value) => r.write(at, value),
                Decoded::First(slot) => _ = r.new_variable(at, slot),
            }
            Ok(())
        },
    )?;
    Ok(Cell(start as u64 + if functor.is_some() { Tag::Struct } else { Tag::List } as u64))
}

#[inline(always)]
pub fn make_list<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Step {
    let operands = r.operands(3);
    let list = build(r, operands, None)?;
    r.set(operands, 0, list);
    Ok(())
}

#[inline(always)]
pub fn make_struct<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Step {
    let (operands, functor) = (r.counted_operands(), Cell(r.word()));
    let term = build(r, operands, Some(functor))?;
    r.set(operands, 0, term);
    Ok(())
}

#[inline(always)]
fn get<const Q: bool, const S: u32>(r: &mut Registers<Q, S>, operands: Operands, functor: Option<Cell>) -> Step {
    r.site();
    let subject = r.resolved(operands, 0)?;
    let (tag, header) = if functor.is_some() { (Tag::Struct, 1) } else { (Tag::List, 0) };
    if subject.is(tag) {
        succeed_if(functor.is_none_or(|functor| r.field(subject, tag, 0) == functor))?;
        r.each(
            operands,
            1,
            #[inline(always)]
            |r, position| {
                let part = r.field(subject, tag, header + position - 1);
                match r.decode(operands, position) {
                    Decoded::Value(value) => r.unify(part, value)?,
                    Decoded::First(slot) => r.store(slot, part),
                }
                Ok(())
            },
        )
    } else if subject.is(Tag::Ref) {
        let term = build(r, operands, functor)?;
        r.bind(subject, term)
    } else if subject.is(Tag::Watched) {
        r.rare(|_| ())?;
        let term = build(r, operands, functor)?;
        r.unify(subject, term)
    } else {
        Err(Break::Fail)
    }
}

#[inline(always)]
pub fn get_list<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Step {
    let operands = r.operands(3);
    get(r, operands, None)
}

#[inline(always)]
pub fn get_struct<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Step {
    let (operands, functor) = (r.counted_operands(), Cell(r.word()));
    get(r, operands, Some(functor))
}

#[inline(always)]
pub fn unify<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Step {
    let (operands, _) = (r.operands(2), r.site());
    let (left, right) = (r.value(operands, 0)?, r.value(operands, 1)?);
    r.unify(left, right)
}

#[inline(always)]
pub fn differ<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Step {
    let operands = r.operands(2);
    let (left, right) = (r.resolved(operands, 0)?, r.resolved(operands, 1)?);
    succeed_if(left != right && (clash(left, right) || r.rare(|engine| engine.differ(left, right))?))
}
