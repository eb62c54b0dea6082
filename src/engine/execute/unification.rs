//! The quick cases of unification. `Engine::unify_fully` has them all.

use super::registers::{Registers, succeed_if};
use super::{Break, Flow};
use crate::engine::Engine;
use crate::engine::memory::RawHeap;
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

/// Unifies two resolved terms, if they are small and no watched variable has to be bound. Any others it leaves, perhaps
/// part done, to `Engine::unify_fully`.
///
/// # Safety
/// The first three must be a running engine's registers.
#[inline(never)]
unsafe fn unify_compounds(engine: *mut Engine, heap: *mut u8, top: usize, left: Cell, right: Cell) -> Flow {
    // SAFETY: the caller's promise.
    unsafe { unify_compounds_in_line(engine, heap, top, left, right) }
}

/// # Safety
/// As for `unify_compounds`.
#[inline(always)]
pub unsafe fn unify_compounds_in_line(
    engine: *mut Engine,
    heap: *mut u8,
    top: usize,
    mut left: Cell,
    mut right: Cell,
) -> Flow {
    const DEPTH: usize = 32;
    // SAFETY: the caller's promise; unification uses neither the code nor the frame.
    let mut r = unsafe { Registers::<true, 0>::new(engine, std::ptr::null(), std::ptr::null_mut(), heap, top) };
    // A row of arguments is the offset of our next one, the distance to theirs, and the offset after our last.
    let mut pending = [MaybeUninit::<(usize, usize, usize)>::uninit(); DEPTH];
    let (mut depth, mut compounds) = (0, 0);
    loop {
        let (mut at, distance) = (left.bits() as usize & !7, right.bits().wrapping_sub(left.bits()) as usize);
        let end = if distance & 7 != 0 {
            return Err(if left.is_var() || right.is_var() { Break::Rare } else { Break::Fail });
        } else if left.is(Tag::List) {
            at + 16
        } else if left.is(Tag::Struct) {
            let functor = r.read(at);
            succeed_if(functor == r.read(at.wrapping_add(distance)))?;
            at += 8;
            at + 8 * functor.arity()
        } else if left.is(Tag::Boxed) {
            // The headers come first, and hold the lengths.
            let mut words = (at..at + 8 * r.read(at).blob_cells()).step_by(8);
            succeed_if(words.all(|at| r.read(at) == r.read(at.wrapping_add(distance))))?;
            at
        } else {
            return Err(Break::Rare);
        };
        let mut row = (at, distance, end);
        (left, right) = loop {
            while row.0 == row.2 {
                let Some(below) = usize::checked_sub(depth, 1) else { return Ok(()) };
                depth = below;
                // SAFETY: every entry below the depth was written.
                row = unsafe { pending.get_unchecked(depth).assume_init() };
            }
            let (ours, theirs) = (r.read(row.0), r.read(row.0.wrapping_add(row.1)));
            row.0 += 8;
            if let Some(found) = r.unify_simply(ours, theirs)? {
                break found;
            }
        };
        compounds += 1;
        if depth == DEPTH || compounds == 256 {
            return Err(Break::Rare);
        } else if row.0 != row.2 {
            pending[depth].write(row);
            depth += 1;
        }
    }
}

impl Engine {
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        let (heap, top) = (self.heap.raw().as_mut_ptr().cast(), self.heap.top() * 8);
        // SAFETY: these are the engine's own, and unification uses neither the code nor the frame.
        let mut r = unsafe { Registers::<true, 0>::new(self, std::ptr::null(), std::ptr::null_mut(), heap, top) };
        match r.unify(left, right) {
            Ok(()) => true,
            Err(Break::Fail) => false,
            Err(_) => self.unify_fully(left, right),
        }
    }
}

/// Whether two resolved terms, which are not the same cell, differ at a glance.
#[inline(always)]
pub fn clash(left: Cell, right: Cell) -> bool {
    right.is_immediate() && !left.is_var() || left.is_immediate() && !right.is_var()
}
