//! Removing values from a variable's domain. Each function wakes the propagators that wait for what it has done.

use super::bits::{Narrow, Window};
use super::domain::{Domain, Range};
use super::integers::{Int, ONE, ZERO};
use super::variable::{BASE, FULL_WORD, HOLES, Holes, MAX, MIN, MOST_WORDS, Var, WORD, extent};
use super::{Outcome, Solver, Wipeout};
use crate::term::{Cell, Tag, sym};

impl Solver {
    /// Keeps only some of a narrow variable's values, which must not be all of them. Which fields change is hard to
    /// predict, so it is quicker to write them all than to ask.
    #[inline(always)]
    pub(super) fn keep_narrow(&mut self, x: Var, own: Narrow, kept: u64) -> Outcome {
        if kept == 0 {
            return Err(Wipeout);
        } else if !self.field(x, HOLES).is(Tag::Int) {
            self.set_field(x, BASE, Cell::int(own.low));
        }
        let [min, max, _, base] = extent(self.0.heap.cells(), x);
        let [low, high] = [kept.trailing_zeros(), kept.ilog2()].map(|bit| Cell::int(own.low + i64::from(bit)));
        self.set_fields(x, [low, high, Cell::int((kept << (own.low - base.as_int())) as i64)]);
        self.changed(x, (low != min) | (high != max), low == high)
    }

    /// Keeps only those of a narrow variable's values that are in a set.
    pub(super) fn keep_bits(&mut self, x: Var, wanted: Narrow) -> Outcome {
        let own = self.narrow(x).expect("a narrow variable stays so");
        let kept = own.bits & wanted.from(own.low);
        if kept == own.bits { Ok(()) } else { self.keep_narrow(x, own, kept) }
    }

    /// Overwrites the fields from `Min` on.
    #[inline(always)]
    fn set_fields<const N: usize>(&mut self, x: Var, values: [Cell; N]) {
        self.0.assign_all(x.0.index() + MIN, values);
    }

    /// For a small variable: removes the values below this one.
    #[inline(always)]
    pub(super) fn raise(&mut self, x: Var, value: i64) -> Outcome {
        let (low, high) = self.ends(x);
        if value > low { self.tighten(x, value, high) } else { Ok(()) }
    }

    /// For a small variable: removes the values above this one.
    #[inline(always)]
    pub(super) fn lower(&mut self, x: Var, value: i64) -> Outcome {
        let (low, high) = self.ends(x);
        if value < high { self.tighten(x, low, value) } else { Ok(()) }
    }

    /// For a small variable: moves one bound or both. They must be within the old ones, and one must be new.
    pub(super) fn tighten(&mut self, x: Var, low: i64, high: i64) -> Outcome {
        let [_, _, holes, base] = extent(self.0.heap.cells(), x);
        let (low, high) = if low > high {
            return Err(Wipeout);
        } else if holes.is(Tag::Int) {
            let kept = (holes.as_int() as u64) >> (low - base.as_int()) & ((2 << (high - low)) - 1);
            (low + i64::from(kept.trailing_zeros()), low + i64::from(kept.checked_ilog2().ok_or(Wipeout)?))
        } else if holes == Cell::NIL {
            (low, high)
        } else {
            self.values_within(x, low, high)?
        };
        self.set_fields(x, [Cell::int(low), Cell::int(high)]);
        self.changed(x, true, low == high)
    }

    /// The least and the greatest value in a part of a small variable's span.
    #[inline(never)]
    fn values_within(&self, x: Var, low: i64, high: i64) -> Outcome<(i64, i64)> {
        Some((self.value_from(x, low), self.value_up_to(x, high))).filter(|(low, high)| low <= high).ok_or(Wipeout)
    }

    /// For a small variable: keeps only the values from one to another.
    #[inline(always)]
    pub(super) fn clamp(&mut self, x: Var, low: i64, high: i64) -> Outcome {
        let (least, most) = self.ends(x);
        if (low > least) | (high < most) { self.tighten(x, low.max(least), high.min(most)) } else { Ok(()) }
    }

    /// For any variable.
    #[inline(always)]
    pub(super) fn remove(&mut self, x: Var, value: i64) -> Outcome {
        match self.narrow(x) {
            Some(own) if own.bits & own.bit(value) == 0 => Ok(()),
            Some(own) => self.keep_narrow(x, own, own.bits & !own.bit(value)),
            None => self.remove_from_wide(x, value),
        }
    }

