//! The values of `nb_setval/2` that are on *loan* to an engine.
//!
//! The system keeps each such value outside all heaps. An engine that has copied one in may give the copy out again,
//! for as long as the system's value has the same version. There are two ways, and the dialect chooses:
//!
//! - [`Engine::borrow_global`] gives the same term each time. The entry of the global variable holds the loan until
//!   backtracking, so whoever changes the term in place can find out which variable to change too.
//! - [`Engine::copy_global`] gives what is as good as a new copy. It uses an old one only where no program could tell:
//!   if backtracking has taken it from all who had it, or if it is ground and the query cannot change arguments.
//!
//! Either way, a large value that has been copied many times gets a *lasting* loan, which backtracking does not free.
//!
//! A loan is the term `'$loan'(Version, Value, Start, Size, IsGround, State)`. The collector keeps terms in their
//! order, so the parts of the copy are those between the term `Start` and the loan itself. `Start` is `[]` once the
//! value has been given parts that lie elsewhere. While those parts take `Size` cells, they lie just as in the system's
//! value.

use crate::engine::Engine;
use crate::engine::memory::Root;
use crate::term::{Cell, Heap, Revisits, Store, Sym, sym};
use rustc_hash::FxHashMap;

// The positions of a loan's arguments.
const VERSION: usize = 0;
const VALUE: usize = 1;
const START: usize = 2;
const SIZE: usize = 3;
const IS_GROUND: usize = 4;
const STATE: usize = 5;

// The states of a lasting loan, which backtracking restores.
const FREE: Cell = Cell::int(0);
const HELD: Cell = Cell::int(1);
const CHANGED: Cell = Cell::int(2);

/// The cells of a value that is as quickly copied as looked for.
const SMALL: usize = 32;
/// How often a value is copied before a copy is made to last. Most are soon replaced, and are best left to
/// backtracking.
const COPIES_BEFORE_LASTING: usize = 8;
/// And how many cells that must have come to, since a lasting copy needs a search of the program's code.
const CELLS_BEFORE_LASTING: usize = 1 << 19;

#[derive(Default, Clone)]
pub struct Loans {
    lasting: FxHashMap<Sym, Cell>,
    /// The version of each large value that was last copied, and how often it has been.
    copied: FxHashMap<Sym, (usize, usize)>,
}

impl Root for Loans {
    fn each_term(&mut self, visit: &mut impl FnMut(&mut Cell)) {
        for record in self.lasting.values_mut() {
            visit(record);
        }
    }

    /// Lasting loans are older than every choice point.
    fn split(&self, _: usize) -> Loans {
        self.clone()
    }
}

pub struct Loan {
    pub name: Sym,
    pub version: usize,
    pub value: Cell,
    record: Cell,
}

impl Loan {
    fn of(heap: &Store, name: Sym, record: Cell) -> Option<Loan> {
        let parts: [Cell; 6] = heap.parts(record, sym::LOAN)?;
        Some(Loan { name, version: parts[VERSION].index(), value: parts[VALUE], record })
    }

    /// How many cells into the system's value the arguments of a compound part of the copy lie, if that is still known.
    pub fn offset_of(&self, heap: &Store, part: Cell) -> Option<usize> {
        let (start, size) = (heap.arguments(self.record)[START], heap.arguments(self.record)[SIZE]);
        let first = (start != Cell::NIL).then(|| start.index() + 2)?;
        (size == Cell::count(self.record.index() - first)).then(|| heap.argument_index(part, 0) - first)
    }
}

/// Whether a resolved compound term is a part of a loan's value.
fn has_part(heap: &Store, record: Cell, part: Cell) -> bool {
    let start = heap.arguments(record)[START];
    if start != Cell::NIL {
        return (start.index()..record.index()).contains(&part.index());
    }
    let (mut revisits, mut pending) = (Revisits::default(), vec![heap.arguments(record)[VALUE]]);
    while let Some(term) = pending.pop().map(|term| heap.resolve(term)) {
        if term == part {
            return true;
        } else if term.is_compound() && !revisits.again(term, term) {
            pending.extend(heap.arguments(term));
        }
    }
    false
}

/// The value that the system has for a global variable.
pub struct Original<'a> {
    pub name: Sym,
    pub version: usize,
    pub cells: &'a Heap,
    pub root: Cell,
}

impl Engine {
    /// The value of a variable, as the same term that it was last time.
    pub fn borrow_global(&mut self, original: &Original) -> Cell {
        let loan_in = |record: Option<Cell>| {
            Loan::of(&self.heap, original.name, record?).filter(|loan| loan.version == original.version)
        };
        if let Some(loan) = loan_in(self.global_cell(original.name).map(|cell| self.heap[cell])) {
            return loan.value;
        } else if !original.root.is_compound() {
            return self.heap.append(original.cells, original.root);
        }
        let record = self.lasting_loan(original).or_else(|| self.new_lasting_loan(original));
        let record = record.unwrap_or_else(|| self.new_loan(original));
        self.set_global_content(original.name, record);
        self.heap.arguments(record)[VALUE]
    }

