//! Instructions that call and return.

use super::processor::opaque;
use super::registers::{Operands, cell, succeed_if};
use super::{Break, Flow, Registers, Word};
use crate::engine::code::{FRAME_HEADER, SMALL_FRAME, StackMap};
use crate::engine::{Builtin, BuiltinCode, Event, GoalKey, Procedure, Reach};
use crate::ir::ProcId;
use crate::term::{Cell, Tag, sym};
use std::mem::MaybeUninit;
use std::sync::Arc;

/// The most arguments that a quick handler passes.
const FEW: usize = 24;

/// The arguments of a built-in. The cells that are not used are never written.
struct Arguments<const N: usize> {
    cells: [MaybeUninit<Cell>; N],
    count: usize,
}

impl<const N: usize> Arguments<N> {
    #[inline(always)]
    fn new() -> Self {
        Arguments { cells: [MaybeUninit::uninit(); N], count: 0 }
    }

    #[inline(always)]
    fn push(&mut self, value: Cell) {
        self.cells[self.count].write(value);
        self.count += 1;
    }

    #[inline(always)]
    fn as_slice(&self) -> &[Cell] {
        // SAFETY: `push` wrote the first `count` cells.
        unsafe { std::slice::from_raw_parts(self.cells.as_ptr().cast(), self.count) }
    }
}

impl<const Q: bool, const S: u32> Registers<Q, S> {
    /// Moves to the frame for a call, with its header filled in. Without a stack map it is a last call.
    #[inline(always)]
    pub(super) fn open_frame(&mut self, stack_map: Option<&StackMap>) {
        let (old, protected) = (self.frame, self.engine().dispatch.protected);
        let (frame, resume, link) = match stack_map {
            Some(stack_map) => (self.slot_at(stack_map.extent).max(protected), cell(self.pc as Word), 0),
            None if old >= protected => return,
            None => (protected, self.load(old), self.load(old.wrapping_add(1)).bits()),
        };
        self.store(frame, resume);
        self.store(frame.wrapping_add(1), cell(link + (frame as u64 - old as u64)));
        self.frame = frame;
    }

    #[inline(always)]
    pub(super) fn pass(&mut self, position: usize, argument: Cell) {
        self.store(self.frame.wrapping_add(FRAME_HEADER + position), argument);
    }

    /// The one limit test, which covers heap, stack, interrupts and requests for work: all are
    /// looked at when the fuel runs out, and there is room for whatever comes before that.
    #[inline(always)]
    pub(super) fn enter(&mut self, procedure: &Procedure) -> Flow {
        self.pc = procedure.entry();
        let engine = self.engine();
        engine.dispatch.fuel -= 1;
        if engine.dispatch.fuel < 0 {
            std::hint::cold_path();
            engine.dispatch.entering = procedure;
            // The dispatch loop runs only while there is no event.
            std::mem::forget(engine.dispatch.event.replace(Event::Poll));
            self.save();
            return Err(Break::Leave);
        }
        Ok(())
    }

    /// Goes on where the work in `rare` has sent control: into a procedure, or back to a frame that was waiting.
    #[inline(always)]
    pub(super) fn follow_engine(&mut self) -> Flow {
        let Some(callee) = self.engine().entering() else {
            self.pc = self.engine().dispatch.pc;
            return Ok(());
        };
        self.engine().dispatch.entering = std::ptr::null();
        self.enter(callee)
    }

    /// Calls with the arguments that a closure holds, and then the operands from `first` on. The arguments are gathered
    /// before any is stored, since the new frame may overlap the old.
    #[inline(always)]
    fn call_with(
        &mut self,
        procedure: &Procedure,
        before: Captured,
        operands: Operands,
        first: usize,
        stack_map: Option<&StackMap>,
    ) -> Flow {
        let count = operands.count - first;
        if before.count + count > FEW {
            self.rare(|engine| {
                engine.ensure_frames(
                    before.count + count + stack_map.map_or(0, |stack_map| stack_map.extent as usize / 8),
                )
            })?;
        }
        if S == 0 {
            self.gather_many(operands, first)?;
            self.open_frame(stack_map);
            for position in 0..count {
                // SAFETY: `gather_many` wrote this many. A volatile read keeps the short loop from becoming a call.
                let argument = unsafe { self.engine().dispatch.scratch.as_ptr().add(position).read_volatile() };
                self.pass(before.count + position, argument);
            }
        } else {
            let mut arguments = [Cell::int(0); 8];
            self.each(
                operands,
                first,
                #[inline(always)]
                |r, position| {
                    arguments[position] = r.value(operands, position)?;
                    Ok(())
                },
            )?;
            self.open_frame(stack_map);
            self.each(
                operands,
                first,
                #[inline(always)]
                |r, position| {
                    r.pass(before.count + position - first, arguments[position]);
                    Ok(())
                },
            )?;
        }
        for position in 0..before.count {
            opaque();
            self.pass(position, self.field(before.closure, Tag::Struct, 1 + position));
        }
        self.enter(procedure)
    }

    #[inline(always)]
    fn gather_many(&mut self, operands: Operands, first: usize) -> Flow {
        const { assert!(FEW + FRAME_HEADER <= SMALL_FRAME) };
        if operands.count > self.engine().dispatch.scratch.len() {
            self.rare(|engine| engine.dispatch.scratch.resize(operands.count, Cell::int(0)))?;
        }
        self.each(
            operands,
            first,
            #[inline(always)]
            |r, position| {
                let argument = r.value(operands, position)?;
                // SAFETY: the scratch area was just seen to be long enough.
                unsafe { *r.engine().dispatch.scratch.get_unchecked_mut(position - first) = argument };
                Ok(())
            },
        )
    }

