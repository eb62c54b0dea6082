//! The workers of a run: each takes a ready task, drives its engine, and files what the engine reports.
//!
//! A task that must wait gives up its worker, so there is always one to run the task with the turn.
//! Work is handed over only while some worker has none, and idle workers sleep.

use super::pace::Pace;
use super::tasks::{Assignment, ROOT, Tasks, Work};
use super::{Pool, Statistics};
use crate::engine::{Answer, Engine, Event, Exception, Job, Program, Reply, TaskId};
use crate::term::control::{Stop, Supervisor, checkpoint};
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Waiting tasks hold memory, so there is a limit to them for each worker.
const TASKS_PER_WORKER: usize = 64;
/// The worker that is the thread asking for answers.
const CALLER: usize = 0;

pub enum Outcome {
    Answer(Answer),
    Exhausted,
    Raised(Exception),
    Stopped(Stop),
}

pub type Tracer = Box<dyn Fn(&str) + Send + Sync>;

/// One query in progress. Dropping it stops all its work.
pub struct Run {
    shared: Arc<Shared>,
    elapsed: Duration,
}

struct Shared {
    program: Arc<Program>,
    pool: Arc<Pool>,
    tracer: Tracer,
    state: Mutex<State>,
    changed: Condvar,
    next_task: AtomicU64,
    /// Whether some worker has nothing to do.
    is_hungry: AtomicBool,
    is_resting: AtomicBool,
    caller_is_wanted: AtomicBool,
}

struct State {
    tasks: Tasks,
    sleeping: usize,
    /// The workers that are not in this run at the moment.
    absent: Vec<usize>,
    stop: Option<Stop>,
}

impl Run {
    pub fn start(program: &Arc<Program>, pool: &Arc<Pool>, job: Job, tracer: Tracer) -> Run {
        let tasks = Tasks::new(job, pool.workers, !pool.is_eager);
        let shared = Shared {
            program: program.clone(),
            pool: pool.clone(),
            tracer,
            state: Mutex::new(State { tasks, sleeping: 0, absent: (1..pool.workers).rev().collect(), stop: None }),
            changed: Condvar::new(),
            next_task: AtomicU64::new(ROOT + 1),
            is_hungry: AtomicBool::new(false),
            is_resting: AtomicBool::new(false),
            caller_is_wanted: AtomicBool::new(false),
        };
        Run { shared: Arc::new(shared), elapsed: Duration::ZERO }
    }

    /// Must not be called again after anything but an answer that may have more.
    pub fn next(&mut self) -> Outcome {
        let (shared, start) = (&self.shared, Instant::now());
        shared.is_resting.store(false, Relaxed);
        let mut state = shared.state.lock();
        let reply = state.tasks.ask(ROOT).or_else(|| {
            shared.work(CALLER, &mut state, |state| state.stop.is_some() || state.tasks.has_replied(ROOT));
            state.stop.is_none().then(|| state.tasks.ask(ROOT)).flatten()
        });
        self.elapsed += start.elapsed();
        match reply {
            Some(Reply::Answer(answer)) => Outcome::Answer(answer),
            Some(Reply::Raised(exception)) => Outcome::Raised(exception),
            Some(Reply::Exhausted | Reply::HandedBack) => Outcome::Exhausted,
            None => Outcome::Stopped(state.stop.unwrap_or(Stop::Aborted)),
        }
    }

    /// Returns once every worker has put down its work, which the next `next` takes up again.
    pub fn rest(&self) {
        let mut state = self.shared.state.lock();
        self.shared.is_resting.store(true, Relaxed);
        self.shared.changed.notify_all();
        while state.absent.len() + 1 < self.shared.pool.workers {
            self.shared.changed.wait(&mut state);
        }
    }

    /// Gives up the answers to come. The next `next` runs the cleanup goals that this sets off.
    pub fn wind_up(&self) {
        self.shared.state.lock().tasks.wind_up(ROOT);
    }

    /// Ends the run.
    pub fn finish(&self) -> Statistics {
        self.shared.state.lock().tasks.kill(ROOT);
        self.rest();
        Statistics { elapsed: self.elapsed, workers: self.shared.state.lock().tasks.workers.clone() }
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.finish();
    }
}

/// One worker's spell on one task.
struct Shift<'a> {
    shared: &'a Arc<Shared>,
    worker: usize,
    task: TaskId,
    next_offer: Option<Instant>,
    bytes_copied: usize,
}

impl Shared {
    fn work(self: &Arc<Self>, worker: usize, state: &mut MutexGuard<State>, is_done: impl Fn(&State) -> bool) {
        while !is_done(state) {
            if let Some(assignment) = state.tasks.take_ready() {
                self.share_out(state);
                self.drive(worker, assignment, state);
            } else {
                state.sleeping += 1;
                self.share_out(state);
                self.changed.wait(state);
                state.sleeping -= 1;
            }
        }
        self.share_out(state);
    }

