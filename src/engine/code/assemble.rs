//! Lays instructions out as words:
//! `handler, [number of operands], operands…, labels…, detail…, [site]`.

use super::layout::{arrange, label_count};
use super::{
    Detail, ForkSite, Instruction, Label, Line, Op, Operand, SMALL_FRAME, SiteInfo, Slot, Traits, slot_offset,
};
use crate::engine::Program;
use crate::engine::execute::{Handlers, Word, encode_operand, switches};
use crate::ir::Heading;
use crate::term::{Closed, sym};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A compiled procedure, with all that its words point at.
pub struct Code {
    words: Vec<Word>,
    _sites: Vec<SiteInfo>,
    _literals: Vec<Arc<Closed>>,
}

impl Code {
    pub fn entry(&self) -> *const Word {
        self.words.as_ptr()
    }

    pub fn contains(&self, address: usize) -> bool {
        (self.entry() as usize + 1..=self.words.as_ptr_range().end as usize).contains(&address)
    }
}

/// A site, and the number of slots that the code after it uses.
type SizedSite = (SiteInfo, Slot);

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

    fn site(&mut self, forks: &[ForkSite]) -> SizedSite {
        for fork in forks {
            self.keep(Operand::Slot(fork.ticket));
            fork.inputs.iter().chain(&*fork.rivals).for_each(|&operand| self.keep(operand));
        }
        let (live, cuts) = (self.live.iter().copied().collect(), self.cuts.iter().copied().collect());
        (SiteInfo { live, cuts, is_sequential: false, forks: forks.to_vec(), continues: None }, self.slots)
    }
}

/// The sites in order, each with its line, and the slots that the whole procedure needs.
/// All jumps go forward, so one backward pass is enough.
fn analyse(lines: &[Line], labels: usize, program: &Program) -> (Vec<(usize, SizedSite)>, Slot) {
    let mut at_label = vec![Needs::default(); labels];
    let mut needs = Needs::default();
    let mut sites = Vec::new();
    let mut next: Option<&Instruction> = None;
    for (number, line) in lines.iter().enumerate().rev() {
        match line {
            Line::Label(label) => at_label[*label] = needs.clone(),
            Line::Alternative { label, forks, is_sequential } => {
                let (info, slots) = needs.site(forks);
                sites.push((number, (SiteInfo { is_sequential: *is_sequential, ..info }, slots)));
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
                if instruction.op.has(Traits::SITE) {
                    let (mut info, slots) = needs.site(&instruction.forks);
                    info.continues = next.filter(|_| instruction.continues).map(|next| handlers(next).careful);
                    sites.push((number, (info, slots)));
                }
                instruction.result.into_iter().for_each(|result| needs.keep(Operand::First(result)));
                for &label in &instruction.labels {
                    needs.live.extend(&at_label[label].live);
                    needs.cuts.extend(&at_label[label].cuts);
                    needs.slots = needs.slots.max(at_label[label].slots);
                }
                instruction.operands.iter().rev().for_each(|&operand| needs.keep(operand));
                needs.cuts.extend(cut_mark(instruction, program));
                next = Some(instruction);
            }
        }
    }
    sites.reverse();
    (sites, needs.slots)
}

/// The slot of the mark that an instruction cuts to, or hands to the interpreter of bodies to cut to.
fn cut_mark(instruction: &Instruction, program: &Program) -> Option<Slot> {
    let interprets = |id| matches!(program.procedure(id).heading, Heading { name: sym::SOLVE, arity: 3.., .. });
    let operand = match (instruction.op, &instruction.detail) {
        (Op::Cut | Op::SoftCut | Op::Commit, _) => instruction.operands.first(),
        (_, Detail::Procedure(id)) if interprets(*id) => instruction.operands.last(),
        _ => None,
    };
    if let Some(Operand::Slot(slot)) = operand { Some(*slot) } else { None }
}

fn handlers(instruction: &Instruction) -> Handlers {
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
    literals: Vec<Arc<Closed>>,
}

pub fn assemble(lines: &[Line], arity: usize, program: &Program) -> Code {
    let labels = label_count(lines);
    let (sites, slots) = analyse(lines, labels, program);
    let (infos, places): (Vec<_>, Vec<_>) =
        sites.into_iter().map(|(line, (info, slots))| (info, (line, slots))).unzip();
    let site = |words: &mut Vec<Word>, line: usize, result: Option<Slot>| {
        let position = places.partition_point(|place| place.0 < line);
        let (info, slots) = (&infos[position], places[position].1);
        let halves = [slot_offset(slots), result.map_or(0, slot_offset)];
        words.extend([info as *const SiteInfo as Word, bytemuck::cast(halves)]);
    };

    let mut assembler = Assembler { program, words: Vec::new(), references: Vec::new(), literals: Vec::new() };
    let frame = slot_offset(slots.max(arity as Slot));
    if frame as usize > SMALL_FRAME * 8 {
        assembler.words.extend([Op::Enlarge.handlers(|_| false).quick as usize as Word, frame.into()]);
    }
    let mut positions = vec![0; labels];
    for line in arrange(lines) {
        match &lines[line] {
            Line::Label(label) => positions[*label] = assembler.words.len(),
            Line::Alternative { label, .. } => {
                site(&mut assembler.words, line, None);
                positions[*label] = assembler.words.len();
            }
            Line::Instruction(instruction) => {
                assembler.instruction(instruction);
                if instruction.op.has(Traits::SITE) {
                    site(&mut assembler.words, line, instruction.result);
                }
            }
        }
    }
    let Assembler { mut words, references, literals, .. } = assembler;
    words.shrink_to_fit();
    for reference in references {
        words[reference] = words.as_ptr().wrapping_add(positions[words[reference] as usize]) as Word;
    }
    Code { words, _sites: infos, _literals: literals }
}

impl Assembler<'_> {
    fn label(&mut self, label: Label) {
        self.references.push(self.words.len());
        self.words.push(label as Word);
    }

    fn instruction(&mut self, instruction: &Instruction) {
        self.words.push(handlers(instruction).quick as usize as Word);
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
            Detail::Functor(functor) => self.words.push(functor.0),
            Detail::Function(name) => self.words.push(name.0.into()),
            Detail::Orders(orders) => self.words.push(orders.0.into()),
            Detail::Kinds(kinds) => self.words.push(kinds.0.into()),
            Detail::Procedure(id) => self.words.push(address(*id)),
            Detail::Closure(mode, otherwise) => self.words.extend([*mode as Word, address(*otherwise)]),
            Detail::Literal(literal) => {
                self.words.push(Arc::as_ptr(literal) as Word);
                self.literals.push(literal.clone());
            }
            Detail::Table(keys) => {
                let table = switches::hash_table(keys);
                self.words.push(table.len() as Word - 1);
                for entry in table {
                    self.words.push(entry.map_or(switches::NO_KEY, |case| keys[case]).0);
                    self.label(entry.map_or(plain[1], |case| cases[case]));
                }
            }
        }
    }
}
