//! A task while a worker runs it: from being taken off the ready queue until it is filed again.
//!
//! A worker calls `begin`, then `compute` and `react` alternately until `react` gives an event back, and then `end`.
//! Only `begin` and `end` run under the scheduler's lock. The steps are separate so that the simulator can let time
//! pass between computing an event and reacting to it.

use super::tasks::{Assignment, ROOT, Runnable, Signals};
use super::{CALLER, Scheduler, SchedulerState};
use crate::engine::meter::Effort;
use crate::engine::{Counters, Engine, Event, Job, Reply, TaskId};
use crate::ir::ProcId;
use crate::machines::Activity;
use crate::machines::timeline::Mark;
use crate::term::control::{Stop, Supervisor, check_interrupts};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

pub struct RunningTask {
    pub(super) scheduler: Arc<Scheduler>,
    pub supervisor: Supervisor,
    pub(super) worker: usize,
    pub(super) task: TaskId,
    signals: Arc<Signals>,
    /// A new task's job, until `compute` makes an engine of it outside the lock.
    job: Option<Job>,
    pub(super) engine: Option<Box<Engine>>,
    has_turn: bool,
    is_started: bool,
    pub(super) start: Duration,
    /// The engine's counters when this worker took the task.
    before: Counters,
    /// The earliest times at which to offer work again, and to consider the commits of branches again.
    pub(super) next_offer: Option<Duration>,
    next_commit_check: Option<Duration>,
    pub(super) bytes_copied: usize,
    reported_calls: u64,
    /// What a timeline calls the task.
    pub(super) name: ProcId,
}

impl RunningTask {
    /// Takes a ready task for a worker, if there is one.
    pub(super) fn begin(scheduler: &Arc<Scheduler>, worker: usize, state: &mut SchedulerState) -> Option<RunningTask> {
        let Assignment { task, name, work, has_turn, offered_at, signals, next_offer } = state.tasks.find_work()?;
        scheduler.publish_demand(state);
        if let Some(time) = offered_at {
            state.tasks.workers[worker].tasks_taken += 1;
            // A simulated processor cannot take a task before the time at which it was offered.
            if scheduler.rig.is_simulated() {
                scheduler.rig.simulation().wait_until(time.as_nanos() as f64);
            }
            scheduler.rig.mark(worker, Mark::HandOver);
        }
        let is_switch = std::mem::replace(&mut state.last_tasks[worker], task) != task;
        scheduler.program.meter.add(|| Effort { switches: is_switch.into(), looks: 1, ..Effort::default() });
        let (job, engine) = match work {
            Runnable::New(job) => (Some(job), None),
            Runnable::Begun(engine) => (None, Some(engine)),
        };
        let before = engine.as_ref().map(|engine| engine.counters()).unwrap_or_default();
        Some(RunningTask {
            scheduler: scheduler.clone(),
            supervisor: Supervisor { control: scheduler.program.control.clone(), killed: signals.killed.clone() },
            worker,
            task,
            signals,
            job,
            engine,
            has_turn,
            is_started: false,
            start: scheduler.rig.now(),
            before,
            next_offer,
            next_commit_check: None,
            bytes_copied: 0,
            reported_calls: before.calls,
            name,
        })
    }

    pub(super) fn engine(&mut self) -> &mut Engine {
        self.engine.as_mut().expect("`compute` has made the engine")
    }

    pub(super) fn mark(&self, mark: Mark) {
        self.scheduler.rig.mark(self.worker, mark);
    }

    fn meter_copy(&self, bytes: usize) {
        self.scheduler.program.meter.add(|| Effort { copied: bytes as u64 / 8, ..Effort::default() });
    }

    /// Runs the engine to its next event.
    pub(super) fn compute(&mut self) -> Event {
        if !std::mem::replace(&mut self.is_started, true) {
            if let Some(job) = self.job.take() {
                self.meter_copy(job.input.bytes());
                self.engine = Some(Engine::new(job));
            }
            let has_turn = self.has_turn;
            self.engine().set_turn(has_turn);
            if self.task == ROOT {
                self.engine().allow_holding_answers();
            }
            self.consider_commits();
        }
        let collections = self.engine().counters().collections;
        let event = self.engine().run();
        if collections != self.engine().counters().collections {
            self.mark(Mark::Collection);
        }
        event
    }

