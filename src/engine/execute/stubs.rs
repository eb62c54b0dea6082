//! Pieces of code, one instruction each, that belong to no procedure.

use super::registers::succeed_if;
use super::{Backtrack, Break, Flow, Handler, Registers, Word, careful, choices, instruction, quick};
use crate::engine::code::{FrameUse, Slot, StackMap, slot_offset};
use crate::engine::{Engine, Procedure};

#[repr(C)]
pub struct Stub {
    stack_map: StackMap,
    pub handler: Handler,
}

impl Stub {
    /// The result of a call that returns here goes to the frame's last slot.
    const fn new(handler: Handler, info: &'static FrameUse, slots: Slot) -> Stub {
        let stack_map = StackMap { info, extent: slot_offset(slots), result: slot_offset(slots) - 8 };
        Stub { stack_map, handler }
    }

    pub fn live_slots(&self) -> &[Slot] {
        &self.stack_map.info().live
    }

    /// The bytes of the frame that it uses.
    pub fn extent(&self) -> usize {
        self.stack_map.extent as usize
    }

    #[inline(always)]
    pub fn entry(&'static self) -> *const Word {
        (&raw const *self).cast::<StackMap>().wrapping_add(1).cast()
    }
}

static KEEP_NOTHING: FrameUse = FrameUse::keeping(&[]);
static KEEP_FIRST: FrameUse = FrameUse::keeping(&[0]);
static KEEP_TWO: FrameUse = FrameUse::keeping(&[0, 1]);
static KEEP_THREE: FrameUse = FrameUse::keeping(&[0, 1, 2]);
static KEEP_CURSOR: FrameUse = FrameUse::keeping(&[0, 1, 2, 3, 4]).for_any_worker();

/// Backtracks.
pub static FAIL: Stub = Stub::new(quick::<Backtrack, 0>, &KEEP_NOTHING, 0);
/// The alternative of a choice point that has none.
pub static SPENT: Stub = Stub::new(quick::<Spent, 0>, &KEEP_NOTHING, 0);
/// Where a goal returns to. The bottom frame holds the term to report, and the value.
pub static ANSWER: Stub = Stub::new(careful::<Answer>, &KEEP_FIRST, 2);
/// The alternative of the bottom choice point.
pub static EXHAUSTED: Stub = Stub::new(careful::<Land>, &KEEP_FIRST, 2);
/// The alternative of the choice point of `catch/3`, whose arguments it keeps.
pub static CATCH: Stub = Stub::new(careful::<Land>, &KEEP_THREE, 4);
/// Where a watched call returns to. Its frame holds its record, and then its value.
pub static EXIT_PORT: Stub = Stub::new(careful::<Exit>, &KEEP_FIRST, 2);
/// The alternatives of the choice points before and after a watched call.
pub static FAIL_PORT: Stub = Stub::new(careful::<Land>, &KEEP_FIRST, 2);
pub static REDO_PORT: Stub = Stub::new(careful::<Redo>, &KEEP_FIRST, 2);
/// Where the clauses of a tabled predicate return to, and where the join of its modes does.
pub static NEW_ANSWER: Stub = Stub::new(careful::<NewAnswer>, &KEEP_TWO, 2);
pub static JOINED: Stub = Stub::new(careful::<Joined>, &KEEP_TWO, 2);
/// The alternative of the choice point of a call that is filling a table.
pub static COMPLETE: Stub = Stub::new(careful::<Complete>, &KEEP_THREE, 3);
/// The alternative of the choice point of a call that is reading an incomplete table.
pub static FEED: Stub = Stub::new(careful::<Feed>, &KEEP_THREE, 3);
/// The alternative of the choice point of a call that is reading a complete table.
pub static NEXT_ANSWER: Stub = Stub::new(careful::<NextAnswer>, &KEEP_CURSOR, 5);
/// The code of a procedure until it is compiled. Its operand is the procedure's address.
pub const COMPILE: Handler = careful::<Compile>;

instruction!(Spent => spent);
instruction!(Answer => answer);
instruction!(Land => land);
instruction!(Exit => exit);
instruction!(Redo => redo);
instruction!(Compile => compile);
instruction!(NewAnswer => new_answer);
instruction!(Joined => joined);
instruction!(Complete => complete);
instruction!(Feed => feed);
instruction!(NextAnswer => next_answer);

#[inline(always)]
fn spent<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    choices::trust(r)?;
    Err(Break::Fail)
}

fn answer<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let (report, value) = (r.load(r.slot_at(slot_offset(0))), r.load(r.slot_at(slot_offset(1))));
    r.rare(|engine| engine.answer(value, report))?;
    Err(Break::Leave)
}

fn land<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    r.rare(|engine| engine.land())?;
    Err(Break::Leave)
}

fn redo<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    r.rare(|engine| engine.redo_port())?;
    Err(Break::Leave)
}

fn exit<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    match r.rare(|engine| engine.exit_port())?.ok_or(Break::Leave)? {
        Some(value) => r.leave_with(value),
        None => r.leave(),
    }
    Ok(())
}

fn compile<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    let procedure = r.reference::<Procedure>();
    let entry = r.fallible(|engine| engine.compile(procedure))?;
    r.jump(entry)
}

#[inline(always)]
fn new_answer<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    succeed_if(r.fallible(Engine::add_answer)?)?;
    r.follow_engine()
}

#[inline(always)]
fn joined<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    succeed_if(r.fallible(Engine::add_joined_answer)?)?;
    r.follow_engine()
}

#[inline(always)]
fn complete<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    succeed_if(r.fallible(Engine::go_on_generating)?)?;
    r.follow_engine()
}

#[inline(always)]
fn feed<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    succeed_if(r.fallible(Engine::feed)?)?;
    r.follow_engine()
}

#[inline(always)]
fn next_answer<const Q: bool, const S: u32>(r: &mut Registers<Q, S>) -> Flow {
    succeed_if(r.fallible(Engine::return_next_answer)?)?;
    r.follow_engine()
}
