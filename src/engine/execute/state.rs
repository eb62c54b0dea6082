//! Where the dispatch loop has got to, and the limits that its handlers test.

use super::{Handler, STEPS_BACK, Word, stubs};
use crate::engine::run::FIRST_SLICE;
use crate::engine::{Engine, Event, Procedure};
use crate::ir::ProcId;
use crate::term::Cell;

pub struct Dispatch {
    /// The next instruction.
    pub pc: *const Word,
    pub frame: *mut Cell,
    /// The end of the frames that the newest choice point needs. No new frame may start below it.
    pub protected: *mut Cell,
    /// Writes to heap bytes below this are trailed: for backtracking, or else for the collector.
    pub boundary: usize,
    /// Failing into or cutting a choice point below this height takes the slow path, since it may concern stolen work
    /// or a cleanup goal.
    pub fence: usize,
    /// The calls left in this slice.
    pub fuel: isize,
    /// The most calls that a slice may have so far.
    pub longest_slice: isize,
    /// The returns and backtracks left until the next check for interrupts.
    pub(super) steps_back: isize,
    /// A handler that finds the native stack down at this address returns to the dispatch loop.
    pub(super) stack_floor: usize,
    /// The procedure whose frame is ready but which has not started; null between other instructions.
    pub entering: *const Procedure,
    /// Setting this ends the dispatch loop.
    pub event: Option<Event>,
    /// The handler to run the next instruction with, in place of its own.
    pub next_handler: Option<Handler>,
    /// Holds the arguments of a call while its frame, which may overlap the caller's, is made.
    pub(super) scratch: Vec<Cell>,
    /// A cache of the procedures that closures have named, since the program's table is slower to index.
    closures: [(ProcId, *const Procedure); 16],
}

// SAFETY: its pointers lead to its own frames, and to code that the program keeps while any engine lives.
unsafe impl Send for Engine {}

impl Dispatch {
    pub fn new(bottom_frame: *mut Cell) -> Dispatch {
        Dispatch {
            pc: stubs::ANSWER.entry(),
            frame: bottom_frame,
            protected: bottom_frame,
            boundary: 0,
            fence: 0,
            fuel: 0,
            longest_slice: FIRST_SLICE,
            steps_back: STEPS_BACK,
            stack_floor: 0,
            entering: std::ptr::null(),
            event: None,
            next_handler: None,
            scratch: Vec::new(),
            closures: [(ProcId(u32::MAX), std::ptr::null()); 16],
        }
    }

    /// A function has four procedures with consecutive numbers, and is mostly applied in one mode.
    #[inline(always)]
    fn cache_line(&self, id: ProcId) -> usize {
        (id.0 as usize / 4) % self.closures.len()
    }
}

impl Engine {
    #[inline(always)]
    pub(super) fn cached_procedure<'a>(&self, id: ProcId) -> Option<&'a Procedure> {
        let (cached, procedure) = self.dispatch.closures[self.dispatch.cache_line(id)];
        // SAFETY: the program never drops a procedure, and outlives the engine.
        (cached == id).then(|| unsafe { &*procedure })
    }

    pub(super) fn cache_procedure<'a>(&mut self, id: ProcId) -> &'a Procedure {
        self.dispatch.closures[self.dispatch.cache_line(id)] = (id, self.program.procedure(id));
        self.cached_procedure(id).expect("it was just put there")
    }

    pub(in crate::engine) fn entering<'a>(&self) -> Option<&'a Procedure> {
        // SAFETY: the program never drops a procedure, and outlives the engine.
        unsafe { self.dispatch.entering.as_ref() }
    }
}
