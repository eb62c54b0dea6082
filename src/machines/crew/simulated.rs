//! A crew whose members are simulated processors.

use super::{Crew, Mail, Member, Outcomes, Readiness, Worker};
use crate::machines::simulation::EventQueue;
use crate::machines::{Outcome, Run, Statistics};
use rustc_hash::FxHashMap;

/// What happens to a member when its time comes.
enum CrewEvent<M> {
    /// A message reaches it.
    Arrive(M),
    /// Its quantum ends, and its mail is sent.
    Finish(Mail<M>),
}

pub struct SimulatedCrew<M: Member + 'static> {
    crew: Crew,
    workers: Vec<Worker<M>>,
    /// The messages that have come during each member's present quantum. It is `None` for a member that is idle.
    inboxes: Vec<Option<Vec<M::Message>>>,
    /// How many members are not idle.
    busy: usize,
    events: EventQueue<(usize, CrewEvent<M::Message>)>,
    /// When the latest message from each sender to each receiver arrives. No later one may overtake it.
    last_arrivals: FxHashMap<(usize, usize), f64>,
    outcomes: Outcomes,
    statistics: Statistics,
}

impl<M: Member + 'static> SimulatedCrew<M> {
    pub(super) fn new(crew: Crew, workers: Vec<Worker<M>>) -> SimulatedCrew<M> {
        let mut events = EventQueue::default();
        for worker in &workers {
            events.add(0.0, (worker.number, CrewEvent::Finish(Mail::default())));
        }
        SimulatedCrew {
            crew,
            busy: workers.len(),
            inboxes: workers.iter().map(|_| Some(Vec::new())).collect(),
            workers,
            events,
            last_arrivals: FxHashMap::default(),
            outcomes: Outcomes::default(),
            statistics: Statistics::default(),
        }
    }

    fn send(&mut self, from: usize, mail: Mail<M::Message>) {
        for (to, message) in mail.messages {
            let last = self.last_arrivals.entry((from, to)).or_default();
            *last = last.max(self.crew.rig.simulation().arrival());
            self.events.add(*last, (to, CrewEvent::Arrive(message)));
        }
        for outcome in mail.outcomes {
            self.outcomes.add(outcome);
        }
    }

    fn take_step(&mut self, number: usize, event: CrewEvent<M::Message>) {
        let messages = match (event, &mut self.inboxes[number]) {
            (CrewEvent::Arrive(message), Some(inbox)) => return inbox.push(message),
            (CrewEvent::Arrive(message), None) => vec![message],
            (CrewEvent::Finish(mail), inbox) => {
                let messages = inbox.take().unwrap_or_default();
                self.busy -= 1;
                let has_outcome = !mail.outcomes.is_empty();
                self.send(number, mail);
                if has_outcome {
                    // The caller must get the outcome before this member goes on, so give it an empty quantum.
                    return self.keep_busy(number, messages, Mail::default());
                } else if messages.is_empty() && self.workers[number].readiness == Readiness::Idle {
                    return;
                }
                messages
            }
        };
        let mut mail = Mail::default();
        self.crew.run_quantum(&mut self.workers[number], messages, &mut mail);
        self.keep_busy(number, Vec::new(), mail);
    }

    /// Marks a member as busy until the time that its clock now shows, when its mail will be sent.
    fn keep_busy(&mut self, number: usize, inbox: Vec<M::Message>, mail: Mail<M::Message>) {
        self.inboxes[number] = Some(inbox);
        self.busy += 1;
        self.events.add(self.crew.rig.simulation().time(), (number, CrewEvent::Finish(mail)));
    }
}

impl<M: Member + 'static> Run for SimulatedCrew<M> {
    fn next(&mut self) -> Outcome {
        while self.outcomes.held.is_empty() && !self.outcomes.is_over {
            let (time, (number, event)) = self.events.take().expect("some member can always go on");
            self.crew.rig.begin_step(time, self.busy > 1);
            self.take_step(number, event);
            self.statistics.elapsed = crate::machines::simulation::duration(time);
        }
        self.outcomes.take()
    }

    fn block(&self) {}

    fn abort(&mut self) -> Statistics {
        self.outcomes.is_over = true;
        let mut inboxes: Vec<_> = self.inboxes.drain(..).map(Option::unwrap_or_default).collect();
        while let Some((_, (number, event))) = self.events.take() {
            match event {
                CrewEvent::Arrive(message) => inboxes[number].push(message),
                CrewEvent::Finish(mail) => {
                    for (to, message) in mail.messages {
                        inboxes[to].push(message);
                    }
                }
            }
        }
        self.crew.dismiss(self.workers.drain(..).zip(inboxes), &mut self.statistics);
        self.statistics.clone()
    }
}

impl<M: Member + 'static> Drop for SimulatedCrew<M> {
    fn drop(&mut self) {
        self.abort();
    }
}
