//! The tree of tasks in one run, and whose turn it is. There are no threads here.
//!
//! A task has the *turn* when a sequential run would be doing its work now: it is the root, or its
//! parent has the turn and is waiting for it. Only that one may have an effect.

use super::pace::Pace;
use crate::engine::{Commitment, Engine, Job, Reply, TaskId};
use crate::machines::statistics::WorkerStatistics;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

pub const ROOT: TaskId = 0;

pub enum Work {
    New(Job),
    Begun(Box<Engine>),
}

pub(super) enum State {
    Ready(Work),
    Running,
    /// Waiting for a child's reply.
    Joining(Box<Engine>, TaskId),
    WantsTurn(Box<Engine>),
    /// Waiting for the branch of a public node to stop running.
    DyingBack(Box<Engine>, TaskId),
    Committing(Box<Engine>, Commitment),
    /// With its engine if it may have more answers.
    Replied(Reply, Option<Box<Engine>>),
    /// Waiting for a redo.
    Dormant(Box<Engine>),
}

impl State {
    pub fn into_engine(self) -> Option<Box<Engine>> {
        match self {
            State::Ready(Work::Begun(engine)) | State::WantsTurn(engine) | State::Dormant(engine) => Some(engine),
            State::Joining(engine, _) | State::DyingBack(engine, _) | State::Committing(engine, _) => Some(engine),
            State::Replied(_, engine) => engine,
            State::Ready(Work::New(_)) | State::Running => None,
        }
    }
}

/// What a running task looks at without the lock.
#[derive(Default)]
pub struct Signals {
    pub killed: Arc<AtomicBool>,
    /// Its parent has died back to it.
    pub must_yield: AtomicBool,
    /// One of its branches wants to commit.
    pub is_asked: AtomicBool,
}

pub(super) struct Task {
    pub state: State,
    pub parent: Option<TaskId>,
    pub children: FxHashSet<TaskId>,
    has_turn: bool,
    is_new: bool,
    pub signals: Arc<Signals>,
    /// For a part, what it took to hand over, until its first reply.
    cost: Option<Duration>,
    /// The time spent on it since its last reply was used, and by whom most lately.
    pub spent: (Duration, usize),
    next_offer: Option<Duration>,
    offered_at: Duration,
    is_branch: bool,
    /// Its part of `Pace::promised`.
    pub promised: Duration,
}

pub struct Assignment {
    pub task: TaskId,
    pub work: Work,
    pub has_turn: bool,
    /// When it was offered, if this is the first time that a worker takes it.
    pub offered_at: Option<Duration>,
    pub signals: Arc<Signals>,
    /// When it may next hand work over.
    pub next_offer: Option<Duration>,
}

pub struct Tasks {
    pub(super) tasks: FxHashMap<TaskId, Task>,
    pub ready: VecDeque<TaskId>,
    /// Whether a task that has not begun by its join goes back to its owner.
    hands_back: bool,
    pub pace: Pace,
    pub workers: Vec<WorkerStatistics>,
}

impl Tasks {
    pub fn new(job: Job, workers: usize, hands_back: bool) -> Tasks {
        let workers = vec![WorkerStatistics::default(); workers];
        let mut tasks = Tasks {
            tasks: FxHashMap::default(),
            ready: VecDeque::new(),
            hands_back,
            pace: Pace::new(workers.len()),
            workers,
        };
        tasks.add(ROOT, None, Work::New(job), None, Duration::ZERO);
        tasks
    }

    pub fn len(&self) -> usize {
        self.tasks.len()
    }

    pub fn add(&mut self, id: TaskId, parent: Option<TaskId>, work: Work, cost: Option<Duration>, now: Duration) {
        if parent.is_some_and(|parent| self.tasks.get_mut(&parent).is_none_or(|parent| !parent.children.insert(id))) {
            return;
        }
        let (is_branch, state, has_turn) = (matches!(work, Work::Begun(_)), State::Ready(work), parent.is_none());
        let (children, signals, spent, promised) = Default::default();
        self.tasks.insert(
            id,
            Task {
                state,
                parent,
                children,
                has_turn,
                is_new: !has_turn,
                signals,
                cost,
                spent,
                next_offer: None,
                offered_at: now,
                is_branch,
                promised,
            },
        );
        self.ready.push_back(id);
    }

    /// The task with the turn if it is ready, else the one that has waited longest.
    pub fn find_work(&mut self) -> Option<Assignment> {
        let position = self.ready.iter().position(|id| self.tasks[id].has_turn);
        let id = self.ready.remove(position.unwrap_or(0))?;
        let task = self.tasks.get_mut(&id)?;
        let State::Ready(work) = std::mem::replace(&mut task.state, State::Running) else {
            unreachable!("it was in the queue")
        };
        Some(Assignment {
            task: id,
            work,
            has_turn: task.has_turn,
            offered_at: std::mem::take(&mut task.is_new).then_some(task.offered_at),
            signals: task.signals.clone(),
            next_offer: task.next_offer,
        })
    }

