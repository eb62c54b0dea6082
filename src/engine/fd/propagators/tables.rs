//! Constraints that look a value up: in a list, or in a table of rows.

use super::{Kind, Propagator, Status};
use crate::engine::fd::bits::Narrow;
use crate::engine::fd::domain::Range;
use crate::engine::fd::integers::{Int, ONE};
use crate::engine::fd::variable::{Event, Var};
use crate::engine::fd::{Outcome, Posted, Solver, Wipeout};
use crate::term::{Cell, Tag};
use smallvec::SmallVec;

/// The values of a variable that have been seen in some solution. Those of a narrow one may be kept as bits.
#[derive(Default, Clone)]
struct Support {
    bits: u64,
    ranges: Vec<Range>,
}

/// Each says whether there was anything to add.
impl Support {
    fn add_bits(&mut self, bits: u64) -> bool {
        self.bits |= bits;
        bits != 0
    }

    fn add_ranges(&mut self, ranges: &[Range]) -> bool {
        self.ranges.extend_from_slice(ranges);
        !ranges.is_empty()
    }
}

impl Solver {
    /// The first bit stands for `low`.
    fn keep_supported(&mut self, x: Var, low: i64, Support { bits, ranges }: Support) -> Outcome {
        let narrow = Narrow { low, bits };
        if ranges.is_empty() && bits != 0 {
            return self.keep_bits(x, narrow);
        }
        self.restrict(x, &narrow.values().map(|value| Range::only(Int::Small(value))).chain(ranges).collect())
    }

    pub fn post_element(&mut self, index: Cell, items: &[Cell], value: Cell) -> Posted {
        let (index, value, items) = (self.var(index)?, self.var(value)?, self.vars(items)?);
        self.confine(index, &Range { low: ONE, high: Int::Small(items.len() as i64) })?;
        self.post(Kind::Element, Event::Domain, [index, value].iter().chain(&items).map(|x| x.0));
        Ok(())
    }

    pub(super) fn element(&mut self, propagator: Propagator) -> Outcome<Status> {
        let (index, value) = (Var(self.argument(propagator, 0)), Var(self.argument(propagator, 1)));
        let item = |solver: &Solver, position: i64| Var(solver.argument(propagator, 1 + position as usize));
        let (wanted, mut supported) = (self.narrow(value).ok_or_else(|| self.domain(value)), Support::default());
        for position in self.low(index)..=self.high(index) {
            if !self.has(index, position) {
                continue;
            }
            let own = item(self, position);
            let is_possible = match (&wanted, self.narrow(own)) {
                (Ok(wanted), Some(values)) => supported.add_bits(wanted.bits & values.from(wanted.low)),
                _ if let Some(known) = self.value(own) => {
                    self.contains(value, &known) && supported.add_ranges(&[Range::only(known)])
                }
                (Ok(_), None) => supported.add_ranges(self.domain(own).intersection(&self.domain(value)).ranges()),
                (Err(wanted), _) => supported.add_ranges(self.domain(own).intersection(wanted).ranges()),
            };
            if !is_possible {
                self.remove(index, position)?;
            }
        }
        if self.is_fixed(index) {
            self.set_kind(propagator, Kind::Dead);
            self.equate(value, item(self, self.low(index)))?;
        } else {
            self.keep_supported(value, wanted.map_or(0, |own| own.low), supported)?;
        }
        Ok(Status::Unsettled)
    }

    /// The rows must be a list of lists of integers.
    pub fn post_table(&mut self, tuple: &[Cell], rows: Cell) -> Posted {
        let variables = self.vars(tuple)?;
        self.post(Kind::Table, Event::Domain, std::iter::once(rows).chain(variables.iter().map(|x| x.0)));
        Ok(())
    }

    /// Drops the rows that no longer fit, so that each run has fewer to look at.
    pub(super) fn table(&mut self, propagator: Propagator) -> Outcome<Status> {
        let columns: SmallVec<[_; 8]> = self.variables(propagator).map(|x| (x, self.narrow(x))).collect();
        let (heap, mut supports) = (&self.0.heap, vec![Support::default(); columns.len()]);
        let (mut rows, _) = heap.items(self.argument(propagator, 0));
        let (before, mut values) = (rows.len(), SmallVec::<[Cell; 8]>::new());
        rows.retain(|&row| {
            values.clear();
            let mut rest = row;
            for &(x, narrow) in &columns {
                let Some((value, later)) = heap.pair(rest).map(|(value, later)| (heap.resolve(value), later)) else {
                    return false;
                };
                match narrow {
                    Some(own) if value.is(Tag::Int) && own.bits & own.bit(value.as_int()) != 0 => values.push(value),
                    None if self.contains(x, &self.integer(value)) => values.push(value),
                    _ => return false,
                }
                rest = later;
            }
            heap.pair(rest).is_none()
                && columns.iter().zip(&values).zip(&mut supports).all(|((column, &value), support)| match column.1 {
                    Some(own) => support.add_bits(own.bit(value.as_int())),
                    None => support.add_ranges(&[Range::only(self.integer(value))]),
                })
        });
        if rows.is_empty() {
            return Err(Wipeout);
        } else if rows.len() < before {
            let list = self.0.heap.list(&rows);
            self.0.assign(propagator.argument_index(0), list);
        }
        for (&(x, narrow), support) in columns.iter().zip(supports) {
            self.keep_supported(x, narrow.map_or(0, |own| own.low), support)?;
        }
        // Only a variable that is there twice can have spoilt a row that is left.
        let has_aliases = (1..columns.len()).any(|at| columns[..at].iter().any(|own| own.0 == columns[at].0));
        Ok(match (rows.len(), has_aliases) {
            (1, _) => Status::Entailed,
            (_, true) => Status::Unsettled,
            (_, false) => Status::Settled,
        })
    }
}
