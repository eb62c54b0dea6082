//! The quick cases of unification. `Engine::unify` has them all.

use super::registers::{Registers, succeed_if};
use super::{Break, Flow};
use crate::engine::Engine;
use crate::term::{Cell, Tag};
use std::mem::MaybeUninit;

impl<const QUICK: bool, const SHAPE: u32> Registers<QUICK, SHAPE> {
    #[inline(always)]
    pub(super) fn unify(&mut self, left: Cell, right: Cell) -> Flow {
        let Some((left, right)) = self.unify_simply(left, right)? else { return Ok(()) };
        match (QUICK, SHAPE) {
            // A call would cost every run of a specialised handler its saving of registers.
            (true, 1..) => Err(Break::Compounds),
            // SAFETY: these are the same engine's registers.
            (true, 0) => unsafe { unify_compounds(self.engine, self.heap, self.top, left, right) },
            (false, _) => succeed_if(self.rare(|engine| engine.unify(left, right))?),
        }
    }

    /// Unifies two terms, or gives them back resolved if that takes more than a binding or a glance.
    #[inline(always)]
    fn unify_simply(&mut self, left: Cell, right: Cell) -> Flow<Option<(Cell, Cell)>> {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right {
        } else if left.is(Tag::Ref) && (!right.is_var() || right.is(Tag::Ref) && right.bits() < left.bits()) {
            self.bind(left, right)?;
        } else if right.is(Tag::Ref) {
            self.bind(right, left)?;
        } else if clash(left, right) {
            return Err(Break::Fail);
        } else {
            return Ok(Some((left, right)));
        }
        Ok(None)
    }
}

/// Unifies small terms with no watched variable or blob. Any others it leaves, perhaps part done, to
/// `Engine::unify`.
///
/// # Safety
/// The first three must be a running engine's registers.
#[inline(never)]
pub unsafe fn unify_compounds(engine: *mut Engine, heap: *mut u8, top: usize, left: Cell, right: Cell) -> Flow {
    const DEPTH: usize = 16;
    // SAFETY: the caller's promise; unification uses neither the code nor the frame.
    let mut r = unsafe { Registers::<true, 0>::new(engine, std::ptr::null(), std::ptr::null_mut(), heap, top) };
    let mut pending = [MaybeUninit::<(usize, usize, usize)>::uninit(); DEPTH];
    let (mut depth, mut compounds) = (0, (left, right));
    for _ in 0..256 {
        let (left, right) = compounds;
        if !(left.is_compound() && right.is_compound()) || depth == DEPTH {
            break;
        }
        succeed_if(left.tag() == right.tag())?;
        let (mut ours, mut theirs, mut remaining) = (left.bits() as usize & !7, right.bits() as usize & !7, 2);
        if left.is(Tag::Struct) {
            succeed_if(r.read(ours) == r.read(theirs))?;
            (ours, theirs, remaining) = (ours + 8, theirs + 8, r.read(ours).arity());
        }
        compounds = loop {
            if remaining == 0 {
                let Some(below) = depth.checked_sub(1) else { return Ok(()) };
                depth = below;
                // SAFETY: every entry below the depth was written.
                (ours, theirs, remaining) = unsafe { pending[depth].assume_init() };
            }
            let found = r.unify_simply(r.read(ours), r.read(theirs))?;
            (ours, theirs, remaining) = (ours + 8, theirs + 8, remaining - 1);
            if let Some(found) = found {
                break found;
            }
        };
        if remaining > 0 {
            pending[depth].write((ours, theirs, remaining));
            depth += 1;
        }
    }
    Err(Break::Rare)
}

/// Whether two resolved terms, which are not the same cell, differ at a glance.
#[inline(always)]
pub fn clash(left: Cell, right: Cell) -> bool {
    right.is_immediate() && !left.is_var() || left.is_immediate() && !right.is_var()
}
