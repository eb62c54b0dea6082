//! Arithmetic. Small integers and floats are computed in line, and other numbers and functions by a helper. An overflow
//! or an error is a side exit.
//!
//! A small integer's cell is eight times its value, since its tag is zero. So cells can be added, subtracted and
//! compared as they are, and overflow exactly when the result is not a small integer.

use super::Translator;
use super::path::{CodeBranch, SymbolicTerm};
use super::type_tests::{Test, branch_of};
use crate::engine::code::{Detail, Op};
use crate::engine::native::profile::{NUMBER, tag_bit};
use crate::ir::Orders;
use crate::term::{Cell, Sym, Tag, sym};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::F64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

/// The binary functions that are computed in line for integers and floats alike.
const ON_FLOATS: [Sym; 5] = [sym::PLUS, sym::MINUS, sym::STAR, sym::SLASH, sym::QUOTIENT];
/// Those that are computed in line only for integers.
const ON_INTEGERS: [Sym; 13] = [
    sym::INT_DIVIDE,
    sym::REM,
    sym::MOD,
    sym::DIV,
    sym::MIN,
    sym::MAX,
    sym::LENIENT_MIN,
    sym::LENIENT_MAX,
    sym::BIT_AND,
    sym::BIT_OR,
    sym::XOR,
    sym::SHIFT_LEFT,
    sym::SHIFT_RIGHT,
];

#[derive(Clone, Copy)]
enum NativeNumber {
    /// A small integer, still as a cell.
    Integer(SymbolicTerm),
    Float(Value),
}

fn relations(orders: Orders) -> (IntCC, FloatCC) {
    match orders {
        Orders::LESS => (IntCC::SignedLessThan, FloatCC::LessThan),
        Orders::AT_MOST => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Orders::GREATER => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        Orders::AT_LEAST => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        Orders::EQUAL => (IntCC::Equal, FloatCC::Equal),
        _ => (IntCC::NotEqual, FloatCC::NotEqual),
    }
}

pub fn integer_relation(orders: Orders) -> IntCC {
    relations(orders).0
}

impl Translator<'_, '_> {
    /// Splits the path into a branch for each kind of number that an operand has been seen to be.
    fn numbers(&mut self, position: usize) -> Vec<(CodeBranch, NativeNumber)> {
        let subject = self.subject(position);
        if let SymbolicTerm::Float(_, number) = subject.term {
            return Vec::from_iter(self.park().map(|branch| (branch, NativeNumber::Float(number))));
        }
        let (has_integer, has_float) = (subject.seen.has(tag_bit(Tag::Int)), subject.seen.has_float());
        let cases = self.classify(
            subject,
            Test::Tag(if has_integer { Tag::Int } else { Tag::Boxed }),
            has_integer && has_float,
        );
        self.exit_from(branch_of(cases.unbound));
        let (integer, other) = if has_integer { (cases.passes, cases.other) } else { (None, cases.passes) };
        let mut numbers = Vec::from_iter(integer.map(|(branch, term)| (branch, NativeNumber::Integer(term))));
        let Some(other) = self.enter(other) else { return numbers };
        let (boxed, other) = self.decide(other, Test::Tag(Tag::Boxed));
        self.exit_from(branch_of(other));
        let Some(boxed) = self.enter(boxed) else { return numbers };
        let pointer = self.value(boxed);
        let header = self.cell(pointer, Tag::Boxed, 0);
        let is_float = self.is_word(header, IntCC::Equal, Cell::FLOAT_HEADER);
        self.guard(is_float);
        let address = self.in_heap(pointer);
        let number = self.cursor.ins().load(F64, MemFlagsData::trusted(), address, 8 - Tag::Boxed as i32);
        self.refine(self.operand(position), SymbolicTerm::Float(pointer, number));
        numbers.extend(self.park().map(|branch| (branch, NativeNumber::Float(number))));
        numbers
    }

