//! The machine's registers, and the small steps that instructions are made of.
//!
//! These steps check nothing, so only this folder can use them. An instruction must decode exactly the words that the
//! assembler gave it, and may follow only the pointers that it finds in slots and in the heap.

use super::processor::stack_pointer;
use super::{Break, Flow, HEAD, Word, handler_at};
use crate::engine::code::{Operand, StackMap, slot_offset};
use crate::engine::memory::RawHeap;
use crate::engine::{Engine, Undo};
use crate::term::control::reserve;
use crate::term::{Cell, Fallible, Tag};

/// An engine's registers while a handler runs, which the optimiser keeps in the processor's.
///
/// `QUICK` says which of the two handlers this is. `SHAPE` gives the number and kinds of the operands, or is zero if
/// they must be decoded.
pub(super) struct Registers<const QUICK: bool, const SHAPE: u32> {
    pub(super) engine: *mut Engine,
    /// The instruction that is running.
    start: *const Word,
    /// The next word to decode.
    pub(super) pc: *const Word,
    pub(super) frame: *mut Cell,
    pub(super) heap: *mut u8,
    /// The used bytes of the heap.
    pub(super) top: usize,
}

const LETTERS: &[u8] = b"DSCF";
const SLOT: u64 = Tag::Ref as u64;
const FIRST: u64 = Tag::Watched as u64;

/// Packs a shape such as `"SSF"` into a number: two bits for each operand, under a leading one.
pub(super) const fn shape(letters: &str) -> u32 {
    let (mut shape, mut position) = (1, letters.len());
    while position > 0 {
        position -= 1;
        let mut kind = 0;
        while LETTERS[kind] != letters.as_bytes()[position] {
            kind += 1;
        }
        shape = shape << 2 | kind as u32;
    }
    shape
}

/// A constant is its own cell; a slot is its byte offset above a tag that no constant has.
pub fn encode_operand(operand: Operand) -> Word {
    match operand {
        Operand::Slot(slot) => Word::from(slot_offset(slot)) << 32 | SLOT,
        Operand::First(slot) => Word::from(slot_offset(slot)) << 32 | FIRST,
        Operand::Const(constant) => {
            assert!(constant.is_immediate(), "code cannot point into a heap");
            constant.bits()
        }
    }
}

/// The cell with these bits, which an instruction has read from its code or has worked out from other cells.
#[inline(always)]
pub(super) fn cell(bits: u64) -> Cell {
    // SAFETY: only instructions can name this function. They make a pointer only to what they have just built.
    unsafe { Cell::from_bits(bits) }
}

#[derive(Clone, Copy)]
pub(super) struct Operands {
    words: *const Word,
    pub(super) count: usize,
}

pub(super) enum Decoded {
    Value(Cell),
    First(*mut Cell),
}

impl<const QUICK: bool, const SHAPE: u32> Registers<QUICK, SHAPE> {
    /// # Safety
    /// The arguments must be the registers of a running engine. Every method relies on that.
    #[inline(always)]
    pub(super) unsafe fn new(
        engine: *mut Engine,
        start: *const Word,
        frame: *mut Cell,
        heap: *mut u8,
        top: usize,
    ) -> Self {
        Registers { engine, start, pc: start.wrapping_add(HEAD), frame, heap, top }
    }

    /// The engine, whose heap length, frame and `pc` are stale until `save`.
    #[inline(always)]
    pub(super) fn engine(&mut self) -> &mut Engine {
        // SAFETY: see `new`; nothing else uses the engine while it runs.
        unsafe { &mut *self.engine }
    }

    #[inline(always)]
    pub(super) fn save(&mut self) {
        let (pc, frame, top) = (self.pc, self.frame, self.top);
        let engine = self.engine();
        (engine.dispatch.pc, engine.dispatch.frame) = (pc, frame);
        debug_assert!(top / 8 <= engine.heap.raw().capacity());
        // SAFETY: every cell below `top` was allocated within the capacity, and written.
        unsafe { engine.heap.raw().set_len(top / 8) }
    }

    /// # Safety
    /// `pc` must be at an instruction.
    #[inline(always)]
    pub(super) unsafe fn dispatch(mut self) {
        if stack_pointer() > self.engine().dispatch.stack_floor {
            // SAFETY: the caller's promise.
            unsafe { handler_at(self.pc)(self.engine, self.pc, self.frame, self.heap, self.top) }
        } else {
            std::hint::cold_path();
            self.save();
        }
    }

