//! Instructions that meet the parts which other workers took.

use super::{Break, Flow, Registers};
use crate::engine::loans::{Awaited, OFFERED};
use crate::term::{Cell, Tag};

#[inline(always)]
pub fn fork<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(2);
    let withheld = if r.resolved(operands, 1)? == Cell::TRUE { 0 } else { OFFERED };
    let height = Cell::count(r.engine().choices.len());
    r.set(operands, 0, Cell(height.0 | withheld));
    Ok(())
}

#[inline(always)]
pub fn wait<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, _) = (r.operands(1), r.site());
    let slot = r.slot(operands, 0);
    let ticket = r.load(slot);
    if ticket.is(Tag::Int) && ticket.index() < r.engine().choices.len() {
        r.rare(|engine| engine.ask_for_task(slot))?;
    }
    Ok(())
}

#[inline(always)]
pub fn join<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, inline) = (r.operands(1), r.label());
    let ticket = r.slot(operands, 0);
    if r.load(ticket).is(Tag::Int) || !r.rare(|engine| engine.join(ticket))? {
        return r.jump(inline);
    }
    Ok(())
}

#[inline(always)]
pub fn cancel<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(1);
    let ticket = r.slot(operands, 0);
    if !r.load(ticket).is(Tag::Int) {
        r.rare(|engine| engine.cancel(ticket))?;
    }
    Ok(())
}

#[inline(always)]
pub fn await_answer<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (inline, site) = (r.label(), r.site());
    match r.rare(|engine| engine.await_answer())? {
        Awaited::Value(value) => r.store(r.slot_at(site.result), value),
        Awaited::HandedBack => r.pc = inline,
        Awaited::NoMore => return Err(Break::Fail),
        Awaited::Elsewhere => return Err(Break::Leave),
    }
    Ok(())
}
