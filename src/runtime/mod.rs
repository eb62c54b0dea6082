//! The public API: load, define, query as a stream of answers, interrupt.
//!
//! A [`Runtime`] never prints and knows nothing of terminals: all that it has to say goes to its [`Host`].
//!
//! bbl's own top level is a front end like any other, and uses no folder below this one but `platform`. What it needs
//! beyond the public API is `pub(crate)` here.

mod answer;
mod answers;
mod controller;
mod debugging;
mod decoding;
mod embedding;
mod errors;
mod files;
mod inspect;
mod monitor;
mod mpi_job;
mod options;
mod pictures;
mod profile;
mod projection;
mod query;
mod reference;
mod standard_input;
mod streams;
mod syntax;

pub use answer::Answer;
pub use answers::Answers;
pub(crate) use controller::Controller;
pub(crate) use decoding::{decode_text, read_text};
pub use errors::Error;
pub(crate) use files::{is_script, went_on, with_extension};
pub(crate) use monitor::Monitor;
pub(crate) use mpi_job::Role;
pub use options::{Language, Options};
pub(crate) use pictures::{Point, speedup_plot};
pub(crate) use profile::Profiler;
pub(crate) use reference::{Entry, Reference};
pub(crate) use standard_input::StandardInput;
pub use streams::StandardStreams;
pub(crate) use syntax::{SentenceBounds, is_name_character, tokens};

// The types that the operations here take and return, and the phrases that keep a front end's messages like ours.
pub(crate) use crate::diagnostic::{Diagnostic, Severity, counted, did_you_mean, nearest};
pub(crate) use crate::engine::debugger::{Dialogue, Gait, Order, TraceLine};
pub(crate) use crate::machines::simulation::{Costs, Setting};
pub(crate) use crate::machines::{Machine, Placement, Policy, Statistics};
pub(crate) use crate::system::{Assistant, Host};
pub(crate) use crate::term::Dialect;

use crate::babel::Babel;
use crate::builtins;
use crate::diagnostic::Source;
use crate::engine::{Program, Stress};
use crate::machines::Pool;
use crate::system::System;
use crate::term::control::{Control, Supervisor};
use std::path::PathBuf;
use std::sync::Arc;

/// A program, and the workers that run queries on it.
pub struct Runtime {
    pub(crate) system: Arc<System>,
    pub(crate) program: Arc<Program>,
    pool: Arc<Pool>,
    language: Language,
    options: Options,
    /// The files that were asked for by name, whether or not they loaded.
    files: Vec<(PathBuf, Language)>,
}

/// Stops a runtime's work from another thread.
#[derive(Clone)]
pub struct Interrupter(Arc<Control>);

impl Interrupter {
    /// Ends what the runtime is doing, or else what it does next, with [`Error::Aborted`].
    pub fn abort(&self) {
        self.0.abort();
    }
}

impl Runtime {
    /// A runtime that has only the prelude.
    pub fn new(options: Options, host: Arc<dyn Host>) -> Runtime {
        let control = Arc::new(Control::new(options.memory_limit()));
        let stress = Stress {
            short_slices: options.stress_sharing || options.stress_collector,
            collect_always: options.stress_collector,
        };
        let system = Arc::new(System::new(host.clone(), options.arguments.clone()));
        let program =
            Arc::new(Program::new(builtins::bound_to(&system), system.clone(), control, stress, options.when_native()));
        system.set_dialect(&program, options.dialect);
        // Until a front end sets a dialogue, a trace goes to the error output and never stops.
        *program.debugger.dialogue.lock() = Box::new(move |line| {
            host.error_output(format!("{}\n", line.text).as_bytes());
            Order::Creep
        });
        let pool = options.pool();
        if let Some(setting) = options.simulation {
            program.control.random.lock().seed(setting.seed);
        }
        let babel = Babel::new(program.clone());
        system.database.set_prelude(babel.prelude());
        *system.babel.lock() = Some(babel);
        let language = options.language.unwrap_or(Language::Babel);
        Runtime { system, program, pool, language, options, files: Vec::new() }
    }

