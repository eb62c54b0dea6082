//! The ways out of a path: exits to the interpreter, and failure.
//!
//! An exit goes back to the last *checkpoint* and lets the interpreter do the work since then again.
//! So one piece of code serves all the tests up to the next binding or call, and none of them has
//! anything to save. The code of a retreat is made when something first jumps to it.

use super::emit::signature;
use super::path::{Branch, Path, slots_in};
use super::{Form, Translator};
use crate::engine::Undo;
use crate::engine::execute::{Handler, stubs};
use crate::engine::native::plan::StepId;
use crate::engine::native::{fields, services};
use crate::term::Tag;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;
use std::mem::offset_of;

pub type RetreatId = usize;

pub enum Retreat {
    /// To the instruction at an address, with these live slots.
    Exit(usize, u64, Path),
    /// To the newest real choice point.
    Backtrack(Path),
    /// To the alternative of a choice point that was never pushed.
    Alternative(StepId, Path),
    /// Resets a variable first.
    Unbind(Value, RetreatId),
    /// Unwinds the trail to a length first.
    Untrail(Value, RetreatId),
    /// To code that exists.
    Made(Block),
}

#[derive(Default)]
pub struct Retreats {
    all: Vec<Retreat>,
    /// By the frame, top and fuel that they pass on.
    backtracks: FxHashMap<[Option<Value>; 3], RetreatId>,
}

/// What a nested call returns in place of its fuel when it has failed or exited. Any negative number
/// would do; one that nothing else uses is not kept in a register.
pub const UNWINDING: u64 = i32::MIN as u64;
/// Its result then, if it failed. If it exited, that is the address of its frame.
pub const FAILED: u64 = 0;

impl Translator<'_, '_> {
    pub fn retreat(&mut self, retreat: Retreat) -> RetreatId {
        self.retreats.all.push(retreat);
        self.retreats.all.len() - 1
    }

    /// The current instruction must not have done anything yet.
    pub fn checkpoint(&mut self) {
        self.checkpoint_at(self.walk.step);
    }

    pub fn checkpoint_at(&mut self, step: StepId) {
        let step = &self.walk.plan.steps[step];
        debug_assert!(self.path.pending.is_none() && self.walk.inlining.is_none());
        self.path.exit = self.retreat(Retreat::Exit(step.address, step.live, self.path.clone()));
        self.path.is_dirty = false;
    }

    pub fn exit(&mut self) {
        self.take_retreat(self.path.exit);
    }

    pub fn abandon(&mut self, branches: impl IntoIterator<Item = Branch>) {
        self.each(branches, Self::exit);
    }

    /// Exits unless the condition holds.
    pub fn require(&mut self, condition: Value) {
        let exit = self.retreat_block(self.path.exit);
        self.unless(condition, exit, &[]);
    }

    pub fn forbid(&mut self, condition: Value) {
        let (exit, next) = (self.retreat_block(self.path.exit), self.block());
        self.cursor.ins().brif(condition, exit, &[], next, &[]);
        self.cursor.goto_bottom(next);
    }

    pub fn fail(&mut self) {
        let retreat = self.failure();
        self.take_retreat(retreat);
    }

    pub fn succeed_if(&mut self, condition: Value) {
        let retreat = self.failure();
        let failure = self.retreat_block(retreat);
        self.unless(condition, failure, &[]);
    }

    pub fn failure(&mut self) -> RetreatId {
        if let Some(pending) = &self.path.pending {
            return pending.fail;
        }
        let mut path = Path { slots: Vec::new(), heap: None, ..self.path.clone() };
        path.top.content.take_if(|_| self.path.top.is_saved);
        path.fuel.content.take_if(|_| self.path.fuel.is_saved);
        let key = [path.frame, path.top.content, path.fuel.content];
        let known = self.retreats.backtracks.get(&key).copied();
        let retreat = known.unwrap_or_else(|| self.retreat(Retreat::Backtrack(path)));
        *self.retreats.backtracks.entry(key).or_insert(retreat)
    }

