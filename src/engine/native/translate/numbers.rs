//! Arithmetic on small integers and floats. Overflow and errors exit; the engine does all else.

use super::Translator;
use super::path::{Branch, Term};
use super::sorting::{Test, branch_of};
use crate::engine::code::{Detail, Op};
use crate::engine::native::profile::{NUMBER, tag_bit};
use crate::ir::Orders;
use crate::term::{Cell, Sym, Tag, sym};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::F64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

// SAFETY: a header points nowhere.
const FLOAT: Cell = unsafe { Cell::from_bits(Cell::FLOAT_HEADER) };
const ON_FLOATS: [Sym; 5] = [sym::PLUS, sym::MINUS, sym::STAR, sym::SLASH, sym::QUOTIENT];
const ON_INTEGERS: [Sym; 11] = [
    sym::INT_DIVIDE,
    sym::REM,
    sym::MOD,
    sym::DIV,
    sym::MIN,
    sym::MAX,
    sym::BIT_AND,
    sym::BIT_OR,
    sym::XOR,
    sym::SHIFT_LEFT,
    sym::SHIFT_RIGHT,
];

#[derive(Clone, Copy)]
enum Number {
    /// With its tag.
    Integer(Term),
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
    /// Ends the path in one for each kind of number that an operand has been.
    fn numbers(&mut self, position: usize) -> Vec<(Branch, Number)> {
        let subject = self.subject(position);
        if let Term::Float(_, number) = subject.term {
            return Vec::from_iter(self.park().map(|branch| (branch, Number::Float(number))));
        }
        let (has_integer, has_float) = (subject.seen.has(tag_bit(Tag::Int)), subject.seen.has_float());
        let sorted =
            self.sort(subject, Test::Tag(if has_integer { Tag::Int } else { Tag::Boxed }), has_integer && has_float);
        self.abandon(branch_of(sorted.unbound));
        let (integer, other) = if has_integer { (sorted.passes, sorted.other) } else { (None, sorted.passes) };
        let mut numbers = Vec::from_iter(integer.map(|(branch, term)| (branch, Number::Integer(term))));
        let Some(other) = self.enter(other) else { return numbers };
        let (boxed, other) = self.decide(other, Test::Tag(Tag::Boxed));
        self.abandon(branch_of(other));
        let Some(boxed) = self.enter(boxed) else { return numbers };
        let pointer = self.value(boxed);
        let header = self.cell(pointer, Tag::Boxed, 0);
        let is_float = self.is_word(header, IntCC::Equal, FLOAT.bits());
        self.require(is_float);
        let address = self.in_heap(pointer);
        let number = self.cursor.ins().load(F64, MemFlagsData::trusted(), address, 8 - Tag::Boxed as i32);
        self.refine(self.operand(position), Term::Float(pointer, number));
        numbers.extend(self.park().map(|branch| (branch, Number::Float(number))));
        numbers
    }

