//! Engine code: from a procedure in the core IR to the words that the interpreter runs.
//!
//! | Stage | Files | Result |
//! | --- | --- | --- |
//! | generation | `generate`, `rules`, `goals`, `conditions` | a list of [`Line`]s, in which all jumps go forward |
//! | metering, for the profiler or the simulator | `metering` | the same, with instructions that count |
//! | assembly | `stack_maps`, `layout`, `assemble` | a [`Code`] |
//!
//! `listing` prints lines for `:code`. The instructions themselves are defined in `execute::instructions`.

mod assemble;
mod conditions;
mod generate;
mod goals;
mod layout;
mod listing;
mod metering;
#[cfg_attr(not(native_code), expect(dead_code, reason = "only native code unpacks lines"))]
mod packed;
mod rules;
mod stack_maps;

pub use super::execute::{Op, Traits};
pub use assemble::{Code, assemble};
pub use generate::{generate, generate_builtin};
pub use listing::listing;
pub use metering::meter;
#[cfg(native_code)]
pub use {assemble::handlers, layout::label_count};

use super::execute::Handler;
use crate::ir::{Kinds, Mode, Orders, ProcId};
use crate::term::{Cell, Closed, Sym};
use std::borrow::Cow;
use std::sync::Arc;

/// The cells of a frame before its slots: a return address, and the distance to its caller's frame.
pub const FRAME_HEADER: usize = 2;
/// The most cells that a frame may have without an `Enlarge`.
pub const SMALL_FRAME: usize = 64;

pub type Slot = u32;
pub type Label = usize;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Operand {
    /// A slot that already has its value.
    Slot(Slot),
    Const(Cell),
    /// The first occurrence of a slot, which the instruction fills. A listing marks it with `!`.
    First(Slot),
}

/// An instruction's argument that is neither an operand nor a label.
#[derive(Clone, Default)]
pub enum Detail {
    #[default]
    None,
    Functor(Cell),
    Function(Sym),
    Orders(Orders),
    Kinds(Kinds),
    Literal(Arc<Closed>),
    Procedure(ProcId),
    /// The mode to call a closure in, and the procedure that takes over if the arguments do not complete its call.
    Closure(Mode, ProcId),
    /// Keys for the labels after the first two.
    Table(Vec<Cell>),
    Effort(super::meter::Effort),
}

#[derive(Clone)]
pub struct Instruction {
    pub op: Op,
    pub operands: Vec<Operand>,
    pub labels: Vec<Label>,
    pub detail: Detail,
    /// Where a called function's value goes.
    pub result: Option<Slot>,
    /// Whether the next instruction belongs to the same unification, so that woken goals must wait for it.
    pub continues: bool,
    /// The forks that are open here, if the instruction has a stack map.
    pub forks: Vec<OpenFork>,
}

pub enum Line {
    Instruction(Instruction),
    Label(Label),
    /// A label that backtracking resumes at, with the forks that are open there.
    Alternative {
        label: Label,
        forks: Vec<OpenFork>,
        is_sequential: bool,
    },
}

impl Line {
    fn label(&self) -> Option<Label> {
        match self {
            Line::Label(label) | Line::Alternative { label, .. } => Some(*label),
            Line::Instruction(_) => None,
        }
    }
}

/// A fork that has not been joined yet. Stack maps list these, so that another worker can steal one from a frame that
/// is waiting. The fields are those of `ir::Fork`.
#[derive(Clone)]
pub struct OpenFork {
    pub ticket: Slot,
    pub procedure: ProcId,
    pub inputs: Arc<[Operand]>,
    pub rivals: Arc<[Operand]>,
    pub is_pcall: bool,
}

/// Tells the collector, and the search for work to steal, what a waiting frame holds.
/// One lies just before every address that a frame or a choice point can resume at.
#[repr(C)]
pub struct StackMap {
    pub info: *const FrameUse,
    /// The bytes of the frame that the code from here on uses.
    pub extent: u32,
    /// The byte offset of the slot that takes a returned value.
    pub result: u32,
}

/// The part of a stack map that is kept outside the code, because running the code does not need it.
pub struct FrameUse {
    /// The slots that hold terms which are still needed.
    pub live: Cow<'static, [Slot]>,
    /// Those of them that hold a *mark*, a height of the choice stack, that a cut will go back to.
    pub cuts: Vec<Slot>,
    /// Those that hold a mark of any kind, and the one among them that is for the choice point of `catch/3`.
    pub marks: Vec<Slot>,
    pub catch: Option<Slot>,
    /// Whether, as an alternative, it must stay on this worker.
    pub is_sequential: bool,
    pub forks: Vec<OpenFork>,
    /// The careful handler of the next instruction, if woken goals must wait for it.
    pub continues: Option<Handler>,
    /// The procedure whose code this is, or `None` for the engine's own stubs.
    pub owner: Option<ProcId>,
}

impl FrameUse {
    /// For one of the engine's own stubs, which needs just these slots.
    pub const fn keeping(live: &'static [Slot]) -> FrameUse {
        FrameUse {
            live: Cow::Borrowed(live),
            cuts: Vec::new(),
            marks: Vec::new(),
            catch: None,
            is_sequential: true,
            forks: Vec::new(),
            continues: None,
            owner: None,
        }
    }

    /// Whether it says the same as another of the same procedure. One with open forks is like no other.
    fn is_like(&self, other: &FrameUse) -> bool {
        let rest = |own: &FrameUse| (own.catch, own.is_sequential, own.continues.map(|handler| handler as usize));
        (&self.live, &self.cuts, &self.marks, rest(self)) == (&other.live, &other.cuts, &other.marks, rest(other))
            && self.forks.is_empty()
            && other.forks.is_empty()
    }

    /// For a stub that is an alternative which another worker may steal.
    pub const fn for_any_worker(mut self) -> FrameUse {
        self.is_sequential = false;
        self
    }
}

/// The distance of a slot from the start of its frame, in bytes.
pub const fn slot_offset(slot: Slot) -> u32 {
    (slot + FRAME_HEADER as u32) * 8
}
