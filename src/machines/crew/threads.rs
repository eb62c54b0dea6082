//! A crew whose members have a thread each.

use super::{Crew, Mail, Member, Outcomes, Readiness, Worker};
use crate::machines::{Outcome, Run, Statistics};
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::sync::Arc;
use std::time::Instant;

/// The members pause when this many answers have been found and not yet asked for.
const MOST_HELD: usize = 1024;
/// The member that the thread asking for answers runs.
const CALLER: usize = 0;

pub struct ThreadedCrew<M: Member + 'static> {
    shared: Arc<SharedCrew<M>>,
    statistics: Statistics,
}

/// What the threads of a crew share.
struct SharedCrew<M: Member + 'static> {
    crew: Crew,
    state: Mutex<CrewState<M>>,
    /// Each member's thread sleeps on its own condition variable.
    wakers: Vec<Condvar>,
}

struct CrewState<M: Member + 'static> {
    /// A worker is taken out of here while a thread runs it.
    workers: Vec<Option<Worker<M>>>,
    inboxes: Vec<Vec<M::Message>>,
    outcomes: Outcomes,
    /// Whether the threads are to put their workers back and leave.
    is_blocked: bool,
}

impl<M: Member + 'static> ThreadedCrew<M> {
    pub(super) fn new(crew: Crew, workers: Vec<Worker<M>>) -> ThreadedCrew<M> {
        let (inboxes, wakers) = workers.iter().map(|_| (Vec::new(), Condvar::new())).unzip();
        let state = CrewState {
            workers: workers.into_iter().map(Some).collect(),
            inboxes,
            outcomes: Outcomes::default(),
            is_blocked: true,
        };
        ThreadedCrew {
            shared: Arc::new(SharedCrew { crew, state: Mutex::new(state), wakers }),
            statistics: Statistics::default(),
        }
    }
}

impl<M: Member + 'static> SharedCrew<M> {
    fn wake_all(&self) {
        for waker in &self.wakers {
            waker.notify_one();
        }
    }

    /// Runs a worker on this thread for as long as it is wanted, and then puts it back.
    fn serve(&self, mut worker: Worker<M>, state: &mut MutexGuard<CrewState<M>>) {
        if let Err(reason) = self.crew.program.control.survive(|| self.work(&mut worker, state)) {
            self.deliver(&mut Mail { outcomes: vec![Outcome::Stopped(reason)], ..Mail::default() }, state);
        }
        let number = worker.number;
        state.workers[number] = Some(worker);
        self.wakers[CALLER].notify_one();
    }

    fn work(&self, worker: &mut Worker<M>, state: &mut MutexGuard<CrewState<M>>) {
        let (mut mail, number) = (Mail::default(), worker.number);
        loop {
            let has_outcome_to_return = number == CALLER && !state.outcomes.held.is_empty();
            if state.outcomes.is_over || state.is_blocked || has_outcome_to_return {
                return;
            }
            let is_idle = worker.readiness == Readiness::Idle && state.inboxes[number].is_empty();
            if is_idle || state.outcomes.held.len() >= MOST_HELD {
                self.wakers[number].wait(state);
                continue;
            }
            let messages = std::mem::take(&mut state.inboxes[number]);
            MutexGuard::unlocked(state, || self.crew.run_quantum(worker, messages, &mut mail));
            self.deliver(&mut mail, state);
        }
    }

    fn deliver(&self, mail: &mut Mail<M::Message>, state: &mut CrewState<M>) {
        for (to, message) in mail.messages.drain(..) {
            state.inboxes[to].push(message);
            self.wakers[to].notify_one();
        }
        for outcome in mail.outcomes.drain(..) {
            state.outcomes.add(outcome);
            self.wakers[CALLER].notify_one();
        }
        // The other members must be interrupted, because the caller's own may be in a built-in that never ends.
        if state.outcomes.is_over {
            self.crew.stop();
        }
    }
}

impl<M: Member + 'static> Run for ThreadedCrew<M> {
    fn next(&mut self) -> Outcome {
        let (shared, start) = (&self.shared, Instant::now());
        let mut state = shared.state.lock();
        if std::mem::take(&mut state.is_blocked) {
            for worker in &mut state.workers[1..] {
                let (shared, worker) = (shared.clone(), worker.take().expect("every member is at rest"));
                let threads =
                    self.shared.crew.pool.threads().expect("a crew has one member unless the pool has threads");
                threads.spawn(move || shared.serve(worker, &mut shared.state.lock()));
            }
        }
        let worker = state.workers[CALLER].take().expect("only this thread takes it");
        shared.serve(worker, &mut state);
        let outcome = state.outcomes.take();
        // Members that paused because too many answers were held go on when half of those have been taken.
        if [0, MOST_HELD / 2].contains(&state.outcomes.held.len()) {
            shared.wake_all();
        }
        self.statistics.elapsed += start.elapsed();
        outcome
    }

    fn block(&self) {
        let mut state = self.shared.state.lock();
        state.is_blocked = true;
        self.shared.wake_all();
        self.shared.wakers[CALLER].wait_while(&mut state, |state| state.workers.iter().any(Option::is_none));
    }

    fn abort(&mut self) -> Statistics {
        self.shared.state.lock().outcomes.is_over = true;
        self.shared.crew.stop();
        self.block();
        let mut state = self.shared.state.lock();
        let (workers, inboxes) = (std::mem::take(&mut state.workers), std::mem::take(&mut state.inboxes));
        drop(state);
        self.shared.crew.dismiss(workers.into_iter().flatten().zip(inboxes), &mut self.statistics);
        self.statistics.clone()
    }
}

impl<M: Member + 'static> Drop for ThreadedCrew<M> {
    fn drop(&mut self) {
        self.abort();
    }
}
