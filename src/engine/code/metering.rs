//! Metering: putting instructions that count into finished code, so that other code pays nothing for it.
//!
//! For the simulator, each basic block starts with a `Count` of its effort. For the profiler, a procedure starts with
//! `Enter`, each block with `Resume`, and each way out of the procedure has a `Leave`.

use super::{Detail, Instruction, Line, Op, Operand, Traits};
use crate::engine::meter::{Effort, Metering};
use crate::engine::{Procedure, Program};
use crate::ir::Mode;
use crate::term::Cell;

/// The number of instructions that a built-in is charged as, whatever its arguments.
const BUILTIN_INSTRUCTIONS: u64 = 60;

fn line(op: Op, operands: Vec<Operand>, detail: Detail) -> Line {
    let (labels, result, continues, forks) = Default::default();
    Line::Instruction(Instruction { op, operands, labels, detail, result, continues, forks })
}

/// The simulator's charge for one instruction: its count, and the slots and heap cells that it touches.
fn effort(instruction: &Instruction) -> Effort {
    let slots = instruction.operands.iter().filter(|operand| !matches!(operand, Operand::Const(_))).count() as u64;
    let parts = instruction.operands.len() as u64;
    let cells = match (instruction.op, &instruction.detail) {
        (_, Detail::Literal(literal)) => literal.bytes() as u64 / 8,
        (Op::MakeList | Op::GetList | Op::SwitchList | Op::Unpack, _) => parts - 1,
        (Op::MakeStruct | Op::GetStruct | Op::MatchStruct | Op::Unify | Op::Builtin, _) => parts,
        _ => 0,
    };
    let instructions = match instruction.op {
        Op::Jump => 0,
        Op::Builtin | Op::Transfer => BUILTIN_INSTRUCTIONS,
        _ => 1,
    };
    Effort { instructions, slots, cells, ..Effort::default() }
}

/// Whether a basic block ends with this line: it is a label, or control may not go straight on to the next line.
fn ends_block(line: &Line) -> bool {
    let Line::Instruction(own) = line else { return true };
    !own.labels.is_empty() || own.op.has(Traits::FINAL) || matches!(own.op, Op::Call | Op::Apply | Op::Builtin)
}

pub fn meter(lines: Vec<Line>, procedure: &Procedure, program: &Program) -> Vec<Line> {
    let (metering, heading) = (program.meter.metering(), procedure.heading);
    if metering == Metering::Off {
        return lines;
    }
    let enter = |id, operand| line(Op::Enter, vec![operand], Detail::Procedure(id));
    let mut metered = Vec::new();
    if metering == Metering::Profile && procedure.builtin().is_none() {
        // A steered call whose expected term is unbound only calls the function again in value mode. `Enter` is given
        // that term, so that it does not count the call twice.
        let steers = (heading.mode == Some(Mode::Steered)).then(|| Operand::Slot(heading.arity as u32 - 1));
        metered.push(enter(procedure.id, steers.unwrap_or(Operand::Const(Cell::TRUE))));
    }
    let mut lines = lines.into_iter().peekable();
    while let Some(first) = lines.next() {
        let mut block = vec![first];
        while !ends_block(&block[block.len() - 1])
            && let Some(next) = lines.next_if(|next| next.label().is_none())
        {
            block.push(next);
        }
        let mut total = Effort::default();
        for line in &block {
            if let Line::Instruction(own) = line {
                total += effort(own);
            }
        }
        if total.instructions > 0 && metering == Metering::Effort {
            metered.push(line(Op::Count, Vec::new(), Detail::Effort(total)));
        } else if total.instructions > 0 {
            metered.push(line(Op::Resume, Vec::new(), Detail::Procedure(procedure.id)));
            let note = match &block[block.len() - 1] {
                Line::Instruction(Instruction {
                    op: Op::Builtin | Op::Transfer,
                    detail: Detail::Procedure(id),
                    ..
                }) => Some(enter(*id, Operand::Const(Cell::TRUE))),
                Line::Instruction(Instruction {
                    op: Op::Return | Op::Proceed | Op::LastCall | Op::LastApply, ..
                }) => Some(line(Op::Leave, Vec::new(), Detail::None)),
                _ => None,
            };
            block.splice(block.len() - 1..block.len() - 1, note);
        }
        metered.append(&mut block);
    }
    metered
}
