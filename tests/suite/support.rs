//! Running bbl, as a process and as a library.

use bbl::{Diagnostic, Host, Options, Runtime, Severity};
use nix::sys::signal::{SigHandler, Signal, signal};
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Arc, LazyLock, Mutex};

/// The binary under test. `BBL_BINARY` may name another, such as the release build.
pub static BBL: LazyLock<String> =
    LazyLock::new(|| std::env::var("BBL_BINARY").unwrap_or_else(|_| env!("CARGO_BIN_EXE_bbl").to_owned()));
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// How long a test waits for anything. Only a hang takes this long.
pub const HANG: std::time::Duration = std::time::Duration::from_secs(240);
const MOST_OUTPUT: u64 = 200 << 20;

/// What `BBL_NATIVE=forced` or `BBL_NATIVE=off` asks of every test.
pub fn native_arguments() -> &'static [&'static str] {
    match std::env::var("BBL_NATIVE").as_deref() {
        Ok("forced") => &["--stress", "native"],
        Ok("off") => &["--no-native"],
        _ => &[],
    }
}

/// Lets signals reach the command. Under `nohup`, or in the background, it would inherit them ignored.
pub fn with_default_signals(command: &mut Command) -> &mut Command {
    use Signal::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGTTIN, SIGTTOU};
    // SAFETY: `signal` is safe between fork and exec, and installs no handler here.
    unsafe {
        command.pre_exec(|| {
            for inherited in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGTTIN, SIGTTOU] {
                signal(inherited, SigHandler::SigDfl)?;
            }
            Ok(())
        })
    }
}

/// Standard output and standard error as they interleave, and the exit status.
pub fn run(folder: &Path, arguments: &[impl AsRef<std::ffi::OsStr>], input: impl AsRef<[u8]>) -> (String, i32) {
    let mut command = Command::new(&*BBL);
    command.args(["--timeout", "120"]).args(native_arguments()).args(arguments);
    run_command(command, folder, input)
}

/// Runs a shell script, in which `$BBL` is the binary.
pub fn run_shell(folder: &Path, script: &str) -> (String, i32) {
    let mut command = Command::new("sh");
    command.args(["-c", script]).env("BBL", &*BBL);
    run_command(command, folder, "")
}

fn run_command(mut command: Command, folder: &Path, input: impl AsRef<[u8]>) -> (String, i32) {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut child = command
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    // It holds the writing ends of the pipe.
    drop(command);
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_owned());
    std::thread::spawn(move || stdin.write_all(&input));
    let (mut output, (done, watched)) = (Vec::new(), std::sync::mpsc::channel::<()>());
    let process = nix::unistd::Pid::from_raw(child.id() as i32);
    // A hang becomes a failure that shows the output.
    std::thread::spawn(move || {
        if watched.recv_timeout(HANG) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
            let _ = nix::sys::signal::kill(process, Signal::SIGKILL);
        }
    });
    reader
        .by_ref()
        .take(MOST_OUTPUT)
        .read_to_end(&mut output)
        .and_then(|_| std::io::copy(&mut reader, &mut std::io::sink()))
        .unwrap();
    drop(done);
    let output = String::from_utf8_lossy(&output).into_owned();
    let status = child.wait().unwrap();
    let code = status.code().unwrap_or_else(|| panic!("bbl ended with {status}: {output}"));
    assert!(!output.contains("panicked at"), "{output}");
    (output, code)
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = std::time::Instant::now() + HANG;
    while !holds() {
        assert!(std::time::Instant::now() < deadline, "waited in vain until {what}");
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
}

#[track_caller]
pub fn wait_for_exit(child: &mut std::process::Child) -> std::process::ExitStatus {
    wait_until("bbl ends", || child.try_wait().unwrap().is_some());
    child.wait().unwrap()
}

/// A new folder with these files.
pub fn folder_with(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    folder
}

/// Runs bbl on one file.
pub fn run_file(name: &str, text: impl AsRef<[u8]>, arguments: &[&str]) -> (String, i32) {
    run(folder_with(&[(name, text.as_ref())]).path(), &[arguments, &[name]].concat(), "")
}

/// The name and arity of each entry in Prolog's reference, and whether it is an arithmetic function.
pub fn reference_entries() -> Vec<(String, usize, bool)> {
    let page = std::fs::read_to_string(Path::new(ROOT).join("docs/library.md")).unwrap();
    let (mut entries, mut is_function) = (Vec::new(), false);
    for line in page.split_once("\n## Prolog\n").unwrap().1.lines() {
        is_function = line.strip_prefix("### ").map_or(is_function, |title| title.starts_with("Functions"));
        let heads = line.strip_prefix("| `").and_then(|row| row.split_once("` | "));
        for head in heads.into_iter().flat_map(|(heads, _)| heads.split("`, `")) {
            let (head, hidden) = head.strip_suffix("//").map_or((head, 0), |head| (head, 2));
            let words: Vec<_> = head.split(['(', ' ']).filter(|word| !word.is_empty()).collect();
            let is_infix = head.starts_with(char::is_uppercase);
            let name = words[usize::from(is_infix)].trim_matches('\'').replace("\\|", "|");
            entries.push((name, words.len() - 1 + hidden, is_function));
        }
    }
    entries
}

/// Keeps output and errors in one log.
#[derive(Default)]
pub struct Log(Mutex<String>);

impl Log {
    pub fn add(&self, text: &str) {
        self.0.lock().unwrap().push_str(text);
    }

    pub fn take(&self) -> String {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

impl Host for Log {
    fn output(&self, bytes: &[u8]) -> std::io::Result<()> {
        self.add(&String::from_utf8_lossy(bytes));
        Ok(())
    }

    fn report(&self, diagnostic: Diagnostic) {
        if diagnostic.severity() == Severity::Error {
            assert!(!diagnostic.to_string().contains("stopped by a panic"), "{diagnostic}");
            // Which callers still have frames depends on where a part ran.
            self.add(&format!("{}\n", diagnostic.to_string().lines().next().unwrap()));
        }
    }
}

pub fn runtime(configure: impl FnOnce(&mut Options)) -> (Runtime, Arc<Log>) {
    let (mut options, log) = (Options::default(), Arc::new(Log::default()));
    options.workers = 1;
    options.timeout = Some(std::time::Duration::from_secs(60));
    options.native = !native_arguments().contains(&"--no-native");
    options.stress_native = native_arguments().contains(&"native");
    configure(&mut options);
    (Runtime::new(options, log.clone()), log)
}

/// All that a query prints and answers, up to a number of answers.
pub fn transcript(runtime: &mut Runtime, log: &Log, query: &str, limit: usize) -> String {
    for answer in runtime.query(query).into_iter().flatten().take(limit).flatten() {
        log.add(&format!("{answer}\n"));
    }
    log.take()
}

/// Checks that the usual programs give a test enough to work on. Those that `BBL_SEEDS` picks need not.
#[track_caller]
pub fn assert_enough(what: &str, count: usize, least: usize) {
    assert!(count > least || std::env::var("BBL_SEEDS").is_ok(), "the programs have only {count} {what} between them");
}

/// The programs that a property test tries. `BBL_SEEDS` may give their number, or a range.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let Ok(wanted) = std::env::var("BBL_SEEDS") else { return 0..usual };
    let (start, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    start.parse().unwrap()..end.parse().unwrap()
}
