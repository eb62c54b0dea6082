//! The ways that a request can end badly.

use super::{Answers, Language, Runtime};
use crate::diagnostic::Diagnostic;
use crate::engine::Exception;
use crate::system::messages::{explain, has_hook, out_of_memory};
use crate::term::Closed;
use crate::term::control::Stop;
use std::fmt;

/// Why a runtime did not do what it was asked.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Error {
    /// There was an error, which the [`Host`](crate::Host) has been told of.
    Reported,
    /// An [`Interrupter`](crate::Interrupter) stopped it.
    Aborted,
    /// The program called `halt/1` with this status.
    Halted(i32),
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Error::Reported => "an error was reported to the host",
            Error::Aborted => "aborted",
            Error::Halted(_) => "the program halted",
        })
    }
}

impl std::error::Error for Error {}

impl Runtime {
    /// Reports an error to the host.
    pub(super) fn fail(&self, error: Diagnostic) -> Error {
        self.system.host.report(error);
        Error::Reported
    }

    /// The error for work that was stopped from outside. The request to stop is cleared, ready for the next work.
    pub(super) fn stopped(&self, reason: Stop) -> Error {
        self.program.control.reset();
        match reason {
            Stop::Aborted | Stop::Killed | Stop::NeedsTurn => Error::Aborted,
            Stop::OutOfMemory => self.fail(out_of_memory(&self.program)),
            Stop::Panicked => {
                let message = self.program.control.take_panic().unwrap_or_default();
                let error = Diagnostic::error(format!("internal error: the query was stopped by a panic: {message}"));
                self.fail(error.note("this is a fault in bbl, or in the program that it is embedded in"))
            }
            Stop::Mutation => {
                let (mutator, deed) = self.program.mutator().unwrap_or_default();
                let error = format!(
                    "`{mutator}` {deed}, but terms have been copied between workers, \
                     and the query has done too much to begin again"
                );
                self.fail(Diagnostic::error(error).hint(format!(
                    "call `{mutator}` by its name, so that it is seen before the run, or use `--machine aurora`"
                )))
            }
            Stop::TimedOut => {
                let seconds = self.options.timeout.unwrap_or_default().as_secs_f64();
                self.fail(
                    Diagnostic::error(format!("the query was stopped at the time limit of {seconds} s"))
                        .hint("`--timeout` sets the limit"),
                )
            }
        }
    }

    /// The error for an exception that nothing caught. `halt/1` ends a query in this way too.
    pub(super) fn raised(&self, exception: &Exception, language: Language) -> Error {
        let Exception { ball, places, exit_status } = exception;
        if let Some(status) = exit_status {
            return Error::Halted(*status);
        }
        match self.report_in_own_words(ball) {
            Ok(true) => return Error::Reported,
            Ok(false) | Err(Error::Reported) => {}
            Err(stop) => return stop,
        }
        self.fail(explain(&self.system.database, &self.program, ball, ball.root, places, language == Language::Prolog))
    }

    /// Lets the program's own message rules report a ball, and says whether they did.
    fn report_in_own_words(&self, ball: &Closed) -> Result<bool, Error> {
        let hooks = [("prolog", "message"), ("prolog", "error_message"), ("user", "message_hook")];
        if !hooks.iter().any(|(module, name)| has_hook(&self.system.database, &self.program, module, name, 3)) {
            return Ok(false);
        }
        let mut query = self.prolog_query("system:'$report_in_own_words'(Ball)")?;
        query.is_library = true;
        let input = Closed::build(|heap| {
            let ball = heap.import(ball);
            let values = heap.list(&[ball]);
            heap.cons(values, values)
        });
        Ok(Answers::with_input(self, query, input).next().transpose()?.is_some())
    }
}
