//! The frame stack, as seen from outside the dispatch loop.
//!
//! A frame holds its return address, the distance down to its caller's frame, and then its slots. A *position* counts
//! cells from the bottom of the stack, and so stays true when the stack is moved or copied.

use super::bitmap::Bitmap;
use crate::engine::code::{FRAME_HEADER, SMALL_FRAME, Slot, StackMap};
use crate::engine::execute::Word;
use crate::engine::run::SLICE;
use crate::engine::{Choice, Engine};
use crate::ir::ProcId;
use crate::platform::memory::prefer_large_pages;
use crate::term::Cell;
use crate::term::control::{Steps, Stop, stop};
use std::collections::TryReserveError;
use std::mem::MaybeUninit;

#[derive(Default)]
pub struct Frames {
    cells: Vec<MaybeUninit<Cell>>,
}

impl Frames {
    pub(in crate::engine) fn bottom(&mut self) -> *mut Cell {
        self.cells.as_mut_ptr().cast()
    }

    #[cfg(native_code)]
    pub(in crate::engine) fn end(&mut self) -> *mut Cell {
        self.cells.as_mut_ptr_range().end.cast()
    }

    pub(in crate::engine) fn position(&self, slot: *mut Cell) -> usize {
        (slot as usize - self.cells.as_ptr() as usize) / 8
    }

    /// The position must be that of a live slot.
    #[inline(always)]
    pub(super) fn live_slot(&mut self, position: usize) -> &mut Cell {
        // SAFETY: a live slot has been written.
        unsafe { self.cells[position].assume_init_mut() }
    }

    /// The stack, for another engine to use, unless it has grown too large to be worth keeping.
    pub(in crate::engine) fn take_if_small(&mut self) -> Option<Frames> {
        (self.cells.len() <= 2 * headroom(SLICE)).then(|| std::mem::take(self))
    }

    /// Growing in place may copy it all, which touches every page of a stack that is mostly headroom.
    fn reserve(&mut self, extra: usize, live: usize) -> Result<(), TryReserveError> {
        if live >= self.cells.len() / 2 {
            return self.cells.try_reserve_exact(extra);
        }
        let mut fresh = Vec::new();
        fresh.try_reserve_exact(self.cells.len() + extra)?;
        fresh.extend_from_slice(&self.cells[..live]);
        self.cells = fresh;
        Ok(())
    }

    pub(in crate::engine) fn contains(&self, slot: *mut Cell) -> bool {
        self.cells.as_ptr_range().contains(&slot.cast_const().cast())
    }
}

/// A frame, by the position of its first cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Frame(pub usize);

impl Frame {
    pub fn slot(self, slot: Slot) -> usize {
        self.0 + FRAME_HEADER + slot as usize
    }
}

/// A frame that is waiting, and the address it will resume at.
#[derive(Clone, Copy)]
pub struct Suspended {
    pub frame: Frame,
    resume: *const Word,
}

impl Suspended {
    pub fn address(self) -> usize {
        self.resume as usize
    }

    pub fn stack_map<'a>(self) -> &'a StackMap {
        self.return_address().stack_map()
    }

    pub fn return_address(self) -> ReturnAddress {
        ReturnAddress(self.resume)
    }
}

/// Where a frame goes on. Whoever keeps one without its frame must list it in `resumption_addresses`.
#[derive(Clone, Copy)]
pub struct ReturnAddress(*const Word);

impl ReturnAddress {
    pub fn address(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn stack_map<'a>(self) -> &'a StackMap {
        // SAFETY: the address came from a frame or a choice point of a live engine, which keeps its code.
        unsafe { StackMap::before(self.0) }
    }
}

/// The cells that a slice of calls may take.
pub fn headroom(calls: isize) -> usize {
    (calls as usize + 4) * SMALL_FRAME
}

impl Engine {
    pub(in crate::engine) fn current_frame(&self) -> Frame {
        Frame(self.frames.position(self.dispatch.frame))
    }

    /// The cells in use, give or take the newest frame.
    pub(in crate::engine) fn frame_cells(&self) -> usize {
        self.frames.position(self.dispatch.frame.max(self.dispatch.protected))
    }

    /// The position must be a header cell or a live slot.
    pub(in crate::engine) fn frame_cell(&self, position: usize) -> Cell {
        // SAFETY: headers and live slots have been written.
        unsafe { self.frames.cells[position].assume_init() }
    }

    pub(in crate::engine) fn set_frame_cell(&mut self, position: usize, value: Cell) {
        self.frames.cells[position].write(value);
    }

