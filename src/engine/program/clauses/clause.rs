//! One stored clause. Its cells lie in the same allocation as the rest, since there may be millions.

use crate::engine::memory::{RawHeap, pointer};
use crate::ir::SourceLine;
use crate::term::{Cell, Closed, Heap, Store, Sym, Tag, sym};
use std::cell::RefCell;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicI64, AtomicU32, AtomicU64};
use triomphe::ThinArc;

const ALIVE: u64 = u64::MAX;
/// Where a copy of a compound term starts.
const USUAL_ROOT: Cell = pointer(Tag::Struct, 0);

/// Compiling a rule costs about as much as interpreting it this often.
const HOT: u32 = 32;

pub enum Heat {
    Cold,
    /// It has just become worth compiling. It is cold from now on unless that is done.
    Hot,
    Compiled(Sym),
}

/// Its clones are the same clause.
#[derive(Clone)]
pub struct Clause(ThinArc<Header, Cell>);

struct Header {
    /// The time of the clause store when it was retracted, or else `ALIVE`.
    died: AtomicU64,
    /// The clauses of a predicate are in the order of their ranks.
    rank: AtomicI64,
    /// For a rule, how often it has been entered from the store, or else the function symbol of its procedure.
    heat: AtomicU32,
    file: u32,
    place: Option<SourceLine>,
    /// How many arguments its head has, and the index of the first.
    arity: u32,
    first_argument: u8,
    has_body: bool,
    /// Whether its body starts with `=`.
    unifies_first: bool,
    /// Whether the root is `USUAL_ROOT`. If not, it is stored as the last cell.
    has_usual_root: bool,
}

thread_local! {
    /// Where a term is copied to first, since the size of the copy is not known until it is made.
    static DRAFT: RefCell<Heap> = RefCell::default();
}

impl Clause {
    /// A copy of a term, with plain variables in place of watched ones.
    pub fn new(heap: &mut Heap, term: Cell, file: u32, place: Option<SourceLine>) -> Clause {
        /// The cells that a draft keeps for the next clause.
        const KEPT: usize = 1024;
        let term = heap.resolve(term);
        let (head, body) = heap.split_clause(term);
        let has_body = head != term;
        let unifies_first = has_body && first_unification(heap, body).is_some();
        DRAFT.with_borrow_mut(|draft| {
            draft.clear();
            let root = heap.copy_plain_into(draft, term);
            let head = if has_body { draft[1] } else { root };
            let arity = draft.arguments(head).len() as u32;
            let first_argument = if arity == 0 { 0 } else { draft.argument_index(head, 0) as u8 };
            let has_usual_root = root == USUAL_ROOT;
            if !has_usual_root {
                draft.raw().push(root);
            }
            let (died, rank, heat) = (AtomicU64::new(ALIVE), AtomicI64::new(0), AtomicU32::new(0));
            let header = Header {
                died,
                rank,
                heat,
                file,
                place,
                arity,
                first_argument,
                has_body,
                unifies_first,
                has_usual_root,
            };
            let clause = Clause(ThinArc::from_header_and_slice(header, draft.cells()));
            if draft.top() > KEPT {
                *draft = Heap::default();
            }
            clause
        })
    }

    #[inline(always)]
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

    /// Its address as a small integer, by which compiled code knows it.
    pub fn label(&self) -> Cell {
        Cell::count(self.address() / align_of::<Header>())
    }

    pub fn place(&self) -> Option<SourceLine> {
        self.header().place
    }

    #[inline(always)]
    pub fn has_body(&self) -> bool {
        self.header().has_body
    }

    #[inline(always)]
    pub fn unifies_first(&self) -> bool {
        self.header().unifies_first
    }

    /// Whether it is a fact, or its body does nothing but unify.
    pub fn only_unifies(&self) -> bool {
        self.body_after_unifications() == Cell::TRUE
    }

    pub fn body_after_unifications(&self) -> Cell {
        self.leading_unifications().last().map_or(self.body(), |(_, rest)| rest)
    }

