//! Built-ins and arithmetic functions that native code runs by calling a helper, without leaving for the interpreter.

use super::Translator;
use super::path::{Cached, SymbolicTerm};
use crate::engine::Builtin;
use crate::engine::code::{Detail, Operand};
use crate::engine::native::fields;
use crate::engine::native::helpers::{self, AllocatingHelper};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, StackSlotData, StackSlotKind, Value};

impl Translator<'_, '_> {
    pub fn builtin(&mut self) {
        let Detail::Procedure(id) = self.step().instruction.detail else { unreachable!("it has a procedure") };
        // The helper reads as many arguments as the built-in takes, from an area that holds `MAX_ARITY`.
        let operands = &self.step().instruction.operands;
        let fits = |builtin: &Builtin| builtin.arity == operands.len() && builtin.arity <= Builtin::MAX_ARITY;
        let Some(builtin) = self.program.procedure(id).builtin().filter(|builtin| builtin.is_undoable && fits(builtin))
        else {
            return self.leave_to_interpreter();
        };
        let (verdict, _) =
            self.call_allocating_helper(helpers::builtin, builtin as *const Builtin as u64, operands, true);
        self.succeed_if(verdict);
    }

    pub fn call_function(&mut self, name: crate::term::Sym) {
        let (result, operands) = self.step().instruction.operands.split_first().expect("it has a result");
        let helper = if operands.len() == 1 { helpers::function::<1> } else { helpers::function::<2> };
        let (_, arguments) = self.call_allocating_helper(helper, name.0.into(), operands, false);
        let value = self.load(arguments, 0);
        self.set(*result, SymbolicTerm::Cell(value, crate::engine::native::profile::NUMBER));
    }

    /// Calls a helper with the operands, and exits if it leaves the work to the interpreter. Returns the helper's
    /// verdict, and the address of its arguments, where a function leaves its result.
    fn call_allocating_helper(
        &mut self,
        helper: AllocatingHelper,
        what: u64,
        operands: &[Operand],
        binds: bool,
    ) -> (Value, Value) {
        let area = StackSlotData::new(StackSlotKind::ExplicitSlot, 8 * Builtin::MAX_ARITY as u32, 3);
        let area = *self.argument_area.get_or_insert_with(|| self.cursor.func.create_sized_stack_slot(area));
        let arguments = self.cursor.ins().stack_addr(I64, area, 0);
        for (offset, &operand) in (0..).step_by(8).zip(operands) {
            let term = self.term(operand);
            let value = self.value(term);
            self.store(arguments, offset, value);
        }
        let what = self.word(what);
        let call = |this: &mut Self| this.call_out(helper as usize, what, arguments);
        let verdict = if binds { self.with_real_trail(call) } else { call(self) };
        let is_known = self.is_word(verdict, IntCC::NotEqual, helpers::UNKNOWN as u64);
        self.guard(is_known);
        (self.path.top, self.path.room) = (Cached::new(self.field(fields::HELPER_TOP)), 0);
        (verdict, arguments)
    }
}
