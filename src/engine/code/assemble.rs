//! Lays instructions out as words:
//! `handler, notes, [number of operands], operands…, labels…, detail…, [stack map]`.

use super::layout::{arrange, label_count};
use super::{
    Detail, FrameUse, Instruction, Label, Line, Op, OpenFork, Operand, SMALL_FRAME, Slot, Traits, slot_offset,
};
use crate::engine::execute::{Handlers, NO_KEY, Word, encode_operand, hash_table, stubs};
use crate::engine::{Procedure, Program};
use crate::ir::Heading;
use crate::term::sym;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A compiled procedure, with all that its words point at.
#[cfg_attr(not(native_code), expect(dead_code))]
pub struct Code {
    words: Box<[AtomicU64]>,
    _frame_uses: Vec<FrameUse>,
    pub lines: Vec<Line>,
    /// One for each line.
    pub layouts: Vec<LineLayout>,
    pub slots: usize,
    #[cfg(native_code)]
    pub plan: std::sync::OnceLock<crate::engine::native::Plan>,
}

/// Where a line lies among the words, and what it needs of its frame.
#[derive(Clone, Default)]
pub struct LineLayout {
    pub words: Range<usize>,
    /// A bit for each of the first 64 slots that is live before it.
    pub live: u64,
}

impl Code {
    pub fn entry(&self) -> *const Word {
        self.words.as_ptr().cast()
    }

    /// Roughly: the lines own about as much again as they take.
    pub fn bytes(&self) -> usize {
        size_of::<Code>() + size_of_val(&*self.words) + size_of_val(&*self._frame_uses) + 2 * size_of_val(&*self.lines)
    }

    pub fn contains(&self, address: usize) -> bool {
        (self.entry() as usize + 1..=self.words.as_ptr_range().end as usize).contains(&address)
    }
}

/// A stack map, and the number of slots that the code after it uses.
type SizedUse = (FrameUse, Slot);

/// What the code from some point on needs of its frame.
#[derive(Clone, Default)]
struct Needs {
    live: BTreeSet<Slot>,
    cuts: BTreeSet<Slot>,
    slots: Slot,
}

impl Needs {
    fn keep(&mut self, operand: Operand) {
        match operand {
            Operand::Slot(slot) => _ = self.live.insert(slot),
            Operand::First(slot) => _ = (self.live.remove(&slot), self.cuts.remove(&slot)),
            Operand::Const(_) => return,
        }
        if let Operand::Slot(slot) | Operand::First(slot) = operand {
            self.slots = self.slots.max(slot + 1);
        }
    }

    fn stack_map(&mut self, forks: &[OpenFork]) -> SizedUse {
        for fork in forks {
            self.keep(Operand::Slot(fork.ticket));
            fork.inputs.iter().chain(&*fork.rivals).for_each(|&operand| self.keep(operand));
        }
        let (live, cuts) = (self.live.iter().copied().collect(), self.cuts.iter().copied().collect());
        (FrameUse { live, cuts, is_sequential: false, forks: forks.to_vec(), continues: None, owner: None }, self.slots)
    }
}

/// The stack maps in order, each with its line, and what the whole procedure needs.
/// All jumps go forward, so one backward pass is enough.
fn analyse(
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
                instruction.result.into_iter().for_each(|result| needs.keep(Operand::First(result)));
                for &label in &instruction.labels {
                    needs.live.extend(&at_label[label].live);
                    needs.cuts.extend(&at_label[label].cuts);
                    needs.slots = needs.slots.max(at_label[label].slots);
                }
                instruction.operands.iter().rev().for_each(|&operand| needs.keep(operand));
                needs.cuts.extend(cut_mark(instruction, program));
                if instruction.op == Op::Catch {
                    stubs::CATCH.live_slots().iter().for_each(|&slot| needs.keep(Operand::Slot(slot)));
                }
                layouts[number].live = needs.live.range(..u64::BITS).fold(0, |mask, slot| mask | 1 << slot);
                next = Some(instruction);
            }
        }
    }
    stack_maps.reverse();
    (stack_maps, needs)
}

/// The slot of the mark that an instruction cuts to, or hands to the interpreter of bodies to cut to.
fn cut_mark(instruction: &Instruction, program: &Program) -> Option<Slot> {
    let interprets = |id| matches!(program.procedure(id).heading, Heading { name: sym::SOLVE, arity: 3.., .. });
    let operand = match (instruction.op, &instruction.detail) {
        (Op::Cut | Op::SoftCut | Op::SoftCommit | Op::Commit, _) => instruction.operands.first(),
        (_, Detail::Procedure(id)) if interprets(*id) => instruction.operands.last(),
        _ => None,
    };
    if let Some(Operand::Slot(slot)) = operand { Some(*slot) } else { None }
}

