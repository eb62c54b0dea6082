//! The steps of labelling, and the bound that the workers share while they optimise.
//!
//! The loop itself is in the library, so its alternatives are ordinary choice points, which other workers can steal.

use super::integers::{Int, ONE};
use super::variable::Var;
use super::{Posted, Solver};
use crate::engine::Engine;
use crate::engine::memory::Root;
use crate::term::control::require_turn;
use crate::term::{Cell, Fallible, Fault, Tag};
use parking_lot::Mutex;
use std::hint::select_unpredictable;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

/// A list of variables to label is worth making again if it has this many more fixed ones than open ones.
const MANY_FIXED: i64 = 8;

/// Which variable to label next. Of two that are as good, the one on the left is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Selection {
    Leftmost,
    FewestValues,
    /// The fewest values, and then the most constraints.
    MostConstrained,
    LeastMin,
    GreatestMax,
}

/// What an alternative says of a variable and a value.
#[derive(Clone, Copy)]
pub enum Branching {
    Is,
    IsNot,
    AtMost,
    Above,
}

impl Solver {
    /// The variable to label next, its least and greatest values, and the list from its first open variable on.
    #[inline]
    pub fn select(&mut self, mut list: Cell, selection: Selection) -> Option<[Cell; 4]> {
        let first = loop {
            let (term, rest) = self.0.heap.pair(list)?;
            match self.record(self.0.heap.resolve(term)) {
                Some(x) => break x,
                None => list = rest,
            }
        };
        let x = match selection {
            Selection::Leftmost => first,
            Selection::FewestValues => self.fewest_values(&mut list)?,
            Selection::MostConstrained => {
                let fewest = self.fewest_values(&mut list).map(|x| self.size(x))?;
                let degree = |x| if self.size(x) == fewest { self.open_propagators(x).count() as i64 } else { -1 };
                self.first_least(list, |x| -degree(x))?
            }
            Selection::LeastMin => self.first_least(list, |x| self.min(x))?,
            Selection::GreatestMax => self.first_least(list, |x| -&self.max(x))?,
        };
        Some([self.term(x), self.min_cell(x), self.max_cell(x), list])
    }

    /// Also drops the fixed variables from the list, if they are most of it.
    #[inline(always)]
    fn fewest_values(&mut self, list: &mut Cell) -> Option<Var> {
        let (mut best, mut fewest, mut rest, mut surplus) = (None, i64::MAX, *list, 0);
        while let Some((term, next)) = self.0.heap.pair(rest) {
            (rest, surplus) = (next, surplus + 1);
            let Some(x) = self.record(self.0.heap.resolve(term)) else { continue };
            let size = match self.narrow(x) {
                Some(own) => own.bits.count_ones().into(),
                None => self.size(x).word().unwrap_or(i64::MAX - 1),
            };
            if size == 2 {
                return Some(x);
            }
            (best, fewest) = select_unpredictable(size < fewest, (Some(x), size), (best, fewest));
            surplus -= 2;
        }
        if surplus > MANY_FIXED {
            let (mut open, _) = self.0.heap.items(*list);
            open.retain(|&term| self.0.heap.resolve(term).is_var());
            *list = self.0.heap.list(&open);
        }
        best
    }

    /// The first open variable in a list that has the least key.
    fn first_least<Key: Ord>(&self, mut list: Cell, key: impl Fn(Var) -> Key) -> Option<Var> {
        let mut best: Option<(Key, Var)> = None;
        while let Some((term, rest)) = self.0.heap.pair(list) {
            if let Some(x) = self.record(self.0.heap.resolve(term))
                && let own = key(x)
                && best.as_ref().is_none_or(|(least, _)| own < *least)
            {
                best = Some((own, x));
            }
            list = rest;
        }
        best.map(|(_, x)| x)
    }

