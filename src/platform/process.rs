//! This process and others: the cores that it may use, running another program, and exiting.

use super::errors::plain_cause;
use std::ffi::OsString;
use std::process::Command;

pub use std::process::ExitCode;

/// How many threads of this process can run at the same time.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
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

/// Ends the process at once. No destructor runs, so this puts the terminal's modes back itself.
pub fn exit(status: u8) -> ! {
    super::terminal::restore_modes();
    std::process::exit(status.into())
}
