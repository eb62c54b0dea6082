//! Delayed choice points, cuts and bindings.
//!
//! Most choice points are cut or failed into a few instructions after they are made. So `Try` pushes nothing: the
//! translator only remembers how things stood, and which variables have been bound since. (The literature calls this
//! *shallow backtracking*.) What comes next decides the cost:
//!
//! - A failure resets those variables, and jumps straight to the alternative.
//! - A cut forgets the choice point, and trails those of the variables that an older choice point needs.
//! - A call, a return or another `Try` *forces* it: it is pushed as it would have been at the `Try`.
//!
//! Take `max(X, Y, X) :- X >= Y, !.` with its third argument unbound:
//!
//! ```text
//! Try       r3! -> L2       notes the heap's top and the trail's length
//! Unify     r2, r0          binds r2, with no trail entry
//! IfAtMost  r1, r0 -> L4    if false, resets r2 and jumps to L2
//! Cut       r3              trails r2 if it is older than the newest real choice point
//! ```
//!
//! Neither outcome touches the choice stack. No snapshot is taken while a choice point is delayed, so a side exit
//! resets the variables too, and the interpreter starts again at or before the `Try`.

use super::path::{Cached, Path, SymbolicTerm};
use super::side_exits::{SideExit, SideExitId};
use super::{Form, Translator};
use crate::engine::code::{Op, slot_offset};
use crate::engine::execute::stubs;
use crate::engine::native::fields;
use crate::engine::native::plan::StepId;
use crate::engine::{Choice, Undo};
use crate::term::Tag;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use std::mem::offset_of;
use std::rc::Rc;

/// A choice point that the interpreter would have pushed by now, and native code has not.
#[derive(Clone)]
pub struct DelayedChoice {
    start: Rc<ChoiceStart>,
    /// The variables that have been bound and not trailed.
    bound: Vec<Value>,
    /// Whether any binding since the `Try` may be on the trail.
    has_trailed: bool,
    /// The side exit that undoes the bindings and goes to the alternative.
    pub fail: SideExitId,
}

/// How things stood at the `Try`.
struct ChoiceStart {
    step: StepId,
    slots: Vec<Cached<SymbolicTerm>>,
    top: Value,
    trail: Value,
    /// The side exits, to the interpreter and to the alternative, for when all bindings are on the trail.
    exit: SideExitId,
    fail: SideExitId,
}

impl DelayedChoice {
    /// Something that is equal for two paths only if they have delayed the same `Try`.
    pub fn identity(&self) -> SideExitId {
        self.start.fail
    }
}

/// The offset of a field, as `load` and `store` take it.
macro_rules! at {
    ($record:ty, $field:ident) => {
        offset_of!($record, $field) as i64
    };
}

impl Translator<'_, '_> {
    pub fn bind(&mut self, variable: SymbolicTerm, value: SymbolicTerm) {
        let (variable, value) = (self.plain_variable(variable), self.value(value));
        self.path.compared = None;
        match self.path.delayed.take() {
            Some(mut delayed) => {
                delayed.bound.push(variable);
                delayed.fail = self.add_side_exit(SideExit::Unbind(variable, delayed.fail));
                self.path.exit = self.add_side_exit(SideExit::Unbind(variable, self.path.exit));
                self.path.delayed = Some(delayed);
            }
            None => {
                let boundary = self.field(fields::BOUNDARY);
                self.trail_if_older(&[variable], boundary);
                self.path.needs_snapshot = true;
            }
        }
        let address = self.in_heap(variable);
        self.store(address, -(Tag::Ref as i64), value);
    }