    /// Takes one alternative of labelling. The value must be an integer.
    #[inline(always)]
    pub fn branch(&mut self, term: Cell, branching: Branching, value: Cell) -> Posted {
        let x = self.record(term).map_or_else(|| self.var(term), Ok)?;
        let is_small = self.is_small(x) && value.is(Tag::Int);
        Ok(match branching {
            Branching::Is if is_small => self.fix_small(x, value.as_int()),
            Branching::IsNot if is_small => self.remove(x, value.as_int()),
            Branching::Is => self.fix(x, &self.integer(value)),
            Branching::IsNot => self.exclude(x, &self.integer(value)),
            Branching::AtMost => self.at_most(x, &self.integer(value)),
            Branching::Above => self.at_least(x, &(&self.integer(value) + &ONE)),
        }?)
    }

    /// Requires a cost to be less than any that has been found.
    #[inline]
    pub fn beat_best(&mut self, objective: usize, cost: Cell) -> Posted {
        let (best, x) = (self.0.objective(objective, false)?.get(), self.var(cost)?);
        Ok(self.at_most(x, &(&best - &ONE))?)
    }
}

/// The least cost that any worker has found, in one search for the optimum.
///
/// Work that runs ahead may lower it, since a solution is one whoever finds it. That changes how much the others
/// search, but not the optimum, and only the optimum is used afterwards.
struct Best {
    cost: Mutex<Int>,
    /// The same if it fits in a cell, to be read without the lock; or else `i64::MAX`.
    small: AtomicI64,
    /// False if labelling may wake goals of the program, which could tell how much was searched.
    is_shared: bool,
}

impl Best {
    #[inline]
    fn get(&self) -> Int {
        match self.small.load(Relaxed) {
            i64::MAX => self.cost.lock().clone(),
            cost => Int::Small(cost),
        }
    }
}

struct Objective {
    /// The height at which the search began.
    height: usize,
    best: Arc<Best>,
    /// Whether it began in another engine, which may still be searching.
    is_inherited: bool,
}

/// The searches for an optimum that are in progress, oldest first.
#[derive(Default)]
pub struct Objectives(Vec<Objective>);

impl Root for Objectives {
    fn split(&self, height: usize) -> Objectives {
        let older = self.0.iter().take_while(|own| own.height <= height);
        Objectives(
            older.map(|own| Objective { height: own.height, best: own.best.clone(), is_inherited: true }).collect(),
        )
    }
}

impl Engine {
    /// Starts a search for the least cost, in the choice point that comes next. Returns its number.
    pub fn open_objective(&mut self, is_shared: bool) -> usize {
        let (objectives, height) = (&mut self.solving.objectives.0, self.choices.len());
        while objectives.pop_if(|own| own.height >= height).is_some() {}
        let best = Arc::new(Best { cost: Mutex::new(Int::Sup), small: i64::MAX.into(), is_shared });
        objectives.push(Objective { height, best, is_inherited: false });
        objectives.len() - 1
    }

    #[inline]
    fn objective(&self, number: usize, must_be_final: bool) -> Fallible<&Best> {
        let Some(Objective { best, is_inherited, .. }) = self.solving.objectives.0.get(number) else {
            return Fault::Existence("objective", Cell::count(number)).into();
        };
        if *is_inherited && (must_be_final || !best.is_shared) {
            require_turn();
        }
        Ok(best)
    }

    pub fn note_cost(&mut self, objective: usize, cost: Cell) -> Fallible<()> {
        let (best, new) = (self.objective(objective, false)?, Int::of(&self.heap, cost).ok_or(Fault::Instantiation)?);
        let mut least = best.cost.lock();
        if new < *least {
            best.small.store(if cost.is(Tag::Int) { cost.as_int() } else { i64::MAX }, Relaxed);
            *least = new;
        }
        Ok(())
    }

    /// `None` if there was no solution.
    pub fn least_cost(&mut self, objective: usize) -> Fallible<Option<Cell>> {
        let cost = self.objective(objective, true)?.get();
        Ok(cost.is_finite().then(|| cost.to_cell(&mut self.heap)))
    }
}