    /// The value of a variable, as a term of the caller's own.
    pub fn copy_global(&mut self, original: &Original) -> Cell {
        let is_as_new = |record: &Cell| match self.heap.arguments(*record) {
            parts if parts[STATE] == HELD => parts[IS_GROUND] == Cell::TRUE && !self.program.abilities().sets_arguments,
            parts => parts[STATE] == FREE,
        };
        let Some(record) = self.lasting_loan(original).filter(is_as_new).or_else(|| self.new_lasting_loan(original))
        else {
            return self.heap.append(original.cells, original.root);
        };
        self.change_state(record, HELD);
        self.heap.arguments(record)[VALUE]
    }

    fn change_state(&mut self, record: Cell, state: Cell) {
        if self.heap.arguments(record)[STATE] != state {
            self.assign(self.heap.argument_index(record, STATE), state);
        }
    }

    fn lasting_loan(&self, original: &Original) -> Option<Cell> {
        let record = *self.solving.loans.lasting.get(&original.name)?;
        (self.heap.arguments(record)[VERSION] == Cell::count(original.version)).then_some(record)
    }

    fn new_loan(&mut self, original: &Original) -> Cell {
        let start = self.heap.cons(Cell::NIL, Cell::NIL);
        let value = self.heap.append(original.cells, original.root);
        let (version, size) = (Cell::count(original.version), Cell::count(original.cells.top()));
        self.heap.compound(sym::LOAN, &[version, value, start, size, Cell::FALSE, FREE])
    }

    /// Counts one more copy of a value, and makes a lasting one if that is due.
    fn new_lasting_loan(&mut self, original: &Original) -> Option<Cell> {
        if original.cells.top() <= SMALL {
            return None;
        }
        let (version, copies) = self.solving.loans.copied.entry(original.name).or_default();
        *copies = if std::mem::replace(version, original.version) == original.version { *copies + 1 } else { 1 };
        // To keep the heap takes a step for each choice point, and Babel's rules would take new variables for old ones.
        if !copies.is_multiple_of(COPIES_BEFORE_LASTING)
            || *copies * original.cells.top() < CELLS_BEFORE_LASTING.max(self.choices.len())
            || self.program.abilities().has_babel
        {
            return None;
        }
        let record = self.new_loan(original);
        self.heap.set_argument(record, IS_GROUND, Cell::bool(original.cells.is_ground(original.root)));
        self.keep_heap();
        self.solving.loans.lasting.insert(original.name, record);
        Some(record)
    }

    /// The variable has a new value, or none.
    pub fn end_loan(&mut self, name: Sym) {
        self.solving.loans.lasting.remove(&name);
        self.set_global(name, None);
    }

    /// The lasting loan of `copy_global` that has this resolved compound term as a part.
    #[inline]
    fn lasting_copy_with(&self, part: Cell) -> Option<(Sym, Cell)> {
        let lasting = &self.solving.loans.lasting;
        if lasting.is_empty() || self.dialect().lends_global_values() {
            return None;
        }
        lasting.iter().map(|(name, record)| (*name, *record)).find(|&(_, record)| has_part(&self.heap, record, part))
    }

    /// An argument of this term is being overwritten until backtracking.
    #[inline]
    pub(super) fn note_changed_copy(&mut self, term: Cell) {
        if let Some((_, record)) = self.lasting_copy_with(term) {
            self.change_state(record, CHANGED);
        }
    }

    /// An argument of this term is being overwritten for good.
    pub(super) fn drop_changed_copy(&mut self, term: Cell) {
        if let Some((name, _)) = self.lasting_copy_with(term) {
            self.solving.loans.lasting.remove(&name);
        }
    }

    /// The loan of `borrow_global` whose value has this resolved compound term as a part.
    pub fn loan_with(&self, part: Cell) -> Option<Loan> {
        let loans = || self.global_entries().filter_map(|(name, content)| Loan::of(&self.heap, name, content));
        loans().find(|loan| loan.value == part).or_else(|| loans().find(|loan| has_part(&self.heap, loan.record, part)))
    }

    /// The copy has been given a new part, and the system's value has been changed to match: in that one place if it
    /// `is_patched`, and otherwise by a new copy.
    pub fn renew_loan(&mut self, loan: &Loan, version: usize, new_part: Cell, is_patched: bool) {
        self.heap.set_argument(loan.record, VERSION, Cell::count(version));
        if new_part.is_compound() {
            self.heap.set_argument(loan.record, START, Cell::NIL);
        }
        if !is_patched {
            self.heap.set_argument(loan.record, SIZE, Cell::NIL);
        }
    }
}
