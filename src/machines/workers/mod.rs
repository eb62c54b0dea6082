//! The work-stealing scheduler of the machines `auto`, `stack`, `graph` and `aurora`.
//!
//! A *task* here is one engine with its goal. The query is the root task. Each worker repeats these steps:
//!
//! 1. **Take** a ready task: the one that has the *turn* if it can, and otherwise the oldest (`tasks.rs`). A task has
//!    the turn when a sequential run would be doing its work now, and only then may it have a side effect.
//! 2. **Run** its engine, one slice of calls at a time (`running.rs`).
//! 3. **Offer** work between two slices, if some worker is idle (`offers.rs`). The work is a later *part* of a parallel
//!    form, or a *branch* with the alternatives of a choice point. It becomes a child task, for the idle worker to
//!    steal. The owner makes the copy itself, so no thread ever reads another's engine.
//! 4. **File** the task when its engine answers, ends or has to wait, and go back to step 1. A waiting task holds no
//!    worker, so there is always one free to run the task that has the turn.
//!
//! Take `letpar A = f 1, B = g 2 in A + B` on two workers, where `g` prints something:
//!
//! ```text
//! worker 1   root: f 1 ─ offers g 2 ─ … f 1 ends ─ joins, waits ┬ child: prints, answers ─ root: A + B
//! worker 2   idle ────── child: g 2 ─ needs the turn, waits ────┘ idle
//! ```
//!
//! The child may not print while `f 1` runs. It gets the turn when the root waits for it, and any worker then takes it
//! up. Workers are threads (`threads.rs`) or simulated processors (`simulated.rs`).

mod aurora;
mod offers;
mod running;
mod simulated;
mod tasks;
mod threads;
mod throttle;

use super::naming::Namer;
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
/// Among many workers one is always about to be idle. So one spare task is kept ready for each this many workers.
const WORKERS_PER_SPARE: usize = 16;
/// At most one in this many workers is split at a time: those whose choice points are nearest the root.
const WORKERS_PER_VICTIM: usize = 8;
/// The worker that is the thread asking for answers.
const CALLER: usize = 0;

/// What the workers of one run share. Busy workers read its atomic fields between slices, without taking the lock.
struct Scheduler {
    program: Arc<Program>,
    pool: Arc<Pool>,
    rig: Rig,
    namer: Option<Namer>,
    machine: Machine,
    state: Mutex<SchedulerState>,
    /// Wakes the threads that wait for a change of the state.
    changed: Condvar,
    next_task: AtomicU64,
    /// How many more tasks are wanted.
    tasks_wanted: AtomicUsize,
    /// For each worker, how deep its oldest open choice point was when it last looked, measured by the bytes that a
    /// split would copy. It is `usize::MAX` if there was none.
    depths: Vec<AtomicUsize>,
    /// Whether all workers are to suspend their tasks and leave, as they do while the user looks at an answer.
    is_blocked: AtomicBool,
    /// Whether the run has an outcome, so that the caller's thread should suspend its task and return that.
    caller_is_wanted: AtomicBool,
}

struct SchedulerState {
    tasks: Tasks,
    /// The task that each worker ran last. The simulator charges for a switch to another.
    last_tasks: Vec<TaskId>,
    sleeping: usize,
    /// The workers whose threads have not been called into this run, or have left it.
    absent: Vec<usize>,
    stop: Option<Stop>,
    /// The frame stacks of engines that have died back. A split reuses one, which saves asking for new pages.
    spare_stacks: Vec<Frames>,
}

pub fn start(program: &Arc<Program>, pool: &Arc<Pool>, machine: Machine, job: Job) -> Box<dyn Run> {
    let tasks = Tasks::new(job, pool.workers, !pool.is_eager && machine != Machine::Graph);
    let scheduler = Arc::new(Scheduler {
        program: program.clone(),
        pool: pool.clone(),
        rig: Rig::new(program, pool, machine),
        namer: Namer::new(program, pool),
        machine,
        state: Mutex::new(SchedulerState {
            tasks,
            last_tasks: vec![ROOT; pool.workers],
            sleeping: 0,
            absent: Vec::new(),
            stop: None,
            spare_stacks: Vec::new(),
        }),
        changed: Condvar::new(),
        next_task: AtomicU64::new(ROOT + 1),
        tasks_wanted: AtomicUsize::new(0),
        depths: (0..pool.workers).map(|_| AtomicUsize::new(usize::MAX)).collect(),
        is_blocked: AtomicBool::new(false),
        caller_is_wanted: AtomicBool::new(false),
    });
    if scheduler.rig.is_simulated() {
        Box::new(simulated::SimulatedWorkers::new(scheduler))
    } else {
        Box::new(threads::WorkerThreads::new(scheduler))
    }
}

impl SchedulerState {
    fn has_outcome(&self) -> bool {
        self.stop.is_some() || self.tasks.has_replied(ROOT)
    }

    /// Takes the next outcome if it is there. Otherwise it sets the root task going.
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

impl Scheduler {
    /// Tells busy workers how many tasks are wanted, and wakes threads for the tasks that are ready.
    fn publish_demand(self: &Arc<Self>, state: &mut SchedulerState) {
        let has_room = state.tasks.len() < TASKS_PER_WORKER * self.pool.workers;
        let idle = (state.sleeping + state.absent.len() + self.pool.workers / WORKERS_PER_SPARE)
            .saturating_sub(state.tasks.ready.len());
        let wanted = match (has_room, self.pool.is_eager) {
            (false, _) => 0,
            (true, true) => usize::MAX,
            (true, false) => idle,
        };
        self.tasks_wanted.store(wanted, Relaxed);
        if !self.rig.is_simulated() {
            self.call_threads(state);
        }
    }

    /// Whether enough other workers have a choice point nearer the root, which is likely to have more work below it.
    fn has_better_victims(&self, depth: usize) -> bool {
        let better = self.depths.iter().filter(|other| other.load(Relaxed) < depth).count();
        let enough = self.tasks_wanted.load(Relaxed).min(self.pool.workers / WORKERS_PER_VICTIM).max(1);
        better >= enough
    }

    fn statistics(&self, elapsed: Duration) -> Statistics {
        let mut statistics =
            Statistics { elapsed, workers: self.state.lock().tasks.workers.clone(), ..Statistics::default() };
        self.rig.complete(&mut statistics);
        statistics
    }
}
