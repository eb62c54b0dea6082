//! A variable's domain as it lies in the heap, and the ways to read it.
//!
//! A constrained variable has one waiting goal, its *record*:
//!
//! ```text
//! '$fd'(Variable, Min, Max, Holes, Base, OnValue, OnBounds, OnDomain)
//! ```
//!
//! Propagators point at records, so they never follow bindings. `Min` and `Max` are always values of the domain, or
//! else `inf` and `sup`. `Holes` says which values between them are left, and may be out of date beyond them:
//!
//! | `Holes` | Meaning |
//! | --- | --- |
//! | `[]` | All are left. |
//! | an integer | A bit for each of the 60 values from `Base` on. |
//! | `'$bits'(Word, …)` | The same for a wider domain, with 60 bits in each word. |
//! | `'$ranges'(Low, High, …)` | The ranges that are left, for a domain that is too wide for bits. |
//!
//! The last three arguments list the propagators to run when the variable is fixed, when a bound moves, and when any
//! value goes. A variable is *small* if both its bounds fit in a cell. The functions on `i64` are for those.

use super::bits::{Narrow, Window};
use super::domain::{Domain, Range};
use super::integers::Int;
use super::{Solver, cells_at};
use crate::term::{Cell, Tag, sym};

/// A variable's record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Var(pub Cell);

// Positions in a record, counted from its functor.
pub const VARIABLE: usize = 1;
pub const MIN: usize = 2;
pub const MAX: usize = 3;
pub const HOLES: usize = 4;
pub const BASE: usize = 5;
pub const RECORD: Cell = Cell::functor(sym::FD, 8);

/// What a propagator waits for. Each event implies the later ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Value = 6,
    Bounds = 7,
    Domain = 8,
}

pub const WORD: i64 = 60;
pub const FULL_WORD: u64 = (1 << WORD) - 1;
/// The longest `'$bits'` term.
pub const MOST_WORDS: usize = 64;

/// The minimum, the maximum, the holes and the base.
#[inline(always)]
pub fn extent(cells: &[Cell], x: Var) -> [Cell; 4] {
    cells_at(cells, x.0.index() + MIN)
}

#[inline(always)]
fn are_small(one: Cell, other: Cell) -> bool {
    (one.bits() | other.bits()) & 7 == Tag::Int as u64
}

#[derive(Clone, Copy)]
pub enum Holes {
    None,
    /// The index of the first word, and the value of its first bit.
    Bits(usize, i64),
    Ranges(Cell),
}

impl Solver {
    #[inline(always)]
    pub(super) fn field(&self, x: Var, position: usize) -> Cell {
        self.at(x.0.index() + position)
    }

    #[inline(always)]
    pub(super) fn set_field(&mut self, x: Var, position: usize, value: Cell) {
        self.0.assign(x.0.index() + position, value);
    }

    /// A record that belongs to no variable yet.
    pub(super) fn new_record(&mut self, variable: Cell, min: Cell, max: Cell) -> Var {
        let nil = Cell::NIL;
        Var(self.0.heap.compound(sym::FD, &[variable, min, max, nil, nil, nil, nil, nil]))
    }

    #[inline(always)]
    pub(super) fn is_small(&self, x: Var) -> bool {
        let [min, max, ..] = extent(self.0.heap.cells(), x);
        are_small(min, max)
    }

    /// Both bounds are then the very same cell, however large the value.
    #[inline(always)]
    pub(super) fn is_fixed(&self, x: Var) -> bool {
        let [min, max, ..] = extent(self.0.heap.cells(), x);
        min == max
    }

    #[inline(always)]
    pub(super) fn has_holes(&self, x: Var) -> bool {
        self.field(x, HOLES) != Cell::NIL
    }

    #[inline(always)]
    pub(super) fn low(&self, x: Var) -> i64 {
        self.field(x, MIN).as_int()
    }

    #[inline(always)]
    pub(super) fn high(&self, x: Var) -> i64 {
        self.field(x, MAX).as_int()
    }

    /// Both of the above.
    #[inline(always)]
    pub(super) fn ends(&self, x: Var) -> (i64, i64) {
        let [min, max, ..] = extent(self.0.heap.cells(), x);
        (min.as_int(), max.as_int())
    }

    #[inline(always)]
    pub(super) fn min_cell(&self, x: Var) -> Cell {
        self.field(x, MIN)
    }

    pub(super) fn max_cell(&self, x: Var) -> Cell {
        self.field(x, MAX)
    }

    #[inline(always)]
    pub(super) fn integer(&self, cell: Cell) -> Int {
        if cell.is(Tag::Int) { Int::Small(cell.as_int()) } else { self.large_integer(cell) }
    }

