//! What the tree of tasks does for or-parallel branches, in Aurora's terms.
//!
//! A branch never has the turn. It gets it by being absorbed into the task that split it off, once
//! that has died back to their node; by then every branch between the two is done or pruned.

use super::tasks::{State, Tasks, Work};
use crate::engine::{Commitment, Engine, TaskId};
use std::sync::atomic::Ordering::Relaxed;

impl Tasks {
    /// A task has failed into a public node, whose alternatives a branch has.
    pub fn die_back(&mut self, id: TaskId, engine: Box<Engine>, branch: TaskId) {
        self.set(id, State::DyingBack(engine, branch));
        match self.tasks.get(&branch) {
            Some(task) if matches!(task.state, State::Running) => task.signals.must_yield.store(true, Relaxed),
            _ => self.absorb(id, branch),
        }
    }

    /// To be called when a task has stopped running, in case its parent is waiting for that. Gives the parent if so.
    pub fn notice_stop(&mut self, id: TaskId) -> Option<TaskId> {
        let parent = self.tasks.get(&id)?.parent?;
        matches!(self.tasks[&parent].state, State::DyingBack(_, branch) if branch == id).then(|| {
            self.absorb(parent, id);
            parent
        })
    }

    fn absorb(&mut self, id: TaskId, branch: TaskId) {
        let Some(State::DyingBack(mut owner, _)) = self.set(id, State::Running) else { return };
        let mut engine = None;
        if let Some(task) = self.tasks.remove(&branch) {
            self.ready.retain(|ready| *ready != branch);
            self.pace.promised -= task.promised;
            self.pace.record_split(task.spent.0);
            task.children.iter().for_each(|child| _ = self.tasks.get_mut(child).map(|child| child.parent = Some(id)));
            let own = self.tasks.get_mut(&id).expect("it is dying back");
            own.children.remove(&branch);
            own.children.extend(task.children);
            own.spent.0 += task.spent.0;
            own.signals.is_asked.fetch_or(task.signals.is_asked.load(Relaxed), Relaxed);
            // Whatever it was waiting for, it asks again when it next runs.
            engine = task.state.into_engine();
        }
        owner.arrive_at(branch, engine);
        self.suspend(id, owner);
        // First in the queue, it stays with this worker, whose cache has it.
        self.ready.rotate_right(1);
    }

    /// A branch has come to a commit, and waits for the task to its left to give way.
    pub fn prune(&mut self, id: TaskId, engine: Box<Engine>, commitment: Commitment) {
        self.set(id, State::Committing(engine, commitment));
        let Some(parent) = self.tasks.get(&id).and_then(|task| task.parent) else { return };
        self.tasks[&parent].signals.is_asked.store(true, Relaxed);
        // One that is waiting is not going to check by itself.
        if let State::WantsTurn(_) | State::Joining(..) | State::DyingBack(..) | State::Committing(..) =
            self.tasks[&parent].state
            && let Some(engine) = self.set(parent, State::Running).and_then(State::into_engine)
        {
            self.set(parent, State::Ready(Work::Begun(engine)));
        }
    }

    /// The branches of a task that want to commit.
    pub fn commitments(&self, id: TaskId) -> Vec<(TaskId, Commitment)> {
        let Some(task) = self.tasks.get(&id) else { return Vec::new() };
        let wish = |child: &TaskId| {
            if let State::Committing(_, commitment) = self.tasks[child].state {
                Some((*child, commitment))
            } else {
                None
            }
        };
        let wishes: Vec<_> = task.children.iter().filter_map(wish).collect();
        task.signals.is_asked.store(!wishes.is_empty(), Relaxed);
        wishes
    }
}
