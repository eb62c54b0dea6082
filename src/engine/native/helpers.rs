//! The Rust functions that native code uses: handlers that it jumps to, and *helpers* that it calls and that return.

use super::plan::PlanStep;
use crate::engine::code::FRAME_HEADER;
use crate::engine::execute::{Break, Handler, Word, leave_registers, unify_compounds_in_line};
use crate::engine::memory::RawHeap;
use crate::engine::{Builtin, BuiltinCode, Engine};
use crate::term::{Cell, Store, Sym, arithmetic};
use std::sync::atomic::Ordering::Acquire;

/// Profiles an instruction, and then interprets it.
pub static PROBE: Handler = arrive::<false>;
/// Where a side exit ends. It counts the exit and interprets the instruction, whatever handler that has.
pub static EXIT: Handler = arrive::<true>;
/// As `EXIT`, for a side exit from nested calls. It takes the frames that they wrote in place of an instruction, and
/// goes on at the engine's `pc`.
pub static UNWOUND: Handler = unwound;

unsafe extern "C-unwind" fn arrive<const IS_EXIT: bool>(
    engine: *mut Engine,
    pc: *const Word,
    frame: *mut Cell,
    heap: *mut u8,
    top: usize,
) {
    // SAFETY: these are a running engine's registers, and the instruction has had a probe, which
    // put its step after its handler.
    let step = unsafe { &**pc.add(1).cast::<*const PlanStep>() };
    let work = |engine: &mut Engine| {
        // An exit at the end of a slice is no sign of a wrong guess, so it is not counted.
        if IS_EXIT && engine.dispatch.fuel > 0 {
            engine.program.note_exit(step);
        }
        engine.dispatch.next_handler = Some(step.interpreter);
        if engine.observe(step) && engine.program.native.tuning.is_immediate {
            engine.program.recompile_at_once(step.owner);
            // A probe goes on in the new code. An exit must not, since it could exit here again for ever.
            if !IS_EXIT && step.profile.is_compiled.load(Acquire) {
                engine.dispatch.next_handler = None;
            }
        }
    };
    // SAFETY: as above.
    unsafe { leave_registers(engine, pc, frame, heap, top, work) };
}

/// Moves the frames that nested calls wrote, from `outermost` up, to their place at `frame`.
unsafe extern "C-unwind" fn unwound(
    engine: *mut Engine,
    outermost: *const Word,
    frame: *mut Cell,
    heap: *mut u8,
    top: usize,
) {
    // SAFETY: the frames were written in the room that the limit test leaves above `frame`.
    unsafe {
        let outer_cells = ((*engine).mirror.unwind_area - outermost as usize) / 8;
        let cells = outer_cells + crate::engine::code::SMALL_FRAME - FRAME_HEADER;
        std::ptr::copy(outermost.add(FRAME_HEADER).cast(), frame.add(FRAME_HEADER), cells);
        arrive::<true>(engine, (*engine).dispatch.pc, frame.add(outer_cells), heap, top);
    }
}

/// A helper that builds no terms. It takes the engine, the heap's top and two resolved terms. It must not unwind, or
/// move the heap.
pub type Helper = unsafe extern "C" fn(*mut Engine, usize, Cell, Cell) -> i64;

/// What a helper returns if the interpreter must do the work. Native code then takes a side exit.
pub const UNKNOWN: i64 = 2;

/// One if the terms unify, zero if not.
pub unsafe extern "C" fn unify(engine: *mut Engine, top: usize, left: Cell, right: Cell) -> i64 {
    // SAFETY: the mirror is that of a running engine.
    match unsafe { unify_compounds_in_line(engine, (*engine).mirror.heap as *mut u8, top, left, right) } {
        Ok(()) => 1,
        Err(Break::Fail) => 0,
        // SAFETY: as above.
        Err(_) => unsafe { unify_large(engine, top, left, right) },
    }
}

#[cold]
unsafe extern "C" fn unify_large(engine: *mut Engine, top: usize, left: Cell, right: Cell) -> i64 {
    // SAFETY: native code calls `unify` with its own registers. Unification builds nothing, so the heap stays put.
    unsafe { run_or_undo(&mut *engine, top, |engine| Some(engine.unify_fully(left, right))) }
}

/// # Safety
/// The engine must be running, with this top.
unsafe fn heap_of<'a>(engine: *mut Engine, top: usize) -> &'a Store {
    // SAFETY: every cell below the top has been written.
    Store::new(unsafe { std::slice::from_raw_parts((*engine).mirror.heap as *const Cell, top / 8) })
}

/// The standard order of the terms, from -1 to 1. Whatever stops this will stop the interpreter too.
pub unsafe extern "C" fn order(engine: *mut Engine, top: usize, left: Cell, right: Cell) -> i64 {
    // SAFETY: native code calls this with its own registers.
    let (heap, symbols) = unsafe { (heap_of(engine, top), (*engine).symbols()) };
    without_unwinding(|| heap.compare(left, right, symbols) as i64).unwrap_or(UNKNOWN)
}

