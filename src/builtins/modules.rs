//! Declaring modules, and what they export, import and inherit.

use super::arguments::{atom, indicator, outside, word};
use super::entry::{CallContext, TableEntry, speculative, update};
use crate::engine::Engine;
use crate::ir::Linker;
use crate::system::database::LibraryModule;
use crate::term::operators::{self, Declaration};
use crate::term::{Cell, Fallible, Fault, Sym, Tag, sym};

pub const TABLE: &[TableEntry] = &[
    update("$begin_module", 1).on_system(|cx, engine, a| {
        let module = enter(cx, engine, a[0])?;
        cx.system.loads.lock().declare_module(module);
        cx.system.database.modules.change(module, |interface| interface.exports.clear());
        Ok(true)
    }),
    update("$set_source_module", 1).on_system(|cx, engine, a| enter(cx, engine, a[0]).map(|_| true)),
    // `'$export'(Module, Indicator)`
    update("$export", 2).on_system(|cx, engine, a| {
        let (name, arity) = indicator(&engine.heap, a[1])?;
        let export = (engine.symbols().keep(name), arity);
        cx.system.database.modules.change(module(engine, a[0])?, |interface| {
            interface.exports.extend((!interface.exports.contains(&export)).then_some(export));
        });
        Ok(true)
    }),
    speculative("$exports", 2).on_system(|cx, engine, a| {
        let Some(interface) = cx.system.database.modules.get(atom(&engine.heap, a[0])?) else { return Ok(false) };
        Ok(unify_indicators(engine, a[1], interface.exports))
    }),
    // `'$library_exports'(Module, -Indicators)` gives only those that a program must import to see.
    speculative("$library_exports", 2).on_engine(|engine, a| {
        let exports = library(engine, a[0])?.exports().filter(|export| !export.is_global);
        let exports = exports.map(|export| (engine.symbols().intern(export.name()), export.arity())).collect();
        Ok(unify_indicators(engine, a[1], exports))
    }),
    // `'$import'(From, Indicator, Into, Name)`
    update("$import", 4).on_system(|cx, engine, a| {
        let (own, arity) = indicator(&engine.heap, a[1])?;
        let (key, name) = ((module(engine, a[0])?, own, arity), engine.symbols().keep(atom(&engine.heap, a[3])?));
        cx.system.loads.lock().import(&cx.system.database, cx.program, key, module(engine, a[2])?, name);
        Ok(true)
    }),
    // The same from a module of the library. It fails if that has no such export.
    update("$import_from_library", 4).on_system(|cx, engine, a| {
        let ((own, arity), database) = (indicator(&engine.heap, a[1])?, &cx.system.database);
        let found = database.library_export(cx.program, library(engine, a[0])?, engine.symbols().name(own), arity);
        let Some(predicate) = found else { return Ok(false) };
        database.import(cx.program, module(engine, a[2])?, engine.symbols().keep(atom(&engine.heap, a[3])?), predicate);
        Ok(true)
    }),
    // `'$import_operators'(From, Into, AreExportedAgain)`
    update("$import_operators", 3).on_engine(|engine, a| {
        copy_operators(engine, module(engine, a[0])?, module(engine, a[1])?, |own| {
            own.is_exported.then_some(a[2] == Cell::TRUE)
        });
        Ok(true)
    }),
    // `'$import_library_operators'(Library, Pattern, Into, AreExportedAgain)` takes those that match `op(_, _, _)`.
    update("$import_library_operators", 4).on_engine(import_library_operators),
    update("add_import_module", 3).on_system(add_parent),
    speculative("$is_declared_module", 1)
        .on_system(|cx, _, a| Ok(a[0].is(Tag::Atom) && cx.system.database.modules.has(a[0].name()))),
    speculative("$modules", 1).on_system(|cx, engine, a| {
        let database = &cx.system.database;
        let defined = database.predicates().filter(|own| own.traits().is_defined).map(|own| own.module);
        let mut modules: Vec<_> = database.modules.all().into_iter().map(|own| own.0).chain(defined).collect();
        modules.extend([sym::USER, sym::SYSTEM]);
        modules.sort_unstable();
        modules.dedup();
        let list = engine.heap.list_onto(modules.into_iter().map(Cell::atom), Cell::NIL);
        Ok(engine.unify(a[0], list))
    }),
];

