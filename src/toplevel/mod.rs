//! The top level: the `bbl` command, with its prompt, its line editor and its dialogues.
//!
//! It is a thin layer over `runtime`, and the only code that talks to a person at a terminal. This file sets it up,
//! and does what the command line asks for.
//!
//! | Module | Job |
//! | --- | --- |
//! | `arguments` | the command line |
//! | `session` | the prompt's loop: read an entry and act on it |
//! | `input`, `editor`, `pasting` | from keys to sentences and commands |
//! | `commands` | the commands that start with a colon |
//! | `desk` | the documentation and the user's editor, for both commands and predicates |
//! | `answers`, `layout` | showing answers, and asking whether more are wanted |
//! | `console`, `status` | the standard streams, and the status line of a long run |
//! | `interrupts`, `debugging` | the dialogues of Ctrl-C and of the debugger |
//! | `speedup` | `bbl speedup` |

mod answers;
mod arguments;
mod commands;
mod console;
mod debugging;
mod desk;
mod editor;
mod input;
mod interrupts;
mod layout;
mod pasting;
mod session;
mod speedup;
mod status;

use crate::platform::process::ExitCode;
use crate::platform::{signals, terminal};
use crate::runtime::{Answers, Diagnostic, Error, Host, Role, Runtime, counted, went_on};
use arguments::Arguments;
use console::Console;
use desk::Desk;
use editor::Editor;
use input::Input;
use interrupts::Interrupts;
use session::Session;
use status::Status;
use std::path::{Path, PathBuf};
use std::sync::Arc;

// The exit statuses other than success.
const NO_ANSWER: u8 = 1;
const ERROR: u8 = 2;
const INTERRUPTED: u8 = 130;

/// The whole of the `bbl` command.
pub fn main() -> ExitCode {
    let status = serve();
    // A worker that is still winding down may keep the system, and so its files, alive.
    crate::platform::temporary::remove_all();
    status
}

fn serve() -> ExitCode {
    let arguments = Arguments::of_process();
    let is_terminal = terminal::gives_input();
    let is_interactive = is_terminal && terminal::shows_errors();
    let has_editor = is_terminal && arguments.wants_prompt();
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
    let editor = if has_editor { Editor::new(&console, runtime.reference()) } else { None };
    let interrupts = Interrupts::install(&console, &runtime, is_interactive);
    let mut session = Session::new(runtime, Input::new(&console, editor), console, interrupts);
    session.runtime.set_assistant(Box::new(Desk::of(&session)));
    session.shows_statistics = arguments.stats;
    session.shows_time = arguments.simulate.is_some();
    session.timeline.clone_from(&arguments.timeline);
    let outcome = match run(&arguments, &mut session) {
        Err(Error::Aborted) => Err(Error::Aborted),
        outcome => session.runtime.run_halt_goals().and(outcome),
    };
    let status = exit_status(outcome, &mut session);
    session.console.flush();
    role.leave(&session.runtime);
    // Wait for any Ctrl-C dialogue to end, since it has the terminal in raw mode.
    session.interrupts.while_idle(|| ());
    // The system frees the program faster than its destructors would.
    std::mem::forget(session);
    status.into()
}

/// The status to exit with. If the run was aborted, this also tells the user so.
fn exit_status(outcome: Result<bool, Error>, session: &mut Session) -> u8 {
    let outcome = match outcome {
        Err(Error::Halted(_)) if session.runtime.has_halted_plainly() => Ok(true),
        outcome => outcome,
    };
    match outcome {
        Ok(_) if session.runtime.load_errors() > 0 && !session.input.is_terminal() => ERROR,
        Ok(true) => 0,
        Ok(false) => NO_ANSWER,
        Err(Error::Reported) => ERROR,
        Err(Error::Aborted) => {
            let _ = session.conclude(Err(Error::Aborted));
            INTERRUPTED
        }
        Err(Error::Halted(status)) => status as u8,
    }
}

/// Does what the command line asks for, and says whether there was an answer.
fn run(arguments: &Arguments, session: &mut Session) -> Result<bool, Error> {
    if let Some(state) = &arguments.restore {
        session.runtime.restore(state)?;
    }
    if let Some(files) = arguments.files_after("check") {
        return check(files, session).map(|()| true);
    } else if let Some(files) = arguments.files_after("speedup") {
        return speedup::run(arguments, files, session).map(|()| true);
    } else if let Some(files) = arguments.files_to_test() {
        return test(files, session);
    }
    let console = session.console.clone();
    let goals: Vec<_> = arguments.goal.iter().chain(&arguments.toplevel).collect();
    if arguments.query.is_none() && goals.is_empty() {
        return if arguments.is_script {
            script(&arguments.files[0], session)
        } else {
            prompt(arguments, session).map(|()| true)
        };
    }
    load_for_query(&arguments.files, session)?;
    if let Some(query) = &arguments.query {
        let limit = arguments.answers.map_or(usize::MAX, usize::from);
        return session.run(query, |answers, _| answers::print_all(answers, limit, &console));
    }
    for goal in goals {
        if !session.run(goal, |answers, _| solve(answers, &console))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A Prolog file with errors is loaded but for those clauses, so its errors do not keep a query from running.
fn load_for_query(files: &[PathBuf], session: &mut Session) -> Result<(), Error> {
    for_all(files, |file| {
        let before = session.runtime.load_errors();
        match session.runtime.load(file) {
            Err(Error::Reported) if session.runtime.load_errors() > before => Ok(()),
            outcome => outcome,
        }
    })
}

/// Runs the unit tests of some files, and says whether all passed.
fn test(files: &[PathBuf], session: &mut Session) -> Result<bool, Error> {
    if files.is_empty() {
        return session.fail(Diagnostic::error("`bbl test` needs the files to test"));
    }
    load_for_query(files, session)?;
    if !session.runtime.library_goal_holds("$find_tests")? {
        let hint = "tests stand between `:- begin_tests(Name).` and `:- end_tests(Name).`";
        return session.fail(Diagnostic::error("these files have no tests").hint(hint));
    }
    let _status = Status::start(&session.console, session.runtime.monitor());
    let has_passed = session.runtime.library_goal_holds("run_tests")?;
    if session.runtime.load_errors() > 0 { Err(Error::Reported) } else { Ok(has_passed) }
}

/// Runs a goal for its effects, up to its first answer, and says whether it had one.
fn solve(answers: &mut Answers, console: &Arc<Console>) -> Result<bool, Error> {
    let _status = Status::start(console, answers.runtime.monitor());
    let succeeded = answers.next().transpose()?.is_some();
    if !succeeded {
        console.report(Diagnostic::warning("the goal has no answer"));
    }
    Ok(succeeded)
}

/// Runs a script. Loading it runs its directives or its `solve` queries; a Babel script without any may have a `main`.
fn script(file: &Path, session: &mut Session) -> Result<bool, Error> {
    session.runtime.load(file)?;
    if session.runtime.wants_prompt() {
        session.prompt()?;
    } else if session.runtime.script_needs_main(file) {
        let console = session.console.clone();
        return session.run("main", |answers, _| solve(answers, &console));
    }
    Ok(true)
}

/// Does `action` for each file. It goes on after an error, so that every file's errors are reported.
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
    let outcome = for_all(files, |file| session.runtime.check(file));
    if went_on(outcome)? {
        // After an error, most of what is undefined is only the clauses that could not be read.
        session.runtime.library_goal_holds("$report_undefined")?;
    }
    outcome
}

/// Greets the user, loads the files, and runs the prompt until the input ends.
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
