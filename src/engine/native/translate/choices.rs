//! Choice points and bindings.
//!
//! `Try` pushes nothing. Its choice is *pending* until a call, a return or another choice needs it to
//! be real. A failure before that resets the few variables bound and jumps to the alternative, and a
//! cut before that only trails them.

use super::path::{Held, Path, Term};
use super::retreat::{Retreat, RetreatId};
use super::{Form, Translator};
use crate::engine::code::{Op, Operand, slot_offset};
use crate::engine::execute::stubs;
use crate::engine::native::fields;
use crate::engine::native::plan::StepId;
use crate::engine::{Choice, Undo};
use crate::term::{Cell, Tag};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use std::mem::offset_of;
use std::rc::Rc;

#[derive(Clone)]
pub struct Pending {
    start: Rc<Start>,
    /// The variables that have been bound and not trailed.
    bound: Vec<Value>,
    has_trailed: bool,
    pub fail: RetreatId,
}

/// How things stood at the `Try`.
struct Start {
    step: StepId,
    slots: Vec<Held<Term>>,
    top: Value,
    trail: Value,
    /// The retreats for when all bindings are on the trail.
    exit: RetreatId,
    fail: RetreatId,
}

impl Pending {
    pub fn identity(&self) -> RetreatId {
        self.start.fail
    }
}

macro_rules! at {
    ($record:ty, $field:ident) => {
        offset_of!($record, $field) as i64
    };
}

impl Translator<'_, '_> {
    pub fn bind(&mut self, variable: Term, value: Term) {
        let (variable, value) = (self.plain_variable(variable), self.value(value));
        match self.path.pending.take() {
            Some(mut pending) => {
                pending.bound.push(variable);
                pending.fail = self.retreat(Retreat::Unbind(variable, pending.fail));
                self.path.exit = self.retreat(Retreat::Unbind(variable, self.path.exit));
                self.path.pending = Some(pending);
            }
            None => {
                let boundary = self.field(fields::BOUNDARY);
                self.trail_if_older(&[variable], boundary);
                self.path.is_dirty = true;
            }
        }
        let address = self.in_heap(variable);
        self.store(address, -(Tag::Ref as i64), value);
    }

