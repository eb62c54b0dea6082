//! The tree of tasks in one run, and whose turn it is. This is only bookkeeping, done under the scheduler's lock.
//!
//! A task's children are the parts and branches that were stolen from it. A task has the *turn* when a sequential run
//! would be doing its work now: it is the root, or its parent has the turn and is waiting for its reply. So at most one
//! running task has the turn, and only that one may have a side effect.

use super::throttle::Throttle;
use crate::engine::{Commitment, Engine, Job, Reply, TaskId};
use crate::ir::ProcId;
use crate::machines::statistics::WorkerStatistics;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

pub const ROOT: TaskId = 0;

/// What a worker is given to run. A job becomes an engine only when a worker takes it, and outside the lock.
pub enum Runnable {
    New(Job),
    Begun(Box<Engine>),
}

pub(super) enum TaskState {
    Ready(Runnable),
    Running,
    /// It is waiting for the reply of this child.
    Joining(Box<Engine>, TaskId),
    /// It is about to have a side effect, and is waiting for the turn.
    WantsTurn(Box<Engine>),
    /// It has failed into a choice point whose alternatives this branch stole, and is waiting for the branch to stop.
    DyingBack(Box<Engine>, TaskId),
    /// It is a branch that has reached a commit, and is waiting for its parent to give way.
    Committing(Box<Engine>, Commitment),
    /// Its reply has not been taken yet. It keeps its engine if it may have more answers.
    Replied(Reply, Option<Box<Engine>>),
    /// Its answer has been taken, and backtracking may ask it for another.
    Dormant(Box<Engine>),
}

impl TaskState {
    pub fn into_engine(self) -> Option<Box<Engine>> {
        match self {
            TaskState::Ready(Runnable::Begun(engine)) | TaskState::WantsTurn(engine) | TaskState::Dormant(engine) => {
                Some(engine)
            }
            TaskState::Joining(engine, _) | TaskState::DyingBack(engine, _) | TaskState::Committing(engine, _) => {
                Some(engine)
            }
            TaskState::Replied(_, engine) => engine,
            TaskState::Ready(Runnable::New(_)) | TaskState::Running => None,
        }
    }
}

/// The flags that a running task reads between slices, without taking the lock.
#[derive(Default)]
pub struct Signals {
    pub killed: Arc<AtomicBool>,
    /// Its parent has died back to it, and wants its engine.
    pub must_yield: AtomicBool,
    /// One of its branches wants to commit.
    pub has_commit_request: AtomicBool,
}

pub(super) struct Task {
    pub state: TaskState,
    /// What a timeline calls it.
    name: ProcId,
    pub parent: Option<TaskId>,
    pub children: FxHashSet<TaskId>,
    has_turn: bool,
    /// Whether it was offered, and no worker has taken it yet.
    is_new: bool,
    pub signals: Arc<Signals>,
    /// For a part, the time that it took to offer. It is weighed against the gain at the first reply.
    cost: Option<Duration>,
    /// The time spent on it since its last reply was used.
    pub spent: Duration,
    /// The worker that ran it last, which is charged for that time if it is thrown away.
    last_worker: usize,
    next_offer: Option<Duration>,
    offered_at: Duration,
    is_branch: bool,
    /// Its share of `Throttle::unsettled`.
    pub unsettled: Duration,
}

/// A task as a worker takes it up.
pub struct Assignment {
    pub task: TaskId,
    pub name: ProcId,
    pub work: Runnable,
    pub has_turn: bool,
    /// When it was offered, if this is the first time that a worker takes it.
    pub offered_at: Option<Duration>,
    pub signals: Arc<Signals>,
    /// The earliest time at which it may offer work again.
    pub next_offer: Option<Duration>,
}

pub struct Tasks {
    pub(super) tasks: FxHashMap<TaskId, Task>,
    pub ready: VecDeque<TaskId>,
    /// Whether a part that no worker has begun by its join goes back to its owner, who can then run it with no copying.
    hands_back: bool,
    pub throttle: Throttle,
    pub workers: Vec<WorkerStatistics>,
}

