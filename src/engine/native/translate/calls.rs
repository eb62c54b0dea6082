//! Entering, calling and returning.

use super::emit::signature;
use super::path::{Branch, Held, Term, slots_in};
use super::retreat::FAILED;
use super::{Form, Translator};
use crate::engine::code::{Detail, Op, Operand, StackMap, Traits, slot_offset};
use crate::engine::native::profile::MOST_ARGUMENTS;
use crate::engine::native::{fields, services};
use crate::ir::ProcId;
use crate::term::{Cell, Tag};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{ExtFuncData, ExternalName, FuncRef, InstBuilder, MemFlagsData, UserExternalName, Value};
use cranelift_codegen::isa::CallConv;
use std::mem::offset_of;

/// What a nested call returns if its procedure has no value.
const NOTHING: u64 = Tag::Header as u64;

/// Where the nested form of a procedure is.
#[derive(Clone, Copy)]
enum Target {
    Own(FuncRef),
    At(Value),
}

impl Translator<'_, '_> {
    pub fn prologue(&mut self) {
        let (entry, plan) = (self.block(), self.walk.plan);
        let arity = self.program.procedure(plan.owner).heading.arity;
        let (count, results) = if self.form == Form::Nested { (1 + arity, 2) } else { (5, 0) };
        self.cursor.func.signature = signature(CallConv::Tail, count, results);
        self.cursor.goto_bottom(entry);
        let parameters: Vec<_> = (0..count).map(|_| self.parameter(entry)).collect();
        if self.form == Form::Nested {
            self.path.fuel = Held::new(parameters[0]);
            (0..).zip(&parameters[1..]).for_each(|(slot, &cell)| self.set(Operand::First(slot), Term::unknown(cell)));
        } else {
            (self.engine, self.path.frame) = (Some(parameters[0]), Some(parameters[2]));
            (self.path.heap, self.path.top) = (Some(parameters[3]), Held::new(parameters[4]));
        }
        if self.form == Form::Threaded(0) && self.nests(plan.owner) {
            self.checkpoint();
            let (fuel, arguments) = (self.fuel(), Vec::from_iter((0..arity as u32).map(|slot| self.slot(slot))));
            let has_fuel = self.is_word(fuel, IntCC::SignedGreaterThanOrEqual, 0);
            self.require(has_fuel);
            let target = self.nested_form(plan.owner);
            self.call_nested(target, fuel, &arguments, None);
        } else if self.walk.step == 0 && (0..plan.steps.len()).any(|step| self.is_taken(step) && self.restarts(step)) {
            self.start_restartable();
        }
    }

    fn restarts(&self, step: usize) -> bool {
        let (plan, instruction) = (self.walk.plan, &self.walk.plan.steps[step].instruction);
        instruction.op == Op::LastCall && matches!(instruction.detail, Detail::Procedure(id) if id == plan.owner)
    }

    fn allocates(&self) -> bool {
        self.walk.plan.steps.iter().enumerate().filter(|(id, _)| self.is_taken(*id)).any(|(_, step)| {
            matches!(step.instruction.op, Op::MakeList | Op::MakeStruct | Op::GetList | Op::GetStruct | Op::Literal)
        })
    }

