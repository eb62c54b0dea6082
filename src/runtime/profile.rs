//! Calls, time and choice points left, for each procedure.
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
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_micros(200);
/// While nothing runs, as at the More prompt.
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
        _ if procedure.heading.visibility != Visibility::Hidden => name,
        Some("query" | "?-") => "(the query)".to_owned(),
        Some("<lambda>") => name,
        _ => format!("{} (internal)", name.trim_start_matches('$')),
    }
}

pub struct Profiler {
    program: Arc<Program>,
    stop: Sender<()>,
    sampler: Option<JoinHandle<FxHashMap<Doing, Duration>>>,
}

impl Profiler {
    pub fn start(runtime: &Runtime) -> Profiler {
        let (program, (stop, stopped)) = (runtime.program.clone(), channel());
        let sample = move || {
            let (mut times, mut last, mut wait) = (FxHashMap::<Doing, Duration>::default(), Instant::now(), INTERVAL);
            let mut idle_since = last;
            while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let (now, doing) = (Instant::now(), program.meter.doing());
                *times.entry(doing).or_default() += now - std::mem::replace(&mut last, now);
                idle_since = if doing == Doing::Nothing { idle_since } else { now };
                wait = (now - idle_since).clamp(INTERVAL, IDLE_INTERVAL);
            }
            times
        };
        Profiler { program: runtime.program.clone(), stop, sampler: std::thread::Builder::new().spawn(sample).ok() }
    }

    /// By name, with the most time first, and then the most calls.
    pub fn finish(self) -> Vec<(String, Row)> {
        drop(self.stop);
        let (mut times, mut rows) =
            (self.sampler.and_then(|own| own.join().ok()).unwrap_or_default(), BTreeMap::<_, Row>::new());
        for procedure in self.program.procedures() {
            let [calls, choices] =
                [&procedure.tally.calls, &procedure.tally.choices_left].map(|count| count.swap(0, Relaxed));
            let time = times.remove(&Doing::Procedure(procedure.id)).unwrap_or_default();
            if calls > 0 {
                let row = rows.entry(row_name(&self.program, procedure)).or_default();
                *row =
                    Row { calls: row.calls + calls, time: row.time + time, choices_left: row.choices_left + choices };
            }
        }
        for (doing, name) in [(Doing::Collecting, "(collecting)"), (Doing::Compiling, "(compiling)")] {
            rows.extend(times.remove(&doing).map(|time| (name.to_owned(), Row { time, ..Row::default() })));
        }
        let mut rows = Vec::from_iter(rows);
        rows.sort_by_key(|(_, row)| std::cmp::Reverse((row.time, row.calls)));
        rows
    }
}
