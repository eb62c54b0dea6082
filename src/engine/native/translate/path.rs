//! Paths: what is known at a point of the code, and how paths split and merge.
//!
//! The interpreter keeps slots, the heap's top and the *fuel* (the calls left in this slice) in memory or in fixed
//! registers. Native code keeps them in Cranelift values, and stores them only when other code is going to look. A
//! [`Path`] records where each one is now, and which tags each slot may have, so that no test is made twice.
//!
//! The translator extends one path at a time. The others are *parked*, each as a [`CodeBranch`] at the end of an
//! unfinished block. Since the blocks are unfinished, a merge can still add to each of them what is needed to make them
//! agree. What then differs becomes a parameter of the block where they meet:
//!
//! ```text
//! one branch         the other          merged
//! r0 = v1, a pair    r0 = v1, a pair    r0 = v1, a pair
//! r2 = neg           r2 = pos           r2 = a block parameter, an atom
//! r3 = v7            r3 not set         r3 forgotten, since it is not live
//! ```

use super::choices::DelayedChoice;
use super::side_exits::SideExitId;
use super::{Form, Translator};
use crate::engine::code::{Operand, Slot, slot_offset};
use crate::engine::native::fields::{self, ROOM};
use crate::engine::native::profile::{Tags, tag_bit};
use crate::term::{Cell, Tag};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

/// What the translator knows of a term that will exist when the code runs.
#[derive(Clone, Copy, PartialEq)]
pub enum SymbolicTerm {
    Const(Cell),
    /// A mark that equals the height that the choice stack has now. It is computed only if it is needed, so a cut back
    /// to it is seen to pop nothing.
    Height,
    /// A cell that is in a Cranelift value, with the tags that it may have.
    Cell(Value, Tags),
    /// A pointer to a boxed float, and the float itself, which then need not be loaded.
    Float(Value, Value),
}

impl SymbolicTerm {
    pub fn unknown(cell: Value) -> SymbolicTerm {
        SymbolicTerm::Cell(cell, Tags::MAX)
    }

    pub fn tagged(cell: Value, tag: Tag) -> SymbolicTerm {
        SymbolicTerm::Cell(cell, tag_bit(tag))
    }

    pub fn tags(self) -> Tags {
        match self {
            SymbolicTerm::Const(constant) => tag_bit(constant.tag()),
            SymbolicTerm::Height => tag_bit(Tag::Int),
            SymbolicTerm::Cell(_, tags) => tags,
            SymbolicTerm::Float(..) => tag_bit(Tag::Boxed),
        }
    }
}

/// Something that has a place in memory, and may be in a register instead or as well.
#[derive(Clone, Copy, PartialEq)]
pub struct Cached<T> {
    /// `None` if it would have to be loaded.
    pub content: Option<T>,
    /// Whether its place in memory has been written.
    pub is_saved: bool,
}

impl<T> Cached<T> {
    pub const IN_MEMORY: Cached<T> = Cached { content: None, is_saved: true };

    pub fn new(content: T) -> Cached<T> {
        Cached { content: Some(content), is_saved: false }
    }

    pub fn unsaved(self) -> Option<T> {
        self.content.filter(|_| !self.is_saved)
    }
}

/// The state of the engine at one point of the code, as far as it is known.
#[derive(Clone)]
pub struct Path {
    /// A slot that has been saved is never saved again, even if it has since been resolved: backtracking may undo the
    /// bindings that were followed.
    pub slots: Vec<Cached<SymbolicTerm>>,
    /// The address of the engine frame. Nested code has none.
    pub frame: Option<Value>,
    /// The address of the heap, if it is in a register.
    pub heap: Option<Value>,
    /// The heap's top, in bytes.
    pub top: Cached<Value>,
    pub fuel: Cached<Value>,
    /// The heap bytes that are known to be free.
    pub room: usize,
    pub delayed: Option<DelayedChoice>,
    /// The two cells that a helper last compared, and their order, if nothing can have been bound since. Programs often
    /// test `X @< Y` and then `X == Y`.
    pub compared: Option<([Value; 2], Value)>,
    /// The side exit that guards take. It undoes all since the last snapshot, and has the interpreter go on from there.
    pub exit: SideExitId,
    /// Whether something has been done that `exit` cannot undo, so that the next instruction needs a new snapshot.
    pub needs_snapshot: bool,
}

impl Path {
    pub fn new(slots: usize) -> Path {
        Path {
            slots: vec![Cached::IN_MEMORY; slots],
            frame: None,
            heap: None,
            top: Cached::IN_MEMORY,
            fuel: Cached::IN_MEMORY,
            room: 0,
            delayed: None,
            compared: None,
            exit: 0,
            needs_snapshot: true,
        }
    }
}

/// A path that has been parked at the end of an unfinished block.
pub struct CodeBranch {
    pub block: Block,
    pub path: Path,
}