    /// Does the work for each pair of kinds that two operands have been, and returns the ends.
    fn each_pair(&mut self, first: usize, mut work: impl FnMut(&mut Self, Number, Number)) -> Vec<Branch> {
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

    fn untagged(&mut self, integer: Term) -> Value {
        let cell = self.value(integer);
        self.cursor.ins().sshr_imm_u(cell, 3)
    }

    fn float(&mut self, number: Number) -> Value {
        match number {
            Number::Float(float) => float,
            Number::Integer(integer) => {
                let integer = self.untagged(integer);
                self.cursor.ins().fcvt_from_sint(F64, integer)
            }
        }
    }

    pub fn box_float(&mut self, number: Value) -> Term {
        let start = self.allocate(2);
        let address = self.in_heap(start);
        self.store_word(address, 0, FLOAT.bits());
        self.store(address, 8, number);
        Term::Float(self.plus(start, Tag::Boxed as i64), number)
    }

    fn set_float(&mut self, number: Value) {
        let (size, largest) = (self.cursor.ins().fabs(number), self.cursor.ins().f64const(f64::MAX));
        let is_finite = self.cursor.ins().fcmp(FloatCC::LessThanOrEqual, size, largest);
        self.require(is_finite);
        let term = self.box_float(number);
        self.set(self.operand(0), term);
    }

    fn set_integer(&mut self, cell: Value) {
        self.set(self.operand(0), Term::tagged(cell, Tag::Int));
    }

    fn checked(&mut self, (result, overflows): (Value, Value)) -> Value {
        self.forbid(overflows);
        result
    }

    pub fn compare(&mut self, orders: Orders) {
        if !self.are_small_numbers(0..2) {
            return self.hand_over();
        }
        let ends = self.each_pair(0, |this, left, right| {
            let holds = if let (Number::Integer(left), Number::Integer(right)) = (left, right) {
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

    fn exact_float(&mut self, number: Number) -> Value {
        if let Number::Integer(integer) = number {
            let (cell, bound) = (self.value(integer), Cell::int(1 << f64::MANTISSA_DIGITS).bits());
            let raised = self.plus(cell, bound as i64);
            let is_exact = self.is_word(raised, IntCC::UnsignedLessThan, 2 * bound);
            self.require(is_exact);
        }
        self.float(number)
    }

    pub fn foresee(&mut self) {
        let Detail::Orders(orders) = self.step().instruction.detail else { unreachable!("it has orders") };
        let mut sides = Vec::new();
        for position in 0..2 {
            let subject = self.subject(position);
            let sorted = self.sort(subject, Test::Tag(Tag::Int), subject.seen.tags() != tag_bit(Tag::Int));
            self.send([sorted.unbound, sorted.other].into_iter().filter_map(branch_of), 1);
            let Some(integer) = self.enter(sorted.passes) else { return };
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

    fn by_engine(&mut self, name: Sym) {
        let are_numbers = (1..self.step().instruction.operands.len()).all(|position| !self.seen(position).has(!NUMBER));
        // An exit may do the work again, which must not draw another random number.
        if (are_numbers || self.ignores_profile()) && name != sym::RANDOM && self.walk.inlining.is_none() {
            self.call_function(name);
        } else {
            self.hand_over();
        }
    }

    pub fn binary(&mut self) {
        let name = self.function();
        let has_float = !self.ignores_profile() && (self.seen(1).has_float() || self.seen(2).has_float());
        if !self.are_small_numbers(1..3) || !ON_FLOATS.contains(&name) && (has_float || !ON_INTEGERS.contains(&name)) {
            return self.by_engine(name);
        }
        let mut inexact = Vec::new();
        let ends = self.each_pair(1, |this, left, right| match (left, right) {
            (Number::Integer(x), Number::Integer(y)) => {
                if name == sym::SLASH {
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

    fn on_floats(&mut self, name: Sym, left: Number, right: Number) {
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

    fn on_integers(&mut self, name: Sym, left: Term, right: Term) -> Value {
        let (x, y) = (self.value(left), self.value(right));
        if let (sym::PLUS | sym::MINUS, Term::Const(step)) = (name, right)
            && step.as_int().abs() < 1 << 20
        {
            // Cranelift tests the overflow flag in three instructions, but compares in one.
            let step = if name == sym::PLUS { step.bits() as i64 } else { -(step.bits() as i64) };
            let sum = self.plus(x, step);
            let wraps = self.is(sum, if step < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan }, x);
            return self.checked((sum, wraps));
        }
        let outcome = match name {
            sym::PLUS if matches!((left, right), (Term::Const(_), Term::Cell(..))) => {
                return self.on_integers(name, right, left);
            }
            sym::PLUS => self.cursor.ins().sadd_overflow(x, y),
            sym::MINUS => self.cursor.ins().ssub_overflow(x, y),
            sym::STAR => {
                let factor = self.untagged(right);
                self.cursor.ins().smul_overflow(x, factor)
            }
            sym::MIN => return self.cursor.ins().smin(x, y),
            sym::MAX => return self.cursor.ins().smax(x, y),
            sym::BIT_AND => return self.cursor.ins().band(x, y),
            sym::BIT_OR => return self.cursor.ins().bor(x, y),
            sym::XOR => return self.cursor.ins().bxor(x, y),
            sym::SHIFT_LEFT | sym::SHIFT_RIGHT => return self.shift(name, x, right),
            _ => return self.divide(name, x, y),
        };
        self.checked(outcome)
    }

    fn shift(&mut self, name: Sym, x: Value, distance: Term) -> Value {
        let distance = self.untagged(distance);
        let is_short = self.is_word(distance, IntCC::UnsignedLessThan, u64::BITS.into());
        self.require(is_short);
        if name == sym::SHIFT_RIGHT {
            let shifted = self.cursor.ins().sshr(x, distance);
            return self.cursor.ins().band_imm_s(shifted, !7);
        }
        let shifted = self.cursor.ins().ishl(x, distance);
        let restored = self.cursor.ins().sshr(shifted, distance);
        let is_whole = self.is(restored, IntCC::Equal, x);
        self.require(is_whole);
        shifted
    }

    /// Tags cancel in a quotient, and a remainder keeps one. No tagged divisor is -1, so nothing traps.
    fn divide(&mut self, name: Sym, x: Value, y: Value) -> Value {
        self.require(y);
        let mut rest = self.cursor.ins().srem(x, y);
        let mut quotient = (!matches!(name, sym::REM | sym::MOD)).then(|| self.cursor.ins().sdiv(x, y));
        if matches!(name, sym::MOD | sym::DIV) {
            // All ones if the quotient was rounded up.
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
            return self.by_engine(name);
        }
        let mut ends = Vec::new();
        for (branch, number) in self.numbers(1) {
            ends.extend(self.each([branch], |this| this.on_one(name, number)));
        }
        self.rejoin(ends);
    }

    fn on_one(&mut self, name: Sym, number: Number) {
        match (name, number) {
            (sym::PLUS, _) => self.copy(),
            (sym::MINUS | sym::ABS, Number::Integer(integer)) => {
                let (cell, negated) =
                    (self.value(integer), self.on_integers(sym::MINUS, Term::Const(Cell::int(0)), integer));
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