    /// Does the work for each pair of kinds that the operands at `first` and after it have been seen to be. Returns the
    /// branches that go on.
    fn each_pair(
        &mut self,
        first: usize,
        mut work: impl FnMut(&mut Self, NativeNumber, NativeNumber),
    ) -> Vec<CodeBranch> {
        let mut ends = Vec::new();
        for (branch, left) in self.numbers(first) {
            self.resume(branch);
            for (branch, right) in self.numbers(first + 1) {
                ends.extend(self.each([branch], |this| work(this, left, right)));
            }
        }
        ends
    }

    fn are_small_numbers(&self, positions: std::ops::Range<usize>) -> bool {
        positions.into_iter().all(|position| self.seen(position).is_small_number())
    }

    fn untagged(&mut self, integer: SymbolicTerm) -> Value {
        let cell = self.value(integer);
        self.cursor.ins().sshr_imm_u(cell, 3)
    }

    fn float(&mut self, number: NativeNumber) -> Value {
        match number {
            NativeNumber::Float(float) => float,
            NativeNumber::Integer(integer) => {
                let integer = self.untagged(integer);
                self.cursor.ins().fcvt_from_sint(F64, integer)
            }
        }
    }

    pub fn box_float(&mut self, number: Value) -> SymbolicTerm {
        let start = self.allocate(2);
        let address = self.in_heap(start);
        self.store_word(address, 0, Cell::FLOAT_HEADER);
        self.store(address, 8, number);
        SymbolicTerm::Float(self.plus(start, Tag::Boxed as i64), number)
    }

    /// Makes a float the instruction's result. An infinity or a NaN exits, since it may have to raise an error.
    fn set_float(&mut self, number: Value) {
        let (size, largest) = (self.cursor.ins().fabs(number), self.cursor.ins().f64const(f64::MAX));
        let is_finite = self.cursor.ins().fcmp(FloatCC::LessThanOrEqual, size, largest);
        self.guard(is_finite);
        let term = self.box_float(number);
        self.set(self.operand(0), term);
    }

    fn set_integer(&mut self, cell: Value) {
        self.set(self.operand(0), SymbolicTerm::tagged(cell, Tag::Int));
    }

    fn checked(&mut self, (result, overflows): (Value, Value)) -> Value {
        self.guard_not(overflows);
        result
    }

    pub fn compare(&mut self, orders: Orders) {
        if !self.are_small_numbers(0..2) {
            return self.leave_to_interpreter();
        }
        let ends = self.each_pair(0, |this, left, right| {
            let holds = if let (NativeNumber::Integer(left), NativeNumber::Integer(right)) = (left, right) {
                let (left, right) = (this.value(left), this.value(right));
                this.is(left, integer_relation(orders), right)
            } else {
                let [left, right] = [left, right].map(|side| this.exact_float(side));
                this.cursor.ins().fcmp(relations(orders).1, left, right)
            };
            this.go_on_if(holds, 0);
        });
        self.go_on_from(ends);
    }

    /// A number as a float for a comparison. An integer too large for a float to hold exactly is a side exit.
    fn exact_float(&mut self, number: NativeNumber) -> Value {
        if let NativeNumber::Integer(integer) = number {
            let (cell, bound) = (self.value(integer), Cell::int(1 << f64::MANTISSA_DIGITS).bits());
            let raised = self.plus(cell, bound as i64);
            let is_exact = self.is_word(raised, IntCC::UnsignedLessThan, 2 * bound);
            self.guard(is_exact);
        }
        self.float(number)
    }

    pub fn foresee(&mut self) {
        let Detail::Orders(orders) = self.step().instruction.detail else { unreachable!("it has orders") };
        let mut sides = Vec::new();
        for position in 0..2 {
            let subject = self.subject(position);
            let cases = self.classify(subject, Test::Tag(Tag::Int), subject.seen.tags() != tag_bit(Tag::Int));
            self.send([cases.unbound, cases.other].into_iter().filter_map(branch_of), 1);
            let Some(integer) = self.enter(cases.passes) else { return };
            sides.push(self.value(integer));
        }
        let holds = self.is(sides[0], integer_relation(orders), sides[1]);
        self.go_on_if(holds, 0);
    }

