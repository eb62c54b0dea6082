//! The machine's registers, and the small steps that instructions are made of.

use super::{Break, Flow, HEAD, Word, handler_at};
use crate::engine::code::{Operand, Site, slot_offset};
use crate::engine::{Engine, Undo};
use crate::term::control::reserve;
use crate::term::{Cell, Fallible, Tag};
use std::mem::MaybeUninit;

/// `SHAPE` gives the number and kinds of the operands, or is zero if they must be decoded.
pub struct Registers<const QUICK: bool, const SHAPE: u32> {
    engine: *mut Engine,
    /// The instruction that is running.
    start: *const Word,
    /// The next word to decode.
    pub pc: *const Word,
    pub frame: *mut Cell,
    heap: *mut u8,
    /// The used bytes of the heap.
    pub top: usize,
}

const LETTERS: &[u8] = b"DSCF";
const SLOT: u64 = Tag::Ref as u64;
const FIRST: u64 = Tag::Watched as u64;

/// Two bits for each operand, under a leading one.
pub const fn shape(letters: &str) -> u32 {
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
        Operand::Const(constant) => constant.0,
    }
}

#[derive(Clone, Copy)]
pub struct Operands {
    words: *const Word,
    pub count: usize,
}

pub enum Decoded {
    Value(Cell),
    First(*mut Cell),
}

impl<const QUICK: bool, const SHAPE: u32> Registers<QUICK, SHAPE> {
    /// # Safety
    /// The arguments must be the registers of a running engine. Every method relies on that.
    #[inline(always)]
    pub unsafe fn new(engine: *mut Engine, start: *const Word, frame: *mut Cell, heap: *mut u8, top: usize) -> Self {
        Registers { engine, start, pc: start.wrapping_add(HEAD), frame, heap, top }
    }

    /// The engine, whose heap length, frame and `pc` are stale until `save`.
    #[inline(always)]
    pub fn engine(&mut self) -> &mut Engine {
        // SAFETY: see `new`; nothing else uses the engine while it runs.
        unsafe { &mut *self.engine }
    }

    #[inline(always)]
    pub fn save(&mut self) {
        let (pc, frame, top) = (self.pc, self.frame, self.top);
        let engine = self.engine();
        (engine.pc, engine.frame) = (pc, frame);
        debug_assert!(top / 8 <= engine.heap.cells.capacity());
        // SAFETY: every cell below `top` was allocated within the capacity, and written.
        unsafe { engine.heap.cells.set_len(top / 8) }
    }

    /// # Safety
    /// `pc` must be at an instruction.
    #[inline(always)]
    pub unsafe fn dispatch(mut self) {
        if stack_pointer() > self.engine().stack_floor {
            // SAFETY: the caller's promise.
            unsafe { handler_at(self.pc)(self.engine, self.pc, self.frame, self.heap, self.top) }
        } else {
            std::hint::cold_path();
            self.save();
        }
    }

    /// Ends a return or a backtrack. After many of them, the loop gets a chance to see an interrupt.
    #[inline(always)]
    pub fn count_step_back(&mut self) -> Flow {
        self.engine().steps_back -= 1;
        if self.engine().steps_back < 0 {
            std::hint::cold_path();
            self.save();
            return Err(Break::Leave);
        }
        Ok(())
    }

    /// Does what only the careful handler can. The engine stands at the start of this instruction.
    #[inline(always)]
    pub fn rare<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> Flow<T> {
        if QUICK {
            return Err(Break::Rare);
        }
        self.save();
        let start = self.start;
        let engine = self.engine();
        engine.pc = start;
        let result = work(engine);
        (self.frame, self.heap, self.top) =
            (engine.frame, engine.heap.cells.as_mut_ptr().cast(), engine.heap.top() * 8);
        Ok(result)
    }

    /// As `rare`, for work that may raise an error.
    #[inline(always)]
    pub fn fallible<T>(&mut self, work: impl FnOnce(&mut Engine) -> Fallible<T>) -> Flow<T> {
        self.rare(|engine| work(engine).map_err(|fault| engine.raise(*fault, None)))?.map_err(|()| Break::Leave)
    }

    #[inline(always)]
    pub fn word(&mut self) -> Word {
        // SAFETY: each instruction decodes exactly the words that the assembler gave it.
        let word = unsafe { self.pc.read() };
        self.pc = self.pc.wrapping_add(1);
        word
    }

    /// Something that the code, or the program, keeps alive.
    #[inline(always)]
    pub fn reference<'a, T>(&mut self) -> &'a T {
        // SAFETY: the assembler stored the address of a `T` here.
        unsafe { &*(self.word() as *const T) }
    }

    #[inline(always)]
    pub fn label(&mut self) -> *const Word {
        self.word() as *const Word
    }

    #[inline(always)]
    pub fn jump(&mut self, label: *const Word) -> Flow {
        self.pc = label;
        Ok(())
    }

    #[inline(always)]
    pub fn site<'a>(&mut self) -> &'a Site {
        self.pc = self.pc.wrapping_add(2);
        // SAFETY: the instruction ends in a site.
        unsafe { Site::before(self.pc) }
    }

