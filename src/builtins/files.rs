//! Asking about files and folders, and making, moving and removing them.

use super::arguments::{count, outside, word};
use super::entry::{TableEntry, effect};
use super::file_names::{deliver_name, name, split};
use crate::engine::Engine;
use crate::platform::errors::plain_cause;
use crate::platform::files::{self, Kind, Right};
use crate::platform::folders;
use crate::system::streams::system_error;
use crate::term::{Cell, Fallible, Fault};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub const TABLE: &[TableEntry] = &[
    effect("exists_file", 1).on_engine(|engine, a| Ok(files::is_file(&path(engine, a[0])?))),
    effect("exists_directory", 1).on_engine(|engine, a| Ok(files::kind(&path(engine, a[0])?) == Some(Kind::Folder))),
    effect("access_file", 2).on_engine(access),
    effect("same_file", 2).on_engine(|engine, a| {
        let (one, other) = (path(engine, a[0])?, path(engine, a[1])?);
        Ok(one == other || files::are_same(&one, &other))
    }),
    effect("size_file", 2).on_engine(|engine, a| {
        let size = attempt(engine, "size", "file", a[0], files::size)?;
        Ok(engine.unify(a[1], Cell::count(size as usize)))
    }),
    // `'$file_times'(File, -Read, -Written, -Changed)`
    effect("$file_times", 4).on_engine(|engine, a| {
        let times = attempt(engine, "time", "file", a[0], files::times)?.map(|time| engine.heap.float(time));
        Ok(a[1..].iter().zip(times).all(|(&result, time)| engine.unify(result, time)))
    }),
    effect("$set_file_times", 3).on_engine(|engine, a| {
        let (read, written) = (engine.evaluate(a[1])?.to_float(), engine.evaluate(a[2])?.to_float());
        attempt(engine, "set_time", "file", a[0], |file| files::set_times(file, read, written)).map(|()| true)
    }),
    effect("$file_permissions", 2).on_engine(|engine, a| {
        let bits = attempt(engine, "access", "file", a[0], files::permissions)?;
        Ok(engine.unify(a[1], Cell::int(bits.into())))
    }),
    effect("$set_file_permissions", 2).on_engine(|engine, a| {
        let bits = (count(&engine.heap, a[1])? & 0o7777) as u32;
        attempt(engine, "chmod", "file", a[0], |file| files::set_permissions(file, bits)).map(|()| true)
    }),
    effect("delete_file", 1).on_engine(|engine, a| {
        let remove = |file: &Path| match files::remove(file) {
            Err(_) if files::kind(file) == Some(Kind::Folder) && engine.dialect().has_lenient_streams() => {
                folders::remove_empty(file)
            }
            outcome => outcome,
        };
        attempt(engine, "delete", "file", a[0], remove).map(|()| true)
    }),
    effect("rename_file", 2).on_engine(|engine, a| {
        let new = path(engine, a[1])?;
        attempt(engine, "rename", "file", a[0], |old| files::rename(old, &new)).map(|()| true)
    }),
    effect("link_file", 3).on_engine(|engine, a| {
        let new = path(engine, a[1])?;
        let is_symbolic = match word(engine, a[2])? {
            "hard" => false,
            "symbolic" => true,
            _ => return outside("link_type", a[2]),
        };
        attempt(engine, "link", "file", a[0], |old| files::link(old, &new, is_symbolic)).map(|()| true)
    }),
    effect("read_link", 3).on_engine(|engine, a| {
        let link = path(engine, a[0])?;
        let Some(text) = files::link_text(&link) else { return Ok(false) };
        let mut target = link;
        // Links may lead in a circle.
        for _ in 0..40 {
            let Some(next) = files::link_text(&target) else { break };
            target.set_file_name("");
            target.push(next);
        }
        Ok(deliver_path(engine, &text, a[1])? && deliver_path(engine, &target, a[2])?)
    }),
    effect("make_directory", 1)
        .on_engine(|engine, a| attempt(engine, "create", "directory", a[0], folders::create_one).map(|()| true)),
    effect("delete_directory", 1)
        .on_engine(|engine, a| attempt(engine, "delete", "directory", a[0], folders::remove_empty).map(|()| true)),
    effect("directory_files", 2).on_engine(|engine, a| {
        let kind = if files::exists(&path(engine, a[0])?) { "directory" } else { "file" };
        let entries = attempt(engine, "read", kind, a[0], folders::entries)?;
        let names = [".", ".."].into_iter().chain(entries.iter().map(String::as_str));
        let (heap, symbols) = engine.heap_and_symbols();
        let names = heap.list_onto(names.map(|name| Cell::atom(symbols.transient(name))), Cell::NIL);
        Ok(engine.unify(a[1], names))
    }),
    effect("$working_directory", 1)
        .on_engine(|engine, a| deliver_path(engine, &folders::working().map_err(system_error)?.join(""), a[0])),
    effect("chdir", 1)
        .on_engine(|engine, a| attempt(engine, "chdir", "directory", a[0], folders::work_in).map(|()| true)),
    effect("tmp_file", 2).on_system(|cx, engine, a| {
        let file = cx.system.temporary_files.lock().new_path(&name(engine, a[0])?).map_err(system_error)?;
        deliver_path(engine, &file, a[1])
    }),
];

fn path(engine: &Engine, argument: Cell) -> Fallible<PathBuf> {
    name(engine, argument).map(PathBuf::from)
}

fn deliver_path(engine: &mut Engine, path: &Path, result: Cell) -> Fallible<bool> {
    deliver_name(engine, &path.to_string_lossy(), result)
}

/// Does something to the file that an argument names. The action and the kind of file are for the error.
fn attempt<T>(
    engine: &Engine,
    action: &'static str,
    kind: &'static str,
    argument: Cell,
    work: impl FnOnce(&Path) -> io::Result<T>,
) -> Fallible<T> {
    work(&path(engine, argument)?).or_else(|error| match error.kind() {
        ErrorKind::NotFound => Fault::Existence(kind, argument).into(),
        ErrorKind::NotADirectory | ErrorKind::AlreadyExists => {
            Fault::Existence(kind, argument).because(plain_cause(&error)).into()
        }
        _ => Fault::Permission(action, kind, argument).because(plain_cause(&error)).into(),
    })
}

fn access(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mode = word(engine, arguments[1])?;
    let name = name(engine, arguments[0])?;
    let file = Path::new(&name);
    Ok(match mode {
        "none" => true,
        "exist" => files::exists(file),
        "read" => files::allows(file, Right::Read),
        "execute" => files::allows(file, Right::Execute),
        "search" => files::kind(file) == Some(Kind::Folder) && files::allows(file, Right::Execute),
        "write" | "append" | "update" if files::exists(file) => files::allows(file, Right::Write),
        "write" | "append" | "update" => files::allows(Path::new(split(&name).0), Right::Write),
        _ => return outside("io_mode", arguments[1]),
    })
}
