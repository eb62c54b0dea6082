//! What native code jumps to, and calls.

use super::plan::Step;
use crate::engine::code::FRAME_HEADER;
use crate::engine::execute::{Break, Handler, Word, clash, leave_registers, unify_compounds};
use crate::engine::memory::RawHeap;
use crate::engine::{Builtin, Engine};
use crate::term::{Cell, Store, Sym, arithmetic};
use std::sync::atomic::Ordering::Acquire;

pub static PROBE: Handler = arrive::<false>;
/// Interprets the instruction, whatever handler it has.
pub static EXIT: Handler = arrive::<true>;
/// As `EXIT` to the engine's `pc`, given the frames that nested calls have written as they unwound.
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
    let step = unsafe { &**pc.add(1).cast::<*const Step>() };
    let work = |engine: &mut Engine| {
        if IS_EXIT && engine.dispatch.fuel > 0 {
            engine.program.note_exit(step);
        }
        engine.dispatch.next_handler = Some(step.interpreter);
        if engine.observe(step) && engine.program.native.tuning.is_immediate {
            engine.program.review_at_once(step.owner);
            engine.dispatch.next_handler.take_if(|_| !IS_EXIT && step.profile.is_compiled.load(Acquire));
        }
    };
    // SAFETY: as above.
    unsafe { leave_registers(engine, pc, frame, heap, top, work) };
}

unsafe extern "C-unwind" fn unwound(
    engine: *mut Engine,
    outermost: *const Word,
    frame: *mut Cell,
    heap: *mut u8,
    top: usize,
) {
    // SAFETY: the frames were written in the room that the limit test leaves above `frame`.
    unsafe {
        let outer_cells = ((*engine).mirror.image - outermost as usize) / 8;
        let cells = outer_cells + crate::engine::code::SMALL_FRAME - FRAME_HEADER;
        std::ptr::copy(outermost.add(FRAME_HEADER).cast(), frame.add(FRAME_HEADER), cells);
        arrive::<true>(engine, (*engine).dispatch.pc, frame.add(outer_cells), heap, top);
    }
}

/// Takes the engine, the heap's top and two resolved terms. It must not unwind, or move the heap.
pub type Service = unsafe extern "C" fn(*mut Engine, usize, Cell, Cell) -> i64;

/// What a service answers if the interpreter must do the work.
pub const UNKNOWN: i64 = 2;

/// One if the terms unify, zero if not.
pub unsafe extern "C" fn unify(engine: *mut Engine, top: usize, left: Cell, right: Cell) -> i64 {
    // SAFETY: the mirror is that of a running engine.
    match unsafe { unify_compounds(engine, (*engine).mirror.heap as *mut u8, top, left, right) } {
        Ok(()) => 1,
        Err(Break::Fail) => 0,
        Err(_) => UNKNOWN,
    }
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
    guarded(|| heap.compare(left, right, symbols) as i64).unwrap_or(UNKNOWN)
}

/// One if the terms are identical, zero if not.
pub unsafe extern "C" fn identical(engine: *mut Engine, top: usize, left: Cell, right: Cell) -> i64 {
    // SAFETY: as for `order`.
    let heap = unsafe { heap_of(engine, top) };
    let verdict = glance(heap, left, right, &mut 64).or_else(|| guarded(|| heap.identical(left, right)));
    verdict.map_or(UNKNOWN, i64::from)
}

/// One if the terms are identical, zero if they clash.
pub unsafe extern "C" fn alike(engine: *mut Engine, top: usize, left: Cell, right: Cell) -> i64 {
    // SAFETY: as for `order`.
    glance(unsafe { heap_of(engine, top) }, left, right, &mut 64).map_or(UNKNOWN, i64::from)
}

/// Compares small terms as far as their first variable.
fn glance(heap: &Store, left: Cell, right: Cell, compounds: &mut u32) -> Option<bool> {
    let (left, right) = (heap.resolve(left), heap.resolve(right));
    if left == right || clash(left, right) {
        return Some(left == right);
    } else if left.is_var() || right.is_var() {
        return None;
    } else if !left.is_compound() && !right.is_compound() {
        return Some(heap.blob(left) == heap.blob(right));
    } else if heap.key(left) != heap.key(right) {
        return Some(false);
    }
    *compounds = compounds.checked_sub(1)?;
    let mut verdicts = heap
        .arguments(left)
        .iter()
        .zip(heap.arguments(right))
        .map(|(&left, &right)| glance(heap, left, right, compounds));
    verdicts.find(|verdict| *verdict != Some(true)).unwrap_or(Some(true))
}

/// Takes the engine, the heap's top, what to do, and the address of its arguments. It must not unwind.
/// It may build terms, and leaves the heap's new place and top in the mirror.
pub type Task = unsafe extern "C" fn(*mut Engine, usize, usize, *mut Cell) -> i64;

/// Runs an undoable built-in: one if it succeeds, zero if it fails.
pub unsafe extern "C" fn builtin(engine: *mut Engine, top: usize, builtin: usize, arguments: *mut Cell) -> i64 {
    // SAFETY: native code passes its registers, the address of a built-in, and as many arguments as that takes.
    let (engine, builtin) = unsafe { (&mut *engine, &*(builtin as *const Builtin)) };
    let arguments = unsafe { std::slice::from_raw_parts_mut(arguments, builtin.arity) };
    let work = |engine: &mut Engine| {
        arguments.iter_mut().for_each(|argument| *argument = engine.heap.resolve(*argument));
        (builtin.run)(engine, arguments).ok()
    };
    // SAFETY: as above.
    unsafe { try_out(engine, top, work) }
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
        let (name, first) = (Sym(name as u32), engine.heap.number(arguments[0])?);
        let result = match arguments.get(1) {
            Some(&second) => arithmetic::binary(name)?(first, engine.heap.number(second)?),
            None => arithmetic::unary(name)?(first),
        };
        arguments[0] = engine.heap.add_number(result.ok()?);
        Some(true)
    };
    // SAFETY: as above.
    unsafe { try_out(engine, top, work) }
}

/// Undoes the work if it raises an error, is stopped or wakes a goal.
///
/// # Safety
/// The engine must be running, with this top.
#[inline(always)]
unsafe fn try_out(engine: &mut Engine, top: usize, work: impl FnOnce(&mut Engine) -> Option<bool>) -> i64 {
    // SAFETY: every cell below the top has been written.
    unsafe { engine.heap.raw().set_len(top / 8) };
    if engine.is_collection_due() {
        return UNKNOWN;
    }
    let (entries, boundary) = (engine.trail.len(), std::mem::replace(&mut engine.dispatch.boundary, top));
    let outcome =
        guarded(|| work(engine)).flatten().filter(|&succeeded| !succeeded || engine.solving.agenda.woken.is_empty());
    engine.dispatch.boundary = boundary;
    if outcome != Some(true) {
        engine.undo_to(entries);
        engine.solving.agenda.woken.clear();
        engine.heap.raw().truncate(top / 8);
    } else if engine.trail.len() > entries {
        engine.forget_undos(entries, boundary);
    }
    engine.refresh_mirror();
    engine.mirror.task_top = engine.heap.top() * 8;
    outcome.map_or(UNKNOWN, i64::from)
}

/// Nothing may unwind through native code. If the work stops or panics, it will again when the interpreter does it.
fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok()
}