impl Tasks {
    pub fn new(job: Job, workers: usize, hands_back: bool) -> Tasks {
        let workers = vec![WorkerStatistics::default(); workers];
        let mut tasks = Tasks {
            tasks: FxHashMap::default(),
            ready: VecDeque::new(),
            hands_back,
            throttle: Throttle::new(workers.len()),
            workers,
        };
        let name = job.procedure;
        tasks.add(ROOT, None, name, Runnable::New(job), None, Duration::ZERO);
        tasks
    }

    pub fn len(&self) -> usize {
        self.tasks.len()
    }

    /// Adds a ready task, unless its parent has been killed meanwhile. For a part, `cost` is the time taken to offer
    /// it.
    pub fn add(
        &mut self,
        id: TaskId,
        parent: Option<TaskId>,
        name: ProcId,
        work: Runnable,
        cost: Option<Duration>,
        now: Duration,
    ) {
        if let Some(parent) = parent {
            let Some(parent) = self.tasks.get_mut(&parent) else { return };
            parent.children.insert(id);
        }
        let task = Task {
            is_branch: matches!(work, Runnable::Begun(_)),
            state: TaskState::Ready(work),
            name,
            parent,
            children: FxHashSet::default(),
            has_turn: parent.is_none(),
            is_new: parent.is_some(),
            signals: Arc::default(),
            cost,
            spent: Duration::ZERO,
            last_worker: 0,
            next_offer: None,
            offered_at: now,
            unsettled: Duration::ZERO,
        };
        self.tasks.insert(id, task);
        self.ready.push_back(id);
    }

    /// Takes the task with the turn if that is ready, and otherwise the one that has waited longest.
    pub fn find_work(&mut self) -> Option<Assignment> {
        let position = self.ready.iter().position(|id| self.tasks[id].has_turn);
        let id = self.ready.remove(position.unwrap_or(0))?;
        let task = self.tasks.get_mut(&id)?;
        let TaskState::Ready(work) = std::mem::replace(&mut task.state, TaskState::Running) else {
            unreachable!("it was in the queue")
        };
        Some(Assignment {
            task: id,
            name: task.name,
            work,
            has_turn: task.has_turn,
            offered_at: std::mem::take(&mut task.is_new).then_some(task.offered_at),
            signals: task.signals.clone(),
            next_offer: task.next_offer,
        })
    }

    /// Changes a task's state, and returns the old one. It does nothing if the task has been killed.
    pub(super) fn set(&mut self, id: TaskId, state: TaskState) -> Option<TaskState> {
        let task = self.tasks.get_mut(&id)?;
        if matches!(state, TaskState::Ready(_)) {
            self.ready.push_back(id);
        }
        Some(std::mem::replace(&mut task.state, state))
    }

    /// Makes a task ready again, for any worker to take up.
    pub fn suspend(&mut self, id: TaskId, engine: Box<Engine>) {
        self.set(id, TaskState::Ready(Runnable::Begun(engine)));
    }

    /// Records that a worker has run a task for some time. If the task has been killed, that time was wasted.
    pub fn charge(&mut self, id: TaskId, worker: usize, time: Duration, next_offer: Option<Duration>) {
        self.workers[worker].busy += time;
        match self.tasks.get_mut(&id) {
            Some(task) => {
                task.spent += time;
                task.last_worker = worker;
                task.next_offer = next_offer;
                if task.is_branch {
                    task.unsettled += time;
                    self.throttle.unsettled += time;
                }
            }
            None => {
                self.throttle.record_waste(time);
                self.workers[worker].thrown_away += time;
            }
        }
    }

    /// The name of the query or the part that a task belongs to, through any number of splits.
    pub fn job_name(&self, id: TaskId) -> Option<ProcId> {
        let mut task = self.tasks.get(&id)?;
        while task.is_branch {
            task = self.tasks.get(&task.parent?)?;
        }
        Some(task.name)
    }

    pub fn has_turn(&self, id: TaskId) -> bool {
        self.tasks.get(&id).is_some_and(|task| task.has_turn)
    }