    /// The variables of a rule, in the order of their cells.
    pub fn variables(&self) -> impl Iterator<Item = Cell> {
        let (cells, mut index) = (self.store().cells(), 0);
        std::iter::from_fn(move || {
            loop {
                let cell = *cells.get(index)?;
                let is_variable = cell == pointer(Tag::Ref, index);
                index += if cell.is_blob() { cell.blob_cells() } else { 1 };
                if is_variable {
                    return Some(cell);
                }
            }
        })
    }

    /// Counts an entry of a rule.
    #[inline]
    pub fn warm(&self) -> Heat {
        let heat = &self.header().heat;
        match heat.load(Acquire) {
            own if Sym(own).as_function().is_some() => Heat::Compiled(Sym(own)),
            own if own <= HOT && heat.compare_exchange(own, own + 1, Relaxed, Relaxed) == Ok(HOT) => Heat::Hot,
            _ => Heat::Cold,
        }
    }

    /// The function symbol of its procedure, if it has been compiled by itself.
    pub fn function(&self) -> Option<Sym> {
        Some(Sym(self.header().heat.load(Acquire))).filter(|own| own.as_function().is_some())
    }

    /// `None` keeps it cold for good.
    pub fn set_function(&self, function: Option<Sym>) {
        self.header().heat.store(function.map_or(HOT + 1, |own| own.0), Release);
    }

    #[inline(always)]
    pub fn store(&self) -> &Store {
        Store::new(&self.0.slice)
    }

    #[inline(always)]
    pub fn root(&self) -> Cell {
        if self.header().has_usual_root { USUAL_ROOT } else { self.0.slice[self.0.slice.len() - 1] }
    }

    fn body(&self) -> Cell {
        if self.has_body() { self.store()[2] } else { Cell::TRUE }
    }

    /// The arguments of its head.
    #[inline(always)]
    pub fn arguments(&self) -> &[Cell] {
        &self.0.slice[self.header().first_argument.into()..][..self.header().arity as usize]
    }

    /// The unifications that its body starts with, each with the rest of the body.
    pub fn leading_unifications(&self) -> impl Iterator<Item = ([Cell; 2], Cell)> {
        let next = |body| first_unification(self.store(), body);
        std::iter::successors(next(self.body()), move |&(_, rest)| next(rest)).take(self.store().cells().len())
    }

    /// The term that one of those unifications gives to a variable, or else the variable.
    pub(super) fn value_of(&self, variable: Cell) -> Cell {
        let value = |([left, right], _): ([Cell; 2], Cell)| match (left.is_var(), right.is_var()) {
            (true, false) if left == variable => Some(right),
            (false, true) if right == variable => Some(left),
            _ => None,
        };
        self.leading_unifications().find_map(value).unwrap_or(variable)
    }

    /// How many compounds a walk over it may meet. One that meets more is in a cycle, or in parts shared many times.
    #[inline(always)]
    pub(super) fn walk_limit(&self) -> usize {
        8 * self.0.slice.len() + 1000
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    #[inline]
    pub fn copy_into(&self, heap: &mut Heap) -> Cell {
        let cells = &self.0.slice;
        heap.append(Store::new(&cells[..cells.len() - usize::from(!self.header().has_usual_root)]), self.root())
    }

    pub fn to_closed(&self) -> Closed {
        Closed::build(|heap| self.copy_into(heap))
    }

    #[inline(always)]
    pub fn is_alive(&self) -> bool {
        self.header().died.load(Relaxed) == ALIVE
    }

    #[inline(always)]
    pub(super) fn was_alive_at(&self, time: u64) -> bool {
        self.header().died.load(Relaxed) > time
    }

    pub(super) fn die_at(&self, time: u64) {
        self.header().died.store(time, Relaxed);
    }

    pub(super) fn rank(&self) -> i64 {
        self.header().rank.load(Relaxed)
    }

    pub(super) fn set_rank(&self, rank: i64) {
        self.header().rank.store(rank, Relaxed);
    }
}

/// If a resolved body starts with `=`, the two sides of that and the rest of the body.
#[inline]
pub fn first_unification(store: &Store, body: Cell) -> Option<([Cell; 2], Cell)> {
    let [first, rest] = store.parts(body, sym::COMMA).unwrap_or([body, Cell::TRUE]);
    Some((store.parts(first, sym::EQUALS)?, rest))
}
