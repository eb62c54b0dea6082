//! The steps that the library's `consult/1` and its directives are made of. `system::loading` does the work.

use super::arguments::{atom, atomic_text, encoding, outside, strip_module, word, wrong};
use super::entry::{CallContext, TableEntry, effect, update};
use crate::babel::prolog_imports_of_file;
use crate::diagnostic::Diagnostic;
use crate::engine::Engine;
use crate::ir::Linker;
use crate::platform::files::{self, canonical_or_given};
use crate::system::System;
use crate::system::database::LibraryModule;
use crate::system::loading::{Loads, Opened, expands, has_extension};
use crate::system::messages::explain;
use crate::term::{Cell, Dialect, Fallible, Fault, Symbols, View, sym};
use std::path::{Path, PathBuf};

pub const TABLE: &[TableEntry] = &[
    update("$open_source", 4).on_system(open_source),
    update("$close_source", 0).on_system(|cx, _, _| {
        cx.system.loads.lock().close(&cx.system.flags);
        cx.system.follow_source(cx.program);
        Ok(true)
    }),
    update("$include", 1).on_system(include),
    update("$next_sentence", 3).on_system(next_sentence),
    update("$set_encoding", 1).on_system(|cx, engine, a| {
        let wanted = encoding(engine, a[0])?;
        let is_possible = cx.system.loads.lock().set_encoding(wanted);
        if is_possible { Ok(true) } else { outside("encoding_without_byte_order_mark", a[0]) }
    }),
    update("expects_dialect", 1).on_system(|cx, engine, a| {
        let Some(dialect) = Dialect::named(word(engine, a[0])?) else { return outside("dialect", a[0]) };
        cx.system.flags.write().source.set_dialect(dialect);
        cx.system.follow_source(cx.program);
        Ok(true)
    }),
    update("$style_check", 1).on_system(style_check),
    effect("halt", 0).on_system(|cx, _, _| {
        cx.system.loads.lock().has_halted_plainly = true;
        Fault::Halt(0).into()
    }),
    update("$add_clause", 1).on_system(|cx, engine, a| {
        cx.system.loads.lock().add_clause(&cx.system.database, cx.program, &mut engine.heap, a[0])?;
        Ok(true)
    }),
    effect("$load_context", 1).on_system(load_context),
    effect("$file_module", 2).on_system(|cx, engine, a| {
        let module = cx.system.loads.lock().files.get(a[0].index() as u32).and_then(|file| file.module);
        Ok(module.is_some_and(|module| engine.unify(a[1], Cell::atom(module))))
    }),
    effect("$loaded_files", 1).on_system(loaded_files),
    effect("$find_source", 2).on_system(|cx, engine, a| {
        let Some(path) = cx.system.loads.lock().locate(&path_of(engine, a[0])?) else { return Ok(false) };
        Ok(engine.unify(a[1], path_atom(engine.symbols(), &canonical_or_given(&path))))
    }),
    // It fails if nothing is being loaded.
    update("$on_load", 1).on_system(|cx, engine, a| {
        let goal = engine.heap.export(a[0]);
        engine.symbols().keep_all(&goal);
        Ok(cx.system.loads.lock().defer(goal))
    }),
    effect("$next_on_load", 1).on_system(|cx, engine, a| {
        let Some(goal) = cx.system.loads.lock().next_deferred() else { return Ok(false) };
        let goal = engine.heap.import(&goal);
        Ok(engine.unify(a[0], goal))
    }),
    effect("$expands", 1)
        .on_system(|cx, engine, a| Ok(expands(&cx.system.database, engine.symbols(), atom(&engine.heap, a[0])?))),
    effect("$only_checking", 0).on_system(|cx, _, _| Ok(cx.system.loads.lock().only_checks)),
    effect("$report_error", 1).on_system(|cx, engine, a| {
        let error = explain(&cx.system.database, cx.program, &engine.heap, a[0], engine.caught_at(), true);
        cx.system.loads.lock().report(error, None);
        Ok(true)
    }),
    effect("$report_warning", 1).on_system(|cx, engine, a| {
        let warning = Diagnostic::warning(atomic_text(engine, a[0])?);
        cx.system.loads.lock().report(warning, None);
        Ok(true)
    }),
];

/// The file that a term such as `name` or `folder/name` stands for.
fn locate(loads: &Loads, engine: &Engine, term: Cell) -> Fallible<PathBuf> {
    Ok(loads.locate(&path_of(engine, term)?).ok_or(Fault::Existence("source_sink", term))?)
}

fn path_of(engine: &Engine, term: Cell) -> Fallible<PathBuf> {
    // The limit ends the walk on a cyclic term.
    const MOST_PARTS: usize = 100;
    let mut parts = Vec::new();
    let mut rest = term;
    while parts.len() < MOST_PARTS
        && let Some([folder, last]) = engine.heap.parts(rest, sym::SLASH)
    {
        parts.push(last);
        rest = folder;
    }
    parts.push(rest);
    let mut name = PathBuf::new();
    for part in parts.into_iter().rev() {
        let Ok(text) = atomic_text(engine, part) else {
            return outside("source_sink", if part.is_var() { part } else { term });
        };
        name.push(&*text);
    }
    Ok(name)
}

