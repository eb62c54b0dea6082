//! Or-parallelism: splitting an engine in two at a choice point, and joining the two again.
//!
//! 1. **Choose.** An idle worker steals the alternatives of the owner's oldest choice point, which likely hold the most
//!    work. That choice point becomes a *public node*.
//! 2. **Split.** The thief gets a *branch*: a copy of the engine as backtracking to the node would leave it. The owner
//!    keeps the choice point untouched, so a branch can be dropped at any time and nothing is lost but its work.
//! 3. **Run ahead.** The branch runs until it would have an effect, or fail below its node. It collects solutions and
//!    holds answers meanwhile. Its `floor` is the height of its node. A cut below that only lowers the floor, so a
//!    branch never waits to cut.
//! 4. **Absorb.** When the owner fails into the node it *dies back*: it turns into the branch, and adds what only it
//!    knew, such as the solutions that it had collected. If the program has changed since the split, it drops the branch
//!    and backtracks as usual.
//!
//! Take `findall(X-Y, (member(X, [1,2,3]), slow(X, Y)), L)`:
//!
//! ```text
//! owner   X = 1: slow(1, _) ──split── bag [1-a] ── fails into the node ──┐
//!                               │                                        ├── bag [1-a, 2-b], goes on with slow(3, _)
//! branch                        └──── X = 2: bag [2-b] ── X = 3: … ──────┘
//! ```
//!
//! The owner's solutions go first, so the list is that of a sequential run. The branch can be split in its turn.

use super::stolen::{Stolen, TaskId, Work};
use crate::engine::execute::stubs;
use crate::engine::memory::{Frame, Frames, RawHeap, Suspended, headroom};
use crate::engine::run::SLICE;
use crate::engine::{Choice, Engine, Program};
use crate::ir::ProcId;
use crate::term::Heap;
use crate::term::control::{check_interrupts, reserve};

/// A split means that a worker was idle, and then others often are too. So the owner's next slices are short, and it
/// soon looks for another request.
const SLICE_AFTER_SPLIT: isize = 255;

#[derive(Default)]
pub struct Branch {
    /// The choice points below this height are another engine's to backtrack into. Zero for none.
    pub floor: usize,
    /// The program's count of changes when this engine was last known to be up to date.
    changes: u64,
    /// Whether it has updated an immediate predicate, which doing its work again would repeat.
    pub(super) is_irrevocable: bool,
    /// The branch that it has died back to, once that has stopped; `None` inside if it is gone.
    pub arrived: Option<(TaskId, Option<Box<Engine>>)>,
    /// The frame stack that this engine had before it turned into a branch, for the next split to use.
    spare_stack: Option<Frames>,
}

impl Branch {
    pub fn new(program: &Program) -> Branch {
        Branch { changes: program.changes(), ..Branch::default() }
    }
}

impl Engine {
    /// Whether it has only just started, or been split.
    pub fn is_young(&self) -> bool {
        self.dispatch.longest_slice < SLICE
    }

    pub fn take_spare_stack(&mut self) -> Option<Frames> {
        self.sharing.branch.spare_stack.take()
    }

    /// Whether the program has changed since this engine, running ahead, looked at it.
    pub(in crate::engine) fn is_stale(&self) -> bool {
        self.sharing.branch.changes != self.program.changes() && !self.sharing.branch.is_irrevocable
    }

    /// The heights that a waiting frame may yet cut to, each with the position of the slot that holds it.
    pub(super) fn pending_cuts(&self, waiting: Suspended) -> impl Iterator<Item = (usize, usize)> {
        let positions = waiting.stack_map().info().cuts.iter().map(move |&slot| waiting.frame.slot(slot));
        positions.map(|position| (self.frame_cell(position).index(), position))
    }

    /// The height of the oldest choice point worth stealing, and the bytes that a copy would take.
    /// Only valid after `Event::Poll`.
    ///
    /// An alternative that its own clause is about to cut is speculative. It is offered only as a last
    /// resort, and only if the program has a commit that it could win.
    pub fn find_node(&mut self) -> Option<(usize, usize)> {
        self.kill_stale_branches();
        let end = self.tabling.floor().unwrap_or(self.choices.len());
        let mut open = (self.sharing.branch.floor..end).filter(|&height| self.is_open(height)).peekable();
        let oldest = *open.peek()?;
        let below = Frame(self.frames.position(self.choices[oldest].frame));
        let callers = self.callers().take_while(|caller| caller.frame >= below);
        let mut cuts: Vec<_> =
            callers.flat_map(|caller| self.pending_cuts(caller).map(move |(mark, _)| (caller.frame, mark))).collect();
        cuts.sort_unstable();
        let is_speculative = |height: usize| {
            let frame = self.resumption(&self.choices[height]).frame;
            let lowest_cut = cuts.get(cuts.partition_point(|cut| cut.0 < frame));
            lowest_cut.is_some_and(|&(own, mark)| own == frame && mark <= height)
        };
        let height = open.find(|&height| !is_speculative(height)).or(self.program.has_commits().then_some(oldest))?;
        let node = &self.choices[height];
        let bytes = node.heap
            + 8 * self.frames.position(node.protected)
            + 16 * node.trail
            + size_of_val(&self.choices[..height]);
        (self.has_room_to_speculate(bytes) && !self.counts_calls_at(height)).then_some((height, bytes))
    }