    fn take_retreat(&mut self, retreat: RetreatId) {
        let block = self.retreat_block(retreat);
        if self.cursor.func.layout.is_cold(block) {
            self.make_cold();
        }
        self.jump(block, &[]);
        self.is_reachable = false;
    }

    pub fn make_cold(&mut self) {
        let current = self.cursor.current_block().filter(|block| Some(*block) != self.cursor.layout().entry_block());
        current.inspect(|&block| self.cursor.func.layout.set_cold(block));
    }

    fn retreat_block(&mut self, id: RetreatId) -> Block {
        if let Retreat::Made(block) = self.retreats.all[id] {
            return block;
        }
        let (interrupted, block) = (self.park(), self.block());
        let retreat = std::mem::replace(&mut self.retreats.all[id], Retreat::Made(block));
        self.resume(Branch { block, path: Path::new(0) });
        match retreat {
            Retreat::Exit(address, live, path) => {
                self.make_cold();
                self.path = Path { heap: None, ..path };
                self.interpret(address, live);
            }
            Retreat::Backtrack(path) => {
                self.path = path;
                self.backtrack();
            }
            Retreat::Alternative(step, path) => {
                self.path = path;
                self.go_to(step);
            }
            Retreat::Unbind(variable, then) => {
                let address = self.in_heap(variable);
                self.store(address, -(Tag::Ref as i64), variable);
                self.take_retreat(then);
            }
            Retreat::Untrail(length, then) => {
                self.untrail(length);
                self.take_retreat(then);
            }
            Retreat::Made(_) => unreachable!("it was just seen not to be"),
        }
        interrupted.into_iter().for_each(|branch| self.resume(branch));
        block
    }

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

    fn interpret(&mut self, address: usize, live: u64) {
        let pc = self.word(address as u64);
        if self.form != Form::Nested {
            self.save_slots(self.frame(), slots_in(live));
            return self.pass_to(services::EXIT, pc);
        }
        let image = self.field(fields::IMAGE);
        self.save_slots(image, slots_in(live));
        self.set_field(fields::PC, pc);
        self.unwind(image);
    }

    fn backtrack(&mut self) {
        if self.form == Form::Nested {
            let failed = self.word(FAILED);
            return self.unwind(failed);
        }
        let pc = self.word(stubs::FAIL.entry() as u64);
        self.pass_to(stubs::FAIL.handler, pc);
    }

    pub fn unwind(&mut self, result: Value) {
        self.save_top();
        self.save_fuel();
        let unwinding = self.word(UNWINDING);
        self.cursor.ins().return_(&[result, unwinding]);
        self.is_reachable = false;
    }

    /// Has the interpreter run this instruction, as it usually must.
    pub fn hand_over(&mut self) {
        if self.form == Form::Nested || self.walk.inlining.is_some() {
            return self.leave_nested_code();
        }
        let step = self.step();
        self.is_needless = self.form == Form::Threaded(self.walk.step);
        self.push_pending_choice();
        self.wanted.extend(step.next.iter().chain(&step.targets));
        self.save_slots(self.frame(), slots_in(step.live));
        let pc = self.word(step.address as u64);
        self.pass_to(step.interpreter, pc);
    }

    pub fn leave_nested_code(&mut self) {
        self.survey.is_deterministic &= !self.is_usual();
        self.exit();
    }

    pub fn pass_to(&mut self, handler: Handler, pc: Value) {
        let handler = self.word(handler as usize as u64);
        self.pass_to_address(handler, pc);
    }

    pub fn dispatch(&mut self, pc: Value) {
        let handler = self.load(pc, 0);
        self.pass_to_address(handler, pc);
    }

    /// With no arguments on the stack, Cranelift's tail convention is the C convention of handlers.
    fn pass_to_address(&mut self, handler: Value, pc: Value) {
        self.save_fuel();
        let signature = self.cursor.func.import_signature(signature(CallConv::Tail, 5, 0));
        let registers = [self.engine(), pc, self.frame(), self.heap(), self.top()];
        self.cursor.ins().return_call_indirect(signature, handler, &registers);
        self.is_reachable = false;
    }
}