/// `'$open_source'(Module:File, When, -Number, -Action)`. `When` is `always` to read even a file that is loaded. The
/// action tells the library what to do next: `read` the sentences, `skip` them, import a
/// `library(Name)`, or load `babel(Path, Imports)`.
fn open_source(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let System { database, flags, loads, .. } = cx.system;
    let (module, term) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let mut loads = loads.lock();
    let [skip, read] = ["skip", "read"].map(|name| Cell::atom(cx.program.symbols().intern(name)));
    let (number, action) = if let Some([library]) = engine.heap.parts(term, cx.program.symbols().intern("library")) {
        let name = path_of(engine, library).unwrap_or_default();
        let found = LibraryModule::of_library(&name.to_string_lossy()).ok_or(Fault::Existence("source_sink", term))?;
        let name = Cell::atom(cx.program.symbols().intern(found.name()));
        (0, engine.heap.compound(engine.heap.key(term).name(), &[name]))
    } else if term == Cell::atom(sym::USER) {
        loads.open_typed(flags, module);
        (0, read)
    } else {
        let path = locate(&loads, engine, term)?;
        if has_extension(&path, "bbl") {
            (0, babel_action(engine, &path))
        } else {
            let reloads = word(engine, arguments[1])? == "always";
            let Opened { file, needs_reading } =
                loads.open_file(database, cx.program, flags, &path, module, reloads)?;
            (file, if needs_reading { read } else { skip })
        }
    };
    cx.system.follow_source(cx.program);
    Ok(engine.unify(arguments[2], Cell::int(number.into())) && engine.unify(arguments[3], action))
}

/// The term `babel(Path, Imports)`. The imports are the Prolog files that must be loaded before this Babel file.
fn babel_action(engine: &mut Engine, path: &Path) -> Cell {
    let (heap, symbols) = engine.heap_and_symbols();
    let atom = |path: &Path| path_atom(symbols, path);
    let imports = heap.list_onto(prolog_imports_of_file(path).iter().map(|import| atom(import)), Cell::NIL);
    heap.compound(symbols.intern("babel"), &[atom(path), imports])
}

fn include(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut loads = cx.system.loads.lock();
    let path = locate(&loads, engine, arguments[0])?;
    if !loads.include(&cx.system.flags, &path)? {
        return Fault::Permission("include", "source_sink", arguments[0]).into();
    }
    Ok(true)
}

/// `'$next_sentence'(AddsClauses, -Module, -Term)`, which fails at the end of the file.
fn next_sentence(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let System { database, flags, loads, .. } = cx.system;
    let adds_clauses = arguments[0] == Cell::TRUE;
    let next = loads.lock().next_sentence(database, cx.program, flags, adds_clauses, &mut engine.heap);
    let Some((module, term)) = next else { return Ok(false) };
    Ok(engine.unify(arguments[1], Cell::atom(module)) && engine.unify(arguments[2], term))
}

/// `'$style_check'(Change)`, where the change is `+Name`, `-Name` or `?(Name)`.
fn style_check(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let View::Compound(sign, &[name]) = engine.heap.view(arguments[0]) else {
        return wrong("style_name", arguments[0]);
    };
    let sign = engine.symbols().name(sign);
    let name = word(engine, name)?;
    let mut loads = cx.system.loads.lock();
    match (sign, loads.style.switch(name)) {
        ("?", switch) => return Ok(switch.is_some_and(|is_on| *is_on)),
        ("+" | "-", Some(is_on)) => *is_on = sign == "+",
        ("+", None) => loads.report(Diagnostic::warning(format!("bbl has no check `{name}`")), None),
        // A check that bbl lacks is off already.
        ("-", None) => {}
        _ => return wrong("style_name", arguments[0]),
    }
    Ok(true)
}

fn path_atom(symbols: &Symbols, path: &Path) -> Cell {
    Cell::atom(symbols.transient(&path.to_string_lossy()))
}

/// `'$load_context'(-Context)` gives `context(Module, Dialect, Source, File, Line)`, or fails if nothing is being loaded.
/// The file is the source, or one that this includes.
fn load_context(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (loads, symbols, flags) = (cx.system.loads.lock(), cx.program.symbols(), cx.system.flags.read().source);
    let Some((name, line)) = loads.current_name().zip(loads.current_line()) else { return Ok(false) };
    let [source, file] = match loads.files.get(loads.current_file()) {
        Some(source) => [&source.canonical, &canonical_or_given(name.as_ref())].map(|path| path_atom(symbols, path)),
        None => [Cell::atom(sym::USER); 2],
    };
    let dialect = Cell::atom(symbols.intern(flags.dialect.name()));
    let parts = [Cell::atom(flags.module), dialect, source, file, Cell::count(line)];
    let context = engine.heap.compound(symbols.intern("context"), &parts);
    Ok(engine.unify(arguments[0], context))
}

/// `'$loaded_files'(-List)`, each as `file(Number, Path, Name, HostModule, Declared, HasChanged)`. `Declared` is a list of
/// the module that the file declares, or is empty.
fn loaded_files(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (loads, symbols) = (cx.system.loads.lock(), cx.program.symbols());
    let mut found = Vec::new();
    for (number, file) in (1..).zip(loads.files.iter()).filter(|(_, file)| file.is_loaded) {
        let has_changed = file.modified.is_some()
            && files::is_file(&file.canonical)
            && files::modified(&file.canonical) != file.modified;
        let parts = [
            Cell::int(number),
            path_atom(symbols, &file.canonical),
            Cell::atom(symbols.transient(&file.name)),
            Cell::atom(file.host_module),
            engine.heap.list(file.module.map(Cell::atom).as_slice()),
            Cell::bool(has_changed),
        ];
        found.push(engine.heap.compound(symbols.intern("file"), &parts));
    }
    let list = engine.heap.list(&found);
    Ok(engine.unify(arguments[0], list))
}