    /// Trails those of the variables that lie below `boundary`. The trail's room is checked first for all of them,
    /// since a side exit would not take back an entry.
    fn trail_if_older(&mut self, variables: &[Value], boundary: Value) {
        let guard_room = |this: &mut Self, length: Value| {
            let (last, capacity) = (this.plus(length, variables.len() as i64 - 1), this.field(this.trail.capacity));
            let has_room = this.is(last, IntCC::UnsignedLessThan, capacity);
            this.guard(has_room);
        };
        if variables.len() > 1 {
            let length = self.field(self.trail.length);
            guard_room(self, length);
        }
        for &variable in variables {
            let (done, is_old) = (self.block(), self.is(variable, IntCC::UnsignedLessThan, boundary));
            self.unless(is_old, done, &[]);
            if self.form == Form::Nested {
                // Deterministic code mostly binds what it has just made.
                self.make_cold();
            }
            let length = self.field(self.trail.length);
            if variables.len() == 1 {
                guard_room(self, length);
            }
            let (entry, at) = (self.item(self.trail, length), self.plus(variable, -(Tag::Ref as i64)));
            self.store(entry, at!(Undo, at), at);
            self.store(entry, at!(Undo, old), variable);
            let length = self.plus(length, 1);
            self.set_field(self.trail.length, length);
            self.jump(done, &[]);
            self.cursor.goto_bottom(done);
        }
    }

    /// Moves the bindings made under a delayed choice point to the trail. The choice point stays delayed.
    pub fn trail_delayed_bindings(&mut self) {
        let Some(DelayedChoice { start, bound, .. }) = self.path.delayed.clone() else { return };
        self.trail_if_older(&bound, start.top);
        self.path.exit = start.exit;
        self.path.delayed = Some(DelayedChoice { fail: start.fail, start, bound: Vec::new(), has_trailed: true });
    }

    /// Emits the call of a helper that may bind variables. The helper knows nothing of a delayed choice point, so the
    /// boundary is moved for it, to make it trail what that choice point needs.
    pub fn with_real_trail(&mut self, work: impl FnOnce(&mut Self) -> Value) -> Value {
        self.trail_delayed_bindings();
        let Some(top) = self.path.delayed.as_ref().map(|delayed| delayed.start.top) else {
            self.path.needs_snapshot = true;
            return work(self);
        };
        let boundary = self.field(fields::BOUNDARY);
        self.set_field(fields::BOUNDARY, top);
        let result = work(self);
        self.set_field(fields::BOUNDARY, boundary);
        result
    }

    /// Pushes the delayed choice point, if there is one, before the current instruction. Returns false if that ends the
    /// path, as it does in nested code.
    pub fn force_choice(&mut self) -> bool {
        if self.path.delayed.is_some() {
            self.push_delayed_choice();
            if self.is_reachable {
                self.take_snapshot();
            }
        }
        self.is_reachable
    }

    /// Pushes the delayed choice point if the path is about to reach or pass its alternative. The pass goes only
    /// forward, so a later failure could not jump back there.
    pub fn keep_choice_ahead_of(&mut self, target: StepId) {
        let alternative = |delayed: &DelayedChoice| self.pass.plan.steps[delayed.start.step].targets.first().copied();
        if self.is_reachable && self.path.delayed.as_ref().and_then(alternative).is_some_and(|own| own <= target) {
            self.push_delayed_choice();
        }
    }

    pub fn push_delayed_choice(&mut self) {
        let Some(DelayedChoice { start, bound, .. }) = self.path.delayed.clone() else { return };
        if self.form == Form::Nested {
            return self.leave_nested_code();
        }
        let (height, capacity) = (self.field(self.choices.length), self.field(self.choices.capacity));
        let has_room = self.is(height, IntCC::UnsignedLessThan, capacity);
        self.guard(has_room);
        self.trail_if_older(&bound, start.top);
        let (step, frame) = (&self.pass.plan.steps[start.step], self.frame());
        // A `Watch` has no alternative, so failing into it only fails further.
        let (mut alternative, mut extent) = (stubs::SPENT.entry() as usize, slot_offset(0));
        if let Some(&target) = step.targets.first() {
            let stack_map = step.alternative_stack_map();
            (alternative, extent) = (step.alternative, stack_map.extent);
            self.entry_points.push(target);
            // The alternative needs its slots as they were, not as the bindings since have resolved them.
            let current = std::mem::replace(&mut self.path.slots, start.slots.clone());
            self.save_slots(frame, stack_map.info().live.iter().copied());
            self.path.slots = current;
            for &slot in stack_map.info().live.iter() {
                self.path.slots[slot as usize].is_saved = true;
            }
        }
        self.fix_heights(height);
        let (end, protected) = (self.plus(frame, extent.into()), self.field(fields::PROTECTED));
        let (protected, choice) = (self.cursor.ins().umax(end, protected), self.item(self.choices, height));
        self.store_word(choice, at!(Choice, alternative), alternative as u64);
        self.store(choice, at!(Choice, frame), frame);
        self.store(choice, at!(Choice, protected), protected);
        self.store(choice, at!(Choice, heap), start.top);
        self.store(choice, at!(Choice, trail), start.trail);
        let height = self.plus(height, 1);
        self.set_field(self.choices.length, height);
        self.set_field(fields::PROTECTED, protected);
        self.set_field(fields::BOUNDARY, start.top);
        (self.path.delayed, self.path.needs_snapshot) = (None, true);
    }

