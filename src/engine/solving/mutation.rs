//! Changing terms in place, and the global variables that backtracking restores.

use crate::engine::Engine;
use crate::engine::memory::{RawHeap, pointer};
use crate::term::{Cell, Sym, Tag, sym};
use smallvec::SmallVec;

/// The first cell of every heap holds the global variables, as a tree of `-(Name, Content, Left, Right)` that ends in
/// `[]`. The bits of a name's number, lowest first, say which way to go.
pub const GLOBALS: Cell = pointer(Tag::Ref, 0);

impl Engine {
    /// The heap must be empty.
    pub(in crate::engine) fn make_globals(&mut self) {
        self.heap.raw().push(Cell::NIL);
    }

    /// The name and the content of each global variable.
    pub(super) fn global_entries(&self) -> impl Iterator<Item = (Sym, Cell)> {
        let mut pending = SmallVec::<[Cell; 8]>::from_slice(&[self.heap[GLOBALS.index()]]);
        std::iter::from_fn(move || {
            loop {
                if let &[name, content, left, right] = self.heap.arguments(pending.pop()?) {
                    pending.extend([left, right]);
                    return Some((name.name(), content));
                }
            }
        })
    }

    /// The index of the cell with a variable's content, or else of the one where its entry belongs.
    #[inline(always)]
    fn find_global(&self, name: Sym) -> Result<usize, usize> {
        let (mut link, mut turns) = (GLOBALS.index(), name.0 as usize);
        while self.heap[link].is(Tag::Struct) {
            let entry = self.heap[link].index();
            if self.heap[entry + 1] == Cell::atom(name) {
                return Ok(entry + 2);
            }
            (link, turns) = (entry + 3 + turns % 2, turns / 2);
        }
        Err(link)
    }

    #[inline(always)]
    pub(super) fn global_cell(&self, name: Sym) -> Option<usize> {
        self.find_global(name).ok()
    }

    /// The names of the global variables, including those that no longer have a value.
    pub fn global_names(&self) -> Vec<Sym> {
        self.global_entries().map(|(name, _)| name).collect()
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
        match self.find_global(name) {
            Ok(cell) => self.assign(cell, content),
            Err(_) if content == Cell::NIL => {}
            Err(link) => {
                let entry = self.heap.compound(sym::MINUS, &[Cell::atom(name), content, Cell::NIL, Cell::NIL]);
                self.assign(link, entry);
            }
        }
    }

    /// Overwrites an argument of a compound term, until backtracking. Positions start at zero.
    pub fn set_argument(&mut self, term: Cell, position: usize, value: Cell) {
        self.tabling.terms.known.forget_above(term.index());
        self.note_changed_copy(term);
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
        self.drop_changed_copy(term);
        self.heap.set_argument(term, position, value);
        if !value.is_immediate() {
            self.keep_heap();
            self.remember_overwritten(self.heap.argument_index(term, position));
        }
    }

    /// Stops backtracking from freeing any term that is in the heap now.
    pub(super) fn keep_heap(&mut self) {
        let top = self.heap.top() * 8;
        for choice in self.choices.iter_mut().rev().take_while(|choice| choice.heap < top) {
            choice.heap = top;
        }
        self.dispatch.boundary = top;
    }
}
