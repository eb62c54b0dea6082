//! The public API: load, define, query as a stream of answers, interrupt.

mod answer;
mod answers;
mod errors;
mod inspect;
mod options;

pub use answer::Answer;
pub use answers::Answers;
pub use errors::Error;
pub use options::Options;

use crate::babel::Babel;
use crate::builtins::{self, Host, World};
use crate::diagnostic::{Diagnostic, Source};
use crate::engine::{Program, Stress};
use crate::machines::Pool;
use crate::term::control::{Control, Supervisor};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// A program, and the workers that run queries on it.
pub struct Runtime {
    program: Arc<Program>,
    babel: Babel,
    pool: Arc<Pool>,
    host: Arc<dyn Host>,
    pub(crate) options: Options,
    /// The files that were asked for by name, whether or not they loaded.
    files: Vec<PathBuf>,
}

/// Stops a runtime's work from another thread.
#[derive(Clone)]
pub struct Interrupter(pub(crate) Arc<Control>);

impl Interrupter {
    /// Ends what the runtime is doing, or else what it does next, with [`Error::Aborted`].
    pub fn abort(&self) {
        self.0.abort();
    }

    pub(crate) fn trace(&self) {
        self.0.tracing.store(true, Relaxed);
    }
}

impl Runtime {
    /// A runtime that has only the prelude.
    pub fn new(options: Options, host: Arc<dyn Host>) -> Runtime {
        let control = Arc::new(Control::new(options.memory.max(Options::MIN_MEMORY)));
        let stress = Stress {
            short_slices: options.stress_sharing || options.stress_collector,
            collect_always: options.stress_collector,
        };
        let program = Arc::new(Program::new(builtins::all(), Box::new(World { host: host.clone() }), control, stress));
        let pool = Arc::new(Pool::new(options.workers.clamp(1, Options::MAX_WORKERS), options.stress_sharing));
        Runtime { babel: Babel::new(program.clone()), program, pool, host, options, files: Vec::new() }
    }

    /// A handle for stopping this runtime.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.program.control.clone())
    }

    pub(crate) fn set_workers(&mut self, workers: usize) {
        self.options.workers = workers;
        self.pool = Arc::new(Pool::new(workers, self.options.stress_sharing));
    }

    /// Does work that an [`Interrupter`] can stop.
    pub(crate) fn interruptible<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        Supervisor::new(&self.program.control).run(work).map_err(|reason| self.stopped(reason))
    }

    /// Runs a step of the compiler, and reports what it found.
    fn compile<T>(&mut self, step: impl FnOnce(&mut Babel, &mut Vec<Diagnostic>) -> Option<T>) -> Result<T, Error> {
        let mut messages = Vec::new();
        let outcome = Supervisor::new(&self.program.control).run(|| step(&mut self.babel, &mut messages));
        messages.into_iter().for_each(|message| self.host.report(message));
        outcome.map_err(|reason| self.stopped(reason))?.ok_or(Error::Reported)
    }

    /// Loads a file, replacing all that it defined before, and prints the first answer of each of its
    /// `solve` queries. The extension may be left out. A file with an error changes nothing.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = with_extension(path.as_ref());
        self.files.retain(|known| *known != path);
        self.files.extend(path.is_file().then(|| path.clone()));
        self.load_all(&[path])
    }

    /// Loads every file again, as one change. Returns how many there are.
    pub(crate) fn reload(&mut self) -> Result<usize, Error> {
        self.load_all(&self.files.clone()).map(|()| self.files.len())
    }

    /// As `load`, but runs no query.
    pub(crate) fn check(&mut self, path: &Path) -> Result<(), Error> {
        self.compile(|babel, messages| babel.load(&[with_extension(path)], messages)).map(drop)
    }

    fn load_all(&mut self, paths: &[PathBuf]) -> Result<(), Error> {
        let mut outcome = Ok(());
        for query in self.compile(|babel, messages| babel.load(paths, messages))? {
            let mut answers = Answers::new(self, query);
            let first = answers.next().transpose().and_then(|first| {
                self.interruptible(|| {
                    first.map_or_else(|| answers.no_answer().to_owned(), |answer| answer.to_string()) + "\n"
                })
            });
            match first {
                Ok(line) => _ = self.host.output(line.as_bytes()),
                Err(Error::Reported) => outcome = Err(Error::Reported),
                Err(stopped) => return Err(stopped),
            }
        }
        outcome
    }

    /// Adds definitions, as if typed at the prompt. If one does not check, nothing changes.
    pub fn define(&mut self, text: &str) -> Result<(), Error> {
        self.compile(|babel, messages| babel.define(Source::new("input", text), messages).then_some(()))
    }

    /// Starts a query. The final full stop is optional.
    pub fn query(&mut self, text: &str) -> Result<Answers<'_>, Error> {
        let query = self.compile(|babel, messages| babel.query(Source::new("query", text), messages))?;
        Ok(Answers::new(self, query))
    }
}

/// The path itself if there is such a file, else with the extension that was left out.
pub(crate) fn with_extension(path: &Path) -> PathBuf {
    let extended = path.with_added_extension("bbl");
    if !path.is_file() && extended.is_file() { extended } else { path.to_owned() }
}
