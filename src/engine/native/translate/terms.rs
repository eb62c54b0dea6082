//! Instructions that build terms, and those that do the usual cases of `arg/3` and `functor/3`.

use super::Translator;
use super::path::{Cached, CodeBranch, SymbolicTerm};
use super::type_tests::{Test, branch_of};
use crate::engine::code::{Detail, Operand};
use crate::engine::native::fields::ROOM;
use crate::engine::native::profile::tag_bit;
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
            return self.leave_to_interpreter();
        }
        let start = self.allocate(literal.cells().len());
        let (address, mut raw_until) = (self.in_heap(start), 0);
        for (position, &cell) in literal.cells().iter().enumerate() {
            // The bytes of a blob may look like pointers, and must be copied as they are.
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
        self.set(self.operand(0), SymbolicTerm::tagged(root, literal.root.tag()));
    }

    /// The tag of the compound that the instruction is about, and its functor unless it is a pair.
    pub fn compound(&self) -> (Tag, Option<Cell>) {
        match self.step().instruction.detail {
            Detail::Functor(functor) => (Tag::Struct, Some(functor)),
            _ => (Tag::List, None),
        }
    }

    /// Whether the compound term is too large for one allocation.
    pub fn is_too_wide(&self) -> bool {
        self.step().instruction.operands.len() * 8 > ROOM
    }

    /// Builds the instruction's compound term from its operands after the first.
    pub fn build(&mut self) -> SymbolicTerm {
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
        SymbolicTerm::tagged(self.plus(start, tag as i64), tag)
    }

    pub fn make(&mut self) {
        if self.is_too_wide() {
            return self.leave_to_interpreter();
        }
        let term = self.build();
        self.set(self.operand(0), term);
    }

    /// Goes on if the operand passes, and else to the instruction's label.
    fn test_or_jump(&mut self, position: usize, test: Test) -> Option<SymbolicTerm> {
        let subject = self.subject(position);
        let cases = self.classify(subject, test, self.is_label_taken(0));
        self.send([cases.unbound, cases.other].into_iter().filter_map(branch_of), 0);
        self.enter(cases.passes)
    }

    /// The arity in a functor's cell, as a small integer.
    fn arity(&mut self, functor: Value) -> Value {
        let shifted = self.cursor.ins().ushr_imm_u(functor, 5);
        self.cursor.ins().band_imm_s(shifted, Cell::count(Cell::MAX_ARITY).bits() as i64)
    }

    /// Calls `work` once for structures and once for pairs, if the bound operand has been seen to be those. It gets the
    /// heap offset of the first argument, and the functor. Returns the branches that go on from it, and the branch for
    /// other terms.
    fn each_compound(
        &mut self,
        (position, term): (usize, SymbolicTerm),
        mut work: impl FnMut(&mut Self, Value, Value),
    ) -> (Vec<CodeBranch>, Option<CodeBranch>) {
        let (mut ends, mut rest) = (Vec::new(), Some(term));
        for tag in [Tag::Struct, Tag::List] {
            let Some(term) = rest else { break };
            let (compound, other) = self.decide(term, Test::Tag(tag));
            if !self.seen(position).has(tag_bit(tag)) {
                self.exit_from(branch_of(compound));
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
        let Some(number) = self.test_or_jump(0, Test::Tag(Tag::Int)) else { return };
        let Some(term) = self.test_or_jump(1, Test::Bound) else { return };
        let (ends, other) = self.each_compound((1, term), |this, first, functor| {
            let (number, arity) = (this.value(number), this.arity(functor));
            let offset = this.plus(number, -8);
            let is_inside = this.is(offset, IntCC::UnsignedLessThan, arity);
            this.go_on_if(is_inside, 0);
            let at = this.cursor.ins().iadd(first, offset);
            let part = this.cell(at, Tag::Int, 0);
            this.set(this.operand(2), SymbolicTerm::unknown(part));
        });
        self.send(other, 0);
        self.rejoin(ends);
    }

    pub fn functor(&mut self) {
        let Some(term) = self.test_or_jump(0, Test::Bound) else { return };
        let (mut ends, other) = self.each_compound((0, term), |this, _, functor| {
            let name = this.cursor.ins().band_imm_s(functor, !0 << 32);
            let (name, arity) = (this.plus(name, Tag::Atom as i64), this.arity(functor));
            this.set(this.operand(1), SymbolicTerm::tagged(name, Tag::Atom));
            this.set(this.operand(2), SymbolicTerm::tagged(arity, Tag::Int));
        });
        ends.extend(self.each(other, |this| {
            this.set(this.operand(1), term);
            this.set(this.operand(2), SymbolicTerm::Const(Cell::count(0)));
        }));
        self.rejoin(ends);
    }

    pub fn skeleton(&mut self) {
        let Some(name) = self.test_or_jump(0, Test::Tag(Tag::Atom)) else { return };
        let Some(arity) = self.test_or_jump(1, Test::Tag(Tag::Int)) else { return };
        let (name, bytes) = (self.value(name), self.value(arity));
        let (is_struct, less_one) =
            (self.is_word(name, IntCC::NotEqual, Cell::atom(sym::DOT).bits()), self.plus(bytes, -8));
        // A small integer's cell is eight times its value, so the arity's cell is also the size of the arguments in
        // bytes.
        let is_small = self.is_word(less_one, IntCC::UnsignedLessThan, Cell::count(255).bits());
        self.go_on_if(is_struct, 0);
        self.go_on_if(is_small, 0);
        let start = self.top();
        let last = self.cursor.ins().iadd(start, bytes);
        self.guard_room(last);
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
        (self.path.top, self.path.room) = (Cached::new(self.plus(last, 8)), 0);
        let term = self.plus(start, Tag::Struct as i64);
        self.set(self.operand(2), SymbolicTerm::tagged(term, Tag::Struct));
    }
}
