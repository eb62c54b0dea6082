//! Instructions that fork the parts of parallel forms, and join those that were stolen.

use super::{Break, Flow, Registers};
use crate::engine::sharing::{Awaited, offered};
use crate::term::{Cell, Tag};

#[inline(always)]
pub(super) fn fork<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(2);
    let is_allowed = r.resolved(operands, 1)? == Cell::TRUE;
    let ticket = Cell::count(r.engine().choices.len());
    r.set(operands, 0, if is_allowed { ticket } else { offered(ticket) });
    Ok(())
}

#[inline(always)]
pub(super) fn wait<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, _) = (r.operands(1), r.stack_map());
    let slot = r.slot(operands, 0);
    let ticket = r.load(slot);
    if ticket.is(Tag::Int) && ticket.index() < r.engine().choices.len() {
        r.rare(|engine| engine.ask_to_start_pcall(slot))?;
    }
    Ok(())
}

#[inline(always)]
pub(super) fn join<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, inline) = (r.operands(1), r.label());
    let ticket = r.slot(operands, 0);
    if r.load(ticket).is(Tag::Int) || !r.rare(|engine| engine.join(ticket))? {
        return r.jump(inline);
    }
    Ok(())
}

#[inline(always)]
pub(super) fn cancel<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(1);
    let ticket = r.slot(operands, 0);
    if !r.load(ticket).is(Tag::Int) {
        r.rare(|engine| engine.cancel(ticket))?;
    }
    Ok(())
}

#[inline(always)]
pub(super) fn await_answer<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (inline, stack_map) = (r.label(), r.stack_map());
    match r.rare(|engine| engine.await_answer())? {
        Awaited::Value(value) => r.store(r.slot_at(stack_map.result), value),
        Awaited::HandedBack => r.pc = inline,
        Awaited::NoMore => return Err(Break::Fail),
        Awaited::Elsewhere => return Err(Break::Leave),
    }
    Ok(())
}
