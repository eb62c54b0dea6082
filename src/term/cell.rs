//! The tagged 64-bit cell.
//!
//! The low three bits are the tag. A pointer's other bits are a byte offset into its store, so a
//! store can grow, or be copied to another worker, without touching its contents.
//!
//! An engine follows pointers without checking them. So safe code cannot make one up: it gets pointers only from a
//! [`Heap`](super::Heap), which makes them together with the terms that they lead to.

use super::text::milestone_count;
use super::{Sym, sym};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[repr(transparent)]
pub struct Cell(pub(super) u64);

// SAFETY: a cell is a transparent `u64`. This lets cells be read as bytes, and does not let bytes become cells.
unsafe impl bytemuck::NoUninit for Cell {}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Tag {
    /// A 61-bit integer. Its tag is zero, so cells add and compare as they are.
    Int = 0,
    /// Points at one cell. An unbound variable points at itself.
    Ref = 1,
    /// Points at a head and a tail.
    List = 2,
    /// Points at a functor and its arguments.
    Struct = 3,
    Atom = 4,
    /// As `Ref`; the next cell lists the goals that wait for the variable.
    Watched = 5,
    /// Points at a blob header and its raw bytes.
    Boxed = 6,
    /// A functor, a blob header or a forwarding mark. Never the value of a term.
    Header = 7,
}

impl Tag {
    /// The tag in the low three bits of a word.
    #[inline(always)]
    pub const fn of(bits: u64) -> Tag {
        match bits & 7 {
            0 => Tag::Int,
            1 => Tag::Ref,
            2 => Tag::List,
            3 => Tag::Struct,
            4 => Tag::Atom,
            5 => Tag::Watched,
            6 => Tag::Boxed,
            _ => Tag::Header,
        }
    }
}

/// What the bytes after a blob header mean.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Blob {
    Float,
    Positive,
    Negative,
    /// After the bytes of a string come its milestones, if it has any.
    Text,
    /// A word with the sign and the length of the numerator, and then its digits and those of the denominator.
    Ratio,
}

const HEADER_KIND: u64 = 0b11_111;
const BLOB: u64 = 0b01_111;
/// Set in the header of a string that is not all ASCII. Its bytes decide this, so equal strings have equal headers.
const WIDE: u64 = 1 << 63;
const MOVED_VARIABLE: u64 = 0b10_111;
const MOVED_COMPOUND: u64 = 0b11_111;

impl Cell {
    pub const NIL: Cell = Cell::atom(sym::NIL);
    pub const TRUE: Cell = Cell::atom(sym::TRUE);
    pub const FALSE: Cell = Cell::atom(sym::FALSE);
    /// The key of every list pair, and the functor that pairs would have.
    pub const PAIR: Cell = Cell::functor(sym::DOT, 2);
    pub const MAX_ARITY: usize = (1 << 24) - 1;

    /// The bits of the header of a float.
    pub const FLOAT_HEADER: u64 = Cell::blob(Blob::Float, 8).0;

    /// # Safety
    /// If the cell is ever used as a term of a store, it must be an immediate, or lead to a whole term in that store.
    #[inline(always)]
    pub const unsafe fn from_bits(bits: u64) -> Cell {
        Cell(bits)
    }

    /// The integer or the atom with these bits. The two lowest, which would make it something else, are left out.
    #[inline(always)]
    pub const fn immediate(bits: u64) -> Cell {
        Cell(bits & !3)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        Tag::of(self.0)
    }

    #[inline(always)]
    pub const fn is(self, tag: Tag) -> bool {
        self.0 & 7 == tag as u64
    }

    /// Whether this is a `Ref` or a `Watched`, bound or not.
    #[inline(always)]
    pub const fn is_var(self) -> bool {
        self.0 & 3 == 1
    }

