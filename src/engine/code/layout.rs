//! The order of code in memory, and the removal of jumps.
//!
//! The generator emits a rare path where it arises, with a jump over it. Here the target of that jump is moved up to
//! take the jump's place, so the usual path runs straight through and the rare one ends up after it.

use super::{Instruction, Label, Line, Op, Traits};
use std::ops::Range;

pub fn label_count(lines: &[Line]) -> usize {
    lines.iter().filter_map(Line::label).max().map_or(0, |last| last + 1)
}

fn jump_target(line: &Line) -> Option<Label> {
    match line {
        Line::Instruction(Instruction { op: Op::Jump, labels, .. }) => Some(labels[0]),
        _ => None,
    }
}

fn is_final(line: &Line) -> bool {
    matches!(line, Line::Instruction(instruction) if instruction.op.has(Traits::FINAL))
}

/// Makes a jump to another jump go straight to where that leads, and drops the lines that are then unreachable.
pub fn shorten_jumps(lines: &mut Vec<Line>) {
    let mut target: Vec<Label> = (0..label_count(lines)).collect();
    let mut jumps_to = None;
    for line in lines.iter_mut().rev() {
        if let Line::Instruction(instruction) = line {
            for label in &mut instruction.labels {
                *label = target[*label];
            }
        }
        match line {
            Line::Label(label) => target[*label] = jumps_to.unwrap_or(*label),
            _ => jumps_to = jump_target(line),
        }
    }
    let mut is_reachable = true;
    lines.retain(|line| {
        let is_kept = line.label().map_or(is_reachable, |label| target[label] == label);
        is_reachable = if is_kept { !is_final(line) } else { is_reachable };
        is_kept
    });
}

/// The numbers of the lines, in the order in which they lie in memory. A block that control cannot fall into takes the
/// place of the first jump to it.
pub fn arrange(lines: &[Line]) -> Vec<usize> {
    let mut blocks: Vec<Option<Range<usize>>> = Vec::new();
    let mut starting_at = vec![None; label_count(lines)];
    let mut start = 0;
    for block in lines.split_inclusive(is_final) {
        for line in block {
            let Line::Label(label) = line else { break };
            starting_at[*label] = Some(blocks.len());
        }
        blocks.push(Some(start..start + block.len()));
        start += block.len();
    }
    let mut order = Vec::with_capacity(lines.len());
    for first in 0..blocks.len() {
        let mut next = blocks[first].take();
        while let Some(block) = next {
            next = jump_target(&lines[block.end - 1]).and_then(|label| blocks[starting_at[label]?].take());
            order.extend(block.start..block.end - usize::from(next.is_some()));
        }
    }
    order
}
