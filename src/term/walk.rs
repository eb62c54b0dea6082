//! Walks that visit every part of one term.

use super::control::{Steps, check_interrupts};
use super::pending::Pending;
use super::{Cell, Store};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// Tells a walk when it meets a compound again, so that it ends on cyclic terms and stays linear on
/// shared ones. Until the first repeat only a sample is remembered, so trees pay next to nothing.
#[derive(Default)]
pub struct Revisits {
    steps: usize,
    seen: FxHashSet<(Cell, Cell)>,
    /// Whether any compound has been met again.
    pub any: bool,
}

impl Revisits {
    /// A prime, so that the sample does not fall in step with a term's period.
    const SAMPLE: usize = 61;
    /// The compounds that a walk meets before any is remembered. Most terms are smaller.
    const GRACE: usize = 512;

    /// Whether this pair of compounds is known to have been met before. A walk over one term gives it twice.
    #[inline(always)]
    pub fn again(&mut self, left: Cell, right: Cell) -> bool {
        self.steps += 1;
        self.steps > Self::GRACE && self.remember(left, right)
    }

    #[inline(never)]
    fn remember(&mut self, left: Cell, right: Cell) -> bool {
        if self.steps.is_multiple_of(1 << 15) {
            check_interrupts();
        }
        let again = (self.any || self.steps.is_multiple_of(Self::SAMPLE)) && !self.seen.insert((left, right));
        self.any |= again;
        again
    }
}

/// Distinct unbound variables, in the order in which they were met.
#[derive(Default)]
pub struct Variables {
    in_order: SmallVec<[Cell; Variables::FEW]>,
    /// Those after the first few, which are quicker to search for than to hash.
    later: FxHashSet<Cell>,
}

impl Variables {
    const FEW: usize = 16;

    pub fn add_all(&mut self, store: &Store, term: Cell) {
        store.any_variable(term, |variable| {
            let first = &self.in_order[..self.in_order.len().min(Self::FEW)];
            if !first.contains(&variable) && (first.len() < Self::FEW || self.later.insert(variable)) {
                self.in_order.push(variable);
            }
            false
        });
    }
}

impl std::ops::Deref for Variables {
    type Target = [Cell];

    fn deref(&self) -> &[Cell] {
        &self.in_order
    }
}

impl Store {
    /// Shows `visit` each unbound variable, left to right, perhaps more than once.
    /// Also says whether the term may be cyclic.
    fn each_variable<B>(&self, term: Cell, mut visit: impl FnMut(Cell) -> ControlFlow<B>) -> ControlFlow<B, bool> {
        let mut revisits = Revisits::default();
        let mut pending = Pending::new();
        let mut row = std::slice::from_ref(&term);
        loop {
            let Some((&first, rest)) = row.split_first() else {
                match pending.pop() {
                    Some(next) => row = next,
                    None => return ControlFlow::Continue(revisits.any),
                }
                continue;
            };
            row = rest;
            let cell = self.resolve(first);
            if cell.is_var() {
                visit(cell)?;
            } else if cell.is_compound() && !revisits.again(cell, cell) {
                if !rest.is_empty() {
                    pending.push(rest);
                }
                row = self.arguments(cell);
            }
        }
    }

    pub fn any_variable(&self, term: Cell, mut test: impl FnMut(Cell) -> bool) -> bool {
        let check = |variable| if test(variable) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        self.each_variable(term, check).is_break()
    }

    pub fn is_ground(&self, term: Cell) -> bool {
        !self.any_variable(term, |_| true)
    }

    /// The distinct unbound variables of some terms, in order of appearance.
    pub fn variables(&self, terms: &[Cell]) -> Vec<Cell> {
        self.variables_of(terms).in_order.into_vec()
    }

    /// As `variables`, and allocates nothing if they are few.
    #[inline]
    pub fn variables_of(&self, terms: &[Cell]) -> Variables {
        let mut found = Variables::default();
        for &term in terms {
            found.add_all(self, term);
        }
        found
    }

