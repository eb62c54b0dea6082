//! Run-time errors in the user's terms.

use super::Runtime;
use crate::diagnostic::Diagnostic;
use crate::engine::Exception;
use crate::ir::Linker;
use crate::term::control::Stop;
use crate::term::{Cell, Store, View, sym};
use std::fmt;

/// Why a runtime did not do what it was asked.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Error {
    /// There was an error, which the [`Host`](crate::Host) has been told of.
    Reported,
    /// An [`Interrupter`](crate::Interrupter) stopped it.
    Aborted,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Error::Reported => "an error was reported to the host",
            Error::Aborted => "aborted",
        })
    }
}

impl std::error::Error for Error {}

/// How many callers an error names.
const CALLERS: usize = 3;

impl Runtime {
    pub(super) fn fail(&self, error: Diagnostic) -> Error {
        self.host.report(error);
        Error::Reported
    }

    pub(super) fn stopped(&self, reason: Stop) -> Error {
        self.program.control.reset();
        match reason {
            Stop::Aborted | Stop::Killed => Error::Aborted,
            Stop::OutOfMemory => self.fail(self.out_of_memory()),
            Stop::TimedOut => {
                let seconds = self.options.timeout.unwrap_or_default().as_secs_f64();
                self.fail(
                    Diagnostic::error(format!("the query was stopped at the time limit of {seconds} s"))
                        .hint("`--timeout` sets the limit"),
                )
            }
        }
    }

    fn out_of_memory(&self) -> Diagnostic {
        let megabytes = self.program.control.memory_limit / 1_000_000;
        let error = Diagnostic::error(format!("resource_error: out of memory (the limit is {megabytes} MB)"));
        error.hint("look for a recursion that never ends, or raise the limit with `--memory`")
    }

    pub(super) fn raised(&self, exception: &Exception) -> Error {
        let error = self.explain(&exception.ball, exception.ball.root);
        let procedures =
            self.program.procedures_at(&exception.places).into_iter().filter(|procedure| procedure.heading.visible);
        let mut names: Vec<_> =
            procedures.map(|procedure| format!("`{}`", self.program.symbols().name(procedure.heading.name))).collect();
        names.dedup();
        names.truncate(1 + CALLERS);
        self.fail(if names.is_empty() { error } else { error.note(format!("in {}", names.join(", called from "))) })
    }

    fn explain(&self, store: &Store, ball: Cell) -> Diagnostic {
        let (symbols, show) = (self.program.symbols(), |term: Cell| self.program.brief(store, term));
        let formal = match store.view(ball) {
            View::Compound(sym::ERROR, &[formal, _]) => formal,
            _ => ball,
        };
        let (name, arguments) = match store.view(formal) {
            View::Atom(name) => (symbols.name(name), Vec::new()),
            View::Compound(name, arguments) => {
                (symbols.name(name), arguments.iter().map(|&argument| show(argument)).collect())
            }
            _ => ("", Vec::new()),
        };
        let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
        Diagnostic::error(match (name, &arguments[..]) {
            ("instantiation_error", []) => {
                let error = Diagnostic::error("instantiation_error: a variable was unbound where its value was needed");
                return error
                    .hint("arithmetic and function application cannot run backwards, so bind the variable first");
            }
            ("resource_error", ["memory"]) => return self.out_of_memory(),
            ("resource_error", ["integer_size"]) => {
                "resource_error: an integer would have more than 2^32 bits".to_owned()
            }
            ("evaluation_error", ["zero_divisor"]) => "evaluation_error: division by zero".to_owned(),
            ("evaluation_error", ["float_overflow"]) => {
                "evaluation_error: the result is too large for a float".to_owned()
            }
            ("evaluation_error", ["undefined"]) => {
                "evaluation_error: the function has no value for this argument".to_owned()
            }
            ("type_error", [wanted, culprit]) => {
                format!("type_error: expected {}, found `{culprit}`", wanted.replace('_', " "))
            }
            _ => show(formal),
        })
    }
}