    /// Ends a return or a backtrack. After many of them, the loop gets a chance to see an interrupt.
    #[inline(always)]
    pub(super) fn count_step_back(&mut self) -> Flow {
        self.engine().dispatch.steps_back -= 1;
        if self.engine().dispatch.steps_back < 0 {
            std::hint::cold_path();
            self.save();
            return Err(Break::Leave);
        }
        Ok(())
    }

    /// Does what only the careful handler can. The engine stands at the start of this instruction.
    #[inline(always)]
    pub(super) fn rare<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> Flow<T> {
        if QUICK {
            return Err(Break::Rare);
        }
        self.save();
        let start = self.start;
        let engine = self.engine();
        engine.dispatch.pc = start;
        let result = work(engine);
        (self.frame, self.heap, self.top) =
            (engine.dispatch.frame, engine.heap.raw().as_mut_ptr().cast(), engine.heap.top() * 8);
        Ok(result)
    }

    /// As `rare`, for work that may raise an error.
    #[inline(always)]
    pub(super) fn fallible<T>(&mut self, work: impl FnOnce(&mut Engine) -> Fallible<T>) -> Flow<T> {
        self.rare(|engine| work(engine).map_err(|fault| engine.raise(*fault, None)))?.map_err(|()| Break::Leave)
    }

    #[inline(always)]
    pub(super) fn word(&mut self) -> Word {
        // SAFETY: each instruction decodes exactly the words that the assembler gave it.
        let word = unsafe { self.pc.read() };
        self.pc = self.pc.wrapping_add(1);
        word
    }

    /// Reads the address of something that the code, or the program, keeps alive.
    #[inline(always)]
    pub(super) fn reference<'a, T>(&mut self) -> &'a T {
        // SAFETY: the assembler stored the address of a `T` here.
        unsafe { &*(self.word() as *const T) }
    }

    #[inline(always)]
    pub(super) fn label(&mut self) -> *const Word {
        self.word() as *const Word
    }