    /// Whether this is an `Int` or an `Atom`.
    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        self.0 & 3 == 0
    }

    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        self.0 & 6 == 2
    }

    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        (0b0110_1110 >> (self.0 & 7)) & 1 == 1
    }

    #[inline(always)]
    pub(super) const fn pointer(tag: Tag, index: usize) -> Cell {
        Cell((index as u64) << 3 | tag as u64)
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        (self.0 >> 3) as usize
    }

    /// The cell as it reads once its store has moved up by this many cells.
    #[inline(always)]
    pub(super) const fn shifted(self, cells: usize) -> Cell {
        // A branch here would be mispredicted.
        Cell(self.0.wrapping_add((self.is_pointer() as u64).wrapping_neg() & (cells as u64) << 3))
    }

    #[inline(always)]
    pub const fn fits(value: i64) -> bool {
        value << 3 >> 3 == value
    }

    #[inline(always)]
    pub const fn int(value: i64) -> Cell {
        debug_assert!(Cell::fits(value));
        Cell((value << 3) as u64)
    }

    #[inline(always)]
    pub const fn count(value: usize) -> Cell {
        Cell::int(value as i64)
    }

    #[inline(always)]
    pub const fn as_int(self) -> i64 {
        self.0 as i64 >> 3
    }

    #[inline(always)]
    pub const fn atom(name: Sym) -> Cell {
        Cell((name.0 as u64) << 32 | Tag::Atom as u64)
    }

    pub const fn is_callable(self) -> bool {
        self.is_compound() || self.is(Tag::Atom)
    }

    pub fn as_character(self) -> Option<char> {
        self.name().as_character().filter(|_| self.is(Tag::Atom))
    }

    pub const fn bool(value: bool) -> Cell {
        if value { Cell::TRUE } else { Cell::FALSE }
    }

    #[inline(always)]
    pub const fn functor(name: Sym, arity: usize) -> Cell {
        debug_assert!(arity <= Cell::MAX_ARITY);
        Cell((name.0 as u64) << 32 | (arity as u64) << 8 | Tag::Header as u64)
    }

    /// The name of an atom or a functor.
    #[inline(always)]
    pub const fn name(self) -> Sym {
        Sym((self.0 >> 32) as u32)
    }

    /// Its name, if it is an atom or a functor.
    #[inline(always)]
    pub fn symbol(self) -> Option<Sym> {
        (self.is(Tag::Atom) || self.is(Tag::Header) && !self.is_blob()).then(|| self.name())
    }

    /// The arity of a functor; zero for an atom.
    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0 as u32 >> 8) as usize
    }

    pub(super) const fn blob(kind: Blob, bytes: usize) -> Cell {
        Cell((bytes as u64) << 8 | (kind as u64) << 5 | BLOB)
    }

    /// The header of the string with these bytes.
    pub(super) const fn text_header(bytes: &[u8]) -> Cell {
        Cell(Cell::blob(Blob::Text, bytes.len()).0 | if bytes.is_ascii() { 0 } else { WIDE })
    }

    /// Whether the string with this header has one byte for each character.
    pub const fn is_ascii(self) -> bool {
        self.0 & WIDE == 0
    }

    #[inline(always)]
    pub const fn is_blob(self) -> bool {
        self.0 & HEADER_KIND == BLOB
    }

    pub const fn blob_kind(self) -> Blob {
        match (self.0 >> 5) & 7 {
            0 => Blob::Float,
            1 => Blob::Positive,
            2 => Blob::Negative,
            3 => Blob::Text,
            _ => Blob::Ratio,
        }
    }

    pub const fn blob_bytes(self) -> usize {
        ((self.0 & !WIDE) >> 8) as usize
    }

    /// The cells that a blob takes, its header included.
    pub const fn blob_cells(self) -> usize {
        1 + self.blob_bytes().div_ceil(8) + self.milestone_count()
    }

    /// How many of a blob's last cells are the milestones of a string.
    #[inline(always)]
    pub const fn milestone_count(self) -> usize {
        if self.is_ascii() { 0 } else { milestone_count(self.blob_bytes()) }
    }

    /// The mark left, during a copy, in a variable that now lives at `index`.
    pub(super) const fn moved_variable(index: usize) -> Cell {
        Cell((index as u64) << 8 | MOVED_VARIABLE)
    }

    /// The mark left in the first cell of a copied compound.
    pub(super) const fn moved_compound(index: usize) -> Cell {
        Cell((index as u64) << 8 | MOVED_COMPOUND)
    }

    pub(super) const fn is_moved_compound(self) -> bool {
        self.0 & HEADER_KIND == MOVED_COMPOUND
    }

    pub(super) const fn is_moved(self) -> bool {
        self.0 & MOVED_VARIABLE == MOVED_VARIABLE
    }

    pub(super) const fn moved_to(self) -> usize {
        (self.0 >> 8) as usize
    }
}
