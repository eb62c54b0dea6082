//! Nested calls, and how they unwind.
//!
//! The nested form of a deterministic procedure is a machine function. It takes the fuel and its arguments in
//! registers, and returns its value and the fuel that is left. It makes no engine frame. But the collector, the
//! debugger and other workers understand only engine frames, so on a side exit those are made after the fact:
//!
//! 1. The call that exits writes its live slots as a frame in the *unwind area*, at the far end of the frame stack. It
//!    returns that frame's address, with `UNWINDING` in place of the fuel.
//! 2. Each nested caller sees the negative fuel. It fills in the return address of its callee's frame, writes its own
//!    frame just below, and returns in the same way. So no call needs to know how deep it is.
//! 3. The threaded code that made the outermost call jumps to `helpers::UNWOUND`, which moves the frames down to where
//!    the interpreter would have made them, and has it go on in the innermost.
//!
//! ```text
//! before the move   | caller |            free             | len 1 | len 2 | len 3 |
//! after it          | caller | len 1 | len 2 | len 3 |            free             |
//! ```
//!
//! The end of a slice is a side exit like any other, which bounds the depth of nested calls. A failure unwinds too, but
//! writes no frames, since nested calls have no choice points to come back to.

use super::emit::signature;
use super::path::{Cached, SymbolicTerm};
use super::{Form, Translator};
use crate::engine::code::StackMap;
use crate::engine::native::helpers;
use crate::ir::ProcId;
use crate::term::Tag;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{ExtFuncData, ExternalName, FuncRef, InstBuilder, UserExternalName, Value};
use cranelift_codegen::isa::CallConv;

/// What a nested call returns in place of its fuel when it has failed or exited. Any negative number would do. This one
/// is used for nothing else, so Cranelift does not tie up a register with it.
const UNWINDING: u64 = i32::MIN as u64;
/// The result that goes with `UNWINDING` after a failure. After a side exit, the result is the address of a frame.
pub const FAILED: u64 = 0;
/// What a nested call returns if its procedure has no value. No term has this tag.
pub const NOTHING: u64 = Tag::Header as u64;

/// Where the nested form of a procedure is.
#[derive(Clone, Copy)]
pub enum NestedCallee {
    /// It is the function that is being compiled.
    Own(FuncRef),
    At(Value),
}

impl Translator<'_, '_> {
    /// Whether to call a procedure's nested form. A summary supposes so, and lists the callee to be checked.
    pub fn nests(&mut self, callee: ProcId) -> bool {
        self.recompilation.as_mut().is_none_or(|recompilation| recompilation.nests(callee))
    }

    /// Finds a procedure's nested form. The code exits if there is none at the time, as after a redefinition.
    pub fn nested_form(&mut self, callee: ProcId) -> NestedCallee {
        if self.form == Form::Nested && callee == self.pass.plan.owner {
            let function = &mut *self.cursor.func;
            let name = ExternalName::User(function.declare_imported_user_function(UserExternalName::new(0, 0)));
            let signature = function.signature.clone();
            let signature = function.import_signature(signature);
            return NestedCallee::Own(function.import_function(ExtFuncData {
                name,
                signature,
                colocated: true,
                patchable: false,
            }));
        }
        let address = self.load_at(&self.program.procedure(callee).native.nested);
        self.guard(address);
        NestedCallee::At(address)
    }

    /// No stack map means a last call.
    pub fn call_nested(
        &mut self,
        target: NestedCallee,
        fuel: Value,
        arguments: &[SymbolicTerm],
        stack_map: Option<&StackMap>,
    ) {
        let values: Vec<_> = [fuel].into_iter().chain(arguments.iter().map(|&argument| self.value(argument))).collect();
        let signature = self.cursor.func.import_signature(signature(CallConv::Tail, values.len(), 2));
        self.save_top();
        if self.form == Form::Nested && stack_map.is_none() {
            match target {
                NestedCallee::Own(own) => self.cursor.ins().return_call(own, &values),
                NestedCallee::At(address) => self.cursor.ins().return_call_indirect(signature, address, &values),
            };
            self.is_reachable = false;
            return;
        }
        // Nested code wants the engine in the pinned register. The Rust code that called this handler expects that
        // register to be preserved, so threaded code puts it back afterwards.
        let mut preserved = None;
        if let Some(engine) = self.engine {
            preserved = Some(self.cursor.ins().get_pinned_reg(I64));
            self.cursor.ins().set_pinned_reg(engine);
        }
        let call = match target {
            NestedCallee::Own(own) => self.cursor.ins().call(own, &values),
            NestedCallee::At(address) => self.cursor.ins().call_indirect(signature, address, &values),
        };
        if let Some(preserved) = preserved {
            self.cursor.ins().set_pinned_reg(preserved);
        }
        let &[result, fuel] = self.cursor.func.dfg.inst_results(call) else { unreachable!("it has two results") };
        (self.path.heap, self.path.top, self.path.fuel, self.path.room) =
            (None, Cached::IN_MEMORY, Cached::IN_MEMORY, 0);
        self.path.compared = None;
        // What the frame holds is cheaper to load again than to keep across a call.
        for slot in self.path.slots.iter_mut().filter(|slot| slot.is_saved) {
            slot.content = None;
        }
        let has_returned = self.is_word(fuel, IntCC::SignedGreaterThanOrEqual, 0);
        let (returned, unwinding) = self.split(has_returned);
        self.cursor.func.layout.set_cold(unwinding.block);
        self.resume(unwinding);
        self.pass_on_unwinding(result, stack_map);
        self.resume(returned);
        (self.path.fuel, self.path.needs_snapshot) = (Cached::new(fuel), true);
        match stack_map {
            Some(_) => self.receive(Some(SymbolicTerm::unknown(result))),
            None => {
                let has_value = self.is_word(result, IntCC::NotEqual, NOTHING);
                let (with, without) = self.split(has_value);
                self.each([with], |this| this.leave(Some(SymbolicTerm::unknown(result))));
                self.each([without], |this| this.leave(None));
            }
        }
    }

    /// The caller's part in unwinding. `written` is the address of the callee's frame, or `FAILED`.
    fn pass_on_unwinding(&mut self, written: Value, stack_map: Option<&StackMap>) {
        let has_exited = self.is_word(written, IntCC::NotEqual, FAILED);
        self.succeed_if(has_exited);
        self.make_cold();
        match stack_map {
            Some(stack_map) if self.form == Form::Nested => {
                self.store_word(written, 0, self.step().after as u64);
                self.store_word(written, 8, stack_map.extent.into());
                let own = self.plus(written, -i64::from(stack_map.extent));
                self.save_slots(own, stack_map.info().live.iter().copied());
                self.unwind(own);
            }
            _ => {
                self.open_frame(stack_map);
                self.jump_to_handler(helpers::UNWOUND, written);
            }
        }
    }

    /// Returns from a nested call that has failed or exited.
    pub fn unwind(&mut self, result: Value) {
        self.save_top();
        self.save_fuel();
        let unwinding = self.word(UNWINDING);
        self.cursor.ins().return_(&[result, unwinding]);
        self.is_reachable = false;
    }
}