    fn function(&self) -> Sym {
        match (self.step().instruction.op, &self.step().instruction.detail) {
            (_, Detail::Function(name)) => *name,
            (Op::Add, _) => sym::PLUS,
            (Op::Subtract, _) => sym::MINUS,
            (Op::Multiply, _) => sym::STAR,
            _ => sym::MOD,
        }
    }

    /// Has a helper apply the function, if the operands have all been numbers, and else the interpreter.
    fn by_helper(&mut self, name: Sym) {
        let are_numbers = (1..self.step().instruction.operands.len()).all(|position| !self.seen(position).has(!NUMBER));
        // The helper may move the heap, which the call that is made in place of a base case would not know.
        let is_base_case = self.pass.inlining.as_ref().is_some_and(|inlining| !inlining.is_whole);
        // After a side exit the work may be done again, and that must not draw another random number.
        if (are_numbers || self.ignores_profile()) && name != sym::RANDOM && !is_base_case {
            self.call_function(name);
        } else {
            self.leave_to_interpreter();
        }
    }

    pub fn binary(&mut self) {
        let name = self.function();
        let has_float = !self.ignores_profile() && (self.seen(1).has_float() || self.seen(2).has_float());
        if !self.are_small_numbers(1..3) || !ON_FLOATS.contains(&name) && (has_float || !ON_INTEGERS.contains(&name)) {
            return self.by_helper(name);
        }
        let mut inexact = Vec::new();
        let ends = self.each_pair(1, |this, left, right| match (left, right) {
            (NativeNumber::Integer(x), NativeNumber::Integer(y)) => {
                if name == sym::SLASH {
                    // `/` gives an integer if the division is exact, and a float if not.
                    let rest = this.on_integers(sym::REM, x, y);
                    let (uneven, even) = this.split(rest);
                    inexact = this.each([uneven], |this| this.on_floats(name, left, right));
                    this.resume(even);
                }
                let result = this.on_integers(name, x, y);
                this.set_integer(result);
            }
            _ => this.on_floats(name, left, right),
        });
        self.rejoin(ends.into_iter().chain(inexact));
    }

    fn on_floats(&mut self, name: Sym, left: NativeNumber, right: NativeNumber) {
        let (x, y) = (self.float(left), self.float(right));
        let result = match name {
            sym::PLUS => self.cursor.ins().fadd(x, y),
            sym::MINUS => self.cursor.ins().fsub(x, y),
            sym::STAR => self.cursor.ins().fmul(x, y),
            sym::SLASH | sym::QUOTIENT => self.cursor.ins().fdiv(x, y),
            _ => return self.exit(),
        };
        self.set_float(result);
    }

