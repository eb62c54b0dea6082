//! The workers of a run: each takes a ready task, drives its engine, and files what the engine reports.
//!
//! A task that must wait gives up its worker, so there is always one to run the task with the turn.
//! Work is handed over only while some worker has none, and idle workers sleep.

use super::pace::Pace;
use super::tasks::{Assignment, ROOT, Signals, Tasks, Work};
use super::{Activity, Machine, Outcome, Pool, Run, Statistics};
use crate::engine::{Engine, Event, Job, Program, Reply, TaskId};
use crate::term::control::{Stop, Supervisor, attempt, checkpoint};
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Waiting tasks hold memory, so there is a limit to them for each worker.
const TASKS_PER_WORKER: usize = 64;
/// The worker that is the thread asking for answers.
const CALLER: usize = 0;

/// A run on one of the machines that drive engines.
pub struct Workers {
    shared: Arc<Shared>,
    elapsed: Duration,
}

struct Shared {
    program: Arc<Program>,
    pool: Arc<Pool>,
    machine: Machine,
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

impl Workers {
    pub fn start(program: &Arc<Program>, pool: &Arc<Pool>, machine: Machine, job: Job) -> Workers {
        let tasks = Tasks::new(job, pool.workers, !pool.is_eager && machine != Machine::Graph);
        let shared = Shared {
            program: program.clone(),
            pool: pool.clone(),
            machine,
            state: Mutex::new(State { tasks, sleeping: 0, absent: (1..pool.workers).rev().collect(), stop: None }),
            changed: Condvar::new(),
            next_task: AtomicU64::new(ROOT + 1),
            is_hungry: AtomicBool::new(false),
            is_resting: AtomicBool::new(false),
            caller_is_wanted: AtomicBool::new(false),
        };
        Workers { shared: Arc::new(shared), elapsed: Duration::ZERO }
    }
}

impl Run for Workers {
    fn next(&mut self) -> Outcome {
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

    fn block(&self) {
        let mut state = self.shared.state.lock();
        self.shared.is_resting.store(true, Relaxed);
        self.shared.changed.notify_all();
        while state.absent.len() + 1 < self.shared.pool.workers {
            self.shared.changed.wait(&mut state);
        }
    }

    fn wind_up(&self) {
        self.shared.state.lock().tasks.wind_up(ROOT);
    }

    fn abort(&mut self) -> Statistics {
        self.shared.state.lock().tasks.kill(ROOT);
        self.block();
        Statistics {
            elapsed: self.elapsed,
            workers: self.shared.state.lock().tasks.workers.clone(),
            counts: Vec::new(),
        }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.abort();
    }
}

/// One worker's spell on one task.
struct Shift<'a> {
    shared: &'a Arc<Shared>,
    worker: usize,
    task: TaskId,
    signals: &'a Signals,
    next_offer: Option<Instant>,
    next_check: Option<Instant>,
    bytes_copied: usize,
    reported_calls: u64,
}

impl Shared {
    fn work(self: &Arc<Self>, worker: usize, state: &mut MutexGuard<State>, is_done: impl Fn(&State) -> bool) {
        while !is_done(state) {
            if let Some(assignment) = state.tasks.find_work() {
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
        let Assignment { task, work, has_turn, is_new, signals, next_offer } = assignment;
        state.tasks.workers[worker].tasks_taken += u64::from(is_new);
        let start = Instant::now();
        let supervisor = Supervisor { control: self.program.control.clone(), killed: signals.killed.clone() };
        let before = if let Work::Begun(engine) = &work { engine.counters } else { Default::default() };
        let mut shift = Shift {
            shared: self,
            worker,
            task,
            signals: &signals,
            next_offer,
            next_check: None,
            bytes_copied: 0,
            reported_calls: before.calls,
        };
        let mut engine = None;
        let event = MutexGuard::unlocked(state, || {
            self.pool.activity.while_busy(|| {
                supervisor.run(|| {
                    let engine = engine.insert(match work {
                        Work::New(job) => Engine::new(job),
                        Work::Begun(engine) => engine,
                    });
                    engine.has_turn = has_turn;
                    if task == ROOT {
                        engine.allow_holding_answers();
                    }
                    shift.run(engine)
                })
            })
        });
        state.tasks.charge(task, worker, start.elapsed(), shift.next_offer);
        let statistics = &mut state.tasks.workers[worker];
        let counters = engine.as_ref().map_or(before, |engine| engine.counters);
        self.pool.activity.report(counters.calls, &mut shift.reported_calls);
        statistics.calls += counters.calls - before.calls;
        statistics.collections += counters.collections - before.collections;
        statistics.bytes_copied += shift.bytes_copied;
        match (event.unwrap_or_else(Event::Stopped), engine) {
            (Event::Stopped(Stop::Killed), _) => {}
            (Event::Stopped(reason), _) => state.stop = Some(reason),
            (event, Some(engine)) => state.file(worker, task, event, engine),
            (_, None) => unreachable!("only an engine has other events"),
        }
        state.tasks.notice_stop(task);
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
            Event::DieBack(branch) => tasks.die_back(task, engine, branch),
            Event::Commit(commitment) => tasks.prune(task, engine, commitment),
            Event::NeedsTurn => {
                tasks.workers[worker].suspensions += u64::from(!tasks.has_turn(task));
                tasks.synchronise(task, engine);
            }
            Event::Poll | Event::Task(_) | Event::Stopped(_) => tasks.suspend(task, engine),
        }
    }
}

impl Shift<'_> {
    /// Runs the engine until it must be put down.
    fn run(&mut self, engine: &mut Engine) -> Event {
        self.consider_commits(engine);
        loop {
            let event = engine.run();
            let event = match event {
                Event::Task(ticket) => {
                    let child = self.shared.next_task.fetch_add(1, Relaxed);
                    if let Some(job) = engine.start_task(child, ticket) {
                        self.bytes_copied += job.input.bytes();
                        self.shared.state.lock().tasks.add(child, Some(self.task), Work::New(job), None);
                    }
                    None
                }
                Event::Poll => (!self.check(engine)).then_some(Event::Poll),
                // It is about to wait, and will not check again until it is woken.
                Event::NeedsTurn | Event::Join(_) | Event::DieBack(_) | Event::Commit(_) => {
                    self.next_check = None;
                    (!self.consider_commits(engine)).then_some(event)
                }
                event => Some(event),
            };
            let killed = engine.take_killed();
            if !killed.is_empty() {
                let mut state = self.shared.state.lock();
                killed.into_iter().for_each(|task| state.tasks.kill(task));
                self.shared.share_out(&mut state);
            }
            if let Some(event) = event {
                return event;
            }
        }
    }

