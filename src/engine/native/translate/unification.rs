//! Unification and disequality.
//!
//! A unification gets code for the modes that its profile has seen: reading a term that is there, binding a variable,
//! or both. Two compound terms are unified by a helper. Binding a variable that a goal or a constraint waits for is
//! left to the interpreter, which wakes them.

use super::Translator;
use super::path::{CodeBranch, SymbolicTerm};
use super::type_tests::{Subject, Test, branch_of};
use crate::engine::code::Operand;
use crate::engine::native::helpers;
use crate::engine::native::profile::{BOUND, IMMEDIATE, Seen, VARIABLE, tag_bit};
use crate::term::{Cell, Tag};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

impl Translator<'_, '_> {
    /// Takes a snapshot before a unification that may bind one variable and then exit. Such a binding stays, and does
    /// no harm when the interpreter unifies again. But it may point at a term built since the last snapshot, which
    /// going back to that one would drop.
    fn start_unification(&mut self) {
        if self.path.delayed.is_none() {
            self.take_snapshot();
        }
    }

    pub fn get(&mut self) {
        let ((tag, functor), parts) = (self.compound(), &self.step().instruction.operands[1..]);
        if self.is_too_wide() || self.is_always_watched(0) {
            return self.leave_to_interpreter();
        }
        let subject = self.subject(0);
        let reads = subject.may_be(tag_bit(tag));
        if reads && parts.iter().any(|part| !matches!(part, Operand::First(_))) {
            self.start_unification();
        }
        let test = if reads { Test::Tag(tag) } else { Test::Never };
        let cases = self.classify(subject, test, reads && subject.may_be(BOUND & !tag_bit(tag)));
        self.each(branch_of(cases.other), Self::fail);
        let read = self.enter(cases.passes).and_then(|term| self.read_parts(term, tag, functor));
        let written = self.enter(cases.unbound).and_then(|variable| {
            let term = self.build();
            self.bind(variable, term);
            self.park()
        });
        self.rejoin(read.into_iter().chain(written));
    }

    /// Whether an operand has only ever been a variable that something waits for.
    fn is_always_watched(&self, position: usize) -> bool {
        self.seen(position).tags() == tag_bit(Tag::Watched)
    }

    /// Unifies the arguments of an existing compound term with the operands. Returns the branch in which all did.
    fn read_parts(&mut self, term: SymbolicTerm, tag: Tag, functor: Option<Cell>) -> Option<CodeBranch> {
        let pointer = self.value(term);
        if let Some(functor) = functor {
            let own = self.cell(pointer, tag, 0);
            let is_same = self.is_word(own, IntCC::Equal, functor.bits());
            self.succeed_if(is_same);
        }
        for (position, &operand) in self.step().instruction.operands.iter().enumerate().skip(1) {
            let part = SymbolicTerm::unknown(self.cell(pointer, tag, position - usize::from(functor.is_none())));
            if let Operand::First(_) = operand {
                self.set(operand, part);
                continue;
            }
            let seen = if self.ignores_profile() { Seen::ANY } else { self.step().profile.part(position) };
            let value = self.subject(position);
            let ends = self.unify(Subject { term: part, seen, operand: None }, value);
            // The parts that have been read are not live after this instruction, but its later operands may use them.
            self.merge(ends, self.slots_in_use());
            if !self.is_reachable {
                return None;
            }
        }
        self.park()
    }

    pub fn unify_operands(&mut self) {
        if self.is_always_watched(0) || self.is_always_watched(1) {
            return self.leave_to_interpreter();
        }
        let (left, right) = (self.subject(0), self.subject(1));
        if left.may_be(BOUND & !IMMEDIATE) && right.may_be(BOUND & !IMMEDIATE) {
            self.start_unification();
        }
        let ends = self.unify(left, right);
        self.rejoin(ends);
    }

