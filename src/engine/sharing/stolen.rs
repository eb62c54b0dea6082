//! The owner's records of its stolen work, and the killing of work that is no longer wanted.

use super::pcalls::PCall;
use crate::engine::memory::Root;
use crate::engine::{Choice, Engine, Event};
use crate::term::Cell;

/// How the machine names the task that is doing a piece of stolen work.
pub type TaskId = u64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Work {
    /// A part of a parallel form, with the position of its ticket.
    Part(usize),
    /// A part that has been joined, and may have more answers.
    Joined,
    /// A part that was joined by the engine that this one was split from. Only that engine may kill it.
    JoinedByOwner,
    /// A pcall that is over, and whose only result is kept. It has the position of its ticket.
    Kept(usize),
    /// The alternatives of a choice point, which is then a *public node*.
    Node,
}

#[derive(Clone)]
pub(super) struct Stolen {
    pub task: TaskId,
    pub work: Work,
    /// The height of the choice stack: at the fork of a part, or else with the wait marker or the node on top.
    pub height: usize,
    /// The unbound variables of a part's inputs.
    pub variables: Vec<Cell>,
    /// The program's count of changes when it was stolen. After another change, its results cannot be trusted.
    pub changes: u64,
    /// For a pcall, until it has given the first of several answers.
    pub pcall: Option<PCall>,
}

impl Stolen {
    pub fn has_ticket(&self, position: usize) -> bool {
        matches!(self.work, Work::Part(own) | Work::Kept(own) if own == position)
    }

    /// Whether it is the alternatives of the choice point at this height.
    pub fn is_node_at(&self, height: usize) -> bool {
        self.work == Work::Node && self.height == height + 1
    }
}

#[derive(Default)]
pub struct StolenWork {
    pub(super) open: Vec<Stolen>,
    /// The tasks that the machine has yet to be told to stop.
    killed: Vec<TaskId>,
}

impl StolenWork {
    fn kill(&mut self, is_unwanted: impl Fn(&Stolen) -> bool) {
        let unwanted = self.open.extract_if(.., |stolen| is_unwanted(stolen));
        self.killed.extend(unwanted.filter(|stolen| stolen.work != Work::JoinedByOwner).map(|stolen| stolen.task));
    }

    /// Kills all that was stolen from another engine, which is about to be dropped.
    pub(super) fn kill_all_of(&mut self, other: &mut StolenWork) {
        other.kill(|_| true);
        self.killed.append(&mut other.killed);
    }
}

impl Root for StolenWork {
    fn each_term(&mut self, visit: &mut impl FnMut(&mut Cell)) {
        for variable in self.open.iter_mut().flat_map(|stolen| &mut stolen.variables) {
            visit(variable);
        }
    }

    fn split(&self, height: usize) -> StolenWork {
        let is_joined = |stolen: &&Stolen| matches!(stolen.work, Work::Joined | Work::JoinedByOwner);
        let below = self.open.iter().filter(is_joined).filter(|stolen| stolen.height <= height);
        let open = below.map(|stolen| Stolen { work: Work::JoinedByOwner, ..stolen.clone() }).collect();
        StolenWork { open, killed: Vec::new() }
    }

    /// Takes over the owner's work that this branch has not cut away, and kills the rest.
    fn absorb(&mut self, owner: &mut StolenWork, shared: &[Choice]) {
        for stolen in std::mem::take(&mut owner.open) {
            if let Some(own) = self.open.iter_mut().find(|own| own.task == stolen.task) {
                own.work = stolen.work;
            } else if stolen.work == Work::Node && shared.get(stolen.height - 1).is_some_and(Choice::has_work) {
                self.open.push(stolen);
            } else {
                owner.open.push(stolen);
            }
        }
        self.kill_all_of(owner);
    }
}

impl Engine {
    /// The tasks whose answers are no longer wanted.
    pub fn take_killed(&mut self) -> Vec<TaskId> {
        std::mem::take(&mut self.sharing.stolen.killed)
    }

    pub(super) fn kill_stolen(&mut self, is_unwanted: impl Fn(&Stolen) -> bool) {
        self.sharing.stolen.kill(is_unwanted);
        self.set_fence();
    }

    /// Puts the fence above every choice point that cannot simply be popped.
    pub(in crate::engine) fn set_fence(&mut self) {
        let heights = self.sharing.stolen.open.iter().map(|stolen| stolen.height);
        self.dispatch.fence = heights.chain(self.solving.cleanups.height()).fold(self.sharing.branch.floor, usize::max);
    }

    /// Kills all the stolen work that the engine can still do itself.
    pub(in crate::engine) fn take_back_stolen(&mut self) {
        self.kill_stolen(|stolen| matches!(stolen.work, Work::Part(_) | Work::Kept(_) | Work::Node));
    }

    /// Takes back its stolen work, and says whether that has left it the program's only engine.
    pub(in crate::engine) fn try_to_be_alone(&mut self) -> bool {
        self.take_back_stolen();
        self.sharing.stolen.open.is_empty() && self.program.is_alone()
    }

    /// The choice stack is being cut to this height. A branch that cuts below its node prunes its owner's choice points
    /// later, when it is absorbed.
    pub(in crate::engine) fn kill_stolen_above(&mut self, height: usize) {
        self.sharing.branch.floor = self.sharing.branch.floor.min(height.max(1));
        self.kill_stolen(|stolen| stolen.height > height);
    }

    /// The choice point at this height has lost its alternatives.
    pub(in crate::engine) fn kill_node(&mut self, height: usize) {
        self.kill_stolen(|stolen| stolen.is_node_at(height));
    }

    /// The engine is about to backtrack into its newest choice point. Kills the parts that were forked since, and gives
    /// the event to report if the alternatives are another engine's.
    pub(in crate::engine) fn fail_past_stolen(&mut self) -> Option<Event> {
        let height = self.choices.len();
        self.kill_stolen(|stolen| matches!(stolen.work, Work::Part(_) | Work::Kept(_)) && stolen.height >= height);
        if height <= self.sharing.branch.floor {
            return Some(Event::NeedsTurn);
        }
        let node = self.sharing.stolen.open.iter().find(|stolen| stolen.is_node_at(height - 1));
        node.map(|stolen| Event::DieBack(stolen.task))
    }
}