    #[inline(never)]
    fn large_integer(&self, cell: Cell) -> Int {
        Int::of_bound(&self.0.heap, cell).expect("the solver stores only integers and infinities")
    }

    #[inline(always)]
    pub(super) fn min(&self, x: Var) -> Int {
        self.integer(self.field(x, MIN))
    }

    #[inline(always)]
    pub(super) fn max(&self, x: Var) -> Int {
        self.integer(self.field(x, MAX))
    }

    #[inline(always)]
    pub(super) fn bounds(&self, x: Var) -> Range {
        Range { low: self.min(x), high: self.max(x) }
    }

    #[inline]
    pub(super) fn value(&self, x: Var) -> Option<Int> {
        self.is_fixed(x).then(|| self.min(x))
    }

    pub(super) fn is_bounded(&self, x: Var) -> bool {
        !self.field(x, MIN).is(Tag::Atom) && !self.field(x, MAX).is(Tag::Atom)
    }

    #[inline(always)]
    pub(super) fn holes(&self, x: Var) -> Holes {
        let holes = self.field(x, HOLES);
        if holes.is(Tag::Int) {
            Holes::Bits(x.0.index() + HOLES, self.field(x, BASE).as_int())
        } else if holes == Cell::NIL {
            Holes::None
        } else if self.at(holes.index()).name() == sym::BITS {
            Holes::Bits(holes.index() + 1, self.field(x, BASE).as_int())
        } else {
            Holes::Ranges(holes)
        }
    }

    /// The index of the word that has the bit at an offset, and the bit's position in it.
    #[inline(always)]
    pub(super) fn place(first: usize, offset: i64) -> (usize, u32) {
        let offset = offset as u64;
        if offset < WORD as u64 {
            (first, offset as u32)
        } else {
            (first + (offset / WORD as u64) as usize, (offset % WORD as u64) as u32)
        }
    }

    #[inline(always)]
    pub(super) fn word(&self, index: usize) -> u64 {
        self.at(index).bits() >> 3
    }

    /// The first of the ranges that ends at or above a value, or else the last; and the one before that.
    fn ranges_around(&self, ranges: Cell, value: &Int) -> (Int, Range) {
        let (pairs, _) = self.0.heap.arguments(ranges).as_chunks::<2>();
        let position = pairs.partition_point(|pair| self.integer(pair[1]) < *value).min(pairs.len() - 1);
        let before = position.checked_sub(1).map_or(Int::Inf, |before| self.integer(pairs[before][1]));
        (before, Range { low: self.integer(pairs[position][0]), high: self.integer(pairs[position][1]) })
    }

    /// The least value that is at least this one, which must be within the bounds.
    #[inline(always)]
    pub(super) fn value_from(&self, x: Var, value: i64) -> i64 {
        match self.holes(x) {
            Holes::None => value,
            Holes::Bits(first, base) => {
                let (mut index, bit) = Self::place(first, value - base);
                let (mut word, mut start) = (self.word(index) >> bit << bit, value - i64::from(bit));
                while word == 0 {
                    (index, start) = (index + 1, start + WORD);
                    word = self.word(index);
                }
                start + i64::from(word.trailing_zeros())
            }
            Holes::Ranges(ranges) => self.small_neighbour(ranges, value, true),
        }
    }

    /// The greatest value that is at most this one, which must be within the bounds.
    #[inline(always)]
    pub(super) fn value_up_to(&self, x: Var, value: i64) -> i64 {
        match self.holes(x) {
            Holes::None => value,
            Holes::Bits(first, base) => {
                let (mut index, bit) = Self::place(first, value - base);
                let (mut word, mut start) = (self.word(index) & ((2 << bit) - 1), value - i64::from(bit));
                while word == 0 {
                    (index, start) = (index - 1, start - WORD);
                    word = self.word(index);
                }
                start + i64::from(word.ilog2())
            }
            Holes::Ranges(ranges) => self.small_neighbour(ranges, value, false),
        }
    }

    /// The value itself if it is in the ranges, or else the nearest one above or below it.
    pub(super) fn neighbour(&self, ranges: Cell, value: &Int, is_above: bool) -> Int {
        match self.ranges_around(ranges, value) {
            (_, range) if range.low <= *value => value.clone(),
            (_, range) if is_above => range.low,
            (before, _) => before,
        }
    }

    #[cold]
    fn small_neighbour(&self, ranges: Cell, value: i64, is_above: bool) -> i64 {
        self.neighbour(ranges, &Int::Small(value), is_above).word().expect("it is within small bounds")
    }

