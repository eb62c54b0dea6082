//! Closed terms: copies that refer to nothing outside themselves, and so can cross between workers.
//!
//! The copy is Cheney's breadth-first one. It marks what it has copied in the source, which keeps
//! sharing and cycles, and takes the marks out again when it ends.

use super::control::{Steps, reserve};
use super::{Cell, Heap, Store, Sym, Tag};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Closed {
    cells: Box<[Cell]>,
    pub root: Cell,
}

impl std::ops::Deref for Closed {
    type Target = Store;

    fn deref(&self) -> &Store {
        Store::new(&self.cells)
    }
}

/// The root stays as it is.
impl From<Closed> for Heap {
    fn from(term: Closed) -> Heap {
        Heap { cells: term.cells.into() }
    }
}

/// Lends an empty heap. This thread keeps it for the next time, unless it has grown large.
#[inline(always)]
fn with_scratch_heap<T>(work: impl FnOnce(&mut Heap) -> T) -> T {
    let mut heap = BETWEEN.take();
    let result = work(&mut heap);
    if heap.cells.capacity() <= MOST_KEPT {
        heap.clear();
        BETWEEN.set(heap);
    }
    result
}

impl Closed {
    /// The term that `build` makes in a heap of its own.
    pub fn build(build: impl FnOnce(&mut Heap) -> Cell) -> Closed {
        with_scratch_heap(|heap| {
            let root = build(heap);
            let is_large = heap.cells.capacity() > MOST_KEPT;
            Closed {
                cells: if is_large { std::mem::take(&mut heap.cells).into() } else { heap.cells[..].into() },
                root,
            }
        })
    }

    /// Its root and its cells, without the raw bytes of blobs.
    fn term_cells(&self) -> impl Iterator<Item = Cell> {
        let mut position = 0;
        let next = move || {
            let cell = *self.cells.get(position)?;
            position += if cell.is_blob() { cell.blob_cells() } else { 1 };
            Some(cell)
        };
        std::iter::once(self.root).chain(std::iter::from_fn(next))
    }

    /// As `term_cells().any(…)`, and far quicker if there is none. The test must put up with raw bytes.
    pub fn has_cell(&self, test: impl Fn(Cell) -> bool) -> bool {
        test(self.root) || self.cells.iter().any(|&cell| test(cell)) && self.term_cells().any(test)
    }

    pub fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        for symbol in self.term_cells().filter_map(Cell::symbol) {
            visit(symbol);
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cells)
    }
}

impl Heap {
    /// A closed copy of a term and of the goals that wait for its variables.
    pub fn export(&mut self, term: Cell) -> Closed {
        Closed::build(|target| self.copy_into(target, term))
    }

    /// As `export`, with plain variables in place of watched ones.
    pub fn export_plain(&mut self, term: Cell) -> Closed {
        Closed::build(|target| self.copy_with(target, term, false))
    }

    #[inline]
    pub fn import(&mut self, closed: &Closed) -> Cell {
        self.append(closed, closed.root)
    }

    pub fn copy_into(&mut self, target: &mut Heap, term: Cell) -> Cell {
        self.copy_with(target, term, true)
    }

    /// A copy of a term in this same heap, with the goals that wait for its variables or without.
    pub fn duplicate(&mut self, term: Cell, keeps_goals: bool) -> Cell {
        with_scratch_heap(|between| {
            let root = self.copy_with(between, term, keeps_goals);
            self.append(between, root)
        })
    }

    /// As `copy_into`, with plain variables in place of watched ones.
    #[inline]
    pub fn copy_plain_into(&mut self, target: &mut Heap, term: Cell) -> Cell {
        let term = self.resolve(term);
        let constants = self.arguments(term).iter().map(|&argument| self.resolve(argument));
        if !term.is(Tag::Struct) || !constants.clone().all(Cell::is_immediate) {
            return self.copy_with(target, term, false);
        }
        // Most facts are like this, and need no marks.
        target.reserve(1 + constants.len());
        let copy = target.push(Tag::Struct, &[self.key(term)]);
        target.cells.extend(constants);
        copy
    }

    fn copy_with(&mut self, target: &mut Heap, term: Cell, keeps_goals: bool) -> Cell {
        let term = self.resolve(term);
        if term.is_immediate() {
            return term;
        }
        let mut scan = target.top();
        let mut copy =
            Copy { source: &mut self.cells, target, keeps_goals, marks: MARKS.take(), pairs: FxHashMap::default() };
        let root = copy.translate(term);
        let mut steps = Steps::default();
        while let Some(&cell) = copy.target.cells.get(scan) {
            steps.step();
            if cell.is_pointer() {
                copy.target.cells[scan] = copy.translate_at(cell, scan);
            }
            scan += if cell.is_blob() { cell.blob_cells() } else { 1 };
        }
        root
    }
}

