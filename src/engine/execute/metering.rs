//! Instructions that measure.

use super::{Flow, Registers};
use crate::engine::Procedure;
use crate::engine::meter::Doing;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A profile has one worker, so nothing else writes the counter.
fn increment(counter: &AtomicU64) {
    counter.store(counter.load(Relaxed) + 1, Relaxed);
}

#[inline(always)]
pub(super) fn count<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (instructions, slots, cells) = (r.word(), r.word(), r.word());
    let effort = &mut r.engine().debugging.effort;
    effort.instructions += instructions;
    effort.slots += slots;
    effort.cells += cells;
    Ok(())
}

#[inline(always)]
pub(super) fn enter<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, procedure) = (r.operands(1), r.reference::<Procedure>());
    if !r.resolved(operands, 0)?.is_var() {
        increment(&procedure.tally.calls);
    }
    r.engine().program.meter.set_doing(Doing::Procedure(procedure.id));
    Ok(())
}

#[inline(always)]
pub(super) fn resume<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let procedure = r.reference::<Procedure>();
    r.engine().program.meter.set_doing(Doing::Procedure(procedure.id));
    Ok(())
}

#[inline(always)]
pub(super) fn leave<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    if r.frame >= r.engine().dispatch.protected {
        return Ok(());
    }
    r.rare(|engine| {
        if let (true, Doing::Procedure(id)) = (engine.leaves_choice(), engine.program.meter.doing()) {
            increment(&engine.program.procedure(id).tally.choices_left);
        }
    })
}
