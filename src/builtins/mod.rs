//! The built-ins, one file for each family, and the one table of them all.
//!
//! Those with more than one answer are written in Prolog, in `stdlib/prolog/`, over the ones here.
//! A name that starts with `$` is seen only by that library.

mod arguments;
mod babel;
mod characters;
mod clauses;
mod control;
mod debugging;
mod declarations;
mod flags;
#[expect(unsafe_code, reason = "calls to C")]
mod foreign;
mod format;
pub mod hosted;
mod input;
pub mod loading;
pub mod messages;
mod output;
pub mod saved;
mod solutions;
mod sorting;
mod streams;
mod system;
mod terms;
mod text;
mod warnings;
#[expect(unsafe_code, reason = "temporary")]
mod world;

pub use crate::system::database;
pub use clauses::checked_body;
pub use input::with_reader;
pub use world::{Host, World};

use crate::engine::{Builtin, Engine, Reach};
use crate::term::{Cell, Fallible};

type Run = fn(&mut Engine, &[Cell]) -> Fallible<bool>;

/// A built-in that changes nothing outside its engine, so any worker may run it at any time.
const fn pure(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin {
        name,
        arity,
        reach: Reach::Engine,
        transfers: false,
        is_undoable: false,
        is_pure: false,
        mutates: false,
        qualified: 0,
        run,
    }
}

/// One that only reads, builds and binds terms.
const fn on_terms(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin { is_undoable: true, ..in_engine(name, arity, run) }
}

/// One that does not even read the program, so an engine that has no database can run it.
const fn in_engine(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin { is_pure: true, ..pure(name, arity, run) }
}

/// One that uses streams, clocks or files, and so runs only when a sequential run would.
const fn effect(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin { reach: Reach::Outside, ..pure(name, arity, run) }
}

/// One that also changes what pure ones read, which spoils the work done ahead of it.
const fn update(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin { reach: Reach::Program, ..pure(name, arity, run) }
}

/// The same built-in, marked as one that starts with `Engine::before_mutation`.
const fn mutating(builtin: Builtin) -> Builtin {
    Builtin { mutates: true, ..builtin }
}

/// The same built-in, with a first argument that belongs to its caller's module.
const fn in_module(builtin: Builtin) -> Builtin {
    Builtin { qualified: 1, ..builtin }
}

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    let engine =
        [babel::TABLE, characters::TABLE, control::TABLE, solutions::TABLE, sorting::TABLE, terms::TABLE, text::TABLE];
    let program = [clauses::TABLE, declarations::TABLE, flags::TABLE, loading::TABLE];
    let outside = [
        debugging::TABLE,
        foreign::TABLE,
        hosted::TABLE,
        saved::TABLE,
        format::TABLE,
        input::TABLE,
        output::TABLE,
        streams::TABLE,
        system::TABLE,
    ];
    engine.into_iter().chain(program).chain(outside).flatten()
}
