//! Forks that no other worker has stolen, which are nearly all of them. A stolen one is a side exit.
//!
//! The ticket of such a fork is a small integer made from the height of the choice stack, so it often costs no code.

use super::Translator;
use super::path::SymbolicTerm;
use crate::engine::code::Operand;
use crate::engine::sharing::offered;
use crate::term::{Cell, Tag};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;

impl Translator<'_, '_> {
    pub fn fork(&mut self) {
        if self.operand(1) == Operand::Const(Cell::TRUE) {
            return self.mark();
        } else if !self.force_choice() {
            return;
        }
        let allowed = self.subject(1);
        let Some(allowed) = self.resolve(allowed) else { return };
        let (allowed, ticket) = (self.value(allowed), self.value(SymbolicTerm::Height));
        let is_allowed = self.is_word(allowed, IntCC::Equal, Cell::TRUE.bits());
        // A fork that is not allowed is marked as offered already, so that it never will be.
        let withheld = self.plus(ticket, offered(Cell::int(0)).bits() as i64);
        let ticket = self.cursor.ins().select(is_allowed, ticket, withheld);
        self.set(self.operand(0), SymbolicTerm::unknown(ticket));
    }

    /// A pcall needs starting only if there has been a choice point since its fork, which is left to the interpreter.
    pub fn wait(&mut self) {
        if self.force_choice() && self.term(self.operand(0)) != SymbolicTerm::Height {
            let ticket = self.term(self.operand(0));
            let (ticket, height) = (self.value(ticket), self.value(SymbolicTerm::Height));
            let has_no_choice_since = self.is(ticket, IntCC::Equal, height);
            self.guard(has_no_choice_since);
        }
    }

    /// Joins or cancels a fork. If nobody has stolen it, a join goes to the code that computes the part here.
    pub fn join(&mut self) {
        let ticket = self.term(self.operand(0));
        if ticket != SymbolicTerm::Height {
            let ticket = self.value(ticket);
            let is_untaken = self.has_tag(ticket, Tag::Int);
            self.guard(is_untaken);
        }
        if let Some(&compute_here) = self.step().targets.first() {
            self.go_to(compute_here);
        }
    }
}
