//! Instructions that build and unify terms.

use super::Translator;
use super::path::{Branch, Held, Term};
use super::sorting::{Subject, Test, branch_of};
use crate::engine::code::{Detail, Operand};
use crate::engine::native::fields::ROOM;
use crate::engine::native::profile::{BOUND, IMMEDIATE, Seen, VARIABLE, tag_bit};
use crate::engine::native::services;
use crate::term::{Cell, Tag, View, sym};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

impl Translator<'_, '_> {
    pub fn copy(&mut self) {
        let term = self.term(self.operand(1));
        self.set(self.operand(0), term);
    }

    pub fn literal(&mut self) {
        let Detail::Literal(literal) = &self.step().instruction.detail else { unreachable!("it has a literal") };
        if let View::Float(number) = literal.view(literal.root) {
            let number = self.cursor.ins().f64const(number);
            let term = self.box_float(number);
            return self.set(self.operand(0), term);
        } else if literal.bytes() > ROOM {
            return self.hand_over();
        }
        let start = self.allocate(literal.cells().len());
        let (address, mut raw_until) = (self.in_heap(start), 0);
        for (position, &cell) in literal.cells().iter().enumerate() {
            let is_raw = position < raw_until;
            let value = if cell.is_pointer() && !is_raw {
                self.plus(start, cell.bits() as i64)
            } else {
                self.word(cell.bits())
            };
            self.store(address, position as i64 * 8, value);
            if cell.is_blob() && !is_raw {
                raw_until = position + cell.blob_cells();
            }
        }
        let root = self.plus(start, literal.root.bits() as i64);
        self.set(self.operand(0), Term::tagged(root, literal.root.tag()));
    }

    /// The tag of the compound that the instruction is about, and its functor unless it is a pair.
    pub fn compound(&self) -> (Tag, Option<Cell>) {
        match self.step().instruction.detail {
            Detail::Functor(functor) => (Tag::Struct, Some(functor)),
            _ => (Tag::List, None),
        }
    }

    fn is_too_wide(&self) -> bool {
        self.step().instruction.operands.len() * 8 > ROOM
    }

    fn build(&mut self) -> Term {
        let ((tag, functor), parts) = (self.compound(), &self.step().instruction.operands[1..]);
        let parts: Vec<_> = functor.map(Operand::Const).into_iter().chain(parts.iter().copied()).collect();
        let start = self.allocate(parts.len());
        let address = self.in_heap(start);
        for (offset, part) in (0..).step_by(8).zip(parts) {
            let value = if let Operand::First(_) = part {
                self.new_variable(start, offset, part)
            } else {
                let term = self.term(part);
                self.value(term)
            };
            self.store(address, offset, value);
        }
        Term::tagged(self.plus(start, tag as i64), tag)
    }

    pub fn make(&mut self) {
        if self.is_too_wide() {
            return self.hand_over();
        }
        let term = self.build();
        self.set(self.operand(0), term);
    }

    /// An exit in the middle of a unification keeps its bindings, and so must keep what they point at.
    fn start_unification(&mut self) {
        if self.path.pending.is_none() {
            self.checkpoint();
        }
    }

    pub fn get(&mut self) {
        let ((tag, functor), parts) = (self.compound(), &self.step().instruction.operands[1..]);
        if self.is_too_wide() || self.waits_only(0) {
            return self.hand_over();
        }
        let subject = self.subject(0);
        let reads = subject.may_be(tag_bit(tag));
        if reads && parts.iter().any(|part| !matches!(part, Operand::First(_))) {
            self.start_unification();
        }
        let test = if reads { Test::Tag(tag) } else { Test::Never };
        let sorted = self.sort(subject, test, reads && subject.may_be(BOUND & !tag_bit(tag)));
        self.each(branch_of(sorted.other), Self::fail);
        let read = self.enter(sorted.passes).and_then(|term| self.read_parts(term, tag, functor));
        let written = self.enter(sorted.unbound).and_then(|variable| {
            let term = self.build();
            self.bind(variable, term);
            self.park()
        });
        self.rejoin(read.into_iter().chain(written));
    }

    /// Whether an operand is always a variable that something waits for.
    fn waits_only(&self, position: usize) -> bool {
        self.seen(position).tags() == tag_bit(Tag::Watched)
    }

    fn read_parts(&mut self, term: Term, tag: Tag, functor: Option<Cell>) -> Option<Branch> {
        let pointer = self.value(term);
        if let Some(functor) = functor {
            let own = self.cell(pointer, tag, 0);
            let is_same = self.is_word(own, IntCC::Equal, functor.bits());
            self.succeed_if(is_same);
        }
        for (position, &operand) in self.step().instruction.operands.iter().enumerate().skip(1) {
            let part = Term::unknown(self.cell(pointer, tag, position - usize::from(functor.is_none())));
            if let Operand::First(_) = operand {
                self.set(operand, part);
                continue;
            }
            let seen = if self.ignores_profile() { Seen::ANY } else { self.step().profile.part(position) };
            let value = self.subject(position);
            let ends = self.unify(Subject { term: part, seen, operand: None }, value);
            // Parts that have been read are needed, if at all, by the operands to come.
            self.merge(ends, self.all_slots());
            self.is_reachable.then_some(())?;
        }
        self.park()
    }

