//! The clock of one run, real or simulated, and its timeline.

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

    /// With its clock brought up to date. The run must be simulated.
    pub fn simulation(&self) -> MutexGuard<'_, Simulation> {
        let mut simulation = self.simulation.as_ref().expect("the run is simulated").lock();
        simulation.charge(self.program.meter.take());
        simulation
    }

    /// Goes to the time of another processor's step.
    pub fn begin_step(&self, time: f64, is_crowded: bool) {
        let mut simulation = self.simulation();
        simulation.begin_step(time, is_crowded);
        if simulation.setting.abort_at == Some(simulation.steps) {
            self.program.control.abort();
        }
    }

    /// Since the run began.
    pub fn now(&self) -> Duration {
        if self.is_simulated() { duration(self.simulation().time()) } else { self.started.elapsed() }
    }

    pub fn keeps_timeline(&self) -> bool {
        self.timeline.is_some()
    }

    pub fn mark(&self, worker: usize, mark: Mark) {
        self.timeline.as_ref().inspect(|timeline| timeline.lock().mark(worker, self.now(), mark));
    }

    /// A worker has been busy from `start` until now.
    pub fn span(&self, worker: usize, start: Duration, procedure: Option<ProcId>) {
        self.timeline.as_ref().inspect(|timeline| timeline.lock().span(worker, start, self.now(), procedure));
    }

    /// Adds what it knows to the statistics of the run.
    pub fn complete(&self, statistics: &mut Statistics) {
        statistics.timeline = self.timeline.as_ref().map(|timeline| timeline.lock().clone());
        if self.is_simulated() {
            let simulation = self.simulation();
            statistics.simulated = Some((simulation.spent, simulation.effort));
        }
    }
}
