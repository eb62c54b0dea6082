//! Liveness analysis, which gives each place where a frame can wait its *stack map*.
//!
//! Frames are not cleared, so a slot that is not live may hold anything, and the collector must be told which slots to
//! look at. A slot is live if some path from here reads it before filling it. All jumps go forward, so one backward
//! pass finds that: reading a slot makes it live, its first occurrence makes it dead, and an instruction with labels
//! also needs what is live at those.
//!
//! Read `w(X, Y) :- q(X, Z), r(Z, W), r(W, Y)` from the bottom up:
//!
//! ```text
//!                                  stack map    live before
//! Call        q/2 r0 => r2!        r1           r0 r1
//! Call        r/2 r2 => r3!        r1           r1 r2
//! LastCall    r/2 r3, r1                        r1 r3
//! ```
//!
//! While `q` runs, only `Y` is kept. `X` is not needed again, and the slot for the result has not been written yet.
//!
//! The same pass finds how many slots the rest of the code uses, which says where a callee's frame can start.

use super::assemble::{LineLayout, handlers};
use super::{Detail, FrameUse, Instruction, Line, Op, OpenFork, Operand, Slot, Traits};
use crate::engine::Program;
use crate::engine::execute::stubs;
use crate::ir::Heading;
use crate::term::sym;
use std::collections::BTreeSet;

/// What a stack map lists, and the number of slots that the code after it uses.
pub type SizedUse = (FrameUse, Slot);

/// What the code from some point on needs of its frame.
#[derive(Clone, Default)]
pub struct Needs {
    pub live: BTreeSet<Slot>,
    /// The live slots that hold marks for cuts.
    cuts: BTreeSet<Slot>,
    /// Those that hold marks for commits, and for the end of `catch/3`.
    commits: BTreeSet<Slot>,
    catch: Option<Slot>,
    /// One more than the highest slot that it reads or fills.
    pub slots: Slot,
}

impl Needs {
    /// Moves backwards over one operand.
    fn keep(&mut self, operand: Operand) {
        let slot = match operand {
            Operand::Const(_) => return,
            Operand::Slot(slot) => {
                self.live.insert(slot);
                slot
            }
            Operand::First(slot) => {
                self.live.remove(&slot);
                self.cuts.remove(&slot);
                self.commits.remove(&slot);
                self.catch.take_if(|own| *own == slot);
                slot
            }
        };
        self.slots = self.slots.max(slot + 1);
    }

    /// The stack map for this point. An open fork may be stolen here, so all that stealing looks at is live too.
    fn stack_map(&mut self, forks: &[OpenFork]) -> SizedUse {
        for fork in forks {
            self.keep(Operand::Slot(fork.ticket));
            for &operand in fork.inputs.iter().chain(&*fork.rivals) {
                self.keep(operand);
            }
        }
        let (live, cuts) = (self.live.iter().copied().collect(), self.cuts.iter().copied().collect());
        let marks = self.cuts.union(&self.commits).copied().chain(self.catch).collect();
        (
            FrameUse {
                live,
                cuts,
                marks,
                catch: self.catch,
                is_sequential: false,
                forks: forks.to_vec(),
                continues: None,
                owner: None,
            },
            self.slots,
        )
    }
}

/// Returns the stack maps in order, each with the number of its line, and what the whole procedure needs. It also notes
/// the live slots of each instruction in `layouts`.
pub fn analyse(
    lines: &[Line],
    layouts: &mut [LineLayout],
    labels: usize,
    program: &Program,
) -> (Vec<(usize, SizedUse)>, Needs) {
    let mut at_label = vec![Needs::default(); labels];
    let mut needs = Needs::default();
    let mut stack_maps = Vec::new();
    let mut next: Option<&Instruction> = None;
    for (number, line) in lines.iter().enumerate().rev() {
        match line {
            Line::Label(label) => at_label[*label] = needs.clone(),
            Line::Alternative { label, forks, is_sequential } => {
                let (info, slots) = needs.stack_map(forks);
                stack_maps.push((number, (FrameUse { is_sequential: *is_sequential, ..info }, slots)));
                at_label[*label] = needs.clone();
            }
            Line::Instruction(instruction) => {
                if instruction.op.has(Traits::FINAL) {
                    needs = Needs::default();
                }
                if let Some(result) = instruction.result {
                    // Goals woken by `Await` run after it has stored its result.
                    needs.keep(if instruction.op == Op::Await {
                        Operand::Slot(result)
                    } else {
                        Operand::First(result)
                    });
                }
                if instruction.op.has(Traits::STACK_MAP) {
                    let (mut info, slots) = needs.stack_map(&instruction.forks);
                    info.continues = next.filter(|_| instruction.continues).map(|next| handlers(next).careful);
                    stack_maps.push((number, (info, slots)));
                }
                if let Some(result) = instruction.result {
                    needs.keep(Operand::First(result));
                }
                for &label in &instruction.labels {
                    needs.live.extend(&at_label[label].live);
                    needs.cuts.extend(&at_label[label].cuts);
                    needs.commits.extend(&at_label[label].commits);
                    needs.catch = needs.catch.or(at_label[label].catch);
                    needs.slots = needs.slots.max(at_label[label].slots);
                }
                for &operand in instruction.operands.iter().rev() {
                    needs.keep(operand);
                }
                needs.cuts.extend(cut_mark(instruction, program));
                match (instruction.op, instruction.operands.first()) {
                    (Op::Prune | Op::Delegate, Some(&Operand::Slot(mark))) => _ = needs.commits.insert(mark),
                    (Op::Uncatch, Some(&Operand::Slot(mark))) => needs.catch = Some(mark),
                    _ => {}
                }
                if instruction.op == Op::Catch {
                    for &slot in stubs::CATCH.live_slots() {
                        needs.keep(Operand::Slot(slot));
                    }
                }
                layouts[number].live = needs.live.range(..u64::BITS).fold(0, |mask, slot| mask | 1 << slot);
                next = Some(instruction);
            }
        }
    }
    stack_maps.reverse();
    (stack_maps, needs)
}

/// The slot of the mark that an instruction cuts to. A call of the predicate that interprets clause bodies counts too,
/// since a cut in the body goes back to its last argument.
fn cut_mark(instruction: &Instruction, program: &Program) -> Option<Slot> {
    let interprets = |id| matches!(program.procedure(id).heading, Heading { name: sym::SOLVE, arity: 3.., .. });
    let operand = match (instruction.op, &instruction.detail) {
        (Op::Cut | Op::SoftCut | Op::SoftCommit | Op::Commit, _) => instruction.operands.first(),
        (_, Detail::Procedure(id)) if interprets(*id) => instruction.operands.last(),
        _ => None,
    };
    if let Some(Operand::Slot(slot)) = operand { Some(*slot) } else { None }
}
