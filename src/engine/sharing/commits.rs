//! Aurora's `commit`: a cut that also prunes the work to its left, so that whichever branch gets there first wins.
//!
//! A branch cannot prune its owner by itself. It reports `Event::Commit`, and the machine asks the owner to *give way*:
//! to drop what it is doing, and die back to the branch.

use super::stolen::TaskId;
use crate::engine::{Engine, Event};
use crate::term::sym;

/// A branch's wish to prune the branches to its left.
#[derive(Clone, Copy)]
pub struct Commitment {
    /// Whether it goes ahead even if a cut to its left could yet prune it.
    pub is_cavalier: bool,
    /// The position of the slot that holds the height it cuts to. A cut whose own slot lies above is in an inner call.
    pub scope: usize,
}

impl Engine {
    /// A `commit` to a height. False if it must wait for the branches to its left to give way.
    /// The mark of a commit is a choice point of its own, so it is below every node in its scope.
    pub(in crate::engine) fn commit_to(&mut self, height: usize, commitment: Commitment) -> bool {
        let is_alone = height >= self.sharing.branch.floor;
        if is_alone {
            self.cut(height);
        } else {
            self.dispatch.event = Some(Event::Commit(commitment));
        }
        is_alone
    }

    /// Gives up the work to the left of a branch that wants to commit, unless a cut in it could yet
    /// prune that branch. Says whether it did, in which case it dies back to the branch next.
    pub fn give_way(&mut self, task: TaskId, commitment: Commitment) -> bool {
        let Some(height) = self.node_of(task) else { return false };
        let must_clean_up =
            self.solving.cleanups.height().is_some_and(|own| own > height + 1) || !self.solving.unwinding.is_empty();
        let is_there_already = self.is_failing() && self.choices.len() == height + 1;
        if must_clean_up
            || is_there_already
            || self.sharing.branch.arrived.is_some()
            || !commitment.is_cavalier && self.may_yet_cut(height, commitment.scope)
        {
            return false;
        }
        self.cut(height + 1);
        self.solving.bags.drop_above(height);
        self.abandon_tables(height);
        self.dispatch.entering = std::ptr::null();
        self.sharing.reply = None;
        self.fail();
        true
    }

    /// The height of the node whose branch is this task, unless a change to the program has spoilt its work.
    fn node_of(&self, task: TaskId) -> Option<usize> {
        let node = self.sharing.stolen.open.iter().find(|stolen| stolen.task == task)?;
        (node.changes == self.program.changes()).then(|| node.height - 1)
    }

    /// Whether a cut that is inside the scope of a commit may yet remove the choice point at this height.
    fn may_yet_cut(&self, height: usize, scope: usize) -> bool {
        // Between calls the current frame has no stack map to say what it will do, and a body that is being
        // interpreted keeps its marks in plain arguments. So in both cases the answer has to be yes.
        if self.entering().is_none_or(|entering| entering.heading.name == sym::SOLVE) {
            return true;
        }
        let mut seen = rustc_hash::FxHashSet::default();
        self.continuations(&self.choices[height + 1..]).any(|innermost| {
            std::iter::successors(Some(innermost), |callee| self.caller_of(callee.frame))
                .take_while(|waiting| seen.insert((waiting.frame.0, waiting.address())))
                .any(|waiting| self.pending_cuts(waiting).any(|(mark, position)| mark <= height && position > scope))
        })
    }
}
