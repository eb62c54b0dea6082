//! A procedure's control-flow graph, which is what the profiler annotates and the translator reads.

use super::profile::Profile;
use super::recompilation::History;
use crate::engine::code::{
    Code, FRAME_HEADER, Instruction, Line, Op, SMALL_FRAME, StackMap, Traits, handlers, label_count,
};
use crate::engine::execute::{Handler, Word};
use crate::ir::ProcId;
use parking_lot::Mutex;
use std::sync::atomic::AtomicU64;

pub type StepId = usize;

/// The control-flow graph of a procedure, with its profile and the machine code made from it.
///
/// Each instruction is a *step*, except for jumps, which are only edges. Every step leads only to later ones, so one
/// pass in order sees all the ways into a step before the step itself.
pub struct Plan {
    pub(super) owner: ProcId,
    pub(super) steps: Box<[PlanStep]>,
    pub(super) slots: usize,
    pub(super) history: Mutex<History>,
}

pub(super) struct PlanStep {
    pub instruction: Instruction,
    pub owner: ProcId,
    pub address: usize,
    /// The address after the instruction, which a call returns to.
    pub after: usize,
    /// The address of its first label, which a choice point resumes at.
    pub alternative: usize,
    /// A bit for each slot that is needed from here on.
    pub live: u64,
    /// The step that control falls through to, unless the instruction is final.
    pub next: Option<StepId>,
    /// The step at each of the instruction's labels.
    pub targets: Vec<StepId>,
    /// The interpreter's handler, which a probe or native code may have replaced in the instruction itself.
    pub interpreter: Handler,
    pub profile: Profile,
}

impl Plan {
    /// Whether code can be compiled at all. Its frame must be small, so that a set of slots fits in a word. It must not
    /// start with a jump, since calls have to arrive at step 0. And it must not be metered.
    pub(super) fn suits(code: &Code) -> bool {
        let is_metering = |op: &Op| matches!(op, Op::Count | Op::Enter | Op::Resume | Op::Leave);
        let ops = code.lines().ops();
        code.slots() + FRAME_HEADER <= SMALL_FRAME
            && ops[0].is_some_and(|first| first != Op::Jump)
            && !ops.iter().flatten().any(is_metering)
    }

    /// The plan holds addresses in `code`, so it must be kept in that code's `plan` and nowhere else.
    pub(super) fn new(code: &Code, owner: ProcId) -> Plan {
        let is_step = |line: &Line| matches!(line, Line::Instruction(instruction) if instruction.op != Op::Jump);
        let (lines, layouts) = code.lines().unpack();
        let mut id = lines.iter().filter(|line| is_step(line)).count();
        // The lines are read backwards, so the step and the address at a label are known before any jump to it.
        let mut at_label = vec![(0, 0); label_count(&lines)];
        let (mut steps, mut next) = (Vec::with_capacity(id), None);
        for (line, layout) in lines.iter().zip(layouts).rev() {
            let [address, after] =
                [layout.words.start, layout.words.end].map(|word| code.entry().wrapping_add(word) as usize);
            match line {
                Line::Label(label) | Line::Alternative { label, .. } => {
                    at_label[*label] = (next.expect("a label has code after it"), address);
                }
                Line::Instruction(jump) if !is_step(line) => next = Some(at_label[jump.labels[0]].0),
                Line::Instruction(instruction) => {
                    id -= 1;
                    steps.push(PlanStep {
                        instruction: instruction.clone(),
                        owner,
                        address,
                        after,
                        alternative: instruction.labels.first().map_or(0, |&label| at_label[label].1),
                        live: layout.live,
                        next: next.replace(id).filter(|_| !instruction.op.has(Traits::FINAL)),
                        targets: instruction.labels.iter().map(|&label| at_label[label].0).collect(),
                        interpreter: handlers(instruction).quick,
                        profile: Profile::default(),
                    });
                }
            }
        }
        steps.reverse();
        Plan { owner, steps: steps.into(), slots: code.slots(), history: Mutex::default() }
    }
}

impl PlanStep {
    /// The first two words of the instruction: its handler, and the word in which a probe finds this step.
    pub fn head(&self) -> &[AtomicU64; 2] {
        // SAFETY: the code that holds this plan starts each instruction with these.
        unsafe { &*(self.address as *const [AtomicU64; 2]) }
    }

    /// The stack map that a call returns to.
    pub fn return_stack_map(&self) -> &StackMap {
        debug_assert!(self.instruction.op.has(Traits::STACK_MAP));
        // SAFETY: the instruction ends in a stack map.
        unsafe { StackMap::before(self.after as *const Word) }
    }

    /// The stack map that a choice point resumes at.
    pub fn alternative_stack_map(&self) -> &StackMap {
        debug_assert!(matches!(self.instruction.op, Op::Try | Op::Retry));
        // SAFETY: the label of these instructions is an alternative.
        unsafe { StackMap::before(self.alternative as *const Word) }
    }

    /// The step that control may later come back to from other code, by a return or by backtracking.
    pub fn resumption(&self) -> Option<StepId> {
        match self.instruction.op {
            Op::Call | Op::Apply | Op::Builtin => self.next,
            Op::Try | Op::Retry => Some(self.targets[0]),
            _ => None,
        }
    }
}
