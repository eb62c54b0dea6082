//! Profiling: what each instruction of a hot procedure is given, and how often it runs.
//!
//! A *probe* is a handler that stands in for an instruction's own. It notes the operands in the instruction's
//! [`Profile`], and then has the interpreter run the instruction. After a fixed number of runs it takes itself out, so
//! profiling costs the same however long a program goes on.

use super::helpers::PROBE;
use super::plan::{Plan, PlanStep};
use crate::engine::code::{Detail, Op, Operand};
use crate::engine::execute::Word;
use crate::engine::{Engine, Program};
use crate::ir::ProcId;
use crate::term::{Blob, Cell, Tag};
use std::sync::atomic::Ordering::{Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicU32, AtomicU64};

/// How many of an instruction's operands are profiled. Any later ones are assumed to be anything.
const WATCHED: usize = 10;
/// How many different closures are remembered for one call.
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

/// What an operand has been seen to be: the set of tags that it has resolved to, and three flags above those.
#[derive(Clone, Copy)]
pub struct Seen(u16);

impl Seen {
    const INDIRECT: u16 = 1 << 8;
    const FLOAT: u16 = 1 << 9;
    const NO_SMALL_NUMBER: u16 = 1 << 10;
    /// What to assume of an operand that is not profiled.
    pub const ANY: Seen = Seen(Seen::NO_SMALL_NUMBER - 1);

    pub fn tags(self) -> Tags {
        self.0 as Tags
    }

    pub fn has(self, tags: Tags) -> bool {
        self.tags() & tags != 0
    }

    /// Whether it was ever a bound variable, so that code must follow a chain of references to reach its value.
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

/// What is known of one instruction. Workers write it without a lock, so a note may be lost. That can cost a side exit,
/// but never a wrong result, since native code checks all that it assumes.
#[derive(Default)]
pub struct Profile {
    runs: AtomicU32,
    /// The runs since the probe was last put in.
    recent: AtomicU32,
    /// The side exits to this instruction since the probe was last put in.
    exits: AtomicU32,
    operands: [AtomicU16; WATCHED],
    /// For an instruction that unifies with a compound term, what each operand was unified with.
    parts: [AtomicU16; WATCHED],
    /// The functors of the closures that it has called. Zero marks an unused entry.
    closures: [AtomicU64; CLOSURES],
    /// The runs with a closure that is not among those.
    other_closures: AtomicU32,
    /// Whether a piece of native code starts at this instruction.
    pub is_compiled: AtomicBool,
}

/// Adds one without an atomic addition, which would be slow where workers share the counter.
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

    pub fn other_closures(&self) -> u32 {
        self.other_closures.load(Relaxed)
    }
}

impl PlanStep {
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
            return Some((program.surroundings.callee(program, functor.name(), arity)?, true));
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
            own.store(step as *const PlanStep as Word, Relaxed);
            step.profile.recent.store(0, Relaxed);
            step.profile.exits.store(0, Relaxed);
            let _ =
                handler.compare_exchange(step.interpreter as usize as Word, PROBE as usize as Word, Release, Relaxed);
        }
    }

    /// How many of its steps have run, and so would be compiled.
    pub(super) fn steps_run(&self) -> usize {
        self.steps.iter().filter(|step| step.profile.runs() > 0).count()
    }

    /// The side exits from this procedure's native code since the probes were last put in.
    pub(super) fn exits(&self) -> u64 {
        self.steps.iter().map(|step| u64::from(step.profile.exits.load(Relaxed))).sum()
    }
}

impl Engine {
    /// Does a probe's work for the step that the engine is about to run. Returns false, and takes the probe out, if it
    /// has had all its runs.
    pub(super) fn observe(&self, step: &PlanStep) -> bool {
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
            Detail::Procedure(callee) if !step.calls_closure(&self.program) => {
                self.program.profile_callee(step.owner, callee)
            }
            _ => self.observe_operands(step),
        }
        true
    }

    fn observe_operands(&self, step: &PlanStep) {
        let (profile, instruction) = (&step.profile, &step.instruction);
        let value = |operand: Operand| match operand {
            Operand::Slot(slot) if step.live >> slot & 1 == 1 => Some(self.frame_cell(self.current_frame().slot(slot))),
            Operand::Const(constant) => Some(constant),
            _ => None,
        };
        let note = |seen: &AtomicU16, term: Option<Cell>| {
            seen.store(seen.load(Relaxed) | term.map_or(Seen::ANY, |term| self.seen_in(term)).0, Relaxed);
        };
        for (seen, &operand) in profile.operands.iter().zip(&instruction.operands) {
            note(seen, value(operand));
        }
        let Some(subject) = instruction.operands.first().and_then(|&first| value(first)) else { return };
        let subject = self.heap.resolve(subject);
        if matches!(instruction.op, Op::GetList | Op::GetStruct) {
            for (seen, &part) in profile.parts[1..].iter().zip(self.heap.arguments(subject)) {
                note(seen, Some(part));
            }
        } else if step.calls_closure(&self.program) && self.note_closure(step, subject).is_none() {
            increment(&profile.other_closures);
        }
    }

    /// Remembers a closure that a step calls. `None` if it cannot be called directly, or there is no room for it.
    fn note_closure(&self, step: &PlanStep, closure: Cell) -> Option<()> {
        if !closure.is(Tag::Struct) && !closure.is(Tag::Atom) {
            return None;
        }
        let functor = self.heap.key(closure);
        let entry = step.profile.closures.iter().find(|known| [0, functor.bits()].contains(&known.load(Relaxed)))?;
        self.program.profile_callee(step.owner, step.closure_callee(functor, &self.program)?.0);
        entry.store(functor.bits(), Relaxed);
        Some(())
    }

    fn seen_in(&self, term: Cell) -> Seen {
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
