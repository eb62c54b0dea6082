//! Changing terms in place, and the global variables that backtracking restores.

use crate::engine::Engine;
use crate::engine::memory::{RawHeap, pointer};
use crate::term::{Cell, Sym, Tag, sym};

/// The first cell of every heap lists the global variables as `Name-Value`.
pub const GLOBALS: Cell = pointer(Tag::Ref, 0);

impl Engine {
    /// The heap must be empty.
    pub(in crate::engine) fn make_globals(&mut self) {
        self.heap.raw().push(Cell::NIL);
    }

    pub(super) fn global_entries(&self) -> impl Iterator<Item = Cell> {
        std::iter::successors(self.heap.pair(GLOBALS), |&(_, rest)| self.heap.pair(rest)).map(|(entry, _)| entry)
    }

    #[inline(always)]
    pub(super) fn global_cell(&self, name: Sym) -> Option<usize> {
        let mut entries = self.heap[GLOBALS.index()];
        while entries.is(Tag::List) {
            let entry = self.heap[entries.index()].index();
            if self.heap[entry + 1] == Cell::atom(name) {
                return Some(entry + 2);
            }
            entries = self.heap[entries.index() + 1];
        }
        None
    }

    /// The names of the global variables, including those that no longer have a value.
    pub fn global_names(&self) -> Vec<Sym> {
        self.global_entries().map(|entry| self.heap.arguments(entry)[0].name()).collect()
    }

    /// An entry holds its value in a list, which is empty while it has none.
    #[inline(always)]
    pub fn global(&self, name: Sym) -> Option<Cell> {
        self.heap.pair(self.heap[self.global_cell(name)?]).map(|(value, _)| value)
    }

    pub fn set_global(&mut self, name: Sym, value: Option<Cell>) {
        let content = self.heap.list(value.as_slice());
        self.set_global_content(name, content);
    }

    pub(super) fn set_global_content(&mut self, name: Sym, content: Cell) {
        if let Some(cell) = self.global_cell(name) {
            self.assign(cell, content);
        } else if content != Cell::NIL {
            let entry = self.heap.compound(sym::MINUS, &[Cell::atom(name), content]);
            let entries = self.heap.cons(entry, self.heap.resolve(GLOBALS));
            self.assign(GLOBALS.index(), entries);
        }
    }

    /// Overwrites an argument of a compound term, until backtracking. Positions start at zero.
    pub fn set_argument(&mut self, term: Cell, position: usize, value: Cell) {
        self.tabling.terms.known.forget_above(term.index());
        self.assign(self.heap.argument_index(term, position), value);
    }

    /// Overwrites an argument with a copy of a term, which backtracking leaves in place.
    pub fn set_argument_for_good(&mut self, term: Cell, position: usize, value: Cell) {
        let copy = self.heap.export(value);
        let value = self.heap.import(&copy);
        self.link_argument_for_good(term, position, value);
    }

    /// As `set_argument_for_good`, without the copy. Backtracking still undoes any bindings inside the value.
    pub fn link_argument_for_good(&mut self, term: Cell, position: usize, value: Cell) {
        self.tabling.terms.known.forget_above(term.index());
        self.heap.set_argument(term, position, value);
        if !value.is_immediate() {
            // Backtracking must not free the value, and the trail does not lead the collector to it.
            let top = self.heap.top() * 8;
            for choice in self.choices.iter_mut().rev().take_while(|choice| choice.heap < top) {
                choice.heap = top;
            }
            self.dispatch.boundary = top;
            self.memory.collector.needs_full = true;
        }
    }
}
