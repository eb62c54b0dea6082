//! Unification and the trail.

use crate::engine::memory::RawHeap;
use crate::engine::{Engine, Undo};
use crate::term::control::reserve;
use crate::term::{Cell, Revisits, Tag};
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Same,
    Different,
    /// Binding variables would make them the same.
    Open,
}

impl Engine {
    /// Overwrites a heap cell until backtracking.
    #[inline(always)]
    pub(in crate::engine) fn assign(&mut self, index: usize, value: Cell) {
        let old = self.heap[index];
        if index * 8 < self.dispatch.boundary {
            reserve(&mut self.trail, 1);
            self.trail.push(Undo { at: index * 8, old });
        }
        self.heap.raw()[index] = value;
    }

    /// The same for neighbouring cells of one term.
    #[inline(always)]
    pub(in crate::engine) fn assign_all<const N: usize>(&mut self, first: usize, values: [Cell; N]) {
        let cells = &mut self.heap.raw()[first..first + N];
        if first * 8 < self.dispatch.boundary {
            reserve(&mut self.trail, N);
            self.trail.extend((0..N).map(|offset| Undo { at: (first + offset) * 8, old: cells[offset] }));
        }
        cells.copy_from_slice(&values);
    }

    /// As `unify`, and quicker for a built-in's result, which is nearly always a new variable.
    #[inline(always)]
    pub fn unify_result(&mut self, result: Cell, value: Cell) -> bool {
        let is_plain = result.is(Tag::Ref) && self.heap[result.index()] == result && !value.is(Tag::Ref);
        if is_plain {
            self.assign(result.index(), value);
        }
        is_plain || self.unify(result, value)
    }

    #[inline(always)]
    fn bind(&mut self, variable: Cell, value: Cell) {
        if variable.is(Tag::Watched) {
            self.solving.agenda.woken.push(self.heap[variable.index() + 1]);
        }
        self.assign(variable.index(), value);
    }

    #[inline(never)]
    pub(in crate::engine) fn unify_fully(&mut self, mut left: Cell, mut right: Cell) -> bool {
        let mut revisits = Revisits::default();
        // The arguments that are being unified: the indexes of the next two, and how many are left.
        let (mut ours, mut theirs, mut remaining) = (0, 0, 0);
        self.solving.pending.clear();
        loop {
            (left, right) = (self.heap.resolve(left), self.heap.resolve(right));
            if left == right {
            } else if left.is_var() || right.is_var() {
                // A plain variable is bound before a watched one, and a younger before an older.
                let readiness = |cell: Cell| (cell.is_var(), cell.is(Tag::Ref), cell.bits());
                if readiness(left) > readiness(right) { self.bind(left, right) } else { self.bind(right, left) }
            } else if left.is_compound() && right.is_compound() {
                let functor = self.heap.key(left);
                if functor != self.heap.key(right) {
                    return false;
                }
                if !revisits.again(left, right) {
                    if remaining > 0 {
                        reserve(&mut self.solving.pending, 1);
                        self.solving.pending.push((ours, theirs, remaining));
                    }
                    let header = usize::from(left.is(Tag::Struct));
                    (ours, theirs, remaining) = (left.index() + header, right.index() + header, functor.arity());
                }
            } else if !(left.is(Tag::Boxed) && right.is(Tag::Boxed) && self.heap.blob(left) == self.heap.blob(right)) {
                return false;
            }
            if remaining == 0 {
                let Some(row) = self.solving.pending.pop() else { return true };
                (ours, theirs, remaining) = row;
            }
            (left, right) = (self.heap[ours], self.heap[theirs]);
            (ours, theirs, remaining) = (ours + 1, theirs + 1, remaining - 1);
        }
    }

    /// Unifies two terms, lets `inspect` see the variables that this bound, and undoes it all.
    /// `None` if they do not unify, or if that would break a disequality.
    pub fn trial<T>(&mut self, left: Cell, right: Cell, inspect: impl FnOnce(&Engine, &[Cell]) -> T) -> Option<T> {
        self.trial_among(usize::MAX, left, right, inspect)
    }

    /// As `trial`, but it looks for a broken disequality among at most so many goals.
    pub(super) fn trial_among<T>(
        &mut self,
        most: usize,
        left: Cell,
        right: Cell,
        inspect: impl FnOnce(&Engine, &[Cell]) -> T,
    ) -> Option<T> {
        self.undoing(|engine, entries, woken| {
            let unified =
                engine.unify(left, right) && engine.disequalities_hold(&engine.solving.agenda.woken[woken..], most);
            let bound = engine.trail[entries..].iter().map(|undo| undo.old);
            unified.then(|| inspect(engine, &bound.collect::<SmallVec<[_; 8]>>()))
        })
    }

    pub(in crate::engine) fn undo_to(&mut self, entries: usize) {
        for undo in self.trail.drain(entries..).rev() {
            self.heap.raw()[undo.at / 8] = undo.old;
        }
    }

    /// Each variable that unifying two terms would bind, with its value, whatever goals wait for it.
    pub fn bindings_to_unify(&mut self, left: Cell, right: Cell) -> Option<Vec<[Cell; 2]>> {
        self.undoing(|engine, entries, _| {
            let binding = |engine: &Engine, undo: &Undo| [undo.old, engine.heap[undo.at / 8]];
            engine
                .unify(left, right)
                .then(|| engine.trail[entries..].iter().map(|undo| binding(engine, undo)).collect())
        })
    }

    /// Does some work and undoes its bindings. It is told how many trail entries and woken variables there were before.
    fn undoing<T>(&mut self, work: impl FnOnce(&mut Engine, usize, usize) -> T) -> T {
        let (entries, woken) = (self.trail.len(), self.solving.agenda.woken.len());
        let boundary = std::mem::replace(&mut self.dispatch.boundary, usize::MAX);
        let result = work(self, entries, woken);
        self.undo_to(entries);
        self.solving.agenda.woken.truncate(woken);
        self.dispatch.boundary = boundary;
        result
    }

    pub fn likeness(&mut self, left: Cell, right: Cell) -> Likeness {
        match self.trial(left, right, |_, bound| bound.is_empty()) {
            Some(true) => Likeness::Same,
            Some(false) => Likeness::Open,
            None => Likeness::Different,
        }
    }
}