pub fn handlers(instruction: &Instruction) -> Handlers {
    let fits = |(letter, operand): (u8, &Operand)| {
        matches!(
            (letter, operand),
            (b'D', _) | (b'S', Operand::Slot(_)) | (b'C', Operand::Const(_)) | (b'F', Operand::First(_))
        )
    };
    let operands = &instruction.operands;
    instruction.op.handlers(|shape| shape.len() == operands.len() && shape.bytes().zip(operands).all(fits))
}

struct Assembler<'a> {
    program: &'a Program,
    words: Vec<Word>,
    /// The words that hold a label's number, to become its address.
    references: Vec<usize>,
}

pub fn assemble(lines: Vec<Line>, procedure: &Procedure, program: &Program) -> Code {
    let (labels, mut layouts) = (label_count(&lines), vec![LineLayout::default(); lines.len()]);
    let (stack_maps, needs) = analyse(&lines, &mut layouts, labels, program);
    let arity = procedure.heading.arity as Slot;
    assert!(needs.live.range(arity..).next().is_none(), "no slot but an argument may be read before it is written");
    let owned = |info| FrameUse { owner: Some(procedure.id), ..info };
    let (infos, sizes): (Vec<_>, Vec<_>) =
        stack_maps.into_iter().map(|(line, (info, slots))| (owned(info), (line, slots))).unzip();
    let stack_map = |words: &mut Vec<Word>, line: usize, result: Option<Slot>| {
        let position = sizes.partition_point(|size| size.0 < line);
        let (info, slots) = (&infos[position], sizes[position].1);
        let halves = [slot_offset(slots), result.map_or(0, slot_offset)];
        words.extend([info as *const FrameUse as Word, bytemuck::cast(halves)]);
    };

    let mut assembler = Assembler { program, words: Vec::new(), references: Vec::new() };
    let slots = needs.slots.max(arity);
    if slot_offset(slots) as usize > SMALL_FRAME * 8 {
        assembler.words.extend([Op::Enlarge.handlers(|_| false).quick as usize as Word, 0, slot_offset(slots).into()]);
    }
    let mut positions = vec![0; labels];
    for line in arrange(&lines) {
        if let Line::Alternative { .. } = lines[line] {
            stack_map(&mut assembler.words, line, None);
        }
        let start = assembler.words.len();
        match &lines[line] {
            Line::Label(label) | Line::Alternative { label, .. } => positions[*label] = start,
            Line::Instruction(instruction) => {
                assembler.instruction(instruction);
                if instruction.op.has(Traits::STACK_MAP) {
                    stack_map(&mut assembler.words, line, instruction.result);
                }
            }
        }
        layouts[line].words = start..assembler.words.len();
    }
    let words: Box<[_]> = assembler.words.iter().copied().map(AtomicU64::new).collect();
    for reference in assembler.references {
        let target = words.as_ptr().wrapping_add(positions[assembler.words[reference] as usize]);
        words[reference].store(target as Word, Relaxed);
    }
    Code {
        words,
        _frame_uses: infos,
        lines,
        layouts,
        slots: slots as usize,
        #[cfg(native_code)]
        plan: Default::default(),
    }
}

impl Assembler<'_> {
    fn label(&mut self, label: Label) {
        self.references.push(self.words.len());
        self.words.push(label as Word);
    }

    fn instruction(&mut self, instruction: &Instruction) {
        self.words.extend([handlers(instruction).quick as usize as Word, 0]);
        if instruction.op.has(Traits::COUNTED) {
            self.words.push(instruction.operands.len() as Word);
        }
        self.words.extend(instruction.operands.iter().copied().map(encode_operand));
        let in_table = if let Detail::Table(keys) = &instruction.detail { keys.len() } else { 0 };
        let (plain, cases) = instruction.labels.split_at(instruction.labels.len() - in_table);
        plain.iter().for_each(|&label| self.label(label));
        let address = |id| self.program.procedure(id) as *const _ as Word;
        match &instruction.detail {
            Detail::None => {}
            Detail::Effort(effort) => self.words.extend([effort.instructions, effort.slots, effort.cells]),
            Detail::Functor(functor) => self.words.push(functor.bits()),
            Detail::Function(name) => self.words.push(name.0.into()),
            Detail::Orders(orders) => self.words.push(orders.0.into()),
            Detail::Kinds(kinds) => self.words.push(kinds.0.into()),
            Detail::Procedure(id) => {
                let is_call = matches!(instruction.op, Op::Call | Op::LastCall);
                let arity = self.program.procedure(*id).heading.arity;
                assert!(!is_call || arity == instruction.operands.len(), "a call must fill each argument slot");
                self.words.push(address(*id));
            }
            Detail::Closure(mode, otherwise) => self.words.extend([*mode as Word, address(*otherwise)]),
            Detail::Literal(literal) => self.words.push(Arc::as_ptr(literal) as Word),
            Detail::Table(keys) => {
                let table = hash_table(keys);
                self.words.push(table.len() as Word - 1);
                for entry in table {
                    self.words.push(entry.map_or(NO_KEY, |case| keys[case]).bits());
                    self.label(entry.map_or(plain[1], |case| cases[case]));
                }
            }
        }
    }
}
