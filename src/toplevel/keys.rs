//! Reading single keys from the terminal, and keeping its modes in order.

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{LocalFlags, SetArg, SpecialCharacterIndices, Termios, tcgetattr, tcsetattr};
use nix::unistd::Pid;
use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
use std::io::stdin;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::OnceLock;

pub const CONTROL_C: u8 = 3;
pub const CONTROL_D: u8 = 4;
const CONTROL_Z: u8 = 26;
const NO_BRACKETED_PASTE: &[u8] = b"\x1b[?2004l";

/// The modes that the terminal had when bbl started.
static FIRST_MODES: OnceLock<nix::libc::termios> = OnceLock::new();

/// Whether the parent process wants a signal ignored, as `nohup` does, or a shell for a job in the background.
pub fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid action, and with no new action the call only reads the present one.
    unsafe {
        let mut action: nix::libc::sigaction = std::mem::zeroed();
        nix::libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == nix::libc::SIG_IGN
    }
}

/// Has the terminal's modes put back when a signal ends the process.
pub fn guard_modes(has_editor: bool) {
    let Ok(modes) = tcgetattr(stdin()) else { return };
    FIRST_MODES.get_or_init(|| modes.into());
    for signal in [SIGHUP, SIGQUIT, SIGTERM].into_iter().filter(|signal| !is_ignored(*signal)) {
        let leave = move || {
            restore_modes();
            if has_editor {
                // SAFETY: standard output stays open for as long as the process lives.
                let _ = nix::unistd::write(unsafe { BorrowedFd::borrow_raw(1) }, NO_BRACKETED_PASTE);
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        };
        // SAFETY: the handler takes no lock, allocates nothing, and makes only calls that a handler may.
        let _ = unsafe { signal_hook::low_level::register(signal, leave) };
    }
}

/// For the ways out that run no destructors.
pub fn restore_modes() {
    // SAFETY: standard input stays open for as long as the process lives.
    let terminal = unsafe { BorrowedFd::borrow_raw(0) };
    // A process in the background would be stopped for changing them, so it is done only if need be.
    let changed = FIRST_MODES.get().map(|modes| Termios::from(*modes)).filter(|first| {
        tcgetattr(terminal).is_ok_and(|now| now.local_flags != first.local_flags)
            && nix::unistd::tcgetpgrp(terminal) == Ok(nix::unistd::getpgrp())
    });
    changed.inspect(|modes| _ = tcsetattr(terminal, SetArg::TCSANOW, modes));
}

pub fn exit(status: u8) -> ! {
    restore_modes();
    std::process::exit(status.into())
}

/// While it lives, keys arrive at once and unechoed, and Ctrl-C is a key like any other.
pub struct Keys {
    saved: Option<Termios>,
}

impl Keys {
    pub fn open() -> Keys {
        let keys = Keys { saved: tcgetattr(stdin()).ok() };
        keys.make_raw();
        keys
    }

    fn make_raw(&self) {
        if let Some(mut raw) = self.saved.clone() {
            raw.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG | LocalFlags::IEXTEN);
            raw.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
            raw.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
            let _ = tcsetattr(stdin(), SetArg::TCSANOW, &raw);
        }
    }

    fn restore(&self) {
        self.saved.as_ref().inspect(|saved| _ = tcsetattr(stdin(), SetArg::TCSANOW, saved));
    }

    /// The next key, unless the time runs out first. A terminal that has gone away says Ctrl-D.
    pub fn read(&self, timeout: PollTimeout) -> Option<u8> {
        let mut key = [0];
        match is_ready(timeout).then(|| nix::unistd::read(stdin(), &mut key))? {
            Ok(1) if key[0] == CONTROL_Z => {
                self.restore();
                let _ = kill(Pid::from_raw(0), Signal::SIGTSTP);
                self.make_raw();
                None
            }
            Ok(1) => Some(key[0]),
            Err(Errno::EINTR | Errno::EAGAIN) => None,
            _ => Some(CONTROL_D),
        }
    }

    /// Waits for a key. One that sends an escape sequence, such as an arrow, is passed over whole.
    pub fn wait(&self) -> u8 {
        loop {
            match self.read(PollTimeout::NONE) {
                Some(0x1b) => while self.read(5u8.into()).is_some() {},
                Some(key) => return key,
                None => {}
            }
        }
    }
}

impl Drop for Keys {
    fn drop(&mut self) {
        self.restore();
    }
}

fn is_ready(timeout: PollTimeout) -> bool {
    !matches!(poll(&mut [PollFd::new(stdin().as_fd(), PollFlags::POLLIN)], timeout), Ok(0) | Err(Errno::EINTR))
}

/// Waits until standard input can be read, without taking a key that is meant for the interrupt dialogue.
pub fn wait_for_input() {
    loop {
        let was_ready = is_ready(20u8.into());
        crate::term::control::check_interrupts();
        if was_ready && is_ready(PollTimeout::ZERO) {
            return;
        }
    }
}