    /// The variables that occur only once. None are known of a term that shares its parts.
    pub fn singletons(&self, term: Cell) -> FxHashSet<Cell> {
        let (mut seen, mut singletons) = (FxHashSet::default(), FxHashSet::default());
        let shares = self.each_variable::<()>(term, |variable| {
            if seen.insert(variable) {
                singletons.insert(variable)
            } else {
                singletons.remove(&variable)
            };
            ControlFlow::Continue(())
        });
        if shares == ControlFlow::Continue(false) { singletons } else { FxHashSet::default() }
    }

    /// Whether no variable of `others` is among `variables`.
    pub fn is_independent(&self, variables: &[Cell], others: &[Cell]) -> bool {
        let variables: FxHashSet<Cell> = variables.iter().copied().collect();
        variables.is_empty() || !others.iter().any(|&other| self.any_variable(other, |own| variables.contains(&own)))
    }

    /// True of every cyclic term, and of some that only share parts.
    pub fn may_be_cyclic(&self, term: Cell) -> bool {
        self.each_variable::<()>(term, |_| ControlFlow::Continue(())) == ControlFlow::Continue(true)
    }

    /// Whether the term is cyclic, or shares so much that written out it would dwarf its store.
    pub fn is_vast(&self, term: Cell) -> bool {
        let (mut pending, mut room) = (vec![term], 8 * self.0.len() + 1000);
        while let Some(cell) = pending.pop().filter(|_| room > 0) {
            room -= 1;
            pending.extend(self.arguments(self.resolve(cell)));
        }
        room == 0
    }

    pub fn is_cyclic(&self, term: Cell) -> bool {
        self.each_cycle_entry(term, ControlFlow::Break).is_break()
    }

    /// Compounds such that every cycle of the term passes through one of them.
    pub fn cycle_entries(&self, term: Cell) -> Vec<Cell> {
        let (mut entries, mut seen) = (Vec::new(), FxHashSet::default());
        let _ = self.each_cycle_entry::<()>(term, |entry| {
            if seen.insert(entry) {
                entries.push(entry);
            }
            ControlFlow::Continue(())
        });
        entries
    }

    fn each_cycle_entry<B>(&self, term: Cell, mut visit: impl FnMut(Cell) -> ControlFlow<B>) -> ControlFlow<B> {
        let mut is_open: FxHashMap<Cell, bool> = FxHashMap::default();
        let mut pending = if self.may_be_cyclic(term) { vec![(term, false)] } else { Vec::new() };
        while let Some((cell, is_leaving)) = pending.pop() {
            let cell = self.resolve(cell);
            match is_open.get(&cell) {
                _ if is_leaving => _ = is_open.insert(cell, false),
                Some(true) => visit(cell)?,
                None if cell.is_compound() => {
                    is_open.insert(cell, true);
                    pending.push((cell, true));
                    pending.extend(self.arguments(cell).iter().rev().map(|&part| (part, false)));
                }
                _ => {}
            }
        }
        ControlFlow::Continue(())
    }

    /// The goals that wait for the variables of some terms, or for the variables of those goals.
    pub fn residual_goals(&self, terms: &[Cell]) -> Vec<Cell> {
        // The goals of constrained variables lead to one another, so no part is looked into twice.
        let (mut seen, mut variables, mut steps) = (FxHashSet::default(), Vec::new(), Steps::default());
        let mut look_into = |term: Cell, seen: &mut FxHashSet<Cell>, variables: &mut Vec<Cell>| {
            let mut pending = vec![term];
            while let Some(cell) = pending.pop().map(|cell| self.resolve(cell)) {
                steps.step();
                if cell.is_var() && seen.insert(cell) {
                    variables.push(cell);
                } else if cell.is_compound() && seen.insert(cell) {
                    pending.extend(self.arguments(cell).iter().rev());
                }
            }
        };
        for variable in self.variables(terms) {
            look_into(variable, &mut seen, &mut variables);
        }
        let mut goals = Vec::new();
        let mut next = 0;
        while let Some(&variable) = variables.get(next) {
            next += 1;
            for (done, goal) in self.waiting_goals(variable) {
                if seen.insert(done) {
                    goals.push(goal);
                    look_into(goal, &mut seen, &mut variables);
                }
            }
        }
        goals
    }
}
