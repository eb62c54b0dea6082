//! What the workers did in one run.

use super::simulation::Spent;
use super::timeline::Timeline;
use crate::engine::meter::Effort;
use std::fmt;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

#[derive(Clone, Default)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct WorkerStatistics {
    pub busy: Duration,
    pub calls: u64,
    pub collections: u64,
    /// The tasks that it took from other workers.
    pub tasks_taken: u64,
    pub bytes_copied: usize,
    /// How often it suspended a task that had to wait for its turn.
    pub suspensions: u64,
    /// The time that it spent on tasks whose results were not used.
    pub thrown_away: Duration,
}

/// What the workers are doing, for another thread to look at while they do it.
#[derive(Default)]
pub struct Activity {
    pub calls: AtomicU64,
    pub busy: AtomicUsize,
}

impl Activity {
    /// A worker adds its calls here only once it has made this many, so that workers seldom write to shared memory.
    pub(super) const BATCH: u64 = 1 << 18;

    pub(super) fn while_busy<T>(&self, work: impl FnOnce() -> T) -> T {
        self.busy.fetch_add(1, Relaxed);
        let result = work();
        self.busy.fetch_sub(1, Relaxed);
        result
    }

    /// Adds the calls that a worker has made since it last reported, and updates its note of what it has `reported`.
    pub(super) fn report(&self, calls: u64, reported: &mut u64) {
        self.calls.fetch_add(calls.saturating_sub(*reported), Relaxed);
        *reported = calls;
    }
}

#[derive(Clone, Default)]
pub struct Statistics {
    pub elapsed: Duration,
    pub workers: Vec<WorkerStatistics>,
    /// The counts that are special to this machine, each with its label.
    pub counts: Vec<(&'static str, u64)>,
    /// For a simulated run, where the time went and what it was charged for.
    pub simulated: Option<(Spent, Effort)>,
    pub timeline: Option<Timeline>,
    /// When and why the machine did less in parallel than it was asked to, if it did.
    pub fallback_note: Option<String>,
}

impl Statistics {
    /// Adds one worker's figures. Every worker must give the same counts, in the same order.
    pub(super) fn add(&mut self, worker: WorkerStatistics, counts: &[(&'static str, u64)]) {
        self.workers.push(worker);
        self.counts.resize(counts.len().max(self.counts.len()), ("", 0));
        for (total, &(label, count)) in self.counts.iter_mut().zip(counts) {
            *total = (label, total.1 + count);
        }
    }

    /// The one line that `--time` shows.
    pub fn summary(&self) -> String {
        let total = |count: fn(&WorkerStatistics) -> u64| self.workers.iter().map(count).sum::<u64>();
        let (calls, collections) = (total(|worker| worker.calls), total(|worker| worker.collections));
        let Some(shares) = self.shares() else {
            return format!("{:.3} s, {calls} calls, {collections} collections", self.elapsed.as_secs_f64());
        };
        let shares: Vec<_> = Statistics::SHARES
            .iter()
            .zip(shares)
            .map(|(name, share)| format!("{:.0}% {name}", 100.0 * share))
            .collect();
        let seconds = self.elapsed.as_secs_f64();
        let processors = crate::diagnostic::counted(self.workers.len(), "processor");
        format!("{seconds:.6} s simulated on {processors}, {calls} calls: {}", shares.join(", "))
    }

    pub const SHARES: [&str; 5] = ["work", "thrown away", "copying", "waiting", "idle"];

    /// Where the time of a simulated run has gone. The parts add up to one.
    pub fn shares(&self) -> Option<[f64; 5]> {
        let Spent { computing, copying, waiting } = self.simulated?.0;
        let lost = self.workers.iter().map(|worker| worker.thrown_away.as_nanos() as f64).sum::<f64>().min(computing);
        // A step that was under way when the run ended has been charged in full, so the charges can exceed the time.
        let all =
            (self.elapsed.as_nanos() as f64 * self.workers.len() as f64).max(computing + copying + waiting).max(1.0);
        Some(
            [computing - lost, lost, copying, waiting, (all - computing - copying - waiting).max(0.0)]
                .map(|time| time / all),
        )
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{}\nworker    busy s         calls   tasks  bytes copied  suspensions  thrown away s",
            self.summary()
        )?;
        for (number, worker) in (1..).zip(&self.workers) {
            let WorkerStatistics { calls, tasks_taken, bytes_copied, suspensions, .. } = worker;
            let (busy, lost) = (worker.busy.as_secs_f64(), worker.thrown_away.as_secs_f64());
            write!(
                out,
                "\n{number:6} {busy:9.3} {calls:13} {tasks_taken:7} {bytes_copied:13} {suspensions:12} {lost:14.3}"
            )?;
        }
        let effort = self.simulated.map(|(_, own)| {
            [("instructions", own.instructions), ("slots", own.slots), ("cells", own.cells), ("switches", own.switches)]
        });
        let counts: Vec<_> =
            effort.iter().flatten().chain(&self.counts).map(|(name, count)| format!("{count} {name}")).collect();
        if !counts.is_empty() {
            write!(out, "\n{}", counts.join(", "))?;
        }
        if let Some(note) = &self.fallback_note {
            write!(out, "\n{note}")?;
        }
        Ok(())
    }
}
