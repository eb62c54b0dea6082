//! Instructions that branch on what a term is, and bind nothing.

use super::Translator;
use super::numbers::integer_relation;
use super::path::{CodeBranch, SymbolicTerm};
use super::type_tests::{Case, Test, branch_of};
use crate::engine::code::{Detail, Operand};
use crate::engine::native::helpers::{self, Helper};
use crate::engine::native::profile::{BOUND, IMMEDIATE, VARIABLE, tag_bit};
use crate::ir::Orders;
use crate::term::{Cell, Tag};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

/// A switch on more keys than this is quicker by the interpreter's hash table.
const MOST_KEYS: usize = 128;
/// Up to this many keys are tested one by one.
const FEW_KEYS: usize = 4;

/// The branches for each outcome of comparing two terms.
#[derive(Default)]
pub struct Comparison {
    pub same: Vec<CodeBranch>,
    pub different: Vec<CodeBranch>,
    /// One side is an unbound variable and the other is something else, so only a binding could make them equal.
    pub open: Vec<CodeBranch>,
}

impl Translator<'_, '_> {
    /// Fills the operands after the first with the arguments of a compound.
    fn open(&mut self, term: SymbolicTerm, tag: Tag) {
        let pointer = self.value(term);
        let live =
            self.step().next.filter(|&next| self.is_taken(next)).map_or(0, |next| self.pass.plan.steps[next].live);
        for (position, &operand) in self.step().instruction.operands.iter().enumerate().skip(1) {
            if matches!(operand, Operand::First(slot) if live >> slot & 1 == 1) {
                let part = self.cell(pointer, tag, position - usize::from(tag == Tag::List));
                self.set(operand, SymbolicTerm::unknown(part));
            }
        }
    }

    pub fn switch_list(&mut self) {
        let subject = self.subject(0);
        let cases = self.classify(subject, Test::Tag(Tag::List), self.is_label_taken(0) || self.is_label_taken(2));
        self.send(branch_of(cases.unbound), 1);
        if let Some(other) = self.enter(cases.other) {
            let (nil, other) = self.decide(other, Test::Same(Cell::NIL));
            self.send(branch_of(nil), 0);
            self.send(branch_of(other), 2);
        }
        if let Some(list) = self.enter(cases.passes) {
            self.open(list, Tag::List);
        }
    }

    /// Tests the first operand, and returns the case in which it passes. An unbound term goes to the instruction's
    /// first label, and any other to its second.
    fn match_first(&mut self, test: Test) -> Case {
        let subject = self.subject(0);
        let cases = self.classify(subject, test, self.is_label_taken(1));
        self.send(branch_of(cases.unbound), 0);
        self.send(branch_of(cases.other), 1);
        cases.passes
    }

    pub fn match_constant(&mut self) {
        let Operand::Const(constant) = self.operand(1) else { unreachable!("it has a constant") };
        let passes = self.match_first(Test::Same(constant));
        self.enter(passes);
    }

    pub fn match_struct(&mut self) {
        let Detail::Functor(functor) = self.step().instruction.detail else { unreachable!("it has a functor") };
        let passes = self.match_first(Test::Tag(Tag::Struct));
        let Some(term) = self.enter(passes) else { return };
        let pointer = self.value(term);
        let own = self.cell(pointer, Tag::Struct, 0);
        let is_same = self.is_word(own, IntCC::Equal, functor.bits());
        self.go_on_if(is_same, 1);
        self.open(term, Tag::Struct);
    }

    pub fn unpack(&mut self) {
        let subject = self.subject(0);
        let is_pair = subject.seen.tags() == tag_bit(Tag::List) || subject.term.tags() == tag_bit(Tag::List);
        let tag = if is_pair { Tag::List } else { Tag::Struct };
        if let Some(term) = self.expect(subject, Test::Tag(tag)) {
            self.open(term, tag);
        }
    }

    pub fn switch(&mut self) {
        let Detail::Table(keys) = &self.step().instruction.detail else { unreachable!("it has a table") };
        // A key that has never come up needs no test if the label for other values has no code: both end in a side
        // exit.
        let mut cases: Vec<_> = (keys.iter().copied().zip(2..))
            .filter(|&(_, label)| self.is_label_taken(1) || self.is_label_taken(label))
            .collect();
        if cases.len() > MOST_KEYS {
            return self.leave_to_interpreter();
        }
        cases.sort_unstable_by_key(|case| case.0.bits());
        let passes = self.match_first(Test::Bound);
        let mut rest = self.enter(passes);
        for tag in [Tag::Struct, Tag::List] {
            let is_own = |key: Cell| key.is(Tag::Header) && (key == Cell::PAIR) == (tag == Tag::List);
            let own: Vec<_> = cases.extract_if(.., |case| is_own(case.0)).collect();
            let Some(term) = rest.filter(|_| !own.is_empty()) else { continue };
            let (compound, other) = self.decide(term, Test::Tag(tag));
            if let Some(compound) = self.enter(compound) {
                self.refine(self.operand(0), compound);
                if tag == Tag::List {
                    self.go_to(self.step().targets[own[0].1]);
                } else {
                    let pointer = self.value(compound);
                    let functor = self.cell(pointer, tag, 0);
                    self.search(functor, &own);
                }
            }
            rest = self.enter(other);
        }
        if let Some(term) = rest {
            let key = self.value(term);
            self.search(key, &cases);
        }
    }