    fn remove_from_wide(&mut self, x: Var, value: i64) -> Outcome {
        if !self.is_small(x) {
            return self.remove_slowly(x, &Int::Small(value));
        } else if !self.has(x, value) {
            return Ok(());
        } else if value == self.low(x) {
            return self.raise(x, value + 1);
        } else if value == self.high(x) {
            return self.lower(x, value - 1);
        }
        let Some((first, base)) = self.bit_set(x) else { return self.remove_slowly(x, &Int::Small(value)) };
        let (index, bit) = Self::place(first, value - base);
        self.0.assign(index, Cell::int((self.word(index) & !(1 << bit)) as i64));
        self.changed(x, false, false)
    }

    #[cold]
    fn remove_slowly(&mut self, x: Var, value: &Int) -> Outcome {
        if self.contains(x, value) { self.avoid(x, Range::only(value.clone())) } else { Ok(()) }
    }

    pub(super) fn exclude(&mut self, x: Var, value: &Int) -> Outcome {
        match value.word() {
            Some(value) => self.remove(x, value),
            None => self.remove_slowly(x, value),
        }
    }

    /// Removes a whole range.
    pub(super) fn avoid(&mut self, x: Var, range: Range) -> Outcome {
        if range.is_empty() || range.high < self.min(x) || range.low > self.max(x) {
            Ok(())
        } else if range.low <= self.min(x) && range.high.is_finite() {
            self.at_least(x, &(&range.high + &ONE))
        } else if range.high >= self.max(x) && range.low.is_finite() {
            self.at_most(x, &(&range.low - &ONE))
        } else {
            self.restrict(x, &Domain::from(range).complement())
        }
    }

    /// The bit set of a small variable, which is made if it has none. `None` if it is too wide, or has ranges.
    #[inline(always)]
    fn bit_set(&mut self, x: Var) -> Option<(usize, i64)> {
        if !self.has_holes(x) {
            self.make_bit_set(x);
        }
        if let Holes::Bits(first, base) = self.holes(x) { Some((first, base)) } else { None }
    }

    fn make_bit_set(&mut self, x: Var) {
        let words = ((self.high(x) - self.low(x)) / WORD + 1) as usize;
        if words <= MOST_WORDS {
            self.set_words(x, &[FULL_WORD; MOST_WORDS][..words]);
        }
    }

    fn set_words(&mut self, x: Var, words: &[u64]) {
        let cells: smallvec::SmallVec<[Cell; 8]> = words.iter().map(|&word| Cell::int(word as i64)).collect();
        let holes = if let [only] = cells[..] { only } else { self.0.heap.compound(sym::BITS, &cells) };
        self.set_field(x, HOLES, holes);
        self.set_field(x, BASE, self.field(x, MIN));
    }

    /// Keeps only some of the values in the variable's own window.
    #[inline]
    pub(super) fn keep(&mut self, x: Var, own: Window, wanted: u128) -> Outcome {
        let kept = own.bits & wanted;
        if kept == own.bits {
            return Ok(());
        } else if kept == 0 {
            return Err(Wipeout);
        }
        let (first, last) = (kept.trailing_zeros(), kept.ilog2());
        let mut holes = own.bits & !kept & (u128::MAX << first) & (u128::MAX >> (127 - last));
        let (low, high) = (Cell::int(own.low + i64::from(first)), Cell::int(own.low + i64::from(last)));
        let has_moved = self.move_bounds(x, low, high);
        if holes != 0 {
            let (first, base) = self.bit_set(x).expect("a variable with a window is narrow");
            while holes != 0 {
                let start = holes.trailing_zeros();
                let (index, bit) = Self::place(first, own.low + i64::from(start) - base);
                let gone = ((holes >> start) as u64) << bit & FULL_WORD;
                self.0.assign(index, Cell::int((self.word(index) & !gone) as i64));
                holes &= !(u128::from(gone >> bit) << start);
            }
        }
        self.narrowed(x, has_moved)
    }

    /// Says whether either is new.
    #[inline(always)]
    fn move_bounds(&mut self, x: Var, min: Cell, max: Cell) -> bool {
        let (is_raised, is_lowered) = (min != self.field(x, MIN), max != self.field(x, MAX));
        if is_raised {
            self.set_field(x, MIN, min);
        }
        if is_lowered {
            self.set_field(x, MAX, max);
        }
        is_raised || is_lowered
    }

    /// For a small variable.
    #[inline]
    pub(super) fn fix_small(&mut self, x: Var, value: i64) -> Outcome {
        if !self.has(x, value) {
            return Err(Wipeout);
        }
        if self.is_fixed(x) {
            return Ok(());
        }
        self.set_fields(x, [Cell::int(value); 2]);
        self.changed(x, true, true)
    }

