//! Leaving the terminal's modes as they were found, even if the process ends without running its destructors.

use crate::platform::signals;
use nix::sys::termios::{SetArg, Termios, tcgetattr, tcsetattr};
use nix::unistd::{getpgrp, tcgetpgrp};
use std::os::fd::BorrowedFd;
use std::sync::OnceLock;

const NO_BRACKETED_PASTE: &[u8] = b"\x1b[?2004l";

// The standard library's handles may take a lock or allocate, which a signal handler must not do.
// SAFETY: standard input stays open for as long as the process lives.
const INPUT: BorrowedFd = unsafe { BorrowedFd::borrow_raw(0) };
// SAFETY: standard output stays open for as long as the process lives.
const OUTPUT: BorrowedFd = unsafe { BorrowedFd::borrow_raw(1) };

/// The modes that the terminal had when bbl started.
static FIRST_MODES: OnceLock<nix::libc::termios> = OnceLock::new();

/// Notes the terminal's modes, and has them put back when a signal ends the process. A line editor turns bracketed
/// paste on, so with `uses_bracketed_paste` that is turned off too.
pub fn guard_modes(uses_bracketed_paste: bool) {
    let Ok(modes) = tcgetattr(INPUT) else { return };
    FIRST_MODES.get_or_init(|| modes.into());
    let clean_up = move || {
        restore_modes();
        if uses_bracketed_paste {
            let _ = nix::unistd::write(OUTPUT, NO_BRACKETED_PASTE);
        }
    };
    // SAFETY: `clean_up` takes no lock, allocates nothing, and makes only async-signal-safe calls.
    unsafe { signals::before_termination(clean_up) };
}

/// Puts back the modes that [`guard_modes`] noted. A signal handler calls this, so it must not lock or allocate.
pub fn restore_modes() {
    let Some(first) = FIRST_MODES.get().map(|modes| Termios::from(*modes)) else { return };
    let have_changed = tcgetattr(INPUT).is_ok_and(|now| now.local_flags != first.local_flags);
    // A process in the background would be stopped for setting the modes.
    if have_changed && tcgetpgrp(INPUT) == Ok(getpgrp()) {
        let _ = tcsetattr(INPUT, SetArg::TCSANOW, &first);
    }
}
