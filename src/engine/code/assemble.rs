//! The assembler, which lays instructions out as the words that the interpreter runs.
//!
//! The code is *direct-threaded*: an instruction starts with the address of the function that runs it, its *handler*.
//! That is chosen here, to suit the kinds of the operands. The second word is left for native code's profiler.
//!
//! ```text
//! handler | probe's word | [number of operands] | operands… | labels… | detail… | [stack map]
//! ```
//!
//! A stack map ends each instruction that other code may come back from, and precedes each alternative. So it always
//! lies just before the address that a frame or a choice point resumes at, and is found with no table.

use super::layout::{arrange, label_count};
use super::packed::PackedLines;
use super::stack_maps::{SizedUse, analyse};
use super::{Detail, FrameUse, Instruction, Label, Line, Op, Operand, SMALL_FRAME, Slot, Traits, slot_offset};
use crate::engine::execute::{Handlers, NO_KEY, Word, encode_operand, hash_table};
use crate::engine::{Procedure, Program};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A compiled procedure, with all that its words point at.
///
/// Native code writes to the words at addresses that it works out from the other fields. So those are private, and
/// cannot be made to disagree with the words.
#[cfg_attr(not(native_code), expect(dead_code))]
pub struct Code {
    /// They are atomic because native code replaces handlers while other threads run them.
    words: Box<[AtomicU64]>,
    _frame_uses: Box<[FrameUse]>,
    /// They also keep alive the literals that the words point at.
    lines: PackedLines,
    slots: usize,
    #[cfg(native_code)]
    plan: std::sync::OnceLock<crate::engine::native::Plan>,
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

    /// An estimate of its memory.
    pub fn bytes(&self) -> usize {
        size_of::<Code>() + size_of_val(&*self.words) + size_of_val(&*self._frame_uses) + self.lines.bytes()
    }

    /// Whether a return address is in this code. Such an address follows an instruction, so it may be the end but not
    /// the start.
    pub fn contains(&self, address: usize) -> bool {
        (self.entry() as usize + 1..=self.words.as_ptr_range().end as usize).contains(&address)
    }
}

#[cfg(native_code)]
impl Code {
    pub fn lines(&self) -> &PackedLines {
        &self.lines
    }

    pub fn slots(&self) -> usize {
        self.slots
    }

    /// What native code keeps for this procedure, once it has been sampled.
    pub fn plan(&self) -> &std::sync::OnceLock<crate::engine::native::Plan> {
        &self.plan
    }
}

/// The handlers that are specialised for the kinds of an instruction's operands, or else the general ones.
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
    /// The positions of the words that hold a label's number for now, and its address in the end.
    references: Vec<usize>,
}

pub fn assemble(lines: Vec<Line>, procedure: &Procedure, program: &Program) -> Code {
    let (labels, mut layouts) = (label_count(&lines), vec![LineLayout::default(); lines.len()]);
    let (stack_maps, needs) = analyse(&lines, &mut layouts, labels, program);
    let arity = procedure.heading.arity as Slot;
    assert!(needs.live.range(arity..).next().is_none(), "no slot but an argument may be read before it is written");
    let (infos, places) = share_frame_uses(stack_maps, procedure);
    let stack_map = |words: &mut Vec<Word>, line: usize, result: Option<Slot>| {
        let MapPlace { info, slots, .. } = places[places.partition_point(|place| place.line < line)];
        let info = &infos[info];
        let halves = [slot_offset(slots), result.map_or(0, slot_offset)];
        words.extend([info as *const FrameUse as Word, bytemuck::cast(halves)]);
    };

    let mut assembler = Assembler { program, words: Vec::new(), references: Vec::new() };
    let slots = needs.slots.max(arity);
    // A call makes sure only of room for a small frame, so a larger one starts by asking for more.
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
        lines: PackedLines::new(lines, &layouts),
        slots: slots as usize,
        #[cfg(native_code)]
        plan: Default::default(),
    }
}

/// A stack map, before its use has an address.
#[derive(Clone, Copy)]
struct MapPlace {
    line: usize,
    /// The position of its use among those of the procedure.
    info: usize,
    slots: Slot,
}

/// Keeps one of each distinct use, since the facts of a table nearly all have the same few.
fn share_frame_uses(stack_maps: Vec<(usize, SizedUse)>, procedure: &Procedure) -> (Box<[FrameUse]>, Vec<MapPlace>) {
    /// Alike uses lie close together.
    const RECENT: usize = 32;
    let (mut infos, mut places) = (Vec::<FrameUse>::new(), Vec::with_capacity(stack_maps.len()));
    for (line, (info, slots)) in stack_maps {
        let known = (infos.len().saturating_sub(RECENT)..infos.len()).rfind(|&own| infos[own].is_like(&info));
        if known.is_none() {
            infos.push(FrameUse { owner: Some(procedure.id), ..info });
        }
        places.push(MapPlace { line, info: known.unwrap_or(infos.len() - 1), slots });
    }
    (infos.into(), places)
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
        for &label in plain {
            self.label(label);
        }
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
