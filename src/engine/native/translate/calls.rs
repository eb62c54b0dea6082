//! Calls and returns.
//!
//! A call becomes the first of these that applies: the callee's code in line, a jump back to the start of this
//! procedure, a nested call, or the interpreter's kind of call, which makes a frame and jumps to the callee's handler.
//! Each takes the same fuel as the interpreter would, so slices end at the same calls.

use super::nested::NOTHING;
use super::path::{Cached, CodeBranch, SymbolicTerm};
use super::{Form, Translator};
use crate::engine::code::{Detail, Operand, StackMap, Traits, slot_offset};
use crate::engine::native::fields;
use crate::engine::native::profile::MOST_ARGUMENTS;
use crate::ir::ProcId;
use crate::term::Cell;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData};
use std::mem::offset_of;

impl Translator<'_, '_> {
    pub fn call_instruction(&mut self) {
        if self.step().instruction.operands.len() > MOST_ARGUMENTS {
            self.leave_to_interpreter();
        } else if self.force_choice() {
            let mut ends = if self.step().calls_closure(self.program) { self.call_closures() } else { Vec::new() };
            match self.step().instruction.detail {
                _ if !self.is_reachable => {}
                Detail::Procedure(callee) => {
                    let arguments = self.arguments_from(0);
                    ends.extend(self.call(callee, &arguments, 1));
                }
                _ => self.leave_to_interpreter(),
            }
            self.rejoin(ends);
        }
    }

    pub fn arguments_from(&mut self, first: usize) -> Vec<SymbolicTerm> {
        self.step().instruction.operands[first..].iter().map(|&operand| self.term(operand)).collect()
    }

    pub fn is_last_call(&self) -> bool {
        self.step().instruction.op.has(Traits::FINAL)
    }

    /// Calls a known procedure, and returns the branches in which the call has returned. `calls` is the fuel that it
    /// takes: two for `call/N`, which the interpreter counts as well as its goal.
    pub fn call(&mut self, callee: ProcId, arguments: &[SymbolicTerm], calls: i64) -> Vec<CodeBranch> {
        let (step, fuel) = (self.step(), self.fuel());
        // The call that ends a slice is left to the interpreter.
        let has_fuel = self.is_word(fuel, IntCC::SignedGreaterThan, calls as u64 - 1);
        self.guard(has_fuel);
        let fuel = self.plus(fuel, -calls);
        if self.is_usual() {
            self.summary.callees.push(callee);
        }
        let mut ends = self.inline(callee, arguments, fuel);
        let stack_map = (!self.is_last_call()).then(|| step.return_stack_map());
        if !self.is_reachable {
            // Inlining has covered all of the callee, so no call is left to make.
        } else if let (Some(head), true) = (self.loop_head, self.is_loop(self.pass.step)) {
            self.path.fuel = Cached::new(fuel);
            if self.path.frame.is_some() {
                self.open_frame(None);
            }
            let carried = self.carried(arguments);
            self.jump(head, &carried);
            self.is_reachable = false;
        } else if self.nests(callee) {
            let target = self.nested_form(callee);
            self.call_nested(target, fuel, arguments, stack_map);
        } else if self.form == Form::Nested {
            self.exit();
        } else {
            let values: Vec<_> = arguments.iter().map(|&argument| self.value(argument)).collect();
            self.open_frame(stack_map);
            for (slot, value) in (0..).zip(values) {
                self.store(self.frame(), slot_offset(slot).into(), value);
            }
            self.entry_points.extend(step.next);
            self.path.fuel = Cached::new(fuel);
            let entry = self.load_at(self.program.procedure(callee).entry_cell());
            self.dispatch(entry);
        }
        ends.extend(self.park());
        ends
    }

    /// Saves the live slots and moves to the callee's frame, whose header is a return address and the distance to its
    /// caller's frame. No stack map means a last call.
    pub fn open_frame(&mut self, stack_map: Option<&StackMap>) {
        let (old, protected) = (self.frame(), self.field(fields::PROTECTED));
        if let Some(stack_map) = stack_map {
            self.save_slots(old, stack_map.info().live.iter().copied());
            let end = self.plus(old, stack_map.extent.into());
            let frame = self.cursor.ins().umax(end, protected);
            let link = self.cursor.ins().isub(frame, old);
            self.store_word(frame, 0, self.step().after as u64);
            self.store(frame, 8, link);
            self.path.frame = Some(frame);
            return;
        }
        // A last call reuses the frame, unless a choice point protects it. Then the header is copied to a new one.
        let (done, is_needed) = (self.block(), self.is(old, IntCC::UnsignedLessThan, protected));
        self.unless(is_needed, done, &[old]);
        let (resume, link, distance) = (self.load(old, 0), self.load(old, 8), self.cursor.ins().isub(protected, old));
        let link = self.cursor.ins().iadd(link, distance);
        self.store(protected, 0, resume);
        self.store(protected, 8, link);
        self.jump(done, &[protected]);
        self.cursor.goto_bottom(done);
        self.path.frame = Some(self.parameter(done));
    }

    /// Puts the value of a call that has returned in the instruction's result slot, if it has one.
    pub fn receive(&mut self, value: Option<SymbolicTerm>) {
        if let Some(slot) = self.step().instruction.result {
            self.set(Operand::First(slot), value.unwrap_or(SymbolicTerm::Const(Cell::TRUE)));
        }
    }

    pub fn return_instruction(&mut self) {
        if self.force_choice() {
            let value = self.step().instruction.operands.first().map(|&operand| self.term(operand));
            if self.pass.inlining.is_some() { self.return_in_line(value) } else { self.leave(value) }
        }
    }

    /// Returns to the caller. Threaded code finds the slot for the value in the stack map before the return address.
    pub fn leave(&mut self, value: Option<SymbolicTerm>) {
        let value = value.map(|term| self.value(term));
        if self.form == Form::Nested {
            self.save_top();
            let results = [value.unwrap_or_else(|| self.word(NOTHING)), self.fuel()];
            self.cursor.ins().return_(&results);
            self.is_reachable = false;
            return;
        }
        let own = self.frame();
        let (resume, link) = (self.load(own, 0), self.load(own, 8));
        let frame = self.cursor.ins().isub(own, link);
        if let Some(value) = value {
            let at = offset_of!(StackMap, result) as i32 - size_of::<StackMap>() as i32;
            let offset = self.cursor.ins().uload32(MemFlagsData::trusted(), resume, at);
            let slot = self.cursor.ins().iadd(frame, offset);
            self.store(slot, 0, value);
        }
        self.path.frame = Some(frame);
        self.dispatch(resume);
    }
}
