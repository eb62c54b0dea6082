//! The machines that drive engines: each worker takes a ready task, runs its engine, and files what that reports.
//!
//! A task that must wait gives up its worker, so there is always one to run the task with the turn.
//! Work is handed over only while some worker has none. The workers are threads, or are simulated.

mod aurora;
mod pace;
mod shift;
mod simulated;
mod tasks;
mod threads;

use super::rig::Rig;
use super::{Machine, Outcome, Pool, Run, Statistics};
use crate::engine::{Frames, Job, Program, Reply, TaskId};
use crate::term::control::Stop;
use parking_lot::{Condvar, Mutex};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use tasks::{ROOT, Tasks};

/// Waiting tasks hold memory, so there is a limit to them for each worker.
const TASKS_PER_WORKER: usize = 64;
/// Among many workers one is always about to be idle, so a few tasks are kept ready.
const WORKERS_PER_SPARE: usize = 16;
/// Only this share of the workers, those with the highest nodes, split them.
const WORKERS_PER_DONOR: usize = 8;
/// The worker that is the thread asking for answers.
const CALLER: usize = 0;

struct Shared {
    program: Arc<Program>,
    pool: Arc<Pool>,
    rig: Rig,
    machine: Machine,
    state: Mutex<State>,
    changed: Condvar,
    next_task: AtomicU64,
    /// How many more tasks are wanted.
    hungry: AtomicUsize,
    /// For each worker, how deep its oldest open node was when it last looked; `usize::MAX` if it has none.
    depths: Vec<AtomicUsize>,
    is_resting: AtomicBool,
    caller_is_wanted: AtomicBool,
}

struct State {
    tasks: Tasks,
    /// For each worker.
    last_tasks: Vec<TaskId>,
    sleeping: usize,
    /// The threads that are not in this run at the moment.
    absent: Vec<usize>,
    stop: Option<Stop>,
    /// Those of engines that have died back, which save splits from asking for new pages.
    spare_stacks: Vec<Frames>,
}

pub fn start(program: &Arc<Program>, pool: &Arc<Pool>, machine: Machine, job: Job) -> Box<dyn Run> {
    let tasks = Tasks::new(job, pool.workers, !pool.is_eager && machine != Machine::Graph);
    let shared = Arc::new(Shared {
        program: program.clone(),
        pool: pool.clone(),
        rig: Rig::new(program, pool, machine),
        machine,
        state: Mutex::new(State {
            tasks,
            last_tasks: vec![ROOT; pool.workers],
            sleeping: 0,
            absent: Vec::new(),
            stop: None,
            spare_stacks: Vec::new(),
        }),
        changed: Condvar::new(),
        next_task: AtomicU64::new(ROOT + 1),
        hungry: AtomicUsize::new(0),
        depths: (0..pool.workers).map(|_| AtomicUsize::new(usize::MAX)).collect(),
        is_resting: AtomicBool::new(false),
        caller_is_wanted: AtomicBool::new(false),
    });
    if shared.rig.is_simulated() {
        Box::new(simulated::Processors::new(shared))
    } else {
        Box::new(threads::Threads::new(shared))
    }
}

impl State {
    fn has_outcome(&self) -> bool {
        self.stop.is_some() || self.tasks.has_replied(ROOT)
    }

    /// The next outcome if it is there. Otherwise the root is set going.
    fn ask(&mut self) -> Option<Outcome> {
        self.stop.map(Outcome::Stopped).or_else(|| {
            Some(match self.tasks.ask(ROOT)? {
                Reply::Answer(answer) => Outcome::Answer(answer),
                Reply::Raised(exception) => Outcome::Raised(exception),
                Reply::Exhausted | Reply::HandedBack => Outcome::Exhausted,
            })
        })
    }
}

impl Shared {
    /// Publishes what busy workers look at without the lock, and finds workers for the ready tasks.
    fn share_out(self: &Arc<Self>, state: &mut State) {
        let has_room = state.tasks.len() < TASKS_PER_WORKER * self.pool.workers;
        let idle = (state.sleeping + state.absent.len() + self.pool.workers / WORKERS_PER_SPARE)
            .saturating_sub(state.tasks.ready.len());
        self.hungry.store(
            if !has_room {
                0
            } else if self.pool.is_eager {
                usize::MAX
            } else {
                idle
            },
            Relaxed,
        );
        if !self.rig.is_simulated() {
            self.call_threads(state);
        }
    }

    /// Whether enough other workers have a higher node, which is likely to have more work below it.
    fn has_better_donors(&self, depth: usize) -> bool {
        self.depths.iter().filter(|other| other.load(Relaxed) < depth).count()
            >= self.hungry.load(Relaxed).min(self.pool.workers / WORKERS_PER_DONOR).max(1)
    }

    fn statistics(&self, elapsed: Duration) -> Statistics {
        let mut statistics =
            Statistics { elapsed, workers: self.state.lock().tasks.workers.clone(), ..Statistics::default() };
        self.rig.complete(&mut statistics);
        statistics
    }
}
