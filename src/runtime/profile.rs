//! The profiler: each procedure's calls, its time, and the choice points that it left behind.
//!
//! Counts are exact. Time is sampled by a thread of its own, which asks what the engine is doing.

use super::Runtime;
use crate::engine::meter::Doing;
use crate::engine::{Procedure, Program};
use crate::ir::Visibility;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// The time between samples.
const INTERVAL: Duration = Duration::from_micros(200);
/// The time between samples grows to this while nothing runs, as between one answer and the request for the next.
const IDLE_INTERVAL: Duration = Duration::from_millis(5);

#[derive(Default)]
pub struct Row {
    pub calls: u64,
    pub time: Duration,
    pub choices_left: u64,
}

fn row_name(program: &Program, procedure: &Procedure) -> String {
    let name = program.written_name(procedure.id);
    match name.split('/').next() {
        _ if program.fills_tables(procedure) => format!("{name} (filling tables)"),
        _ if procedure.heading.visibility != Visibility::Hidden => name,
        Some("query" | "?-") => "(the query)".to_owned(),
        Some("<lambda>") => name,
        _ => format!("{} (internal)", name.trim_start_matches('$')),
    }
}

/// Adds up the time spent on each thing that the engine is seen doing, until the sender of `stopped` is dropped.
fn sample(program: &Program, stopped: &Receiver<()>) -> FxHashMap<Doing, Duration> {
    let mut times = FxHashMap::<Doing, Duration>::default();
    let mut last = Instant::now();
    let mut idle_since = last;
    let mut wait = INTERVAL;
    while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let (now, doing) = (Instant::now(), program.meter.doing());
        *times.entry(doing).or_default() += now - last;
        last = now;
        if doing != Doing::Nothing {
            idle_since = now;
        }
        wait = (now - idle_since).clamp(INTERVAL, IDLE_INTERVAL);
    }
    times
}

pub struct Profiler {
    program: Arc<Program>,
    stop: Sender<()>,
    sampler: Option<JoinHandle<FxHashMap<Doing, Duration>>>,
}

impl Profiler {
    pub fn start(runtime: &Runtime) -> Profiler {
        let (stop, stopped) = channel();
        let program = runtime.program.clone();
        let sampler = std::thread::Builder::new().spawn(move || sample(&program, &stopped)).ok();
        Profiler { program: runtime.program.clone(), stop, sampler }
    }

    /// Stops sampling, and returns a row for each name. They are sorted by time and then by calls, the most first.
    pub fn finish(self) -> Vec<(String, Row)> {
        drop(self.stop);
        let mut times = self.sampler.and_then(|sampler| sampler.join().ok()).unwrap_or_default();
        let mut rows = BTreeMap::<_, Row>::new();
        for procedure in self.program.procedures() {
            let [calls, choices] =
                [&procedure.tally.calls, &procedure.tally.choices_left].map(|count| count.swap(0, Relaxed));
            let time = times.remove(&Doing::Procedure(procedure.id)).unwrap_or_default();
            if calls > 0 {
                let row = rows.entry(row_name(&self.program, procedure)).or_default();
                row.calls += calls;
                row.time += time;
                row.choices_left += choices;
            }
        }
        for (doing, name) in [(Doing::Collecting, "(collecting)"), (Doing::Compiling, "(compiling)")] {
            if let Some(time) = times.remove(&doing) {
                rows.insert(name.to_owned(), Row { time, ..Row::default() });
            }
        }
        let mut rows = Vec::from_iter(rows);
        rows.sort_by_key(|(_, row)| std::cmp::Reverse((row.time, row.calls)));
        rows
    }
}