/// The most items that the next copy is left room for.
const MOST_KEPT: usize = 1024;

// These are kept between copies, most of which are tiny.
thread_local! {
    static BETWEEN: std::cell::Cell<Heap> = const { std::cell::Cell::new(Heap { cells: Vec::new() }) };
    static MARKS: std::cell::Cell<Vec<(usize, Cell)>> = const { std::cell::Cell::new(Vec::new()) };
}

struct Copy<'a> {
    source: &'a mut [Cell],
    target: &'a mut Heap,
    keeps_goals: bool,
    /// Where a mark was left, and what it replaced.
    marks: Vec<(usize, Cell)>,
    pairs: FxHashMap<usize, Cell>,
}

impl Drop for Copy<'_> {
    fn drop(&mut self) {
        while let Some((index, cell)) = self.marks.pop() {
            self.source[index] = cell;
        }
        self.marks.shrink_to(MOST_KEPT);
        MARKS.set(std::mem::take(&mut self.marks));
    }
}

impl Copy<'_> {
    #[inline(always)]
    fn mark(&mut self, index: usize, mark: Cell) {
        reserve(&mut self.marks, 1);
        self.marks.push((index, std::mem::replace(&mut self.source[index], mark)));
    }

    /// Translates a root, which has no cell of its own in the copy.
    fn translate(&mut self, term: Cell) -> Cell {
        let place = self.target.top();
        let root = self.translate_at(term, place);
        if root.is(Tag::Ref) {
            // The scan meets this cell next, and follows the mark back to it.
            self.target.push(Tag::Ref, &[term]);
        }
        root
    }

    /// What the source's `cell` becomes at `place` in the copy. Parts are copied raw, for the scan.
    #[inline(always)]
    fn translate_at(&mut self, mut cell: Cell, place: usize) -> Cell {
        loop {
            if cell.is_immediate() {
                return cell;
            }
            let (index, tag) = (cell.index(), cell.tag());
            let first = self.source[index];
            let top = self.target.top();
            if cell.is_var() {
                if first.is_moved() {
                    return Cell::pointer(if self.keeps_goals { tag } else { Tag::Ref }, first.moved_to());
                } else if first != cell {
                    cell = first;
                    continue;
                } else if tag == Tag::Ref || !self.keeps_goals {
                    self.mark(index, Cell::moved_variable(place));
                    return Cell::pointer(Tag::Ref, place);
                }
                self.target.push(tag, &self.source[index..index + 2]);
                self.mark(index, Cell::moved_variable(top));
                return Cell::pointer(tag, top);
            }
            if first.is_moved_compound() {
                return Cell::pointer(tag, first.moved_to());
            }
            if tag == Tag::List {
                return self.copy_pair(index, first);
            }
            if tag == Tag::Struct {
                let arguments = &self.source[index + 1..][..first.arity()];
                self.target.reserve(1 + arguments.len());
                self.target.cells.push(first);
                for (at, &argument) in (index + 1..).zip(arguments) {
                    self.target.cells.push(unmarked(at, argument));
                }
            } else {
                self.target.push(tag, &self.source[index..index + first.blob_cells()]);
            }
            self.mark(index, Cell::moved_compound(top));
            return Cell::pointer(tag, top);
        }
    }

    /// A pair has no header, so its mark goes in its head. If the head is a variable that was copied
    /// already, that mark must stay, and the pair is found again through `pairs`.
    #[inline(always)]
    fn copy_pair(&mut self, index: usize, head: Cell) -> Cell {
        let parts = [unmarked(index, head), unmarked(index + 1, self.source[index + 1])];
        if head.is_moved() {
            return *self.pairs.entry(index).or_insert_with(|| self.target.push(Tag::List, &parts));
        }
        let pair = self.target.push(Tag::List, &parts);
        self.mark(index, Cell::moved_compound(pair.index()));
        pair
    }
}

/// An argument as the source would show it without marks: a marked one is a variable.
#[inline(always)]
fn unmarked(index: usize, cell: Cell) -> Cell {
    if cell.is_moved() { Cell::pointer(Tag::Ref, index) } else { cell }
}
