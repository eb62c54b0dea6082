//! Suspending a consumer by copying its frames, and putting the copy back.
//!
//! The frames are those between the call and the table that it works for. Their stack maps say which slots are needed,
//! so the code itself is ordinary code, and may be native.
//!
//! The choice points of those frames have been used up by the time that the copy runs. So each mark that they hold is
//! given a new choice point with nothing to try. A cut then prunes what has been done since the answer came, and
//! `catch/3` still catches.

use super::calls::Cells;
use super::space::Word;
use super::terms::Terms;
use crate::engine::Engine;
use crate::engine::code::{FrameUse, Slot};
use crate::engine::execute::stubs;
use crate::engine::memory::ReturnAddress;
use crate::term::{Cell, Closed, Heap, Sym};
use smallvec::SmallVec;

/// Where each frame goes on, outermost first.
type Frames = SmallVec<[ReturnAddress; 2]>;

pub struct Continuation {
    frames: Frames,
    /// The call's targets, its delays, and then the slots of each frame.
    values: Values,
}

enum Values {
    Row(Box<[Word]>),
    /// A list, for terms with constraints or cycles.
    Copy(Box<Closed>),
}

impl Continuation {
    pub fn addresses(&self) -> impl Iterator<Item = usize> {
        self.frames.iter().map(|frame| frame.address())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.frames)
            + match &self.values {
                Values::Row(row) => size_of_val(&**row),
                Values::Copy(copy) => copy.bytes(),
            }
    }

    pub fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        match &self.values {
            Values::Row(row) => {
                for symbol in row.iter().filter_map(|word| word.symbol()) {
                    visit(symbol);
                }
            }
            Values::Copy(copy) => copy.each_symbol(visit),
        }
    }
}

/// The slots of a frame that are copied. That of `catch/3` also has those which only its choice point needs.
#[inline(always)]
fn copied_slots(info: &FrameUse) -> impl Iterator<Item = Slot> {
    let catcher = if info.catch.is_some() { stubs::CATCH.live_slots() } else { &[] };
    info.live.iter().chain(catcher).copied()
}

impl Engine {
    /// The continuation of the current frame. `None` if that is inside `findall/3` or a join, which cannot wait.
    pub(super) fn capture(&mut self, targets: &[Cell]) -> Option<Continuation> {
        if self.solving.bags.has_any_above(self.tabling.evaluation.innermost().height) {
            return None;
        }
        let mut waiting = SmallVec::<[_; 4]>::new();
        for caller in self.callers() {
            let is = |stub: &'static stubs::Stub| caller.address() == stub.entry() as usize;
            if is(&stubs::JOINED) {
                return None;
            }
            // A call that the debugger is watching has failed by the time that the copy runs.
            if !is(&stubs::EXIT_PORT) {
                waiting.push(caller);
            }
            if is(&stubs::NEW_ANSWER) {
                break;
            }
        }
        let mut cells = Cells::from_slice(targets);
        cells.push(self.delays());
        for caller in waiting.iter().rev() {
            cells.extend(copied_slots(caller.stack_map().info()).map(|slot| self.frame_cell(caller.frame.slot(slot))));
        }
        self.revise_known_terms();
        let (terms, heap) = (&mut self.tabling.terms, &mut self.heap);
        terms.start_row();
        let values = if cells.iter().all(|&cell| terms.intern(heap, cell, false).is_ok()) {
            Values::Row(terms.row[..].into())
        } else {
            let list = heap.list(&cells);
            Values::Copy(Box::new(heap.export(list)))
        };
        Some(Continuation { frames: waiting.iter().rev().map(|caller| caller.return_address()).collect(), values })
    }

    /// Puts the frames of a thawed continuation above the leader's. Returns its targets, of which it has this many.
    pub(super) fn resume<'a>(&mut self, thawed: &'a Thawed, targets: usize) -> &'a [Cell] {
        let (targets, rest) = thawed.values.split_at(targets);
        self.set_delays(rest[0]);
        let (mut values, mut marks) = (rest[1..].iter(), Marks::new());
        for &address in &thawed.frames {
            let stack_map = address.stack_map();
            self.open_frame(stack_map.extent as usize / 8);
            self.resume_at(address);
            let (frame, info) = (self.current_frame(), stack_map.info());
            for (slot, &value) in copied_slots(info).zip(&mut values) {
                self.set_frame_cell(frame.slot(slot), value);
            }
            if !info.marks.is_empty() {
                self.renew_marks(info, &mut marks);
            }
        }
        targets
    }

    fn renew_marks(&mut self, info: &FrameUse, marks: &mut Marks) {
        let mut own: SmallVec<[_; 4]> =
            info.marks.iter().map(|&slot| (self.heap.resolve(self.slot(slot)).index(), slot)).collect();
        own.sort_unstable();
        for (old, slot) in own {
            let is_catch = info.catch == Some(slot);
            let renewed = marks.iter().rev().take_while(|mark| mark.0 >= old).find(|mark| mark.0 == old && !is_catch);
            let height = renewed.map(|mark| mark.1).unwrap_or_else(|| {
                marks.push((old, self.choices.len()));
                self.push_stub_choice(if is_catch { &stubs::CATCH } else { &stubs::SPENT });
                self.choices.len() - 1
            });
            self.set_frame_cell(self.current_frame().slot(slot), Cell::count(height));
        }
    }
}

/// The heights that marks had, each with the one that stands for it now.
type Marks = SmallVec<[(usize, usize); 4]>;

/// A continuation whose values are in the heap.
pub(super) struct Thawed {
    frames: Frames,
    values: Cells,
}

impl Thawed {
    #[inline]
    pub fn new(continuation: &Continuation, terms: &mut Terms, heap: &mut Heap) -> Thawed {
        let values = match &continuation.values {
            Values::Row(row) => {
                terms.start_row();
                row.iter().map(|&word| terms.build(heap, word)).collect()
            }
            Values::Copy(copy) => {
                let list = heap.import(copy);
                heap.items(list).0.into()
            }
        };
        Thawed { frames: Frames::from_slice(&continuation.frames), values }
    }
}