    pub fn unify_operands(&mut self) {
        if self.waits_only(0) || self.waits_only(1) {
            return self.hand_over();
        }
        let (left, right) = (self.subject(0), self.subject(1));
        if left.may_be(BOUND & !IMMEDIATE) && right.may_be(BOUND & !IMMEDIATE) {
            self.start_unification();
        }
        let ends = self.unify(left, right);
        self.rejoin(ends);
    }

    /// Returns the branches in which they have been unified.
    fn unify(&mut self, left: Subject, right: Subject) -> Vec<Branch> {
        let mut ends = Vec::new();
        if let Term::Const(constant) = right.term {
            let compares = left.may_be(BOUND);
            let sorted = self.sort(left, if compares { Test::Same(constant) } else { Test::Never }, compares);
            self.each(branch_of(sorted.other), Self::fail);
            ends.extend(branch_of(sorted.passes));
            ends.extend(self.enter(sorted.unbound).and_then(|variable| self.bound(variable, right.term)));
            return ends;
        }
        let test = |side: Subject| if side.may_be(BOUND) { Test::Bound } else { Test::Never };
        let ours = self.sort(left, test(left), false);
        if let Some(variable) = self.enter(ours.unbound) {
            let theirs = self.sort(right, test(right), false);
            ends.extend(self.enter(theirs.passes).and_then(|value| self.bound(variable, value)));
            ends.extend(self.enter(theirs.unbound).into_iter().flat_map(|other| self.alias(variable, other)));
        }
        if let Some(value) = self.enter(ours.passes) {
            let theirs = self.sort(right, test(right), false);
            ends.extend(self.enter(theirs.unbound).and_then(|variable| self.bound(variable, value)));
            if let Some(other) = self.enter(theirs.passes) {
                let may_be_deep = left.may_be(BOUND & !IMMEDIATE) && right.may_be(BOUND & !IMMEDIATE);
                ends.extend(self.unify_values(value, other, may_be_deep));
            }
        }
        ends
    }

    fn bound(&mut self, variable: Term, value: Term) -> Option<Branch> {
        self.bind(variable, value);
        self.park()
    }

    /// Binds the younger of two unbound variables to the older.
    fn alias(&mut self, left: Term, right: Term) -> Vec<Branch> {
        let (left, right) = (self.plain_variable(left), self.plain_variable(right));
        let (older, younger) = (self.cursor.ins().umin(left, right), self.cursor.ins().umax(left, right));
        let is_same = self.is(left, IntCC::Equal, right);
        let (same, different) = self.split(is_same);
        self.resume(different);
        self.bound(Term::tagged(younger, Tag::Ref), Term::tagged(older, Tag::Ref)).into_iter().chain([same]).collect()
    }

    /// Exits if something waits for an unbound variable.
    pub fn plain_variable(&mut self, variable: Term) -> Value {
        let cell = self.value(variable);
        if variable.tags() != tag_bit(Tag::Ref) {
            let is_plain = self.has_tag(cell, Tag::Ref);
            self.require(is_plain);
        }
        cell
    }

    fn unify_values(&mut self, left: Term, right: Term, may_be_deep: bool) -> Vec<Branch> {
        let (same, different, deep) = self.glance(left, right, may_be_deep);
        self.each(different, Self::fail);
        let unified = self.each(deep, |this| {
            let (left, right) = (this.value(left), this.value(right));
            let verdict = this.with_real_trail(|this| this.serve(services::unify, left, right));
            let is_known = this.is_word(verdict, IntCC::NotEqual, services::UNKNOWN as u64);
            this.require(is_known);
            this.succeed_if(verdict);
        });
        unified.into_iter().chain([same]).collect()
    }

