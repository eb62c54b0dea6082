//! `:profile`

use crate::runtime::{Error, Machine, Profiler};
use crate::toplevel::session::Session;
use std::time::Duration;

const ROWS: usize = 30;

pub fn profile(session: &mut Session, query: &str) -> Result<(), Error> {
    let usual = session.runtime.change_options(|options| {
        (options.workers, options.machine, options.simulation, options.is_profiled) = (1, Machine::Auto, None, true);
    });
    let profiler = Profiler::start(&session.runtime);
    let outcome = session.converse(query);
    let rows = profiler.finish();
    session.runtime.change_options(|options| *options = usual);
    if outcome.is_err() && rows.is_empty() {
        return outcome;
    }
    let total = rows.iter().map(|row| row.1.time).sum::<Duration>().as_secs_f64().max(f64::MIN_POSITIVE);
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
