//! A *crew*: workers that each keep their own tasks, and deal with each other only by messages.
//!
//! The token and OPAL machines are crews. Each supplies a [`Member`], of which every worker has one. The crew repeats
//! three things for each member: it gives it the messages that have come, lets it work for one *quantum* (a short,
//! bounded time), and sends on its [`Mail`]. A member that is idle sleeps until a message comes. `threads.rs` does this
//! on threads, and `simulated.rs` in virtual time.
//!
//! These machines answer in any order, so no task waits for a turn. An answer is held for the caller as soon as it is
//! found, and the first error ends the run.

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

/// One worker's part of a machine: a processor of the token machine, or an element of the OPAL machine.
pub trait Member: Send {
    type Message: Send;

    /// What a timeline shows for receiving a message, if anything.
    fn mark(message: &Self::Message) -> Option<Mark>;
    fn receive(&mut self, message: Self::Message);
    /// Works for one quantum, and says whether it has more to do.
    fn work(&mut self, mail: &mut Mail<Self::Message>) -> Readiness;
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
}

/// Whether a member has work, or can sleep until a message comes.
#[derive(Clone, Copy, PartialEq)]
pub enum Readiness {
    Ready,
    Idle,
}

/// What a member has to say after one quantum.
pub struct Mail<M> {
    /// Each message comes with the number of the member that it is for.
    pub messages: Vec<(usize, M)>,
    pub outcomes: Vec<Outcome>,
    /// The names of the tasks that it ran, each with its effort. It is filled only if the run keeps a timeline.
    pub tasks: Vec<(ProcId, u64)>,
}

impl<M> Default for Mail<M> {
    fn default() -> Mail<M> {
        Mail { messages: Vec::new(), outcomes: Vec::new(), tasks: Vec::new() }
    }
}

impl<M> Mail<M> {
    /// Notes effort that went into a task. Tasks of one name that follow each other become one bar of the timeline.
    pub fn note_task(&mut self, name: ProcId, effort: u64) {
        match self.tasks.last_mut() {
            Some((last, total)) if *last == name => *total += effort,
            _ => self.tasks.push((name, effort)),
        }
    }
}

/// The members that an idle one asks for work: those 1, 2, 4, … places before it in a ring. They are few, and yet work
/// can get from any member to any other in a few hops.
pub fn neighbours(member: usize, count: usize) -> impl Iterator<Item = usize> {
    (0..count.next_power_of_two().ilog2()).map(move |power| (member + count - (1 << power)) % count)
}

/// Makes a run of these members. They begin to work when it is first asked for an answer.
pub fn start<M: Member + 'static>(
    program: &Arc<Program>,
    pool: &Arc<Pool>,
    machine: Machine,
    members: Vec<M>,
) -> Box<dyn Run> {
    let crew = Crew {
        pool: pool.clone(),
        rig: Rig::new(program, pool, machine),
        supervisor: Supervisor::new(&program.control),
        program: Presence::new(program),
    };
    let worker = |(number, member)| Worker { number, member, readiness: Readiness::Ready, busy: Duration::ZERO };
    let workers = members.into_iter().enumerate().map(worker).collect();
    if crew.rig.is_simulated() {
        Box::new(simulated::SimulatedCrew::new(crew, workers))
    } else {
        Box::new(threads::ThreadedCrew::new(crew, workers))
    }
}

/// What the members of one run have in common.
struct Crew {
    pool: Arc<Pool>,
    rig: Rig,
    supervisor: Supervisor,
    program: Presence,
}

/// A member, and what the crew knows about it.
struct Worker<M> {
    number: usize,
    member: M,
    readiness: Readiness,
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
            // The user should see an abort at once, so the answers that are still held are dropped.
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

impl Crew {
    /// Has a member take its messages and work for one quantum, and records what it did.
    fn run_quantum<M: Member>(&self, worker: &mut Worker<M>, messages: Vec<M::Message>, mail: &mut Mail<M::Message>) {
        let (rig, start, mut before) = (&self.rig, self.rig.now(), worker.member.progress());
        for mark in messages.iter().filter_map(M::mark) {
            rig.mark(worker.number, mark);
        }
        let work = || {
            for message in messages {
                worker.member.receive(message);
            }
            check_interrupts();
            worker.member.work(mail)
        };
        match self.pool.activity.while_busy(|| self.supervisor.run(work)) {
            Ok(readiness) => worker.readiness = readiness,
            Err(reason) => mail.outcomes.push(Outcome::Stopped(reason)),
        }
        let after = worker.member.progress();
        let copied = (after.statistics.bytes_copied - before.statistics.bytes_copied) as u64 / 8;
        self.program.meter.add(|| Effort { copied, ..Effort::default() });
        self.pool.activity.report(after.statistics.calls, &mut before.statistics.calls);
        worker.busy += rig.now() - start;
        rig.spans(worker.number, start, &mail.tasks);
        mail.tasks.clear();
        let marks = [
            (after.forks > before.forks, Mark::Fork),
            (after.prunings > before.prunings, Mark::Pruning),
            (after.statistics.collections > before.statistics.collections, Mark::Collection),
            (worker.readiness == Readiness::Idle, Mark::Suspension),
        ];
        for (has_happened, mark) in marks {
            if has_happened {
                rig.mark(worker.number, mark);
            }
        }
    }

    /// Makes every member stop at its next check for interrupts.
    fn stop(&self) {
        self.supervisor.killed.store(true, Relaxed);
    }

    /// Ends the run. Each member first gets its unread messages, since tasks in them may have cleanup goals.
    fn dismiss<M: Member>(
        &self,
        workers: impl Iterator<Item = (Worker<M>, Vec<M::Message>)>,
        statistics: &mut Statistics,
    ) {
        for (mut worker, inbox) in workers {
            for message in inbox {
                worker.member.receive(message);
            }
            // Cleanup goals may run here, and can be interrupted.
            let _ = Supervisor::new(&self.supervisor.control).run(|| worker.member.finish(worker.busy, statistics));
        }
        self.rig.complete(statistics);
    }
}
