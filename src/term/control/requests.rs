//! What the outside world has asked of a run: to pause, to stop, or to be done by a deadline.

use super::Stop;
use parking_lot::{Condvar, Mutex};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

#[derive(Default)]
struct Requests {
    paused: bool,
    stop: Option<Stop>,
    deadline: Option<Instant>,
}

/// The controls of one runtime. Any thread may use them.
pub struct Control {
    requests: Mutex<Requests>,
    /// Whether `requests` holds anything, so that a check for interrupts seldom takes the lock.
    attention: AtomicBool,
    changed: Condvar,
    /// What the first panic of the run said.
    panic: Mutex<Option<String>>,
    pub memory_limit: usize,
    pub random: Mutex<fastrand::Rng>,
}

impl Control {
    pub fn new(memory_limit: usize) -> Control {
        Control {
            requests: Mutex::default(),
            attention: AtomicBool::new(false),
            changed: Condvar::new(),
            panic: Mutex::default(),
            random: Mutex::default(),
            memory_limit,
        }
    }

    fn request(&self, change: impl FnOnce(&mut Requests)) {
        let mut requests = self.requests.lock();
        change(&mut requests);
        let any = requests.paused || requests.stop.is_some() || requests.deadline.is_some();
        self.attention.store(any, Relaxed);
        self.changed.notify_all();
    }

    /// Forgets earlier requests, ready for a new run.
    pub fn reset(&self) {
        self.request(|requests| *requests = Requests::default());
    }

    pub fn set_deadline(&self, deadline: Option<Instant>) {
        self.request(|requests| requests.deadline = deadline);
    }

    /// Moves the deadline on, so that time spent waiting for a person does not count against the time limit.
    pub fn postpone_deadline(&self, time: Duration) {
        self.request(|requests| requests.deadline = requests.deadline.map(|deadline| deadline + time));
    }

    pub fn set_paused(&self, paused: bool) {
        self.request(|requests| requests.paused = paused);
    }

    pub fn abort(&self) {
        self.request(|requests| requests.stop = Some(Stop::Aborted));
    }

    /// Does `work`, and catches a stop. A panic is caught too, so that it ends the run and not the process.
    pub fn survive<T>(&self, work: impl FnOnce() -> T) -> Result<T, Stop> {
        catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
            payload.downcast_ref::<Stop>().copied().unwrap_or_else(|| {
                let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
                self.panic.lock().get_or_insert_with(|| message.unwrap_or("no reason was given").to_owned());
                Stop::Panicked
            })
        })
    }

    pub fn take_panic(&self) -> Option<String> {
        self.panic.lock().take()
    }

    /// Waits out a pause, and says whether to go on.
    pub fn check(&self) -> Result<(), Stop> {
        if !self.attention.load(Relaxed) {
            return Ok(());
        }
        let mut requests = self.requests.lock();
        while requests.paused && requests.stop.is_none() {
            self.changed.wait(&mut requests);
        }
        if requests.deadline.is_some_and(|deadline| deadline <= Instant::now()) {
            requests.stop.get_or_insert(Stop::TimedOut);
        }
        requests.stop.map_or(Ok(()), Err)
    }
}
