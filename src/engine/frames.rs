//! The frame stack, as seen from outside the dispatch loop.

use super::code::{FRAME_HEADER, SMALL_FRAME, Site, Slot};
use super::execute::Word;
use super::{Choice, Engine};
use crate::ir::ProcId;
use crate::platform::memory::prefer_large_pages;
use crate::term::Cell;
use crate::term::control::{Stop, stop};
use std::collections::TryReserveError;
use std::mem::MaybeUninit;

#[derive(Default)]
pub struct Frames {
    cells: Vec<MaybeUninit<Cell>>,
}

impl Frames {
    pub fn bottom(&mut self) -> *mut Cell {
        self.cells.as_mut_ptr().cast()
    }

    #[cfg(native_code)]
    pub fn end(&mut self) -> *mut Cell {
        self.cells.as_mut_ptr_range().end.cast()
    }

    pub fn position(&self, slot: *mut Cell) -> usize {
        (slot as usize - self.cells.as_ptr() as usize) / 8
    }

    pub fn take_if_small(&mut self) -> Option<Frames> {
        (self.cells.len() <= 2 * headroom(super::SLICE)).then(|| std::mem::take(self))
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

    pub fn contains(&self, slot: *mut Cell) -> bool {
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
    pub resume: *const Word,
}

impl Suspended {
    pub fn site<'a>(self) -> &'a Site {
        // SAFETY: the address came from a frame or a choice point of a live engine.
        unsafe { Site::before(self.resume) }
    }
}

/// The cells that a slice of calls may take.
pub fn headroom(calls: isize) -> usize {
    (calls as usize + 4) * SMALL_FRAME
}

impl Engine {
    pub(super) fn current_frame(&self) -> Frame {
        Frame(self.frames.position(self.frame))
    }

    /// The cells in use, give or take the newest frame.
    pub(super) fn frame_cells(&self) -> usize {
        self.frames.position(self.frame.max(self.protected))
    }

    /// The position must be a header cell or a live slot.
    pub(super) fn frame_cell(&self, position: usize) -> Cell {
        // SAFETY: headers and live slots have been written.
        unsafe { self.frames.cells[position].assume_init() }
    }

    pub(super) fn set_frame_cell(&mut self, position: usize, value: Cell) {
        self.frames.cells[position].write(value);
    }

    pub(super) fn caller_of(&self, frame: Frame) -> Option<Suspended> {
        (frame.0 > 0).then(|| Suspended {
            frame: Frame(frame.0 - self.frame_cell(frame.0 + 1).index()),
            resume: self.frame_cell(frame.0).0 as *const Word,
        })
    }

    /// The frames that the current one returns through, newest first.
    pub(super) fn callers(&self) -> impl Iterator<Item = Suspended> {
        std::iter::successors(self.caller_of(self.current_frame()), |callee| self.caller_of(callee.frame))
    }

    /// Makes room for this many cells and then a whole slice of calls.
    pub(super) fn ensure_frames(&mut self, cells: usize) {
        self.make_room(cells, self.frames.cells.len());
    }

    /// Makes room for a slice of calls, when the newest frame holds nothing but these arguments.
    pub(super) fn ensure_slice(&mut self, arity: usize) {
        self.make_room(0, self.frame_cells() + FRAME_HEADER + arity);
    }

    /// Only the first `live` cells need be kept.
    fn make_room(&mut self, cells: usize, live: usize) {
        let headroom = headroom(self.longest_slice);
        let needed = self.frame_cells() + cells + headroom;
        let (old, length) = (self.frames.bottom(), self.frames.cells.len());
        if needed <= length {
            return;
        }
        let extra = needed - length + length / 2 + headroom / 8;
        if self.frames.reserve(extra, live).is_err() {
            stop(Stop::OutOfMemory);
        }
        // New pages cost about as much as a change of task.
        self.effort.switches += 1;
        prefer_large_pages(&mut self.frames.cells);
        // SAFETY: the cells may be uninitialised, which also leaves their pages untouched.
        unsafe { self.frames.cells.set_len(length + extra) };
        self.rebase_frames(old);
    }

    /// For an engine that has no frames of its own yet.
    pub(super) fn adopt_stack(&mut self, stack: Frames) {
        let old = std::mem::replace(&mut self.frames, stack).bottom();
        self.rebase_frames(old);
    }

    /// Takes a copy of some choice points of another engine, and of the frames that they keep.
    pub(super) fn copy_frames(&mut self, other: &Engine, choices: &[Choice]) {
        let newest = choices[choices.len() - 1];
        let cells = &other.frames.cells[..other.frames.position(newest.protected)];
        self.ensure_frames(cells.len());
        self.frames.cells[..cells.len()].copy_from_slice(cells);
        (self.choices, self.frame, self.protected, self.boundary) =
            (choices.to_vec(), newest.frame, newest.protected, newest.heap);
        self.rebase_frames(other.frames.cells.as_ptr().cast_mut().cast());
    }

    pub(super) fn resumption(&self, choice: &Choice) -> Suspended {
        Suspended { frame: Frame(self.frames.position(choice.frame)), resume: choice.alternative }
    }

    /// Corrects the pointers that were into a frame stack at `old`.
    fn rebase_frames(&mut self, old: *mut Cell) {
        let bottom = self.frames.bottom();
        let rebase = |pointer: &mut *mut Cell| *pointer = bottom.wrapping_byte_add(*pointer as usize - old as usize);
        rebase(&mut self.frame);
        rebase(&mut self.protected);
        for choice in &mut self.choices {
            rebase(&mut choice.frame);
            rebase(&mut choice.protected);
        }
    }

    pub(super) fn fill_frame(&mut self, slots: &[Cell]) {
        let frame = self.current_frame();
        for (slot, &value) in (0..).zip(slots) {
            self.set_frame_cell(frame.slot(slot), value);
        }
    }

    /// Calls a procedure that will return to `pc`, which must follow a site.
    pub(super) fn call(&mut self, procedure: ProcId, arguments: &[Cell]) {
        let caller = Suspended { frame: self.current_frame(), resume: self.pc };
        let extent = caller.site().extent as usize / 8;
        self.ensure_frames(extent + arguments.len());
        self.frame = self.frame.wrapping_add(extent).max(self.protected);
        let frame = self.current_frame();
        self.set_frame_cell(frame.0, Cell(caller.resume as Word));
        self.set_frame_cell(frame.0 + 1, Cell::count(frame.0 - caller.frame.0));
        self.fill_frame(arguments);
        self.pc = self.program.procedure(procedure).entry();
    }

    /// Calls a procedure in place of the current one. A built-in that `transfers` must end with this.
    pub fn last_call(&mut self, procedure: ProcId, arguments: &[Cell]) {
        if arguments.len() + FRAME_HEADER > SMALL_FRAME {
            self.ensure_frames(arguments.len());
        }
        let old = self.current_frame();
        self.frame = self.frame.max(self.protected);
        let frame = self.current_frame();
        self.set_frame_cell(frame.0, self.frame_cell(old.0));
        self.set_frame_cell(frame.0 + 1, Cell::count(self.frame_cell(old.0 + 1).index() + frame.0 - old.0));
        self.fill_frame(arguments);
        let procedure = self.program.procedure(procedure);
        (self.pc, self.entering) = (procedure.entry(), procedure);
    }

    /// The arguments of the procedure that is being entered.
    pub(super) fn arguments(&self, arity: usize) -> Vec<Cell> {
        (0..arity as Slot).map(|slot| self.frame_cell(self.current_frame().slot(slot))).collect()
    }
}
