//! The messages for a predicate or a library that does not exist. It may be misspelt, not imported, or SWI-Prolog's.

use super::swi;
use crate::diagnostic::{Diagnostic, did_you_mean, nearest};
use crate::engine::Program;
use crate::ir::Linker;
use crate::system::database::{Database, LibraryModule, Predicate, libraries, library_names};
use crate::term::{Cell, Store, Sym, Tag, sym};

const LOAD_IT: &str = "load the file that defines it, or declare it `dynamic` if it may have no clauses";

pub fn procedure(database: &Database, program: &Program, store: &Store, indicator: Cell) -> Diagnostic {
    let shown = program.brief(store, indicator, true);
    let error = Diagnostic::error(format!("existence_error: unknown procedure `{shown}`"));
    let Some((name, arity)) = name_and_arity(store, indicator) else { return error.hint(LOAD_IT) };
    let is_own = |predicate: &&Predicate| predicate.module != sym::SYSTEM && predicate.traits().is_defined;
    let own: Vec<_> = database.predicates().filter(is_own).collect();
    let text = program.symbols().name(name);
    // If the program has a predicate of this name, that is the one that was meant.
    if own.iter().all(|predicate| predicate.name != name) {
        if let Some(library) = library_that_exports(text, arity) {
            return error.hint(format!("import it with `:- use_module(library({library})).`"));
        }
        if let Some(topic) = swi::topic_of(text, arity) {
            let message = format!("`{text}/{arity}` is a predicate of SWI-Prolog that bbl does not have");
            let advice = swi::advice(topic).unwrap_or("you can define it yourself, or load a file that does");
            return Diagnostic::error(format!("existence_error: {message}")).hint(advice);
        }
    }
    error.hint(similar_procedures(database, program, &own, (text, arity)).unwrap_or_else(|| LOAD_IT.to_owned()))
}

pub fn library(name: &str) -> Diagnostic {
    if swi::has_library(name) {
        let message = format!("existence_error: `{name}` is a library of SWI-Prolog that bbl does not have");
        return Diagnostic::error(message).hint_if(swi::advice(name));
    }
    let all = || format!("it has {}", Vec::from_iter(libraries()).join(", "));
    let error = Diagnostic::error(format!("existence_error: bbl has no library `{name}`"));
    error.hint(did_you_mean(&nearest(name, libraries().map(|name| -> &str { name }))).unwrap_or_else(all))
}

/// Takes apart `Name/Arity`, which may have a module in front of the whole or of the name.
fn name_and_arity(store: &Store, indicator: Cell) -> Option<(Sym, usize)> {
    let without_module = |term| store.parts(term, sym::COLON).map_or(term, |[_, inner]| inner);
    let [name, arity] = store.parts(without_module(indicator), sym::SLASH)?;
    let name = without_module(name);
    (name.is(Tag::Atom) && arity.is(Tag::Int)).then(|| (name.name(), arity.index()))
}

/// The library to import, for a predicate that a program does not see otherwise.
fn library_that_exports(name: &str, arity: usize) -> Option<&'static str> {
    let has_it = |module: &&'static LibraryModule| {
        module.exports().any(|export| !export.is_global && (export.name(), export.arity()) == (name, arity))
    };
    LibraryModule::all().iter().find(has_it)?.library()
}

/// Offers the same name with other arities or in another module, and names that are spelt nearly the same.
fn similar_procedures(
    database: &Database,
    program: &Program,
    own: &[&Predicate],
    (wanted, wanted_arity): (&str, usize),
) -> Option<String> {
    let symbols = program.symbols();
    let known = own
        .iter()
        .map(|predicate| symbols.name(predicate.name))
        .chain(library_names().map(|name| -> &str { name }))
        .chain(program.procedures().filter_map(|procedure| Some(procedure.builtin()?.name)));
    let mut found = Vec::new();
    for near in nearest(wanted, known)
        .into_iter()
        .filter(|near| *near == wanted || wanted.len() > 2)
        .map(|near| symbols.intern(near))
    {
        found.extend(
            own.iter().filter(|predicate| predicate.name == near).map(|predicate| predicate.indicator(program)),
        );
        let is_system = |arity: &usize| database.find(program, (sym::SYSTEM, near, *arity)).is_some();
        // The library's `main/0` is missed when the program has no `main/1`, and is no cure for itself.
        let is_other = |arity: &usize| (symbols.name(near), *arity) != (wanted, wanted_arity);
        found.extend((0..8).filter(is_other).filter(is_system).map(|arity| format!("{}/{arity}", symbols.name(near))));
    }
    found.dedup();
    found.truncate(4);
    did_you_mean(&found)
}