    fn on_integers(&mut self, name: Sym, left: SymbolicTerm, right: SymbolicTerm) -> Value {
        let (x, y) = (self.value(left), self.value(right));
        if let (sym::PLUS | sym::MINUS, SymbolicTerm::Const(step)) = (name, right)
            && step.as_int().abs() < 1 << 20
        {
            // Adding a small constant overflows only if the sum moves the wrong way. Cranelift tests that in one
            // instruction, but takes three for the overflow flag.
            let step = if name == sym::PLUS { step.bits() as i64 } else { -(step.bits() as i64) };
            let sum = self.plus(x, step);
            let wraps = self.is(sum, if step < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan }, x);
            return self.checked((sum, wraps));
        }
        let outcome = match name {
            sym::PLUS if matches!((left, right), (SymbolicTerm::Const(_), SymbolicTerm::Cell(..))) => {
                return self.on_integers(name, right, left);
            }
            sym::PLUS => self.cursor.ins().sadd_overflow(x, y),
            sym::MINUS => self.cursor.ins().ssub_overflow(x, y),
            sym::STAR => {
                let factor = self.untagged(right);
                self.cursor.ins().smul_overflow(x, factor)
            }
            sym::MIN | sym::LENIENT_MIN => return self.cursor.ins().smin(x, y),
            sym::MAX | sym::LENIENT_MAX => return self.cursor.ins().smax(x, y),
            sym::BIT_AND => return self.cursor.ins().band(x, y),
            sym::BIT_OR => return self.cursor.ins().bor(x, y),
            sym::XOR => return self.cursor.ins().bxor(x, y),
            sym::SHIFT_LEFT | sym::SHIFT_RIGHT => return self.shift(name, x, right),
            _ => return self.divide(name, x, y),
        };
        self.checked(outcome)
    }

    fn shift(&mut self, name: Sym, x: Value, distance: SymbolicTerm) -> Value {
        let distance = self.untagged(distance);
        let is_short = self.is_word(distance, IntCC::UnsignedLessThan, u64::BITS.into());
        self.guard(is_short);
        if name == sym::SHIFT_RIGHT {
            let shifted = self.cursor.ins().sshr(x, distance);
            return self.cursor.ins().band_imm_s(shifted, !7);
        }
        let shifted = self.cursor.ins().ishl(x, distance);
        let restored = self.cursor.ins().sshr(shifted, distance);
        let is_whole = self.is(restored, IntCC::Equal, x);
        self.guard(is_whole);
        shifted
    }

    /// Divides two cells. The factors of eight cancel in the quotient, and the remainder keeps one. The divisor is a
    /// multiple of eight and so never -1, which means that only zero could make the processor trap.
    fn divide(&mut self, name: Sym, x: Value, y: Value) -> Value {
        self.guard(y);
        let mut rest = self.cursor.ins().srem(x, y);
        let mut quotient = (!matches!(name, sym::REM | sym::MOD)).then(|| self.cursor.ins().sdiv(x, y));
        if matches!(name, sym::MOD | sym::DIV) {
            // `mod` and `div` round down, where the processor rounds towards zero. `correction` is -1 if those differ,
            // and else 0.
            let (signs, zero) = (self.cursor.ins().bxor(rest, y), self.word(0));
            let are_opposite = self.cursor.ins().sshr_imm_u(signs, 63);
            let correction = self.cursor.ins().select(rest, are_opposite, zero);
            let extra = self.cursor.ins().band(y, correction);
            rest = self.cursor.ins().iadd(rest, extra);
            quotient = quotient.map(|quotient| self.cursor.ins().iadd(quotient, correction));
        }
        let Some(quotient) = quotient else { return rest };
        let tag = self.word(8);
        let tagged = self.cursor.ins().smul_overflow(quotient, tag);
        self.checked(tagged)
    }

    pub fn unary(&mut self) {
        let name = self.function();
        if !self.are_small_numbers(1..2) || !matches!(name, sym::PLUS | sym::MINUS | sym::ABS | sym::SQRT | sym::FLOAT)
        {
            return self.by_helper(name);
        }
        let mut ends = Vec::new();
        for (branch, number) in self.numbers(1) {
            ends.extend(self.each([branch], |this| this.on_one(name, number)));
        }
        self.rejoin(ends);
    }

    fn on_one(&mut self, name: Sym, number: NativeNumber) {
        match (name, number) {
            (sym::PLUS, _) => self.copy(),
            (sym::MINUS | sym::ABS, NativeNumber::Integer(integer)) => {
                let (cell, negated) =
                    (self.value(integer), self.on_integers(sym::MINUS, SymbolicTerm::Const(Cell::int(0)), integer));
                let result = if name == sym::ABS { self.cursor.ins().smax(cell, negated) } else { negated };
                self.set_integer(result);
            }
            _ => {
                let x = self.float(number);
                let result = match name {
                    sym::MINUS => self.cursor.ins().fneg(x),
                    sym::ABS => self.cursor.ins().fabs(x),
                    sym::SQRT => self.cursor.ins().sqrt(x),
                    _ => x,
                };
                self.set_float(result);
            }
        }
    }
}
