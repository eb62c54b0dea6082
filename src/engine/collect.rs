//! The collector: precise, generational, and sliding.
//!
//! It marks the live cells above a floor in a bitmap and slides them down in order, so choice points
//! still divide the heap by age. A cell's new place is the number of marks below it. The floor is the
//! top of what survived last time, or zero for a full collection. Older cells that point above it are
//! all on the trail, because `boundary` is never below the floor.
//!
//! It runs only on entry to a procedure, where every frame is at a site that lists its live slots.

use super::meter::{Doing, Effort};
use super::{Engine, Undo};
use crate::term::control::{Steps, Stop, reserve, stop};
use crate::term::{Cell, Tag};

/// What the simulator takes marking and moving a live cell to be worth.
const INSTRUCTIONS_PER_CELL: u64 = 8;

#[derive(Default)]
struct Bitmap(Vec<u64>);

impl Bitmap {
    fn reset(&mut self, bits: usize) {
        self.0.clear();
        self.0.shrink_to(bits.max(1 << 16));
        reserve(&mut self.0, bits / 64 + 1);
        self.0.resize(bits / 64 + 1, 0);
    }

    /// Sets a bit, and says whether it was clear.
    #[inline(always)]
    fn insert(&mut self, bit: usize) -> bool {
        let (word, mask) = (&mut self.0[bit / 64], 1 << (bit % 64));
        let was_clear = *word & mask == 0;
        *word |= mask;
        was_clear
    }

    #[inline(always)]
    fn insert_range(&mut self, mut bit: usize, end: usize) {
        while bit < end {
            let count = (end - bit).min(64 - bit % 64);
            self.0[bit / 64] |= u64::MAX >> (64 - count) << (bit % 64);
            bit += count;
        }
    }

    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(usize)) {
        let mut steps = Steps::default();
        for (position, &(mut word)) in self.0.iter().enumerate() {
            while word != 0 {
                steps.step();
                visit(position * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

#[derive(Default)]
pub struct Collector {
    /// Whether an old cell has been changed without a trail entry.
    pub needs_full: bool,
    floor: usize,
    /// By distance above the floor.
    marks: Bitmap,
    /// For each word of `marks`, the new index of its first marked cell.
    destinations: Vec<usize>,
    /// The frame slots that are live.
    slots: Bitmap,
    /// The frames whose callers have been seen.
    frames: Bitmap,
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
                    heap[index + 1..index + size].iter().for_each(|&part| self.follow(part, &mut next));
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
        self.destinations[bit / 64] + (self.marks.0[bit / 64] & !(u64::MAX << (bit % 64))).count_ones() as usize
    }

    #[inline(always)]
    fn forward(&self, cell: Cell) -> Cell {
        if cell.is_pointer() { Cell::pointer(cell.tag(), self.destination(cell.index())) } else { cell }
    }

    /// Moves the marked cells down, and returns the new top.
    #[inline(always)]
    fn slide(&mut self, heap: &mut [Cell]) -> usize {
        self.destinations.clear();
        let mut top = self.floor;
        self.destinations.extend(self.marks.0.iter().map(|word| {
            top += word.count_ones() as usize;
            top - word.count_ones() as usize
        }));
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
        self.counters.collections += 1;
        self.program.meter.note_doing(Doing::Collecting);
        let mut collector = std::mem::take(&mut self.collector);
        collector.floor = if is_full || collector.needs_full { 0 } else { self.tenured / 8 };
        collector.marks.reset(self.heap.top() - collector.floor);
        collector.slots.reset(self.frame_cells() + arity + 2);
        collector.frames.reset(self.frame_cells());
        if collector.destinations.try_reserve(collector.marks.0.len()).is_err() {
            stop(Stop::OutOfMemory);
        }
        self.find_live_slots(&mut collector, arity);
        let mut changed: Vec<_> =
            self.trail.iter().map(|undo| undo.at / 8).filter(|&index| index < collector.floor).collect();
        changed.retain(|&index| collector.is_young(self.heap.cells[index]));
        changed.sort_unstable();
        changed.dedup();

        let (heap, steps) = (&self.heap.cells[..], &mut Steps::default());
        let slots = std::mem::take(&mut collector.slots);
        slots.each(|slot| collector.mark(heap, self.frame_cell(slot), steps));
        changed.iter().for_each(|&index| collector.mark(heap, heap[index], steps));
        collector.mark(heap, super::mutation::GLOBALS, steps);
        self.cleanups.iter().for_each(|cleanup| collector.mark(heap, cleanup.1, steps));
        self.loans.roots().for_each(|root| collector.mark(heap, *root, steps));
        self.each_needed_undo(|undo| {
            collector.mark(heap, Cell::pointer(Tag::Ref, undo.at / 8), steps);
            collector.mark(heap, undo.old, steps);
        });
        self.drop_needless_undos();

        let top = collector.slide_quickly(&mut self.heap.cells);
        self.heap.cells.truncate(top);
        let (live, slots_seen) = ((top - collector.floor) as u64, self.frame_cells() as u64);
        self.effort += Effort {
            instructions: INSTRUCTIONS_PER_CELL * live,
            slots: slots_seen,
            cells: 3 * live,
            ..Effort::default()
        };
        slots.each(|slot| self.set_frame_cell(slot, collector.forward(self.frame_cell(slot))));
        for index in changed {
            self.heap.cells[index] = collector.forward(self.heap.cells[index]);
        }
        self.loans
            .roots()
            .chain(self.cleanups.iter_mut().map(|cleanup| &mut cleanup.1))
            .for_each(|root| *root = collector.forward(*root));
        for undo in &mut self.trail {
            *undo = Undo { at: collector.destination(undo.at / 8) * 8, old: collector.forward(undo.old) };
        }
        for choice in &mut self.choices {
            choice.heap = collector.destination(choice.heap / 8) * 8;
        }
        (self.tenured, self.boundary) = (top * 8, top * 8);
        self.collector = Collector { slots, needs_full: false, ..collector };
    }

    /// Makes all that is young old without looking at it, for when nearly all of it would survive.
    pub(super) fn tenure_all(&mut self) {
        self.drop_needless_undos();
        (self.tenured, self.boundary) = (self.heap.top() * 8, self.heap.top() * 8);
    }

    /// The terms in the live slots. Only valid just after a collection.
    pub(super) fn live_slots(&self) -> Vec<Cell> {
        let mut terms = Vec::new();
        self.collector.slots.each(|slot| terms.push(self.frame_cell(slot)));
        terms
    }

    fn find_live_slots(&self, collector: &mut Collector, arity: usize) {
        let current = self.current_frame();
        collector.slots.insert_range(current.slot(0), current.slot(arity as u32));
        let resumptions = self.choices.iter().map(|choice| self.resumption(choice));
        let mut steps = Steps::default();
        for newest in self.caller_of(current).into_iter().chain(resumptions) {
            let mut next = Some(newest);
            while let Some(waiting) = next {
                steps.step();
                for &slot in waiting.site().info().live.iter() {
                    collector.slots.insert(waiting.frame.slot(slot));
                }
                next = self.caller_of(waiting.frame).filter(|_| collector.frames.insert(waiting.frame.0));
            }
        }
    }

    /// Visits the trail entries that backtracking needs: those for cells older than their choice point.
    fn each_needed_undo(&self, mut visit: impl FnMut(Undo)) {
        let mut end = self.trail.len();
        for choice in self.choices.iter().rev() {
            self.trail[choice.trail..end].iter().filter(|undo| undo.at < choice.heap).for_each(|undo| visit(*undo));
            end = choice.trail;
        }
    }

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