    /// Exits, if it must, before it has made any entry.
    fn trail_if_older(&mut self, variables: &[Value], boundary: Value) {
        let require_room = |this: &mut Self, length: Value| {
            let (last, capacity) = (this.plus(length, variables.len() as i64 - 1), this.field(this.trail.capacity));
            let has_room = this.is(last, IntCC::UnsignedLessThan, capacity);
            this.require(has_room);
        };
        if variables.len() > 1 {
            let length = self.field(self.trail.length);
            require_room(self, length);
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
                require_room(self, length);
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

    pub fn trail_pending_bindings(&mut self) {
        let Some(Pending { start, bound, .. }) = self.path.pending.clone() else { return };
        self.trail_if_older(&bound, start.top);
        self.path.exit = start.exit;
        self.path.pending = Some(Pending { fail: start.fail, start, bound: Vec::new(), has_trailed: true });
    }

    /// Lets the engine bind variables.
    pub fn with_real_trail(&mut self, work: impl FnOnce(&mut Self) -> Value) -> Value {
        self.trail_pending_bindings();
        let Some(top) = self.path.pending.as_ref().map(|pending| pending.start.top) else {
            self.path.is_dirty = true;
            return work(self);
        };
        let boundary = self.field(fields::BOUNDARY);
        self.set_field(fields::BOUNDARY, top);
        let result = work(self);
        self.set_field(fields::BOUNDARY, boundary);
        result
    }

    /// Makes a pending choice real before the current instruction. False if that ends the path.
    pub fn settle_choice(&mut self) -> bool {
        if self.path.pending.is_some() {
            self.push_pending_choice();
            self.is_reachable.then(|| self.checkpoint());
        }
        self.is_reachable
    }

    /// A failure can only jump forward.
    pub fn keep_choice_ahead_of(&mut self, target: StepId) {
        let alternative = |pending: &Pending| self.walk.plan.steps[pending.start.step].targets.first().copied();
        if self.is_reachable && self.path.pending.as_ref().and_then(alternative).is_some_and(|own| own <= target) {
            self.push_pending_choice();
        }
    }

    pub fn push_pending_choice(&mut self) {
        let Some(Pending { start, bound, .. }) = self.path.pending.clone() else { return };
        if self.form == Form::Nested {
            return self.leave_nested_code();
        }
        let (height, capacity) = (self.field(self.choices.length), self.field(self.choices.capacity));
        let has_room = self.is(height, IntCC::UnsignedLessThan, capacity);
        self.require(has_room);
        self.trail_if_older(&bound, start.top);
        let (step, frame) = (&self.walk.plan.steps[start.step], self.frame());
        let (mut alternative, mut extent) = (stubs::SPENT.entry() as usize, slot_offset(0));
        if let Some(&target) = step.targets.first() {
            let stack_map = step.alternative_site();
            (alternative, extent) = (step.alternative, stack_map.extent);
            self.wanted.push(target);
            // The alternative needs its slots as they were, not as the bindings since have resolved them.
            let current = std::mem::replace(&mut self.path.slots, start.slots.clone());
            self.save_slots(frame, stack_map.info().live.iter().copied());
            self.path.slots = current;
            stack_map.info().live.iter().for_each(|&slot| self.path.slots[slot as usize].is_saved = true);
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
        (self.path.pending, self.path.is_dirty) = (None, true);
    }

    /// Gives the marks their values, because the choice stack is about to change from this height.
    fn fix_heights(&mut self, height: Value) {
        for slot in 0..self.path.slots.len() {
            if self.path.slots[slot].content == Some(Term::Height) {
                self.path.slots[slot].content = Some(Term::tagged(self.cursor.ins().ishl_imm_u(height, 3), Tag::Int));
            }
        }
    }

    pub fn try_else(&mut self) {
        if !self.settle_choice() {
            return;
        }
        let (top, trail, alternative) = (self.top(), self.field(self.trail.length), self.step().targets.first());
        let fail = match alternative {
            Some(&step) => self.retreat(Retreat::Alternative(step, Path { heap: None, ..self.path.clone() })),
            None => self.failure(),
        };
        let start = Start {
            step: self.walk.step,
            slots: self.path.slots.clone(),
            top,
            trail,
            exit: self.retreat(Retreat::Untrail(trail, self.path.exit)),
            fail: self.retreat(Retreat::Untrail(trail, fail)),
        };
        self.path.pending = Some(Pending { start: Rc::new(start), bound: Vec::new(), has_trailed: false, fail });
        self.set(self.operand(0), Term::Height);
        let repeats = |&step: &StepId| !matches!(self.walk.plan.steps[step].instruction.op, Op::Trust | Op::Retry);
        if alternative.is_some_and(repeats) {
            self.push_pending_choice();
        }
    }

    /// Whether the engine has backtracked to here. If not, the choice was never pushed.
    fn is_resumed(&self) -> bool {
        self.form == Form::Threaded(self.walk.step)
    }

    pub fn retry(&mut self) {
        if !self.is_resumed() {
            return self.try_else();
        }
        let length = self.field(self.choices.length);
        let height = self.plus(length, -1);
        let (choice, mark) = (self.item(self.choices, height), self.cursor.ins().ishl_imm_u(height, 3));
        self.store_word(choice, at!(Choice, alternative), self.step().alternative as u64);
        self.set(self.operand(0), Term::tagged(mark, Tag::Int));
        self.wanted.push(self.step().targets[0]);
        self.path.is_dirty = true;
    }

    pub fn trust(&mut self) {
        if self.is_resumed() {
            let length = self.field(self.choices.length);
            let height = self.plus(length, -1);
            self.pop_to(height);
        }
    }

    /// The height must be at least one, and at most that of the stack.
    fn pop_to(&mut self, height: Value) {
        self.set_field(self.choices.length, height);
        let (above, size) = (self.item(self.choices, height), size_of::<Choice>() as i64);
        let protected = self.load(above, at!(Choice, protected) - size);
        let (heap, tenured) = (self.load(above, at!(Choice, heap) - size), self.field(fields::TENURED));
        let boundary = self.cursor.ins().umax(heap, tenured);
        self.set_field(fields::PROTECTED, protected);
        self.set_field(fields::BOUNDARY, boundary);
        self.path.is_dirty = true;
    }

    pub fn mark(&mut self) {
        if self.settle_choice() {
            self.set(self.operand(0), Term::Height);
        }
    }

    fn drop_pending_choice(&mut self) {
        let Some(Pending { bound, has_trailed, .. }) = self.path.pending.take() else { return };
        if !bound.is_empty() {
            let boundary = self.field(fields::BOUNDARY);
            self.trail_if_older(&bound, boundary);
        }
        self.path.is_dirty = has_trailed || !bound.is_empty();
    }

    /// The height that a real mark stands for, and that of the stack.
    fn heights(&mut self) -> Option<(Value, Value)> {
        if self.form == Form::Nested {
            self.leave_nested_code();
            return None;
        }
        let mark = self.term(self.operand(0));
        let mark = self.value(mark);
        if self.term(self.operand(0)).tags() != 1 << Tag::Int as u8 {
            let is_plain = self.has_tag(mark, Tag::Int);
            self.require(is_plain);
        }
        let (height, length) = (self.cursor.ins().ushr_imm_u(mark, 3), self.field(self.choices.length));
        let (fence, below) = (self.field(fields::FENCE), self.plus(height, -1));
        let (is_own, is_inside) = (
            self.is(height, IntCC::UnsignedGreaterThanOrEqual, fence),
            self.is(below, IntCC::UnsignedLessThan, length),
        );
        self.require(is_own);
        self.require(is_inside);
        self.fix_heights(length);
        Some((height, length))
    }

    pub fn cut(&mut self) {
        if self.term(self.operand(0)) == Term::Height {
            return self.drop_pending_choice();
        }
        let Some((height, _)) = self.heights() else { return };
        self.drop_pending_choice();
        self.pop_to(height);
    }

    pub fn commit(&mut self) {
        let is_clean =
            self.path.pending.as_ref().is_none_or(|pending| pending.bound.is_empty() && !pending.has_trailed);
        if is_clean && self.term(self.operand(0)) == Term::Height {
            return self.drop_pending_choice();
        }
        let Some((height, length)) = self.settle_choice().then(|| self.heights()).flatten() else { return };
        let has_choice = self.is(height, IntCC::UnsignedLessThan, length);
        self.require(has_choice);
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
            this.require(is_old);
            let (old, variable) = (this.load(first, at!(Undo, old)), this.plus(at, crate::term::Tag::Ref as i64));
            let is_binding = this.is(old, IntCC::Equal, variable);
            this.require(is_binding);
            let is_open = this.is_word(alternative, IntCC::NotEqual, stubs::SPENT.entry() as u64);
            this.require(is_open);
        }));
        self.rejoin(ends);
    }

