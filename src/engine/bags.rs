//! Collecting the solutions of a goal outside the heap, where backtracking leaves them alone.

use super::Engine;
use crate::term::{Cell, Heap, Store, Sym};

pub struct Bag {
    /// Of the choice stack when it was opened.
    pub height: usize,
    terms: Heap,
    items: Vec<Cell>,
    /// Whether its earlier items are with the engine that this one was split from.
    is_continuation: bool,
}

impl Bag {
    pub fn continuation(&self) -> Bag {
        Bag { height: self.height, terms: Heap::default(), items: Vec::new(), is_continuation: true }
    }

    pub fn put_after(&mut self, mut earlier: Bag) {
        if self.is_continuation {
            let start = earlier.terms.top();
            earlier.terms.append(&self.terms.cells, Cell::NIL);
            earlier.items.extend(self.items.iter().map(|item| item.shifted(start)));
            *self = earlier;
        }
    }

    pub fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        [&*self.terms, Store::new(&self.items)].into_iter().for_each(|store| store.each_symbol(visit));
    }

    pub fn bytes(&self) -> usize {
        (self.terms.top() + self.items.len()) * 8
    }
}

impl Engine {
    pub fn open_bag(&mut self) {
        self.bags.push(Bag {
            height: self.choices.len(),
            terms: Heap::default(),
            items: Vec::new(),
            is_continuation: false,
        });
    }

    /// Adds a copy of a term to the newest bag.
    pub fn add_to_bag(&mut self, term: Cell) {
        if let Some(bag) = self.bags.last_mut() {
            let item = self.heap.copy_into(&mut bag.terms, term);
            crate::term::control::reserve(&mut bag.items, 1);
            bag.items.push(item);
        }
    }

    /// The list of what the newest bag holds.
    pub fn close_bag(&mut self) -> Cell {
        let Some(bag) = self.bags.pop() else { return Cell::NIL };
        let start = self.heap.top();
        self.heap.append(&bag.terms.cells, Cell::NIL);
        self.heap.list_onto(bag.items.into_iter().map(|item| item.shifted(start)), Cell::NIL)
    }
}
