//! Instructions that branch on what a term is, and bind nothing.

use super::processor::opaque;
use super::registers::{Operands, cell};
use super::unification::clash;
use super::{Flow, Registers, Word};
use crate::engine::Likeness;
use crate::engine::memory::pointer;
use crate::ir::{Kinds, Orders};
use crate::term::{Cell, GOLDEN_RATIO, Tag};

/// Fills the slots after the first operand with the arguments of a compound term.
#[inline(always)]
fn open<const Q: bool, const S: u32>(r: &mut Registers<Q, S>, operands: Operands, term: Cell, tag: Tag) -> Flow {
    let header = usize::from(tag == Tag::Struct);
    r.each(
        operands,
        1,
        #[inline(always)]
        |r, position| {
            r.set(operands, position, r.field(term, tag, header + position - 1));
            Ok(())
        },
    )
}

#[inline(always)]
pub(super) fn switch_list<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, nil, unbound, other) = (r.operands(3), r.label(), r.label(), r.label());
    let mut term = r.value(operands, 0)?;
    if !term.is(Tag::List) {
        term = r.resolve(term);
        if term == Cell::NIL {
            return r.jump(nil);
        } else if !term.is(Tag::List) {
            return r.jump(if term.is_var() { unbound } else { other });
        }
    }
    open(r, operands, term, Tag::List)
}

#[inline(always)]
pub(super) fn match_constant<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, unbound, other) = (r.operands(2), r.label(), r.label());
    let term = r.resolved(operands, 0)?;
    if term.is_var() {
        return r.jump(unbound);
    }
    let same = term == r.value(operands, 1)?;
    r.go_on_if(same, other)
}

#[inline(always)]
pub(super) fn match_struct<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, unbound, other, functor) = (r.counted_operands(), r.label(), r.label(), cell(r.word()));
    let term = r.resolved(operands, 0)?;
    if term.is_var() {
        r.jump(unbound)
    } else if term.is(Tag::Struct) && r.field(term, Tag::Struct, 0) == functor {
        open(r, operands, term, Tag::Struct)
    } else {
        r.jump(other)
    }
}

#[inline(always)]
pub(super) fn unpack<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.counted_operands();
    let term = r.resolved(operands, 0)?;
    if term.is(Tag::List) { open(r, operands, term, Tag::List) } else { open(r, operands, term, Tag::Struct) }
}

/// Marks an empty entry of a switch's table, whose label is the one for other terms.
pub const NO_KEY: Cell = pointer(Tag::Ref, 0);

#[inline(always)]
fn hash(key: Cell) -> usize {
    ((key.bits() ^ key.bits() >> 29).wrapping_mul(GOLDEN_RATIO) >> 32) as usize
}

/// An open-addressed table, at most half full, of positions in `keys`.
pub fn hash_table(keys: &[Cell]) -> Vec<Option<usize>> {
    let mut table = vec![None; (keys.len() * 2).next_power_of_two()];
    let mask = table.len() - 1;
    for (position, &key) in keys.iter().enumerate() {
        let mut entry = hash(key) & mask;
        while table[entry].is_some() {
            entry = (entry + 1) & mask;
        }
        table[entry] = Some(position);
    }
    table
}

#[inline(always)]
pub(super) fn switch<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, unbound, _, mask) = (r.operands(1), r.label(), r.label(), r.word() as usize);
    let term = r.resolved(operands, 0)?;
    if term.is_var() {
        return r.jump(unbound);
    }
    let key = if term.is(Tag::Struct) {
        r.field(term, Tag::Struct, 0)
    } else if term.is(Tag::List) {
        Cell::PAIR
    } else {
        term
    };
    let (table, mut entry) = (r.pc, hash(key));
    loop {
        r.pc = table.wrapping_add((entry & mask) * 2);
        let (found, label) = (cell(r.word()), r.label());
        if found == key || found == NO_KEY {
            return r.jump(label);
        }
        entry += 1;
    }
}

#[inline(always)]
pub(super) fn if_equal<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, different, open) = (r.operands(2), r.label(), r.label());
    let (left, right) = (r.resolved(operands, 0)?, r.resolved(operands, 1)?);
    if left == right {
        return Ok(());
    } else if clash(left, right) {
        return r.jump(different);
    } else if left.is(Tag::Ref) || right.is(Tag::Ref) {
        return r.jump(open);
    }
    match r.rare(|engine| engine.likeness(left, right))? {
        Likeness::Same => Ok(()),
        Likeness::Different => r.jump(different),
        Likeness::Open => r.jump(open),
    }
}

#[inline(always)]
pub(super) fn if_order<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, no, orders) = (r.operands(2), r.label(), Orders(r.word() as u8));
    let (left, right) = (r.resolved(operands, 0)?, r.resolved(operands, 1)?);
    let only_identity_matters = orders == Orders::EQUAL || orders == Orders::UNEQUAL;
    let holds = if left == right || left.is(Tag::Int) && right.is(Tag::Int) {
        orders.contains((left.bits() as i64).cmp(&(right.bits() as i64)))
    } else if only_identity_matters && (left.tag() != right.tag() || left.is_immediate() || left.is_var()) {
        orders == Orders::UNEQUAL
    } else if only_identity_matters {
        r.rare(|engine| engine.heap.identical(left, right))? == (orders == Orders::EQUAL)
    } else {
        orders.contains(r.rare(|engine| engine.heap.compare(left, right, engine.symbols()))?)
    };
    r.go_on_if(holds, no)
}

#[inline(always)]
pub(super) fn if_kind<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, no, kinds) = (r.operands(1), r.label(), Kinds(r.word() as u16));
    let term = r.resolved(operands, 0)?;
    let holds = if term.is(Tag::Boxed) {
        kinds.has_blob(r.field(term, Tag::Boxed, 0).blob_kind())
    } else {
        kinds.has(term.tag())
    };
    r.go_on_if(holds, no)
}

#[inline(always)]
pub(super) fn jump<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let label = r.label();
    r.jump(label)
}

impl<const Q: bool, const S: u32> Registers<Q, S> {
    #[inline(always)]
    pub(super) fn go_on_if(&mut self, condition: bool, otherwise: *const Word) -> Flow {
        if !condition {
            // A real branch, which is predicted; a conditional move would stall the next dispatch.
            opaque();
            self.pc = otherwise;
        }
        Ok(())
    }
}
