//! The state of a Prolog system: what outlives a query, and is shared by all the engines of a runtime.
//!
//! The built-ins and the runtime both work on a [`System`]. Nothing here uses either of them, or sees a built-in's list
//! of arguments. Each part uses only those above it in this table:
//!
//! | Part | Job |
//! | --- | --- |
//! | `host` | the embedding program, which takes all output and messages |
//! | `assistant` | what only a front end can do for a program: show documentation, and open an editor |
//! | `checks` | whether a term can stand for a goal, and in which module |
//! | `flags` | the Prolog flags, and the reader that obeys them |
//! | `globals` | the global variables that survive backtracking |
//! | `references` | the numbers by which a program refers to clauses |
//! | `streams` | the open streams |
//! | `foreign` | the C functions that have been declared |
//! | `database` | predicates and modules, and what a name means in each |
//! | `clauses` | from a term to a clause of a predicate |
//! | `messages` | from an uncaught error to a message |
//! | `loading` | finding and consulting files |
//! | `hosted` | the Rust functions that the host has registered |
//! | [`System`] | one of each of those, and the Babel program |
//! | `saved` | writing a whole system to a file, and reading it back |
//!
//! A system does not hold the engine's [`Program`], because the program holds the system. So a function that needs the
//! program, for its symbols or to have a predicate compiled again, takes it as an argument.

mod assistant;
pub mod checks;
pub mod clauses;
pub mod database;
pub mod flags;
pub mod foreign;
mod globals;
mod host;
pub mod hosted;
pub mod loading;
pub mod messages;
pub mod references;
pub mod saved;
pub mod streams;

pub use assistant::Assistant;
pub use host::Host;

use crate::babel::Babel;
use crate::diagnostic::Diagnostic;
use crate::engine::{Clause, Clauses, Engine, Program, Surroundings};
use crate::ir::{Linker, ProcId, Relation};
use crate::platform::environment::Variables;
use crate::platform::temporary::TemporaryFiles;
use crate::prolog::is_control;
use crate::term::{Cell, Dialect, Store, Sym, sym};
use database::Database;
use flags::Flags;
use foreign::ForeignFunctions;
use globals::Globals;
use hosted::HostedFunctions;
use loading::Loads;
use parking_lot::{Mutex, RwLock};
use references::References;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Instant;
use streams::Streams;

pub struct System {
    pub host: Arc<dyn Host>,
    /// Only bbl's own top level sets one.
    pub assistant: OnceLock<Box<dyn Assistant>>,
    pub database: Arc<Database>,
    /// The Babel program. It holds the engine's program, so it is set after that is made, and the runtime takes it out
    /// again when it is dropped. Otherwise the two would keep each other alive.
    pub babel: Mutex<Option<Babel>>,
    pub loads: Mutex<Loads>,
    pub flags: RwLock<Flags>,
    pub streams: Mutex<Streams>,
    pub environment: Mutex<Variables>,
    pub temporary_files: Mutex<TemporaryFiles>,
    pub globals: Globals,
    pub references: Mutex<References>,
    pub foreign: ForeignFunctions,
    pub hosted: HostedFunctions,
    pub started: Instant,
    /// Whether the program has made its random numbers repeatable. Only then does a saved state keep their state.
    pub has_chosen_seed: AtomicBool,
}

impl System {
    /// `arguments` are the command-line arguments that the user's program sees.
    pub fn new(host: Arc<dyn Host>, arguments: Vec<String>) -> System {
        System {
            assistant: OnceLock::new(),
            database: Database::new(),
            babel: Mutex::default(),
            loads: Mutex::new(Loads::new(&host)),
            flags: RwLock::new(Flags::new(arguments)),
            streams: Mutex::new(Streams::new(&host)),
            environment: Mutex::default(),
            temporary_files: Mutex::default(),
            globals: Globals::default(),
            references: Mutex::default(),
            foreign: ForeignFunctions::default(),
            hosted: HostedFunctions::default(),
            started: Instant::now(),
            has_chosen_seed: AtomicBool::new(false),
            host,
        }
    }

    /// Sets the dialect that Prolog is read and run in.
    pub fn set_dialect(&self, program: &Program, dialect: Dialect) {
        program.set_dialect(dialect);
        self.flags.write().source.set_dialect(dialect);
        self.follow_source(program);
    }

    /// Puts in force the operators for the dialect and the module of the source text, after either has changed.
    pub fn follow_source(&self, program: &Program) {
        let source = self.flags.read().source;
        program.operators.write().enter(source.dialect, source.module, program.symbols());
    }

    /// Changes the Babel program, reports what was wrong, and lets Prolog see the result.
    pub fn change_babel<T>(&self, program: &Program, change: impl FnOnce(&mut Babel, &mut Vec<Diagnostic>) -> T) -> T {
        let result = self.with_babel(change);
        self.database.set_functions(program, self.with_babel(|babel, _| babel.changed_exports()));
        result
    }

    /// Does some work on the Babel program. The messages that `work` collects go to the host once the lock is released.
    pub fn with_babel<T>(&self, work: impl FnOnce(&mut Babel, &mut Vec<Diagnostic>) -> T) -> T {
        let mut messages = Vec::new();
        let result = work(self.babel.lock().as_mut().expect("the runtime has made it"), &mut messages);
        for message in messages {
            self.host.report(message);
        }
        result
    }
}

impl Surroundings for System {
    fn hook(&self, program: &Program, name: Sym, arity: usize) -> ProcId {
        self.database.link(program, sym::SYSTEM, name, arity).procedure
    }

    fn relation(&self, program: &Program, name: Sym, arity: usize, is_goal: bool) -> Option<Relation> {
        self.database.for_babel(program, name, arity, is_goal)
    }

    fn callee(&self, program: &Program, name: Sym, arity: usize) -> Option<ProcId> {
        if is_control(Cell::functor(name, arity)) || name == sym::COLON || name.as_function().is_some() {
            return None;
        }
        let link = self.database.link(program, sym::USER, program.symbols().keep(name), arity);
        (link.qualified == 0).then_some(link.procedure)
    }

    fn clauses(&self, predicate: usize) -> Option<&Clauses> {
        Some(&self.database.numbered(predicate)?.clauses)
    }

    fn compile_rule(&self, engine: &Engine, predicate: usize, rule: &Clause) -> Option<Sym> {
        self.database.compile_rule(engine, self.database.numbered(predicate)?, rule)
    }

    fn is_mid_line(&self) -> bool {
        self.streams.lock().is_mid_line()
    }

    fn each_store(&self, visit: &mut dyn FnMut(&Store)) {
        for predicate in self.database.predicates() {
            for clause in predicate.clauses.all() {
                visit(clause.store());
            }
        }
        self.globals.each_store(visit);
    }
}
