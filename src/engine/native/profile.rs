//! Probes: handlers that note what an instruction is given, and then run it.
//!
//! A probe takes itself out after a number of runs, so profiling costs the same however long a
//! program goes on.

use super::plan::{Plan, Step};
use super::services::PROBE;
use crate::engine::code::{Detail, Op, Operand};
use crate::engine::execute::Word;
use crate::engine::{Engine, Program};
use crate::ir::ProcId;
use crate::term::{Blob, Cell, Tag};
use std::sync::atomic::Ordering::{Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicU32, AtomicU64};

/// How many operands of an instruction are watched.
const WATCHED: usize = 10;
/// How many closures one call tells apart.
const CLOSURES: usize = 4;

/// Calls with more arguments than this are left to the interpreter.
pub const MOST_ARGUMENTS: usize = 32;

/// A set of tags.
pub type Tags = u8;

pub const fn tag_bit(tag: Tag) -> Tags {
    1 << tag as u8
}

pub const VARIABLE: Tags = tag_bit(Tag::Ref) | tag_bit(Tag::Watched);
pub const IMMEDIATE: Tags = tag_bit(Tag::Int) | tag_bit(Tag::Atom);
pub const NUMBER: Tags = tag_bit(Tag::Int) | tag_bit(Tag::Boxed);
pub const BOUND: Tags = !VARIABLE & !tag_bit(Tag::Header);

/// The tags that an operand has resolved to, and three flags.
#[derive(Clone, Copy)]
pub struct Seen(u16);

impl Seen {
    const INDIRECT: u16 = 1 << 8;
    const FLOAT: u16 = 1 << 9;
    const NO_SMALL_NUMBER: u16 = 1 << 10;
    /// What to assume of an operand that is not watched.
    pub const ANY: Seen = Seen(Seen::NO_SMALL_NUMBER - 1);

    pub fn tags(self) -> Tags {
        self.0 as Tags
    }

    pub fn has(self, tags: Tags) -> bool {
        self.tags() & tags != 0
    }

    /// Whether it was ever a bound variable.
    pub fn is_indirect(self) -> bool {
        self.0 & Seen::INDIRECT != 0
    }

    pub fn has_float(self) -> bool {
        self.0 & Seen::FLOAT != 0
    }

    /// Whether it was only ever a small integer or a float.
    pub fn is_small_number(self) -> bool {
        self.0 & Seen::NO_SMALL_NUMBER == 0
    }
}

/// Workers write this without a lock. A lost note costs an exit, never a wrong result.
#[derive(Default)]
pub struct Profile {
    runs: AtomicU32,
    /// The runs since the probe was last put in.
    recent: AtomicU32,
    exits: AtomicU32,
    operands: [AtomicU16; WATCHED],
    /// For an instruction that unifies with a compound, the argument that each operand met.
    parts: [AtomicU16; WATCHED],
    closures: [AtomicU64; CLOSURES],
    /// The runs with any other closure.
    strangers: AtomicU32,
    pub is_compiled: AtomicBool,
}

fn increment(counter: &AtomicU32) -> u32 {
    let count = counter.load(Relaxed).saturating_add(1);
    counter.store(count, Relaxed);
    count
}

impl Profile {
    pub fn runs(&self) -> u32 {
        self.runs.load(Relaxed)
    }

    pub fn recent_runs(&self) -> u32 {
        self.recent.load(Relaxed)
    }

    pub fn note_exit(&self) -> u32 {
        increment(&self.exits)
    }

    pub fn operand(&self, position: usize) -> Seen {
        self.operands.get(position).map_or(Seen::ANY, |seen| Seen(seen.load(Relaxed)))
    }

    pub fn part(&self, position: usize) -> Seen {
        self.parts.get(position).map_or(Seen::ANY, |seen| Seen(seen.load(Relaxed)))
    }

    /// The functors of the first few closures that were called.
    pub fn closures(&self) -> Vec<Cell> {
        let known = self.closures.iter().map(|known| known.load(Relaxed)).take_while(|bits| *bits != 0);
        // SAFETY: these are the bits of functors and atoms, which point nowhere.
        known.map(|bits| unsafe { Cell::from_bits(bits) }).collect()
    }

    pub fn strangers(&self) -> u32 {
        self.strangers.load(Relaxed)
    }
}

impl Step {
    /// Whether its first operand is a closure that it calls: Babel's application, or `call/N`.
    pub fn calls_closure(&self, program: &Program) -> bool {
        match self.instruction.detail {
            Detail::Procedure(id) => program.procedure(id).builtin().is_some_and(|builtin| builtin.name == "call"),
            _ => matches!(self.instruction.op, Op::Apply | Op::LastApply),
        }
    }