    /// Finds workers for the ready tasks, and publishes what busy workers look at without the lock.
    fn share_out(self: &Arc<Self>, state: &mut State) {
        let (ready, is_resting) = (state.tasks.ready.len(), self.is_resting.load(Relaxed));
        let caller_is_wanted = state.stop.is_some() || state.tasks.has_replied(ROOT);
        if ready > 0 || caller_is_wanted {
            self.changed.notify_all();
        }
        let has_room = state.tasks.len() < TASKS_PER_WORKER * self.pool.workers;
        self.is_hungry.store(has_room && (self.pool.is_eager || state.sleeping + state.absent.len() > ready), Relaxed);
        self.caller_is_wanted.store(caller_is_wanted, Relaxed);
        if ready > state.sleeping
            && !is_resting
            && !state.absent.is_empty()
            && let Some(threads) = self.pool.threads()
            && let Some(worker) = state.absent.pop()
        {
            let shared = self.clone();
            // It counts as asleep until it has the lock, so that no second worker is called for the same task.
            state.sleeping += 1;
            threads.spawn(move || {
                let mut state = shared.state.lock();
                state.sleeping -= 1;
                shared.work(worker, &mut state, |state| state.stop.is_some() || shared.is_resting.load(Relaxed));
                state.absent.push(worker);
                shared.changed.notify_all();
            });
        }
    }

    fn drive(self: &Arc<Self>, worker: usize, assignment: Assignment, state: &mut MutexGuard<State>) {
        let Assignment { task, work, has_turn, killed, next_offer } = assignment;
        state.tasks.workers[worker].tasks_taken += u64::from(task != ROOT && matches!(work, Work::New(_)));
        let mut shift = Shift { shared: self, worker, task, next_offer, bytes_copied: 0 };
        let start = Instant::now();
        let supervisor = Supervisor { control: self.program.control.clone(), killed };
        let before = if let Work::Begun(engine) = &work { engine.counters } else { Default::default() };
        let mut engine = None;
        let event = MutexGuard::unlocked(state, || {
            supervisor.run(|| {
                let engine = engine.insert(match work {
                    Work::New(job) => Engine::new(job),
                    Work::Begun(engine) => engine,
                });
                engine.has_turn = has_turn;
                shift.run(engine)
            })
        });
        state.tasks.charge(task, worker, start.elapsed(), shift.next_offer);
        let statistics = &mut state.tasks.workers[worker];
        let counters = engine.as_ref().map_or(before, |engine| engine.counters);
        statistics.calls += counters.calls - before.calls;
        statistics.collections += counters.collections - before.collections;
        statistics.bytes_copied += shift.bytes_copied;
        match (event.unwrap_or_else(Event::Stopped), engine) {
            (Event::Stopped(Stop::Killed), _) => {}
            (Event::Stopped(reason), _) => state.stop = Some(reason),
            (event, Some(engine)) => state.file(worker, task, event, engine),
            (_, None) => unreachable!("only an engine has other events"),
        }
    }
}

impl State {
    fn file(&mut self, worker: usize, task: TaskId, event: Event, engine: Box<Engine>) {
        let tasks = &mut self.tasks;
        match event {
            Event::Answer(answer) => {
                let engine = answer.may_have_more.then_some(engine);
                tasks.workers[worker].bytes_copied += if task == ROOT { 0 } else { answer.term.bytes() };
                tasks.reply(task, Reply::Answer(answer), engine);
            }
            Event::Exhausted => tasks.reply(task, Reply::Exhausted, None),
            Event::Raised(exception) => tasks.reply(task, Reply::Raised(exception), None),
            Event::Join(child) => tasks.join(task, engine, child),
            Event::NeedsTurn => {
                tasks.workers[worker].suspensions += u64::from(!tasks.has_turn(task));
                tasks.wait_for_turn(task, engine);
            }
            Event::Poll | Event::Trace(_) | Event::Stopped(_) => tasks.park(task, engine),
        }
    }
}

impl Shift<'_> {
    /// Runs the engine until it must be put down.
    fn run(&mut self, engine: &mut Engine) -> Event {
        let shared = self.shared;
        loop {
            let event = engine.run();
            let killed = engine.take_killed();
            if !killed.is_empty() {
                let mut state = shared.state.lock();
                killed.into_iter().for_each(|task| state.tasks.kill(task));
                shared.share_out(&mut state);
            }
            match &event {
                Event::Trace(line) => (shared.tracer)(line),
                Event::Poll => {
                    checkpoint();
                    if shared.is_hungry.load(Relaxed) && shared.pool.workers > 1 && shared.program.has_forks() {
                        self.offer(engine);
                    }
                    let is_wanted = self.worker == CALLER && shared.caller_is_wanted.load(Relaxed);
                    // Eager runs have more tasks than workers, and one that loops must not starve the others.
                    if is_wanted || shared.is_resting.load(Relaxed) || shared.pool.is_eager && !engine.has_turn {
                        return event;
                    }
                }
                _ => return event,
            }
        }
    }

    fn offer(&mut self, engine: &mut Engine) {
        let (shared, start) = (self.shared, Instant::now());
        let is_early = !shared.pool.is_eager && self.next_offer.is_some_and(|next| start < next);
        if is_early || shared.program.control.tracing.load(Relaxed) {
            return;
        }
        let child = shared.next_task.fetch_add(1, Relaxed);
        let Some(job) = engine.offer_fork(child) else {
            self.next_offer = Some(Pace::after_failure(start.elapsed()));
            return;
        };
        self.bytes_copied += job.input.bytes();
        let (cost, mut state) = (start.elapsed(), shared.state.lock());
        self.next_offer = Some(state.tasks.pace.after_offer(cost));
        state.tasks.add(child, Some(self.task), job, Some(cost));
        shared.share_out(&mut state);
    }
}
