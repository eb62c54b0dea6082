//! The dispatch loop: direct-threaded code.
//!
//! An instruction's meaning is one function over [`Registers`], from which two handlers are made.
//! The *quick* one keeps the machine's registers in processor registers, calls nothing, and jumps
//! straight to the next handler. When it meets something rare (a full stack, a big integer, two
//! compounds) it says so before it has done anything that cannot be done twice, and the *careful*
//! handler runs the instruction again with the whole engine at hand.
//!
//! The jump is a call in last place, which the optimiser may or may not make into a jump. Nothing
//! depends on it: a handler that finds the native stack has grown returns to the loop instead.
//!
//! Handlers trust the code generator: each slot they read was written, and holds a term whose
//! pointers lie in the heap. They trust nothing about what kind of term that is.

mod arithmetic;
mod calls;
mod choices;
mod forks;
mod instructions;
mod metering;
mod processor;
mod registers;
mod stack_maps;
mod state;
pub mod stubs;
mod switches;
mod terms;
mod unification;

pub use instructions::{Op, Traits};
pub use registers::encode_operand;
pub use state::Dispatch;
pub use switches::{NO_KEY, hash_table};
#[cfg(native_code)]
pub use unification::unify_compounds_in_line;

use super::Engine;
use super::memory::RawHeap;
use crate::term::Cell;
use crate::term::control::check_interrupts;
use registers::Registers;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

pub type Word = u64;

/// The words before an instruction's operands: its handler, and one that native code keeps its notes by.
pub const HEAD: usize = 2;

/// The returns and backtracks between two visits to the loop. They make no calls, so they use no fuel.
const STEPS_BACK: isize = 1 << 14;
/// The bytes of native stack that handlers may pile up before they return to the loop.
const HANDLER_STACK: usize = 16 << 10;

/// Takes the engine, the instruction, the frame, the heap's address, and its used bytes.
pub type Handler = unsafe extern "C-unwind" fn(*mut Engine, *const Word, *mut Cell, *mut u8, usize);

/// # Safety
/// `pc` must be at an instruction, which starts with its handler.
#[inline(always)]
unsafe fn handler_at(pc: *const Word) -> Handler {
    // SAFETY: the caller's promise. The load is atomic because native code is put in by another thread.
    unsafe { std::mem::transmute::<*mut (), Handler>(AtomicPtr::<()>::from_ptr(pc.cast_mut().cast()).load(Relaxed)) }
}

#[derive(Clone, Copy)]
pub struct Handlers {
    pub quick: Handler,
    pub careful: Handler,
}

impl Handlers {
    fn of<I: Instruction, const SHAPE: u32>() -> Handlers {
        Handlers { quick: quick::<I, SHAPE>, careful: careful::<I> }
    }
}

/// Why an instruction did not go on to the next.
pub enum Break {
    Fail,
    /// Two compounds must be unified, which a handler for particular operands leaves to the one for any operands.
    Compounds,
    /// Only the careful handler can do this.
    Rare,
    /// The engine's own fields say where to go on.
    Leave,
}

/// How a step of an instruction ends.
pub type Flow<T = ()> = Result<T, Break>;

/// The meaning of an instruction.
trait Instruction {
    fn run<const QUICK: bool, const SHAPE: u32>(registers: &mut Registers<QUICK, SHAPE>) -> Flow;
}

/// Declares a type that stands for the instruction with this body.
macro_rules! instruction {
    ($name:ident => $body:path) => {
        struct $name;

        impl crate::engine::execute::Instruction for $name {
            #[inline(always)]
            fn run<const QUICK: bool, const SHAPE: u32>(
                registers: &mut crate::engine::execute::registers::Registers<QUICK, SHAPE>,
            ) -> crate::engine::execute::Flow {
                $body(registers)
            }
        }
    };
}
use instruction;

instruction!(Backtrack => choices::backtrack);

#[inline(never)]
unsafe extern "C-unwind" fn quick<I: Instruction, const SHAPE: u32>(
    engine: *mut Engine,
    pc: *const Word,
    frame: *mut Cell,
    heap: *mut u8,
    top: usize,
) {
    // SAFETY: the arguments are a running engine's registers, and every instruction is followed by
    // another unless it jumps.
    unsafe {
        let mut registers = Registers::<true, SHAPE>::new(engine, pc, frame, heap, top);
        match I::run(&mut registers) {
            Ok(()) => registers.dispatch(),
            Err(Break::Fail) => quick::<Backtrack, 0>(engine, pc, frame, heap, registers.top),
            Err(Break::Compounds) => quick::<I, 0>(engine, pc, frame, heap, registers.top),
            Err(Break::Rare) => careful::<I>(engine, pc, frame, heap, registers.top),
            Err(Break::Leave) => {}
        }
    }
}

#[inline(never)]
unsafe extern "C-unwind" fn careful<I: Instruction>(
    engine: *mut Engine,
    pc: *const Word,
    frame: *mut Cell,
    heap: *mut u8,
    top: usize,
) {
    // SAFETY: the arguments are a running engine's registers.
    let mut registers = unsafe { Registers::<false, 0>::new(engine, pc, frame, heap, top) };
    match I::run(&mut registers) {
        Ok(()) => {
            registers.save();
            registers.engine().after_careful_step();
        }
        Err(Break::Fail) => {
            registers.save();
            registers.engine().fail();
        }
        Err(Break::Compounds | Break::Rare | Break::Leave) => {}
    }
}

/// Lets native code hand control back. Puts the registers in the engine, and does `work` on it.
///
/// # Safety
/// The arguments must be the registers of a running engine.
#[cfg(native_code)]
#[inline(always)]
pub unsafe fn leave_registers(
    engine: *mut Engine,
    pc: *const Word,
    frame: *mut Cell,
    heap: *mut u8,
    top: usize,
    work: impl FnOnce(&mut Engine),
) {
    // SAFETY: the caller's promise.
    let _ = unsafe { Registers::<false, 0>::new(engine, pc, frame, heap, top) }.rare(work);
}

impl Engine {
    /// Runs instructions until one has something to report.
    pub(super) fn run_instructions(&mut self) -> super::Event {
        self.dispatch.stack_floor = processor::stack_pointer().saturating_sub(HANDLER_STACK);
        loop {
            if let Some(event) = self.dispatch.event.take() {
                return event;
            }
            if self.dispatch.steps_back < 0 {
                self.dispatch.steps_back = STEPS_BACK;
                check_interrupts();
            }
            #[cfg(native_code)]
            self.refresh_mirror();
            let (heap, top) = (self.heap.raw().as_mut_ptr().cast(), self.heap.top() * 8);
            // SAFETY: `pc` is an instruction of code that lives as long as any engine does, and
            // `frame` is the frame that it expects.
            unsafe {
                let handler = self.dispatch.next_handler.take().unwrap_or_else(|| handler_at(self.dispatch.pc));
                handler(self, self.dispatch.pc, self.dispatch.frame, heap, top);
            }
        }
    }
}
