//! The top level: a thin layer over the runtime, and the only code that knows of terminals.

mod answers;
mod arguments;
mod commands;
mod console;
mod debugging;
mod editor;
mod input;
mod interrupts;
mod layout;
mod pasting;
mod pictures;
mod session;
mod speedup;
mod status;

use crate::platform::process::ExitCode;
use crate::platform::{signals, terminal};
use crate::runtime::{Answers, Diagnostic, Error, Host, Role, Runtime, counted, went_on};
use arguments::Arguments;
use console::Console;
use editor::Editor;
use input::Input;
use interrupts::{INTERRUPTED, Interrupts};
use session::Session;
use status::Status;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const NO_ANSWER: u8 = 1;
const ERROR: u8 = 2;

/// The whole of the `bbl` command.
pub fn main() -> ExitCode {
    let arguments = Arguments::of_process();
    let is_terminal = terminal::gives_input();
    let is_interactive = is_terminal && terminal::shows_errors();
    let has_query = arguments.query.is_some() || arguments.goal.is_some();
    let has_editor = is_terminal
        && !has_query
        && !arguments.is_script
        && ["check", "speedup"].iter().all(|word| arguments.files_after(word).is_none());
    let console = Console::new(arguments.color, is_terminal, arguments.json);
    if let Some(text) = arguments.generated() {
        console.print(&String::from_utf8_lossy(&text));
        console.flush();
        return ExitCode::SUCCESS;
    }
    signals::survive_file_size_limit();
    terminal::guard_modes(has_editor && console.can_draw);
    let runtime = Runtime::new(arguments.options(), console.clone());
    let role = match Role::take(&runtime) {
        Ok(role) if role.takes_queries() => role,
        Ok(_) => return ExitCode::SUCCESS,
        Err(_) => return ERROR.into(),
    };
    runtime.set_debugger_dialogue(debugging::dialogue(console.clone(), is_interactive));
    let editor = has_editor.then(|| Editor::new(&console, runtime.reference())).flatten();
    let interrupts = Interrupts::install(&console, &runtime, is_interactive);
    let mut session = Session::new(runtime, Input::new(&console, editor), console, interrupts);
    (session.shows_statistics, session.shows_time) = (arguments.stats, arguments.simulate.is_some());
    session.timeline.clone_from(&arguments.timeline);
    let outcome = match run(&arguments, &mut session) {
        Err(Error::Halted(_)) if session.runtime.has_halted_plainly() => Ok(true),
        outcome => outcome,
    };
    let status = match outcome {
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
    arguments.restore.iter().try_for_each(|state| session.runtime.restore(state))?;
    if let Some(files) = arguments.files_after("check") {
        return check(files, session).map(|()| true);
    } else if let Some(files) = arguments.files_after("speedup") {
        return speedup::run(arguments, files, session).map(|()| true);
    }
    let console = session.console.clone();
    let Some(text) = arguments.query.as_ref().or(arguments.goal.as_ref()) else {
        return if arguments.is_script {
            script(&arguments.files[0], session)
        } else {
            prompt(arguments, session).map(|()| true)
        };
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
        solve(answers, &console)
    })
}

fn solve(answers: &mut Answers, console: &Arc<Console>) -> Result<bool, Error> {
    let _status = Status::start(console, answers.runtime.monitor());
    let succeeded = answers.next().transpose()?.is_some();
    if !succeeded {
        console.report(Diagnostic::warning("the goal has no answer"));
    }
    Ok(succeeded)
}

/// Loading runs a script's directives or its `solve` queries. A Babel script with none of those has a `main`.
fn script(file: &Path, session: &mut Session) -> Result<bool, Error> {
    session.runtime.load(file)?;
    if session.runtime.script_needs_main(file) {
        let console = session.console.clone();
        return session.run("main", |answers, _| solve(answers, &console));
    }
    Ok(true)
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

fn prompt(arguments: &Arguments, session: &mut Session) -> Result<(), Error> {
    let workers = counted(session.runtime.options().workers, "worker");
    session.confirm(&format!("bbl {} with {workers}. Type :help for help.", env!("CARGO_PKG_VERSION")));
    if session.input.is_terminal() && !arguments.no_init {
        session.read_start_up_file()?;
    }
    let loaded = for_all(&arguments.files, |file| session.load(file));
    session.conclude(loaded)?;
    let had_error = session.prompt()? || loaded.is_err();
    if had_error && !session.input.is_terminal() { Err(Error::Reported) } else { Ok(()) }
}
