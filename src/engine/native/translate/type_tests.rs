//! Type tests: finding out what a term is, with no more code than its profile calls for.
//!
//! In general a term must be resolved, by following a chain of bound variables, before its tag is tested. But most
//! operands never are variables. So the test comes first, the loop is emitted only if the profile has seen a bound
//! variable, and a case that the profile has not seen is a side exit. An operand that has always been a pair costs one
//! test of its tag, and none if the path already knows it.

use super::Translator;
use super::path::{CodeBranch, SymbolicTerm};
use crate::engine::code::Operand;
use crate::engine::native::profile::{BOUND, Seen, Tags, VARIABLE, tag_bit};
use crate::term::{Cell, Tag};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

/// What a term is tested for.
#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Tag(Tag),
    /// Being this very constant.
    Same(Cell),
    Bound,
    /// No term passes. It is for when only the case of an unbound variable is wanted.
    Never,
}

impl Test {
    fn tags(self) -> Tags {
        match self {
            Test::Tag(tag) => tag_bit(tag),
            Test::Same(constant) => tag_bit(constant.tag()),
            Test::Bound => BOUND,
            Test::Never => 0,
        }
    }
}

/// A term, what it has been seen to be, and the operand that holds it.
#[derive(Clone, Copy)]
pub struct Subject {
    pub term: SymbolicTerm,
    pub seen: Seen,
    pub operand: Option<Operand>,
}

impl Subject {
    /// Whether it has been seen with one of these tags, and what the path knows does not rule that out.
    pub fn may_be(self, tags: Tags) -> bool {
        self.seen.has(tags) && self.term.tags() & (tags | VARIABLE) != 0
    }
}

/// The branch for one outcome of a test, and the resolved term in it. `None` if the outcome has no code.
pub type Case = Option<(CodeBranch, SymbolicTerm)>;

/// The outcomes of `classify`: the term passes the test, is an unbound variable, or is neither.
#[derive(Default)]
pub struct Cases {
    pub passes: Case,
    pub unbound: Case,
    pub other: Case,
}

pub fn branch_of(case: Case) -> Option<CodeBranch> {
    case.map(|case| case.0)
}

impl Translator<'_, '_> {
    pub fn subject(&mut self, position: usize) -> Subject {
        let operand = self.operand(position);
        Subject { term: self.term(operand), seen: self.seen(position), operand: Some(operand) }
    }

    /// Makes a case the current path, if it has code, and returns its term.
    pub fn enter(&mut self, case: Case) -> Option<SymbolicTerm> {
        let (branch, term) = case?;
        self.resume(branch);
        Some(term)
    }

    /// Splits the path into a case in which the term passes and one in which it does not, without resolving it. No code
    /// is emitted if the path already knows which.
    pub fn decide(&mut self, term: SymbolicTerm, test: Test) -> (Case, Case) {
        let (tags, wanted) = (term.tags() & (BOUND | VARIABLE), test.tags());
        let verdict = match (term, test) {
            _ if tags & wanted == 0 => Some(false),
            (SymbolicTerm::Const(constant), Test::Same(other)) => Some(constant == other),
            (_, Test::Same(_)) => None,
            _ => (tags & !wanted == 0).then_some(true),
        };
        if let Some(verdict) = verdict {
            let case = self.park().map(|branch| (branch, term));
            return if verdict { (case, None) } else { (None, case) };
        }
        let cell = self.value(term);
        let rest = SymbolicTerm::Cell(cell, tags & !wanted);
        let ((yes, no), passed, rest) = match test {
            Test::Same(constant) => {
                let is_same = self.is_word(cell, IntCC::Equal, constant.bits());
                (self.split(is_same), SymbolicTerm::Const(constant), term)
            }
            Test::Tag(tag) => {
                let has_tag = self.has_tag(cell, tag);
                (self.split(has_tag), SymbolicTerm::tagged(cell, tag), rest)
            }
            Test::Bound | Test::Never => {
                let offset = self.plus(cell, -1);
                let bits = self.cursor.ins().band_imm_s(offset, 3);
                let is_bound = self.is_word(bits, IntCC::NotEqual, 0);
                (self.split(is_bound), SymbolicTerm::Cell(cell, tags & wanted), rest)
            }
        };
        (Some((yes, passed)), Some((no, rest)))
    }