/// One if the terms are identical, zero if not.
pub unsafe extern "C" fn identical(engine: *mut Engine, top: usize, left: Cell, right: Cell) -> i64 {
    // SAFETY: as for `order`.
    let heap = unsafe { heap_of(engine, top) };
    without_unwinding(|| heap.identical(left, right)).map_or(UNKNOWN, i64::from)
}

/// One if the terms are identical, zero if they clash, and `UNKNOWN` if it may depend on a variable.
pub unsafe extern "C" fn alike(engine: *mut Engine, top: usize, left: Cell, right: Cell) -> i64 {
    // SAFETY: as for `order`.
    let heap = unsafe { heap_of(engine, top) };
    match without_unwinding(|| heap.first_difference(left, right)) {
        Some((left, right)) if left == right => 1,
        Some((left, right)) if !left.is_var() && !right.is_var() => 0,
        _ => UNKNOWN,
    }
}

/// A helper that may build terms, and so move the heap. It takes the engine, the heap's top, what to run, and the
/// address of the arguments. It leaves the heap's new address and top in the mirror, and must not unwind.
pub type AllocatingHelper = unsafe extern "C" fn(*mut Engine, usize, usize, *mut Cell) -> i64;

/// Runs an undoable built-in: one if it succeeds, zero if it fails.
pub unsafe extern "C" fn builtin(engine: *mut Engine, top: usize, builtin: usize, arguments: *mut Cell) -> i64 {
    // SAFETY: native code passes its registers, the address of a built-in, and as many arguments as that takes.
    let (engine, builtin) = unsafe { (&mut *engine, &*(builtin as *const Builtin)) };
    let arguments = unsafe { std::slice::from_raw_parts_mut(arguments, builtin.arity) };
    let work = |engine: &mut Engine| {
        for argument in arguments.iter_mut() {
            *argument = engine.heap.resolve(*argument);
        }
        let BuiltinCode::Plain(run) = builtin.run else { return None };
        run(engine, arguments).ok()
    };
    // SAFETY: as above.
    unsafe { run_or_undo(engine, top, work) }
}

/// Applies an arithmetic function to `ARITY` numbers, and puts the result in place of the first.
pub unsafe extern "C" fn function<const ARITY: usize>(
    engine: *mut Engine,
    top: usize,
    name: usize,
    arguments: *mut Cell,
) -> i64 {
    // SAFETY: native code passes its registers and this many arguments.
    let (engine, arguments) = unsafe { (&mut *engine, std::slice::from_raw_parts_mut(arguments, ARITY)) };
    let work = |engine: &mut Engine| {
        if let [x, y] = *arguments
            && let Some(result) = engine.heap.wide_result(Sym(name as u32), x, y)
        {
            arguments[0] = result;
            return Some(true);
        }
        let (name, first) = (Sym(name as u32), engine.heap.number(arguments[0])?);
        let result = match arguments.get(1) {
            Some(&second) => arithmetic::binary(name)?(first, engine.heap.number(second)?),
            None => arithmetic::unary(name)?(first),
        };
        arguments[0] = engine.heap.add_number(result.ok()?);
        Some(true)
    };
    // SAFETY: as above.
    unsafe { run_or_undo(engine, top, work) }
}

/// Does an allocating helper's work. If that raises an error, is stopped or wakes a goal, it is undone and the result
/// is `UNKNOWN`, so that the interpreter can do it again and deal with what follows.
///
/// # Safety
/// The engine must be running, with this top.
#[inline(always)]
unsafe fn run_or_undo(engine: &mut Engine, top: usize, work: impl FnOnce(&mut Engine) -> Option<bool>) -> i64 {
    // SAFETY: every cell below the top has been written.
    unsafe { engine.heap.raw().set_len(top / 8) };
    if engine.is_collection_due() {
        return UNKNOWN;
    }
    // With the boundary at the top, every binding of an existing variable is trailed, and so can be undone.
    let (entries, boundary) = (engine.trail.len(), std::mem::replace(&mut engine.dispatch.boundary, top));
    let outcome = without_unwinding(|| work(engine))
        .flatten()
        .filter(|&succeeded| !succeeded || engine.solving.agenda.woken.is_empty());
    engine.dispatch.boundary = boundary;
    if outcome != Some(true) {
        engine.undo_to(entries);
        engine.solving.agenda.woken.clear();
        engine.heap.raw().truncate(top / 8);
    } else if engine.trail.len() > entries {
        engine.forget_undos(entries, boundary);
    }
    engine.refresh_mirror();
    engine.mirror.helper_top = engine.heap.top() * 8;
    outcome.map_or(UNKNOWN, i64::from)
}

/// Nothing may unwind through native code. If the work stops or panics, it will again when the interpreter does it.
fn without_unwinding<T>(work: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok()
}
