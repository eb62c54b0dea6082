//! A crew whose members have a thread each.

use super::{Mail, Member, Next, Outcomes, Seat, Workshop};
use crate::machines::{Outcome, Run, Statistics};
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::sync::Arc;
use std::time::Instant;

/// How many answers may be found ahead of their being asked for.
const HELD: usize = 1024;
/// The member that the thread asking for answers runs.
const CALLER: usize = 0;

pub struct Threads<M: Member> {
    shared: Arc<Shared<M>>,
    statistics: Statistics,
}

struct Shared<M: Member> {
    workshop: Workshop,
    state: Mutex<State<M>>,
    wakers: Vec<Condvar>,
}

struct State<M: Member> {
    /// `None` while a thread has it.
    seats: Vec<Option<Seat<M>>>,
    inboxes: Vec<Vec<M::Message>>,
    outcomes: Outcomes,
    is_resting: bool,
}

impl<M: Member> Threads<M> {
    pub(super) fn new(workshop: Workshop, seats: Vec<Seat<M>>) -> Threads<M> {
        let (inboxes, wakers) = seats.iter().map(|_| (Vec::new(), Condvar::new())).unzip();
        let state = State {
            seats: seats.into_iter().map(Some).collect(),
            inboxes,
            outcomes: Outcomes::default(),
            is_resting: true,
        };
        Threads {
            shared: Arc::new(Shared { workshop, state: Mutex::new(state), wakers }),
            statistics: Statistics::default(),
        }
    }
}

impl<M: Member> Shared<M> {
    fn wake_all(&self) {
        self.wakers.iter().for_each(|waker| _ = waker.notify_one());
    }

    fn serve(&self, mut seat: Seat<M>, state: &mut MutexGuard<State<M>>) {
        if let Err(reason) = self.workshop.program.control.survive(|| self.work(&mut seat, state)) {
            self.deliver(&mut Mail { outcomes: vec![Outcome::Stopped(reason)], ..Mail::default() }, state);
        }
        let number = seat.number;
        state.seats[number] = Some(seat);
        self.wakers[CALLER].notify_one();
    }

    fn work(&self, seat: &mut Seat<M>, state: &mut MutexGuard<State<M>>) {
        let (mut mail, number) = (Mail::default(), seat.number);
        while !(state.outcomes.is_over || state.is_resting || number == CALLER && !state.outcomes.held.is_empty()) {
            if state.outcomes.held.len() >= HELD || seat.next == Next::Never && state.inboxes[number].is_empty() {
                self.wakers[number].wait(state);
                continue;
            }
            let messages = std::mem::take(&mut state.inboxes[number]);
            MutexGuard::unlocked(state, || self.workshop.spell(seat, messages, &mut mail));
            self.deliver(&mut mail, state);
        }
    }

    fn deliver(&self, mail: &mut Mail<M::Message>, state: &mut State<M>) {
        for (to, message) in mail.messages.drain(..) {
            state.inboxes[to].push(message);
            self.wakers[to].notify_one();
        }
        for outcome in mail.outcomes.drain(..) {
            state.outcomes.add(outcome);
            self.wakers[CALLER].notify_one();
        }
        // The caller may be deep in a built-in that never ends.
        state.outcomes.is_over.then(|| self.workshop.stop());
    }
}

impl<M: Member> Run for Threads<M> {
    fn next(&mut self) -> Outcome {
        let (shared, start) = (&self.shared, Instant::now());
        let mut state = shared.state.lock();
        if std::mem::take(&mut state.is_resting) {
            for seat in &mut state.seats[1..] {
                let (shared, seat) = (shared.clone(), seat.take().expect("every member is at rest"));
                let threads =
                    self.shared.workshop.pool.threads().expect("a crew has one member unless the pool has threads");
                threads.spawn(move || shared.serve(seat, &mut shared.state.lock()));
            }
        }
        let seat = state.seats[CALLER].take().expect("only this thread takes it");
        shared.serve(seat, &mut state);
        let outcome = state.outcomes.take();
        if [0, HELD / 2].contains(&state.outcomes.held.len()) {
            shared.wake_all();
        }
        self.statistics.elapsed += start.elapsed();
        outcome
    }

    fn block(&self) {
        let mut state = self.shared.state.lock();
        state.is_resting = true;
        self.shared.wake_all();
        self.shared.wakers[CALLER].wait_while(&mut state, |state| state.seats.iter().any(Option::is_none));
    }

    fn abort(&mut self) -> Statistics {
        self.shared.state.lock().outcomes.is_over = true;
        self.shared.workshop.stop();
        self.block();
        let mut state = self.shared.state.lock();
        let (seats, inboxes) = (std::mem::take(&mut state.seats), std::mem::take(&mut state.inboxes));
        drop(state);
        self.shared.workshop.dismiss(seats.into_iter().flatten().zip(inboxes), &mut self.statistics);
        self.statistics.clone()
    }
}

impl<M: Member> Drop for Threads<M> {
    fn drop(&mut self) {
        self.abort();
    }
}
