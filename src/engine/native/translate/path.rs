//! What is known at a point of the code, and how paths part and meet.

use super::choices::Pending;
use super::retreat::RetreatId;
use super::{Form, Translator};
use crate::engine::code::{Operand, Slot, slot_offset};
use crate::engine::native::fields::{self, ROOM};
use crate::engine::native::profile::{Tags, tag_bit};
use crate::term::{Cell, Tag};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Term {
    Const(Cell),
    /// The height that the choice stack has now.
    Height,
    /// With the tags that it may have.
    Cell(Value, Tags),
    /// A boxed float, and its number.
    Float(Value, Value),
}

impl Term {
    pub fn unknown(cell: Value) -> Term {
        Term::Cell(cell, Tags::MAX)
    }

    pub fn tagged(cell: Value, tag: Tag) -> Term {
        Term::Cell(cell, tag_bit(tag))
    }

    pub fn tags(self) -> Tags {
        match self {
            Term::Const(constant) => tag_bit(constant.tag()),
            Term::Height => tag_bit(Tag::Int),
            Term::Cell(_, tags) => tags,
            Term::Float(..) => tag_bit(Tag::Boxed),
        }
    }
}

/// Something with a home in memory, which may be in a register instead or as well.
#[derive(Clone, Copy, PartialEq)]
pub struct Held<T> {
    pub content: Option<T>,
    pub is_saved: bool,
}

impl<T> Held<T> {
    pub const AT_HOME: Held<T> = Held { content: None, is_saved: true };

    pub fn new(content: T) -> Held<T> {
        Held { content: Some(content), is_saved: false }
    }

    pub fn unsaved(self) -> Option<T> {
        self.content.filter(|_| !self.is_saved)
    }
}

#[derive(Clone)]
pub struct Path {
    /// A saved slot is never saved again: what it has since been resolved to may be undone.
    pub slots: Vec<Held<Term>>,
    /// `None` in nested code.
    pub frame: Option<Value>,
    pub heap: Option<Value>,
    pub top: Held<Value>,
    pub fuel: Held<Value>,
    /// The heap bytes that are known to be free.
    pub room: usize,
    pub pending: Option<Pending>,
    /// Undoes all since the last checkpoint, and has the interpreter go on from there.
    pub exit: RetreatId,
    /// Whether something has been done that `exit` cannot undo, so the next instruction needs a checkpoint.
    pub is_dirty: bool,
}

impl Path {
    pub fn new(slots: usize) -> Path {
        Path {
            slots: vec![Held::AT_HOME; slots],
            frame: None,
            heap: None,
            top: Held::AT_HOME,
            fuel: Held::AT_HOME,
            room: 0,
            pending: None,
            exit: 0,
            is_dirty: true,
        }
    }
}

/// A path that has been put down at the end of an unfinished block.
pub struct Branch {
    pub block: Block,
    pub path: Path,
}

pub fn slots_in(mask: u64) -> impl Iterator<Item = Slot> {
    (0..Slot::from(u64::BITS - mask.leading_zeros())).filter(move |slot| mask >> slot & 1 == 1)
}

fn are_same<T: PartialEq>(branches: &[Branch], part: impl Fn(&Path) -> T) -> bool {
    branches.iter().all(|branch| part(&branch.path) == part(&branches[0].path))
}

impl Translator<'_, '_> {
    pub fn value(&mut self, term: Term) -> Value {
        match term {
            Term::Const(constant) => self.word(constant.bits()),
            Term::Height => {
                let height = self.field(self.choices.length);
                self.cursor.ins().ishl_imm_u(height, 3)
            }
            Term::Cell(cell, _) | Term::Float(cell, _) => cell,
        }
    }

    pub fn frame(&self) -> Value {
        self.path.frame.expect("only threaded code has a frame")
    }

    pub fn slot(&mut self, slot: Slot) -> Term {
        self.path.slots[slot as usize].content.unwrap_or_else(|| {
            let cell = self.load(self.frame(), slot_offset(slot).into());
            *self.path.slots[slot as usize].content.insert(Term::unknown(cell))
        })
    }