    /// What a worker does between two slices of calls. Says whether to go on with this task.
    fn check(&mut self, engine: &mut Engine) -> bool {
        let shared = self.shared;
        checkpoint();
        if engine.counters.calls > self.reported_calls + Activity::BATCH {
            shared.pool.activity.report(engine.counters.calls, &mut self.reported_calls);
        }
        if shared.pool.workers == 1 {
            return true;
        }
        let is_wanted = self.worker == CALLER && shared.caller_is_wanted.load(Relaxed);
        if is_wanted || shared.is_resting.load(Relaxed) || self.signals.must_yield.load(Relaxed) {
            return false;
        }
        if !self.consider_commits(engine) && shared.is_hungry.load(Relaxed) {
            self.offer(engine);
        }
        // Eager runs have more tasks than workers, and one that loops must not starve the others.
        engine.has_turn || !shared.pool.is_eager
    }

    /// Says whether the engine has given way to a branch.
    fn consider_commits(&mut self, engine: &mut Engine) -> bool {
        if !self.signals.is_asked.load(Relaxed) || self.next_check.is_some_and(|next| Instant::now() < next) {
            return false;
        }
        let (start, wishes) = (Instant::now(), self.shared.state.lock().tasks.commitments(self.task));
        let has_given_way = wishes.into_iter().any(|(branch, commitment)| engine.give_way(branch, commitment));
        self.next_check = Some(Pace::after_failure(start.elapsed()));
        has_given_way
    }

    /// Hands over the oldest work that the machine shares.
    fn offer(&mut self, engine: &mut Engine) {
        let (shared, start) = (self.shared, Instant::now());
        let is_early = !shared.pool.is_eager && self.next_offer.is_some_and(|next| start < next);
        if is_early || shared.program.debugger.is_on() {
            return;
        }
        let child = shared.next_task.fetch_add(1, Relaxed);
        let node = matches!(shared.machine, Machine::Auto | Machine::Aurora).then(|| engine.find_node()).flatten();
        let wait = node.map(|(_, bytes)| {
            if shared.pool.is_eager { Duration::ZERO } else { shared.state.lock().tasks.pace.wait_for_split(bytes) }
        });
        let node = node.filter(|_| wait == Some(Duration::ZERO));
        let job = (shared.machine != Machine::Aurora)
            .then(|| engine.offer_fork(child, node.map_or(usize::MAX, |node| node.0)))
            .flatten();
        let (work, bytes) = match (job, node) {
            (Some(job), _) => {
                let bytes = job.input.bytes();
                (Work::New(job), bytes)
            }
            (None, Some((height, bytes))) => match attempt(|| engine.split(child, height)) {
                Ok(branch) => (Work::Begun(branch), bytes),
                // Whatever stopped the copy will stop the engine too, or else it can do the work itself.
                Err(_) => return self.next_offer = Some(Pace::after_failure(start.elapsed())),
            },
            (None, None) => {
                return self.next_offer = Some(Pace::after_failure(start.elapsed()) + wait.unwrap_or_default());
            }
        };
        self.bytes_copied += bytes;
        let (cost, mut state) = (start.elapsed(), shared.state.lock());
        let is_part = matches!(work, Work::New(_));
        self.next_offer = is_part.then(|| state.tasks.pace.after_offer(cost));
        if !is_part {
            state.tasks.pace.pay_for_split(cost);
        }
        state.tasks.add(child, Some(self.task), work, is_part.then_some(cost));
        shared.share_out(&mut state);
    }
}
