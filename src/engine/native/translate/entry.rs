//! The start of a piece of native code, and the loop that a procedure's last call of itself becomes.

use super::emit::signature;
use super::path::{Cached, SymbolicTerm, slots_in};
use super::{Form, Translator};
use crate::engine::code::{Detail, Op, Operand};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::isa::CallConv;

impl Translator<'_, '_> {
    /// Declares the function's parameters. A handler's are the engine, `pc`, the frame, the heap and its top.
    pub fn prologue(&mut self) {
        let (entry, plan) = (self.block(), self.pass.plan);
        let arity = self.program.procedure(plan.owner).heading.arity;
        let (count, results) = if self.form == Form::Nested { (1 + arity, 2) } else { (5, 0) };
        self.cursor.func.signature = signature(CallConv::Tail, count, results);
        self.cursor.goto_bottom(entry);
        let parameters: Vec<_> = (0..count).map(|_| self.parameter(entry)).collect();
        if self.form == Form::Nested {
            self.path.fuel = Cached::new(parameters[0]);
            for (slot, &cell) in (0..).zip(&parameters[1..]) {
                self.set(Operand::First(slot), SymbolicTerm::unknown(cell));
            }
        } else {
            (self.engine, self.path.frame) = (Some(parameters[0]), Some(parameters[2]));
            (self.path.heap, self.path.top) = (Some(parameters[3]), Cached::new(parameters[4]));
        }
        if self.form == Form::Threaded(0) && self.nests(plan.owner) {
            // This is how the interpreter and threaded code get into the nested form.
            self.take_snapshot();
            let (fuel, arguments) = (self.fuel(), Vec::from_iter((0..arity as u32).map(|slot| self.slot(slot))));
            let has_fuel = self.is_word(fuel, IntCC::SignedGreaterThanOrEqual, 0);
            self.guard(has_fuel);
            let target = self.nested_form(plan.owner);
            self.call_nested(target, fuel, &arguments, None);
        } else if self.pass.step == 0 && (0..plan.steps.len()).any(|step| self.is_taken(step) && self.is_loop(step)) {
            self.start_tail_loop();
        }
    }

    /// Whether a step is a last call of its own procedure.
    pub fn is_loop(&self, step: usize) -> bool {
        let (plan, instruction) = (self.pass.plan, &self.pass.plan.steps[step].instruction);
        instruction.op == Op::LastCall && matches!(instruction.detail, Detail::Procedure(id) if id == plan.owner)
    }

    fn allocates(&self) -> bool {
        self.pass.plan.steps.iter().enumerate().filter(|(id, _)| self.is_taken(*id)).any(|(_, step)| {
            matches!(step.instruction.op, Op::MakeList | Op::MakeStruct | Op::GetList | Op::GetStruct | Op::Literal)
        })
    }

    /// The values that the loop carries from one round to the next. Nested code that builds nothing leaves out the heap
    /// and its top, to keep registers free.
    pub fn carried(&mut self, arguments: &[SymbolicTerm]) -> Vec<Value> {
        let live = slots_in(self.pass.plan.steps[0].live);
        let mut values: Vec<_> = live.map(|slot| self.value(arguments[slot as usize])).collect();
        values.push(self.fuel());
        values.extend(self.path.frame);
        if self.path.frame.is_some() || self.allocates() {
            values.extend([self.top(), self.heap()]);
        } else {
            self.save_top();
        }
        values
    }

    /// Starts the loop, whose parameters are in the order of `carried`.
    fn start_tail_loop(&mut self) {
        let (head, live) = (self.block(), self.step().live);
        // `Height` only fills the places of slots that are not live, which are never read.
        let mut arguments = vec![SymbolicTerm::Height; self.path.slots.len()];
        for slot in slots_in(live) {
            arguments[slot as usize] = self.slot(slot);
        }
        let first = self.carried(&arguments);
        self.jump(head, &first);
        self.cursor.goto_bottom(head);
        let parameters: Vec<_> = first.iter().map(|_| self.parameter(head)).collect();
        let mut parameters = parameters.into_iter();
        for (slot, cell) in slots_in(live).zip(&mut parameters) {
            self.set(Operand::First(slot), SymbolicTerm::unknown(cell));
        }
        self.path.fuel = parameters.next().map_or(Cached::IN_MEMORY, Cached::new);
        self.path.frame = self.path.frame.and_then(|_| parameters.next());
        self.path.top = parameters.next().map_or(Cached::IN_MEMORY, Cached::new);
        (self.path.heap, self.loop_head) = (parameters.next(), Some(head));
    }
}
