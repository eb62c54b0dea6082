//! Making work interruptible that cannot check for interrupts itself.

use super::{Stop, check_interrupts, stop};
use std::sync::mpsc;
use std::time::Duration;

/// Does work such as a huge multiplication on a thread of its own, which is left behind if the run stops.
pub fn detached<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    if std::thread::Builder::new().spawn(move || sender.send(work()).is_ok()).is_err() {
        stop(Stop::OutOfMemory);
    }
    loop {
        match receiver.recv_timeout(Duration::from_millis(10)) {
            Ok(result) => return result,
            Err(mpsc::RecvTimeoutError::Timeout) => check_interrupts(),
            Err(mpsc::RecvTimeoutError::Disconnected) => stop(Stop::OutOfMemory),
        }
    }
}
