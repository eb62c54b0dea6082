//! Built-ins and arithmetic functions that native code has the engine do, without leaving.

use super::Translator;
use super::path::{Held, Term};
use crate::engine::Builtin;
use crate::engine::code::{Detail, Operand};
use crate::engine::native::fields;
use crate::engine::native::services::{self, Task};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, StackSlotData, StackSlotKind, Value};

impl Translator<'_, '_> {
    pub fn builtin(&mut self) {
        let Detail::Procedure(id) = self.step().instruction.detail else { unreachable!("it has a procedure") };
        let Some(builtin) = self.program.procedure(id).builtin().filter(|builtin| builtin.is_undoable) else {
            return self.hand_over();
        };
        let verdict =
            self.run_task(services::builtin, builtin as *const Builtin as u64, &self.step().instruction.operands).0;
        self.succeed_if(verdict);
    }

    pub fn call_function(&mut self, name: crate::term::Sym) {
        let (result, operands) = self.step().instruction.operands.split_first().expect("it has a result");
        let task = if operands.len() == 1 { services::function::<1> } else { services::function::<2> };
        let arguments = self.run_task(task, name.0.into(), operands).1;
        let value = self.load(arguments, 0);
        self.set(*result, Term::Cell(value, crate::engine::native::profile::NUMBER));
    }

    /// Exits unless the task can be done. Returns its verdict, and the address of its arguments.
    fn run_task(&mut self, task: Task, what: u64, operands: &[Operand]) -> (Value, Value) {
        let area = StackSlotData::new(StackSlotKind::ExplicitSlot, 8 * Builtin::MAX_ARITY as u32, 3);
        let area = *self.task_area.get_or_insert_with(|| self.cursor.func.create_sized_stack_slot(area));
        let arguments = self.cursor.ins().stack_addr(I64, area, 0);
        for (offset, &operand) in (0..).step_by(8).zip(operands) {
            let term = self.term(operand);
            let value = self.value(term);
            self.store(arguments, offset, value);
        }
        let what = self.word(what);
        let verdict = self.with_real_trail(|this| this.call_out(task as usize, what, arguments));
        let is_known = self.is_word(verdict, IntCC::NotEqual, services::UNKNOWN as u64);
        self.require(is_known);
        (self.path.top, self.path.room) = (Held::new(self.field(fields::TASK_TOP)), 0);
        (verdict, arguments)
    }
}
