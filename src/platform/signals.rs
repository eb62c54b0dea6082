//! Signals: Ctrl-C, and those that would end the process.

use nix::libc;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use std::sync::Arc;

/// Has `handler` called, on a thread of its own, at each Ctrl-C.
///
/// If the parent process wants Ctrl-C ignored, it stays ignored. If no handler can be set, Ctrl-C ends the process
/// as usual.
pub fn on_interrupt(handler: impl FnMut() + Send + 'static) {
    if !is_ignored(SIGINT) {
        let _ = ctrlc::set_handler(handler);
    }
}

/// Makes a write past the limit on the size of files fail like any other write. By default it kills the process.
pub fn survive_file_size_limit() {
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

/// Has `clean_up` called just before a hang-up, a quit or a termination signal ends the process.
///
/// # Safety
///
/// `clean_up` runs in a signal handler, in the middle of any other code. It must take no lock, allocate nothing,
/// and make only async-signal-safe calls.
pub(super) unsafe fn before_termination(clean_up: impl Fn() + Copy + Send + Sync + 'static) {
    for signal in [SIGHUP, SIGQUIT, SIGTERM].into_iter().filter(|signal| !is_ignored(*signal)) {
        let handler = move || {
            clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        };
        // SAFETY: the caller vouches for `clean_up`, and `emulate_default_handler` is async-signal-safe.
        let _ = unsafe { signal_hook::low_level::register(signal, handler) };
    }
}

/// Whether the parent process wants a signal ignored, as `nohup` does, or a shell for a job in the background.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid action, and with no new action the call only reads the present one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Does what Ctrl-C does when the terminal is in its usual modes.
pub fn interrupt() {
    let _ = signal_hook::low_level::raise(signal_hook::consts::SIGINT);
}
