//! Reading single keys from the terminal, without waiting for Enter.

use crate::platform::standard_streams::{Received, read_unbuffered, wait_for_input};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{LocalFlags, SetArg, SpecialCharacterIndices, Termios, tcgetattr, tcsetattr};
use nix::unistd::Pid;
use std::io::stdin;
use std::time::Duration;

pub const CONTROL_C: u8 = 3;
pub const CONTROL_D: u8 = 4;
const CONTROL_Z: u8 = 26;
const ESCAPE: u8 = 27;
/// Bytes that follow an escape as closely as this are taken to come from the same key.
const SEQUENCE_GAP: Duration = Duration::from_millis(5);

/// Keeps the terminal in raw mode until it is dropped: keys arrive at once and are not echoed, and Ctrl-C is a key like
/// any other.
pub struct Keys {
    /// The modes to go back to, or `None` if standard input is not a terminal.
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
        if let Some(saved) = &self.saved {
            let _ = tcsetattr(stdin(), SetArg::TCSANOW, saved);
        }
    }

    /// Stops the process as Ctrl-Z usually does, and leaves the terminal fit for the shell until it is continued.
    fn suspend(&self) {
        self.restore();
        let _ = kill(Pid::from_raw(0), Signal::SIGTSTP);
        self.make_raw();
    }

    fn read(&self, timeout: Option<Duration>) -> Option<u8> {
        if !wait_for_input(timeout) {
            return None;
        }
        let mut key = [0];
        match read_unbuffered(&mut key) {
            Received::Bytes(_) if key[0] == CONTROL_Z => {
                self.suspend();
                None
            }
            Received::Bytes(_) => Some(key[0]),
            Received::NothingYet => None,
            Received::End => Some(CONTROL_D),
        }
    }

    /// The next key, unless the time runs out first. A terminal that has gone away gives Ctrl-D.
    pub fn read_within(&self, timeout: Duration) -> Option<u8> {
        self.read(Some(timeout))
    }

    /// Waits for a key. One that sends an escape sequence, such as an arrow, is passed over whole.
    pub fn wait(&self) -> u8 {
        loop {
            match self.read(None) {
                Some(ESCAPE) => while self.read_within(SEQUENCE_GAP).is_some() {},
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
