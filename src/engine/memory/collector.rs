//! The garbage collector: a generational, sliding mark-compact collector.
//!
//! It *slides* live cells down, and does not copy them elsewhere, because a choice point divides the heap by age:
//! backtracking frees all that is above its mark. Sliding keeps the order, so the marks stay true.
//!
//! 1. Choose a *floor*: the top of what survived last time, or zero for a full collection. Cells below it are old, and
//!    are neither read nor moved. The few that point above it are all on the trail, since every write below the floor is
//!    trailed. So the trail is the remembered set, with a list of the few writes that backtracking is not to undo.
//! 2. Mark, in a bitmap, the cells above the floor that the roots lead to. The collector runs only on entry to a
//!    procedure, where each waiting frame has a stack map that lists its live slots.
//! 3. Move each marked cell down. Its new index is the floor plus the number of marks below it, so pointers are updated
//!    by counting bits, and need no forwarding addresses.
//! 4. Update the roots, the trail and the choice points' marks in the same way.
//!
//! Take a floor of 10, one root that holds the list `[a,b]`, a dead term `f(x)`, and a choice point whose mark is 12:
//!
//! ```text
//! index   10  11   12   13  14  15          10  11   12  13
//! cell    a   →14  f/1  x   b   []    ⇒     a   →12  b   []
//! mark    1   1    0    0   1   1
//! ```
//!
//! Two marks lie below index 14, so the pointer to it becomes 10 + 2. Two lie below 12, so the choice point's mark stays
//! 12: backtracking still frees `b` and keeps `a`.

use super::bitmap::Bitmap;
use super::{RawHeap, pointer};
use crate::engine::Engine;
use crate::engine::meter::{Doing, Effort};
use crate::engine::solving::GLOBALS;
use crate::term::control::{Steps, Stop, reserve, stop};
use crate::term::{Cell, Tag};

/// What the simulator takes marking and moving a live cell to be worth.
const INSTRUCTIONS_PER_CELL: u64 = 8;

#[derive(Default)]
pub struct Collector {
    /// Whether an old cell may point at a young one without being in the remembered set.
    pub needs_full: bool,
    /// The old cells that have been overwritten for good, and so are not on the trail.
    pub overwritten: Vec<usize>,
    floor: usize,
    /// A bit for each live cell, by its distance above the floor.
    marks: Bitmap,
    /// For each word of `marks`, the new index of its first marked cell.
    destinations: Vec<usize>,
    /// The frame slots that were live at the last collection.
    pub(super) slots: Bitmap,
    /// The frames whose callers have been seen.
    frames: Bitmap,
    /// The pointers that marking has still to follow.
    pending: Vec<Cell>,
}

impl Collector {
    #[inline(always)]
    fn is_young(&self, cell: Cell) -> bool {
        cell.is_pointer() && cell.index() >= self.floor
    }

    fn mark(&mut self, heap: &[Cell], root: Cell, steps: &mut Steps) {
        let mut next = Some(root).filter(|&root| self.is_young(root));
        while let Some(cell) = next.take().or_else(|| self.pending.pop()) {
            steps.step();
            let (index, bit) = (cell.index(), cell.index() - self.floor);
            if cell.is(Tag::Struct) || cell.is(Tag::Boxed) {
                // Only pointers to the whole reach a header, so it stands for all its cells.
                if !self.marks.insert(bit) {
                    continue;
                }
                let header = heap[index];
                let size = if header.is_blob() { header.blob_cells() } else { 1 + header.arity() };
                self.marks.insert_range(bit + 1, bit + size);
                if !header.is_blob() {
                    for &part in &heap[index + 1..index + size] {
                        self.follow(part, &mut next);
                    }
                }
            } else {
                // The tail is followed last, which keeps `pending` short along a list.
                if !cell.is(Tag::Ref) && self.marks.insert(bit + 1) {
                    self.follow(heap[index + 1], &mut next);
                }
                if self.marks.insert(bit) {
                    self.follow(heap[index], &mut next);
                }
            }
        }
    }

