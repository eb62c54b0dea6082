//! A crew whose members are simulated processors.

use super::{Mail, Member, Next, Outcomes, Seat, Workshop};
use crate::machines::simulation::Agenda;
use crate::machines::{Outcome, Run, Statistics};
use rustc_hash::FxHashMap;

/// What happens to a member when its time comes.
enum Step<M> {
    Arrive(M),
    /// Its spell of work ends, and what it has to say is sent.
    Finish(Mail<M>),
}

pub struct Processors<M: Member> {
    workshop: Workshop,
    seats: Vec<Seat<M>>,
    /// `None` for a member that is idle.
    inboxes: Vec<Option<Vec<M::Message>>>,
    busy: usize,
    agenda: Agenda<(usize, Step<M::Message>)>,
    /// For each sender and receiver, so that no message overtakes another.
    last_arrivals: FxHashMap<(usize, usize), f64>,
    outcomes: Outcomes,
    statistics: Statistics,
}

impl<M: Member> Processors<M> {
    pub(super) fn new(workshop: Workshop, seats: Vec<Seat<M>>) -> Processors<M> {
        let (mut agenda, inboxes) = (Agenda::default(), seats.iter().map(|_| Some(Vec::new())).collect());
        seats.iter().for_each(|seat| agenda.add(0.0, (seat.number, Step::Finish(Mail::default()))));
        let (last_arrivals, outcomes, statistics) = Default::default();
        Processors { workshop, busy: seats.len(), seats, inboxes, agenda, last_arrivals, outcomes, statistics }
    }

    fn send(&mut self, from: usize, mail: Mail<M::Message>) {
        for (to, message) in mail.messages {
            let last = self.last_arrivals.entry((from, to)).or_default();
            *last = last.max(self.workshop.rig.simulation().arrival());
            self.agenda.add(*last, (to, Step::Arrive(message)));
        }
        mail.outcomes.into_iter().for_each(|outcome| self.outcomes.add(outcome));
    }

    fn take_step(&mut self, number: usize, step: Step<M::Message>) {
        let messages = match (step, &mut self.inboxes[number]) {
            (Step::Arrive(message), Some(inbox)) => return inbox.push(message),
            (Step::Arrive(message), None) => vec![message],
            (Step::Finish(mail), inbox) => {
                let messages = inbox.take().unwrap_or_default();
                self.busy -= 1;
                let has_outcome = !mail.outcomes.is_empty();
                self.send(number, mail);
                if has_outcome {
                    // The caller has the outcome before this member goes on.
                    (self.inboxes[number], self.busy) = (Some(messages), self.busy + 1);
                    return self
                        .agenda
                        .add(self.workshop.rig.simulation().time(), (number, Step::Finish(Mail::default())));
                } else if messages.is_empty() && self.seats[number].next == Next::Never {
                    return;
                }
                messages
            }
        };
        let mut mail = Mail::default();
        self.workshop.spell(&mut self.seats[number], messages, &mut mail);
        (self.inboxes[number], self.busy) = (Some(Vec::new()), self.busy + 1);
        self.agenda.add(self.workshop.rig.simulation().time(), (number, Step::Finish(mail)));
    }
}

impl<M: Member> Run for Processors<M> {
    fn next(&mut self) -> Outcome {
        while self.outcomes.held.is_empty() && !self.outcomes.is_over {
            let (time, (number, step)) = self.agenda.take().expect("some member can always go on");
            self.workshop.rig.begin_step(time, self.busy > 1);
            self.take_step(number, step);
            self.statistics.elapsed = crate::machines::simulation::duration(time);
        }
        self.outcomes.take()
    }

    fn block(&self) {}

    fn abort(&mut self) -> Statistics {
        self.outcomes.is_over = true;
        let mut inboxes: Vec<_> = self.inboxes.drain(..).map(Option::unwrap_or_default).collect();
        while let Some((_, (number, step))) = self.agenda.take() {
            match step {
                Step::Arrive(message) => inboxes[number].push(message),
                Step::Finish(mail) => mail.messages.into_iter().for_each(|(to, message)| inboxes[to].push(message)),
            }
        }
        self.workshop.dismiss(self.seats.drain(..).zip(inboxes), &mut self.statistics);
        self.statistics.clone()
    }
}

impl<M: Member> Drop for Processors<M> {
    fn drop(&mut self) {
        self.abort();
    }
}
