//! Collecting the solutions of a goal outside the heap, where backtracking leaves them alone.

use crate::engine::memory::Root;
use crate::engine::meter::Effort;
use crate::engine::{Choice, Engine};
use crate::term::control::reserve;
use crate::term::{Cell, Heap, Store, Sym};

/// The solutions that one engine found in a row.
#[derive(Default)]
struct Batch {
    terms: Heap,
    items: Vec<Cell>,
}

/// The solutions of one `findall/3` so far.
#[derive(Default)]
struct Bag {
    /// The height of the choice stack when it was opened.
    height: usize,
    /// The batches of the engines that this one has absorbed, which are not copied until the bag is closed.
    earlier: Vec<Batch>,
    earlier_bytes: usize,
    newest: Batch,
    /// Whether its first items are with the engine that this one was split from.
    is_continuation: bool,
}

impl Bag {
    fn put_after(&mut self, mut first: Bag) {
        if self.is_continuation {
            self.earlier_bytes += first.bytes();
            first.earlier.extend(Some(first.newest).filter(|batch| !batch.items.is_empty()));
            first.earlier.append(&mut self.earlier);
            (self.earlier, self.is_continuation) = (first.earlier, first.is_continuation);
        }
    }

    fn bytes(&self) -> usize {
        self.earlier_bytes + (self.newest.terms.top() + self.newest.items.len()) * 8
    }
}

/// A batch that has grown beyond this many cells is not kept for another bag.
const MOST_KEPT: usize = 1024;

#[derive(Default)]
pub struct Bags {
    /// Outermost first.
    open: Vec<Bag>,
    /// Empty batches, so that a small bag need allocate nothing.
    spare: Vec<Batch>,
}

impl Bags {
    pub fn has_any_above(&self, height: usize) -> bool {
        self.open.last().is_some_and(|newest| newest.height > height)
    }

    fn keep(&mut self, mut batch: Batch) {
        if batch.terms.top() + batch.items.len() <= MOST_KEPT && self.spare.len() < 8 {
            batch.terms.clear();
            batch.items.clear();
            self.spare.push(batch);
        }
    }

    /// Drops the bags that were opened while the choice stack was higher than this.
    pub fn drop_above(&mut self, height: usize) {
        self.open.retain(|bag| bag.height <= height);
    }
}

impl Root for Bags {
    fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        for batch in self.open.iter().flat_map(|bag| bag.earlier.iter().chain([&bag.newest])) {
            batch.terms.each_symbol(visit);
            Store::new(&batch.items).each_symbol(visit);
        }
    }

    fn bytes(&self) -> usize {
        self.open.iter().map(Bag::bytes).sum()
    }

    /// A branch starts with empty bags, which are put after its owner's when it is absorbed.
    fn split(&self, height: usize) -> Bags {
        let open = self.open.iter().filter(|bag| bag.height <= height);
        let open = open.map(|bag| Bag { height: bag.height, is_continuation: true, ..Bag::default() }).collect();
        Bags { open, spare: Vec::new() }
    }

    fn absorb(&mut self, owner: &mut Bags, _: &[Choice]) {
        for (bag, earlier) in self.open.iter_mut().zip(owner.open.drain(..)) {
            bag.put_after(earlier);
        }
    }
}

impl Engine {
    pub fn open_bag(&mut self) {
        let newest = self.solving.bags.spare.pop().unwrap_or_default();
        self.solving.bags.open.push(Bag { height: self.choices.len(), newest, ..Bag::default() });
    }

    /// Adds a copy of a term to the newest bag.
    pub fn add_to_bag(&mut self, term: Cell) {
        if let Some(Bag { newest, .. }) = self.solving.bags.open.last_mut() {
            let item = self.heap.copy_into(&mut newest.terms, term);
            reserve(&mut newest.items, 1);
            newest.items.push(item);
        }
    }

    /// The list of what the newest bag holds.
    pub fn close_bag(&mut self) -> Cell {
        let Some(mut bag) = self.solving.bags.open.pop() else { return Cell::NIL };
        let before = self.heap.top();
        self.heap.reserve(bag.bytes() / 8);
        let mut list = self.heap.append_items(&bag.newest.terms, &bag.newest.items, Cell::NIL);
        self.solving.bags.keep(bag.newest);
        for batch in bag.earlier.drain(..).rev() {
            list = self.heap.append_items(&batch.terms, &batch.items, list);
        }
        let cells = self.heap.top() - before;
        self.debugging.effort += Effort { instructions: cells as u64, cells: 2 * cells as u64, ..Effort::default() };
        self.expect_to_survive(cells);
        list
    }
}