    pub(super) fn set(&mut self, id: TaskId, state: State) -> Option<State> {
        let task = self.tasks.get_mut(&id)?;
        if matches!(state, State::Ready(_)) {
            self.ready.push_back(id);
        }
        Some(std::mem::replace(&mut task.state, state))
    }

    /// Puts a task down, for any worker to take up again.
    pub fn suspend(&mut self, id: TaskId, engine: Box<Engine>) {
        self.set(id, State::Ready(Work::Begun(engine)));
    }

    pub fn charge(&mut self, id: TaskId, worker: usize, time: Duration, next_offer: Option<Duration>) {
        self.workers[worker].busy += time;
        match self.tasks.get_mut(&id) {
            Some(task) => {
                (task.spent, task.next_offer) = ((task.spent.0 + time, worker), next_offer);
                task.promised += if task.is_branch { time } else { Duration::ZERO };
                self.pace.promised += if task.is_branch { time } else { Duration::ZERO };
            }
            None => {
                self.pace.record_waste(time);
                self.workers[worker].thrown_away += time;
            }
        }
    }

    pub fn has_turn(&self, id: TaskId) -> bool {
        self.tasks.get(&id).is_some_and(|task| task.has_turn)
    }

    /// Suspends a task until it is leftmost.
    pub fn synchronise(&mut self, id: TaskId, engine: Box<Engine>) {
        if self.has_turn(id) { self.suspend(id, engine) } else { _ = self.set(id, State::WantsTurn(engine)) }
    }

    fn give_turn(&mut self, mut id: TaskId) {
        while let Some(task) = self.tasks.get_mut(&id) {
            task.has_turn = true;
            match std::mem::replace(&mut task.state, State::Running) {
                State::WantsTurn(engine) => return self.suspend(id, engine),
                state => task.state = state,
            }
            let State::Joining(_, child) = task.state else { return };
            id = child;
        }
    }

    /// Asks for a task's next answer: returns it if it is there, and else sets the task going.
    pub fn ask(&mut self, id: TaskId) -> Option<Reply> {
        let task = self.tasks.get_mut(&id)?;
        match std::mem::replace(&mut task.state, State::Running) {
            State::Replied(reply, engine) => {
                let gain = std::mem::take(&mut task.spent).0;
                task.cost.take().into_iter().for_each(|cost| self.pace.record(cost, gain));
                task.has_turn = id == ROOT;
                match engine {
                    Some(engine) => task.state = State::Dormant(engine),
                    None => self.kill(id),
                }
                return Some(reply);
            }
            State::Ready(Work::New(_)) if self.hands_back && id != ROOT => {
                self.kill(id);
                return Some(Reply::HandedBack);
            }
            State::Dormant(engine) => self.suspend(id, engine),
            state => task.state = state,
        }
        None
    }

    pub fn wind_up(&mut self, id: TaskId) {
        if let Some(Task { state: State::Dormant(engine), .. }) = self.tasks.get_mut(&id) {
            engine.wind_up();
        }
    }

    pub fn has_replied(&self, id: TaskId) -> bool {
        self.tasks.get(&id).is_some_and(|task| matches!(task.state, State::Replied(..)))
    }

    pub fn join(&mut self, id: TaskId, mut engine: Box<Engine>, child: TaskId) {
        if let Some(reply) = self.ask(child) {
            engine.resume_with(reply);
            return self.suspend(id, engine);
        }
        self.set(id, State::Joining(engine, child));
        if self.has_turn(id) {
            self.give_turn(child);
        }
    }

    pub fn reply(&mut self, id: TaskId, reply: Reply, engine: Option<Box<Engine>>) {
        self.set(id, State::Replied(reply, engine));
        let Some(parent) = self.tasks.get(&id).and_then(|task| task.parent) else { return };
        if matches!(self.tasks[&parent].state, State::Joining(_, child) if child == id)
            && let Some(State::Joining(engine, _)) = self.set(parent, State::Running)
        {
            self.join(parent, engine, id);
        }
    }

    /// Removes a task and all below it. A worker that is running one finds out at its next check for interrupts.
    pub fn kill(&mut self, id: TaskId) {
        let parent = self.tasks.get(&id).and_then(|task| task.parent);
        parent.and_then(|parent| self.tasks.get_mut(&parent)).map(|parent| parent.children.remove(&id));
        let mut doomed = vec![id];
        while let Some(task) = doomed.pop().and_then(|id| self.tasks.remove(&id)) {
            task.signals.killed.store(true, Relaxed);
            task.cost.into_iter().for_each(|cost| self.pace.record(cost, Duration::ZERO));
            self.pace.promised -= task.promised;
            self.pace.record_waste(task.spent.0);
            self.workers[task.spent.1].thrown_away += task.spent.0;
            doomed.extend(task.children);
        }
        self.ready.retain(|id| self.tasks.contains_key(id));
    }
}
