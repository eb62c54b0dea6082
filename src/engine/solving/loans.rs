//! The values of `nb_setval/2` that are on *loan* to an engine.
//!
//! The system keeps each such value outside all heaps. An engine that has copied one in may keep the copy, until it
//! backtracks, and give it out again for as long as the system's value has the same version. Whoever then changes the
//! copy in place can find out which variable to change too.
//!
//! The entry of the global variable holds `'$loan'(Version, Value, Start)`. The collector keeps terms in their order,
//! so the parts of the copy are those between the term `Start` and the loan itself. `Start` is `[]` once the value has
//! been given parts that lie elsewhere.

use crate::engine::Engine;
use crate::term::{Cell, Heap, Revisits, Sym, sym};

pub struct Loan {
    pub name: Sym,
    pub version: usize,
    pub value: Cell,
    record: Cell,
}

impl Engine {
    /// Has `copy` put the value of a variable into the heap, and keeps it if it has parts.
    pub fn borrow_global(
        &mut self,
        name: Sym,
        version: usize,
        copy: impl FnOnce(&mut Heap) -> Option<Cell>,
    ) -> Option<Cell> {
        if let Some(loan) = self.loans().find(|loan| loan.name == name && loan.version == version) {
            return Some(loan.value);
        }
        let start = self.heap.cons(Cell::NIL, Cell::NIL);
        let value = copy(&mut self.heap)?;
        if value.is_compound() {
            let record = self.heap.compound(sym::LOAN, &[Cell::count(version), value, start]);
            self.set_global_content(name, record);
        }
        Some(value)
    }

    fn loans(&self) -> impl Iterator<Item = Loan> {
        self.global_entries().filter_map(|entry| {
            let [name, record] = self.heap.parts(entry, sym::MINUS)?;
            let [version, value, _] = self.heap.parts(record, sym::LOAN)?;
            Some(Loan { name: name.name(), version: version.index(), value, record })
        })
    }

    /// The loan whose value has this resolved compound term as a part.
    pub fn loan_with(&self, part: Cell) -> Option<Loan> {
        self.loans().find(|loan| match self.heap.arguments(loan.record)[2] {
            Cell::NIL => self.has_part(loan.value, part),
            start => (start.index()..loan.record.index()).contains(&part.index()),
        })
    }

    fn has_part(&self, whole: Cell, part: Cell) -> bool {
        let (mut revisits, mut pending) = (Revisits::default(), vec![whole]);
        while let Some(term) = pending.pop().map(|term| self.heap.resolve(term)) {
            if term == part {
                return true;
            } else if term.is_compound() && !revisits.again(term, term) {
                pending.extend(self.heap.arguments(term));
            }
        }
        false
    }

    /// The copy has been given a new part, and the system's value has been changed to match.
    pub fn renew_loan(&mut self, loan: &Loan, version: usize, new_part: Cell) {
        self.heap.set_argument(loan.record, 0, Cell::count(version));
        if new_part.is_compound() {
            self.heap.set_argument(loan.record, 2, Cell::NIL);
        }
    }
}