    /// Ends the path in one where two bound terms are the same cell, those where they clash, and one for the rest.
    pub fn glance(&mut self, left: Term, right: Term, may_be_deep: bool) -> (Branch, Vec<Branch>, Option<Branch>) {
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

    /// Goes on if the operand passes, and else to the instruction's label.
    fn plainly(&mut self, position: usize, test: Test) -> Option<Term> {
        let subject = self.subject(position);
        let sorted = self.sort(subject, test, self.is_label_taken(0));
        self.send([sorted.unbound, sorted.other].into_iter().filter_map(branch_of), 0);
        self.enter(sorted.passes)
    }

    fn arity(&mut self, functor: Value) -> Value {
        let shifted = self.cursor.ins().ushr_imm_u(functor, 5);
        self.cursor.ins().band_imm_s(shifted, Cell::count(Cell::MAX_ARITY).bits() as i64)
    }

    /// Calls `work` for the structures and for the pairs that a bound operand may be, with where its
    /// arguments start and its functor. Returns their ends, and the branch for other terms.
    fn each_compound(
        &mut self,
        (position, term): (usize, Term),
        mut work: impl FnMut(&mut Self, Value, Value),
    ) -> (Vec<Branch>, Option<Branch>) {
        let (mut ends, mut rest) = (Vec::new(), Some(term));
        for tag in [Tag::Struct, Tag::List] {
            let Some(term) = rest else { break };
            let (compound, other) = self.decide(term, Test::Tag(tag));
            if !self.seen(position).has(tag_bit(tag)) {
                self.abandon(branch_of(compound));
            } else if let Some(compound) = self.enter(compound) {
                let pointer = self.value(compound);
                let functor = if tag == Tag::List { self.word(Cell::PAIR.bits()) } else { self.cell(pointer, tag, 0) };
                let first = self.plus(pointer, if tag == Tag::List { 0 } else { 8 } - tag as i64);
                work(self, first, functor);
                ends.extend(self.park());
            }
            rest = self.enter(other);
        }
        (ends, self.park())
    }

    pub fn argument(&mut self) {
        let Some(number) = self.plainly(0, Test::Tag(Tag::Int)) else { return };
        let Some(term) = self.plainly(1, Test::Bound) else { return };
        let (ends, other) = self.each_compound((1, term), |this, first, functor| {
            let (number, arity) = (this.value(number), this.arity(functor));
            let offset = this.plus(number, -8);
            let is_inside = this.is(offset, IntCC::UnsignedLessThan, arity);
            this.go_on_if(is_inside, 0);
            let at = this.cursor.ins().iadd(first, offset);
            let part = this.cell(at, Tag::Int, 0);
            this.set(this.operand(2), Term::unknown(part));
        });
        self.send(other, 0);
        self.rejoin(ends);
    }

    pub fn functor(&mut self) {
        let Some(term) = self.plainly(0, Test::Bound) else { return };
        let (mut ends, other) = self.each_compound((0, term), |this, _, functor| {
            let name = this.cursor.ins().band_imm_s(functor, !0 << 32);
            let (name, arity) = (this.plus(name, Tag::Atom as i64), this.arity(functor));
            this.set(this.operand(1), Term::tagged(name, Tag::Atom));
            this.set(this.operand(2), Term::tagged(arity, Tag::Int));
        });
        ends.extend(self.each(other, |this| {
            this.set(this.operand(1), term);
            this.set(this.operand(2), Term::Const(Cell::count(0)));
        }));
        self.rejoin(ends);
    }

    pub fn skeleton(&mut self) {
        let Some(name) = self.plainly(0, Test::Tag(Tag::Atom)) else { return };
        let Some(arity) = self.plainly(1, Test::Tag(Tag::Int)) else { return };
        let (name, bytes) = (self.value(name), self.value(arity));
        let (is_struct, less_one) =
            (self.is_word(name, IntCC::NotEqual, Cell::atom(sym::DOT).bits()), self.plus(bytes, -8));
        let is_small = self.is_word(less_one, IntCC::UnsignedLessThan, Cell::count(255).bits());
        self.go_on_if(is_struct, 0);
        self.go_on_if(is_small, 0);
        let start = self.top();
        let last = self.cursor.ins().iadd(start, bytes);
        self.require_room(last);
        let (arity, address) = (self.cursor.ins().ishl_imm_u(bytes, 5), self.in_heap(start));
        let functor = self.cursor.ins().iadd(name, arity);
        let functor = self.plus(functor, Tag::Header as i64 - Tag::Atom as i64);
        self.store(address, 0, functor);
        let (again, previous) = self.start_loop(start);
        let at = self.plus(previous, 8);
        let (address, variable) = (self.in_heap(at), self.plus(at, Tag::Ref as i64));
        self.store(address, 0, variable);
        let is_done = self.is(at, IntCC::Equal, last);
        self.unless(is_done, again, &[at]);
        (self.path.top, self.path.room) = (Held::new(self.plus(last, 8)), 0);
        let term = self.plus(start, Tag::Struct as i64);
        self.set(self.operand(2), Term::tagged(term, Tag::Struct));
    }

    pub fn differ(&mut self) {
        if !self.ignores_profile() && (self.seen(0).has(VARIABLE) || self.seen(1).has(VARIABLE)) {
            return self.hand_over();
        }
        let likeness = self.likeness(false);
        self.each(likeness.same, Self::fail);
        self.abandon(likeness.open);
        self.rejoin(likeness.different);
    }

    fn all_slots(&self) -> u64 {
        let mentioned =
            |mask, operand: &Operand| if let Operand::First(slot) = operand { mask | 1 << slot } else { mask };
        self.step().instruction.operands.iter().fold(self.step().live, mentioned)
    }
}
