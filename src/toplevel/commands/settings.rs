//! Commands that choose how queries run, or tell how one did.

use crate::diagnostic::Diagnostic;
use crate::engine::debugger::{Gait, SpyPoint};
use crate::ir::Linker;
use crate::runtime::Error;
use crate::toplevel::arguments;
use crate::toplevel::session::Session;
use clap::ValueEnum;

fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map_or(String::new(), |value| value.get_name().to_owned())
}

pub fn choices<T: ValueEnum>() -> Vec<String> {
    T::value_variants().iter().map(name_of).collect()
}

/// The value with a name, or `None` after showing the present one if no name is given.
fn choose<T: ValueEnum>(session: &Session, kind: &str, name: &str, present: T) -> Result<Option<T>, Error> {
    if name.is_empty() {
        session.console.print(&(name_of(&present) + "\n"));
    } else if T::from_str(name, true).is_err() {
        return session.fail(
            Diagnostic::error(format!("there is no {kind} `{name}`"))
                .hint(format!("choose from: {}", choices::<T>().join(", "))),
        );
    }
    Ok(T::from_str(name, true).ok())
}

pub fn machine(session: &mut Session, name: &str) -> Result<(), Error> {
    let present = session.runtime.options.machine;
    session.runtime.options.machine = choose(session, "machine", name, present)?.unwrap_or(present);
    Ok(())
}

pub fn language(session: &mut Session, name: &str) -> Result<(), Error> {
    choose(session, "language", name, session.runtime.language())?
        .into_iter()
        .for_each(|chosen| session.runtime.set_language(chosen));
    Ok(())
}

pub fn workers(session: &mut Session, count: &str) -> Result<(), Error> {
    match arguments::workers(count) {
        Ok(count) => _ = session.runtime.change_options(|options| options.workers = count),
        Err(_) if count.is_empty() => session.console.print(&format!("{}\n", session.runtime.options.workers)),
        Err(message) => return session.fail(Diagnostic::error(message)),
    }
    Ok(())
}

pub fn time(session: &mut Session, query: &str) -> Result<(), Error> {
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

pub fn statistics(session: &mut Session, _: &str) -> Result<(), Error> {
    let text = session.statistics.as_ref().map_or("no query has been run yet".to_owned(), ToString::to_string);
    session.console.print(&(text + "\n"));
    Ok(())
}

pub fn trace(session: &mut Session, query: &str) -> Result<(), Error> {
    let debugger = session.runtime.program.debugger.clone();
    if !query.is_empty() {
        debugger.change(|settings| settings.gait = Gait::Creep);
        return session.converse(query);
    }
    let gait = debugger.look(|settings| match settings.standing {
        Gait::Creep if settings.spy_points.is_empty() => Gait::Off,
        Gait::Creep => Gait::Leap,
        _ => Gait::Creep,
    });
    debugger.set_gait(gait);
    session.confirm(if gait == Gait::Creep { "tracing is on; `h` at a port lists the keys" } else { "tracing is off" });
    Ok(())
}

pub fn spy(session: &mut Session, name: &str) -> Result<(), Error> {
    let program = &session.runtime.program;
    let points = || program.debugger.look(|settings| settings.spy_points.clone());
    if !name.is_empty() {
        let point = session.runtime.spy_point(name)?;
        if points().contains(&point) {
            program.debugger.unspy(point)
        } else {
            program.debugger.spy(point)
        }
        if points().is_empty() && program.debugger.look(|settings| settings.standing == Gait::Leap) {
            program.debugger.set_gait(Gait::Off);
        }
    }
    let show = |(name, arity): SpyPoint| {
        program.symbols().name(name).to_owned() + &arity.map_or(String::new(), |arity| format!("/{arity}"))
    };
    let names: Vec<_> = points().into_iter().map(show).collect();
    session
        .console
        .print(&format!("spy points: {}\n", if names.is_empty() { "none".to_owned() } else { names.join(", ") }));
    Ok(())
}
