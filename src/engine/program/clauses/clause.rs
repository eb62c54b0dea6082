//! One stored clause. Its cells lie in the same allocation as the rest, since there may be millions.

use crate::engine::memory::pointer;
use crate::ir::SourceLine;
use crate::term::{Cell, Closed, Heap, Store, Tag};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use triomphe::ThinArc;

const ALIVE: u64 = u64::MAX;
/// Where a copy of a compound term starts.
const USUAL_ROOT: Cell = pointer(Tag::Struct, 0);

/// Its clones are the same clause.
#[derive(Clone)]
pub struct Clause(ThinArc<Header, Cell>);

struct Header {
    /// The time of the clause store when it was retracted, or else `ALIVE`.
    died: AtomicU64,
    file: u32,
    place: Option<SourceLine>,
    has_body: bool,
    /// Whether the root is `USUAL_ROOT`. If not, it is stored as the last cell.
    has_usual_root: bool,
}

impl Clause {
    pub fn new(term: &Closed, file: u32, place: Option<SourceLine>) -> Clause {
        let has_body = term.split_clause(term.root).0 != term.root;
        let header =
            Header { died: AtomicU64::new(ALIVE), file, place, has_body, has_usual_root: term.root == USUAL_ROOT };
        Clause(match header.has_usual_root {
            true => ThinArc::from_header_and_slice(header, term.cells()),
            false => ThinArc::from_header_and_slice(header, &[term.cells(), &[term.root][..]].concat()),
        })
    }

    fn header(&self) -> &Header {
        &self.0.header.header
    }

    /// The file it was loaded from; zero if it was asserted.
    pub fn file(&self) -> u32 {
        self.header().file
    }

    /// The same for all its clones, and for no other clause while one of them lives.
    pub fn address(&self) -> usize {
        self.0.ptr() as usize
    }

    pub fn place(&self) -> Option<SourceLine> {
        self.header().place
    }

    pub fn has_body(&self) -> bool {
        self.header().has_body
    }

    pub fn store(&self) -> &Store {
        Store::new(&self.0.slice)
    }

    pub fn root(&self) -> Cell {
        if self.header().has_usual_root { USUAL_ROOT } else { self.0.slice[self.0.slice.len() - 1] }
    }

    pub fn head(&self) -> Cell {
        if self.has_body() { self.store().arguments(self.root())[0] } else { self.root() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    pub fn copy_into(&self, heap: &mut Heap) -> Cell {
        let cells = &self.0.slice;
        heap.append(Store::new(&cells[..cells.len() - usize::from(!self.header().has_usual_root)]), self.root())
    }

    pub fn to_closed(&self) -> Closed {
        Closed::build(|heap| self.copy_into(heap))
    }

    pub fn is_alive(&self) -> bool {
        self.header().died.load(Relaxed) == ALIVE
    }

    pub(super) fn was_alive_at(&self, time: u64) -> bool {
        self.header().died.load(Relaxed) > time
    }

    pub(super) fn die_at(&self, time: u64) {
        self.header().died.store(time, Relaxed);
    }
}
