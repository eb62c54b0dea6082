//! Workers that each keep their own state, and deal with each other by messages.
//!
//! The token and OPAL machines are made of these. They answer in any order, so there are no turns: an
//! answer is held for the caller as soon as it is found, and the first error ends the run.

use super::{Outcome, Pool, Run, Statistics};
use crate::engine::{Presence, Program};
use crate::term::control::{Supervisor, checkpoint};
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// How many answers may be found ahead of their being asked for.
const HELD: usize = 1024;
/// The member that the thread asking for answers runs.
const CALLER: usize = 0;

pub trait Member: Send + 'static {
    type Message: Send;

    fn receive(&mut self, message: Self::Message);
    /// Does a little work, and says when to come back if no message comes first.
    fn work(&mut self, mail: &mut Mail<Self::Message>) -> Next;
    fn calls(&self) -> u64;
    /// Gives up its work, and adds what it did to the statistics of the run.
    fn finish(&mut self, busy: Duration, statistics: &mut Statistics);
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

pub struct Crew<M: Member> {
    shared: Arc<Shared<M>>,
    statistics: Statistics,
}

struct Shared<M: Member> {
    pool: Arc<Pool>,
    supervisor: Supervisor,
    state: Mutex<State<M>>,
    wakers: Vec<Condvar>,
    _presence: Presence,
}

struct State<M: Member> {
    /// `None` while a thread has it.
    members: Vec<Option<Seat<M>>>,
    inboxes: Vec<Vec<M::Message>>,
    outcomes: VecDeque<Outcome>,
    is_resting: bool,
    is_over: bool,
}

struct Seat<M> {
    member: M,
    next: Next,
    busy: Duration,
}

impl<M: Member> Crew<M> {
    pub fn new(program: &Arc<Program>, pool: &Arc<Pool>, members: Vec<M>) -> Crew<M> {
        let (inboxes, wakers) = members.iter().map(|_| (Vec::new(), Condvar::new())).unzip();
        let members = members.into_iter().map(|member| Some(Seat { member, next: Next::Now, busy: Duration::ZERO }));
        let state =
            State { members: members.collect(), inboxes, outcomes: VecDeque::new(), is_resting: true, is_over: false };
        let shared = Shared {
            pool: pool.clone(),
            supervisor: Supervisor::new(&program.control),
            state: Mutex::new(state),
            wakers,
            _presence: Presence::new(program),
        };
        Crew { shared: Arc::new(shared), statistics: Statistics::default() }
    }
}

impl<M: Member> Shared<M> {
    fn wake_all(&self) {
        self.wakers.iter().for_each(|waker| _ = waker.notify_one());
    }

    fn serve(&self, number: usize, mut seat: Seat<M>, state: &mut MutexGuard<State<M>>) {
        let mut mail = Mail::default();
        while !(state.is_over || state.is_resting || number == CALLER && !state.outcomes.is_empty()) {
            if state.outcomes.len() >= HELD || seat.next == Next::Never && state.inboxes[number].is_empty() {
                self.wakers[number].wait(state);
                continue;
            }
            let (messages, start) = (std::mem::take(&mut state.inboxes[number]), Instant::now());
            let mut calls = seat.member.calls();
            let work = || {
                messages.into_iter().for_each(|message| seat.member.receive(message));
                checkpoint();
                seat.member.work(&mut mail)
            };
            match MutexGuard::unlocked(state, || self.pool.activity.while_busy(|| self.supervisor.run(work))) {
                Ok(next) => seat.next = next,
                Err(reason) => mail.outcomes.push(Outcome::Stopped(reason)),
            }
            seat.busy += start.elapsed();
            self.pool.activity.report(seat.member.calls(), &mut calls);
            self.deliver(&mut mail, state);
        }
        state.members[number] = Some(seat);
        self.wakers[CALLER].notify_one();
    }

    fn deliver(&self, mail: &mut Mail<M::Message>, state: &mut State<M>) {
        for (to, message) in mail.messages.drain(..) {
            state.inboxes[to].push(message);
            self.wakers[to].notify_one();
        }
        for outcome in mail.outcomes.drain(..) {
            if !state.is_over {
                state.is_over = !matches!(outcome, Outcome::Answer(_));
                // An abort does not wait behind the answers that are held.
                if let Outcome::Stopped(_) = outcome {
                    state.outcomes.clear();
                }
                state.outcomes.push_back(outcome);
            }
            self.wakers[CALLER].notify_one();
        }
        // The caller may be deep in a built-in that never ends.
        self.supervisor.killed.fetch_or(state.is_over, Relaxed);
    }
}

impl<M: Member> Run for Crew<M> {
    fn next(&mut self) -> Outcome {
        let (shared, start) = (&self.shared, Instant::now());
        let mut state = shared.state.lock();
        if std::mem::take(&mut state.is_resting) {
            for number in 1..state.members.len() {
                let (shared, seat) = (shared.clone(), state.members[number].take().expect("every member is at rest"));
                let threads = self.shared.pool.threads().expect("a crew has one member unless the pool has threads");
                threads.spawn(move || shared.serve(number, seat, &mut shared.state.lock()));
            }
        }
        let seat = state.members[CALLER].take().expect("only this thread takes it");
        shared.serve(CALLER, seat, &mut state);
        let mut outcome = state.outcomes.pop_front().unwrap_or(Outcome::Exhausted);
        if let Outcome::Answer(answer) = &mut outcome {
            answer.may_have_more = !matches!(state.outcomes.front(), Some(Outcome::Exhausted));
        }
        if state.outcomes.len() == HELD / 2 || state.outcomes.is_empty() {
            shared.wake_all();
        }
        self.statistics.elapsed += start.elapsed();
        outcome
    }

    fn block(&self) {
        let mut state = self.shared.state.lock();
        state.is_resting = true;
        self.shared.wake_all();
        self.shared.wakers[CALLER].wait_while(&mut state, |state| state.members.iter().any(Option::is_none));
    }

    fn abort(&mut self) -> Statistics {
        self.shared.state.lock().is_over = true;
        self.shared.supervisor.killed.store(true, Relaxed);
        self.block();
        let mut state = self.shared.state.lock();
        let (seats, inboxes) = (std::mem::take(&mut state.members), std::mem::take(&mut state.inboxes));
        drop(state);
        for (mut seat, inbox) in seats.into_iter().flatten().zip(inboxes) {
            inbox.into_iter().for_each(|message| seat.member.receive(message));
            // Cleanup goals may run here, and can be interrupted.
            let supervisor = Supervisor::new(&self.shared.supervisor.control);
            let _ = supervisor.run(|| seat.member.finish(seat.busy, &mut self.statistics));
        }
        self.statistics.clone()
    }
}

impl<M: Member> Drop for Crew<M> {
    fn drop(&mut self) {
        self.abort();
    }
}
