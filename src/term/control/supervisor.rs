//! Which run a thread is working for. A thread-local says, so that no walk over a term has to be told.

use super::{Control, Stop, stop};
use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// What can stop a piece of work: the controls of its runtime, and a flag for this work alone.
#[derive(Clone)]
pub struct Supervisor {
    pub control: Arc<Control>,
    pub killed: Arc<AtomicBool>,
}

thread_local! {
    static SUPERVISOR: RefCell<Option<Supervisor>> = const { RefCell::new(None) };
}

impl Supervisor {
    pub fn new(control: &Arc<Control>) -> Supervisor {
        Supervisor { control: control.clone(), killed: Arc::default() }
    }

    /// Does `work`, whose checks for interrupts will ask this supervisor.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Stop> {
        let outer = SUPERVISOR.replace(Some(self.clone()));
        // An embedder's thread may have less stack than the compilers take between two checks of it.
        let result = self.control.survive(|| stacker::maybe_grow(256 << 10, 2 << 20, work));
        SUPERVISOR.set(outer);
        result
    }
}

/// Waits while the run is paused, and stops if it has been aborted, has timed out or is no longer needed.
#[cold]
pub fn check_interrupts() {
    let verdict = SUPERVISOR.with_borrow(|supervisor| match supervisor {
        Some(supervisor) if supervisor.killed.load(Relaxed) => Err(Stop::Killed),
        Some(supervisor) => supervisor.control.check(),
        None => Ok(()),
    });
    if let Err(reason) = verdict {
        stop(reason);
    }
}

/// Counts the steps of a loop, and checks for interrupts at every 65,536th.
#[derive(Default)]
pub struct Steps(u16);

impl Steps {
    #[inline(always)]
    pub fn step(&mut self) {
        self.0 = self.0.wrapping_add(1);
        if self.0 == 0 {
            check_interrupts();
        }
    }
}

/// The memory limit of the runtime that this thread is working for, if it is working for one.
pub(super) fn memory_limit() -> Option<usize> {
    SUPERVISOR.with_borrow(|own| own.as_ref().map(|own| own.control.memory_limit))
}

/// Uses the random numbers of the runtime that this thread is working for.
pub fn with_random<T>(draw: impl FnOnce(&mut fastrand::Rng) -> T) -> T {
    SUPERVISOR.with_borrow(|own| match own {
        Some(own) => draw(&mut own.control.random.lock()),
        None => draw(&mut fastrand::Rng::new()),
    })
}
