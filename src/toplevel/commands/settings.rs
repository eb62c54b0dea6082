//! Commands that choose how queries run, or tell how one did.

use crate::runtime::{Diagnostic, Error};
use crate::toplevel::arguments;
use crate::toplevel::session::Session;
use clap::ValueEnum;

fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map_or(String::new(), |value| value.get_name().to_owned())
}

pub fn choices<T: ValueEnum>() -> Vec<String> {
    T::value_variants().iter().map(name_of).collect()
}

/// The value that the user named. With no name, this prints the present value and returns `None`.
fn choose<T: ValueEnum>(session: &Session, kind: &str, name: &str, present: T) -> Result<Option<T>, Error> {
    if name.is_empty() {
        session.console.print(&(name_of(&present) + "\n"));
        return Ok(None);
    }
    match T::from_str(name, true) {
        Ok(value) => Ok(Some(value)),
        Err(_) => {
            let error = Diagnostic::error(format!("there is no {kind} `{name}`"));
            session.fail(error.hint(format!("choose from: {}", choices::<T>().join(", "))))
        }
    }
}

pub fn machine(session: &mut Session, name: &str) -> Result<(), Error> {
    if let Some(machine) = choose(session, "machine", name, session.runtime.options().machine)? {
        session.runtime.set_machine(machine);
    }
    Ok(())
}

pub fn language(session: &mut Session, name: &str) -> Result<(), Error> {
    if let Some(language) = choose(session, "language", name, session.runtime.language())? {
        session.runtime.set_language(language);
    }
    Ok(())
}

pub fn dialect(session: &mut Session, name: &str) -> Result<(), Error> {
    if let Some(dialect) = choose(session, "dialect", name, session.runtime.dialect())? {
        session.runtime.set_dialect(dialect);
    }
    Ok(())
}

pub fn workers(session: &mut Session, count: &str) -> Result<(), Error> {
    match arguments::workers(count) {
        Ok(count) => _ = session.runtime.change_options(|options| options.workers = count),
        Err(_) if count.is_empty() => session.console.print(&format!("{}\n", session.runtime.options().workers)),
        Err(message) => return session.fail(Diagnostic::error(message)),
    }
    Ok(())
}

pub fn time(session: &mut Session, query: &str) -> Result<(), Error> {
    if query.is_empty() {
        session.shows_time = !session.shows_time;
        session.confirm(if session.shows_time { "timing is on" } else { "timing is off" });
        return Ok(());
    }
    let before = std::mem::replace(&mut session.shows_time, true);
    let outcome = session.converse(query);
    session.shows_time = before;
    outcome
}

pub fn statistics(session: &mut Session, _: &str) -> Result<(), Error> {
    let text = session.statistics.as_ref().map_or("no query has been run yet".to_owned(), ToString::to_string);
    session.console.print(&(text + "\n"));
    Ok(())
}

pub fn trace(session: &mut Session, query: &str) -> Result<(), Error> {
    if !query.is_empty() {
        session.runtime.trace_next_query();
        return session.converse(query);
    }
    let is_on = session.runtime.toggle_tracing();
    session.confirm(if is_on { "tracing is on; `h` at a port lists the keys" } else { "tracing is off" });
    Ok(())
}

pub fn spy(session: &mut Session, name: &str) -> Result<(), Error> {
    if !name.is_empty() {
        session.runtime.toggle_spy_point(name)?;
    }
    let points = session.runtime.spy_points();
    let list = if points.is_empty() { "none".to_owned() } else { points.join(", ") };
    session.console.print(&format!("spy points: {list}\n"));
    Ok(())
}
