//! Declaring predicates, and asking about them.

use super::arguments::{callable, indicator, strip_module, word};
use super::entry::{CallContext, TableEntry, speculative, update};
use crate::engine::Engine;
use crate::ir::Linker;
use crate::system::clauses::{define, refusal};
use crate::system::database::{Found, is_core};
use crate::term::{Cell, Fallible, Tag, sym};

pub const TABLE: &[TableEntry] = &[
    update("$declare", 2).on_system(declare),
    speculative("$predicates", 3).on_system(predicates),
    speculative("$properties", 2).on_system(properties),
];

/// `'$declare'(Property, Indicator)`
fn declare(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let CallContext { system, program } = cx;
    let property = word(engine, arguments[0])?.to_owned();
    let (module, term) = strip_module(&engine.heap, sym::USER, arguments[1])?;
    let (name, arity) =
        if property == "meta_predicate" { callable(&engine.heap, term)? } else { indicator(&engine.heap, term)? };
    let key = (module, name, arity);
    // Compiling a call makes an entry. Such a caller must be compiled again if the predicate's goal arguments change.
    let was_linked = system.database.has_entry(key);
    let defines = matches!(property.as_str(), "dynamic" | "immediate" | "discontiguous" | "multifile");
    let predicate = if defines || is_core(program.symbols().name(name), arity) {
        define(&system.database, program, &mut engine.heap, key)?
    } else {
        system.database.entry(program, key)
    };
    let file = system.loads.lock().current_file();
    if property == "dynamic" && !predicate.traits().is_dynamic && predicate.clauses.len() > 0 && file == 0 {
        return refusal(&mut engine.heap, "modify", "static_procedure", key);
    }
    let was_qualified = predicate.traits().qualified;
    predicate.change(program, |traits| {
        if traits.file == 0 {
            traits.file = file;
        }
        match property.as_str() {
            "dynamic" => traits.is_dynamic = true,
            "discontiguous" => traits.is_discontiguous = true,
            "multifile" => traits.is_multifile = true,
            "immediate" => {
                traits.is_dynamic = true;
                traits.is_immediate = true;
            }
            "sequential" | "parallel" => traits.is_sequential = property == "sequential",
            "wait" => traits.waits = true,
            _ => traits.set_modes(&engine.heap, term),
        }
    });
    if property == "immediate" {
        program.note_immediate();
    }
    if predicate.traits().qualified != was_qualified && was_linked {
        program.relink();
    }
    Ok(true)
}

/// `'$predicates'(?Module, ?Name, -List)`: the program's own, each as `Module:Name/Arity`.
fn predicates(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let database = &cx.system.database;
    let mut found = Vec::new();
    for predicate in
        database.predicates().filter(|predicate| arguments[1].is_var() || arguments[1] == Cell::atom(predicate.name))
    {
        let module = if arguments[0].is(Tag::Atom) { arguments[0].name() } else { predicate.module };
        if database
            .visible((module, predicate.name, predicate.arity))
            .is_some_and(|seen| seen.number == predicate.number)
        {
            let indicator = engine.heap.indicator(predicate.name, predicate.arity);
            found.push(engine.heap.compound(sym::COLON, &[Cell::atom(module), indicator]));
        }
    }
    let list = engine.heap.list(&found);
    Ok(engine.unify(arguments[2], list))
}

/// `'$properties'(Head, -List)`
fn properties(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, head) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (name, arity) = callable(&engine.heap, head)?;
    let CallContext { system, program } = cx;
    let atom = |name: &str| Cell::atom(program.symbols().intern(name));
    let mut properties = vec![atom("defined"), atom("visible")];
    match system.database.find(program, (module, name, arity)) {
        None => return Ok(false),
        Some(Found::Predicate(predicate)) if predicate.module != sym::SYSTEM => {
            let traits = predicate.traits();
            properties.push(atom(if traits.is_dynamic { "dynamic" } else { "static" }));
            if traits.is_multifile {
                properties.push(atom("multifile"));
            }
            if traits.is_discontiguous {
                properties.push(atom("discontiguous"));
            }
            let count = Cell::count(predicate.clauses.len());
            properties.push(engine.heap.compound(atom("number_of_clauses").name(), &[count]));
            if predicate.module != module {
                properties.push(engine.heap.compound(atom("imported_from").name(), &[Cell::atom(predicate.module)]));
            }
        }
        Some(Found::Function(_)) => properties.push(atom("static")),
        Some(_) => properties.extend(["static", "built_in"].map(atom)),
    }
    let list = engine.heap.list(&properties);
    Ok(engine.unify(arguments[1], list))
}