    /// Has marking follow a cell next, if it is young. What was to be next is put off.
    #[inline(always)]
    fn follow(&mut self, cell: Cell, next: &mut Option<Cell>) {
        if self.is_young(cell)
            && let Some(postponed) = next.replace(cell)
        {
            reserve(&mut self.pending, 1);
            self.pending.push(postponed);
        }
    }

    /// Where the cell at an index, or else the next live one, will be.
    #[inline(always)]
    fn destination(&self, index: usize) -> usize {
        let Some(bit) = index.checked_sub(self.floor) else { return index };
        self.destinations[bit / 64] + (self.marks.words()[bit / 64] & !(u64::MAX << (bit % 64))).count_ones() as usize
    }

    #[inline(always)]
    fn forward(&self, cell: Cell) -> Cell {
        if cell.is_pointer() { pointer(cell.tag(), self.destination(cell.index())) } else { cell }
    }

    /// Where a compound term will be, if it is alive. A pointer to a pair's head alone does not keep the pair.
    fn survivor(&self, term: Cell) -> Option<Cell> {
        let is_kept = |index: usize| self.destination(index + 1) > self.destination(index);
        (is_kept(term.index()) && (term.is(Tag::Struct) || is_kept(term.index() + 1))).then(|| self.forward(term))
    }

    /// Moves the marked cells down, and returns the new top.
    #[inline(always)]
    fn slide(&mut self, heap: &mut [Cell]) -> usize {
        self.destinations.clear();
        let mut top = self.floor;
        self.destinations.extend(self.marks.words().iter().map(|word| {
            top += word.count_ones() as usize;
            top - word.count_ones() as usize
        }));
        // The bytes of a float or a string may look like pointers, and must be moved as they are.
        let (mut to, mut raw_until) = (self.floor, 0);
        self.marks.each(
            #[inline(always)]
            |bit| {
                let cell = heap[self.floor + bit];
                heap[to] = if bit < raw_until { cell } else { self.forward(cell) };
                if cell.is_blob() && bit >= raw_until {
                    raw_until = bit + cell.blob_cells();
                }
                to += 1;
            },
        );
        top
    }

    /// `slide`, with the processor's own instruction for counting bits where the build cannot assume it.
    fn slide_quickly(&mut self, heap: &mut [Cell]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("popcnt") {
            #[target_feature(enable = "popcnt")]
            fn slide(collector: &mut Collector, heap: &mut [Cell]) -> usize {
                collector.slide(heap)
            }
            // SAFETY: the processor was just seen to have the instruction.
            return unsafe { slide(self, heap) };
        }
        self.slide(heap)
    }
}

impl Engine {
    /// The engine must be entering a procedure with this many arguments.
    pub(super) fn collect(&mut self, arity: usize, is_full: bool) {
        self.debugging.counters.collections += 1;
        self.program.meter.note_doing(Doing::Collecting);
        self.revise_known_terms();
        // If marking runs out of memory, the remembered set is gone, and so the next collection must be a full one.
        let stand_in = Collector { needs_full: true, ..Collector::default() };
        let mut collector = std::mem::replace(&mut self.memory.collector, stand_in);
        collector.floor = if is_full || collector.needs_full { 0 } else { self.memory.tenured / 8 };
        collector.marks.reset(self.heap.top() - collector.floor);
        if collector.destinations.try_reserve(collector.marks.words().len()).is_err() {
            stop(Stop::OutOfMemory);
        }
        let slots = self.find_live_slots(&mut collector, arity);
        let remembered = self.remembered_set(&collector);
        self.drop_needless_undos();
        self.mark_live_cells(&mut collector, &slots, &remembered);

        let top = collector.slide_quickly(self.heap.raw());
        self.heap.raw().truncate(top);
        self.update_pointers(&collector, &slots, &remembered);
        (self.memory.tenured, self.dispatch.boundary) = (top * 8, top * 8);

        let (live, slots_seen) = ((top - collector.floor) as u64, self.frame_cells() as u64);
        let instructions = INSTRUCTIONS_PER_CELL * live;
        self.debugging.effort += Effort { instructions, slots: slots_seen, cells: 3 * live, ..Effort::default() };
        self.memory.collector = Collector { slots, needs_full: false, overwritten: Vec::new(), ..collector };
    }

