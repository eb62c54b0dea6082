//! `:profile`, which runs a query on one worker and prints the calls and time of each procedure.

use crate::runtime::{Error, Machine, Profiler};
use crate::toplevel::session::Session;
use std::time::Duration;

const ROWS: usize = 30;

pub fn profile(session: &mut Session, query: &str) -> Result<(), Error> {
    let usual = session.runtime.change_options(|options| {
        options.workers = 1;
        options.machine = Machine::Auto;
        options.simulation = None;
        options.is_profiled = true;
    });
    let profiler = Profiler::start(&session.runtime);
    let outcome = session.converse(query);
    let rows = profiler.finish();
    session.runtime.change_options(|options| *options = usual);
    if outcome.is_err() && rows.is_empty() {
        return outcome;
    }
    let total = rows.iter().map(|(_, row)| row.time).sum::<Duration>().as_secs_f64().max(f64::MIN_POSITIVE);
    session.console.fresh_line();
    session.console.print("       calls   seconds  share  choices left  procedure\n");
    for (name, row) in rows.iter().take(ROWS) {
        let (calls, seconds, choices) = (row.calls, row.time.as_secs_f64(), row.choices_left);
        session
            .console
            .print(&format!("{calls:12} {seconds:9.3} {:5.0}% {choices:13}  {name}\n", 100.0 * seconds / total));
    }
    if rows.len() > ROWS {
        session.console.print(&format!("… and {} more\n", rows.len() - ROWS));
    }
    outcome
}