    /// Whether the choice point at this height has alternatives that may be stolen, and have not been.
    fn is_open(&self, height: usize) -> bool {
        let choice = &self.choices[height];
        choice.has_work()
            && !self.resumption(choice).stack_map().info().is_sequential
            && !self.sharing.stolen.open.iter().any(|stolen| stolen.is_node_at(height))
    }

    /// The procedure that pushed the choice point at this height, and then its callers, innermost first.
    pub fn procedures_at_node(&self, height: usize) -> impl Iterator<Item = ProcId> {
        let innermost = self.resumption(&self.choices[height]);
        let frames = std::iter::successors(Some(innermost), |callee| self.caller_of(callee.frame));
        frames.filter_map(|waiting| waiting.stack_map().info().owner)
    }

    /// Frees the nodes whose branches a change to the program has spoilt.
    fn kill_stale_branches(&mut self) {
        let changes = self.program.changes();
        if !self.program.has_immediates() {
            self.kill_stolen(|stolen| stolen.work == Work::Node && stolen.changes != changes);
        }
    }

    /// Makes the choice point at this height a public node, and returns the branch that has its alternatives.
    pub fn split(&mut self, task: TaskId, height: usize, spare: impl FnOnce() -> Option<Frames>) -> Box<Engine> {
        let node = self.choices[height];
        let mut branch = Engine::empty(self.program.clone());
        branch.heap = self.heap_at(&node);
        branch.trail = self.trail[..node.trail].to_vec();
        if let Some(stack) = self.take_spare_stack().or_else(spare) {
            branch.adopt_stack(stack);
        }
        // Its slices start short, so that it can be split again soon, but its stack need not grow step by step.
        branch.ensure_frames(headroom(SLICE));
        branch.copy_frames(self, &self.choices[..=height]);
        branch.memory.resemble(&self.memory, node.heap);
        self.split_roots(&mut branch, height);
        (branch.sharing.branch.floor, branch.sharing.has_copies) = (height, self.sharing.has_copies);
        branch.set_fence();
        branch.fail();

        let (work, changes) = (Work::Node, self.program.changes());
        let stolen = Stolen { task, work, height: height + 1, variables: Vec::new(), changes, pcall: None };
        self.sharing.stolen.open.push(stolen);
        self.set_fence();
        self.dispatch.longest_slice = self.dispatch.longest_slice.min(SLICE_AFTER_SPLIT);
        branch
    }

    /// A copy of the heap as backtracking to a choice point would leave it.
    fn heap_at(&self, node: &Choice) -> Heap {
        let mut heap = Heap::default();
        let cells = heap.raw();
        reserve(cells, node.heap / 8 + 1024);
        for piece in self.heap.cells()[..node.heap / 8].chunks(1 << 20) {
            check_interrupts();
            cells.extend_from_slice(piece);
        }
        for undo in self.trail[node.trail..].iter().rev().filter(|undo| undo.at < node.heap) {
            cells[undo.at / 8] = undo.old;
        }
        heap
    }

    /// Answers an `Event::DieBack`.
    pub fn arrive_at(&mut self, task: TaskId, branch: Option<Box<Engine>>) {
        self.sharing.branch.arrived = Some((task, branch));
    }

    /// Turns into the branch of the newest choice point, unless its work is spoilt.
    pub(in crate::engine) fn absorb(&mut self, task: TaskId, branch: Option<Box<Engine>>) {
        self.sharing.stolen.open.retain(|stolen| stolen.task != task);
        self.set_fence();
        let Some(mut branch) = branch else { return };
        if branch.is_stale() {
            return self.sharing.stolen.kill_all_of(&mut branch.sharing.stolen);
        }
        std::mem::swap(self, &mut branch);
        // From here on `self` is what was the branch.
        let (mut owner, floor) = (branch, self.sharing.branch.floor);
        self.debugging.absorb(&owner.debugging);
        self.sharing.has_turn = owner.sharing.has_turn;
        self.sharing.branch.floor = floor.min(owner.sharing.branch.floor);
        self.sharing.branch.changes = owner.sharing.branch.changes;
        self.sharing.branch.is_irrevocable |= owner.sharing.branch.is_irrevocable;
        // The owner may have made a soft cut below the node since the split.
        for (own, theirs) in self.choices.iter_mut().zip(&owner.choices).take(floor) {
            if theirs.alternative == stubs::SPENT.entry() {
                own.alternative = theirs.alternative;
            }
        }
        self.absorb_roots(&mut owner, floor);
        self.set_fence();
        self.sharing.branch.spare_stack = owner.frames.take_if_small();
    }
}