pub fn slots_in(mask: u64) -> impl Iterator<Item = Slot> {
    (0..Slot::from(u64::BITS - mask.leading_zeros())).filter(move |slot| mask >> slot & 1 == 1)
}

fn are_same<T: PartialEq>(branches: &[CodeBranch], part: impl Fn(&Path) -> T) -> bool {
    branches.iter().all(|branch| part(&branch.path) == part(&branches[0].path))
}

impl Translator<'_, '_> {
    /// The term's cell, as a Cranelift value.
    pub fn value(&mut self, term: SymbolicTerm) -> Value {
        match term {
            SymbolicTerm::Const(constant) => self.word(constant.bits()),
            SymbolicTerm::Height => {
                let height = self.field(self.choices.length);
                self.cursor.ins().ishl_imm_u(height, 3)
            }
            SymbolicTerm::Cell(cell, _) | SymbolicTerm::Float(cell, _) => cell,
        }
    }

    pub fn frame(&self) -> Value {
        self.path.frame.expect("only threaded code has a frame")
    }

    pub fn slot(&mut self, slot: Slot) -> SymbolicTerm {
        self.path.slots[slot as usize].content.unwrap_or_else(|| {
            let cell = self.load(self.frame(), slot_offset(slot).into());
            *self.path.slots[slot as usize].content.insert(SymbolicTerm::unknown(cell))
        })
    }

    /// An operand's term; a first occurrence becomes a new variable.
    pub fn term(&mut self, operand: Operand) -> SymbolicTerm {
        match operand {
            Operand::Const(constant) => SymbolicTerm::Const(constant),
            Operand::Slot(slot) => self.slot(slot),
            Operand::First(_) => {
                let at = self.allocate(1);
                let (address, variable) = (self.in_heap(at), self.new_variable(at, 0, operand));
                self.store(address, 0, variable);
                SymbolicTerm::tagged(variable, Tag::Ref)
            }
        }
    }

    /// Sets an operand to a variable whose cell is at `start + offset` in the heap. The caller must store it there.
    pub fn new_variable(&mut self, start: Value, offset: i64, operand: Operand) -> Value {
        let variable = self.plus(start, offset + Tag::Ref as i64);
        self.set(operand, SymbolicTerm::tagged(variable, Tag::Ref));
        variable
    }

    pub fn set(&mut self, operand: Operand, term: SymbolicTerm) {
        if let Operand::First(slot) | Operand::Slot(slot) = operand {
            self.path.slots[slot as usize] = Cached::new(term);
        }
    }

    /// Notes what a test has found an operand to be. Unlike `set`, it does not make the slot need saving.
    pub fn refine(&mut self, operand: Operand, term: SymbolicTerm) {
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
        if let Some(top) = self.path.top.unsaved() {
            self.set_field(fields::TOP, top);
        }
        self.path.top.is_saved = true;
    }

    pub fn save_fuel(&mut self) {
        if let Some(fuel) = self.path.fuel.unsaved() {
            self.set_field(fields::FUEL, fuel);
        }
        self.path.fuel.is_saved = true;
    }

    /// Allocates cells, which must fit in `ROOM`, and returns their offset in the heap. One guard serves several
    /// allocations in a row.
    pub fn allocate(&mut self, cells: usize) -> Value {
        let top = self.top();
        if self.path.room < cells * 8 {
            self.guard_room(top);
            self.path.room = ROOM;
        }
        self.path.room -= cells * 8;
        self.path.top = Cached::new(self.plus(top, cells as i64 * 8));
        top
    }

    pub fn guard_room(&mut self, top: Value) {
        let limit = self.field(fields::LIMIT);
        let has_room = self.is(top, IntCC::SignedLessThanOrEqual, limit);
        self.guard(has_room);
    }

    /// Splits the path into a branch in which the condition holds, and one in which it does not.
    pub fn split(&mut self, condition: Value) -> (CodeBranch, CodeBranch) {
        let (yes, no) = (self.block(), self.block());
        self.branch(condition, yes, no, &[]);
        self.is_reachable = false;
        (CodeBranch { block: yes, path: self.path.clone() }, CodeBranch { block: no, path: self.path.clone() })
    }

    /// Puts the current path aside, if there is one, to be resumed or merged later.
    pub fn park(&mut self) -> Option<CodeBranch> {
        let block = self.cursor.current_block().filter(|_| std::mem::take(&mut self.is_reachable))?;
        Some(CodeBranch { block, path: std::mem::replace(&mut self.path, Path::new(0)) })
    }

    pub fn resume(&mut self, branch: CodeBranch) {
        self.cursor.goto_bottom(branch.block);
        (self.path, self.is_reachable) = (branch.path, true);
    }

    /// Does some work on each branch, and returns those that it does not end.
    pub fn each(
        &mut self,
        branches: impl IntoIterator<Item = CodeBranch>,
        mut work: impl FnMut(&mut Self),
    ) -> Vec<CodeBranch> {
        let extend = |branch| {
            self.resume(branch);
            work(self);
            self.park()
        };
        branches.into_iter().filter_map(extend).collect()
    }

