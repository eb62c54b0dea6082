//! Reading single keys from the terminal.

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::termios::{LocalFlags, SetArg, SpecialCharacterIndices, Termios, tcgetattr, tcsetattr};
use std::io::stdin;
use std::os::fd::AsFd;

pub const CONTROL_C: u8 = 3;
pub const CONTROL_D: u8 = 4;

/// While it lives, keys arrive at once and unechoed, and Ctrl-C is a key like any other.
pub struct Keys {
    saved: Option<Termios>,
}

impl Keys {
    pub fn open() -> Keys {
        let saved = tcgetattr(stdin()).ok();
        if let Some(mut raw) = saved.clone() {
            raw.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG | LocalFlags::IEXTEN);
            raw.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
            raw.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
            let _ = tcsetattr(stdin(), SetArg::TCSANOW, &raw);
        }
        Keys { saved }
    }

    /// The next key, unless the time runs out first. A terminal that has gone away says Ctrl-D.
    pub fn read(&self, timeout: PollTimeout) -> Option<u8> {
        let (stdin, mut key) = (stdin(), [0]);
        match poll(&mut [PollFd::new(stdin.as_fd(), PollFlags::POLLIN)], timeout) {
            Ok(0) | Err(Errno::EINTR) => None,
            _ => match nix::unistd::read(&stdin, &mut key) {
                Ok(1) => Some(key[0]),
                Err(Errno::EINTR | Errno::EAGAIN) => None,
                _ => Some(CONTROL_D),
            },
        }
    }
}

impl Drop for Keys {
    fn drop(&mut self) {
        if let Some(saved) = &self.saved {
            let _ = tcsetattr(stdin(), SetArg::TCSANOW, saved);
        }
    }
}

/// Waits for a line to be typed, without taking a key that is meant for the interrupt dialogue.
pub fn wait_for_line() {
    let is_ready = |timeout: u8| {
        !matches!(poll(&mut [PollFd::new(stdin().as_fd(), PollFlags::POLLIN)], timeout), Ok(0) | Err(Errno::EINTR))
    };
    loop {
        let was_ready = is_ready(20);
        crate::term::control::checkpoint();
        if was_ready && is_ready(0) {
            return;
        }
    }
}
