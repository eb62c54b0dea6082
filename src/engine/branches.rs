//! Or-parallelism: lending the alternatives of a choice point, which makes it a *public node*.
//!
//! The borrower, a *branch*, is a copy of the engine as backtracking to the node would leave it. It
//! runs ahead until it would have an effect, or fail below the node. The owner keeps the choice point
//! untouched, so a branch can be dropped at any time and nothing is lost but its work.
//!
//! When the owner *dies back* to the node it turns into the branch, adding what only it knows: the
//! solutions it has collected, and its other loans. A branch's cut below its node only lowers its
//! `floor` at first, and prunes the owner's other branches then, so it never has to wait.

use super::frames::{Frame, Frames, Suspended};
use super::loans::TaskId;
use super::{Answer, Engine, Event};
use crate::term::Heap;
use crate::term::control::reserve;
use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;

/// How many answers, and how many bytes of them, a branch may find ahead of their being asked for.
const HELD: (usize, usize) = (4096, 16 << 20);
/// When one worker was idle, more often are.
const SLICE_AFTER_SPLIT: isize = 255;

#[derive(Default)]
pub struct Branch {
    /// The choice points below this height are another engine's to backtrack into. Zero for none.
    pub floor: usize,
    /// Whether this engine's answers are the query's, between which nothing can change the program.
    pub may_hold: bool,
    pub held: VecDeque<Answer>,
    held_bytes: usize,
    /// The program's count of changes when this engine was last known to be up to date.
    pub changes: u64,
    /// Whether it has updated an immediate predicate, which doing its work again would repeat.
    pub is_irrevocable: bool,
    /// The branch that it has died back to, once that has stopped; `None` inside if it is gone.
    pub arrived: Option<(TaskId, Option<Box<Engine>>)>,
    /// What was this engine's stack until it turned into a branch.
    spare_stack: Option<Frames>,
}

/// A branch's wish to prune the branches to its left.
#[derive(Clone, Copy)]
pub struct Commitment {
    pub is_cavalier: bool,
    /// The position of the slot that marks its scope. A cut whose mark lies above has a smaller one.
    pub scope: usize,
}

impl Branch {
    pub fn new(program: &super::Program) -> Branch {
        Branch { changes: program.changes.load(Relaxed), ..Branch::default() }
    }
}

impl Engine {
    /// For the engine of a query, as opposed to one of a part.
    pub fn allow_holding_answers(&mut self) {
        self.branch.may_hold = true;
    }

    /// Whether it has only just started, or been split.
    pub fn is_young(&self) -> bool {
        self.longest_slice < super::SLICE
    }

    pub fn take_spare_stack(&mut self) -> Option<Frames> {
        self.branch.spare_stack.take()
    }

    pub fn note_immediate_update(&mut self) {
        self.branch.is_irrevocable = true;
        self.program.copying.note_effect();
    }

    /// Whether the program has changed since this engine, running ahead, looked at it.
    pub(super) fn is_stale(&self) -> bool {
        self.branch.changes != self.program.changes.load(Relaxed) && !self.branch.is_irrevocable
    }

    /// Whether an answer can be reported or held now.
    pub(super) fn may_answer(&self) -> bool {
        let Branch { floor, may_hold, held, held_bytes, .. } = &self.branch;
        *floor == 0 || *may_hold && self.cleanups.is_empty() && held.len() < HELD.0 && *held_bytes < HELD.1
    }

    pub(super) fn hold(&mut self, answer: Answer) {
        self.branch.held_bytes += answer.term.bytes();
        self.branch.held.push_back(answer);
    }

    pub(super) fn next_held(&mut self) -> Option<Answer> {
        let answer = self.branch.held.pop_front_if(|_| self.branch.floor == 0)?;
        self.branch.held_bytes -= answer.term.bytes();
        Some(answer)
    }

