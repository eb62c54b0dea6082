//! Changing terms in place, and the global variables that backtracking restores.

use super::Engine;
use crate::term::{Cell, Sym, Tag, sym};

/// The first cell of every heap lists the global variables as `Name-Value`.
pub const GLOBALS: Cell = Cell::pointer(Tag::Ref, 0);

impl Engine {
    fn global_entries(&self) -> impl Iterator<Item = Cell> {
        std::iter::successors(self.heap.pair(GLOBALS), |&(_, rest)| self.heap.pair(rest)).map(|(entry, _)| entry)
    }

    fn global_cell(&self, name: Sym) -> Option<usize> {
        let entry = self.global_entries().find(|entry| self.heap.arguments(*entry)[0] == Cell::atom(name))?;
        Some(entry.index() + 2)
    }

    /// Some of them may have no value.
    pub fn global_names(&self) -> Vec<Sym> {
        self.global_entries().map(|entry| self.heap.arguments(entry)[0].name()).collect()
    }

    /// An entry holds its value in a list, which is empty while it has none.
    pub fn global(&self, name: Sym) -> Option<Cell> {
        self.heap.pair(self.heap.cells[self.global_cell(name)?]).map(|(value, _)| value)
    }

    pub fn set_global(&mut self, name: Sym, value: Option<Cell>) {
        let content = self.heap.list(value.as_slice());
        if let Some(cell) = self.global_cell(name) {
            self.assign(cell, content);
        } else if value.is_some() {
            let entry = self.heap.compound(sym::MINUS, &[Cell::atom(name), content]);
            let entries = self.heap.cons(entry, self.heap.resolve(GLOBALS));
            self.assign(GLOBALS.index(), entries);
        }
    }

    /// Overwrites a heap cell with a copy of a term, for good.
    pub fn assign_for_good(&mut self, index: usize, value: Cell) {
        let copy = self.heap.export(value);
        self.heap.cells[index] = self.heap.import(&copy);
        if !copy.root.is_immediate() {
            // Backtracking must not free the copy, and the trail does not lead the collector to it.
            let top = self.heap.top() * 8;
            self.choices.iter_mut().rev().take_while(|choice| choice.heap < top).for_each(|choice| choice.heap = top);
            self.boundary = top;
            self.collector.needs_full = true;
        }
    }
}
