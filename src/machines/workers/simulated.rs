//! Workers as simulated processors.

use super::Shared;
use super::shift::Shift;
use super::tasks::ROOT;
use crate::engine::Event;
use crate::machines::simulation::Agenda;
use crate::machines::{Outcome, Run, Statistics};
use crate::term::control::Stop;
use std::sync::Arc;
use std::time::Duration;

/// What a processor does when its time comes.
enum Step {
    Wake,
    /// Deal with what its engine has reported.
    React(Box<Shift>, Event),
}

pub struct Processors {
    shared: Arc<Shared>,
    agenda: Agenda<(usize, Step)>,
    /// The one that fell asleep last is woken first.
    asleep: Vec<usize>,
    waking: usize,
    /// When the last outcome came.
    elapsed: Duration,
}

impl Processors {
    pub(super) fn new(shared: Arc<Shared>) -> Processors {
        let (mut agenda, asleep) = (Agenda::default(), (1..shared.pool.workers).rev().collect());
        agenda.add(0.0, (0, Step::Wake));
        shared.state.lock().sleeping = shared.pool.workers;
        Processors { shared, agenda, asleep, waking: 1, elapsed: Duration::ZERO }
    }

    fn wake_for_ready_tasks(&mut self) {
        while self.waking < self.shared.state.lock().tasks.ready.len()
            && let Some(processor) = self.asleep.pop()
        {
            let mut simulation = self.shared.rig.simulation();
            let arrival = simulation.arrival();
            simulation.spent.waiting += arrival - simulation.time();
            self.agenda.add(arrival, (processor, Step::Wake));
            self.waking += 1;
        }
    }

    /// Leaves the processor with the shift that it goes on with, if it has one.
    fn take_step(&mut self, step: Step) -> Option<Box<Shift>> {
        let Step::React(mut shift, event) = step else {
            self.waking -= 1;
            self.shared.state.lock().sleeping -= 1;
            return None;
        };
        match shift.supervisor.clone().run(|| shift.react(event)).unwrap_or_else(|reason| Some(Event::Stopped(reason)))
        {
            Some(event) => shift.end(event, &mut self.shared.state.lock()),
            None => return Some(shift),
        }
        None
    }

    fn go_on(&mut self, processor: usize, shift: Option<Box<Shift>>) {
        let shift =
            shift.or_else(|| Shift::begin(&self.shared, processor, &mut self.shared.state.lock()).map(Box::new));
        self.wake_for_ready_tasks();
        let Some(mut shift) = shift else {
            let mut state = self.shared.state.lock();
            state.sleeping += 1;
            self.shared.share_out(&mut state);
            return self.asleep.push(processor);
        };
        let event = shift.supervisor.clone().run(|| shift.compute()).unwrap_or_else(Event::Stopped);
        self.agenda.add(self.shared.rig.simulation().time(), (processor, Step::React(shift, event)));
    }
}

impl Run for Processors {
    fn next(&mut self) -> Outcome {
        let shared = self.shared.clone();
        if let Some(outcome) = shared.state.lock().ask() {
            return outcome;
        }
        loop {
            let (time, (processor, step)) = self.agenda.take().expect("some task can always go on");
            shared.rig.begin_step(time, self.asleep.len() + self.waking + 1 < shared.pool.workers);
            let shift = self.take_step(step);
            if shift.is_none() && shared.state.lock().has_outcome() {
                // It is the caller now, and goes on at once when it is asked for more.
                self.elapsed = shared.rig.now();
                self.agenda.add(shared.rig.simulation().time(), (processor, Step::Wake));
                self.waking += 1;
                let mut state = shared.state.lock();
                state.sleeping += 1;
                return state.ask().unwrap_or(Outcome::Stopped(Stop::Aborted));
            }
            self.go_on(processor, shift);
        }
    }

    fn block(&self) {}

    fn wind_up(&self) {
        self.shared.state.lock().tasks.wind_up(ROOT);
    }

    fn abort(&mut self) -> Statistics {
        self.shared.state.lock().tasks.kill(ROOT);
        while let Some((time, (_, step))) = self.agenda.take() {
            if let Step::React(shift, _) = step {
                self.shared.rig.simulation().begin_step(time, false);
                shift.end(Event::Stopped(Stop::Killed), &mut self.shared.state.lock());
            }
        }
        self.shared.statistics(self.elapsed)
    }
}

impl Drop for Processors {
    fn drop(&mut self) {
        self.abort();
    }
}