    /// The marks that a waiting frame may yet cut to, each with the position of its slot.
    fn pending_cuts(&self, waiting: Suspended) -> impl Iterator<Item = (usize, usize)> {
        let positions = waiting.site().info().cuts.iter().map(move |&slot| waiting.frame.slot(slot));
        positions.map(|position| (self.frame_cell(position).index(), position))
    }

    /// The oldest node worth lending, and the bytes that a copy would take. Only valid after `Event::Poll`.
    ///
    /// An alternative that its own clause is about to cut is speculative. It is lent only as a last
    /// resort, and only if the program has a commit that it could win.
    pub fn find_node(&mut self) -> Option<(usize, usize)> {
        self.recall_stale_loans();
        let is_open = |&height: &usize| {
            let choice = &self.choices[height];
            choice.has_work() && !self.resumption(choice).site().info().is_sequential && !self.loans.is_public(height)
        };
        let mut open = (self.branch.floor..self.choices.len()).filter(is_open).peekable();
        let oldest = *open.peek()?;
        let below = Frame(self.frames.position(self.choices[oldest].frame));
        let callers = self.callers().take_while(|caller| caller.frame >= below);
        let mut doomed: Vec<_> =
            callers.flat_map(|caller| self.pending_cuts(caller).map(move |(mark, _)| (caller.frame, mark))).collect();
        doomed.sort_unstable();
        let is_speculative = |height: usize| {
            let frame = self.resumption(&self.choices[height]).frame;
            doomed
                .get(doomed.partition_point(|cut| cut.0 < frame))
                .is_some_and(|&(own, mark)| own == frame && mark <= height)
        };
        let height = open.find(|&height| !is_speculative(height)).or(self.program.has_commits().then_some(oldest))?;
        let node = &self.choices[height];
        let bytes = node.heap
            + 8 * self.frames.position(node.protected)
            + 16 * node.trail
            + size_of_val(&self.choices[..height]);
        self.has_room_to_speculate(bytes).then_some((height, bytes))
    }

    /// Makes a node public, and returns the branch that has its alternatives.
    pub fn split(&mut self, task: TaskId, height: usize, spare: impl FnOnce() -> Option<Frames>) -> Box<Engine> {
        let node = self.choices[height];
        let mut branch = Engine::empty(self.program.clone());
        let mut cells = Vec::new();
        reserve(&mut cells, node.heap / 8 + 1024);
        for piece in self.heap.cells[..node.heap / 8].chunks(1 << 20) {
            crate::term::control::check_interrupts();
            cells.extend_from_slice(piece);
        }
        self.trail[node.trail..]
            .iter()
            .rev()
            .filter(|undo| undo.at < node.heap)
            .for_each(|undo| cells[undo.at / 8] = undo.old);
        branch.heap = Heap { cells };
        branch.trail = self.trail[..node.trail].to_vec();
        if let Some(stack) = self.take_spare_stack().or_else(spare) {
            branch.adopt_stack(stack);
        }
        // Its slices start short, so that it can be split again soon, but its stack need not grow step by step.
        branch.ensure_frames(super::frames::headroom(super::SLICE));
        branch.copy_frames(self, &self.choices[..=height]);
        branch.tenured = self.tenured.min(node.heap);
        branch.collector.needs_full = self.collector.needs_full;
        branch.memory.resemble(&self.memory);
        branch.bags = self.bags.iter().filter(|bag| bag.height <= height).map(|bag| bag.continuation()).collect();
        branch.cursors = self.cursors.iter().filter(|cursor| cursor.0 <= height).cloned().collect();
        branch.cleanups = self.cleanups.iter().filter(|cleanup| cleanup.0 <= height + 1).copied().collect();
        branch.loans = self.loans.seen_from(height);
        (branch.branch.floor, branch.branch.may_hold) = (height, self.branch.may_hold);
        branch.set_fence();
        branch.fail();
        self.publish(task, height);
        self.longest_slice = self.longest_slice.min(SLICE_AFTER_SPLIT);
        branch
    }

