//! Waking propagators, and running them to a fixed point.
//!
//! The cheapest work goes first: the disequalities of a variable that has just been fixed, then propagators with few
//! variables, and last those with many.

use super::propagators::{DEAD, Kind, Propagator, QUEUED, Status, is_costly};
use super::variable::{Event, VARIABLE, Var};
use super::{Outcome, Solver, Wipeout, cells_at};
use crate::engine::memory::RawHeap;
use crate::term::control::check_interrupts;
use crate::term::{Cell, Tag};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::hint::select_unpredictable;

/// After this much work, propagation lets the slice end and goes on in the next. So it can be traced, limited and
/// collected as a long run of calls can. The unit is about one argument of a propagator.
const LONGEST_BURST: usize = 1 << 20;
/// A slice ends after this much work, however few calls it has made, so that idle workers are not kept waiting.
const WORK_PER_SLICE: usize = 1 << 13;
/// What the simulator takes a unit of work to be worth.
const INSTRUCTIONS_PER_UNIT: u64 = 12;
/// How often, in one propagation, a variable that still lacks a bound wakes others. With no limit,
/// `X #> 0, X #> Y, Y #> X` would raise the bounds for ever. A bound too large for a cell counts for more.
const UNBOUNDED_WAKES: u32 = 16;
const LARGE_BOUND_WAKES: u32 = 8;

#[derive(Default)]
pub struct Queue {
    fixed: Vec<Var>,
    /// Those before `next_cheap` have been taken.
    cheap: Vec<Propagator>,
    next_cheap: usize,
    costly: VecDeque<Propagator>,
    running: Option<Propagator>,
    /// Goes up at each change that wakes propagators.
    changes: u64,
    unbounded_wakes: FxHashMap<Cell, u32>,
    work_in_slice: usize,
}

impl Queue {
    #[inline(always)]
    fn push(&mut self, propagator: Propagator, state: i64) {
        if is_costly(state) { self.costly.push_back(propagator) } else { self.cheap.push(propagator) }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Propagator> {
        let Some(&next) = self.cheap.get(self.next_cheap) else { return self.costly.pop_front() };
        self.next_cheap += 1;
        Some(next)
    }

    /// Queues the propagators of a list that are neither dead nor queued.
    #[inline(always)]
    fn push_all(&mut self, cells: &mut [Cell], mut list: Cell) {
        while list.is(Tag::List) {
            let [head, tail] = cells_at(cells, list.index());
            let cell = &mut cells[Propagator(head).state_index()];
            let state = cell.as_int();
            if state & (QUEUED | DEAD) == 0 {
                *cell = Cell::int(state | QUEUED);
                self.push(Propagator(head), state);
            }
            list = tail;
        }
    }
}

impl Solver {
    #[inline(always)]
    fn queue(&mut self) -> &mut Queue {
        &mut self.0.solving.queue
    }

    #[inline(always)]
    pub(super) fn schedule(&mut self, propagator: Propagator) {
        let state = self.state(propagator);
        if state & (QUEUED | DEAD) == 0 {
            self.mark(propagator, state | QUEUED);
            self.queue().push(propagator, state);
        }
    }

    #[inline(always)]
    fn unmark(&mut self, propagator: Propagator) {
        self.mark(propagator, self.state(propagator) & !QUEUED);
    }

    #[inline]
    pub(super) fn subscribe(&mut self, propagator: Propagator, x: Var, event: Event) {
        if !self.is_fixed(x) {
            let earlier = self.field(x, event as usize);
            let list = self.0.heap.cons(propagator.0, earlier);
            self.set_field(x, event as usize, list);
        }
    }

    /// The propagators that wait for an event, newest first. Some may be dead.
    pub(super) fn subscribers(&self, x: Var, event: Event) -> impl Iterator<Item = Propagator> {
        let heap = &self.0.heap;
        let pairs = std::iter::successors(heap.pair(self.field(x, event as usize)), |&(_, rest)| heap.pair(rest));
        pairs.map(|(propagator, _)| Propagator(propagator))
    }

    /// Wakes what waits for a variable that has lost values.
    #[inline(always)]
    pub(super) fn changed(&mut self, x: Var, has_moved: bool, is_fixed: bool) -> Outcome {
        let (queue, cells) = (&mut self.0.solving.queue, &mut self.0.heap.raw()[..]);
        let first = x.0.index() + Event::Bounds as usize;
        let [on_bounds, on_domain] = cells_at(cells, first);
        queue.changes += 1;
        queue.push_all(cells, select_unpredictable(has_moved, on_bounds, Cell::NIL));
        queue.push_all(cells, on_domain);
        if is_fixed { self.bind_fixed(x) } else { Ok(()) }
    }

    /// For any change, to a variable that need not be small.
    #[inline]
    pub(super) fn narrowed(&mut self, x: Var, has_moved: bool) -> Outcome {
        if !self.is_bounded(x) && !self.may_wake_again(x) {
            Ok(())
        } else {
            self.changed(x, has_moved, self.is_fixed(x))
        }
    }