    /// The procedure that a closure with this functor runs, and whether that takes its arguments or the whole.
    pub fn closure_callee(&self, functor: Cell, program: &Program) -> Option<(ProcId, bool)> {
        let arity = functor.arity() + self.instruction.operands.len() - 1;
        if arity > MOST_ARGUMENTS {
            return None;
        }
        let Detail::Closure(mode, otherwise) = self.instruction.detail else {
            return Some((program.world.callee(program, functor.name(), arity)?, true));
        };
        let callee = ProcId(functor.name().as_function()?).in_mode(mode);
        Some(if program.procedure(callee).heading.arity == arity { (callee, true) } else { (otherwise, false) })
    }
}

impl Plan {
    /// Puts a probe on each instruction that has no native code.
    pub(super) fn put_probes(&self) {
        for step in &self.steps {
            let [handler, own] = step.head();
            own.store(step as *const Step as Word, Relaxed);
            step.profile.recent.store(0, Relaxed);
            step.profile.exits.store(0, Relaxed);
            let _ =
                handler.compare_exchange(step.interpreter as usize as Word, PROBE as usize as Word, Release, Relaxed);
        }
    }

    /// How often native code has given up since the probes were put in.
    pub(super) fn exits(&self) -> u64 {
        self.steps.iter().map(|step| u64::from(step.profile.exits.load(Relaxed))).sum()
    }
}

impl Engine {
    /// The engine stands at the step. Says whether its probe had anything left to note.
    pub(super) fn observe(&self, step: &Step) -> bool {
        let (profile, limit) = (&step.profile, self.program.native.tuning.probe_runs);
        if profile.recent_runs() >= limit {
            let (probe, plain) = (PROBE as usize as Word, step.interpreter as usize as Word);
            let handler = &step.head()[0];
            if handler.load(Relaxed) == probe {
                let _ = handler.compare_exchange(probe, plain, Relaxed, Relaxed);
            }
            return false;
        }
        increment(&profile.recent);
        increment(&profile.runs);
        match step.instruction.detail {
            Detail::Procedure(callee) if !step.calls_closure(&self.program) => self.program.start_profile(callee),
            _ => self.observe_operands(step),
        }
        true
    }

    fn observe_operands(&self, step: &Step) {
        let (profile, instruction) = (&step.profile, &step.instruction);
        let value = |operand: Operand| match operand {
            Operand::Slot(slot) if step.live >> slot & 1 == 1 => Some(self.frame_cell(self.current_frame().slot(slot))),
            Operand::Const(constant) => Some(constant),
            _ => None,
        };
        let note = |seen: &AtomicU16, term: Option<Cell>| {
            seen.store(seen.load(Relaxed) | term.map_or(Seen::ANY, |term| self.sight_of(term)).0, Relaxed);
        };
        profile.operands.iter().zip(&instruction.operands).for_each(|(seen, &operand)| note(seen, value(operand)));
        let Some(subject) = instruction.operands.first().and_then(|&first| value(first)) else { return };
        let subject = self.heap.resolve(subject);
        if matches!(instruction.op, Op::GetList | Op::GetStruct) {
            let parts = profile.parts[1..].iter().zip(self.heap.arguments(subject));
            parts.for_each(|(seen, &part)| note(seen, Some(part)));
        } else if step.calls_closure(&self.program) && self.note_closure(step, subject).is_none() {
            increment(&profile.strangers);
        }
    }

    fn note_closure(&self, step: &Step, closure: Cell) -> Option<()> {
        let functor = (closure.is(Tag::Struct) || closure.is(Tag::Atom)).then(|| self.heap.key(closure))?;
        let place = step.profile.closures.iter().find(|known| [0, functor.bits()].contains(&known.load(Relaxed)))?;
        self.program.start_profile(step.closure_callee(functor, &self.program)?.0);
        place.store(functor.bits(), Relaxed);
        Some(())
    }

    fn sight_of(&self, term: Cell) -> Seen {
        let value = self.heap.resolve(term);
        let is_float = value.is(Tag::Boxed) && self.heap.blob(value)[0].blob_kind() == Blob::Float;
        let flag = |holds: bool, flag: u16| if holds { flag } else { 0 };
        Seen(
            u16::from(tag_bit(value.tag()))
                | flag(value != term, Seen::INDIRECT)
                | flag(is_float, Seen::FLOAT)
                | flag(!is_float && !value.is(Tag::Int), Seen::NO_SMALL_NUMBER),
        )
    }
}
