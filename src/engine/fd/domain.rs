//! Sets of integers as values, for the work that is not worth a quick path of its own.

use super::integers::{Int, ONE, ZERO};
use crate::term::control::Steps;
use crate::term::{Cell, Fallible, Fault, Heap, Store, sym};
use smallvec::{SmallVec, smallvec};

/// The integers from `low` to `high`, both included.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Range {
    pub low: Int,
    pub high: Int,
}

impl Range {
    pub const ALL: Range = Range { low: Int::Inf, high: Int::Sup };
    pub const NATURAL: Range = Range { low: ZERO, high: Int::Sup };

    pub fn only(value: Int) -> Range {
        Range { low: value.clone(), high: value }
    }

    pub fn is_empty(&self) -> bool {
        self.low > self.high
    }

    pub fn value(&self) -> Option<&Int> {
        (self.low == self.high).then_some(&self.low)
    }

    pub fn at_least(&mut self, low: Int) {
        if low > self.low {
            self.low = low;
        }
    }

    pub fn at_most(&mut self, high: Int) {
        if high < self.high {
            self.high = high;
        }
    }

    pub fn within(&mut self, other: Range) {
        self.at_least(other.low);
        self.at_most(other.high);
    }

    /// The smallest range that holds every value times a finite factor.
    pub fn times(&self, factor: &Int) -> Range {
        let (low, high) = (&self.low * factor, &self.high * factor);
        if factor.sign() < 0 { Range { low: high, high: low } } else { Range { low, high } }
    }

    /// The integers that are in the range when multiplied by a factor other than zero.
    pub fn over(&self, factor: &Int) -> Range {
        let (low, high) = if factor.sign() < 0 { (&self.high, &self.low) } else { (&self.low, &self.high) };
        Range { low: low.ceil_div(factor), high: high.floor_div(factor) }
    }

    pub fn plus(&self, offset: &Int) -> Range {
        Range { low: &self.low + offset, high: &self.high + offset }
    }
}

/// Ranges in rising order, with a gap between each and the next.
#[derive(Clone, PartialEq, Eq, Debug, Default)]
pub struct Domain(SmallVec<[Range; 2]>);

impl From<Range> for Domain {
    fn from(range: Range) -> Domain {
        if range.is_empty() { Domain::default() } else { Domain(smallvec![range]) }
    }
}

/// The union of ranges in any order.
impl FromIterator<Range> for Domain {
    fn from_iter<I: IntoIterator<Item = Range>>(ranges: I) -> Domain {
        let mut ranges: SmallVec<[Range; 2]> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by(|one, other| one.low.cmp(&other.low));
        ranges.dedup_by(|next, kept| {
            let joins = next.low <= &kept.high + &ONE;
            if joins && next.high > kept.high {
                kept.high = next.high.clone();
            }
            joins
        });
        Domain(ranges)
    }
}

impl Domain {
    pub fn ranges(&self) -> &[Range] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn bounds(&self) -> Option<Range> {
        Some(Range { low: self.0.first()?.low.clone(), high: self.0.last()?.high.clone() })
    }

    pub fn size(&self) -> Int {
        self.0.iter().fold(ZERO, |size, range| &size + &(&(&range.high - &range.low) + &ONE))
    }

    /// In rising order. It must have a least one.
    pub fn values(&self) -> impl Iterator<Item = Int> {
        self.0.iter().flat_map(|range| {
            std::iter::successors(Some(range.low.clone()), |value| (*value < range.high).then(|| value + &ONE))
        })
    }

    /// The union of what a function makes of each range.
    pub fn map(&self, change: impl Fn(&Range) -> Range) -> Domain {
        self.0.iter().map(change).collect()
    }

    pub fn union(&self, other: &Domain) -> Domain {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let (mut ours, mut theirs, mut common) = (&self.0[..], &other.0[..], SmallVec::new());
        while let ([one, our_rest @ ..], [another, their_rest @ ..]) = (ours, theirs) {
            let (low, high) = ((&one.low).max(&another.low), (&one.high).min(&another.high));
            if low <= high {
                common.push(Range { low: low.clone(), high: high.clone() });
            }
            if one.high < another.high { ours = our_rest } else { theirs = their_rest }
        }
        Domain(common)
    }

    pub fn complement(&self) -> Domain {
        let lows = std::iter::once(Int::Inf).chain(self.0.iter().map(|range| &range.high + &ONE));
        let highs = self.0.iter().map(|range| &range.low - &ONE).chain([Int::Sup]);
        let gaps = lows.zip(highs).filter(|(low, high)| *low != Int::Sup && *high != Int::Inf);
        Domain(gaps.map(|(low, high)| Range { low, high }).collect())
    }

    /// Reads a term such as `1..3 \/ 5 \/ 9..sup`.
    pub fn read(store: &Store, term: Cell) -> Fallible<Domain> {
        let (mut pending, mut ranges, mut steps) = (vec![term], Vec::new(), Steps::default());
        let wrong = || Fault::Domain("clpfd_domain", term);
        if store.is_cyclic(term) {
            return wrong().into();
        }
        while let Some(part) = pending.pop() {
            steps.step();
            if let Some(both) = store.parts::<2>(part, sym::BIT_OR) {
                pending.extend(both);
                continue;
            }
            let ends = store.parts(part, sym::RANGE).unwrap_or([store.resolve(part); 2]);
            if ends.iter().any(|end| end.is_var()) {
                return Fault::Instantiation.into();
            }
            match ends.map(|end| Int::of_bound(store, end)) {
                [Some(low), Some(high)] if low != Int::Sup && high != Int::Inf => ranges.push(Range { low, high }),
                _ => return wrong().into(),
            }
        }
        Ok(ranges.into_iter().collect())
    }

    /// The term that `read` takes. A lone value is written as a range unless there are others.
    pub fn to_term(&self, heap: &mut Heap) -> Cell {
        let mut whole = None;
        for range in &self.0 {
            let ends = [range.low.to_cell(heap), range.high.to_cell(heap)];
            let is_value = range.value().is_some() && self.0.len() > 1;
            let part = if is_value { ends[0] } else { heap.compound(sym::RANGE, &ends) };
            whole = Some(whole.map_or(part, |before| heap.compound(sym::BIT_OR, &[before, part])));
        }
        whole.unwrap_or_else(|| heap.compound(sym::RANGE, &[Cell::int(1), Cell::int(0)]))
    }
}
