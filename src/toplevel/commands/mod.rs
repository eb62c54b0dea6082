//! The commands that start with a colon.

mod profile;
mod program;
mod settings;

use super::desk::Desk;
use super::session::Session;
use crate::runtime::{Diagnostic, Dialect, Error, Language, Machine, did_you_mean, nearest};

struct Command {
    name: &'static str,
    /// How `:help` shows its argument. That is in square brackets if it is optional.
    argument: &'static str,
    summary: &'static str,
    run: Run,
}

type Run = fn(&mut Session, &str) -> Result<(), Error>;

const fn command(name: &'static str, argument: &'static str, summary: &'static str, run: Run) -> Command {
    Command { name, argument, summary, run }
}

/// An abbreviation stands for the first command that it fits.
const COMMANDS: &[Command] = &[
    command("load", "FILE", "load a file, or load it again", program::load),
    command("reload", "", "load every file again", program::reload),
    command("edit", "[NAME|FILE]", "open your editor there, then reload", program::edit),
    command("forget", "[NAME|FILE]", "drop it, or all that you have typed", program::forget),
    command("list", "[NAME]", "show a definition, or all of yours", program::list),
    command("type", "EXPRESSION", "show its type", program::show_type),
    command("doc", "NAME|WORDS", "explain a name, or search for words", doc),
    command("code", "NAME", "show the machine's code for it", program::code),
    command("machine", "[NAME]", "show or choose the abstract machine", settings::machine),
    command("workers", "[N]", "show or set the number of workers", settings::workers),
    command("lang", "[babel|prolog]", "show or choose the language of queries", settings::language),
    command("dialect", "[NAME]", "show or choose the dialect of Prolog", settings::dialect),
    command("time", "[QUERY]", "time one query, or turn timing on or off", settings::time),
    command("stats", "", "show what each worker did in the last query", settings::statistics),
    command("profile", "QUERY", "count the calls and time of each procedure", profile::profile),
    command("trace", "[QUERY]", "step through one query, or turn that on or off", settings::trace),
    command("spy", "[NAME]", "set or remove a spy point, or list them", settings::spy),
    command("save", "FILE", "save the program, for `bbl --restore FILE`", program::save),
    command("help", "", "show this", help),
    command("quit", "", "leave, as do `halt.` and Ctrl-D", quit),
];

/// What Tab offers after a command.
pub enum Argument {
    File,
    NameOrFile,
    OneOf(fn() -> Vec<String>),
    Text,
}

pub fn names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|command| command.name)
}

fn find(name: &str) -> Option<&'static Command> {
    let name = if name == "?" { "help" } else { name };
    COMMANDS.iter().find(|command| !name.is_empty() && command.name.starts_with(name))
}

pub fn argument_of(name: &str) -> Argument {
    match find(name).map_or(("", ""), |command| (command.name, command.argument)) {
        ("machine", _) => Argument::OneOf(settings::choices::<Machine>),
        ("lang", _) => Argument::OneOf(settings::choices::<Language>),
        ("dialect", _) => Argument::OneOf(settings::choices::<Dialect>),
        (_, "FILE") => Argument::File,
        (_, "[NAME|FILE]") => Argument::NameOrFile,
        _ => Argument::Text,
    }
}

pub fn run(session: &mut Session, line: &str) -> Result<(), Error> {
    let (name, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let (name, argument) = (name.trim_end_matches('.'), argument.trim().trim_end_matches('.').trim_end());
    let Some(command) = find(name) else {
        let similar = nearest(name, names());
        let hint = did_you_mean(&similar).unwrap_or_else(|| "`:help` lists the commands".to_owned());
        return session.fail(Diagnostic::error(format!("there is no command `:{name}`")).hint(hint));
    };
    if argument.is_empty() != command.argument.is_empty() && !command.argument.starts_with('[') {
        let usage = format!(":{} {}", command.name, command.argument);
        return session.fail(Diagnostic::error(format!("the command is `{}`", usage.trim_end())));
    }
    (command.run)(session, argument)
}

fn doc(session: &mut Session, words: &str) -> Result<(), Error> {
    let text = Desk::of(session).explain_in(session.runtime.language(), words);
    session.console.print(&text.or_else(|error| session.fail(error))?);
    Ok(())
}

fn help(session: &mut Session, _: &str) -> Result<(), Error> {
    session.console.print(&overview(session.runtime.language()));
    Ok(())
}

/// What `:help` prints.
pub fn overview(language: Language) -> String {
    let examples = match language {
        Language::Babel => "double X := X + X.  map double [1,2].",
        Language::Prolog => "twice(X,Y) :- Y is 2*X.  twice(4,Y).",
    };
    let mut text = format!("End a definition or a query with a stop:  {examples}\n");
    for Command { name, argument, summary, .. } in COMMANDS {
        text += &format!("  {:<22}{summary}\n", format!(":{name} {argument}"));
    }
    text + "`;` finds the next answer. Tab completes, Ctrl-R searches, Ctrl-C interrupts.\n"
}

fn quit(session: &mut Session, _: &str) -> Result<(), Error> {
    session.is_over = true;
    Ok(())
}