    /// Merges the branches that one instruction has split into, and goes on from there.
    pub fn rejoin(&mut self, branches: impl IntoIterator<Item = CodeBranch>) {
        let live = self.step().next.map_or(0, |next| self.pass.plan.steps[next].live);
        self.merge(branches.into_iter().collect(), live);
    }

    /// Makes one current path of any number of branches. `live` has a bit for each slot that is still needed.
    pub fn merge(&mut self, branches: Vec<CodeBranch>, live: u64) {
        let mut branches = self.agree_on_choice(branches);
        if branches.len() < 2 {
            self.is_reachable = false;
            if let Some(only) = branches.pop() {
                self.resume(only);
            }
            return;
        }
        // A slot that the branches keep in different places is saved in all of them, so that the frame has it.
        let location = |slot: Slot| {
            move |path: &Path| (path.slots[slot as usize].is_saved, path.slots[slot as usize].content.is_some())
        };
        let uneven: Vec<_> = slots_in(live).filter(|&slot| !are_same(&branches, location(slot))).collect();
        let tops_differ = !are_same(&branches, |path| path.top);
        let fuels_differ = !are_same(&branches, |path| path.fuel);
        let branches = self.each(branches, |this| {
            if this.form != Form::Nested {
                this.save_slots(this.frame(), uneven.iter().copied());
            }
            // These are loaded now, to be passed to the merged block.
            if tops_differ {
                this.top();
            }
            if fuels_differ {
                this.fuel();
            }
        });

        let block = self.block();
        let (mut merged, passed) = self.common_path(&branches, live, block);
        if tops_differ {
            merged.top = Cached::new(self.parameter(block));
        }
        if fuels_differ {
            merged.fuel = Cached::new(self.parameter(block));
        }
        for branch in branches {
            self.resume(branch);
            let terms: Vec<_> = passed.iter().map(|&slot| self.slot(slot)).collect();
            let mut arguments: Vec<_> = terms.into_iter().map(|term| self.value(term)).collect();
            arguments.extend(self.path.top.content.filter(|_| tops_differ));
            arguments.extend(self.path.fuel.content.filter(|_| fuels_differ));
            self.jump(block, &arguments);
        }
        self.resume(CodeBranch { block, path: merged });
    }

    /// A merged path has one delayed choice point, and one way to undo its bindings. Branches that differ in the first
    /// push their choice points, and those that differ only in the second trail their bindings.
    fn agree_on_choice(&mut self, branches: Vec<CodeBranch>) -> Vec<CodeBranch> {
        if !are_same(&branches, |path| path.delayed.as_ref().map(DelayedChoice::identity)) {
            self.each(branches, Self::push_delayed_choice)
        } else if !are_same(&branches, |path| path.delayed.as_ref().map(|delayed| delayed.fail)) {
            self.each(branches, Self::trail_delayed_bindings)
        } else {
            branches
        }
    }

    /// What is true in all the branches. Slots whose values differ become parameters of `block`, and are returned too.
    fn common_path(&mut self, branches: &[CodeBranch], live: u64, block: Block) -> (Path, Vec<Slot>) {
        let first = &branches[0].path;
        let paths = || branches.iter().map(|branch| &branch.path);
        let mut merged = Path {
            slots: vec![Cached::IN_MEMORY; first.slots.len()],
            heap: first.heap.filter(|_| are_same(branches, |path| path.heap)),
            compared: first.compared.filter(|_| are_same(branches, |path| path.compared)),
            room: paths().map(|path| path.room).min().unwrap_or(0),
            needs_snapshot: paths().any(|path| path.needs_snapshot || path.exit != first.exit),
            ..first.clone()
        };
        let mut passed = Vec::new();
        for slot in slots_in(live).map(|slot| slot as usize) {
            if paths().any(|path| path.slots[slot].content.is_none()) {
                continue;
            }
            merged.slots[slot] = first.slots[slot];
            if are_same(branches, |path| path.slots[slot].content) {
                continue;
            }
            let terms = || paths().filter_map(|path| path.slots[slot].content);
            let tags = terms().fold(0, |tags, term| tags | term.tags());
            // The branches may have the same cell, and differ only in what they know of its tag.
            let cell = |term: SymbolicTerm| if let SymbolicTerm::Cell(cell, _) = term { Some(cell) } else { None };
            let shared = terms().next().and_then(cell).filter(|&own| terms().all(|term| cell(term) == Some(own)));
            let value = match shared {
                Some(value) => value,
                None => {
                    passed.push(slot as Slot);
                    self.parameter(block)
                }
            };
            merged.slots[slot].content = Some(SymbolicTerm::Cell(value, tags));
        }
        (merged, passed)
    }
}
