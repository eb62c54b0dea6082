//! Instructions on choice points.

use super::registers::Operands;
use super::{Break, Flow, Registers, Word, stubs};
use crate::engine::code::StackMap;
use crate::engine::{Choice, Commitment, Engine};
use crate::term::Cell;

impl Engine {
    #[inline(always)]
    fn newest_choice(&mut self) -> &mut Choice {
        let height = self.choices.len();
        debug_assert!(height > 0);
        // SAFETY: the bottom choice point is never popped.
        unsafe { self.choices.get_unchecked_mut(height - 1) }
    }

    /// Pops the choice points above a height, which must not be below the fence.
    #[inline(always)]
    pub(in crate::engine) fn pop_to(&mut self, height: usize) {
        self.choices.truncate(height.max(1));
        let Choice { protected, heap, .. } = *self.newest_choice();
        self.dispatch.protected = protected;
        self.dispatch.boundary = heap.max(self.memory.tenured);
    }
}

impl<const Q: bool, const S: u32> Registers<Q, S> {
    #[inline(always)]
    fn push_choice(&mut self, operands: Operands, alternative: *const Word) -> Flow {
        // SAFETY: an alternative is an address that a choice point can resume at.
        let extent = unsafe { StackMap::before(alternative) }.extent;
        let (frame, heap, end) = (self.frame, self.top, self.slot_at(extent));
        let engine = self.engine();
        let (height, trail, protected) = (engine.choices.len(), engine.trail.len(), end.max(engine.dispatch.protected));
        self.push(|engine| &mut engine.choices, Choice { alternative, frame, protected, heap, trail })?;
        let engine = self.engine();
        (engine.dispatch.protected, engine.dispatch.boundary) = (protected, heap);
        self.set(operands, 0, Cell::count(height));
        Ok(())
    }

    #[inline(always)]
    fn height(&mut self, operands: Operands) -> Flow<usize> {
        Ok(self.resolved(operands, 0)?.index())
    }

    #[inline(always)]
    fn cut_to(&mut self, height: usize) -> Flow {
        if height < self.engine().dispatch.fence {
            return self.rare(|engine| engine.cut(height));
        }
        self.engine().pop_to(height);
        Ok(())
    }
}

#[inline(always)]
pub(super) fn backtrack<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    if r.engine().choices.len() <= r.engine().dispatch.fence {
        let may_go_on = r.rare(Engine::fail_past_fence)?;
        if !may_go_on {
            return Err(Break::Leave);
        }
    }
    let choice = *r.engine().newest_choice();
    let mut entries = r.engine().trail.len();
    while entries > choice.trail {
        entries -= 1;
        // SAFETY: `entries` is below the trail's length.
        let undo = unsafe { *r.engine().trail.get_unchecked(entries) };
        r.write(undo.at, undo.old);
    }
    let engine = r.engine();
    engine.trail.truncate(entries);
    engine.dispatch.boundary = choice.heap;
    engine.memory.tenured = engine.memory.tenured.min(choice.heap);
    (r.top, r.frame, r.pc) = (choice.heap, choice.frame, choice.alternative);
    r.count_step_back()
}

#[inline(always)]
pub(super) fn fail<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    backtrack(r)
}

#[inline(always)]
pub(super) fn try_else<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, alternative) = (r.operands(1), r.label());
    r.push_choice(operands, alternative)
}

#[inline(always)]
pub(super) fn watch<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(1);
    r.push_choice(operands, stubs::SPENT.entry())
}

#[inline(always)]
pub(super) fn catch<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(1);
    r.push_choice(operands, stubs::CATCH.entry())
}

#[inline(always)]
pub(super) fn uncatch<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(1);
    let height = r.height(operands)?;
    if height + 1 == r.engine().choices.len() { r.cut_to(height) } else { Ok(()) }
}

#[inline(always)]
pub(super) fn retry_else<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, alternative) = (r.operands(1), r.label());
    r.engine().newest_choice().alternative = alternative;
    let height = r.engine().choices.len() - 1;
    r.set(operands, 0, Cell::count(height));
    Ok(())
}

#[inline(always)]
pub(super) fn trust<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let engine = r.engine();
    engine.pop_to(engine.choices.len() - 1);
    Ok(())
}

#[inline(always)]
pub(super) fn mark<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, height) = (r.operands(1), r.engine().choices.len());
    r.set(operands, 0, Cell::count(height));
    Ok(())
}

#[inline(always)]
pub(super) fn cut<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, _) = (r.operands(1), r.stack_map());
    let height = r.height(operands)?;
    r.cut_to(height)
}

#[inline(always)]
pub(super) fn prune<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, _) = (r.operands(2), r.stack_map());
    let height = r.height(operands)?;
    if height >= r.engine().dispatch.fence {
        return r.cut_to(height);
    }
    let (slot, is_cavalier) = (r.slot(operands, 0), r.value(operands, 1)? == Cell::TRUE);
    let is_done =
        r.rare(|engine| engine.commit_to(height, Commitment { is_cavalier, scope: engine.frames.position(slot) }))?;
    if is_done { Ok(()) } else { Err(Break::Leave) }
}

#[inline(always)]
pub(super) fn soft_cut<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(1);
    let height = r.height(operands)?;
    if height + 1 == r.engine().choices.len() {
        return r.cut_to(height);
    }
    r.rare(|engine| engine.spend(height))
}

#[inline(always)]
pub(super) fn soft_commit<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, _) = (r.operands(1), r.stack_map());
    let height = r.height(operands)?;
    r.rare(|engine| match engine.is_clean_since(height) {
        true if height + 1 == engine.choices.len() => engine.cut_and_tidy(height),
        true => engine.spend(height),
        false => {}
    })
}

#[inline(always)]
pub(super) fn commit<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, _) = (r.operands(1), r.stack_map());
    let height = r.height(operands)?;
    let engine = r.engine();
    let Some(&Choice { trail, alternative, .. }) = engine.choices.get(height) else { return Ok(()) };
    if trail == engine.trail.len() {
        return r.cut_to(height);
    }
    if engine.is_clean_since(height) {
        return r.rare(|engine| engine.cut_and_tidy(height));
    }
    let only_watched = alternative == stubs::SPENT.entry() && height + 1 == engine.choices.len();
    if only_watched { r.cut_to(height) } else { Ok(()) }
}

#[inline(always)]
pub(super) fn delegate<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, kept) = (r.counted_operands(), r.label());
    let height = r.height(operands)?;
    let engine = r.engine();
    if !engine.is_clean_since(height) {
        // The rule will not commit, so it has nothing left to do after the call.
        return if height + 1 == engine.choices.len() { r.cut_to(height) } else { Ok(()) };
    }
    let born = engine.newest_choice().heap;
    let mut delegates = height + 1 == engine.choices.len();
    r.each(
        operands,
        1,
        #[inline(always)]
        |r, position| {
            let argument = r.resolved(operands, position)?;
            if delegates && argument.is_pointer() && argument.bits() as usize >= born {
                delegates = !r.rare(|engine| engine.has_variable_from(argument, born))?;
            }
            Ok(())
        },
    )?;
    if delegates { r.cut_to(height) } else { r.jump(kept) }
}
