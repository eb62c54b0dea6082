//! The top level: a thin layer over the runtime, and the only code that knows of terminals.

mod answers;
mod arguments;
mod commands;
mod console;
mod input;
mod interrupts;
mod job;
mod keys;
mod session;

use crate::diagnostic::{Diagnostic, counted};
use crate::runtime::{Error, Runtime, went_on};
use arguments::Arguments;
use clap::Parser;
use console::Console;
use input::Input;
use interrupts::{INTERRUPTED, Interrupts};
use session::Session;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

const NO_ANSWER: u8 = 1;
const ERROR: u8 = 2;

/// The whole of the `bbl` command.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let is_terminal = std::io::stdin().is_terminal();
    let will_prompt = arguments.query.is_none() && arguments.goal.is_none() && arguments.files_to_check().is_none();
    let console = Console::new(arguments.color, is_terminal);
    let runtime = Runtime::new(arguments.options(), console.clone());
    let role = match job::Role::take(&runtime, &*console) {
        Ok(role) if role.has_top_level() => role,
        Ok(_) => return ExitCode::SUCCESS,
        Err(_) => return ERROR.into(),
    };
    let mut session = Session {
        interrupts: Interrupts::install(
            &console,
            runtime.interrupter(),
            is_terminal && std::io::stderr().is_terminal(),
        ),
        input: Input::new(is_terminal && will_prompt),
        runtime,
        console,
        shows_time: false,
        shows_statistics: arguments.stats,
        statistics: None,
        is_over: false,
    };
    let status = match run(&arguments, &mut session) {
        Ok(_) if session.runtime.load_errors() > 0 && !session.input.is_terminal() => ERROR,
        Ok(true) => 0,
        Ok(false) => NO_ANSWER,
        Err(Error::Reported) => ERROR,
        Err(Error::Aborted) => {
            let _ = session.conclude(Err(Error::Aborted));
            INTERRUPTED
        }
        Err(Error::Halted(status)) => status as u8,
    };
    session.console.flush();
    role.leave(&session.runtime);
    // No dialogue may be left open, with the terminal in its mode.
    session.interrupts.while_idle(|| ());
    // The system frees the program faster than its destructors would.
    std::mem::forget(session);
    status.into()
}

/// Says whether there was an answer.
fn run(arguments: &Arguments, session: &mut Session) -> Result<bool, Error> {
    if let Some(files) = arguments.files_to_check() {
        return check(files, session).map(|()| true);
    }
    let console = session.console.clone();
    let Some(text) = arguments.query.as_ref().or(arguments.goal.as_ref()) else {
        return prompt(&arguments.files, session).map(|()| true);
    };
    // A Prolog file with errors is loaded but for those clauses, so the query can still run.
    for_all(&arguments.files, |file| {
        let before = session.runtime.load_errors();
        session.runtime.load(file).or_else(|error| {
            if error == Error::Reported && session.runtime.load_errors() > before { Ok(()) } else { Err(error) }
        })
    })?;
    session.run(text, |answers, _| {
        if arguments.query.is_some() {
            return answers::print_all(answers, arguments.answers.map_or(usize::MAX, usize::from), &console);
        }
        let succeeded = answers.next().transpose()?.is_some();
        if !succeeded {
            crate::Host::report(&*console, Diagnostic::warning("the goal has no answer"));
        }
        Ok(succeeded)
    })
}

/// Goes on after an error, so that every file's errors are reported.
fn for_all(files: &[PathBuf], mut action: impl FnMut(&PathBuf) -> Result<(), Error>) -> Result<(), Error> {
    let mut is_sound = true;
    for file in files {
        is_sound &= went_on(action(file))?;
    }
    if is_sound { Ok(()) } else { Err(Error::Reported) }
}

fn check(files: &[PathBuf], session: &mut Session) -> Result<(), Error> {
    if files.is_empty() {
        return session.fail(Diagnostic::error("`bbl check` needs the files to check"));
    }
    for_all(files, |file| session.runtime.check(file))
}

fn prompt(files: &[PathBuf], session: &mut Session) -> Result<(), Error> {
    let workers = counted(session.runtime.options.workers, "worker");
    session.confirm(&format!("bbl {} with {workers}. Type :help for help.", env!("CARGO_PKG_VERSION")));
    let loaded = for_all(files, |file| session.load(file));
    session.conclude(loaded)?;
    let had_error = session.prompt()? || loaded.is_err();
    if had_error && !session.input.is_terminal() { Err(Error::Reported) } else { Ok(()) }
}
