//! Workers as threads. Idle ones sleep.

use super::shift::Shift;
use super::tasks::ROOT;
use super::{CALLER, Shared, State};
use crate::engine::Event;
use crate::machines::{Outcome, Run, Statistics};
use crate::term::control::Stop;
use parking_lot::MutexGuard;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

pub struct Threads {
    shared: Arc<Shared>,
    elapsed: Duration,
}

impl Threads {
    pub(super) fn new(shared: Arc<Shared>) -> Threads {
        shared.state.lock().absent = (1..shared.pool.workers).rev().collect();
        Threads { shared, elapsed: Duration::ZERO }
    }
}

impl Run for Threads {
    fn next(&mut self) -> Outcome {
        let (shared, start) = (&self.shared, Instant::now());
        shared.is_resting.store(false, Relaxed);
        let mut state = shared.state.lock();
        let outcome = state.ask().or_else(|| {
            shared.work(CALLER, &mut state, State::has_outcome);
            state.ask()
        });
        self.elapsed += start.elapsed();
        outcome.unwrap_or(Outcome::Stopped(Stop::Aborted))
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
        self.shared.statistics(self.elapsed)
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.abort();
    }
}

impl Shared {
    fn work(self: &Arc<Self>, worker: usize, state: &mut MutexGuard<State>, is_done: impl Fn(&State) -> bool) {
        while !is_done(state) {
            if let Some(mut shift) = Shift::begin(self, worker, state) {
                let supervisor = shift.supervisor.clone();
                let run = || loop {
                    let event = shift.compute();
                    if let Some(event) = shift.react(event) {
                        return event;
                    }
                };
                let event = MutexGuard::unlocked(state, || self.pool.activity.while_busy(|| supervisor.run(run)));
                shift.end(event.unwrap_or_else(Event::Stopped), state);
            } else {
                state.sleeping += 1;
                self.share_out(state);
                self.changed.wait(state);
                state.sleeping -= 1;
            }
        }
        self.share_out(state);
    }

    pub(super) fn call_threads(self: &Arc<Self>, state: &mut State) {
        let ready = state.tasks.ready.len();
        if ready > 0 || state.has_outcome() {
            self.changed.notify_all();
        }
        self.caller_is_wanted.store(state.has_outcome(), Relaxed);
        if ready > state.sleeping
            && !self.is_resting.load(Relaxed)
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
                let is_done = |state: &State| state.stop.is_some() || shared.is_resting.load(Relaxed);
                if let Err(reason) = shared.program.control.survive(|| shared.work(worker, &mut state, is_done)) {
                    state.stop = Some(reason);
                    shared.caller_is_wanted.store(true, Relaxed);
                }
                state.absent.push(worker);
                shared.changed.notify_all();
            });
        }
    }
}
