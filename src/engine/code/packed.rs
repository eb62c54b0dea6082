//! A procedure's lines in little room.
//!
//! Native code is made from the lines, so they are kept for as long as their code is. But few procedures ever become
//! hot, and as they are generated, lines take several times the memory of the words that run.

use super::assemble::LineLayout;
use super::{Detail, Instruction, Label, Line, Op, Operand, Slot};
use crate::term::Cell;

/// All that native code needs of the lines, which is not their open forks.
#[derive(Default)]
pub struct PackedLines {
    /// For each line, its instruction unless it is a label.
    ops: Box<[Option<Op>]>,
    /// The numbers in all the lines, one after another, seven bits to a byte.
    numbers: Box<[u8]>,
    details: Box<[Detail]>,
}

fn write(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read(bytes: &mut std::slice::Iter<u8>) -> u64 {
    let mut number = 0;
    for (shift, &byte) in (0..).step_by(7).zip(bytes) {
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
    }
    number
}

/// The two low bits of a constant are zero, which leaves them to tell slots by.
fn number_of(operand: Operand) -> u64 {
    match operand {
        Operand::Const(constant) => constant.bits(),
        Operand::Slot(slot) => u64::from(slot) << 2 | 1,
        Operand::First(slot) => u64::from(slot) << 2 | 2,
    }
}

fn operand_of(number: u64) -> Operand {
    match number & 3 {
        0 => Operand::Const(Cell::immediate(number)),
        1 => Operand::Slot((number >> 2) as Slot),
        _ => Operand::First((number >> 2) as Slot),
    }
}

impl PackedLines {
    pub(super) fn new(lines: Vec<Line>, layouts: &[LineLayout]) -> PackedLines {
        let (mut ops, mut numbers, mut details) = (Vec::with_capacity(lines.len()), Vec::new(), Vec::new());
        for (line, layout) in lines.into_iter().zip(layouts) {
            let mut put = |number| write(&mut numbers, number);
            put(layout.words.start as u64);
            put(layout.words.len() as u64);
            put(layout.live);
            match line {
                Line::Label(label) | Line::Alternative { label, .. } => {
                    ops.push(None);
                    put(label as u64);
                }
                Line::Instruction(Instruction { op, operands, labels, detail, result, .. }) => {
                    ops.push(Some(op));
                    put(operands.len() as u64);
                    for operand in operands {
                        put(number_of(operand));
                    }
                    put(labels.len() as u64);
                    for label in labels {
                        put(label as u64);
                    }
                    put(result.map_or(0, |slot| u64::from(slot) + 1));
                    put(u64::from(!matches!(detail, Detail::None)));
                    details.extend(Some(detail).filter(|detail| !matches!(detail, Detail::None)));
                }
            }
        }
        PackedLines { ops: ops.into(), numbers: numbers.into(), details: details.into() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.ops) + self.numbers.len() + size_of_val(&*self.details)
    }

    /// The instruction of each line, unless it is a label.
    pub fn ops(&self) -> &[Option<Op>] {
        &self.ops
    }

    /// An alternative comes back as a plain label.
    pub fn unpack(&self) -> (Vec<Line>, Vec<LineLayout>) {
        let (mut numbers, mut details) = (self.numbers.iter(), self.details.iter());
        let mut next = || read(&mut numbers);
        let unpack = |op: &Option<Op>| {
            let (start, length) = (next() as usize, next() as usize);
            let layout = LineLayout { words: start..start + length, live: next() };
            let Some(op) = *op else { return (Line::Label(next() as Label), layout) };
            let operands = (0..next()).map(|_| operand_of(next())).collect();
            let labels = (0..next()).map(|_| next() as Label).collect();
            let result = next().checked_sub(1).map(|slot| slot as Slot);
            let detail = (next() == 1).then(|| details.next().cloned()).flatten().unwrap_or_default();
            let instruction = Instruction { op, operands, labels, detail, result, continues: false, forks: Vec::new() };
            (Line::Instruction(instruction), layout)
        };
        self.ops.iter().map(unpack).unzip()
    }
}