    /// Resolves a term and tests it. The unbound case gets code only if the profile has seen it, and the case of other
    /// values only if `wants_other`. Cases without code are side exits.
    pub fn classify(&mut self, subject: Subject, test: Test, wants_other: bool) -> Cases {
        let Subject { mut term, seen, operand } = subject;
        let may_be_variable = term.tags() & VARIABLE != 0;
        let mut again = None;
        if may_be_variable && seen.is_indirect() {
            let first = self.value(term);
            self.heap();
            let (head, cell) = self.start_loop(first);
            (again, term) = (Some(head), SymbolicTerm::unknown(cell));
        }
        let (passes, rest) = self.decide(term, test);
        let mut cases = Cases { passes, ..Cases::default() };
        if let Some(rest) = self.enter(rest) {
            let wants_variable = again.is_some() || may_be_variable && seen.has(VARIABLE);
            let (other, variable) = if wants_other || wants_variable && seen.has(tag_bit(Tag::Watched)) {
                self.decide(rest, Test::Bound)
            } else {
                let (variable, other) =
                    self.decide(rest, if wants_variable { Test::Tag(Tag::Ref) } else { Test::Never });
                (other, variable)
            };
            if wants_other {
                cases.other = other
            } else {
                self.exit_from(branch_of(other))
            }
            if !wants_variable {
                self.exit_from(branch_of(variable));
            } else if let Some(variable) = self.enter(variable) {
                // An unbound variable points at itself. A bound one goes round the loop, if there is a loop.
                let (cell, next) = (self.value(variable), self.contents(variable));
                let is_unbound = self.is(next, IntCC::Equal, cell);
                match again {
                    Some(again) => self.unless(is_unbound, again, &[next]),
                    None => self.guard(is_unbound),
                }
                if !seen.has(VARIABLE) {
                    self.exit();
                }
                cases.unbound = self.park().map(|branch| (branch, variable));
            }
        }
        if let Some(Operand::Slot(slot)) = operand {
            for (branch, term) in [&mut cases.passes, &mut cases.unbound, &mut cases.other].into_iter().flatten() {
                branch.path.slots[slot as usize].content = Some(*term);
            }
        }
        cases
    }

    /// The cell that a variable points at.
    fn contents(&mut self, variable: SymbolicTerm) -> Value {
        let cell = self.value(variable);
        if variable.tags() == tag_bit(Tag::Ref) {
            return self.cell(cell, Tag::Ref, 0);
        }
        let at = self.cursor.ins().band_imm_s(cell, !7);
        self.cell(at, Tag::Int, 0)
    }

    /// Goes on with the resolved term if it passes, and exits if not.
    pub fn expect(&mut self, subject: Subject, test: Test) -> Option<SymbolicTerm> {
        let cases = self.classify(subject, test, false);
        self.exit_from(branch_of(cases.unbound));
        self.enter(cases.passes)
    }

    pub fn expect_integer(&mut self, position: usize) -> Option<Value> {
        let subject = self.subject(position);
        self.expect(subject, Test::Tag(Tag::Int)).map(|term| self.value(term))
    }

    /// Goes on with the resolved term, bound or not.
    pub fn resolve(&mut self, subject: Subject) -> Option<SymbolicTerm> {
        if !subject.may_be(VARIABLE) {
            return self.expect(subject, Test::Bound);
        }
        let (first, done) = (self.value(subject.term), self.block());
        self.heap();
        let (again, cell) = self.start_loop(first);
        let is_variable = self.is_variable(cell);
        self.unless(is_variable, done, &[]);
        let next = self.contents(SymbolicTerm::unknown(cell));
        let is_bound = self.is(next, IntCC::NotEqual, cell);
        self.unless(is_bound, done, &[]);
        self.jump(again, &[next]);
        self.cursor.goto_bottom(done);
        if let Some(operand) = subject.operand {
            self.refine(operand, SymbolicTerm::unknown(cell));
        }
        Some(SymbolicTerm::unknown(cell))
    }
}