    #[inline(always)]
    pub(super) fn jump(&mut self, label: *const Word) -> Flow {
        self.pc = label;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn stack_map<'a>(&mut self) -> &'a StackMap {
        self.pc = self.pc.wrapping_add(2);
        // SAFETY: the instruction ends in a stack map.
        unsafe { StackMap::before(self.pc) }
    }

    #[inline(always)]
    pub(super) fn operands(&mut self, count: usize) -> Operands {
        let words = self.pc;
        self.pc = words.wrapping_add(count);
        Operands { words, count }
    }

    #[inline(always)]
    pub(super) fn counted_operands(&mut self) -> Operands {
        let stored = self.word() as usize;
        self.operands(if SHAPE == 0 { stored } else { SHAPE.ilog2() as usize / 2 })
    }

    /// Calls `visit` for each position from `first`, unrolled if the shape is known.
    #[inline(always)]
    pub(super) fn each(
        &mut self,
        operands: Operands,
        first: usize,
        mut visit: impl FnMut(&mut Self, usize) -> Flow,
    ) -> Flow {
        if SHAPE == 0 {
            for position in first..operands.count {
                visit(self, position)?;
            }
            return Ok(());
        }
        macro_rules! unrolled {
            ($($position:literal)*) => {$(
                if (first..operands.count).contains(&$position) {
                    visit(self, $position)?;
                }
            )*};
        }
        unrolled!(0 1 2 3 4 5 6 7);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn slot_at(&self, offset: u32) -> *mut Cell {
        self.frame.wrapping_byte_add(offset as usize)
    }

    /// The slot that an operand names, which must not be a constant.
    #[inline(always)]
    pub(super) fn slot(&self, operands: Operands, position: usize) -> *mut Cell {
        debug_assert!(position < operands.count);
        // SAFETY: the position is among the operands.
        self.slot_at((unsafe { operands.words.add(position).read() } >> 32) as u32)
    }

    #[inline(always)]
    pub(super) fn store(&mut self, slot: *mut Cell, value: Cell) {
        debug_assert!(self.engine().frames.contains(slot));
        // SAFETY: the limit test leaves room for every slot of the frame.
        unsafe { slot.write(value) }
    }

    #[inline(always)]
    pub(super) fn load(&mut self, slot: *mut Cell) -> Cell {
        debug_assert!(self.engine().frames.contains(slot));
        // SAFETY: as for `store`, and no slot is read before it is written.
        unsafe { slot.read() }
    }

    /// Fills the slot that an operand names.
    #[inline(always)]
    pub(super) fn set(&mut self, operands: Operands, position: usize, value: Cell) {
        self.store(self.slot(operands, position), value);
    }

    #[inline(always)]
    pub(super) fn decode(&mut self, operands: Operands, position: usize) -> Decoded {
        // SAFETY: the position is among the operands.
        let word = unsafe { operands.words.add(position).read() };
        let letter = if SHAPE == 0 { b'D' } else { LETTERS[(SHAPE >> (2 * position) & 3) as usize] };
        if letter == b'S' || letter == b'D' && word as u8 == SLOT as u8 {
            Decoded::Value(self.load(self.slot(operands, position)))
        } else if letter == b'F' || letter == b'D' && word & 1 == 1 {
            Decoded::First(self.slot(operands, position))
        } else {
            // SAFETY: the assembler takes only immediates as constants.
            unsafe { std::hint::assert_unchecked(cell(word).is_immediate()) };
            Decoded::Value(cell(word))
        }
    }

    /// An operand's term; a first occurrence becomes a new variable.
    #[inline(always)]
    pub(super) fn value(&mut self, operands: Operands, position: usize) -> Flow<Cell> {
        match self.decode(operands, position) {
            Decoded::Value(value) => Ok(value),
            Decoded::First(slot) => {
                let at = self.allocate(1)?;
                Ok(self.new_variable(at, slot))
            }
        }
    }

    #[inline(always)]
    pub(super) fn resolved(&mut self, operands: Operands, position: usize) -> Flow<Cell> {
        let value = self.value(operands, position)?;
        Ok(self.resolve(value))
    }

    /// Makes room in the heap, and gives the byte offset of the new cells, which the caller must fill.
    #[inline(always)]
    pub(super) fn allocate(&mut self, cells: usize) -> Flow<usize> {
        if self.top + cells * 8 > self.engine().heap.raw().capacity() * 8 {
            self.rare(|engine| engine.heap.reserve(cells))?;
        }
        self.top += cells * 8;
        Ok(self.top - cells * 8)
    }

    #[inline(always)]
    pub(super) fn read(&self, at: usize) -> Cell {
        debug_assert!(at < self.top && at.is_multiple_of(8));
        // SAFETY: offsets come from pointer cells, which lie in the heap.
        unsafe { self.heap.add(at).cast::<Cell>().read() }
    }

    /// The cell at a position after the one that `pointer`, which has this tag, points at.
    #[inline(always)]
    pub(super) fn field(&self, pointer: Cell, tag: Tag, position: usize) -> Cell {
        self.read(pointer.bits() as usize - tag as usize + position * 8)
    }

    #[inline(always)]
    pub(super) fn write(&mut self, at: usize, value: Cell) {
        debug_assert!(at < self.top && at.is_multiple_of(8));
        // SAFETY: as for `read`, or the cell was just allocated.
        unsafe { self.heap.add(at).cast::<Cell>().write(value) }
    }

    #[inline(always)]
    pub(super) fn new_variable(&mut self, at: usize, slot: *mut Cell) -> Cell {
        let variable = cell(at as u64 + Tag::Ref as u64);
        self.write(at, variable);
        self.store(slot, variable);
        variable
    }

    #[inline(always)]
    pub(super) fn resolve(&self, mut cell: Cell) -> Cell {
        while cell.is_var() {
            let next = self.read(cell.bits() as usize & !7);
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    /// Binds an unbound variable that nothing waits for.
    #[inline(always)]
    pub(super) fn bind(&mut self, variable: Cell, value: Cell) -> Flow {
        let at = variable.bits() as usize - Tag::Ref as usize;
        if at < self.engine().dispatch.boundary {
            self.push(|engine| &mut engine.trail, Undo { at, old: variable })?;
        }
        self.write(at, value);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn push<T>(&mut self, stack: impl Fn(&mut Engine) -> &mut Vec<T>, item: T) -> Flow {
        if stack(self.engine()).len() == stack(self.engine()).capacity() {
            self.rare(|engine| reserve(stack(engine), 1))?;
        }
        let stack = stack(self.engine());
        // SAFETY: there is room for one more.
        unsafe {
            let length = stack.len();
            stack.as_mut_ptr().add(length).write(item);
            stack.set_len(length + 1);
        }
        Ok(())
    }
}

#[inline(always)]
pub(super) fn succeed_if(succeeded: bool) -> Flow {
    if succeeded { Ok(()) } else { Err(Break::Fail) }
}
