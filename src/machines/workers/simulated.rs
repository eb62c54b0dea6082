//! Workers as simulated processors. This is the loop of `threads.rs`, cut into events in virtual time.

use super::Scheduler;
use super::running::RunningTask;
use super::tasks::ROOT;
use crate::engine::Event;
use crate::machines::simulation::EventQueue;
use crate::machines::{Outcome, Run, Statistics};
use crate::term::control::Stop;
use std::sync::Arc;
use std::time::Duration;

/// What a processor does when its time comes.
enum WorkerEvent {
    /// It wakes, and looks for a task.
    Wake,
    /// It deals with what its engine has reported.
    React(Box<RunningTask>, Event),
}

pub struct SimulatedWorkers {
    scheduler: Arc<Scheduler>,
    events: EventQueue<(usize, WorkerEvent)>,
    /// The sleeping processors. The one that fell asleep last is woken first.
    asleep: Vec<usize>,
    /// How many processors have a `Wake` in the queue.
    waking: usize,
    /// When the last outcome came.
    elapsed: Duration,
}

impl SimulatedWorkers {
    pub(super) fn new(scheduler: Arc<Scheduler>) -> SimulatedWorkers {
        let (mut events, asleep) = (EventQueue::default(), (1..scheduler.pool.workers).rev().collect());
        events.add(0.0, (0, WorkerEvent::Wake));
        scheduler.state.lock().sleeping = scheduler.pool.workers;
        SimulatedWorkers { scheduler, events, asleep, waking: 1, elapsed: Duration::ZERO }
    }

    fn wake_for_ready_tasks(&mut self) {
        while self.waking < self.scheduler.state.lock().tasks.ready.len()
            && let Some(processor) = self.asleep.pop()
        {
            let mut simulation = self.scheduler.rig.simulation();
            let arrival = simulation.arrival();
            simulation.spent.waiting += arrival - simulation.time();
            self.events.add(arrival, (processor, WorkerEvent::Wake));
            self.waking += 1;
        }
    }

    /// Handles a processor's event, and returns its task if it is to go on with that.
    fn take_step(&mut self, event: WorkerEvent) -> Option<Box<RunningTask>> {
        let WorkerEvent::React(mut running, event) = event else {
            self.waking -= 1;
            self.scheduler.state.lock().sleeping -= 1;
            return None;
        };
        let reaction = running.supervisor.clone().run(|| running.react(event));
        match reaction.unwrap_or_else(|reason| Some(Event::Stopped(reason))) {
            Some(event) => running.end(event, &mut self.scheduler.state.lock()),
            None => return Some(running),
        }
        None
    }

    /// Has a processor compute the next event of its task, or of a new one. With no task, it falls asleep.
    fn go_on(&mut self, processor: usize, running: Option<Box<RunningTask>>) {
        let running = running
            .or_else(|| RunningTask::begin(&self.scheduler, processor, &mut self.scheduler.state.lock()).map(Box::new));
        self.wake_for_ready_tasks();
        let Some(mut running) = running else {
            let mut state = self.scheduler.state.lock();
            state.sleeping += 1;
            self.scheduler.publish_demand(&mut state);
            return self.asleep.push(processor);
        };
        let event = running.supervisor.clone().run(|| running.compute()).unwrap_or_else(Event::Stopped);
        self.events.add(self.scheduler.rig.simulation().time(), (processor, WorkerEvent::React(running, event)));
    }
}

impl Run for SimulatedWorkers {
    fn next(&mut self) -> Outcome {
        let scheduler = self.scheduler.clone();
        if let Some(outcome) = scheduler.state.lock().ask() {
            return outcome;
        }
        loop {
            let (time, (processor, event)) = self.events.take().expect("some task can always go on");
            scheduler.rig.begin_step(time, self.asleep.len() + self.waking + 1 < scheduler.pool.workers);
            let running = self.take_step(event);
            if running.is_none() && scheduler.state.lock().has_outcome() {
                // This processor now plays the caller's thread, so it goes on at once when more is asked for.
                self.elapsed = scheduler.rig.now();
                self.events.add(scheduler.rig.simulation().time(), (processor, WorkerEvent::Wake));
                self.waking += 1;
                let mut state = scheduler.state.lock();
                state.sleeping += 1;
                return state.ask().unwrap_or(Outcome::Stopped(Stop::Aborted));
            }
            self.go_on(processor, running);
        }
    }

    fn block(&self) {}

    fn wind_up(&self) {
        self.scheduler.state.lock().tasks.wind_up(ROOT);
    }

    fn abort(&mut self) -> Statistics {
        self.scheduler.state.lock().tasks.kill(ROOT);
        while let Some((time, (_, event))) = self.events.take() {
            if let WorkerEvent::React(running, _) = event {
                self.scheduler.rig.simulation().begin_step(time, false);
                running.end(Event::Stopped(Stop::Killed), &mut self.scheduler.state.lock());
            }
        }
        self.scheduler.statistics(self.elapsed)
    }
}

impl Drop for SimulatedWorkers {
    fn drop(&mut self) {
        self.abort();
    }
}
