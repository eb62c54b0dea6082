//! A term as a table holds it: one word, whatever its size.

use super::Address;
use crate::term::{Cell, GOLDEN_RATIO, Sym, Tag};

/// A term of at least this many cells is *large*: it is worth remembering where it lies, so as not to walk it again.
const LARGE: u64 = 8;
const MAX_SIZE: u64 = 255;
const OPEN: u64 = 1 << 3;

/// A small integer or an atom, a numbered variable, or the address of a *node*. A node is a compound term or a blob,
/// and a space has only one copy of each. So two rows of words are equal just if their terms are variants.
///
/// The words inside a node also include its header, and the raw bytes of a blob.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Word(pub u64);

pub enum Shape {
    Constant(Cell),
    Variable(usize),
    Node(Address),
}

impl Word {
    #[inline(always)]
    pub fn of(cell: Cell) -> Word {
        Word(cell.bits())
    }

    #[inline(always)]
    pub fn variable(number: usize) -> Word {
        Word((number as u64) << 3 | Tag::Ref as u64)
    }

    /// The word for a node that has these contents. It also tells the term's size, and whether it has variables.
    #[inline]
    pub(super) fn node(address: Address, contents: &[Word]) -> Word {
        let (mut size, mut open) = (contents.len() as u64, 0);
        for part in if contents[0].is_blob_header() { &[] } else { &contents[1..] } {
            size += part.size();
            open |= if part.is_ground() { 0 } else { OPEN };
        }
        Word(u64::from(address) << 32 | size.min(MAX_SIZE) << 8 | open | Tag::List as u64)
    }

    #[inline(always)]
    pub fn shape(self) -> Shape {
        match Tag::of(self.0) {
            Tag::Ref => Shape::Variable((self.0 >> 3) as usize),
            Tag::List => Shape::Node((self.0 >> 32) as Address),
            _ => Shape::Constant(Cell::immediate(self.0)),
        }
    }

    #[inline(always)]
    fn size(self) -> u64 {
        if Tag::of(self.0) == Tag::List { self.0 >> 8 & MAX_SIZE } else { 0 }
    }

    #[inline(always)]
    pub fn is_large(self) -> bool {
        self.size() >= LARGE
    }

    #[inline(always)]
    pub fn is_ground(self) -> bool {
        match self.shape() {
            Shape::Constant(_) => true,
            Shape::Variable(_) => false,
            Shape::Node(_) => self.0 & OPEN == 0,
        }
    }

    /// The cell with the same bits. It is a term only if the word is a constant.
    #[inline(always)]
    pub fn cell(self) -> Cell {
        crate::engine::memory::raw_cell(self.0)
    }

    #[inline(always)]
    pub fn is_blob_header(self) -> bool {
        self.cell().is_blob()
    }

    /// The words of the node that starts with this header.
    #[inline(always)]
    pub fn node_length(self) -> usize {
        if self.is_blob_header() { self.cell().blob_cells() } else { 1 + self.cell().arity() }
    }

    pub fn symbol(self) -> Option<Sym> {
        self.cell().symbol()
    }
}

/// A hash in which every bit counts. Atoms and nodes differ only in their high bits, which a plain product would lose.
#[inline(always)]
pub fn hash_row(row: &[Word]) -> u64 {
    row.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| {
        let product = u128::from(hash ^ word.0) * u128::from(GOLDEN_RATIO);
        product as u64 ^ (product >> 64) as u64
    })
}
