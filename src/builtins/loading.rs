//! The steps that the library's `consult/1` and its directives are made of. `system::loading` does the work.

use super::arguments::{atom, atomic_text, encoding, indicator, list, outside, strip_module, word, wrong};
use super::entry::{CallContext, TableEntry, effect, update};
use crate::babel::prolog_imports_of_file;
use crate::diagnostic::Diagnostic;
use crate::engine::Engine;
use crate::ir::Linker;
use crate::system::System;
use crate::system::database::LibraryModule;
use crate::system::loading::{ImportList, Loads, Opened, has_extension};
use crate::system::messages::explain;
use crate::term::{Cell, Dialect, Fallible, Fault, Sym, View, sym};
use std::path::{Path, PathBuf};

pub const TABLE: &[TableEntry] = &[
    update("$open_source", 4).on_system(open_source),
    update("$close_source", 0).on_system(|cx, _, _| {
        cx.system.loads.lock().close(&cx.system.flags);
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
    update("$begin_module", 2).on_system(begin_module),
    update("$import", 3).on_system(import),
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
/// action tells the library what to do next: `read` the sentences, `skip` them, or load `babel(Path, Imports)`.
fn open_source(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let System { database, flags, loads, .. } = cx.system;
    let (module, term) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let mut loads = loads.lock();
    let [skip, read] = ["skip", "read"].map(|name| Cell::atom(cx.program.symbols().intern(name)));
    let (number, action) = if let Some([library]) = engine.heap.parts(term, cx.program.symbols().intern("library")) {
        let name = path_of(engine, library).unwrap_or_default();
        let found = LibraryModule::of_library(&name.to_string_lossy()).ok_or(Fault::Existence("source_sink", term))?;
        database.import_library(cx.program, module, found);
        (0, skip)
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
    Ok(engine.unify(arguments[2], Cell::int(number.into())) && engine.unify(arguments[3], action))
}

/// The term `babel(Path, Imports)`. The imports are the Prolog files that must be loaded before this Babel file.
fn babel_action(engine: &mut Engine, path: &Path) -> Cell {
    let (heap, symbols) = engine.heap_and_symbols();
    let atom = |path: &Path| Cell::atom(symbols.transient(&path.to_string_lossy()));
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

/// `'$begin_module'(Name, Exports)`
fn begin_module(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let name = engine.symbols().keep(atom(&engine.heap, arguments[0])?);
    let mut exports = indicators(engine, arguments[1])?;
    for (name, _) in &mut exports {
        *name = engine.symbols().keep(*name);
    }
    if !cx.system.loads.lock().begin_module(name, exports) {
        return Fault::Permission("create", "module", arguments[0]).into();
    }
    cx.system.flags.write().source.module = name;
    Ok(true)
}

/// `'$import'(FileNumber, Module, Which)`, where the last is `all`, a list, or `except(List)`.
fn import(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let into = atom(&engine.heap, arguments[1])?;
    let file = u32::try_from(arguments[0].index()).unwrap_or(0);
    let mut loads = cx.system.loads.lock();
    if !loads.declares_module(file) {
        return Ok(true);
    }
    let selection = selection(engine, arguments[2])?;
    if let Err((name, arity)) = loads.import(&cx.system.database, cx.program, file, into, &selection) {
        return Fault::Permission("import", "private_procedure", engine.heap.indicator(name, arity)).into();
    }
    Ok(true)
}

fn selection(engine: &Engine, term: Cell) -> Fallible<ImportList> {
    let [except, all] = ["except", "all"].map(|name| engine.symbols().intern(name));
    let (named, are_exceptions) = match engine.heap.parts(term, except) {
        Some([exceptions]) => (exceptions, true),
        None if term == Cell::atom(all) => (Cell::NIL, true),
        None => (term, false),
    };
    Ok(ImportList { named: indicators(engine, named)?, are_exceptions })
}

fn indicators(engine: &Engine, term: Cell) -> Fallible<Vec<(Sym, usize)>> {
    list(&engine.heap, term)?.into_iter().map(|item| indicator(&engine.heap, item)).collect()
}
