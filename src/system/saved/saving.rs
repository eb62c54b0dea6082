//! From a program to a saved state.

use super::format::{self, Origin, SavedState};
use super::{file, terms};
use crate::diagnostic::Diagnostic;
use crate::encoding::Encoding;
use crate::engine::{Clause, Program};
use crate::ir::Linker;
use crate::system::System;
use crate::system::database::{Interface, Mode, Predicate, TableDeclaration};
use crate::system::loading::{HOSTED, LoadedFile, TYPED};
use crate::term::control::check_interrupts;
use crate::term::operators::Declaration;
use crate::term::{Closed, Sym, sym};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

/// Writes the system to a file. `is_prolog` is whether queries are to be in Prolog once it is restored.
pub fn save(system: &System, program: &Program, path: &Path, is_prolog: bool) -> Result<(), Diagnostic> {
    let body = state(system, program, is_prolog)
        .and_then(|state| serde_json::to_vec(&state).map_err(|error| error.to_string()));
    let saved = body.and_then(|body| file::write(path, &body));
    saved.map_err(|cause| Diagnostic::error(format!("cannot save `{}`: {cause}", path.display())))
}

fn origin(file: u32) -> Origin {
    match file {
        0 => Origin::Asserted,
        TYPED => Origin::Typed,
        _ => Origin::File(file - 1),
    }
}

/// `holder` is the name of the predicate or global variable that has the term, for the error.
fn term(term: &Closed, system: &System, program: &Program, holder: &str) -> Result<format::Term, String> {
    terms::saved(term, system, program)
        .ok_or_else(|| format!("`{holder}` holds a lambda, or a function that has been replaced"))
}

fn predicate(predicate: &Predicate, system: &System, program: &Program) -> Result<format::Predicate, String> {
    let name = |name: Sym| program.symbols().name(name).to_owned();
    let mut traits = predicate.traits();
    let clause = |clause: &Clause| {
        check_interrupts();
        let place = clause.place().map(|place| (name(place.file), place.line.get()));
        let reference = system.references.lock().known_number(clause);
        Ok(format::Clause {
            term: term(&clause.to_closed(), system, program, program.symbols().name(predicate.name))?,
            origin: origin(clause.file()),
            place,
            reference,
        })
    };
    let positions = |bits: u32| (0..u32::BITS).filter(|position| bits >> position & 1 == 1).collect();
    let mode = |&(position, mode): &(usize, Mode)| format::Mode {
        position,
        name: mode.name().to_owned(),
        predicate: mode.predicate().map(|(module, own)| (name(module), name(own))),
    };
    let table = |own: TableDeclaration| format::Table {
        incremental: own.is_incremental,
        modes: own.modes.iter().map(mode).collect(),
    };
    Ok(format::Predicate {
        table: predicate.table_declaration().map(table),
        module: name(predicate.module),
        name: name(predicate.name),
        arity: predicate.arity,
        properties: traits.properties().into_iter().filter(|own| *own.1).map(|own| own.0.to_owned()).collect(),
        goals: positions(traits.qualified),
        called: positions(traits.called),
        origin: origin(traits.file),
        clauses: predicate.clauses.all().iter().map(clause).collect::<Result<_, String>>()?,
    })
}

fn state(system: &System, program: &Program, is_prolog: bool) -> Result<SavedState, String> {
    let name = |name: Sym| program.symbols().name(name).to_owned();
    let is_saved = |own: &&Predicate| {
        match own.module {
            // The library keeps its state in dynamic predicates.
            sym::SYSTEM => own.traits().is_dynamic && own.clauses.len() > 0,
            _ => own.traits().file != HOSTED && own.traits() != Default::default(),
        }
    };
    let predicates = system.database.predicates().filter(is_saved).map(|own| predicate(own, system, program));
    let mut globals: Vec<_> = system.globals.all().into_iter().map(|(key, value)| (name(key), value)).collect();
    globals.sort_by(|left, right| left.0.cmp(&right.0));
    let with_term = |(name, value): (String, Closed)| term(&value, system, program, &name).map(|value| (name, value));
    let globals = globals.into_iter().map(with_term);
    let created = system.flags.read().created.clone();
    let import = |(into, alias, own): (Sym, Sym, &Predicate)| format::Import {
        into: name(into),
        from: name(own.module),
        name: name(own.name),
        arity: own.arity,
        alias: (alias != own.name).then(|| name(alias)),
    };
    let file = |file: &LoadedFile| format::File {
        name: file.name.clone(),
        path: file.canonical.to_string_lossy().into_owned(),
        module: file.module.map(name),
        into: name(file.host_module),
        is_loaded: file.is_loaded,
    };
    let module = |(own, interface): (Sym, Interface)| format::Module {
        name: name(own),
        exports: interface.exports.into_iter().map(|export| (name(export.0), export.1)).collect(),
        parents: interface.parents.into_iter().map(name).collect(),
    };
    let operator = |own: &Declaration| format::Operator {
        module: name(own.module),
        priority: own.operator.priority,
        specifier: own.operator.specifier.to_owned(),
        name: name(own.name),
        is_exported: own.is_exported,
    };
    let operators = program.operators.read().declarations().iter().map(operator).collect();
    let files = system.loads.lock().files.iter().map(file).collect();
    let conversions = system.flags.read().conversions.clone().into_iter().collect();
    let flags = system.flags.write().changeable().map(|flag| (flag.name.to_owned(), (*flag.value).to_owned())).into();
    let encoding = Some(system.flags.read().encoding).filter(|own| *own != Encoding::default()).map(Encoding::name);
    let references = system.references.lock().issued;
    let random = system.has_chosen_seed.load(Relaxed).then(|| program.control.random.lock().get_seed());
    Ok(SavedState {
        language: if is_prolog { "prolog" } else { "babel" }.to_owned(),
        dialect: program.dialect().name().to_owned(),
        modules: system.database.modules.all().into_iter().map(module).collect(),
        created_flags: created.into_iter().map(with_term).collect::<Result<_, _>>()?,
        babel: system.with_babel(|babel, _| babel.snapshot()),
        files,
        predicates: predicates.collect::<Result<_, _>>()?,
        imports: system.database.imports().into_iter().map(import).collect(),
        operators,
        flags,
        conversions,
        globals: globals.collect::<Result<_, _>>()?,
        encoding,
        references,
        random,
    })
}
