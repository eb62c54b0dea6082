//! A query as a stream of answers.

use super::query::Query;
use super::{Answer, Error, Runtime};
use crate::engine::debugger::Gait;
use crate::machines::{Guarded, Outcome, Run, Statistics};
use crate::term::{Cell, Closed};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The answers of a query, each found when it is asked for. Dropping it ends the query.
pub struct Answers<'a> {
    pub(crate) runtime: &'a Runtime,
    run: Box<dyn Run>,
    query: Arc<Query>,
    is_over: bool,
    /// Whether goals of `setup_call_cleanup/3` are waiting for the query's other answers to be given up.
    has_cleanups: bool,
    /// How much longer the query may compute for, if it has a time limit.
    time_left: Option<Duration>,
}

impl<'a> Answers<'a> {
    pub(super) fn new(runtime: &'a Runtime, query: Query) -> Answers<'a> {
        let input = Closed::build(|heap| {
            let variables: Vec<Cell> = query.variables.iter().map(|_| heap.variable()).collect();
            let variables = heap.list(&variables);
            heap.cons(variables, variables)
        });
        Answers::with_input(runtime, query, input)
    }

    /// Starts a query. `input` is a pair that holds the list of the variables' values twice: once as the arguments of
    /// the query's procedure, and once as the term to report with each answer.
    pub(super) fn with_input(runtime: &'a Runtime, query: Query, input: Closed) -> Answers<'a> {
        let setup = runtime.options.setup();
        let setup = if query.is_library { setup.in_order() } else { setup };
        if query.is_library {
            runtime.program.debugger.change(|settings| settings.gait = Gait::Off);
        }
        let run = Box::new(Guarded::start(setup, &runtime.program, &runtime.pool, query.procedure, input));
        Answers {
            runtime,
            run,
            query: Arc::new(query),
            is_over: false,
            has_cleanups: false,
            time_left: runtime.options.timeout,
        }
    }

    /// What to say when there is no answer, or no more.
    pub(crate) fn no_answer(&self) -> &'static str {
        if self.query.is_goal { "false" } else { "no value" }
    }

    /// Stops the workers from computing ahead until the next answer is asked for, and returns once they have stopped.
    pub(crate) fn pause(&self) {
        self.run.block();
    }

    /// Ends the query, runs any cleanup goals that were waiting for that, and returns its statistics.
    pub(crate) fn finish(&mut self) -> Statistics {
        if std::mem::take(&mut self.has_cleanups) && !self.is_over {
            self.run.wind_up();
            self.next();
        }
        self.is_over = true;
        let mut statistics = self.run.abort();
        let totals = self.runtime.program.tables.totals();
        if totals[0] > 0 {
            statistics
                .counts
                .extend(["tables", "answers", "bytes of tables"].into_iter().zip(totals.map(|n| n as u64)));
        }
        statistics
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_over {
            return None;
        }
        // Only the time spent computing counts, not that spent waiting to be asked.
        let deadline = self.time_left.and_then(|left| Instant::now().checked_add(left));
        if deadline.is_some() {
            self.runtime.program.control.set_deadline(deadline);
        }
        let outcome = self.run.next();
        if deadline.is_some() {
            self.runtime.program.control.set_deadline(None);
        }
        self.time_left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        self.is_over = !matches!(&outcome, Outcome::Answer(answer) if answer.may_have_more);
        self.has_cleanups = matches!(&outcome, Outcome::Answer(answer) if answer.has_cleanups);
        if self.is_over {
            self.run.abort();
        }
        Some(match outcome {
            Outcome::Answer(answer) => self
                .runtime
                .project(answer, self.query.language)
                .map(|answer| Answer::new(answer, self.query.clone(), self.runtime.program.clone())),
            Outcome::Exhausted => return None,
            Outcome::Raised(exception) => Err(self.runtime.raised(&exception, self.query.language)),
            Outcome::Stopped(reason) => Err(self.runtime.stopped(reason)),
        })
    }
}

impl Drop for Answers<'_> {
    fn drop(&mut self) {
        self.finish();
        self.runtime.program.debugger.end_query();
        self.runtime.system.loads.lock().settle(&self.runtime.system.flags);
        self.runtime.system.follow_source(&self.runtime.program);
        self.runtime.system.streams.lock().settle();
    }
}
