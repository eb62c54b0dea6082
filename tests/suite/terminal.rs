//! The prompt, driven through a real pseudo-terminal.

use crate::support::BBL;
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{LocalFlags, tcgetattr};
use nix::unistd::Pid;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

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
    _folder: tempfile::TempDir,
}

impl Terminal {
    pub fn open(name: &str, program: &str, arguments: &[&str]) -> Terminal {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(name), program).unwrap();
        let size = nix::pty::Winsize { ws_row: 24, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        let pty = nix::pty::openpty(&size, None).unwrap();
        let side = || Stdio::from(pty.slave.try_clone().unwrap());
        let mut command = Command::new(BBL);
        command
            .arg(name)
            .args(crate::support::native_arguments())
            .args(arguments)
            .current_dir(&folder)
            .env("TERM", "xterm")
            .env("NO_COLOR", "1");
        // SAFETY: both calls are safe between fork and exec. They make the terminal the child's own,
        // so that Ctrl-C becomes a signal.
        unsafe {
            command.stdin(side()).stdout(side()).stderr(side()).pre_exec(|| {
                nix::unistd::setsid()?;
                nix::libc::ioctl(0, nix::libc::TIOCSCTTY, 0);
                Ok(())
            });
        }
        Terminal { child: command.spawn().unwrap(), master: pty.master.into(), unread: String::new(), _folder: folder }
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
        let deadline = Instant::now() + Duration::from_secs(90);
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
        let status = self.child.wait().unwrap().code().unwrap();
        let modes = tcgetattr(&self.master).unwrap().local_flags;
        assert!(modes.contains(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG), "the terminal was left raw");
        status
    }