    /// An operand's term; a first occurrence becomes a new variable.
    pub fn term(&mut self, operand: Operand) -> Term {
        match operand {
            Operand::Const(constant) => Term::Const(constant),
            Operand::Slot(slot) => self.slot(slot),
            Operand::First(_) => {
                let at = self.allocate(1);
                let (address, variable) = (self.in_heap(at), self.new_variable(at, 0, operand));
                self.store(address, 0, variable);
                Term::tagged(variable, Tag::Ref)
            }
        }
    }

    pub fn new_variable(&mut self, start: Value, offset: i64, operand: Operand) -> Value {
        let variable = self.plus(start, offset + Tag::Ref as i64);
        self.set(operand, Term::tagged(variable, Tag::Ref));
        variable
    }

    pub fn set(&mut self, operand: Operand, term: Term) {
        if let Operand::First(slot) | Operand::Slot(slot) = operand {
            self.path.slots[slot as usize] = Held::new(term);
        }
    }

    /// Notes what an operand has been found to be.
    pub fn refine(&mut self, operand: Operand, term: Term) {
        if let Operand::Slot(slot) = operand {
            self.path.slots[slot as usize].content = Some(term);
        }
    }

    pub fn save_slots(&mut self, frame: Value, slots: impl IntoIterator<Item = Slot>) {
        for slot in slots {
            if let Some(term) = self.path.slots[slot as usize].unsaved() {
                let value = self.value(term);
                self.store(frame, slot_offset(slot).into(), value);
                self.path.slots[slot as usize].is_saved = true;
            }
        }
    }

    pub fn heap(&mut self) -> Value {
        let heap = self.path.heap.unwrap_or_else(|| self.field(fields::HEAP));
        *self.path.heap.insert(heap)
    }

    pub fn top(&mut self) -> Value {
        let top = self.path.top.content.unwrap_or_else(|| self.field(fields::TOP));
        *self.path.top.content.insert(top)
    }

    pub fn fuel(&mut self) -> Value {
        let fuel = self.path.fuel.content.unwrap_or_else(|| self.field(fields::FUEL));
        *self.path.fuel.content.insert(fuel)
    }

    pub fn save_top(&mut self) {
        self.path.top.unsaved().inspect(|&top| self.set_field(fields::TOP, top));
        self.path.top.is_saved = true;
    }

    pub fn save_fuel(&mut self) {
        self.path.fuel.unsaved().inspect(|&fuel| self.set_field(fields::FUEL, fuel));
        self.path.fuel.is_saved = true;
    }

    /// The byte offset of some new cells, which must fit in `ROOM`.
    pub fn allocate(&mut self, cells: usize) -> Value {
        let top = self.top();
        if self.path.room < cells * 8 {
            self.require_room(top);
            self.path.room = ROOM;
        }
        self.path.room -= cells * 8;
        self.path.top = Held::new(self.plus(top, cells as i64 * 8));
        top
    }

    pub fn require_room(&mut self, top: Value) {
        let limit = self.field(fields::LIMIT);
        let has_room = self.is(top, IntCC::SignedLessThanOrEqual, limit);
        self.require(has_room);
    }

    /// Ends the path in one for which the condition holds, and one for which it does not.
    pub fn split(&mut self, condition: Value) -> (Branch, Branch) {
        let (yes, no) = (self.block(), self.block());
        self.cursor.ins().brif(condition, yes, &[], no, &[]);
        self.is_reachable = false;
        (Branch { block: yes, path: self.path.clone() }, Branch { block: no, path: self.path.clone() })
    }

    pub fn park(&mut self) -> Option<Branch> {
        let block = self.cursor.current_block().filter(|_| std::mem::take(&mut self.is_reachable))?;
        Some(Branch { block, path: std::mem::replace(&mut self.path, Path::new(0)) })
    }

