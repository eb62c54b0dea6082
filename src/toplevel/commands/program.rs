//! Commands that change the program, or show it.

use crate::platform::{environment, files, process};
use crate::runtime::{Diagnostic, Error, Language, counted, with_extension};
use crate::toplevel::session::Session;
use std::path::PathBuf;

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

/// The file and line of the definition with this name, or else the file with this name and line 0. No name means the
/// last file that was loaded.
fn place_to_edit(session: &Session, name: &str) -> Result<(PathBuf, usize), Error> {
    let (runtime, path) = (&session.runtime, with_extension(name.trim_matches(['"', '\'']).as_ref()));
    let about = |language| runtime.reference().about(name, language);
    let entries: Vec<_> = [runtime.language(), Language::Babel, Language::Prolog].into_iter().flat_map(about).collect();
    let is_known = !entries.is_empty();
    let file = if name.is_empty() {
        runtime.last_file()
    } else {
        Some(path).filter(|path| files::is_file(path) || path.extension().is_some())
    };
    if let Some(place) = entries.into_iter().find_map(|entry| entry.place) {
        Ok(place)
    } else if let Some(file) = file {
        Ok((file, 0))
    } else if name.is_empty() {
        session.fail(Diagnostic::error("no file has been loaded").hint("name one, as in `:edit new.bbl`"))
    } else if is_known {
        let error = Diagnostic::error(format!("`{name}` is not defined in a file of yours"));
        session.fail(error.hint(format!("`:list {name}` or `:doc {name}` shows it")))
    } else {
        Err(runtime.unknown("definition or file", name))
    }
}

pub fn edit(session: &mut Session, name: &str) -> Result<(), Error> {
    let (file, line) = place_to_edit(session, name)?;
    let editor = environment::editor();
    let mut arguments = Vec::new();
    if line > 0 {
        arguments.push(format!("+{line}").into());
    }
    arguments.push(file.clone().into_os_string());
    session.console.flush();
    match session.interrupts.while_idle(|| process::run_command(&editor, &arguments)) {
        Ok(()) if line > 0 => reload(session, ""),
        Ok(()) if files::exists(&file) => session.load(&file),
        Ok(()) => Ok(()),
        Err(cause) => {
            let error = Diagnostic::error(format!("the editor `{editor}` failed ({cause})"));
            session.fail(error.hint("the variable EDITOR names it"))
        }
    }
}

pub fn save(session: &mut Session, name: &str) -> Result<(), Error> {
    session.runtime.save(name.trim_matches(['"', '\'']).as_ref())?;
    session.confirm(&format!("saved {name}"));
    Ok(())
}
