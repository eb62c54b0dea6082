//! A procedure's instructions as a graph, with what is known of how they run.

use super::profile::Profile;
use super::review::Progress;
use crate::engine::code::{
    Code, FRAME_HEADER, Instruction, Line, Op, SMALL_FRAME, StackMap, Traits, handlers, label_count,
};
use crate::engine::execute::{Handler, Word};
use crate::ir::ProcId;
use parking_lot::Mutex;
use std::sync::atomic::AtomicU64;

pub type StepId = usize;

/// Every step leads only to later ones. Jumps are not steps.
pub struct Plan {
    pub(super) owner: ProcId,
    pub(super) steps: Box<[Step]>,
    pub(super) slots: usize,
    pub(super) progress: Mutex<Progress>,
}

pub(super) struct Step {
    pub instruction: Instruction,
    pub owner: ProcId,
    pub address: usize,
    /// The address after the instruction, which a call returns to.
    pub after: usize,
    /// The address of its first label, which a choice point resumes at.
    pub alternative: usize,
    /// A bit for each slot that is needed from here on.
    pub live: u64,
    pub next: Option<StepId>,
    pub targets: Vec<StepId>,
    pub interpreter: Handler,
    pub profile: Profile,
}

impl Plan {
    /// Whether the frame is small, the first step is where the code starts, and the code is not metered.
    pub(super) fn suits(code: &Code) -> bool {
        code.slots + FRAME_HEADER <= SMALL_FRAME
            && matches!(&code.lines[0], Line::Instruction(first) if first.op != Op::Jump)
            && !code.lines.iter().any(|line| matches!(line, Line::Instruction(own) if matches!(own.op, Op::Count | Op::Enter | Op::Resume | Op::Leave)))
    }

    pub(super) fn new(code: &Code, owner: ProcId) -> Plan {
        let is_step = |line: &Line| matches!(line, Line::Instruction(instruction) if instruction.op != Op::Jump);
        let mut id = code.lines.iter().filter(|line| is_step(line)).count();
        let mut at_label = vec![(0, 0); label_count(&code.lines)];
        let (mut steps, mut next) = (Vec::new(), None);
        for (line, place) in code.lines.iter().zip(&code.layouts).rev() {
            let [address, after] =
                [place.words.start, place.words.end].map(|word| code.entry().wrapping_add(word) as usize);
            match line {
                Line::Label(label) | Line::Alternative { label, .. } => {
                    at_label[*label] = (next.expect("a label has code after it"), address);
                }
                Line::Instruction(jump) if !is_step(line) => next = Some(at_label[jump.labels[0]].0),
                Line::Instruction(instruction) => {
                    id -= 1;
                    steps.push(Step {
                        instruction: instruction.clone(),
                        owner,
                        address,
                        after,
                        alternative: instruction.labels.first().map_or(0, |&label| at_label[label].1),
                        live: place.live,
                        next: next.replace(id).filter(|_| !instruction.op.has(Traits::FINAL)),
                        targets: instruction.labels.iter().map(|&label| at_label[label].0).collect(),
                        interpreter: handlers(instruction).quick,
                        profile: Profile::default(),
                    });
                }
            }
        }
        steps.reverse();
        Plan { owner, steps: steps.into(), slots: code.slots, progress: Mutex::default() }
    }
}

impl Step {
    /// The words of the instruction that hold its handler and its step.
    pub fn head(&self) -> &[AtomicU64; 2] {
        // SAFETY: the code that holds this plan starts each instruction with these.
        unsafe { &*(self.address as *const [AtomicU64; 2]) }
    }

    /// The stack map that a call returns to.
    pub fn return_site(&self) -> &StackMap {
        debug_assert!(self.instruction.op.has(Traits::STACK_MAP));
        // SAFETY: the instruction ends in a stack map.
        unsafe { StackMap::before(self.after as *const Word) }
    }

    /// The stack map that a choice point resumes at.
    pub fn alternative_site(&self) -> &StackMap {
        debug_assert!(matches!(self.instruction.op, Op::Try | Op::Retry));
        // SAFETY: the label of these instructions is an alternative.
        unsafe { StackMap::before(self.alternative as *const Word) }
    }

    /// The step that control may later come back to from other code.
    pub fn resumption(&self) -> Option<StepId> {
        match self.instruction.op {
            Op::Call | Op::Apply | Op::Builtin => self.next,
            Op::Try | Op::Retry => Some(self.targets[0]),
            _ => None,
        }
    }
}