    /// Deals with an event if the engine can go on afterwards. Otherwise it gives the event back, to be passed to
    /// `end`.
    pub(super) fn react(&mut self, event: Event) -> Option<Event> {
        let event = match event {
            Event::PCall(ticket) => {
                self.start_pcall(ticket);
                None
            }
            Event::Poll => (!self.between_slices()).then_some(Event::Poll),
            // The task is about to wait. A branch that wants to commit must be heard now, or it would wait too.
            Event::NeedsTurn | Event::Join(_) | Event::DieBack(_) | Event::Commit(_) => {
                self.next_commit_check = None;
                (!self.consider_commits()).then_some(event)
            }
            Event::Answer(ref answer) if self.task != ROOT => {
                // The answer is copied twice: out of this heap, and then into its owner's.
                self.meter_copy(2 * answer.term.bytes());
                self.bytes_copied += answer.term.bytes();
                Some(event)
            }
            event => Some(event),
        };
        let killed = self.engine().take_killed();
        if !killed.is_empty() {
            let mut state = self.scheduler.state.lock();
            let count = state.tasks.len();
            for task in killed {
                state.tasks.kill(task);
            }
            if state.tasks.len() < count {
                self.mark(Mark::Pruning);
            }
            self.scheduler.publish_demand(&mut state);
        }
        event
    }

    /// Records what the worker did, and files the task according to the event that stopped it.
    pub(super) fn end(mut self, event: Event, state: &mut SchedulerState) {
        let (scheduler, tasks) = (&self.scheduler, &mut state.tasks);
        let (worker, task, before) = (self.worker, self.task, self.before);
        let counters = self.engine.as_ref().map_or(before, |engine| engine.counters());
        tasks.charge(task, worker, scheduler.rig.now().saturating_sub(self.start), self.next_offer);
        scheduler.depths[worker].store(usize::MAX, Relaxed);
        scheduler.rig.spans(worker, self.start, &[(self.name, 1)]);
        let statistics = &mut tasks.workers[worker];
        statistics.calls += counters.calls - before.calls;
        statistics.collections += counters.collections - before.collections;
        statistics.bytes_copied += self.bytes_copied;
        self.scheduler.pool.activity.report(counters.calls, &mut self.reported_calls);
        let spare = self.engine.as_mut().and_then(|engine| engine.take_spare_stack());
        if state.spare_stacks.len() < self.scheduler.pool.workers {
            state.spare_stacks.extend(spare);
        }
        match (event, self.engine.take()) {
            (Event::Stopped(Stop::Killed), _) => {}
            (Event::Stopped(reason), _) => state.stop = Some(reason),
            (_, None) => unreachable!("only an engine has other events"),
            (Event::Answer(answer), engine) => {
                let engine = engine.filter(|_| answer.may_have_more);
                tasks.reply(task, Reply::Answer(answer), engine);
            }
            (Event::Exhausted, _) => tasks.reply(task, Reply::Exhausted, None),
            (Event::Raised(exception), _) => tasks.reply(task, Reply::Raised(exception), None),
            (Event::Join(child), Some(engine)) => {
                self.mark(Mark::Join);
                tasks.join(task, engine, child);
            }
            (Event::DieBack(branch), Some(engine)) => {
                self.mark(Mark::Join);
                tasks.die_back(task, engine, branch);
            }
            (Event::Commit(commitment), Some(engine)) => tasks.prune(task, engine, commitment),
            (Event::NeedsTurn, Some(engine)) => {
                if !tasks.has_turn(task) {
                    tasks.workers[worker].suspensions += 1;
                    self.mark(Mark::Suspension);
                }
                tasks.synchronise(task, engine);
            }
            (Event::Poll | Event::PCall(_), Some(engine)) => tasks.suspend(task, engine),
        }
        if let Some(owner) = state.tasks.notice_stop(task) {
            state.last_tasks[worker] = owner;
        }
    }

    /// Checks for interrupts, commits and idle workers. Returns whether this worker should go on with this task.
    fn between_slices(&mut self) -> bool {
        check_interrupts();
        let calls = self.engine().counters().calls;
        let scheduler = &self.scheduler;
        if calls > self.reported_calls + Activity::BATCH {
            scheduler.pool.activity.report(calls, &mut self.reported_calls);
        }
        if scheduler.pool.workers == 1 {
            return true;
        }
        let is_wanted = self.worker == CALLER && scheduler.caller_is_wanted.load(Relaxed);
        if is_wanted || scheduler.is_blocked.load(Relaxed) || self.signals.must_yield.load(Relaxed) {
            return false;
        }
        if !self.consider_commits() {
            self.offer_work();
        }
        // Eager runs have more tasks than workers, and one that loops must not starve the others.
        self.engine().has_turn() || !self.scheduler.pool.is_eager
    }

    /// Lets a branch commit if one has asked to and may. Returns whether the engine has given way to it.
    fn consider_commits(&mut self) -> bool {
        if !self.signals.has_commit_request.load(Relaxed)
            || self.next_commit_check.is_some_and(|next| self.scheduler.rig.now() < next)
        {
            return false;
        }
        let start = self.begin_look();
        let requests = self.scheduler.state.lock().tasks.commitments(self.task);
        let has_given_way = requests.into_iter().any(|(branch, commitment)| self.engine().give_way(branch, commitment));
        self.next_commit_check = Some(self.after_look(start));
        has_given_way
    }
}