    /// The language of queries and typed definitions.
    pub fn language(&self) -> Language {
        self.language
    }

    /// Sets the language of queries and typed definitions. Loading a file no longer changes it.
    pub fn set_language(&mut self, language: Language) {
        (self.language, self.options.language) = (language, Some(language));
    }

    /// A handle for stopping this runtime.
    ///
    /// ```
    /// # let mut runtime = bbl::Runtime::new(Default::default(), std::sync::Arc::new(bbl::StandardStreams));
    /// runtime.define("forever N := forever (N + 1).")?;
    /// let interrupter = runtime.interrupter();
    /// let mut answers = runtime.query("forever 0")?;
    /// std::thread::spawn(move || interrupter.abort());
    /// assert_eq!(answers.next().unwrap().err(), Some(bbl::Error::Aborted));
    /// # Ok::<(), bbl::Error>(())
    /// ```
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.program.control.clone())
    }

    /// Discards the rest of a line that a query has begun to read, so that the next query does not get it.
    pub(crate) fn drop_unread_input(&self) {
        self.system.streams.lock().drop_unread_input();
    }

    pub(crate) fn reference(&self) -> Reference {
        Reference(self.program.clone(), self.system.clone())
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn dialect(&self) -> Dialect {
        self.program.dialect()
    }

    /// Chooses the dialect for later queries and files. What has been read stays as it is.
    pub(crate) fn set_dialect(&mut self, dialect: Dialect) {
        self.options.dialect = dialect;
        self.system.set_dialect(&self.program, dialect);
    }

    /// Chooses the machine for later queries. They run on the same workers.
    pub(crate) fn set_machine(&mut self, machine: Machine) {
        self.options.machine = machine;
    }

    /// Changes the options, makes a new pool of workers to suit, and returns the old options. The memory limit and the
    /// use of native code stay as they were at the start.
    pub(crate) fn change_options(&mut self, change: impl FnOnce(&mut Options)) -> Options {
        let old = self.options.clone();
        change(&mut self.options);
        self.pool = self.options.pool();
        old
    }

    /// Does work that an [`Interrupter`] can stop.
    pub(crate) fn interruptible<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        Supervisor::new(&self.program.control).run(work).map_err(|reason| self.stopped(reason))
    }

    /// Runs a step of the Babel compiler that leaves the program as it is. The step returns `None` if it found an
    /// error.
    fn with_babel<T>(&self, step: impl FnOnce(&mut Babel, &mut Vec<Diagnostic>) -> Option<T>) -> Result<T, Error> {
        self.interruptible(|| self.system.with_babel(step))?.ok_or(Error::Reported)
    }

    /// As `with_babel`, for a step that changes the program.
    fn change_babel<T>(&self, step: impl FnOnce(&mut Babel, &mut Vec<Diagnostic>) -> Option<T>) -> Result<T, Error> {
        self.interruptible(|| self.system.change_babel(&self.program, step))?.ok_or(Error::Reported)
    }

    /// Starts a query. The final full stop is optional.
    pub fn query(&mut self, text: &str) -> Result<Answers<'_>, Error> {
        self.query_with(text, &[])
    }

    fn compile_query(&self, text: &str) -> Result<query::Query, Error> {
        Ok(match self.language {
            Language::Babel => {
                self.with_babel(|babel, messages| babel.query(Source::new("query", text), messages))?.into()
            }
            Language::Prolog => self.interruptible(|| self.prolog_query(text))??,
        })
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        // Babel's definitions refer back to the program that holds them.
        let babel = self.system.babel.lock().take();
        drop(babel);
    }
}

#[cfg(test)]
impl Runtime {
    pub(crate) fn for_test() -> Runtime {
        Runtime::new(Options::default(), Arc::new(StandardStreams))
    }

    pub(crate) fn program(&self) -> &Program {
        &self.program
    }
}