/// A module that a program may change, which is any but `system`.
fn module(engine: &Engine, term: Cell) -> Fallible<Sym> {
    match atom(&engine.heap, term)? {
        sym::SYSTEM => Fault::Permission("create", "module", term).into(),
        name => Ok(engine.symbols().keep(name)),
    }
}

fn library(engine: &Engine, name: Cell) -> Fallible<&'static LibraryModule> {
    LibraryModule::named(word(engine, name)?).map_or_else(|| outside("library", name), Ok)
}

fn unify_indicators(engine: &mut Engine, result: Cell, keys: Vec<(Sym, usize)>) -> bool {
    let indicators: Vec<_> = keys.into_iter().map(|(name, arity)| engine.heap.indicator(name, arity)).collect();
    let list = engine.heap.list(&indicators);
    engine.unify(result, list)
}

/// Has the rest of the current file read into a module.
fn enter(cx: CallContext, engine: &Engine, term: Cell) -> Fallible<Sym> {
    let module = module(engine, term)?;
    if !cx.system.loads.lock().enter_module(module) {
        return Fault::Permission("create", "module", term).into();
    }
    cx.system.flags.write().source.module = module;
    cx.system.follow_source(cx.program);
    Ok(module)
}

/// `choose` says whether a declaration is copied, and if so whether the copy is exported.
fn copy_operators(engine: &Engine, from: Sym, into: Sym, choose: impl Fn(&Declaration) -> Option<bool>) {
    let mut operators = engine.program().operators.write();
    let module = operators.owner(Some(into));
    let own = operators.declarations().iter().filter(|own| own.module == from && from != sym::USER);
    let copies: Vec<_> =
        own.filter_map(|own| Some(Declaration { module, is_exported: choose(own)?, ..*own })).collect();
    operators.declare(copies);
}

/// In every dialect they hold only in the module that imports them, so that they change how no other file is read.
fn import_library_operators(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, is_exported) = (module(engine, arguments[2])?, arguments[3] == Cell::TRUE);
    let mut wanted = Vec::new();
    for (operator, name) in operators::read_lines(library(engine, arguments[0])?.operators(), engine.symbols()) {
        let atom = |text| Cell::atom(engine.symbols().intern(text));
        let (op, parts) =
            (atom("op"), [Cell::count(operator.priority.into()), atom(operator.specifier), Cell::atom(name)]);
        let term = engine.heap.compound(op.name(), &parts);
        if engine.trial(arguments[1], term, |_, _| ()).is_some() {
            wanted.push(Declaration { module, name, operator, is_exported });
        }
    }
    engine.program().operators.write().declare(wanted);
    Ok(true)
}

/// `add_import_module(Module, Parent, End)`
fn add_parent(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (child, parent) = (module(engine, arguments[0])?, engine.symbols().keep(atom(&engine.heap, arguments[1])?));
    let is_first = match word(engine, arguments[2])? {
        "start" => true,
        "end" => false,
        _ => return outside("start_or_end", arguments[2]),
    };
    let mut is_new = false;
    cx.system.database.modules.change(child, |interface| {
        is_new = ![sym::USER, sym::SYSTEM].contains(&parent) && !interface.parents.contains(&parent);
        if is_new {
            interface.parents.insert(if is_first { 0 } else { interface.parents.len() }, parent);
        }
    });
    copy_operators(engine, parent, child, |_| Some(false));
    if is_new {
        cx.program.relink();
    }
    Ok(true)
}