    /// Unifies two terms, and returns the branches in which that has succeeded.
    fn unify(&mut self, left: Subject, right: Subject) -> Vec<CodeBranch> {
        let mut ends = Vec::new();
        if let SymbolicTerm::Const(constant) = right.term {
            let compares = left.may_be(BOUND);
            let cases = self.classify(left, if compares { Test::Same(constant) } else { Test::Never }, compares);
            self.each(branch_of(cases.other), Self::fail);
            ends.extend(branch_of(cases.passes));
            ends.extend(self.enter(cases.unbound).and_then(|variable| self.bound(variable, right.term)));
            return ends;
        }
        let test = |side: Subject| if side.may_be(BOUND) { Test::Bound } else { Test::Never };
        let ours = self.classify(left, test(left), false);
        if let Some(variable) = self.enter(ours.unbound) {
            let theirs = self.classify(right, test(right), false);
            ends.extend(self.enter(theirs.passes).and_then(|value| self.bound(variable, value)));
            ends.extend(self.enter(theirs.unbound).into_iter().flat_map(|other| self.alias(variable, other)));
        }
        if let Some(value) = self.enter(ours.passes) {
            let theirs = self.classify(right, test(right), false);
            ends.extend(self.enter(theirs.unbound).and_then(|variable| self.bound(variable, value)));
            if let Some(other) = self.enter(theirs.passes) {
                let may_be_deep = left.may_be(BOUND & !IMMEDIATE) && right.may_be(BOUND & !IMMEDIATE);
                ends.extend(self.unify_values(value, other, may_be_deep));
            }
        }
        ends
    }

    /// Binds a variable, and parks the path.
    fn bound(&mut self, variable: SymbolicTerm, value: SymbolicTerm) -> Option<CodeBranch> {
        self.bind(variable, value);
        self.park()
    }

    /// Binds the younger of two unbound variables to the older.
    fn alias(&mut self, left: SymbolicTerm, right: SymbolicTerm) -> Vec<CodeBranch> {
        let (left, right) = (self.plain_variable(left), self.plain_variable(right));
        let (older, younger) = (self.cursor.ins().umin(left, right), self.cursor.ins().umax(left, right));
        let is_same = self.is(left, IntCC::Equal, right);
        let (same, different) = self.split(is_same);
        self.resume(different);
        self.bound(SymbolicTerm::tagged(younger, Tag::Ref), SymbolicTerm::tagged(older, Tag::Ref))
            .into_iter()
            .chain([same])
            .collect()
    }

    /// The cell of an unbound variable. The code exits if a goal or a constraint waits for it.
    pub fn plain_variable(&mut self, variable: SymbolicTerm) -> Value {
        let cell = self.value(variable);
        if variable.tags() != tag_bit(Tag::Ref) {
            let is_plain = self.has_tag(cell, Tag::Ref);
            self.guard(is_plain);
        }
        cell
    }

    fn unify_values(&mut self, left: SymbolicTerm, right: SymbolicTerm, may_be_deep: bool) -> Vec<CodeBranch> {
        let (same, different, deep) = self.compare_cells(left, right, may_be_deep);
        self.each(different, Self::fail);
        let unified = self.each(deep, |this| {
            let (left, right) = (this.value(left), this.value(right));
            let verdict = this.with_real_trail(|this| this.call_helper(helpers::unify, left, right));
            let is_known = this.is_word(verdict, IntCC::NotEqual, helpers::UNKNOWN as u64);
            this.guard(is_known);
            this.succeed_if(verdict);
        });
        unified.into_iter().chain([same]).collect()
    }

    /// Compares two bound terms by their cells alone. Returns the branch in which the cells are the same, those in
    /// which the terms clash, and the one in which their contents must be compared. That last exits unless
    /// `may_be_deep`.
    pub fn compare_cells(
        &mut self,
        left: SymbolicTerm,
        right: SymbolicTerm,
        may_be_deep: bool,
    ) -> (CodeBranch, Vec<CodeBranch>, Option<CodeBranch>) {
        let (ours, theirs) = (self.value(left), self.value(right));
        let is_same = self.is(ours, IntCC::Equal, theirs);
        let (same, rest) = self.split(is_same);
        if [left, right].iter().any(|side| side.tags() & !IMMEDIATE == 0) {
            return (same, vec![rest], None);
        }
        self.resume(rest);
        let mut different = Vec::new();
        for cell in [ours, theirs] {
            let is_immediate = self.is_immediate(cell);
            let (clash, rest) = self.split(is_immediate);
            different.push(clash);
            self.resume(rest);
        }
        if !may_be_deep {
            self.exit();
        }
        (same, different, self.park())
    }

    pub fn differ(&mut self) {
        if !self.ignores_profile() && (self.seen(0).has(VARIABLE) || self.seen(1).has(VARIABLE)) {
            return self.leave_to_interpreter();
        }
        let comparison = self.compare_terms(false);
        self.each(comparison.same, Self::fail);
        self.exit_from(comparison.open);
        self.rejoin(comparison.different);
    }

    /// The slots that are live before the instruction, and those that it fills.
    fn slots_in_use(&self) -> u64 {
        let mentioned =
            |mask, operand: &Operand| if let Operand::First(slot) = operand { mask | 1 << slot } else { mask };
        self.step().instruction.operands.iter().fold(self.step().live, mentioned)
    }
}