    /// A binary search of cases, which are sorted by key. Each has the number of its label.
    fn search(&mut self, key: Value, cases: &[(Cell, usize)]) {
        if cases.len() > FEW_KEYS {
            let (lower, upper) = cases.split_at(cases.len() / 2);
            let is_lower = self.is_word(key, IntCC::UnsignedLessThan, upper[0].0.bits());
            let (below, above) = self.split(is_lower);
            self.each([below], |this| this.search(key, lower));
            self.each([above], |this| this.search(key, upper));
            return;
        }
        for &(own, label) in cases {
            let differs = self.is_word(key, IntCC::NotEqual, own.bits());
            self.go_on_if(differs, label);
        }
        self.go_to(self.step().targets[1]);
    }

    /// Compares the first two operands. `is_identity` means `==`, for which a variable is simply different from
    /// anything else. Otherwise a variable that something waits for is a side exit, as is one inside a compound term.
    pub fn compare_terms(&mut self, is_identity: bool) -> Comparison {
        let mut comparison = Comparison::default();
        let (left, right) = (self.subject(0), self.subject(1));
        if let SymbolicTerm::Const(constant) = right.term {
            let cases = self.classify(left, Test::Same(constant), true);
            comparison.same.extend(branch_of(cases.passes));
            comparison.different.extend(branch_of(cases.other));
            if let Some(variable) = self.enter(cases.unbound) {
                if !is_identity {
                    self.plain_variable(variable);
                }
                comparison.open.extend(self.park());
            }
            return comparison;
        }
        let are_integers = [left, right].iter().all(|side| side.seen.tags() == tag_bit(Tag::Int));
        let mut resolve = |side| if are_integers { self.expect(side, Test::Tag(Tag::Int)) } else { self.resolve(side) };
        let Some((ours, theirs)) = resolve(left).and_then(|ours| Some((ours, resolve(right)?))) else {
            return comparison;
        };
        let cells = [self.value(ours), self.value(theirs)];
        if (ours.tags() | theirs.tags()) & VARIABLE != 0 {
            let is_same = self.is(cells[0], IntCC::Equal, cells[1]);
            let (same, rest) = self.split(is_same);
            comparison.same.push(same);
            self.resume(rest);
        }
        let mut bound = [ours, theirs];
        for side in &mut bound {
            let (value, variable) = self.decide(*side, Test::Bound);
            if let Some(variable) = self.enter(variable) {
                if !is_identity {
                    self.plain_variable(variable);
                }
                comparison.open.extend(self.park());
            }
            let Some(value) = self.enter(value) else { return comparison };
            *side = value;
        }
        let may_be_deep = left.may_be(BOUND & !IMMEDIATE) && right.may_be(BOUND & !IMMEDIATE);
        let (same, different, deep) = self.compare_cells(bound[0], bound[1], may_be_deep);
        comparison.same.push(same);
        comparison.different.extend(different);
        if let Some(deep) = deep {
            self.resume(deep);
            let verdict = self.ask_helper(if is_identity { helpers::identical } else { helpers::alike }, cells);
            let (same, different) = self.split(verdict);
            comparison.same.push(same);
            comparison.different.push(different);
        }
        comparison
    }

    /// Calls a helper on two terms, and exits if it cannot tell.
    fn ask_helper(&mut self, helper: Helper, [left, right]: [Value; 2]) -> Value {
        let verdict = self.call_helper(helper, left, right);
        let is_known = self.is_word(verdict, IntCC::NotEqual, helpers::UNKNOWN as u64);
        self.guard(is_known);
        verdict
    }

    pub fn if_equal(&mut self) {
        let comparison = self.compare_terms(false);
        self.send(comparison.different, 0);
        self.send(comparison.open, 1);
        self.go_on_from(comparison.same);
    }

