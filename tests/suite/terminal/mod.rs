//! The prompt, driven through a real pseudo-terminal.

mod debugger;
mod editor;
mod runs;

use crate::support::{BBL, HANG, wait_for_exit, wait_until, with_default_signals};
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::termios::{LocalFlags, tcgetattr};
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

const PROMPT: &str = "babel> ";
const MENU: &str = "(h)elp? ";
const PROGRAM: &str = "
fib N := if N > 1 then letpar A = fib (N - 1), B = fib (N - 2) in A + B else 1.
loop N := loop (N + 1).
grow Xs := grow [Xs = [] | Xs].
datatype tree := leaf | node tree tree.
shared N := if N = 0 then leaf else let T = shared (N - 1) in node T T.
";

pub struct Terminal {
    master: File,
    child: Child,
    unread: String,
    folder: tempfile::TempDir,
}

impl Terminal {
    pub fn open(name: &str, program: &str, arguments: &[&str]) -> Terminal {
        Terminal::start_with(
            name,
            program,
            Command::new(&*BBL).arg(name).args(crate::support::native_arguments()).args(arguments),
        )
    }

    /// Runs a command in a new folder with one file. That is its home too, and it has no colours, unless it says otherwise.
    fn start_with(name: &str, text: &str, command: &mut Command) -> Terminal {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(name), text).unwrap();
        let size = nix::pty::Winsize { ws_row: 24, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        let pty = nix::pty::openpty(&size, None).unwrap();
        let side = || Stdio::from(pty.slave.try_clone().unwrap());
        let home = folder.path().to_str().unwrap();
        for (variable, value) in
            [("TERM", "xterm"), ("NO_COLOR", "1"), ("HOME", home), ("XDG_STATE_HOME", home), ("XDG_CONFIG_HOME", home)]
        {
            if command.get_envs().all(|(own, _)| own != variable) {
                command.env(variable, value);
            }
        }
        command.current_dir(&folder);
        // SAFETY: both calls are safe between fork and exec. They make the terminal the child's own,
        // so that Ctrl-C becomes a signal.
        unsafe {
            command.stdin(side()).stdout(side()).stderr(side()).pre_exec(|| {
                nix::unistd::setsid()?;
                nix::libc::ioctl(0, nix::libc::TIOCSCTTY, 0);
                Ok(())
            });
        }
        let child = with_default_signals(command).spawn().unwrap();
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        Terminal { child, master: pty.master.into(), unread: String::new(), folder }
    }

    fn at_prompt(workers: &str) -> Terminal {
        let mut terminal = Terminal::open("program.bbl", PROGRAM, &["-j", workers]);
        terminal.expect(PROMPT);
        terminal
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.master.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits for some text, and returns what came before it.
    #[track_caller]
    pub fn expect(&mut self, wanted: &str) -> String {
        let deadline = Instant::now() + HANG;
        let mut searched = 0;
        loop {
            if let Some(at) = self.unread[searched..].find(wanted) {
                let before = self.unread.drain(..searched + at).collect();
                self.unread.drain(..wanted.len());
                return before;
            }
            searched = self.unread.floor_char_boundary(self.unread.len().saturating_sub(wanted.len()));
            let tail = &self.unread[self.unread.floor_char_boundary(self.unread.len().saturating_sub(600))..];
            assert!(Instant::now() < deadline, "waited for {wanted:?} after {tail:?}");
            if poll(&mut [PollFd::new(self.master.as_fd(), PollFlags::POLLIN)], 100u8).is_ok_and(|ready| ready > 0) {
                let mut bytes = [0; 1 << 14];
                let count =
                    self.master.read(&mut bytes).unwrap_or_else(|_| panic!("bbl left before {wanted:?}: {tail:?}"));
                self.unread += &String::from_utf8_lossy(&bytes[..count]).replace('\r', "");
            }
        }
    }

    /// Types a line, and waits for some text and then the prompt.
    #[track_caller]
    fn ask(&mut self, line: &str, wanted: &str) {
        self.send(&format!("{line}\r")).expect(wanted);
        self.expect(PROMPT);
    }

    /// Starts a query, and waits until it is running.
    fn start(&mut self, query: &str) -> &mut Self {
        self.send(&format!("print (0 - 77) -> {query}.\r")).expect("-77\n");
        self
    }

    pub fn exit_status(&mut self) -> i32 {
        let status = wait_for_exit(&mut self.child).code().unwrap();
        assert!(self.is_cooked(), "the terminal was left raw");
        status
    }

    fn is_cooked(&self) -> bool {
        tcgetattr(&self.master).unwrap().local_flags.contains(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG)
    }

    /// Waits until every thread sleeps. One that computes is runnable, however little of a processor it gets.
    #[cfg(target_os = "linux")]
    #[track_caller]
    pub fn assert_at_rest(&self) {
        let is_asleep = |thread: std::io::Result<std::fs::DirEntry>| {
            let stat = thread.and_then(|thread| std::fs::read_to_string(thread.path().join("stat")));
            stat.is_ok_and(|stat| stat.contains(") S "))
        };
        let mut quiet_looks = 0;
        wait_until("bbl rests", || {
            let is_quiet = std::fs::read_dir(format!("/proc/{}/task", self.child.id())).unwrap().all(is_asleep);
            quiet_looks = if is_quiet { quiet_looks + 1 } else { 0 };
            quiet_looks == 20
        });
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