    /// Makes a task wait until it has the turn, which it may have got already.
    pub fn synchronise(&mut self, id: TaskId, engine: Box<Engine>) {
        if self.has_turn(id) {
            self.suspend(id, engine);
        } else {
            self.set(id, TaskState::WantsTurn(engine));
        }
    }

    /// Gives the turn to a task, and on to the child that it is waiting for, and so on down.
    fn give_turn(&mut self, mut id: TaskId) {
        while let Some(task) = self.tasks.get_mut(&id) {
            task.has_turn = true;
            match std::mem::replace(&mut task.state, TaskState::Running) {
                TaskState::WantsTurn(engine) => return self.suspend(id, engine),
                state => task.state = state,
            }
            let TaskState::Joining(_, child) = task.state else { return };
            id = child;
        }
    }

    /// Asks for a task's next answer: returns it if it is there, and else sets the task going.
    pub fn ask(&mut self, id: TaskId) -> Option<Reply> {
        let task = self.tasks.get_mut(&id)?;
        match std::mem::replace(&mut task.state, TaskState::Running) {
            TaskState::Replied(reply, engine) => {
                let gain = std::mem::take(&mut task.spent);
                if let Some(cost) = task.cost.take() {
                    self.throttle.record_part(cost, gain);
                }
                task.has_turn = id == ROOT;
                match engine {
                    Some(engine) => task.state = TaskState::Dormant(engine),
                    None => self.kill(id),
                }
                return Some(reply);
            }
            TaskState::Ready(Runnable::New(_)) if self.hands_back && id != ROOT => {
                self.kill(id);
                return Some(Reply::HandedBack);
            }
            TaskState::Dormant(engine) => self.suspend(id, engine),
            state => task.state = state,
        }
        None
    }

    pub fn wind_up(&mut self, id: TaskId) {
        if let Some(Task { state: TaskState::Dormant(engine), .. }) = self.tasks.get_mut(&id) {
            engine.wind_up();
        }
    }

    pub fn has_replied(&self, id: TaskId) -> bool {
        self.tasks.get(&id).is_some_and(|task| matches!(task.state, TaskState::Replied(..)))
    }

    /// A task needs the next reply of a child. If that is not there yet, the task waits and passes on its turn.
    pub fn join(&mut self, id: TaskId, mut engine: Box<Engine>, child: TaskId) {
        if let Some(reply) = self.ask(child) {
            engine.resume_with(reply);
            return self.suspend(id, engine);
        }
        self.set(id, TaskState::Joining(engine, child));
        if self.has_turn(id) {
            self.give_turn(child);
        }
    }

    /// Files a task's reply, and wakes its parent if that is waiting for it.
    pub fn reply(&mut self, id: TaskId, reply: Reply, engine: Option<Box<Engine>>) {
        self.set(id, TaskState::Replied(reply, engine));
        let Some(parent) = self.tasks.get(&id).and_then(|task| task.parent) else { return };
        if matches!(self.tasks[&parent].state, TaskState::Joining(_, child) if child == id)
            && let Some(TaskState::Joining(engine, _)) = self.set(parent, TaskState::Running)
        {
            self.join(parent, engine, id);
        }
    }

    /// Removes a task and all below it. A worker that is running one finds out at its next check for interrupts.
    pub fn kill(&mut self, id: TaskId) {
        let parent = self.tasks.get(&id).and_then(|task| task.parent);
        if let Some(parent) = parent.and_then(|parent| self.tasks.get_mut(&parent)) {
            parent.children.remove(&id);
        }
        let mut doomed = vec![id];
        while let Some(task) = doomed.pop().and_then(|id| self.tasks.remove(&id)) {
            task.signals.killed.store(true, Relaxed);
            if let Some(cost) = task.cost {
                self.throttle.record_part(cost, Duration::ZERO);
            }
            self.throttle.unsettled -= task.unsettled;
            self.throttle.record_waste(task.spent);
            self.workers[task.last_worker].thrown_away += task.spent;
            doomed.extend(task.children);
        }
        self.ready.retain(|id| self.tasks.contains_key(id));
    }
}