    #[cold]
    fn may_wake_again(&mut self, x: Var) -> bool {
        let is_large = self.min_cell(x).is(Tag::Boxed) || self.max_cell(x).is(Tag::Boxed);
        let wakes = self.queue().unbounded_wakes.entry(x.0).or_default();
        *wakes += if is_large { LARGE_BOUND_WAKES } else { 1 };
        *wakes <= UNBOUNDED_WAKES
    }

    #[inline(never)]
    fn bind_fixed(&mut self, x: Var) -> Outcome {
        let (variable, value) = (self.field(x, VARIABLE), self.min_cell(x));
        let [binding, waiting] = cells_at(self.0.heap.cells(), variable.index());
        if self.field(x, Event::Value as usize) != Cell::NIL {
            self.queue().fixed.push(x);
        }
        // Nearly always, the record is all that waits for the variable.
        if binding == variable && self.at(waiting.index() + 1) == Cell::NIL {
            self.0.assign(variable.index(), value);
            Ok(())
        } else if self.0.unify(variable, value) {
            Ok(())
        } else {
            Err(Wipeout)
        }
    }

    /// Runs propagators until none is waiting. The trail had `start` entries before the first change.
    pub(super) fn propagate(&mut self, start: usize) -> Outcome {
        let mut work = 1;
        let outcome = self.run_queue(&mut work);
        self.0.debugging.effort.instructions += INSTRUCTIONS_PER_UNIT * work as u64;
        self.queue().work_in_slice += work;
        if self.queue().work_in_slice > WORK_PER_SLICE {
            self.queue().work_in_slice = 0;
            self.0.poll_soon();
            check_interrupts();
        }
        if outcome.is_ok() && work > LONGEST_BURST {
            self.put_off_queue(start);
        }
        outcome
    }

    /// Returns how much work it was. The variable's list is then empty, which shows that this has been done.
    #[inline(never)]
    fn tell_of_value(&mut self, x: Var) -> Outcome<usize> {
        let (mut list, mut work) = (self.field(x, Event::Value as usize), 0);
        self.set_field(x, Event::Value as usize, Cell::NIL);
        while list.is(Tag::List) {
            let [head, tail] = cells_at(self.0.heap.cells(), list.index());
            (list, work) = (tail, work + 2);
            self.on_value(Propagator(head), x)?;
        }
        Ok(work)
    }

    #[inline(always)]
    fn run_queue(&mut self, work: &mut usize) -> Outcome {
        loop {
            while let Some(x) = self.queue().fixed.pop() {
                *work += self.tell_of_value(x)?;
            }
            if *work > LONGEST_BURST {
                return Ok(());
            }
            let queue = self.queue();
            let Some(propagator) = queue.pop() else { return Ok(()) };
            let changes = queue.changes;
            queue.running = Some(propagator);
            let (state, arity) = (self.state(propagator), self.at(propagator.0.index()).arity());
            *work += if Kind::of(state).is_global() { 8 * arity } else { arity };
            match self.run(propagator, Kind::of(state))? {
                // It is still marked as queued, so its own changes have not woken it.
                Status::Unsettled if self.queue().changes != changes => self.queue().push(propagator, state),
                Status::Entailed => {
                    self.unmark(propagator);
                    self.set_kind(propagator, Kind::Dead);
                }
                _ => self.unmark(propagator),
            }
            self.queue().running = None;
        }
    }

    /// Leaves the rest of the queue to a goal, which runs as soon as the slice has ended.
    #[cold]
    fn put_off_queue(&mut self, start: usize) {
        let queue = self.queue();
        let waiting: Vec<_> = queue.cheap[queue.next_cheap..].iter().chain(&queue.costly).map(|own| own.0).collect();
        let list = self.0.heap.list(&waiting);
        let goal = self.0.heap.compound(self.0.symbols().intern("$fd_resume"), &[list]);
        self.0.continue_first_with(goal);
        // Backtracking needs only the oldest value of each cell.
        let (mut seen, since) = (FxHashSet::default(), self.0.choices.last().map_or(start, |choice| choice.trail));
        for _ in self.0.trail.extract_if(since.., |undo| !seen.insert(undo.at)) {}
    }

    /// Takes up what `put_off_queue` left.
    pub fn resume(&mut self, propagators: &[Cell]) {
        for &propagator in propagators {
            self.schedule(Propagator(propagator));
        }
    }

    #[inline]
    pub(super) fn clear_queue(&mut self) {
        let queue = self.queue();
        queue.fixed.clear();
        if !queue.unbounded_wakes.is_empty() {
            queue.unbounded_wakes = FxHashMap::default();
        }
        while let Some(propagator) = self.queue().running.take().or_else(|| self.queue().pop()) {
            self.unmark(propagator);
        }
        self.queue().cheap.clear();
        self.queue().next_cheap = 0;
    }
}