    /// Answers an `Event::DieBack`.
    pub fn arrive_at(&mut self, task: TaskId, branch: Option<Box<Engine>>) {
        self.branch.arrived = Some((task, branch));
    }

    /// Turns into the branch of the newest choice point, unless its work is spoilt.
    pub(super) fn absorb(&mut self, task: TaskId, branch: Option<Box<Engine>>) {
        self.withdraw(task);
        let Some(mut branch) = branch else { return };
        if branch.is_stale() {
            return self.kill_loans_of(&mut branch);
        }
        std::mem::swap(self, &mut branch);
        let (mut owner, floor) = (branch, self.branch.floor);
        self.counters = owner.counters.with_calls_of(self.counters);
        self.has_turn = owner.has_turn;
        self.effort += owner.effort;
        self.branch.floor = floor.min(owner.branch.floor);
        self.branch.changes = owner.branch.changes;
        self.branch.is_irrevocable |= owner.branch.is_irrevocable;
        self.branch.held_bytes += owner.branch.held_bytes;
        owner.branch.held.append(&mut self.branch.held);
        self.branch.held = std::mem::take(&mut owner.branch.held);
        self.bags.iter_mut().zip(owner.bags.drain(..)).for_each(|(bag, earlier)| bag.put_after(earlier));
        // The owner may have made a soft cut below the node since the split.
        for (own, theirs) in self.choices.iter_mut().zip(&owner.choices).take(floor) {
            if theirs.alternative == super::execute::stubs::SPENT.entry() {
                own.alternative = theirs.alternative;
            }
        }
        self.inherit_loans(&mut owner, floor);
        self.branch.spare_stack = owner.frames.take_if_small();
    }

    /// Gives up the work to the left of a branch that wants to commit, unless a cut in it could yet
    /// prune that branch. Says whether it did, in which case it dies back to the branch next.
    pub fn give_way(&mut self, task: TaskId, commitment: Commitment) -> bool {
        let Some(height) = self.node_of(task) else { return false };
        let has_duties =
            self.cleanups.last().is_some_and(|cleanup| cleanup.0 > height + 1) || !self.unwinding.is_empty();
        let is_there_already = self.is_failing() && self.choices.len() == height + 1;
        if has_duties
            || is_there_already
            || self.branch.arrived.is_some()
            || !commitment.is_cavalier && self.endangers(height, commitment.scope)
        {
            return false;
        }
        self.cut(height + 1);
        self.bags.retain(|bag| bag.height <= height);
        self.entering = std::ptr::null();
        self.loans.forget_reply();
        self.fail();
        true
    }

    fn endangers(&self, height: usize, scope: usize) -> bool {
        // Between calls the current frame has no site to say what it will do, and a body that is being
        // interpreted keeps its marks in plain arguments.
        let Some(entering) = self.entering() else { return true };
        let resumptions = self.choices[height + 1..].iter().map(|choice| self.resumption(choice));
        let waiting = self.caller_of(self.current_frame()).into_iter().chain(resumptions);
        let mut seen = rustc_hash::FxHashSet::default();
        let chain = |newest: Suspended| std::iter::successors(Some(newest), |callee| self.caller_of(callee.frame));
        entering.heading.name == crate::term::sym::SOLVE
            || waiting.into_iter().any(|newest| {
                let mut frames = chain(newest).take_while(|waiting| seen.insert((waiting.frame.0, waiting.resume)));
                frames.any(|waiting| {
                    self.pending_cuts(waiting).any(|(mark, position)| mark <= height && position > scope)
                })
            })
    }

    /// A `commit` to a height. False if it must wait for the branches to its left to give way.
    /// The mark of a commit is a choice point of its own, so it is below every node in its scope.
    pub(super) fn commit_to(&mut self, height: usize, commitment: Commitment) -> bool {
        let is_alone = height >= self.branch.floor;
        if is_alone {
            self.cut(height)
        } else {
            self.event = Some(Event::Commit(commitment))
        }
        is_alone
    }
}
