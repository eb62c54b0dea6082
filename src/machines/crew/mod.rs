//! Workers that each keep their own state, and deal with each other by messages.
//!
//! The token and OPAL machines are made of these. They answer in any order, so there are no turns: an
//! answer is held for the caller as soon as it is found, and the first error ends the run.

mod simulated;
mod threads;

use super::rig::Rig;
use super::statistics::WorkerStatistics;
use super::timeline::Mark;
use super::{Machine, Outcome, Pool, Run, Statistics};
use crate::engine::meter::Effort;
use crate::engine::{Presence, Program};
use crate::ir::ProcId;
use crate::term::control::{Supervisor, check_interrupts};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

pub trait Member: Send + 'static {
    type Message: Send;

    /// What a timeline shows for receiving a message, if anything.
    fn mark(message: &Self::Message) -> Option<Mark>;
    fn receive(&mut self, message: Self::Message);
    /// Does a little work, and says when to come back if no message comes first.
    fn work(&mut self, mail: &mut Mail<Self::Message>) -> Next;
    fn progress(&self) -> Progress;
    /// Gives up its work, and adds what it did to the statistics of the run.
    fn finish(&mut self, busy: Duration, statistics: &mut Statistics);
}

/// What a member has done so far.
pub struct Progress {
    pub statistics: WorkerStatistics,
    /// The tokens or processes that it has made, and those that it has dropped unfinished.
    pub forks: u64,
    pub prunings: u64,
    /// The one that it came to last.
    pub procedure: Option<ProcId>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Next {
    Now,
    Never,
}

/// What a member sends during one spell of work.
pub struct Mail<M> {
    pub messages: Vec<(usize, M)>,
    pub outcomes: Vec<Outcome>,
}

impl<M> Default for Mail<M> {
    fn default() -> Mail<M> {
        Mail { messages: Vec::new(), outcomes: Vec::new() }
    }
}

/// The members that an idle one asks for work: few, and every other is a few of these steps away.
pub fn neighbours(member: usize, count: usize) -> impl Iterator<Item = usize> {
    (0..count.next_power_of_two().ilog2()).map(move |power| (member + count - (1 << power)) % count)
}

pub fn start<M: Member>(program: &Arc<Program>, pool: &Arc<Pool>, machine: Machine, members: Vec<M>) -> Box<dyn Run> {
    let workshop = Workshop {
        pool: pool.clone(),
        rig: Rig::new(program, pool, machine),
        supervisor: Supervisor::new(&program.control),
        program: Presence::new(program),
    };
    let seat = |(number, member)| Seat { number, member, next: Next::Now, busy: Duration::ZERO };
    let seats = members.into_iter().enumerate().map(seat).collect();
    match workshop.rig.is_simulated() {
        true => Box::new(simulated::Processors::new(workshop, seats)),
        false => Box::new(threads::Threads::new(workshop, seats)),
    }
}

/// What the members of one run have in common.
struct Workshop {
    pool: Arc<Pool>,
    rig: Rig,
    supervisor: Supervisor,
    program: Presence,
}

struct Seat<M> {
    number: usize,
    member: M,
    next: Next,
    busy: Duration,
}

/// The outcomes that the caller has not taken yet.
#[derive(Default)]
struct Outcomes {
    held: VecDeque<Outcome>,
    is_over: bool,
}

impl Outcomes {
    fn add(&mut self, outcome: Outcome) {
        if !self.is_over {
            self.is_over = !matches!(outcome, Outcome::Answer(_));
            // An abort does not wait behind the answers that are held.
            if let Outcome::Stopped(_) = outcome {
                self.held.clear();
            }
            self.held.push_back(outcome);
        }
    }

    fn take(&mut self) -> Outcome {
        let mut outcome = self.held.pop_front().unwrap_or(Outcome::Exhausted);
        if let Outcome::Answer(answer) = &mut outcome {
            answer.may_have_more = !matches!(self.held.front(), Some(Outcome::Exhausted));
        }
        outcome
    }
}

impl Workshop {
    /// Has a member take its messages and do a spell of work.
    fn spell<M: Member>(&self, seat: &mut Seat<M>, messages: Vec<M::Message>, mail: &mut Mail<M::Message>) {
        let (rig, start, mut before) = (&self.rig, self.rig.now(), seat.member.progress());
        messages.iter().filter_map(M::mark).for_each(|mark| rig.mark(seat.number, mark));
        let work = || {
            messages.into_iter().for_each(|message| seat.member.receive(message));
            check_interrupts();
            seat.member.work(mail)
        };
        match self.pool.activity.while_busy(|| self.supervisor.run(work)) {
            Ok(next) => seat.next = next,
            Err(reason) => mail.outcomes.push(Outcome::Stopped(reason)),
        }
        let after = seat.member.progress();
        let copied = (after.statistics.bytes_copied - before.statistics.bytes_copied) as u64 / 8;
        self.program.meter.add(|| Effort { copied, ..Effort::default() });
        self.pool.activity.report(after.statistics.calls, &mut before.statistics.calls);
        seat.busy += rig.now() - start;
        rig.span(seat.number, start, after.procedure);
        let marks = [
            (after.forks > before.forks, Mark::Fork),
            (after.prunings > before.prunings, Mark::Pruning),
            (after.statistics.collections > before.statistics.collections, Mark::Collection),
            (seat.next == Next::Never, Mark::Suspension),
        ];
        marks.into_iter().filter(|mark| mark.0).for_each(|mark| rig.mark(seat.number, mark.1));
    }

    fn stop(&self) {
        self.supervisor.killed.store(true, Relaxed);
    }

    fn dismiss<M: Member>(&self, seats: impl Iterator<Item = (Seat<M>, Vec<M::Message>)>, statistics: &mut Statistics) {
        for (mut seat, inbox) in seats {
            inbox.into_iter().for_each(|message| seat.member.receive(message));
            // Cleanup goals may run here, and can be interrupted.
            let _ = Supervisor::new(&self.supervisor.control).run(|| seat.member.finish(seat.busy, statistics));
        }
        self.rig.complete(statistics);
    }
}
