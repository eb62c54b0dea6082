//! Running bbl, as a process and as a library.

use bbl::{Diagnostic, Host, Options, Runtime, Severity};
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

pub const BBL: &str = env!("CARGO_BIN_EXE_bbl");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const HANG: std::time::Duration = std::time::Duration::from_secs(240);
const MOST_OUTPUT: u64 = 200 << 20;

/// What `BBL_NATIVE=forced` or `BBL_NATIVE=off` asks of every test.
pub fn native_arguments() -> &'static [&'static str] {
    match std::env::var("BBL_NATIVE").as_deref() {
        Ok("forced") => &["--stress", "native"],
        Ok("off") => &["--no-native"],
        _ => &[],
    }
}

/// Standard output and standard error as they interleave, and the exit status.
pub fn run(folder: &Path, arguments: &[impl AsRef<std::ffi::OsStr>], input: &str) -> (String, i32) {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut child = Command::new(BBL)
        .args(["--timeout", "120"])
        .args(native_arguments())
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_owned());
    std::thread::spawn(move || stdin.write_all(input.as_bytes()));
    let (mut output, (done, watched)) = (Vec::new(), std::sync::mpsc::channel::<()>());
    let process = nix::unistd::Pid::from_raw(child.id() as i32);
    // A hang becomes a failure that shows the output.
    std::thread::spawn(move || {
        if watched.recv_timeout(HANG) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
            let _ = nix::sys::signal::kill(process, nix::sys::signal::Signal::SIGKILL);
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
    (output, code)
}

/// Runs bbl on one file.
pub fn run_file(name: &str, text: impl AsRef<[u8]>, arguments: &[&str]) -> (String, i32) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    run(folder.path(), &[arguments, &[name]].concat(), "")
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

/// The programs that a property test tries. `BBL_SEEDS` may give their number, or a range.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let Ok(wanted) = std::env::var("BBL_SEEDS") else { return 0..usual };
    let (start, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    start.parse().unwrap()..end.parse().unwrap()
}
