//! Terms by structure sharing: a read-only *skeleton*, and the context that its variables are in.
//!
//! A skeleton is made of the usual cells, except that a pointer is an address and a `Ref` is the number
//! of a variable. So any processor can read one, and no term is ever built or copied to run a clause.

use super::storage::Charge;
use crate::term::control::Steps;
use crate::term::{Cell, Closed, Tag};
use rustc_hash::FxHashMap;

/// The number of the first variable of a clause's invocation.
pub type Context = usize;

/// Whatever holds one must keep its skeleton alive: that is code, or a node of its environment.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Molecule {
    pub cell: Cell,
    pub context: Context,
}

/// Some cells of a skeleton.
#[derive(Clone, Copy)]
pub struct Row(&'static [Cell]);

impl Row {
    pub const EMPTY: Row = Row(&[]);

    /// # Safety
    /// The cells must outlive every use of the row.
    pub unsafe fn of(cells: &[Cell]) -> Row {
        // SAFETY: the caller's promise.
        Row(unsafe { &*std::ptr::from_ref(cells) })
    }

    /// The first few variables of a context.
    pub fn variables(count: usize) -> Option<Row> {
        static VARIABLES: std::sync::LazyLock<Vec<Cell>> =
            std::sync::LazyLock::new(|| (0..1024).map(|number| numbered(Tag::Ref, number)).collect());
        VARIABLES.get(..count).map(Row)
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    pub fn get(self, position: usize, context: Context) -> Molecule {
        Molecule { cell: self.0[position], context }
    }

    pub fn without_last(self) -> Row {
        Row(&self.0[..self.0.len() - 1])
    }

    pub fn molecules(self, context: Context) -> impl DoubleEndedIterator<Item = Molecule> + ExactSizeIterator {
        self.0.iter().map(move |&cell| Molecule { cell, context })
    }
}

impl Molecule {
    pub const fn constant(cell: Cell) -> Molecule {
        Molecule { cell, context: 0 }
    }

    pub const fn variable(number: usize) -> Molecule {
        Molecule::constant(numbered(Tag::Ref, number))
    }

    /// The number of the variable that it is, if it is one.
    #[inline(always)]
    pub fn number(self) -> Option<usize> {
        self.cell.is(Tag::Ref).then(|| self.context + self.cell.index())
    }

    #[inline(always)]
    fn cells(self, skipped: usize, count: usize) -> &'static [Cell] {
        // SAFETY: a pointer of a live skeleton leads to as many cells as its tag or its header says.
        unsafe { std::slice::from_raw_parts(((self.cell.bits() & !7) as *const Cell).add(skipped), count) }
    }

    /// As `Store::key`.
    #[inline(always)]
    pub fn key(self) -> Cell {
        match self.cell.tag() {
            Tag::List => Cell::PAIR,
            Tag::Struct => self.cells(0, 1)[0],
            _ => self.cell,
        }
    }

    #[inline(always)]
    pub fn arguments(self) -> Row {
        Row(match self.cell.tag() {
            Tag::List => self.cells(0, 2),
            Tag::Struct => self.cells(1, self.key().arity()),
            _ => &[],
        })
    }

    pub fn blob(self) -> &'static [Cell] {
        self.cells(0, self.cells(0, 1)[0].blob_cells())
    }

    /// The goals that wait, for what a binding array holds in place of a watched variable.
    pub fn records(self) -> Molecule {
        Molecule { cell: self.cells(1, 1)[0], ..self }
    }
}

pub const fn cell(bits: u64) -> Cell {
    // SAFETY: the cells of skeletons are never put in a heap.
    unsafe { Cell::from_bits(bits) }
}

pub const fn numbered(tag: Tag, number: usize) -> Cell {
    cell((number as u64) << 3 | tag as u64)
}

pub fn pointer(tag: Tag, cells: &[Cell]) -> Cell {
    self::cell(cells.as_ptr() as u64 | tag as u64)
}

/// A closed term, made into a skeleton.
pub struct Skeleton {
    _cells: Box<[Cell]>,
    pub root: Cell,
    pub variables: usize,
    /// The variables that goals wait for, each with what a binding array holds for it.
    pub watched: Vec<(usize, Cell)>,
    _charge: Charge,
}

impl Skeleton {
    pub fn new(term: &Closed) -> Skeleton {
        let mut cells: Box<[Cell]> = term.cells().into();
        let (start, mut numbers, mut watched) = (cells.as_ptr() as u64, FxHashMap::default(), Vec::new());
        let mut convert = |cell: Cell| {
            let cell = term.resolve(cell);
            if !cell.is_var() {
                return if cell.is_pointer() { self::cell(cell.bits() + start) } else { cell };
            }
            let next = numbers.len();
            let number = *numbers.entry(cell).or_insert(next);
            watched
                .extend((number == next && cell.is(Tag::Watched)).then(|| (number, self::cell(cell.bits() + start))));
            numbered(Tag::Ref, number)
        };
        let (mut position, mut steps) = (0, Steps::default());
        while let Some(&cell) = cells.get(position) {
            steps.step();
            cells[position] = convert(cell);
            position += if cell.is_blob() { cell.blob_cells() } else { 1 };
        }
        let (root, charge) = (convert(term.root), Charge::new(term.bytes() + size_of::<Skeleton>()));
        Skeleton { _cells: cells, root, variables: numbers.len(), watched, _charge: charge }
    }
}
