//! Commands that change the program, or show it.

use crate::platform::files;
use crate::runtime::{Error, counted, with_extension};
use crate::toplevel::desk::Desk;
use crate::toplevel::session::Session;

pub fn load(session: &mut Session, argument: &str) -> Result<(), Error> {
    let whole = argument.trim_matches(['"', '\'']);
    // Spaces separate several files, unless the name is quoted or there is a file with spaces in its name.
    let is_one = whole != argument || files::exists(&with_extension(whole.as_ref()));
    let files = if is_one { vec![whole] } else { argument.split_whitespace().collect() };
    for file in files {
        session.load(file.as_ref())?;
    }
    Ok(())
}

pub fn reload(session: &mut Session, _: &str) -> Result<(), Error> {
    let count = session.runtime.reload()?;
    session.confirm(&format!("reloaded {}", counted(count, "file")));
    Ok(())
}

pub fn list(session: &mut Session, name: &str) -> Result<(), Error> {
    session.runtime.list(Some(name).filter(|name| !name.is_empty()))
}

pub fn show_type(session: &mut Session, expression: &str) -> Result<(), Error> {
    let shown = session.runtime.type_of(expression)?;
    session.console.print(&format!("{expression}: {shown}\n"));
    Ok(())
}

pub fn code(session: &mut Session, name: &str) -> Result<(), Error> {
    session.console.print(&session.runtime.code(name)?);
    Ok(())
}

pub fn forget(session: &mut Session, name: &str) -> Result<(), Error> {
    session.runtime.forget(Some(name.trim_matches(['"', '\''])).filter(|name| !name.is_empty()))?;
    session.confirm(&format!("forgot {}", if name.is_empty() { "all that was typed" } else { name }));
    Ok(())
}

pub fn edit(session: &mut Session, name: &str) -> Result<(), Error> {
    let (runtime, name) = (&session.runtime, Some(name).filter(|name| !name.is_empty()));
    let edited = Desk::of(session).edit_in(runtime.language(), name, runtime.last_file());
    match edited.or_else(|error| session.fail(error))? {
        (_, 1..) => reload(session, ""),
        (file, 0) if files::exists(&file) => session.load(&file),
        _ => Ok(()),
    }
}

pub fn save(session: &mut Session, name: &str) -> Result<(), Error> {
    session.runtime.save(name.trim_matches(['"', '\'']).as_ref())?;
    session.confirm(&format!("saved {name}"));
    Ok(())
}