    /// Computes the marks that are known only as `SymbolicTerm::Height`, because the choice stack is about to change
    /// from this height.
    fn fix_heights(&mut self, height: Value) {
        for slot in 0..self.path.slots.len() {
            if self.path.slots[slot].content == Some(SymbolicTerm::Height) {
                self.path.slots[slot].content =
                    Some(SymbolicTerm::tagged(self.cursor.ins().ishl_imm_u(height, 3), Tag::Int));
            }
        }
    }

    pub fn try_else(&mut self) {
        if !self.force_choice() {
            return;
        }
        let (top, trail, alternative) = (self.top(), self.field(self.trail.length), self.step().targets.first());
        let fail = match alternative {
            Some(&step) => self.add_side_exit(SideExit::Alternative(step, Path { heap: None, ..self.path.clone() })),
            None => self.failure(),
        };
        let start = ChoiceStart {
            step: self.pass.step,
            slots: self.path.slots.clone(),
            top,
            trail,
            exit: self.add_side_exit(SideExit::Untrail(trail, self.path.exit)),
            fail: self.add_side_exit(SideExit::Untrail(trail, fail)),
        };
        self.path.delayed = Some(DelayedChoice { start: Rc::new(start), bound: Vec::new(), has_trailed: false, fail });
        self.set(self.operand(0), SymbolicTerm::Height);
        // An alternative that does not pop its choice point, such as that of `repeat`, needs a real one.
        let repeats = |&step: &StepId| !matches!(self.pass.plan.steps[step].instruction.op, Op::Trust | Op::Retry);
        if alternative.is_some_and(repeats) {
            self.push_delayed_choice();
        }
    }

    /// Whether this piece starts at the current step, and so was reached by backtracking into a real choice point.
    /// Otherwise the step is the alternative of a delayed one, and there is nothing to pop.
    fn is_resumed(&self) -> bool {
        self.form == Form::Threaded(self.pass.step)
    }

    pub fn retry(&mut self) {
        if !self.is_resumed() {
            return self.try_else();
        }
        let length = self.field(self.choices.length);
        let height = self.plus(length, -1);
        let (choice, mark) = (self.item(self.choices, height), self.cursor.ins().ishl_imm_u(height, 3));
        self.store_word(choice, at!(Choice, alternative), self.step().alternative as u64);
        self.set(self.operand(0), SymbolicTerm::tagged(mark, Tag::Int));
        self.entry_points.push(self.step().targets[0]);
        self.path.needs_snapshot = true;
    }

    pub fn trust(&mut self) {
        if self.is_resumed() {
            let length = self.field(self.choices.length);
            let height = self.plus(length, -1);
            self.pop_to(height);
        }
    }

    /// Pops choice points down to a height, which must be at least one and at most that of the stack.
    fn pop_to(&mut self, height: Value) {
        self.set_field(self.choices.length, height);
        let (above, size) = (self.item(self.choices, height), size_of::<Choice>() as i64);
        let protected = self.load(above, at!(Choice, protected) - size);
        let (heap, tenured) = (self.load(above, at!(Choice, heap) - size), self.field(fields::TENURED));
        let boundary = self.cursor.ins().umax(heap, tenured);
        self.set_field(fields::PROTECTED, protected);
        self.set_field(fields::BOUNDARY, boundary);
        self.path.needs_snapshot = true;
    }