    #[inline(always)]
    pub fn operands(&mut self, count: usize) -> Operands {
        let words = self.pc;
        self.pc = words.wrapping_add(count);
        Operands { words, count }
    }

    #[inline(always)]
    pub fn counted_operands(&mut self) -> Operands {
        let stored = self.word() as usize;
        self.operands(if SHAPE == 0 { stored } else { SHAPE.ilog2() as usize / 2 })
    }

    /// Calls `visit` for each position from `first`, unrolled if the shape is known.
    #[inline(always)]
    pub fn each(&mut self, operands: Operands, first: usize, mut visit: impl FnMut(&mut Self, usize) -> Flow) -> Flow {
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
    pub fn slot_at(&self, offset: u32) -> *mut Cell {
        self.frame.wrapping_byte_add(offset as usize)
    }

    /// The slot that an operand names, which must not be a constant.
    #[inline(always)]
    pub fn slot(&self, operands: Operands, position: usize) -> *mut Cell {
        debug_assert!(position < operands.count);
        // SAFETY: the position is among the operands.
        self.slot_at((unsafe { operands.words.add(position).read() } >> 32) as u32)
    }

    #[inline(always)]
    pub fn store(&mut self, slot: *mut Cell, value: Cell) {
        debug_assert!(self.engine().frames.contains(slot));
        // SAFETY: the limit test leaves room for every slot of the frame.
        unsafe { slot.write(value) }
    }

    #[inline(always)]
    pub fn load(&mut self, slot: *mut Cell) -> Cell {
        debug_assert!(self.engine().frames.contains(slot));
        // SAFETY: as for `store`, and no slot is read before it is written.
        unsafe { slot.read() }
    }

    /// Fills the slot that an operand names.
    #[inline(always)]
    pub fn set(&mut self, operands: Operands, position: usize, value: Cell) {
        self.store(self.slot(operands, position), value);
    }

    #[inline(always)]
    pub fn decode(&mut self, operands: Operands, position: usize) -> Decoded {
        // SAFETY: the position is among the operands.
        let word = unsafe { operands.words.add(position).read() };
        let letter = if SHAPE == 0 { b'D' } else { LETTERS[(SHAPE >> (2 * position) & 3) as usize] };
        if letter == b'S' || letter == b'D' && word as u8 == SLOT as u8 {
            Decoded::Value(self.load(self.slot(operands, position)))
        } else if letter == b'F' || letter == b'D' && word & 1 == 1 {
            Decoded::First(self.slot(operands, position))
        } else {
            // SAFETY: the assembler takes only immediates as constants.
            unsafe { std::hint::assert_unchecked(Cell(word).is_immediate()) };
            Decoded::Value(Cell(word))
        }
    }

    /// An operand's term; a first occurrence becomes a new variable.
    #[inline(always)]
    pub fn value(&mut self, operands: Operands, position: usize) -> Flow<Cell> {
        match self.decode(operands, position) {
            Decoded::Value(value) => Ok(value),
            Decoded::First(slot) => {
                let at = self.allocate(1)?;
                Ok(self.new_variable(at, slot))
            }
        }
    }

    #[inline(always)]
    pub fn resolved(&mut self, operands: Operands, position: usize) -> Flow<Cell> {
        let value = self.value(operands, position)?;
        Ok(self.resolve(value))
    }

    /// The byte offset of some new cells, which the caller must fill.
    #[inline(always)]
    pub fn allocate(&mut self, cells: usize) -> Flow<usize> {
        if self.top + cells * 8 > self.engine().heap.cells.capacity() * 8 {
            self.rare(|engine| reserve(&mut engine.heap.cells, cells))?;
        }
        self.top += cells * 8;
        Ok(self.top - cells * 8)
    }

    #[inline(always)]
    pub fn read(&self, at: usize) -> Cell {
        debug_assert!(at < self.top && at.is_multiple_of(8));
        // SAFETY: offsets come from pointer cells, which lie in the heap.
        unsafe { self.heap.add(at).cast::<Cell>().read() }
    }

    /// The cell at a position after the one that `pointer`, which has this tag, points at.
    #[inline(always)]
    pub fn field(&self, pointer: Cell, tag: Tag, position: usize) -> Cell {
        self.read(pointer.0 as usize - tag as usize + position * 8)
    }

    #[inline(always)]
    pub fn write(&mut self, at: usize, value: Cell) {
        debug_assert!(at < self.top && at.is_multiple_of(8));
        // SAFETY: as for `read`, or the cell was just allocated.
        unsafe { self.heap.add(at).cast::<Cell>().write(value) }
    }

    #[inline(always)]
    pub fn new_variable(&mut self, at: usize, slot: *mut Cell) -> Cell {
        let variable = Cell(at as u64 + Tag::Ref as u64);
        self.write(at, variable);
        self.store(slot, variable);
        variable
    }

    #[inline(always)]
    pub fn resolve(&self, mut cell: Cell) -> Cell {
        while cell.is_var() {
            let next = self.read(cell.0 as usize & !7);
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    /// Binds an unbound variable that nothing waits for.
    #[inline(always)]
    pub fn bind(&mut self, variable: Cell, value: Cell) -> Flow {
        let at = variable.0 as usize - Tag::Ref as usize;
        if at < self.engine().boundary {
            self.push(|engine| &mut engine.trail, Undo { at, old: variable })?;
        }
        self.write(at, value);
        Ok(())
    }

    #[inline(always)]
    pub fn push<T>(&mut self, stack: impl Fn(&mut Engine) -> &mut Vec<T>, item: T) -> Flow {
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

    #[inline(always)]
    pub fn unify(&mut self, left: Cell, right: Cell) -> Flow {
        let Some((left, right)) = self.unify_simply(left, right)? else { return Ok(()) };
        match (QUICK, SHAPE) {
            // A call would cost every run of a specialised handler its saving of registers.
            (true, 1..) => Err(Break::Compounds),
            // SAFETY: these are the same engine's registers.
            (true, 0) => unsafe { unify_compounds(self.engine, self.heap, self.top, left, right) },
            (false, _) => succeed_if(self.rare(|engine| engine.unify(left, right))?),
        }
    }

    /// Unifies two terms, or gives them back resolved if that takes more than a binding or a glance.
    #[inline(always)]
    fn unify_simply(&mut self, left: Cell, right: Cell) -> Flow<Option<(Cell, Cell)>> {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right {
        } else if left.is(Tag::Ref) && (!right.is_var() || right.is(Tag::Ref) && right.0 < left.0) {
            self.bind(left, right)?;
        } else if right.is(Tag::Ref) {
            self.bind(right, left)?;
        } else if clash(left, right) {
            return Err(Break::Fail);
        } else {
            return Ok(Some((left, right)));
        }
        Ok(None)
    }
}

/// Unifies small terms with no watched variable or blob. Any others it leaves, perhaps part done, to
/// `Engine::unify`.
///
/// # Safety
/// The first three must be a running engine's registers.
#[inline(never)]
pub unsafe fn unify_compounds(engine: *mut Engine, heap: *mut u8, top: usize, left: Cell, right: Cell) -> Flow {
    const DEPTH: usize = 16;
    // SAFETY: the caller's promise; unification uses neither the code nor the frame.
    let mut r = unsafe { Registers::<true, 0>::new(engine, std::ptr::null(), std::ptr::null_mut(), heap, top) };
    let mut pending = [MaybeUninit::<(usize, usize, usize)>::uninit(); DEPTH];
    let (mut depth, mut compounds) = (0, (left, right));
    for _ in 0..256 {
        let (left, right) = compounds;
        if !(left.is_compound() && right.is_compound()) || depth == DEPTH {
            break;
        }
        succeed_if(left.tag() == right.tag())?;
        let (mut ours, mut theirs, mut remaining) = (left.0 as usize & !7, right.0 as usize & !7, 2);
        if left.is(Tag::Struct) {
            succeed_if(r.read(ours) == r.read(theirs))?;
            (ours, theirs, remaining) = (ours + 8, theirs + 8, r.read(ours).arity());
        }
        compounds = loop {
            if remaining == 0 {
                let Some(below) = depth.checked_sub(1) else { return Ok(()) };
                depth = below;
                // SAFETY: every entry below the depth was written.
                (ours, theirs, remaining) = unsafe { pending[depth].assume_init() };
            }
            let found = r.unify_simply(r.read(ours), r.read(theirs))?;
            (ours, theirs, remaining) = (ours + 8, theirs + 8, remaining - 1);
            if let Some(found) = found {
                break found;
            }
        };
        if remaining > 0 {
            pending[depth].write((ours, theirs, remaining));
            depth += 1;
        }
    }
    Err(Break::Rare)
}

/// Whether two resolved terms, which are not the same cell, differ at a glance.
#[inline(always)]
pub fn clash(left: Cell, right: Cell) -> bool {
    right.is_immediate() && !left.is_var() || left.is_immediate() && !right.is_var()
}

/// Zero on a processor that we do not know, so that there every handler returns to the loop.
#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer: usize;
    // SAFETY: it only reads a register.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags));
    }
    // SAFETY: it only reads a register.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    {
        pointer = 0;
    }
    pointer
}

/// Keeps the optimiser from turning a branch into a conditional move, or a short loop into a long one.
#[inline(always)]
pub fn opaque() {
    // SAFETY: there is no instruction in it.
    unsafe { std::arch::asm!("", options(nomem, nostack, preserves_flags)) };
}

#[inline(always)]
pub fn succeed_if(succeeded: bool) -> Flow {
    if succeeded { Ok(()) } else { Err(Break::Fail) }
}

impl Site {
    /// # Safety
    /// `address` must be one that a frame or a choice point can resume at, in code that is alive.
    #[inline(always)]
    pub unsafe fn before<'a>(address: *const Word) -> &'a Site {
        // SAFETY: the assembler puts a site before every such address.
        unsafe { &*address.cast::<Site>().sub(1) }
    }

    pub fn info(&self) -> &crate::engine::code::SiteInfo {
        // SAFETY: the code that holds this site holds its information too.
        unsafe { &*self.info }
    }
}
