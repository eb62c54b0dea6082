//! Side exits: the ways off the path that is being compiled, to the interpreter or by failure.
//!
//! A guard that fails does not finish its instruction. It goes back to the last *snapshot*, a copy of the [`Path`] at
//! the start of some instruction, and the interpreter does the work since then again. That is sound as long as the work
//! had no lasting effect: terms that were built are dropped by restoring the heap's top. After a binding or a call,
//! which do last, the next instruction takes a new snapshot.
//!
//! ```text
//! SwitchList  r0, r3!, r4!          snapshot 1; a guard on the tag of r0 exits to here
//! GetList     r2, r3, r5!           so do the guards that r2 is unbound and that the heap has room; then r2 is bound
//! LastCall    app/3 r4, r1, r5      snapshot 2; the guard on fuel exits to here
//! ```
//!
//! So many guards share one side exit, and the usual path stores nothing for their sake. The exit's own code saves the
//! snapshot's live slots in the frame, and jumps to the interpreter. That code is emitted when something first jumps to
//! it, so a snapshot that no guard uses costs nothing.
//!
//! A failure leaves the path in the same way, but goes to a choice point. While a choice point is delayed (see
//! `choices`), both kinds first go through a chain of side exits that undo its bindings.

use super::emit::signature;
use super::nested::FAILED;
use super::path::{CodeBranch, Path, slots_in};
use super::{Form, Translator};
use crate::engine::Undo;
use crate::engine::execute::{Handler, stubs};
use crate::engine::native::plan::StepId;
use crate::engine::native::{fields, helpers};
use crate::term::Tag;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;
use std::mem::offset_of;

pub type SideExitId = usize;

/// What a side exit does, kept until its code is needed.
pub enum SideExit {
    /// Restores a snapshot, and interprets the instruction at an address. The bits say which slots are live there.
    Interpret(usize, u64, Path),
    /// Fails to the newest choice point on the stack.
    Backtrack(Path),
    /// Fails to the alternative of a delayed choice point.
    Alternative(StepId, Path),
    /// Resets a variable, and then takes another side exit.
    Unbind(Value, SideExitId),
    /// Unwinds the trail to a length, and then takes another side exit.
    Untrail(Value, SideExitId),
    /// Jumps to code that has been emitted.
    Emitted(Block),
}

#[derive(Default)]
pub struct SideExits {
    all: Vec<SideExit>,
    /// The `Backtrack`s so far, by the frame, top and fuel that they pass on. Failures that agree in those share one.
    backtracks: FxHashMap<[Option<Value>; 3], SideExitId>,
}

impl Translator<'_, '_> {
    pub fn add_side_exit(&mut self, side_exit: SideExit) -> SideExitId {
        self.side_exits.all.push(side_exit);
        self.side_exits.all.len() - 1
    }

    /// Makes the current instruction the one that guards exit to. It must not have done anything yet.
    pub fn take_snapshot(&mut self) {
        self.take_snapshot_at(self.pass.step);
    }

    pub fn take_snapshot_at(&mut self, step: StepId) {
        let step = &self.pass.plan.steps[step];
        debug_assert!(self.path.delayed.is_none() && self.pass.inlining.is_none());
        self.path.exit = self.add_side_exit(SideExit::Interpret(step.address, step.live, self.path.clone()));
        self.path.needs_snapshot = false;
    }

    /// Ends the path in a side exit to the interpreter.
    pub fn exit(&mut self) {
        self.take_side_exit(self.path.exit);
    }

    /// Ends each of the branches in a side exit to the interpreter.
    pub fn exit_from(&mut self, branches: impl IntoIterator<Item = CodeBranch>) {
        self.each(branches, Self::exit);
    }

    /// Exits to the interpreter unless the condition holds.
    pub fn guard(&mut self, condition: Value) {
        let exit = self.side_exit_block(self.path.exit);
        self.unless(condition, exit, &[]);
    }

    /// Exits to the interpreter if the condition holds.
    pub fn guard_not(&mut self, condition: Value) {
        let (exit, next) = (self.side_exit_block(self.path.exit), self.block());
        self.cursor.ins().brif(condition, exit, &[], next, &[]);
        self.cursor.goto_bottom(next);
    }

    pub fn fail(&mut self) {
        let side_exit = self.failure();
        self.take_side_exit(side_exit);
    }

    /// Fails unless the condition holds.
    pub fn succeed_if(&mut self, condition: Value) {
        let side_exit = self.failure();
        let failure = self.side_exit_block(side_exit);
        self.unless(condition, failure, &[]);
    }

    /// The side exit that a failure at this point takes.
    pub fn failure(&mut self) -> SideExitId {
        if let Some(delayed) = &self.path.delayed {
            return delayed.fail;
        }
        // Backtracking needs no slots, and no register that has been saved. Leaving those out lets more failures share
        // code.
        let mut path = Path { slots: Vec::new(), heap: None, ..self.path.clone() };
        if self.path.top.is_saved {
            path.top.content = None;
        }
        if self.path.fuel.is_saved {
            path.fuel.content = None;
        }
        let key = [path.frame, path.top.content, path.fuel.content];
        let known = self.side_exits.backtracks.get(&key).copied();
        let side_exit = known.unwrap_or_else(|| self.add_side_exit(SideExit::Backtrack(path)));
        *self.side_exits.backtracks.entry(key).or_insert(side_exit)
    }

