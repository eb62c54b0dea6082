//! What the tree of tasks does for or-parallel branches. The terms are those of the Aurora system.
//!
//! A branch never has the turn. When the task that it was split from fails into their shared choice point, that task
//! *dies back*: it takes over the branch's engine, and goes on from wherever the branch has got to. By then all the
//! work to the left of the branch is done or pruned. `engine/sharing/branches.rs` has the engine's side of this.

use super::tasks::{Runnable, TaskState, Tasks};
use crate::engine::{Commitment, Engine, TaskId};
use std::sync::atomic::Ordering::Relaxed;

impl Tasks {
    /// A task has failed into a choice point whose alternatives a branch stole. It absorbs the branch as soon as that
    /// is not running.
    pub fn die_back(&mut self, id: TaskId, engine: Box<Engine>, branch: TaskId) {
        self.set(id, TaskState::DyingBack(engine, branch));
        match self.tasks.get(&branch) {
            Some(task) if matches!(task.state, TaskState::Running) => task.signals.must_yield.store(true, Relaxed),
            _ => self.absorb(id, branch),
        }
    }

    /// Call this whenever a task stops running. If its parent has died back to it, the parent absorbs it and is
    /// returned.
    pub fn notice_stop(&mut self, id: TaskId) -> Option<TaskId> {
        let parent = self.tasks.get(&id)?.parent?;
        if !matches!(self.tasks[&parent].state, TaskState::DyingBack(_, branch) if branch == id) {
            return None;
        }
        self.absorb(parent, id);
        Some(parent)
    }

    /// Gives a task the engine and the children of its branch, and makes it ready.
    fn absorb(&mut self, id: TaskId, branch: TaskId) {
        let Some(TaskState::DyingBack(mut owner, _)) = self.set(id, TaskState::Running) else { return };
        let mut engine = None;
        if let Some(task) = self.tasks.remove(&branch) {
            self.ready.retain(|ready| *ready != branch);
            self.throttle.unsettled -= task.unsettled;
            self.throttle.record_split(task.spent);
            for child in &task.children {
                if let Some(child) = self.tasks.get_mut(child) {
                    child.parent = Some(id);
                }
            }
            let own = self.tasks.get_mut(&id).expect("it is dying back");
            own.children.remove(&branch);
            own.children.extend(task.children);
            own.spent += task.spent;
            own.signals.has_commit_request.fetch_or(task.signals.has_commit_request.load(Relaxed), Relaxed);
            // Whatever the branch was waiting for, its engine will ask for that again when it next runs.
            engine = task.state.into_engine();
        }
        owner.arrive_at(branch, engine);
        self.suspend(id, owner);
        // Put the task first in the queue, so that this worker takes it while the engine is still in its cache.
        self.ready.rotate_right(1);
    }

    /// A branch has reached a commit, which prunes the work to its left. It waits for its parent to give way.
    pub fn prune(&mut self, id: TaskId, engine: Box<Engine>, commitment: Commitment) {
        self.set(id, TaskState::Committing(engine, commitment));
        let Some(parent) = self.tasks.get(&id).and_then(|task| task.parent) else { return };
        self.tasks[&parent].signals.has_commit_request.store(true, Relaxed);
        // Only a running task looks at its signals, so a parent that is waiting must be woken.
        if let TaskState::WantsTurn(_) | TaskState::Joining(..) | TaskState::DyingBack(..) | TaskState::Committing(..) =
            self.tasks[&parent].state
            && let Some(engine) = self.set(parent, TaskState::Running).and_then(TaskState::into_engine)
        {
            self.set(parent, TaskState::Ready(Runnable::Begun(engine)));
        }
    }

    /// The branches of a task that want to commit.
    pub fn commitments(&self, id: TaskId) -> Vec<(TaskId, Commitment)> {
        let Some(task) = self.tasks.get(&id) else { return Vec::new() };
        let request = |child: &TaskId| {
            if let TaskState::Committing(_, commitment) = self.tasks[child].state {
                Some((*child, commitment))
            } else {
                None
            }
        };
        let requests: Vec<_> = task.children.iter().filter_map(request).collect();
        task.signals.has_commit_request.store(!requests.is_empty(), Relaxed);
        requests
    }
}