    #[inline]
    pub(super) fn fix(&mut self, x: Var, value: &Int) -> Outcome {
        match value.word() {
            Some(value) if self.is_small(x) => self.fix_small(x, value),
            _ => self.confine(x, &Range::only(value.clone())),
        }
    }

    #[inline]
    pub(super) fn at_least(&mut self, x: Var, low: &Int) -> Outcome {
        match *low {
            Int::Small(low) if self.is_small(x) => self.raise(x, low),
            _ => self.confine(x, &Range { low: low.clone(), high: Int::Sup }),
        }
    }

    #[inline]
    pub(super) fn at_most(&mut self, x: Var, high: &Int) -> Outcome {
        match *high {
            Int::Small(high) if self.is_small(x) => self.lower(x, high),
            _ => self.confine(x, &Range { low: Int::Inf, high: high.clone() }),
        }
    }

    /// Keeps only the values in a range.
    pub(super) fn confine(&mut self, x: Var, range: &Range) -> Outcome {
        if let (true, Int::Small(low), Int::Small(high)) = (self.is_small(x), &range.low, &range.high) {
            return self.clamp(x, *low, *high);
        }
        let old = self.bounds(x);
        let mut new = old.clone();
        new.within(range.clone());
        if new == old {
            return Ok(());
        } else if new.is_empty() || new.low == Int::Sup || new.high == Int::Inf {
            return Err(Wipeout);
        } else if let (true, Some(low), Some(high)) = (self.is_small(x), new.low.word(), new.high.word()) {
            return self.tighten(x, low, high);
        } else if let Holes::Ranges(ranges) = self.holes(x) {
            new = Range { low: self.neighbour(ranges, &new.low, true), high: self.neighbour(ranges, &new.high, false) };
            if new.is_empty() {
                return Err(Wipeout);
            }
        }
        self.store_bounds(x, &old, &new);
        self.narrowed(x, true)
    }

    fn store_bounds(&mut self, x: Var, old: &Range, new: &Range) {
        let min = if new.low == old.low { self.field(x, MIN) } else { new.low.to_cell(&mut self.0.heap) };
        let max = match &new.high {
            high if *high == new.low => min,
            high if *high == old.high => self.field(x, MAX),
            high => high.to_cell(&mut self.0.heap),
        };
        self.move_bounds(x, min, max);
    }

    /// Keeps only the values in a domain.
    pub(super) fn restrict(&mut self, x: Var, domain: &Domain) -> Outcome {
        if let [range] = domain.ranges() {
            return self.confine(x, range);
        }
        if let Some(own) = self.window(x) {
            let position = |end: &Int| (end - &Int::Small(own.low)).clamp(ZERO, Int::Small(128)).word().unwrap_or(0);
            let from = |end: &Int| u128::MAX.unbounded_shl(position(end) as u32);
            let wanted = domain.ranges().iter().map(|range| from(&range.low) & !from(&(&range.high + &ONE)));
            return self.keep(x, own, wanted.fold(0, |all, bits| all | bits));
        }
        let old = self.domain(x);
        let new = old.intersection(domain);
        let (Some(old_bounds), Some(bounds)) = (old.bounds(), new.bounds()) else { return Err(Wipeout) };
        if new == old {
            return Ok(());
        }
        self.store_bounds(x, &old_bounds, &bounds);
        self.store_holes(x, &new);
        self.narrowed(x, bounds != old_bounds)
    }

    /// The bounds are those of the domain already.
    fn store_holes(&mut self, x: Var, domain: &Domain) {
        let low = self.low(x);
        if domain.ranges().len() == 1 {
            self.set_field(x, HOLES, Cell::NIL);
        } else if self.is_small(x) && self.high(x) - low < WORD * MOST_WORDS as i64 {
            let mut words = [0; MOST_WORDS];
            for offset in domain.values().filter_map(|value| Some(value.word()? - low)) {
                words[(offset / WORD) as usize] |= 1 << (offset % WORD);
            }
            self.set_words(x, &words[..=((self.high(x) - low) / WORD) as usize]);
        } else {
            let ends = domain.ranges().iter().flat_map(|range| [&range.low, &range.high]);
            let cells: Vec<_> = ends.map(|end| end.to_cell(&mut self.0.heap)).collect();
            let ranges = self.0.heap.compound(sym::RANGES, &cells);
            self.set_field(x, HOLES, ranges);
        }
    }
}