    /// The positions in the frame stack of the slots that hold terms which are still needed.
    fn find_live_slots(&self, collector: &mut Collector, arity: usize) -> Bitmap {
        let (mut slots, current) = (std::mem::take(&mut collector.slots), self.current_frame());
        slots.reset(self.frame_cells() + arity + 2);
        slots.insert_range(current.slot(0), current.slot(arity as u32));
        self.each_waiting_frame(&mut collector.frames, |waiting| {
            for &slot in waiting.stack_map().info().live.iter() {
                slots.insert(waiting.frame.slot(slot));
            }
        });
        slots
    }

    /// The indexes of the old cells that point at young ones.
    fn remembered_set(&self, collector: &Collector) -> Vec<usize> {
        let changed = self.trail.iter().map(|undo| undo.at / 8).chain(collector.overwritten.iter().copied());
        let mut remembered: Vec<_> =
            changed.filter(|&index| index < collector.floor && collector.is_young(self.heap[index])).collect();
        remembered.sort_unstable();
        remembered.dedup();
        remembered
    }

    fn mark_live_cells(&mut self, collector: &mut Collector, slots: &Bitmap, remembered: &[usize]) {
        let steps = &mut Steps::default();
        self.each_root_term(slots, |heap, term| collector.mark(heap.cells(), *term, steps));
        let heap = self.heap.cells();
        collector.mark(heap, GLOBALS, steps);
        for &index in remembered {
            collector.mark(heap, heap[index], steps);
        }
        // Backtracking will write to these cells, so they must still be there.
        for undo in &self.trail {
            collector.mark(heap, pointer(Tag::Ref, undo.at / 8), steps);
        }
    }

    /// Updates all that points into the part of the heap that has slid.
    fn update_pointers(&mut self, collector: &Collector, slots: &Bitmap, remembered: &[usize]) {
        self.each_root_term(slots, |_, term| *term = collector.forward(*term));
        for &index in remembered {
            self.heap.raw()[index] = collector.forward(self.heap[index]);
        }
        for undo in &mut self.trail {
            undo.at = collector.destination(undo.at / 8) * 8;
        }
        for choice in &mut self.choices {
            choice.heap = collector.destination(choice.heap / 8) * 8;
        }
        self.tabling.terms.known.relocate(|term| collector.survivor(term), |index| collector.destination(index));
    }

    /// A cell has been given a pointer without a trail entry.
    pub(in crate::engine) fn remember_overwritten(&mut self, index: usize) {
        let (collector, old) = (&mut self.memory.collector, self.memory.tenured / 8);
        if collector.overwritten.len() > old {
            collector.needs_full = true;
        } else if index < old && collector.overwritten.last() != Some(&index) {
            collector.overwritten.push(index);
        }
    }

    /// Makes all that is young old without looking at it, for when nearly all of it would survive.
    pub(super) fn tenure_all(&mut self) {
        self.memory.collector.overwritten.clear();
        self.drop_needless_undos();
        (self.memory.tenured, self.dispatch.boundary) = (self.heap.top() * 8, self.heap.top() * 8);
    }

    /// Keeps only the trail entries that backtracking needs: those for cells older than their choice point.
    fn drop_needless_undos(&mut self) {
        let mut kept = 0;
        for height in 0..self.choices.len() {
            let end = self.choices.get(height + 1).map_or(self.trail.len(), |next| next.trail);
            let choice = &mut self.choices[height];
            for entry in std::mem::replace(&mut choice.trail, kept)..end {
                if self.trail[entry].at < choice.heap {
                    self.trail[kept] = self.trail[entry];
                    kept += 1;
                }
            }
        }
        self.trail.truncate(kept);
    }
}
