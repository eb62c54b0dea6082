//! The commands that start with a colon.

use super::arguments;
use super::session::Session;
use crate::diagnostic::{Diagnostic, counted, did_you_mean, nearest};
use crate::runtime::{Error, Language};
use clap::ValueEnum;
use std::fmt::Debug;

struct Command {
    name: &'static str,
    /// In square brackets if it is optional.
    argument: &'static str,
    summary: &'static str,
    run: fn(&mut Session, &str) -> Result<(), Error>,
}

/// An abbreviation stands for the first command that it fits.
const COMMANDS: &[Command] = &[
    Command { name: "load", argument: "FILE", summary: "load a file, or load it again", run: load },
    Command { name: "reload", argument: "", summary: "load every file again", run: reload },
    Command { name: "list", argument: "[NAME]", summary: "show a definition, or all of yours", run: list },
    Command { name: "type", argument: "EXPRESSION", summary: "show its type", run: show_type },
    Command { name: "code", argument: "NAME", summary: "show the machine's code for it", run: code },
    Command { name: "machine", argument: "[NAME]", summary: "show or choose the abstract machine", run: machine },
    Command { name: "workers", argument: "[N]", summary: "show or set the number of workers", run: workers },
    Command {
        name: "lang",
        argument: "[babel|prolog]",
        summary: "show or choose the language of queries",
        run: language,
    },
    Command {
        name: "time",
        argument: "[QUERY]",
        summary: "time one query, or turn timing of all on or off",
        run: time,
    },
    Command { name: "stats", argument: "", summary: "show what each worker did in the last query", run: statistics },
    Command { name: "help", argument: "", summary: "show this", run: help },
    Command { name: "quit", argument: "", summary: "leave, as do `halt.` and Ctrl-D", run: quit },
];

pub fn run(session: &mut Session, line: &str) -> Result<(), Error> {
    let (name, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let (name, argument) = (name.trim_end_matches('.'), argument.trim().trim_end_matches('.').trim_end());
    let name = if name == "?" { "help" } else { name };
    let Some(command) = COMMANDS.iter().find(|command| !name.is_empty() && command.name.starts_with(name)) else {
        let similar = nearest(name, COMMANDS.iter().map(|command| command.name));
        let hint = did_you_mean(&similar).unwrap_or_else(|| "`:help` lists the commands".to_owned());
        return session.fail(Diagnostic::error(format!("there is no command `:{name}`")).hint(hint));
    };
    if argument.is_empty() != command.argument.is_empty() && !command.argument.starts_with('[') {
        return session.fail(Diagnostic::error(format!(
            "the command is `{}`",
            format!(":{} {}", command.name, command.argument).trim_end()
        )));
    }
    (command.run)(session, argument)
}

fn load(session: &mut Session, argument: &str) -> Result<(), Error> {
    let whole = argument.trim_matches(['"', '\'']);
    let is_one = whole != argument || crate::runtime::with_extension(whole.as_ref()).exists();
    let files = if is_one { vec![whole] } else { argument.split_whitespace().collect() };
    files.into_iter().try_for_each(|file| session.load(file.as_ref()))
}

fn reload(session: &mut Session, _: &str) -> Result<(), Error> {
    let count = session.runtime.reload()?;
    session.confirm(&format!("reloaded {}", counted(count, "file")));
    Ok(())
}

fn list(session: &mut Session, name: &str) -> Result<(), Error> {
    session.runtime.list(Some(name).filter(|name| !name.is_empty()))
}

fn show_type(session: &mut Session, expression: &str) -> Result<(), Error> {
    let shown = session.runtime.type_of(expression)?;
    session.console.print(&format!("{expression}: {shown}\n"));
    Ok(())
}

fn code(session: &mut Session, name: &str) -> Result<(), Error> {
    session.console.print(&session.runtime.code(name)?);
    Ok(())
}

/// The value with a name, or `None` after showing the present one if no name is given.
fn choose<T: ValueEnum + Debug>(session: &Session, kind: &str, name: &str, present: T) -> Result<Option<T>, Error> {
    let name_of = |value: &T| format!("{value:?}").to_lowercase();
    if name.is_empty() {
        session.console.print(&(name_of(&present) + "\n"));
    } else if T::from_str(name, true).is_err() {
        let names: Vec<_> = T::value_variants().iter().map(name_of).collect();
        session.fail(
            Diagnostic::error(format!("there is no {kind} `{name}`"))
                .hint(format!("choose from: {}", names.join(", "))),
        )?;
    }
    Ok(T::from_str(name, true).ok())
}

fn machine(session: &mut Session, name: &str) -> Result<(), Error> {
    let present = session.runtime.options.machine;
    session.runtime.options.machine = choose(session, "machine", name, present)?.unwrap_or(present);
    Ok(())
}

fn language(session: &mut Session, name: &str) -> Result<(), Error> {
    choose(session, "language", name, session.runtime.language())?
        .into_iter()
        .for_each(|chosen| session.runtime.set_language(chosen));
    Ok(())
}

fn workers(session: &mut Session, count: &str) -> Result<(), Error> {
    match arguments::workers(count) {
        Ok(count) => session.runtime.set_workers(count),
        Err(_) if count.is_empty() => session.console.print(&format!("{}\n", session.runtime.options.workers)),
        Err(message) => return session.fail(Diagnostic::error(message)),
    }
    Ok(())
}

fn time(session: &mut Session, query: &str) -> Result<(), Error> {
    if query.is_empty() {
        session.shows_time ^= true;
        session.confirm(if session.shows_time { "timing is on" } else { "timing is off" });
        return Ok(());
    }
    let before = std::mem::replace(&mut session.shows_time, true);
    let outcome = session.converse(query);
    session.shows_time = before;
    outcome
}

fn statistics(session: &mut Session, _: &str) -> Result<(), Error> {
    let text = session.statistics.as_ref().map_or("no query has been run yet".to_owned(), ToString::to_string);
    session.console.print(&(text + "\n"));
    Ok(())
}

fn help(session: &mut Session, _: &str) -> Result<(), Error> {
    let examples = match session.runtime.language() {
        Language::Babel => "double X := X + X.\n  map double [1,2,3].",
        Language::Prolog => "double(X, Y) :- Y is X + X.\n  maplist(double, [1,2,3], Ys).",
    };
    session.console.print(&format!("Type a query or a definition, and end it with a full stop:\n\n  {examples}\n\n"));
    for Command { name, argument, summary, .. } in COMMANDS {
        session.console.print(&format!("  {:<22}{summary}\n", format!(":{name} {argument}")));
    }
    session.console.print("\nAfter an answer, `;` finds the next and Enter stops. Ctrl-C interrupts a run.\n");
    Ok(())
}

fn quit(session: &mut Session, _: &str) -> Result<(), Error> {
    session.is_over = true;
    Ok(())
}
