//! Pausing and stopping work from outside, however deep in a long operation it is.
//!
//! Long loops call [`checkpoint`]. It blocks while the run is paused, so continuing loses nothing,
//! and unwinds to the nearest [`attempt`] when the run is given up. Running out of memory unwinds
//! the same way, which keeps `Result` out of every walk over a term.

use parking_lot::{Condvar, Mutex};
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// Why work was abandoned.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stop {
    Aborted,
    TimedOut,
    /// Nobody needs this task's answer any more.
    Killed,
    OutOfMemory,
    /// The current instruction must wait until a sequential run would have come to it.
    NeedsTurn,
    /// A term of which there are copies was about to be changed in place.
    Mutation,
    /// See `Control::take_panic`.
    Panicked,
}

#[derive(Default)]
struct Requests {
    paused: bool,
    stop: Option<Stop>,
    deadline: Option<Instant>,
}

/// The switches of one runtime, which any thread may throw.
pub struct Control {
    requests: Mutex<Requests>,
    /// Whether `requests` holds anything, so that a checkpoint seldom takes the lock.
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

    /// For time that was spent waiting for a person.
    pub fn postpone_deadline(&self, time: Duration) {
        self.request(|requests| requests.deadline = requests.deadline.map(|deadline| deadline + time));
    }

    pub fn set_paused(&self, paused: bool) {
        self.request(|requests| requests.paused = paused);
    }

    pub fn abort(&self) {
        self.request(|requests| requests.stop = Some(Stop::Aborted));
    }

    /// As `attempt`, and a panic is one more way to stop, so that it ends the run and not the process.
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

/// Whose work a thread is doing.
#[derive(Clone)]
pub struct Supervisor {
    pub control: Arc<Control>,
    pub killed: Arc<AtomicBool>,
}

thread_local! {
    static SUPERVISOR: RefCell<Option<Supervisor>> = const { RefCell::new(None) };
    static HAS_TURN: std::cell::Cell<bool> = const { std::cell::Cell::new(true) };
}

pub fn set_turn(has_turn: bool) {
    HAS_TURN.set(has_turn);
}

/// Stops unless this thread is doing what a sequential run would be doing now.
pub fn require_turn() {
    if !HAS_TURN.get() {
        stop(Stop::NeedsTurn);
    }
}

impl Supervisor {
    pub fn new(control: &Arc<Control>) -> Supervisor {
        Supervisor { control: control.clone(), killed: Arc::default() }
    }

    /// Does `work` with this thread's checkpoints answering to this supervisor.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Stop> {
        let outer = SUPERVISOR.replace(Some(self.clone()));
        // An embedder's thread may have less stack than the compilers take between two checks of it.
        let result = self.control.survive(|| stacker::maybe_grow(256 << 10, 2 << 20, work));
        SUPERVISOR.set(outer);
        result
    }
}

pub fn attempt<T>(work: impl FnOnce() -> T) -> Result<T, Stop> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast::<Stop>() {
        Ok(stop) => *stop,
        Err(panic) => resume_unwind(panic),
    })
}

#[cold]
pub fn stop(reason: Stop) -> ! {
    resume_unwind(Box::new(reason))
}

#[cold]
pub fn checkpoint() {
    let verdict = SUPERVISOR.with_borrow(|supervisor| match supervisor {
        Some(supervisor) if supervisor.killed.load(Relaxed) => Err(Stop::Killed),
        Some(supervisor) => supervisor.control.check(),
        None => Ok(()),
    });
    if let Err(reason) = verdict {
        stop(reason);
    }
}

/// Counts the steps of a loop and takes a checkpoint now and then.
#[derive(Default)]
pub struct Steps(u16);

impl Steps {
    #[inline(always)]
    pub fn step(&mut self) {
        self.0 = self.0.wrapping_add(1);
        if self.0 == 0 {
            checkpoint();
        }
    }
}

/// Uses the random numbers of the runtime that this thread is working for.
pub fn with_random<T>(draw: impl FnOnce(&mut fastrand::Rng) -> T) -> T {
    SUPERVISOR.with_borrow(|own| match own {
        Some(own) => draw(&mut own.control.random.lock()),
        None => draw(&mut fastrand::Rng::new()),
    })
}

/// Gives up if a single object of this size could never fit in the memory limit.
pub fn afford(bytes: usize) {
    let limit = SUPERVISOR.with_borrow(|own| own.as_ref().map(|own| own.control.memory_limit));
    if limit.is_some_and(|limit| bytes > limit) {
        stop(Stop::OutOfMemory);
    }
}

/// Makes room for `extra` more items, or gives up.
#[inline(always)]
pub fn reserve<T>(items: &mut Vec<T>, extra: usize) {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, extra: usize) {
        afford(items.len().saturating_add(extra).saturating_mul(size_of::<T>()));
        if items.try_reserve(extra).is_err() {
            stop(Stop::OutOfMemory);
        }
        prefer_large_pages(items);
    }
    if items.capacity() - items.len() < extra {
        grow(items, extra);
    }
}

/// Filling a large area by 4 KB pages spends more time in page faults than in the filling.
pub fn prefer_large_pages<T>(items: &mut Vec<T>) {
    const PAGE: usize = 4096;
    let (start, bytes) = (items.as_mut_ptr().cast::<u8>(), items.capacity() * size_of::<T>());
    let before = start as usize % PAGE;
    #[cfg(target_os = "linux")]
    if bytes >= 8 << 20
        && let Some(page) = std::ptr::NonNull::new(start.wrapping_sub(before).cast())
    {
        use nix::sys::mman::{MmapAdvise, madvise};
        // SAFETY: this advice changes no contents. It covers whole pages, so that the mapping is not
        // split, which would make growing it a copy.
        let _ = unsafe { madvise(page, (before + bytes).next_multiple_of(PAGE), MmapAdvise::MADV_HUGEPAGE) };
    }
}

/// Does work that has no checkpoints of its own, such as a huge multiplication, on a thread that
/// can be left behind.
pub fn detached<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    if std::thread::Builder::new().spawn(move || sender.send(work()).is_ok()).is_err() {
        stop(Stop::OutOfMemory);
    }
    loop {
        match receiver.recv_timeout(Duration::from_millis(10)) {
            Ok(result) => return result,
            Err(mpsc::RecvTimeoutError::Timeout) => checkpoint(),
            Err(mpsc::RecvTimeoutError::Disconnected) => stop(Stop::OutOfMemory),
        }
    }
}
