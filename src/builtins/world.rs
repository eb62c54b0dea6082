//! What the built-ins share, across engines and from one query to the next.

use super::database::Database;
use super::flags::Flags;
use super::loading::Loads;
use super::streams::Streams;
use crate::babel::Babel;
use crate::diagnostic::Diagnostic;
use crate::engine::{Engine, Program, Surroundings};
use crate::ir::{Linker, ProcId, Relation};
use crate::term::{Cell, Closed, Store, Sym, sym};
use parking_lot::{Mutex, RwLock};
use rustc_hash::FxHashMap;
use std::any::Any;
use std::io;
use std::sync::Arc;
use std::time::Instant;

/// Everything that a runtime has to say goes to its host; the library itself never prints.
pub trait Host: Send + Sync {
    /// Takes what the program prints.
    fn output(&self, bytes: &[u8]) -> io::Result<()>;

    /// Takes an error or a warning.
    fn report(&self, diagnostic: Diagnostic);

    /// Takes what the program writes to `user_error`, and the lines of a trace.
    fn error_output(&self, _bytes: &[u8]) {}

    /// The program wants its output so far to be seen.
    fn flush(&self) {}

    /// The next line of `user_input` with its line end, or `None` at the end.
    fn input(&self) -> Option<String> {
        None
    }

    /// The next bytes of `user_input`, as soon as there are any, or `None` at the end. A host needs this only if
    /// its input may not be UTF-8, or may not come in lines.
    fn input_bytes(&self) -> Option<Vec<u8>> {
        self.input().map(String::into_bytes)
    }
}

pub struct World {
    pub host: Arc<dyn Host>,
    pub database: Arc<Database>,
    /// `None` only while the runtime is being made or dropped.
    pub babel: Mutex<Option<Babel>>,
    pub loads: Mutex<Loads>,
    pub flags: RwLock<Flags>,
    pub streams: Mutex<Streams>,
    pub(super) globals: RwLock<FxHashMap<Sym, Closed>>,
    pub(super) started: Instant,
    pub(super) foreign: super::foreign::Functions,
    pub(super) hosted: boxcar::Vec<super::hosted::Function>,
}

impl World {
    pub fn new(host: Arc<dyn Host>, arguments: Vec<String>) -> World {
        World {
            database: Database::new(),
            babel: Mutex::default(),
            loads: Mutex::default(),
            flags: RwLock::new(Flags::new(arguments)),
            streams: Mutex::new(Streams::new(&host)),
            globals: RwLock::default(),
            started: Instant::now(),
            foreign: Default::default(),
            hosted: boxcar::Vec::new(),
            host,
        }
    }

    /// Changes the Babel program, reports what was wrong, and lets Prolog see the result.
    pub fn change_babel<T>(&self, program: &Program, change: impl FnOnce(&mut Babel, &mut Vec<Diagnostic>) -> T) -> T {
        let result = self.with_babel(change);
        self.database.set_functions(program, self.with_babel(|babel, _| babel.changed_exports()));
        result
    }

    pub fn with_babel<T>(&self, work: impl FnOnce(&mut Babel, &mut Vec<Diagnostic>) -> T) -> T {
        let mut messages = Vec::new();
        let result = work(self.babel.lock().as_mut().expect("the runtime has made it"), &mut messages);
        messages.into_iter().for_each(|message| self.host.report(message));
        result
    }

    pub fn of(program: &Program) -> &World {
        (&*program.world as &dyn Any).downcast_ref().expect("the runtime gave the program a `World`")
    }
}

/// The world of an engine's program, and that program, for as long as a built-in runs.
pub(super) fn world<'a>(engine: &Engine) -> (&'a World, &'a Program) {
    // SAFETY: a running engine keeps its program, and built-ins do not store these references.
    // Untying them from the engine lets a built-in change the heap while it holds one.
    let program = unsafe { &*Arc::as_ptr(engine.program()) };
    (World::of(program), program)
}

impl Surroundings for World {
    fn hook(&self, program: &Program, name: Sym, arity: usize) -> ProcId {
        self.database.link(program, sym::SYSTEM, name, arity).procedure
    }

    fn relation(&self, program: &Program, name: Sym, arity: usize, is_goal: bool) -> Option<Relation> {
        self.database.for_babel(program, name, arity, is_goal)
    }

    fn callee(&self, program: &Program, name: Sym, arity: usize) -> Option<ProcId> {
        let is_plain = !crate::prolog::is_control(Cell::functor(name, arity))
            && name != sym::COLON
            && name.as_function().is_none();
        let link = is_plain.then(|| self.database.link(program, sym::USER, program.symbols().keep(name), arity))?;
        (link.qualified == 0).then_some(link.procedure)
    }

    fn is_mid_line(&self) -> bool {
        self.streams.lock().is_mid_line()
    }

    fn each_store(&self, visit: &mut dyn FnMut(&Store)) {
        self.database
            .predicates()
            .flat_map(|predicate| predicate.clauses.all())
            .for_each(|clause| visit(clause.store()));
        for term in self.globals.read().values() {
            visit(term);
            visit(Store::new(&[term.root]));
        }
    }
}