    /// For a small variable.
    #[inline(always)]
    pub(super) fn has(&self, x: Var, value: i64) -> bool {
        self.low(x) <= value
            && value <= self.high(x)
            && match self.holes(x) {
                Holes::None => true,
                Holes::Bits(first, base) => {
                    let (index, bit) = Self::place(first, value - base);
                    self.word(index) >> bit & 1 == 1
                }
                Holes::Ranges(ranges) => self.small_neighbour(ranges, value, true) == value,
            }
    }

    #[inline]
    pub(super) fn contains(&self, x: Var, value: &Int) -> bool {
        if self.is_small(x) {
            return value.word().is_some_and(|value| self.has(x, value));
        }
        let is_left = || match self.holes(x) {
            Holes::Ranges(ranges) => self.neighbour(ranges, value, true) == *value,
            _ => true,
        };
        self.min(x) <= *value && *value <= self.max(x) && is_left()
    }

    /// Calls `visit` with each word of a bit set, cut to the bounds, and with the value of its first bit.
    #[inline(always)]
    fn each_word(&self, x: Var, first: usize, base: i64, mut visit: impl FnMut(i64, u64)) {
        let (mut index, bit) = Self::place(first, self.low(x) - base);
        let (mut word, mut start, high) = (self.word(index) >> bit, self.low(x), self.high(x));
        let mut next = start + WORD - i64::from(bit);
        while next <= high {
            visit(start, word);
            (index, start, next) = (index + 1, next, next + WORD);
            word = self.word(index);
        }
        visit(start, word & ((2 << (high - start)) - 1));
    }

    #[inline(always)]
    pub(super) fn narrow(&self, x: Var) -> Option<Narrow> {
        let [min, max, holes, base] = extent(self.0.heap.cells(), x);
        let (low, span) = (min.as_int(), max.as_int().wrapping_sub(min.as_int()));
        let word = if holes.is(Tag::Int) {
            (holes.as_int() as u64).wrapping_shr((low - base.as_int()) as u32)
        } else if !are_small(min, max) || span >= WORD {
            return None;
        } else if holes == Cell::NIL {
            FULL_WORD
        } else {
            self.first_bits(x)
        };
        Some(Narrow { low, bits: word & (2u64.wrapping_shl(span as u32) - 1) })
    }

    /// The values of a variable that has become narrow since it was given several words, or ranges.
    #[inline(never)]
    fn first_bits(&self, x: Var) -> u64 {
        let bit = |value: Int| Narrow { low: self.low(x), bits: 0 }.bit(value.word().expect("it is small"));
        self.window(x).map_or_else(|| self.domain(x).values().map(bit).sum(), |window| window.bits as u64)
    }

    #[inline]
    pub(super) fn window(&self, x: Var) -> Option<Window> {
        let (low, span) = (self.low(x), self.high(x).wrapping_sub(self.low(x)));
        if !self.is_small(x) || span >= 128 {
            return None;
        }
        let mut bits = 0;
        match self.holes(x) {
            Holes::None => bits = u128::MAX >> (127 - span),
            Holes::Bits(first, base) => {
                self.each_word(x, first, base, |start, word| bits |= u128::from(word) << (start - low));
            }
            Holes::Ranges(_) => return None,
        }
        Some(Window { low, bits })
    }

    /// The number of values.
    #[inline(always)]
    pub(super) fn size(&self, x: Var) -> Int {
        if let Some(own) = self.narrow(x) {
            return Int::Small(own.bits.count_ones().into());
        }
        match self.holes(x) {
            Holes::None if self.is_small(x) => Int::Small(self.high(x) - self.low(x) + 1),
            Holes::Bits(first, base) => {
                let mut size = 0;
                self.each_word(x, first, base, |_, word| size += word.count_ones());
                Int::Small(size.into())
            }
            _ => self.domain(x).size(),
        }
    }

    pub(super) fn domain(&self, x: Var) -> Domain {
        match self.holes(x) {
            Holes::None => self.bounds(x).into(),
            Holes::Bits(first, base) => {
                let mut runs = smallvec::SmallVec::<[(i64, i64); 16]>::new();
                self.each_word(x, first, base, |mut start, mut word| {
                    while word != 0 {
                        let (gap, length) = (word.trailing_zeros(), (word >> word.trailing_zeros()).trailing_ones());
                        runs.push((start + i64::from(gap), start + i64::from(gap + length) - 1));
                        (start, word) = (start + i64::from(gap + length), word >> (gap + length));
                    }
                });
                runs.into_iter().map(|(low, high)| Range { low: Int::Small(low), high: Int::Small(high) }).collect()
            }
            Holes::Ranges(ranges) => {
                let (pairs, _) = self.0.heap.arguments(ranges).as_chunks::<2>();
                let all = pairs.iter().map(|pair| Range { low: self.integer(pair[0]), high: self.integer(pair[1]) });
                all.collect::<Domain>().intersection(&self.bounds(x).into())
            }
        }
    }
}
