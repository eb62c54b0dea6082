//! Instructions that build and unify terms.

use super::processor::opaque;
use super::registers::{Decoded, Operands, cell, succeed_if};
use super::unification::clash;
use super::{Break, Flow, Registers};
use crate::engine::memory::pointer;
use crate::term::{Cell, Closed, Tag, sym};

#[inline(always)]
pub(super) fn copy<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(2);
    let value = r.value(operands, 1)?;
    r.set(operands, 0, value);
    Ok(())
}

#[inline(always)]
pub(super) fn literal<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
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
) -> Flow<Cell> {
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
    Ok(cell(start as u64 + if functor.is_some() { Tag::Struct } else { Tag::List } as u64))
}

#[inline(always)]
pub(super) fn make_list<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(3);
    let list = build(r, operands, None)?;
    r.set(operands, 0, list);
    Ok(())
}

#[inline(always)]
pub(super) fn make_struct<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, functor) = (r.counted_operands(), cell(r.word()));
    let term = build(r, operands, Some(functor))?;
    r.set(operands, 0, term);
    Ok(())
}

#[inline(always)]
fn get<const Q: bool, const S: u32>(r: &mut Registers<Q, S>, operands: Operands, functor: Option<Cell>) -> Flow {
    r.stack_map();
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
        // Binding it wakes goals, so only the careful handler goes past this line.
        r.rare(|_| ())?;
        let term = build(r, operands, functor)?;
        r.unify(subject, term)
    } else {
        Err(Break::Fail)
    }
}

#[inline(always)]
pub(super) fn get_list<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(3);
    get(r, operands, None)
}

#[inline(always)]
pub(super) fn get_struct<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, functor) = (r.counted_operands(), cell(r.word()));
    get(r, operands, Some(functor))
}

#[inline(always)]
pub(super) fn unify<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, _) = (r.operands(2), r.stack_map());
    let (left, right) = (r.value(operands, 0)?, r.value(operands, 1)?);
    r.unify(left, right)
}

#[inline(always)]
pub(super) fn differ<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(2);
    let (left, right) = (r.resolved(operands, 0)?, r.resolved(operands, 1)?);
    succeed_if(left != right && (clash(left, right) || r.rare(|engine| engine.differ(left, right))?))
}

#[inline(always)]
pub(super) fn argument<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, otherwise) = (r.operands(3), r.label());
    let (number, term) = (r.resolved(operands, 0)?, r.resolved(operands, 1)?);
    let position = number.index().wrapping_sub(1);
    let part = match term.tag() {
        Tag::Struct if number.is(Tag::Int) && position < r.field(term, Tag::Struct, 0).arity() => {
            r.field(term, Tag::Struct, position + 1)
        }
        Tag::List if number.is(Tag::Int) && position < 2 => r.field(term, Tag::List, position),
        _ => return r.jump(otherwise),
    };
    r.set(operands, 2, part);
    Ok(())
}

#[inline(always)]
pub(super) fn functor<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, otherwise) = (r.operands(3), r.label());
    let term = r.resolved(operands, 0)?;
    if term.is_var() {
        return r.jump(otherwise);
    }
    let functor = if term.is(Tag::Struct) { r.field(term, Tag::Struct, 0) } else { Cell::PAIR };
    let (name, arity) = if term.is_compound() { (Cell::atom(functor.name()), functor.arity()) } else { (term, 0) };
    r.set(operands, 1, name);
    r.set(operands, 2, Cell::count(arity));
    Ok(())
}

#[inline(always)]
pub(super) fn skeleton<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, otherwise) = (r.operands(3), r.label());
    let (name, arity) = (r.resolved(operands, 0)?, r.resolved(operands, 1)?);
    if !(name.is(Tag::Atom) && name.name() != sym::DOT && arity.is(Tag::Int) && (1..256).contains(&arity.index())) {
        return r.jump(otherwise);
    }
    let start = r.allocate(1 + arity.index())?;
    r.write(start, Cell::functor(name.name(), arity.index()));
    for position in 1..arity.index() + 1 {
        opaque();
        r.write(start + position * 8, pointer(Tag::Ref, start / 8 + position));
    }
    r.set(operands, 2, pointer(Tag::Struct, start / 8));
    Ok(())
}