    /// Sends branches to the next step one by one. If that step has no code, each exits without being merged first.
    pub fn go_on_from(&mut self, branches: Vec<CodeBranch>) {
        let next = self.step().next.expect("a test has an instruction after it");
        self.each(branches, |this| this.go_to(next));
    }

    /// The order of the first two operands, if they are the terms that were compared last.
    fn known_order(&self) -> Option<Value> {
        let (cells, order) = self.path.compared?;
        let is_same = |position: usize| match self.operand(position) {
            Operand::Slot(slot) => {
                matches!(self.path.slots[slot as usize].content, Some(SymbolicTerm::Cell(own, _)) if own == cells[position])
            }
            _ => false,
        };
        (is_same(0) && is_same(1)).then_some(order)
    }

    pub fn if_order(&mut self) {
        let Detail::Orders(orders) = self.step().instruction.detail else { unreachable!("it has orders") };
        if let Some(order) = self.known_order() {
            let holds = self.is_word(order, integer_relation(orders), 0);
            return self.go_on_if(holds, 0);
        } else if orders == Orders::EQUAL || orders == Orders::UNEQUAL {
            let Comparison { same, mut different, open } = self.compare_terms(true);
            different.extend(open);
            let (yes, no) = if orders == Orders::EQUAL { (same, different) } else { (different, same) };
            self.send(no, 0);
            return self.go_on_from(yes);
        }
        let sides = if [0, 1].iter().all(|&position| self.seen(position).tags() == tag_bit(Tag::Int)) {
            self.expect_integer(0).and_then(|left| Some([left, self.expect_integer(1)?]))
        } else {
            let terms = [0, 1].map(|position| self.subject(position).term);
            let cells = terms.map(|term| self.value(term));
            let order = self.ask_helper(helpers::order, cells);
            self.path.compared = Some((cells, order));
            Some([order, self.word(0)])
        };
        if let Some([left, right]) = sides {
            let holds = self.is(left, integer_relation(orders), right);
            self.go_on_if(holds, 0);
        }
    }

    pub fn if_kind(&mut self) {
        let Detail::Kinds(kinds) = self.step().instruction.detail else { unreachable!("it has kinds") };
        let (subject, mut yes, mut no) = (self.subject(0), Vec::new(), Vec::new());
        if kinds.has(Tag::Int) && subject.seen.tags() == tag_bit(Tag::Int) {
            // The arithmetic that usually follows then needs no test of its own.
            self.expect(subject, Test::Tag(Tag::Int));
            return;
        }
        let cases = self.classify(subject, Test::Bound, false);
        let if_unbound = if kinds.has(Tag::Ref) { &mut yes } else { &mut no };
        if_unbound.extend(branch_of(cases.unbound));
        if let Some(mut term) = self.enter(cases.passes) {
            let (mut tags, blobs) = (kinds.0 as u8 & BOUND, kinds.0 >> 8);
            // A test that accepts all four kinds of blob needs only the tag. One that accepts some must read the
            // header.
            if blobs == 0b1111 {
                tags |= tag_bit(Tag::Boxed);
            } else if blobs != 0 {
                let (boxed, rest) = self.decide(term, Test::Tag(Tag::Boxed));
                if !subject.seen.has(tag_bit(Tag::Boxed)) {
                    self.exit_from(branch_of(boxed));
                } else if let Some(boxed) = self.enter(boxed) {
                    let pointer = self.value(boxed);
                    let header = self.cell(pointer, Tag::Boxed, 0);
                    let kind = self.cursor.ins().ushr_imm_u(header, 5);
                    self.divide_by_bit(blobs.into(), kind, 3, [&mut yes, &mut no]);
                }
                term = self.enter(rest).unwrap_or(term);
            }
            if !self.is_reachable {
                // Only blobs were possible, and they have been dealt with.
            } else if term.tags() & tags == 0 {
                no.extend(self.park());
            } else if term.tags() & BOUND & !tags == 0 {
                yes.extend(self.park());
            } else {
                let cell = self.value(term);
                self.divide_by_bit(tags.into(), cell, 7, [&mut yes, &mut no]);
            }
        }
        self.send(no, 0);
        self.go_on_from(yes);
    }

    /// Splits the path by whether bit number `value & mask` of `set` is one, and adds the branches to `yes` and `no`.
    fn divide_by_bit(&mut self, set: u64, value: Value, mask: i64, [yes, no]: [&mut Vec<CodeBranch>; 2]) {
        let (set, number) = (self.word(set), self.cursor.ins().band_imm_s(value, mask));
        let shifted = self.cursor.ins().ushr(set, number);
        let bit = self.cursor.ins().band_imm_s(shifted, 1);
        let (member, other) = self.split(bit);
        yes.push(member);
        no.push(other);
    }
}
