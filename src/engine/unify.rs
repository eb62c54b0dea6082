//! Unification, the trail, and what the dynamic cut needs to know of them.

use super::{Engine, Undo};
use crate::term::control::reserve;
use crate::term::{Cell, Revisits, Tag};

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
    pub fn assign(&mut self, index: usize, value: Cell) {
        let old = self.heap.cells[index];
        if index * 8 < self.boundary {
            reserve(&mut self.trail, 1);
            self.trail.push(Undo { at: index * 8, old });
        }
        self.heap.cells[index] = value;
    }

    #[inline(always)]
    fn bind(&mut self, variable: Cell, value: Cell) {
        if variable.is(Tag::Watched) {
            self.woken.push(self.heap.cells[variable.index() + 1]);
        }
        self.assign(variable.index(), value);
    }

    pub fn unify(&mut self, mut left: Cell, mut right: Cell) -> bool {
        let mut revisits = Revisits::default();
        let (mut ours, mut theirs, mut remaining) = (0, 0, 0);
        self.pending.clear();
        loop {
            (left, right) = (self.heap.resolve(left), self.heap.resolve(right));
            if left == right {
            } else if left.is_var() || right.is_var() {
                // A plain variable is bound before a watched one, and a younger before an older.
                let readiness = |cell: Cell| (cell.is_var(), cell.is(Tag::Ref), cell.0);
                if readiness(left) > readiness(right) { self.bind(left, right) } else { self.bind(right, left) }
            } else if left.is_compound() && right.is_compound() {
                let functor = self.heap.key(left);
                if functor != self.heap.key(right) {
                    return false;
                }
                if !revisits.again(left, right) {
                    if remaining > 0 {
                        reserve(&mut self.pending, 1);
                        self.pending.push((ours, theirs, remaining));
                    }
                    let header = usize::from(left.is(Tag::Struct));
                    (ours, theirs, remaining) = (left.index() + header, right.index() + header, functor.arity());
                }
            } else if !(left.is(Tag::Boxed) && right.is(Tag::Boxed) && self.heap.blob(left) == self.heap.blob(right)) {
                return false;
            }
            if remaining == 0 {
                let Some(row) = self.pending.pop() else { return true };
                (ours, theirs, remaining) = row;
            }
            (left, right) = (self.heap.cells[ours], self.heap.cells[theirs]);
            (ours, theirs, remaining) = (ours + 1, theirs + 1, remaining - 1);
        }
    }

    /// Unifies two terms, lets `inspect` see the variables that this bound, and undoes it all.
    /// `None` if they do not unify, or if that would break a disequality.
    pub fn trial<T>(&mut self, left: Cell, right: Cell, inspect: impl FnOnce(&Engine, &[Cell]) -> T) -> Option<T> {
        let (entries, woken) = (self.trail.len(), self.woken.len());
        let boundary = std::mem::replace(&mut self.boundary, usize::MAX);
        let unified =
            self.unify(left, right) && self.woken[woken..].iter().all(|&records| self.disequalities_hold(records));
        let result =
            unified.then(|| inspect(self, &self.trail[entries..].iter().map(|undo| undo.old).collect::<Vec<_>>()));
        self.undo_to(entries);
        self.woken.truncate(woken);
        self.boundary = boundary;
        result
    }

    pub(super) fn undo_to(&mut self, entries: usize) {
        for undo in self.trail.drain(entries..).rev() {
            self.heap.cells[undo.at / 8] = undo.old;
        }
    }

    pub fn likeness(&mut self, left: Cell, right: Cell) -> Likeness {
        match self.trial(left, right, |_, bound| bound.is_empty()) {
            Some(true) => Likeness::Same,
            Some(false) => Likeness::Open,
            None => Likeness::Different,
        }
    }

    /// Whether no variable older than the choice point at this height has been bound or constrained since.
    /// Other changes, such as the debugger's notes, do not count.
    // Inlined, its locals would keep a quick handler from ending in a jump.
    #[inline(never)]
    pub(super) fn is_clean_since(&self, height: usize) -> bool {
        let Some(choice) = self.choices.get(height) else { return true };
        let is_record = |(first, _)| self.heap.key(first) == Cell::functor(crate::term::sym::WAITING, 2);
        let is_of_variable = |old: Cell| old.is_var() || self.heap.pair(old).is_some_and(is_record);
        self.trail
            .get(choice.trail..)
            .unwrap_or_default()
            .iter()
            .all(|undo| undo.at >= choice.heap || !is_of_variable(undo.old))
    }

    /// Cuts, and drops the trail entries that this makes needless, so that no outer commit reads them again.
    pub(super) fn cut_and_tidy(&mut self, height: usize) {
        let first = self.choices[height].trail;
        self.cut(height);
        let boundary = self.boundary;
        self.trail.extract_if(first.., |undo| undo.at >= boundary).for_each(drop);
    }

    /// Whether a term has an unbound variable at or above a heap offset. Cells below it are not
    /// looked into: the caller knows that they have not changed since the heap was that high.
    pub(super) fn has_variable_from(&self, term: Cell, born: usize) -> bool {
        let mut revisits = Revisits::default();
        let mut pending = vec![term];
        while let Some(cell) = pending.pop() {
            let cell = self.heap.resolve(cell);
            if cell.is_pointer() && cell.0 as usize >= born {
                if cell.is_var() {
                    return true;
                } else if !revisits.again(cell, cell) {
                    pending.extend(self.heap.arguments(cell));
                }
            }
        }
        false
    }
}
