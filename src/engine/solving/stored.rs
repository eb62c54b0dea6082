//! Unifying with a clause of the clause store, which is copied to the heap only if some part of it is needed there.

use crate::engine::memory::RawHeap;
use crate::engine::program::{Fit, Heat, first_unification};
use crate::engine::{Clause, Engine, Pattern, Purpose};
use crate::ir::Linker;
use crate::term::{Cell, Tag};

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

    /// Starts on a rule of the predicate with this number, for a call. If the rule has been compiled, it only returns
    /// the closure for that.
    ///
    /// Otherwise it unifies the head, does the unifications that the body starts with, and returns what is left:
    /// `true`, or a list of one body to interpret.
    pub fn enter_stored_rule(&mut self, predicate: usize, rule: &Clause, head: Cell) -> Option<Cell> {
        let is_traced = self.program.has_debug_code();
        let function = match rule.warm() {
            Heat::Cold => None,
            Heat::Hot => self.program.surroundings.compile_rule(self, predicate, rule),
            Heat::Compiled(function) => Some(function),
        };
        // The debugger and a limit of calls would see the difference.
        if let Some(function) = function.filter(|_| !is_traced && !self.counts_calls()) {
            return Some(Cell::atom(function));
        }
        let mut body = self.unify_clause(rule, head)?;
        if rule.unifies_first() && !is_traced {
            while let Some(([left, right], rest)) = first_unification(&self.heap, body) {
                body = self.unify(left, right).then_some(rest)?;
            }
        }
        Some(if body == Cell::TRUE { body } else { self.heap.cons(body, Cell::NIL) })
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