    /// What the loop carries from one round to the next.
    fn carried(&mut self, arguments: &[Term]) -> Vec<Value> {
        let live = slots_in(self.walk.plan.steps[0].live);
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

    fn start_restartable(&mut self) {
        let (head, live) = (self.block(), self.step().live);
        let mut arguments = vec![Term::Height; self.path.slots.len()];
        slots_in(live).for_each(|slot| arguments[slot as usize] = self.slot(slot));
        let first = self.carried(&arguments);
        self.jump(head, &first);
        self.cursor.goto_bottom(head);
        let parameters: Vec<_> = first.iter().map(|_| self.parameter(head)).collect();
        let mut parameters = parameters.into_iter();
        slots_in(live)
            .zip(&mut parameters)
            .for_each(|(slot, cell)| self.set(Operand::First(slot), Term::unknown(cell)));
        self.path.fuel = parameters.next().map_or(Held::AT_HOME, Held::new);
        self.path.frame = self.path.frame.and_then(|_| parameters.next());
        self.path.top = parameters.next().map_or(Held::AT_HOME, Held::new);
        (self.path.heap, self.restart) = (parameters.next(), Some(head));
    }

    fn nests(&mut self, callee: ProcId) -> bool {
        self.review.as_mut().is_none_or(|review| review.nests(callee))
    }

    pub fn call_instruction(&mut self) {
        if self.step().instruction.operands.len() > MOST_ARGUMENTS {
            self.hand_over();
        } else if self.settle_choice() {
            let mut ends = if self.step().calls_closure(self.program) { self.call_closures() } else { Vec::new() };
            match self.step().instruction.detail {
                _ if !self.is_reachable => {}
                Detail::Procedure(callee) => {
                    let arguments = self.arguments_from(0);
                    ends.extend(self.call(callee, &arguments, 1));
                }
                _ => self.hand_over(),
            }
            self.rejoin(ends);
        }
    }

    pub fn arguments_from(&mut self, first: usize) -> Vec<Term> {
        self.step().instruction.operands[first..].iter().map(|&operand| self.term(operand)).collect()
    }

    pub fn is_last_call(&self) -> bool {
        self.step().instruction.op.has(Traits::FINAL)
    }

    /// Returns the branches in which the call has returned. `calls` is how many the interpreter would count.
    pub fn call(&mut self, callee: ProcId, arguments: &[Term], calls: i64) -> Vec<Branch> {
        let (step, fuel) = (self.step(), self.fuel());
        // The interpreter makes the call that ends a slice.
        let has_fuel = self.is_word(fuel, IntCC::SignedGreaterThan, calls as u64 - 1);
        self.require(has_fuel);
        let fuel = self.plus(fuel, -calls);
        if self.is_usual() {
            self.survey.callees.push(callee);
        }
        let mut ends = self.inline(callee, arguments, fuel);
        let stack_map = (!self.is_last_call()).then(|| step.return_site());
        if !self.is_reachable {
        } else if let (Some(head), true) = (self.restart, self.restarts(self.walk.step)) {
            self.path.fuel = Held::new(fuel);
            self.path.frame.is_some().then(|| self.open_frame(None));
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
            (0..).zip(values).for_each(|(slot, value)| self.store(self.frame(), slot_offset(slot).into(), value));
            self.wanted.extend(step.next);
            self.path.fuel = Held::new(fuel);
            let entry = self.load_at(self.program.procedure(callee).entry_cell());
            self.dispatch(entry);
        }
        ends.extend(self.park());
        ends
    }

    /// Saves what is live, and moves to the frame for a call. Without a stack map it is a last call.
    fn open_frame(&mut self, stack_map: Option<&StackMap>) {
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

    /// Exits if the procedure has none just now.
    fn nested_form(&mut self, callee: ProcId) -> Target {
        if self.form == Form::Nested && callee == self.walk.plan.owner {
            let function = &mut *self.cursor.func;
            let name = ExternalName::User(function.declare_imported_user_function(UserExternalName::new(0, 0)));
            let signature = function.signature.clone();
            let signature = function.import_signature(signature);
            return Target::Own(function.import_function(ExtFuncData {
                name,
                signature,
                colocated: true,
                patchable: false,
            }));
        }
        let address = self.load_at(&self.program.procedure(callee).native.nested);
        self.require(address);
        Target::At(address)
    }

    fn call_nested(&mut self, target: Target, fuel: Value, arguments: &[Term], stack_map: Option<&StackMap>) {
        let values: Vec<_> = [fuel].into_iter().chain(arguments.iter().map(|&argument| self.value(argument))).collect();
        let signature = self.cursor.func.import_signature(signature(CallConv::Tail, values.len(), 2));
        self.save_top();
        if self.form == Form::Nested && stack_map.is_none() {
            match target {
                Target::Own(own) => self.cursor.ins().return_call(own, &values),
                Target::At(address) => self.cursor.ins().return_call_indirect(signature, address, &values),
            };
            self.is_reachable = false;
            return;
        }
        // To the engine's own code, the pinned register is one that a callee must keep.
        let foreign = self
            .engine
            .map(|engine| (self.cursor.ins().get_pinned_reg(I64), self.cursor.ins().set_pinned_reg(engine)).0);
        let call = match target {
            Target::Own(own) => self.cursor.ins().call(own, &values),
            Target::At(address) => self.cursor.ins().call_indirect(signature, address, &values),
        };
        foreign.inspect(|&foreign| _ = self.cursor.ins().set_pinned_reg(foreign));
        let &[result, fuel] = self.cursor.func.dfg.inst_results(call) else { unreachable!("it has two results") };
        (self.path.heap, self.path.top, self.path.fuel, self.path.room) = (None, Held::AT_HOME, Held::AT_HOME, 0);
        // What the frame holds is cheaper to load again than to keep across a call.
        self.path.slots.iter_mut().filter(|slot| slot.is_saved).for_each(|slot| slot.content = None);
        let has_returned = self.is_word(fuel, IntCC::SignedGreaterThanOrEqual, 0);
        let (returned, unwinding) = self.split(has_returned);
        self.cursor.func.layout.set_cold(unwinding.block);
        self.resume(unwinding);
        self.pass_on_unwinding(result, stack_map);
        self.resume(returned);
        (self.path.fuel, self.path.is_dirty) = (Held::new(fuel), true);
        match stack_map {
            Some(_) => self.receive(Some(Term::unknown(result))),
            None => {
                let has_value = self.is_word(result, IntCC::NotEqual, NOTHING);
                let (with, without) = self.split(has_value);
                self.each([with], |this| this.leave(Some(Term::unknown(result))));
                self.each([without], |this| this.leave(None));
            }
        }
    }

    /// The callee has failed, or has written its frame at `image`.
    fn pass_on_unwinding(&mut self, image: Value, stack_map: Option<&StackMap>) {
        let has_exited = self.is_word(image, IntCC::NotEqual, FAILED);
        self.succeed_if(has_exited);
        self.make_cold();
        match stack_map {
            Some(stack_map) if self.form == Form::Nested => {
                self.store_word(image, 0, self.step().after as u64);
                self.store_word(image, 8, stack_map.extent.into());
                let own = self.plus(image, -i64::from(stack_map.extent));
                self.save_slots(own, stack_map.info().live.iter().copied());
                self.unwind(own);
            }
            _ => {
                self.open_frame(stack_map);
                self.pass_to(services::UNWOUND, image);
            }
        }
    }

    pub fn receive(&mut self, value: Option<Term>) {
        if let Some(slot) = self.step().instruction.result {
            self.set(Operand::First(slot), value.unwrap_or(Term::Const(Cell::TRUE)));
        }
    }

    pub fn give(&mut self) {
        if self.settle_choice() {
            let value = self.step().instruction.operands.first().map(|&operand| self.term(operand));
            if self.walk.inlining.is_some() { self.return_in_line(value) } else { self.leave(value) }
        }
    }

    pub fn leave(&mut self, value: Option<Term>) {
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