    /// Returns to the caller.
    #[inline(always)]
    pub(super) fn leave(&mut self) {
        self.pc = self.load(self.frame).bits() as *const Word;
        let link = self.load(self.frame.wrapping_add(1));
        self.frame = self.frame.wrapping_byte_sub(link.bits() as usize);
    }

    #[inline(always)]
    pub(super) fn leave_with(&mut self, value: Cell) {
        self.leave();
        // SAFETY: `pc` is a return address.
        let result = unsafe { StackMap::before(self.pc) }.result;
        debug_assert!(result != 0, "a value was returned to a call that takes none");
        self.store(self.slot_at(result), value);
    }
}

/// The arguments that a closure holds.
#[derive(Clone, Copy, Default)]
struct Captured {
    closure: Cell,
    count: usize,
}

#[inline(always)]
pub(super) fn call<const LAST: bool, const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, procedure) = (r.counted_operands(), r.reference::<Procedure>());
    let stack_map = (!LAST).then(|| r.stack_map());
    r.call_with(procedure, Captured::default(), operands, 0, stack_map)
}

#[inline(always)]
pub(super) fn apply<const LAST: bool, const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, mode, otherwise) = (r.counted_operands(), r.word() as u32, r.reference::<Procedure>());
    let stack_map = (!LAST).then(|| r.stack_map());
    let closure = r.resolved(operands, 0)?;
    let functor = if closure.is(Tag::Struct) { r.field(closure, Tag::Struct, 0) } else { closure };
    let is_named = closure.is(Tag::Struct) || closure.is(Tag::Atom);
    if is_named && let Some(first) = functor.name().as_function() {
        let captured = Captured { closure, count: functor.arity() };
        let procedure = r.engine().cached_procedure(ProcId(first + mode));
        let procedure = procedure.map_or_else(|| r.rare(|engine| engine.cache_procedure(ProcId(first + mode))), Ok)?;
        if procedure.heading.arity == captured.count + operands.count - 1 {
            return r.call_with(procedure, captured, operands, 1, stack_map);
        }
    }
    // A partial application, or an error, is rare. Only the careful handler goes past this line.
    r.rare(|_| ())?;
    r.call_with(otherwise, Captured::default(), operands, 0, stack_map)
}

#[inline(always)]
pub(super) fn call_goal<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.counted_operands();
    let functor_of =
        |r: &Registers<Q, S>, goal: Cell| if goal.is(Tag::Struct) { r.field(goal, Tag::Struct, 0) } else { goal };
    let (mut module, mut goal) = (r.resolved(operands, 0)?, r.resolved(operands, 1)?);
    if functor_of(r, goal) == Cell::functor(sym::COLON, 2) {
        (module, goal) = (r.resolve(r.field(goal, Tag::Struct, 1)), r.resolve(r.field(goal, Tag::Struct, 2)));
    }
    let functor = functor_of(r, goal);
    let callee = r.engine().recent_callee(GoalKey { module, functor, extra: operands.count - 2 });
    // SAFETY: the program never drops a procedure, and outlives the engine.
    let Some(procedure) = (unsafe { callee.as_ref() }) else { return Ok(()) };
    if module != Cell::atom(sym::SYSTEM) {
        r.engine().announce(procedure.id);
    }
    r.call_with(procedure, Captured { closure: goal, count: functor.arity() }, operands, 2, None)
}

/// Runs a built-in on the operands.
#[inline(always)]
fn run<const Q: bool, const S: u32>(r: &mut Registers<Q, S>, operands: Operands, procedure: &Procedure) -> Flow {
    if Q {
        return Err(Break::Rare);
    }
    let builtin = procedure.builtin().expect("only built-ins are compiled to this instruction");
    if builtin.reach != Reach::Engine && !r.rare(|engine| engine.may_reach(builtin.reach))? {
        return Err(Break::Leave);
    }
    let mut arguments = Arguments::<{ Builtin::MAX_ARITY }>::new();
    for position in 0..operands.count {
        arguments.push(r.resolved(operands, position)?);
    }
    let outcome = r.rare(|engine| {
        let outcome = match &builtin.run {
            BuiltinCode::Plain(run) => run(engine, arguments.as_slice()),
            BuiltinCode::Bound(run) => {
                // SAFETY: an engine holds the same program from start to end, which every instruction relies on: its
                // own code and `procedure` are parts of that program. The program is shared, so `&mut Engine` gives no
                // unique access to it, and the type of `run` keeps the reference from outliving this call.
                let program = unsafe { &*Arc::as_ptr(engine.program()) };
                run(program, engine, arguments.as_slice())
            }
        };
        outcome.map_err(|fault| engine.raise(*fault, Some(procedure)))
    })?;
    succeed_if(outcome.map_err(|()| Break::Leave)?)
}

#[inline(always)]
pub(super) fn builtin<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, procedure, _) = (r.counted_operands(), r.reference::<Procedure>(), r.stack_map());
    run(r, operands, procedure)
}

#[inline(always)]
pub(super) fn transfer<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (operands, procedure) = (r.counted_operands(), r.reference::<Procedure>());
    run(r, operands, procedure)?;
    r.follow_engine()
}

#[inline(always)]
pub(super) fn give<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let operands = r.operands(1);
    let value = r.value(operands, 0)?;
    r.leave_with(value);
    r.count_step_back()
}

#[inline(always)]
pub(super) fn proceed<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    r.leave();
    r.count_step_back()
}

#[inline(always)]
pub(super) fn enlarge<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let cells = r.word() as usize / 8;
    r.rare(|engine| engine.ensure_frames(cells))
}
