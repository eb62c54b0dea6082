//! The terminal: whether there is one, what it can do, its modes, and its keys.

mod keys;
#[expect(unsafe_code, reason = "a signal handler puts the modes back")]
mod modes;

pub use keys::{CONTROL_C, CONTROL_D, Keys};
pub use modes::guard_modes;
pub(super) use modes::restore_modes;

use super::environment;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::unistd::{dup, dup2_stdout};
use std::io::{IsTerminal, stderr, stdin, stdout};

/// Whether standard input comes from a terminal.
pub fn gives_input() -> bool {
    stdin().is_terminal()
}

/// Whether standard output goes to a terminal.
pub fn shows_output() -> bool {
    stdout().is_terminal()
}

/// Whether standard error goes to a terminal.
pub fn shows_errors() -> bool {
    stderr().is_terminal()
}

/// Whether the terminal is of a kind that takes no escape sequences, and so has no colour or cursor movement.
pub fn is_dumb() -> bool {
    let name = environment::raw_variable("TERM").unwrap_or_default();
    ["", "dumb", "emacs", "cons25"].iter().any(|dumb| name == *dumb)
}

/// The numbers of rows and columns, or `None` if there is no terminal.
pub fn size() -> Option<(usize, usize)> {
    terminal_size::terminal_size().map(|(width, height)| (height.0.into(), width.0.into()))
}

/// The width in columns, or `None` if there is no terminal.
pub fn width() -> Option<usize> {
    size().map(|(_, columns)| columns)
}

/// Runs `work` with standard output thrown away, and with reads of standard input failing where they would wait.
/// If that cannot be arranged, `work` is not run.
pub fn without_output_or_waiting(work: impl FnOnce()) {
    let Ok(flags) = fcntl(stdin(), FcntlArg::F_GETFL).map(OFlag::from_bits_retain) else { return };
    let Ok(screen) = dup(stdout()) else { return };
    let Ok(nowhere) = std::fs::File::create("/dev/null") else { return };
    let _ = dup2_stdout(nowhere);
    if fcntl(stdin(), FcntlArg::F_SETFL(flags | OFlag::O_NONBLOCK)).is_ok() {
        work();
    }
    let _ = fcntl(stdin(), FcntlArg::F_SETFL(flags));
    let _ = dup2_stdout(screen);
}