    /// The processor time that bbl has used, in clock ticks.
    #[cfg(target_os = "linux")]
    pub fn ticks(&self) -> u64 {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.child.id())).unwrap();
        stat.split(' ').skip(13).take(2).map(|field| field.parse::<u64>().unwrap()).sum()
    }

    #[cfg(target_os = "linux")]
    #[track_caller]
    pub fn assert_at_rest(&self) {
        std::thread::sleep(Duration::from_millis(150));
        let before = self.ticks();
        std::thread::sleep(Duration::from_millis(300));
        assert!(self.ticks() <= before + 1, "it is still computing");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn every_more_key() {
    let mut terminal = Terminal::at_prompt("2");
    for key in [";", " ", "n", "\t"] {
        terminal.send("member X [1,2].\r").expect("X = 1");
        terminal.send(key).expect(" ;\nX = 2");
        terminal.send(key).expect(" ;\nfalse.\n");
        terminal.expect(PROMPT);
    }
    for key in ["\r", ".", "\x03", "\x04"] {
        terminal.send("member X [1,2].\r").expect("X = 1");
        assert_eq!(terminal.send(key).expect(" .\n"), "");
        terminal.expect(PROMPT);
    }
    terminal.send("member X [1,2,3] -> X * 10.\r").expect("X = 1");
    terminal.send("h").expect("all the rest");
    terminal.send("xa").expect(" ;\n20 where X = 2 ;\n30 where X = 3 ;\nno value.\n");
    terminal.expect(PROMPT);
    terminal.send("\x04");
    assert_eq!(terminal.exit_status(), 0);
}

#[test]
fn typing() {
    let mut terminal = Terminal::at_prompt("1");
    terminal.send("1 + nonsense").expect("nonsense");
    terminal.send("\x03").expect(PROMPT);
    terminal.send("twice X :=\r").expect("| ");
    terminal.send("\x03").expect(PROMPT);
    terminal.send("twice X :=\r").expect("| ");
    terminal.ask("X * 2.", "\n");
    terminal.send("twice 21\r").expect("| ");
    terminal.ask("", "42.\n");
    terminal.ask("twice 1. twice 2.", "2.\n4.\n");
    terminal.ask("1 + .", "error");
    terminal.send("halt.\r");
    assert_eq!(terminal.exit_status(), 0);
}

#[test]
fn aborting_parallel_runs_again_and_again() {
    let mut terminal = Terminal::at_prompt("4");
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..40 {
        terminal.start(["fib 60", "letpar A = loop 0, B = fib 60 in A + B", "length (grow [])"][round % 3]);
        for _ in 0..round % 2 {
            terminal.send("\x03").expect(MENU);
            terminal.send("c").expect("continue\n");
        }
        std::thread::sleep(Duration::from_micros(random.u64(..20_000)));
        terminal.send("\x03").expect(MENU);
        terminal.send(if round % 4 < 2 { "a" } else { "\x03" }).expect("aborted\n");
        terminal.expect(PROMPT);
        terminal.ask("fib 15.", "987.\n");
    }
}

#[test]
fn continuing_loses_nothing() {
    let mut terminal = Terminal::at_prompt("2");
    terminal.ask("until T := let F = fib 22 in if (get_time(Now), Now < T) then until T else F.", "\n");
    terminal.start("get_time(Start) -> until (Start + 1.0)").send("\x03").expect(MENU);
    terminal.send("h").expect(MENU);
    terminal.send("c").expect("28657 where Start = ");
}

#[test]
fn long_built_ins_and_printing_can_be_aborted() {
    let mut terminal = Terminal::at_prompt("1");
    terminal.ask("import maths.", "\n");
    for query in ["shared 60", "length (show (shared 60))", "power 7 300000000 > 0"] {
        terminal.start(query);
        std::thread::sleep(Duration::from_millis(50));
        terminal.send("\x03").expect(MENU);
        terminal.send("a").expect("aborted\n");
        terminal.expect(PROMPT);
    }
    terminal.ask("1 + 1.", "2.\n");
}

#[test]
fn tracing_shows_calls_and_results() {
    let mut terminal = Terminal::at_prompt("2");
    terminal.start("fib 60").send("\x03").expect(MENU);
    terminal.send("t").expect("Call: fib 3\n");
    terminal.expect("Exit: fib 3 = 3\n");
    terminal.send("\x03").expect(MENU);
    terminal.send("a").expect("aborted\n");
    terminal.expect(PROMPT);
    assert!(!terminal.send("fib 5.\r").expect("8.\n").contains("Call"));
}

#[test]
fn leaving_from_the_menu() {
    let mut terminal = Terminal::at_prompt("2");
    terminal.start("fib 60").send("\x03").expect(MENU);
    terminal.send("e").expect("exit\n");
    assert_eq!(terminal.exit_status(), 130);
}

#[cfg(target_os = "linux")]
#[test]
fn workers_rest_whenever_bbl_waits() {
    let mut terminal = Terminal::at_prompt("4");
    terminal.send("letpar A = (member X [1,2] -> fib 22), B = fib 22 in A + B.\r").expect("X = 1");
    terminal.assert_at_rest();
    terminal.send("\r").expect(PROMPT);
    terminal.assert_at_rest();
    terminal.start("fib 60").send("\x03").expect(MENU);
    terminal.assert_at_rest();
}

#[test]
fn searches_rest_at_more_and_survive_interrupts() {
    let program = "spin(N) :- between(1, inf, I), I < 0, N = I.\nlate(1).\nlate(2).\nlate(N) :- spin(N).\nslow(X) :- late(X), numlist(1, 300000, _).";
    let mut terminal = Terminal::open("program.pl", program, &["-j", "3"]);
    terminal.expect("?- ");
    for _ in 0..5 {
        terminal.send("slow(X).\r").expect("X = 1");
        #[cfg(target_os = "linux")]
        terminal.assert_at_rest();
        terminal.send(";").expect("X = 2");
        terminal.send(";").expect(" ;\n");
        terminal.send("\x03").expect(MENU);
        terminal.send("a").expect("aborted\n");
        terminal.expect("?- ");
    }
    terminal.send("catch(read(X), _, true).\r").expect("|: ");
    terminal.send("\x03").expect(MENU);
    terminal.send("c").expect("continue\n");
    terminal.send("f(1).\r").expect("X = f(1).\n");
    terminal.expect("?- ");
    terminal.send("halt(3).\r");
    assert_eq!(terminal.exit_status(), 3);
}

fn piped(query: &str) -> (Child, BufReader<std::process::ChildStdout>) {
    let mut child = Command::new(BBL)
        .args(["-q", query])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    assert!(output.read_line(&mut String::new()).unwrap() > 0);
    (child, output)
}

#[test]
fn without_a_terminal_an_interrupt_exits_with_130() {
    let (mut child, _output) = piped("print 1, append Xs [] = Ys, false");
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (child, _) = piped("append Xs [a]");
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}
