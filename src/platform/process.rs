//! This process and others: the cores that it may use, running another program, and exiting.

use super::environment::Variables;
use super::errors::plain_cause;
use super::files::{Access, File};
use std::ffi::OsString;
use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

pub use std::process::ExitCode;

/// How many threads of this process can run at the same time.
pub fn cores() -> usize {
    // Finding out means reading several files.
    static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// Runs a command that the user has configured, and waits for it. If it fails, the error says how.
///
/// The command may include options, so a shell reads it. The arguments are passed on as they are: the shell does
/// not interpret them.
pub fn run_command(command: &str, arguments: &[OsString]) -> Result<(), String> {
    let outcome = Command::new("sh").args(["-c", &format!("{command} \"$@\""), "sh"]).args(arguments).status();
    match outcome {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(status.to_string()),
        Err(error) => Err(plain_cause(&error)),
    }
}

/// A shell that has been given a command. It is killed if it is dropped before it has ended.
pub struct Shell(Child);

impl Shell {
    /// Starts one that shares the standard streams of this process.
    pub fn start(command: &str, variables: &Variables) -> io::Result<Shell> {
        shell_command(command, variables).spawn().map(Shell)
    }

    /// Starts one with a pipe, from which to read its output or to which to write its input.
    pub fn start_piped(command: &str, variables: &Variables, access: Access) -> io::Result<(Shell, File)> {
        let mut command = shell_command(command, variables);
        if access == Access::Read {
            command.stdout(Stdio::piped())
        } else {
            command.stdin(Stdio::piped())
        };
        let mut child = command.spawn()?;
        let pipe = child.stdout.take().map(File::of_pipe).or(child.stdin.take().map(File::of_pipe));
        Ok((Shell(child), pipe.expect("one was asked for")))
    }

    /// Its exit status, if it has ended. For one that a signal ended, that is 128 plus the signal's number.
    pub fn status(&mut self) -> io::Result<Option<i32>> {
        Ok(self.0.try_wait()?.map(|status| status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0))))
    }
}

impl Drop for Shell {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn shell_command(command: &str, variables: &Variables) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", command]);
    for (name, value) in &variables.changes {
        match value {
            Some(value) => shell.env(name, value),
            None => shell.env_remove(name),
        };
    }
    shell
}

/// Ends the process at once. No destructor runs, so this puts the terminal's modes back and removes temporary files.
pub fn exit(status: u8) -> ! {
    super::terminal::restore_modes();
    super::temporary::remove_all();
    std::process::exit(status.into())
}
