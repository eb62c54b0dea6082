//! Unifying with a clause of the clause store, which is copied to the heap only if some part of it is needed there.

use crate::engine::memory::{RawHeap, pointer};
use crate::engine::program::{Fit, Heat, first_unification};
use crate::engine::{Clause, Engine, Pattern, Purpose};
use crate::ir::Linker;
use crate::term::{Cell, Tag};
use smallvec::SmallVec;

impl Engine {
    /// Unifies the head of a clause with a resolved head of the same arity, and returns the body.
    #[inline(always)]
    pub fn unify_clause(&mut self, clause: &Clause, head: Cell) -> Option<Cell> {
        let first = head.index() + usize::from(head.is(Tag::Struct));
        for (position, &own) in clause.arguments().iter().enumerate() {
            let other = self.heap.resolve(self.heap[first + position]);
            if !own.is_immediate() {
                match clause.fit(own, &self.heap, other) {
                    Fit::Same => {}
                    Fit::Clash => return None,
                    Fit::Open => return self.unify_copy(clause, head, position),
                }
            } else if own != other && !(other.is_var() && self.unify_result(other, own)) {
                return None;
            }
        }
        if clause.has_body() { self.unify_copy(clause, head, clause.arguments().len()) } else { Some(Cell::TRUE) }
    }

    /// The same with a copy of the clause, for the arguments from one position on.
    fn unify_copy(&mut self, clause: &Clause, head: Cell, from: usize) -> Option<Cell> {
        let copy = clause.copy_into(&mut self.heap);
        let (own_head, body) = if clause.has_body() { self.heap.split_clause(copy) } else { (copy, Cell::TRUE) };
        (from..clause.arguments().len())
            .all(|position| {
                let [own, other] = [own_head, head].map(|term| self.heap.resolve(self.heap.arguments(term)[position]));
                if own.is_var() { self.unify_result(own, other) } else { self.unify_result(other, own) }
            })
            .then_some(body)
    }

    /// As `unify_clause`, for a call of a rule of the predicate with this number. It also does the unifications that
    /// the body starts with.
    ///
    /// What is left to do comes back as `true`, as a list of one body to interpret, or as a closure that holds the
    /// variables of a rule whose body has been compiled.
    pub fn enter_stored_rule(&mut self, predicate: usize, rule: &Clause, head: Cell) -> Option<Cell> {
        let copy = self.heap.top();
        let mut body = self.unify_clause(rule, head)?;
        if rule.unifies_first() && !self.program.has_debug_code() {
            while let Some(([left, right], rest)) = first_unification(&self.heap, body) {
                body = self.unify(left, right).then_some(rest)?;
            }
        }
        let function = match rule.warm() {
            Heat::Cold => None,
            Heat::Hot => self.program.surroundings.compile_body(self, predicate, rule),
            Heat::Compiled(function) => Some(function),
        };
        // The debugger and a limit of calls would see the difference.
        Some(match function.filter(|_| !self.program.has_debug_code() && !self.counts_calls()) {
            Some(function) => {
                let variables = rule.variables().map(|own| pointer(Tag::Ref, copy + own.index()));
                let values: SmallVec<[_; 16]> = variables.map(|own| self.heap.resolve(own)).collect();
                self.heap.compound(function, &values)
            }
            None if body == Cell::TRUE => body,
            None => self.heap.cons(body, Cell::NIL),
        })
    }

    /// Whether the head of a clause unifies with a term. It binds nothing, and leaves nothing in the heap.
    pub(super) fn head_matches(&mut self, clause: &Clause, head: Cell) -> bool {
        if Pattern::new(&self.heap, head, Purpose::Inspection).surely_matches(clause) {
            return true;
        }
        let top = self.heap.top();
        let copy = clause.copy_into(&mut self.heap);
        let matches = self.trial(self.heap.split_clause(copy).0, head, |_, _| ()).is_some();
        self.heap.raw().truncate(top);
        matches
    }
}
