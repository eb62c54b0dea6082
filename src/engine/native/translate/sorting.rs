//! Finding out what a term is, with no more code than its profile calls for.

use super::Translator;
use super::path::{Branch, Term};
use crate::engine::code::Operand;
use crate::engine::native::profile::{BOUND, Seen, Tags, VARIABLE, tag_bit};
use crate::term::{Cell, Tag};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Tag(Tag),
    Same(Cell),
    Bound,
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
    pub term: Term,
    pub seen: Seen,
    pub operand: Option<Operand>,
}

impl Subject {
    pub fn may_be(self, tags: Tags) -> bool {
        self.seen.has(tags) && self.term.tags() & (tags | VARIABLE) != 0
    }
}

/// A branch, and the resolved term in it.
pub type Case = Option<(Branch, Term)>;

#[derive(Default)]
pub struct Sorted {
    pub passes: Case,
    pub unbound: Case,
    pub other: Case,
}

pub fn branch_of(case: Case) -> Option<Branch> {
    case.map(|case| case.0)
}

impl Translator<'_, '_> {
    pub fn subject(&mut self, position: usize) -> Subject {
        let operand = self.operand(position);
        Subject { term: self.term(operand), seen: self.seen(position), operand: Some(operand) }
    }

    pub fn enter(&mut self, case: Case) -> Option<Term> {
        let (branch, term) = case?;
        self.resume(branch);
        Some(term)
    }

    /// Ends the path in one where the term, taken as it is, passes, and one where it does not.
    pub fn decide(&mut self, term: Term, test: Test) -> (Case, Case) {
        let (tags, wanted) = (term.tags() & (BOUND | VARIABLE), test.tags());
        let verdict = match (term, test) {
            _ if tags & wanted == 0 => Some(false),
            (Term::Const(constant), Test::Same(other)) => Some(constant == other),
            (_, Test::Same(_)) => None,
            _ => (tags & !wanted == 0).then_some(true),
        };
        if let Some(verdict) = verdict {
            let case = self.park().map(|branch| (branch, term));
            return if verdict { (case, None) } else { (None, case) };
        }
        let cell = self.value(term);
        let rest = Term::Cell(cell, tags & !wanted);
        let ((yes, no), passed, rest) = match test {
            Test::Same(constant) => {
                let is_same = self.is_word(cell, IntCC::Equal, constant.bits());
                (self.split(is_same), Term::Const(constant), term)
            }
            Test::Tag(tag) => {
                let has_tag = self.has_tag(cell, tag);
                (self.split(has_tag), Term::tagged(cell, tag), rest)
            }
            Test::Bound | Test::Never => {
                let offset = self.plus(cell, -1);
                let is_bound = self.cursor.ins().band_imm_s(offset, 3);
                (self.split(is_bound), Term::Cell(cell, tags & wanted), rest)
            }
        };
        (Some((yes, passed)), Some((no, rest)))
    }

    /// Resolves a term and ends the path in the cases that are wanted. The rest exit.
    pub fn sort(&mut self, subject: Subject, test: Test, wants_other: bool) -> Sorted {
        let Subject { mut term, seen, operand } = subject;
        let may_be_variable = term.tags() & VARIABLE != 0;
        let mut again = None;
        if may_be_variable && seen.is_indirect() {
            let first = self.value(term);
            self.heap();
            let (head, cell) = self.start_loop(first);
            (again, term) = (Some(head), Term::unknown(cell));
        }
        let (passes, rest) = self.decide(term, test);
        let mut sorted = Sorted { passes, ..Sorted::default() };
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
                sorted.other = other
            } else {
                self.abandon(branch_of(other))
            }
            if !wants_variable {
                self.abandon(branch_of(variable));
            } else if let Some(variable) = self.enter(variable) {
                let (cell, next) = (self.value(variable), self.contents(variable));
                let is_unbound = self.is(next, IntCC::Equal, cell);
                match again {
                    Some(again) => self.unless(is_unbound, again, &[next]),
                    None => self.require(is_unbound),
                }
                if !seen.has(VARIABLE) {
                    self.exit();
                }
                sorted.unbound = self.park().map(|branch| (branch, variable));
            }
        }
        if let Some(Operand::Slot(slot)) = operand {
            for (branch, term) in [&mut sorted.passes, &mut sorted.unbound, &mut sorted.other].into_iter().flatten() {
                branch.path.slots[slot as usize].content = Some(*term);
            }
        }
        sorted
    }

    /// The cell that a variable points at.
    fn contents(&mut self, variable: Term) -> Value {
        let cell = self.value(variable);
        if variable.tags() == tag_bit(Tag::Ref) {
            return self.cell(cell, Tag::Ref, 0);
        }
        let at = self.cursor.ins().band_imm_s(cell, !7);
        self.cell(at, Tag::Int, 0)
    }

    /// Goes on, with the resolved term, if it passes. Else exits.
    pub fn expect(&mut self, subject: Subject, test: Test) -> Option<Term> {
        let sorted = self.sort(subject, test, false);
        self.abandon(branch_of(sorted.unbound));
        self.enter(sorted.passes)
    }

    pub fn expect_integer(&mut self, position: usize) -> Option<Value> {
        let subject = self.subject(position);
        self.expect(subject, Test::Tag(Tag::Int)).map(|term| self.value(term))
    }

    /// Goes on with the resolved term, bound or not.
    pub fn resolve(&mut self, subject: Subject) -> Option<Term> {
        if !subject.may_be(VARIABLE) {
            return self.expect(subject, Test::Bound);
        }
        let (first, done) = (self.value(subject.term), self.block());
        self.heap();
        let (again, cell) = self.start_loop(first);
        let is_variable = self.is_variable(cell);
        self.unless(is_variable, done, &[]);
        let next = self.contents(Term::unknown(cell));
        let is_bound = self.is(next, IntCC::NotEqual, cell);
        self.unless(is_bound, done, &[]);
        self.jump(again, &[next]);
        self.cursor.goto_bottom(done);
        subject.operand.inspect(|&operand| self.refine(operand, Term::unknown(cell)));
        Some(Term::unknown(cell))
    }
}
