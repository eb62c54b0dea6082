//! Collecting the solutions of a goal outside the heap, where backtracking leaves them alone.

use super::Engine;
use super::meter::Effort;
use crate::term::control::reserve;
use crate::term::{Cell, Heap, Store, Sym};

/// The solutions that one engine found in a row.
#[derive(Default)]
struct Batch {
    terms: Heap,
    items: Vec<Cell>,
}

#[derive(Default)]
pub struct Bag {
    /// Of the choice stack when it was opened.
    pub height: usize,
    /// Those of the engines that this one has absorbed, which are not copied until the bag is closed.
    earlier: Vec<Batch>,
    earlier_bytes: usize,
    newest: Batch,
    /// Whether its first items are with the engine that this one was split from.
    is_continuation: bool,
}

impl Bag {
    pub fn continuation(&self) -> Bag {
        Bag { height: self.height, is_continuation: true, ..Bag::default() }
    }

    pub fn put_after(&mut self, mut first: Bag) {
        if self.is_continuation {
            self.earlier_bytes += first.bytes();
            first.earlier.extend(Some(first.newest).filter(|batch| !batch.items.is_empty()));
            first.earlier.append(&mut self.earlier);
            (self.earlier, self.is_continuation) = (first.earlier, first.is_continuation);
        }
    }

    pub fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        let stores =
            self.earlier.iter().chain([&self.newest]).flat_map(|batch| [&*batch.terms, Store::new(&batch.items)]);
        stores.for_each(|store| store.each_symbol(visit));
    }

    pub fn bytes(&self) -> usize {
        self.earlier_bytes + (self.newest.terms.top() + self.newest.items.len()) * 8
    }
}

impl Engine {
    pub fn open_bag(&mut self) {
        self.bags.push(Bag { height: self.choices.len(), ..Bag::default() });
    }

    /// Adds a copy of a term to the newest bag.
    pub fn add_to_bag(&mut self, term: Cell) {
        if let Some(Bag { newest, .. }) = self.bags.last_mut() {
            let item = self.heap.copy_into(&mut newest.terms, term);
            reserve(&mut newest.items, 1);
            newest.items.push(item);
        }
    }

    /// The list of what the newest bag holds.
    pub fn close_bag(&mut self) -> Cell {
        let Some(mut bag) = self.bags.pop() else { return Cell::NIL };
        let (before, mut list) = (self.heap.top(), Cell::NIL);
        reserve(&mut self.heap.cells, bag.bytes() / 8);
        for batch in std::iter::once(bag.newest).chain(bag.earlier.drain(..).rev()) {
            let start = self.heap.top();
            self.heap.append(&batch.terms.cells, Cell::NIL);
            list = self.heap.list_onto(batch.items.into_iter().map(|item| item.shifted(start)), list);
        }
        let cells = self.heap.top() - before;
        self.effort += Effort { instructions: cells as u64, cells: 2 * cells as u64, ..Effort::default() };
        self.expect_to_survive(cells);
        list
    }
}