    pub fn fork(&mut self) {
        if self.operand(1) == Operand::Const(Cell::TRUE) {
            return self.mark();
        } else if !self.settle_choice() {
            return;
        }
        let allowed = self.subject(1);
        let Some(allowed) = self.resolve(allowed) else { return };
        let (allowed, ticket) = (self.value(allowed), self.value(Term::Height));
        let is_allowed = self.is_word(allowed, IntCC::Equal, Cell::TRUE.bits());
        let withheld = self.plus(ticket, crate::engine::sharing::offered(crate::term::Cell::int(0)).bits() as i64);
        let ticket = self.cursor.ins().select(is_allowed, ticket, withheld);
        self.set(self.operand(0), Term::unknown(ticket));
    }

    pub fn wait(&mut self) {
        if self.settle_choice() && self.term(self.operand(0)) != Term::Height {
            let ticket = self.term(self.operand(0));
            let (ticket, height) = (self.value(ticket), self.value(Term::Height));
            let has_no_choice_since = self.is(ticket, IntCC::Equal, height);
            self.require(has_no_choice_since);
        }
    }

    /// A fork that nobody has taken needs nothing done.
    pub fn join(&mut self) {
        let ticket = self.term(self.operand(0));
        if ticket != Term::Height {
            let ticket = self.value(ticket);
            let is_untaken = self.has_tag(ticket, Tag::Int);
            self.require(is_untaken);
        }
        self.step().targets.first().inspect(|&&inline| self.go_to(inline));
    }
}
