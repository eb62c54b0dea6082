//! From a program to a saved state.

use super::format::{self, Origin, State};
use super::{file, terms};
use crate::builtins::World;
use crate::builtins::database::Predicate;
use crate::builtins::loading::{HOSTED, TYPED};
use crate::diagnostic::Diagnostic;
use crate::engine::{Clause, Program};
use crate::ir::Linker;
use crate::term::control::check_interrupts;
use crate::term::{Closed, Sym, sym};
use std::path::Path;

pub fn save(program: &Program, path: &Path, is_prolog: bool) -> Result<(), Diagnostic> {
    let body =
        state(program, is_prolog).and_then(|state| serde_json::to_vec(&state).map_err(|error| error.to_string()));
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

fn term(term: &Closed, program: &Program, holder: &str) -> Result<format::Term, String> {
    terms::saved(term, program)
        .ok_or_else(|| format!("`{holder}` holds a lambda, or a function that has been replaced"))
}

fn predicate(predicate: &Predicate, program: &Program) -> Result<format::Predicate, String> {
    let (name, mut traits) = (|name: Sym| program.symbols().name(name).to_owned(), predicate.traits());
    let clause = |clause: &Clause| {
        check_interrupts();
        let place = clause.place().map(|place| (name(place.file), place.line.get()));
        Ok(format::Clause {
            term: term(&clause.to_closed(), program, program.symbols().name(predicate.name))?,
            origin: origin(clause.file()),
            place,
        })
    };
    let positions = |bits: u32| (0..u32::BITS).filter(|position| bits >> position & 1 == 1).collect();
    Ok(format::Predicate {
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

fn state(program: &Program, is_prolog: bool) -> Result<State, String> {
    let (world, name) = (World::of(program), |name: Sym| program.symbols().name(name).to_owned());
    let is_saved = |own: &&Predicate| {
        own.module != sym::SYSTEM && own.traits().file != HOSTED && own.traits() != Default::default()
    };
    let predicates = world.database.predicates().filter(is_saved).map(|own| predicate(own, program));
    let mut globals: Vec<_> = world.globals.read().iter().map(|(key, value)| (name(*key), value.clone())).collect();
    globals.sort_by(|left, right| left.0.cmp(&right.0));
    let globals = globals.into_iter().map(|(name, value)| term(&value, program, &name).map(|value| (name, value)));
    let import = |(into, own): (Sym, &Predicate)| format::Import {
        into: name(into),
        from: name(own.module),
        name: name(own.name),
        arity: own.arity,
    };
    let file = |file: &crate::builtins::loading::File| format::File {
        name: file.name.clone(),
        path: file.canonical.to_string_lossy().into_owned(),
        module: file
            .module
            .as_ref()
            .map(|(module, exports)| (name(*module), exports.iter().map(|own| (name(own.0), own.1)).collect())),
    };
    let operators = program
        .operators
        .read()
        .all()
        .into_iter()
        .map(|(own, operator)| (operator.priority, operator.specifier.to_owned(), name(own)))
        .collect();
    let files = world.loads.lock().files.iter().map(file).collect();
    let conversions = world.flags.read().conversions.clone().into_iter().collect();
    let flags = world.flags.write().changeable().map(|flag| (flag.0.to_owned(), (*flag.1).to_owned())).into();
    Ok(State {
        language: if is_prolog { "prolog" } else { "babel" }.to_owned(),
        babel: world.with_babel(|babel, _| babel.snapshot()),
        files,
        predicates: predicates.collect::<Result<_, _>>()?,
        imports: world.database.imports().into_iter().map(import).collect(),
        operators,
        flags,
        conversions,
        globals: globals.collect::<Result<_, _>>()?,
    })
}
