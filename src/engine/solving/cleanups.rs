//! The cleanup goals of `setup_call_cleanup/3` that have yet to run.

use crate::engine::Engine;
use crate::engine::memory::Root;
use crate::term::Cell;

/// Goals to run if the choice stack is cut below their heights, oldest first.
#[derive(Default)]
pub struct Cleanups(Vec<(usize, Cell)>);

impl Cleanups {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The height of the newest.
    pub fn height(&self) -> Option<usize> {
        self.0.last().map(|(height, _)| *height)
    }

    /// Removes the newest if its height is greater than this one.
    pub(super) fn pop_above(&mut self, height: usize) -> Option<(usize, Cell)> {
        self.0.pop_if(|(own, _)| *own > height)
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }
}

impl Root for Cleanups {
    fn each_term(&mut self, visit: &mut impl FnMut(&mut Cell)) {
        for (_, goal) in &mut self.0 {
            visit(goal);
        }
    }

    fn split(&self, height: usize) -> Cleanups {
        Cleanups(self.0.iter().filter(|(own, _)| *own <= height + 1).copied().collect())
    }
}

impl Engine {
    /// Has a goal run when the newest choice point is cut, though not when it is backtracked into.
    pub fn clean_up_on_cut(&mut self, goal: Cell) {
        self.solving.cleanups.0.push((self.choices.len(), goal));
        self.dispatch.fence = self.dispatch.fence.max(self.choices.len());
    }
}