    pub(in crate::engine) fn caller_of(&self, frame: Frame) -> Option<Suspended> {
        (frame.0 > 0).then(|| Suspended {
            frame: Frame(frame.0 - self.frame_cell(frame.0 + 1).index()),
            resume: self.frame_cell(frame.0).bits() as *const Word,
        })
    }

    /// The frames that the current one returns through, newest first.
    pub(in crate::engine) fn callers(&self) -> impl Iterator<Item = Suspended> {
        std::iter::successors(self.caller_of(self.current_frame()), |callee| self.caller_of(callee.frame))
    }

    /// The current frame, at the end of an instruction that has a stack map.
    pub(in crate::engine) fn here(&self) -> Suspended {
        Suspended { frame: self.current_frame(), resume: self.dispatch.pc }
    }

    /// The innermost frame of each way to go on: the caller of the current frame, and the frame of each choice point.
    pub(in crate::engine) fn continuations(&self, choices: &[Choice]) -> impl Iterator<Item = Suspended> {
        self.caller_of(self.current_frame()).into_iter().chain(choices.iter().map(|choice| self.resumption(choice)))
    }

    /// Visits each frame that returning or backtracking could come back to, at each address where it could resume.
    /// `seen` is scratch space: the callers of a frame are visited only once.
    #[inline(always)]
    pub(super) fn each_waiting_frame(&self, seen: &mut Bitmap, mut visit: impl FnMut(Suspended)) {
        let mut steps = Steps::default();
        seen.reset(self.frame_cells());
        for innermost in self.continuations(&self.choices) {
            let mut next = Some(innermost);
            while let Some(waiting) = next {
                steps.step();
                visit(waiting);
                next = self.caller_of(waiting.frame).filter(|_| seen.insert(waiting.frame.0));
            }
        }
    }

    /// Every address in code that the engine could go on from, in order.
    pub(in crate::engine) fn resumption_addresses(&self) -> Vec<usize> {
        let mut addresses = rustc_hash::FxHashSet::from_iter([self.dispatch.pc as usize]);
        self.each_waiting_frame(&mut Bitmap::default(), |waiting| _ = addresses.insert(waiting.address()));
        addresses.extend(self.tabling.resumption_addresses());
        let mut addresses = Vec::from_iter(addresses);
        addresses.sort_unstable();
        addresses
    }

    /// Makes room for this many cells and then a whole slice of calls.
    #[inline]
    pub(in crate::engine) fn ensure_frames(&mut self, cells: usize) {
        self.make_room(cells, self.frames.cells.len());
    }

    /// Makes room for a slice of calls, when the newest frame holds nothing but these arguments.
    pub(in crate::engine) fn ensure_slice(&mut self, arity: usize) {
        self.make_room(0, self.frame_cells() + FRAME_HEADER + arity);
    }

    /// Only the first `live` cells need be kept.
    #[inline]
    fn make_room(&mut self, cells: usize, live: usize) {
        let needed = self.frame_cells() + cells + headroom(self.dispatch.longest_slice);
        if needed > self.frames.cells.len() {
            self.grow_frames(needed, live);
        }
    }

    #[cold]
    fn grow_frames(&mut self, needed: usize, live: usize) {
        let (old, length) = (self.frames.bottom(), self.frames.cells.len());
        let extra = needed - length + length / 2 + headroom(self.dispatch.longest_slice) / 8;
        if self.frames.reserve(extra, live).is_err() {
            stop(Stop::OutOfMemory);
        }
        // For the simulator: new pages cost about as much as a change of task.
        self.debugging.effort.switches += 1;
        prefer_large_pages(&mut self.frames.cells);
        // SAFETY: the cells may be uninitialised, which also leaves their pages untouched.
        unsafe { self.frames.cells.set_len(length + extra) };
        self.rebase_frames(old);
    }

    /// For an engine that has no frames of its own yet.
    pub(in crate::engine) fn adopt_stack(&mut self, stack: Frames) {
        let old = std::mem::replace(&mut self.frames, stack).bottom();
        self.rebase_frames(old);
    }

    /// Takes a copy of some choice points of another engine, and of the frames that they keep.
    pub(in crate::engine) fn copy_frames(&mut self, other: &Engine, choices: &[Choice]) {
        let newest = choices[choices.len() - 1];
        let cells = &other.frames.cells[..other.frames.position(newest.protected)];
        self.ensure_frames(cells.len());
        self.frames.cells[..cells.len()].copy_from_slice(cells);
        (self.choices, self.dispatch.frame, self.dispatch.protected, self.dispatch.boundary) =
            (choices.to_vec(), newest.frame, newest.protected, newest.heap);
        self.rebase_frames(other.frames.cells.as_ptr().cast_mut().cast());
    }

