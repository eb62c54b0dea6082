//! Workers as threads.
//!
//! The thread that asks for an answer is the first worker. Another is called from the pool only when a task is ready
//! and no worker is asleep to take it, so a sequential query starts no thread.

use super::running::RunningTask;
use super::tasks::ROOT;
use super::{CALLER, Scheduler, SchedulerState};
use crate::engine::Event;
use crate::machines::{Outcome, Run, Statistics};
use crate::term::control::Stop;
use parking_lot::MutexGuard;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

pub struct WorkerThreads {
    scheduler: Arc<Scheduler>,
    elapsed: Duration,
}

impl WorkerThreads {
    pub(super) fn new(scheduler: Arc<Scheduler>) -> WorkerThreads {
        scheduler.state.lock().absent = (1..scheduler.pool.workers).rev().collect();
        WorkerThreads { scheduler, elapsed: Duration::ZERO }
    }
}

impl Run for WorkerThreads {
    fn next(&mut self) -> Outcome {
        let (scheduler, start) = (&self.scheduler, Instant::now());
        scheduler.is_blocked.store(false, Relaxed);
        let mut state = scheduler.state.lock();
        let outcome = state.ask().or_else(|| {
            scheduler.work(CALLER, &mut state, SchedulerState::has_outcome);
            state.ask()
        });
        self.elapsed += start.elapsed();
        outcome.unwrap_or(Outcome::Stopped(Stop::Aborted))
    }

    fn block(&self) {
        let mut state = self.scheduler.state.lock();
        self.scheduler.is_blocked.store(true, Relaxed);
        self.scheduler.changed.notify_all();
        while state.absent.len() + 1 < self.scheduler.pool.workers {
            self.scheduler.changed.wait(&mut state);
        }
    }

    fn wind_up(&self) {
        self.scheduler.state.lock().tasks.wind_up(ROOT);
    }

    fn abort(&mut self) -> Statistics {
        self.scheduler.state.lock().tasks.kill(ROOT);
        self.block();
        self.scheduler.statistics(self.elapsed)
    }
}

impl Drop for WorkerThreads {
    fn drop(&mut self) {
        self.abort();
    }
}

impl Scheduler {
    /// A worker's loop: it runs ready tasks, and sleeps when there is none, until `is_done`.
    fn work(
        self: &Arc<Self>,
        worker: usize,
        state: &mut MutexGuard<SchedulerState>,
        is_done: impl Fn(&SchedulerState) -> bool,
    ) {
        while !is_done(state) {
            if let Some(mut running) = RunningTask::begin(self, worker, state) {
                let supervisor = running.supervisor.clone();
                let run = || loop {
                    let event = running.compute();
                    if let Some(event) = running.react(event) {
                        return event;
                    }
                };
                let event = MutexGuard::unlocked(state, || self.pool.activity.while_busy(|| supervisor.run(run)));
                running.end(event.unwrap_or_else(Event::Stopped), state);
            } else {
                state.sleeping += 1;
                self.publish_demand(state);
                self.changed.wait(state);
                state.sleeping -= 1;
            }
        }
        self.publish_demand(state);
    }

    /// Wakes the sleeping workers if there is something for them, and calls in one more if they are too few.
    pub(super) fn call_threads(self: &Arc<Self>, state: &mut SchedulerState) {
        let ready = state.tasks.ready.len();
        if ready > 0 || state.has_outcome() {
            self.changed.notify_all();
        }
        self.caller_is_wanted.store(state.has_outcome(), Relaxed);
        if ready > state.sleeping
            && !self.is_blocked.load(Relaxed)
            && !state.absent.is_empty()
            && let Some(threads) = self.pool.threads()
            && let Some(worker) = state.absent.pop()
        {
            let scheduler = self.clone();
            // It counts as asleep until it has the lock, so that no second worker is called for the same task.
            state.sleeping += 1;
            threads.spawn(move || {
                let mut state = scheduler.state.lock();
                state.sleeping -= 1;
                let is_done = |state: &SchedulerState| state.stop.is_some() || scheduler.is_blocked.load(Relaxed);
                if let Err(reason) = scheduler.program.control.survive(|| scheduler.work(worker, &mut state, is_done)) {
                    state.stop = Some(reason);
                    scheduler.caller_is_wanted.store(true, Relaxed);
                }
                state.absent.push(worker);
                scheduler.changed.notify_all();
            });
        }
    }
}