    fn take_side_exit(&mut self, side_exit: SideExitId) {
        let block = self.side_exit_block(side_exit);
        if self.cursor.func.layout.is_cold(block) {
            self.make_cold();
        }
        self.jump(block, &[]);
        self.is_reachable = false;
    }

    /// Has Cranelift lay the current block out of the way of the usual path. It does not allow that for the entry
    /// block.
    pub fn make_cold(&mut self) {
        let current = self.cursor.current_block().filter(|block| Some(*block) != self.cursor.layout().entry_block());
        if let Some(block) = current {
            self.cursor.func.layout.set_cold(block);
        }
    }

    /// The code of a side exit, which is emitted now if this is its first use.
    fn side_exit_block(&mut self, id: SideExitId) -> Block {
        if let SideExit::Emitted(block) = self.side_exits.all[id] {
            return block;
        }
        let (interrupted, block) = (self.park(), self.block());
        let side_exit = std::mem::replace(&mut self.side_exits.all[id], SideExit::Emitted(block));
        self.resume(CodeBranch { block, path: Path::new(0) });
        match side_exit {
            SideExit::Interpret(address, live, path) => {
                self.make_cold();
                self.path = Path { heap: None, ..path };
                self.interpret(address, live);
            }
            SideExit::Backtrack(path) => {
                self.path = path;
                self.backtrack();
            }
            SideExit::Alternative(step, path) => {
                self.path = path;
                self.go_to(step);
            }
            SideExit::Unbind(variable, then) => {
                let address = self.in_heap(variable);
                self.store(address, -(Tag::Ref as i64), variable);
                self.take_side_exit(then);
            }
            SideExit::Untrail(length, then) => {
                self.untrail(length);
                self.take_side_exit(then);
            }
            SideExit::Emitted(_) => unreachable!("it was just seen not to be"),
        }
        if let Some(branch) = interrupted {
            self.resume(branch);
        }
        block
    }

    /// Undoes the trail's entries until it has the wanted length.
    fn untrail(&mut self, wanted: Value) {
        let (done, length) = (self.block(), self.field(self.trail.length));
        let (again, length) = self.start_loop(length);
        let has_more = self.is(length, IntCC::UnsignedGreaterThan, wanted);
        self.unless(has_more, done, &[]);
        let last = self.plus(length, -1);
        let entry = self.item(self.trail, last);
        let (at, old) = (self.load(entry, offset_of!(Undo, at) as i64), self.load(entry, offset_of!(Undo, old) as i64));
        let address = self.in_heap(at);
        self.store(address, 0, old);
        self.jump(again, &[last]);
        self.cursor.goto_bottom(done);
        self.set_field(self.trail.length, wanted);
    }

    /// Saves the live slots, and has the interpreter go on at an address. Nested code must first unwind its callers.
    fn interpret(&mut self, address: usize, live: u64) {
        let pc = self.word(address as u64);
        if self.form != Form::Nested {
            self.save_slots(self.frame(), slots_in(live));
            return self.jump_to_handler(helpers::EXIT, pc);
        }
        let written = self.field(fields::UNWIND_AREA);
        self.save_slots(written, slots_in(live));
        self.set_field(fields::PC, pc);
        self.unwind(written);
    }

    fn backtrack(&mut self) {
        if self.form == Form::Nested {
            let failed = self.word(FAILED);
            return self.unwind(failed);
        }
        let pc = self.word(stubs::FAIL.entry() as u64);
        self.jump_to_handler(stubs::FAIL.handler, pc);
    }

    /// Ends the path by having the interpreter run the current instruction, which native code does not implement for
    /// these operands. Unlike a side exit, this is expected: it undoes nothing, and does not lead to recompilation.
    pub fn leave_to_interpreter(&mut self) {
        if self.form == Form::Nested || self.pass.inlining.is_some() {
            return self.leave_nested_code();
        }
        let step = self.step();
        self.is_needless = self.form == Form::Threaded(self.pass.step);
        self.push_delayed_choice();
        self.entry_points.extend(step.next.iter().chain(&step.targets));
        self.save_slots(self.frame(), slots_in(step.live));
        let pc = self.word(step.address as u64);
        self.jump_to_handler(step.interpreter, pc);
    }

    /// Exits because the current instruction needs engine frames. If that is usual, the procedure is not deterministic.
    pub fn leave_nested_code(&mut self) {
        self.summary.is_deterministic &= !self.is_usual();
        self.exit();
    }

    pub fn jump_to_handler(&mut self, handler: Handler, pc: Value) {
        let handler = self.word(handler as usize as u64);
        self.jump_to_address(handler, pc);
    }

    /// Jumps to whichever handler the instruction at `pc` has when the code runs.
    pub fn dispatch(&mut self, pc: Value) {
        let handler = self.load(pc, 0);
        self.jump_to_address(handler, pc);
    }

    /// Handlers have the C calling convention, in which Cranelift makes no tail calls. Its own tail convention is the
    /// same as long as no argument goes on the stack, so that is used.
    fn jump_to_address(&mut self, handler: Value, pc: Value) {
        self.save_fuel();
        let signature = self.cursor.func.import_signature(signature(CallConv::Tail, 5, 0));
        let registers = [self.engine(), pc, self.frame(), self.heap(), self.top()];
        self.cursor.ins().return_call_indirect(signature, handler, &registers);
        self.is_reachable = false;
    }
}
