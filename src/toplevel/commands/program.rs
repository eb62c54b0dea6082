//! Commands that change the program, or show it.

use crate::diagnostic::{Diagnostic, counted, plain_cause};
use crate::runtime::{Error, Language, with_extension};
use crate::toplevel::session::Session;
use std::path::PathBuf;

pub fn load(session: &mut Session, argument: &str) -> Result<(), Error> {
    let whole = argument.trim_matches(['"', '\'']);
    let is_one = whole != argument || with_extension(whole.as_ref()).exists();
    let files = if is_one { vec![whole] } else { argument.split_whitespace().collect() };
    files.into_iter().try_for_each(|file| session.load(file.as_ref()))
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

/// The file and line of a definition, or else a file.
fn place_to_edit(session: &Session, name: &str) -> Result<(PathBuf, usize), Error> {
    let (runtime, path) = (&session.runtime, with_extension(name.trim_matches(['"', '\'']).as_ref()));
    let about = |language| runtime.reference().about(name, language);
    let entries: Vec<_> = [runtime.language(), Language::Babel, Language::Prolog].into_iter().flat_map(about).collect();
    let is_known = !entries.is_empty();
    let file = if name.is_empty() {
        runtime.last_file()
    } else {
        Some(path).filter(|path| path.is_file() || path.extension().is_some())
    };
    entries.into_iter().find_map(|entry| entry.place).or(file.map(|file| (file, 0))).map_or_else(
        || match name {
            "" => session.fail(Diagnostic::error("no file has been loaded").hint("name one, as in `:edit new.bbl`")),
            _ if is_known => session.fail(
                Diagnostic::error(format!("`{name}` is not defined in a file of yours"))
                    .hint(format!("`:list {name}` or `:doc {name}` shows it")),
            ),
            _ => Err(runtime.unknown("definition or file", name)),
        },
        Ok,
    )
}

pub fn edit(session: &mut Session, name: &str) -> Result<(), Error> {
    let (file, line) = place_to_edit(session, name)?;
    let chosen =
        ["VISUAL", "EDITOR"].into_iter().filter_map(|name| std::env::var(name).ok()).find(|own| !own.is_empty());
    let editor = chosen.unwrap_or_else(|| "vi".to_owned());
    // The setting may hold options, so a shell reads it. The file's name never passes through one.
    let mut command = std::process::Command::new("sh");
    command.args(["-c", &format!("{editor} \"$@\""), "sh"]).args((line > 0).then(|| format!("+{line}"))).arg(&file);
    session.console.flush();
    match session.interrupts.while_idle(|| command.status()).map_err(|error| plain_cause(&error)) {
        Ok(status) if status.success() && line > 0 => reload(session, ""),
        Ok(status) if status.success() && file.exists() => session.load(&file),
        Ok(status) if status.success() => Ok(()),
        outcome => {
            let cause = outcome.map_or_else(|cause| cause, |status| status.to_string());
            session.fail(
                Diagnostic::error(format!("the editor `{editor}` failed ({cause})"))
                    .hint("the variable EDITOR names it"),
            )
        }
    }
}

pub fn save(session: &mut Session, name: &str) -> Result<(), Error> {
    session.runtime.save(name.trim_matches(['"', '\'']).as_ref())?;
    session.confirm(&format!("saved {name}"));
    Ok(())
}