    pub fn resume(&mut self, branch: Branch) {
        self.cursor.goto_bottom(branch.block);
        (self.path, self.is_reachable) = (branch.path, true);
    }

    /// Does some work on each branch, and returns those that it does not end.
    pub fn each(&mut self, branches: impl IntoIterator<Item = Branch>, mut work: impl FnMut(&mut Self)) -> Vec<Branch> {
        let extend = |branch| {
            self.resume(branch);
            work(self);
            self.park()
        };
        branches.into_iter().filter_map(extend).collect()
    }

    /// Goes on from the ends of the branches of one instruction.
    pub fn rejoin(&mut self, branches: impl IntoIterator<Item = Branch>) {
        let live = self.step().next.map_or(0, |next| self.walk.plan.steps[next].live);
        self.merge(branches.into_iter().collect(), live);
    }

    pub fn merge(&mut self, mut branches: Vec<Branch>, live: u64) {
        if !are_same(&branches, |path| path.pending.as_ref().map(Pending::identity)) {
            branches = self.each(branches, Self::push_pending_choice);
        } else if !are_same(&branches, |path| path.pending.as_ref().map(|pending| pending.fail)) {
            branches = self.each(branches, Self::trail_pending_bindings);
        }
        if branches.len() < 2 {
            self.is_reachable = false;
            return branches.into_iter().for_each(|branch| self.resume(branch));
        }
        let slots = || slots_in(live).map(|slot| slot as usize);
        let held = |slot: usize| move |path: &Path| (path.slots[slot].is_saved, path.slots[slot].content.is_some());
        let uneven: Vec<_> =
            slots().filter(|&slot| !are_same(&branches, held(slot))).map(|slot| slot as Slot).collect();
        let (tops_differ, fuels_differ) =
            (!are_same(&branches, |path| path.top), !are_same(&branches, |path| path.fuel));
        let mut branches = self.each(branches, |this| {
            if this.form != Form::Nested {
                this.save_slots(this.frame(), uneven.iter().copied());
            }
            tops_differ.then(|| this.top());
            fuels_differ.then(|| this.fuel());
        });

        let (block, first) = (self.block(), &branches[0].path);
        let paths = || branches.iter().map(|branch| &branch.path);
        let mut merged = Path {
            slots: vec![Held::AT_HOME; first.slots.len()],
            heap: first.heap.filter(|_| are_same(&branches, |path| path.heap)),
            room: paths().map(|path| path.room).min().unwrap_or(0),
            is_dirty: paths().any(|path| path.is_dirty || path.exit != first.exit),
            ..first.clone()
        };
        let mut passed = Vec::new();
        for slot in slots().filter(|&slot| paths().all(|path| path.slots[slot].content.is_some())) {
            merged.slots[slot] = first.slots[slot];
            let terms = || paths().filter_map(|path| path.slots[slot].content);
            let tags = terms().fold(0, |tags, term| tags | term.tags());
            let cell = |term: Term| if let Term::Cell(cell, _) = term { Some(cell) } else { None };
            if !are_same(&branches, |path| path.slots[slot].content) {
                let shared = terms().next().and_then(cell).filter(|&own| terms().all(|term| cell(term) == Some(own)));
                passed.extend(shared.is_none().then_some(slot as Slot));
                merged.slots[slot].content = Some(Term::Cell(shared.unwrap_or_else(|| self.parameter(block)), tags));
            }
        }
        if tops_differ {
            merged.top = Held::new(self.parameter(block));
        }
        if fuels_differ {
            merged.fuel = Held::new(self.parameter(block));
        }
        for branch in branches.drain(..) {
            self.resume(branch);
            let terms: Vec<_> = passed.iter().map(|&slot| self.slot(slot)).collect();
            let mut arguments: Vec<_> = terms.into_iter().map(|term| self.value(term)).collect();
            arguments.extend(self.path.top.content.filter(|_| tops_differ));
            arguments.extend(self.path.fuel.content.filter(|_| fuels_differ));
            self.jump(block, &arguments);
        }
        self.resume(Branch { block, path: merged });
    }
}
