//! The built-ins, one file for each family, and the one table of them all.

mod arguments;
mod babel;
mod solutions;

use crate::diagnostic::Diagnostic;
use crate::engine::{Builtin, Engine};
use crate::term::{Cell, Fallible};
use std::io;
use std::sync::Arc;

/// Everything that a runtime has to say goes to its host; the library itself never prints.
pub trait Host: Send + Sync {
    /// Takes what the program prints.
    fn output(&self, bytes: &[u8]) -> io::Result<()>;

    /// Takes an error or a warning about source text.
    fn report(&self, diagnostic: Diagnostic);

    /// Takes a line of the trace.
    fn trace(&self, _line: &str) {}
}

/// What the built-ins share, across engines and from one query to the next.
pub struct World {
    pub host: Arc<dyn Host>,
}

fn world(engine: &Engine) -> &World {
    engine.program().world.downcast_ref().expect("the runtime gave the program a `World`")
}

type Run = fn(&mut Engine, &[Cell]) -> Fallible<bool>;

/// A built-in that touches nothing outside its engine, so any worker may run it at any time.
const fn pure(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin { name, arity, needs_turn: false, run }
}

/// A built-in that runs only when a sequential run would.
const fn effect(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin { name, arity, needs_turn: true, run }
}

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    [babel::TABLE, solutions::TABLE].into_iter().flatten()
}