    pub fn mark(&mut self) {
        if self.force_choice() {
            self.set(self.operand(0), SymbolicTerm::Height);
        }
    }

    fn drop_delayed_choice(&mut self) {
        let Some(DelayedChoice { bound, has_trailed, .. }) = self.path.delayed.take() else { return };
        if !bound.is_empty() {
            let boundary = self.field(fields::BOUNDARY);
            self.trail_if_older(&bound, boundary);
        }
        self.path.needs_snapshot = has_trailed || !bound.is_empty();
    }

    /// The height that the mark in the first operand stands for, and the height of the stack. The code exits for a cut
    /// below the fence, which concerns other workers. `None` if the path has ended.
    fn heights(&mut self) -> Option<(Value, Value)> {
        if self.form == Form::Nested {
            self.leave_nested_code();
            return None;
        }
        let mark = self.term(self.operand(0));
        let mark = self.value(mark);
        if self.term(self.operand(0)).tags() != 1 << Tag::Int as u8 {
            let is_plain = self.has_tag(mark, Tag::Int);
            self.guard(is_plain);
        }
        let (height, length) = (self.cursor.ins().ushr_imm_u(mark, 3), self.field(self.choices.length));
        let (fence, below) = (self.field(fields::FENCE), self.plus(height, -1));
        let (is_own, is_inside) = (
            self.is(height, IntCC::UnsignedGreaterThanOrEqual, fence),
            self.is(below, IntCC::UnsignedLessThan, length),
        );
        self.guard(is_own);
        self.guard(is_inside);
        self.fix_heights(length);
        Some((height, length))
    }

    pub fn cut(&mut self) {
        if self.term(self.operand(0)) == SymbolicTerm::Height {
            return self.drop_delayed_choice();
        }
        let Some((height, _)) = self.heights() else { return };
        self.drop_delayed_choice();
        self.pop_to(height);
    }

    /// The dynamic cut, which cuts only if no variable older than the mark has been bound since. Native code handles an
    /// unchanged trail, and a first entry that plainly binds such a variable. The rest is a side exit.
    pub fn commit(&mut self) {
        let is_clean =
            self.path.delayed.as_ref().is_none_or(|delayed| delayed.bound.is_empty() && !delayed.has_trailed);
        if is_clean && self.term(self.operand(0)) == SymbolicTerm::Height {
            return self.drop_delayed_choice();
        }
        if !self.force_choice() {
            return;
        }
        let Some((height, length)) = self.heights() else { return };
        let has_choice = self.is(height, IntCC::UnsignedLessThan, length);
        self.guard(has_choice);
        let choice = self.item(self.choices, height);
        let (since, entries) = (self.load(choice, at!(Choice, trail)), self.field(self.trail.length));
        let is_clean = self.is(since, IntCC::Equal, entries);
        let (clean, unclean) = self.split(is_clean);
        let mut ends = self.each([clean], |this| this.pop_to(height));
        ends.extend(self.each([unclean], |this| {
            // The usual case: the first binding is of an older variable, and the choice stays.
            let first = this.item(this.trail, since);
            let (at, born) = (this.load(first, at!(Undo, at)), this.load(choice, at!(Choice, heap)));
            let (is_old, alternative) =
                (this.is(at, IntCC::UnsignedLessThan, born), this.load(choice, at!(Choice, alternative)));
            this.guard(is_old);
            let (old, variable) = (this.load(first, at!(Undo, old)), this.plus(at, Tag::Ref as i64));
            let is_binding = this.is(old, IntCC::Equal, variable);
            this.guard(is_binding);
            let is_open = this.is_word(alternative, IntCC::NotEqual, stubs::SPENT.entry() as u64);
            this.guard(is_open);
        }));
        self.rejoin(ends);
    }
}
