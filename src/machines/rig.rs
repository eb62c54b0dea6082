//! The *rig* of a run: its clock, real or simulated, and its timeline.
//!
//! Schedulers ask the rig for the time and tell it what happened, so the same scheduler serves real and simulated runs.
//! The rig runs no tasks itself.

use super::simulation::{Simulation, duration};
use super::timeline::{Mark, Timeline};
use super::{Machine, Pool, Statistics};
use crate::engine::Program;
use crate::ir::ProcId;
use parking_lot::{Mutex, MutexGuard};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub struct Rig {
    program: Arc<Program>,
    started: Instant,
    simulation: Option<Mutex<Simulation>>,
    timeline: Option<Mutex<Timeline>>,
}

impl Rig {
    pub fn new(program: &Arc<Program>, pool: &Pool, machine: Machine) -> Rig {
        // Effort that was metered before this run must not be charged to it.
        program.meter.take();
        Rig {
            program: program.clone(),
            started: Instant::now(),
            simulation: pool.simulation.map(|setting| Mutex::new(Simulation::new(setting, machine == Machine::Opal))),
            timeline: pool.keeps_timeline.then(|| Mutex::new(Timeline::new(pool.workers))),
        }
    }

    pub fn is_simulated(&self) -> bool {
        self.simulation.is_some()
    }

    /// The simulation, once the current processor has been charged for the effort metered so far. Each charge draws a
    /// random number, so one call more or fewer changes the figures of a seeded run. Panics if the run is real.
    pub fn simulation(&self) -> MutexGuard<'_, Simulation> {
        let mut simulation = self.simulation.as_ref().expect("the run is simulated").lock();
        simulation.charge(self.program.meter.take());
        simulation
    }

    /// Sets the simulated clock to that of the processor that runs next. `is_crowded` says whether others are busy.
    pub fn begin_step(&self, time: f64, is_crowded: bool) {
        let mut simulation = self.simulation();
        simulation.begin_step(time, is_crowded);
        if simulation.setting.abort_at == Some(simulation.steps) {
            self.program.control.abort();
        }
    }

    /// The time since the run began.
    pub fn now(&self) -> Duration {
        if self.is_simulated() { duration(self.simulation().time()) } else { self.started.elapsed() }
    }

    /// Records that something has happened on a worker just now.
    pub fn mark(&self, worker: usize, mark: Mark) {
        if let Some(timeline) = &self.timeline {
            timeline.lock().mark(worker, self.now(), mark);
        }
    }

    /// Records that a worker has run these tasks, one after another, from `start` until now. Each comes as its name and
    /// its effort, and the time is divided in proportion to the efforts.
    pub fn spans(&self, worker: usize, start: Duration, tasks: &[(ProcId, u64)]) {
        let Some(timeline) = &self.timeline else { return };
        let mut timeline = timeline.lock();
        let length = self.now().saturating_sub(start);
        let total: u64 = tasks.iter().map(|&(_, effort)| effort).sum();
        let (mut from, mut done) = (start, 0);
        for &(name, effort) in tasks {
            done += effort;
            let to = start + if done == total { length } else { length.mul_f64(done as f64 / total as f64) };
            timeline.span(worker, from, to, name);
            from = to;
        }
    }

    /// Adds the timeline and the simulator's figures to the statistics of the run.
    pub fn complete(&self, statistics: &mut Statistics) {
        statistics.timeline = self.timeline.as_ref().map(|timeline| timeline.lock().clone());
        if self.is_simulated() {
            let simulation = self.simulation();
            statistics.simulated = Some((simulation.spent, simulation.effort));
        }
    }
}