    pub(in crate::engine) fn resumption(&self, choice: &Choice) -> Suspended {
        Suspended { frame: Frame(self.frames.position(choice.frame)), resume: choice.alternative }
    }

    /// Corrects the pointers that were into a frame stack at `old`.
    fn rebase_frames(&mut self, old: *mut Cell) {
        let bottom = self.frames.bottom();
        let rebase = |pointer: &mut *mut Cell| *pointer = bottom.wrapping_byte_add(*pointer as usize - old as usize);
        rebase(&mut self.dispatch.frame);
        rebase(&mut self.dispatch.protected);
        for choice in &mut self.choices {
            rebase(&mut choice.frame);
            rebase(&mut choice.protected);
        }
    }

    pub(in crate::engine) fn fill_frame(&mut self, slots: &[Cell]) {
        let frame = self.current_frame();
        for (slot, &value) in (0..).zip(slots) {
            self.set_frame_cell(frame.slot(slot), value);
        }
    }

    /// A live slot of the current frame.
    #[inline]
    pub(in crate::engine) fn slot(&self, slot: Slot) -> Cell {
        self.frame_cell(self.current_frame().slot(slot))
    }

    /// Moves to a new frame that will return to `pc`, which must follow a stack map. It has room for this many cells,
    /// or for a small frame.
    #[inline]
    pub(in crate::engine) fn open_frame(&mut self, cells: usize) {
        let caller = self.here();
        let extent = caller.stack_map().extent as usize / 8;
        self.ensure_frames(extent + cells);
        self.dispatch.frame = self.dispatch.frame.wrapping_add(extent).max(self.dispatch.protected);
        let frame = self.current_frame();
        // SAFETY: no stack map lists a header cell, so this is never taken for a term.
        self.set_frame_cell(frame.0, unsafe { Cell::from_bits(caller.resume as Word) });
        self.set_frame_cell(frame.0 + 1, Cell::count(frame.0 - caller.frame.0));
    }

    /// The current frame must have the slots that the stack map there lists.
    #[inline]
    pub(in crate::engine) fn resume_at(&mut self, address: ReturnAddress) {
        self.dispatch.pc = address.0;
    }

    /// Returns from the current frame, with no value.
    #[inline]
    pub(in crate::engine) fn leave_frame(&mut self) {
        let caller = self.caller_of(self.current_frame()).expect("nothing returns from the bottom frame");
        (self.dispatch.frame, self.dispatch.pc) = (self.frames.bottom().wrapping_add(caller.frame.0), caller.resume);
    }

    /// Calls a procedure that will return to `pc`, which must follow a stack map.
    pub(in crate::engine) fn call(&mut self, procedure: ProcId, arguments: &[Cell]) {
        self.open_frame(arguments.len());
        self.fill_frame(arguments);
        self.dispatch.pc = self.program.procedure(procedure).entry();
    }

    /// As `call`, but the call is counted, and so can end the slice.
    pub(in crate::engine) fn enter(&mut self, procedure: ProcId, arguments: &[Cell]) {
        self.call(procedure, arguments);
        self.dispatch.entering = self.program.procedure(procedure);
    }

    /// Calls a procedure in place of the current one. A built-in that `transfers` may end with this.
    pub fn last_call(&mut self, procedure: ProcId, arguments: &[Cell]) {
        if arguments.len() + FRAME_HEADER > SMALL_FRAME {
            self.ensure_frames(arguments.len());
        }
        let procedure = self.program.procedure(procedure);
        assert_eq!(procedure.heading.arity, arguments.len(), "a call must fill each argument slot");
        (self.dispatch.pc, self.dispatch.entering) = (procedure.entry(), procedure);
        let old = self.current_frame();
        self.dispatch.frame = self.dispatch.frame.max(self.dispatch.protected);
        let frame = self.current_frame();
        self.set_frame_cell(frame.0, self.frame_cell(old.0));
        self.set_frame_cell(frame.0 + 1, Cell::count(self.frame_cell(old.0 + 1).index() + frame.0 - old.0));
        self.fill_frame(arguments);
    }

    /// The arguments of the procedure that is being entered.
    pub(in crate::engine) fn arguments(&self, arity: usize) -> Vec<Cell> {
        (0..arity as Slot).map(|slot| self.slot(slot)).collect()
    }
}
