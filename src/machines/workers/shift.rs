//! One worker's spell on one task.

use super::pace::Pace;
use super::tasks::{Assignment, ROOT, Signals, Work};
use super::{CALLER, Shared, State};
use crate::engine::meter::Effort;
use crate::engine::{Counters, Engine, Event, Job, Reply, TaskId};
use crate::ir::ProcId;
use crate::machines::timeline::Mark;
use crate::machines::{Activity, Machine};
use crate::term::control::{Stop, Supervisor, attempt, check_interrupts};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

pub struct Shift {
    shared: Arc<Shared>,
    pub supervisor: Supervisor,
    worker: usize,
    task: TaskId,
    signals: Arc<Signals>,
    /// A job becomes an engine outside the lock.
    job: Option<Job>,
    engine: Option<Box<Engine>>,
    has_turn: bool,
    is_started: bool,
    start: Duration,
    before: Counters,
    next_offer: Option<Duration>,
    next_check: Option<Duration>,
    bytes_copied: usize,
    reported_calls: u64,
    /// For the timeline.
    procedure: Option<ProcId>,
}

impl Shift {
    pub(super) fn begin(shared: &Arc<Shared>, worker: usize, state: &mut State) -> Option<Shift> {
        let Assignment { task, work, has_turn, offered_at, signals, next_offer } = state.tasks.find_work()?;
        shared.share_out(state);
        if let Some(time) = offered_at {
            state.tasks.workers[worker].tasks_taken += 1;
            shared.rig.is_simulated().then(|| shared.rig.simulation().wait_until(time.as_nanos() as f64));
            shared.rig.mark(worker, Mark::HandOver);
        }
        let is_switch = std::mem::replace(&mut state.last_tasks[worker], task) != task;
        shared.program.meter.add(|| Effort { switches: is_switch.into(), looks: 1, ..Effort::default() });
        let (job, engine) = match work {
            Work::New(job) => (Some(job), None),
            Work::Begun(engine) => (None, Some(engine)),
        };
        let before = engine.as_ref().map(|engine| engine.counters()).unwrap_or_default();
        Some(Shift {
            shared: shared.clone(),
            supervisor: Supervisor { control: shared.program.control.clone(), killed: signals.killed.clone() },
            worker,
            task,
            signals,
            job,
            engine,
            has_turn,
            is_started: false,
            start: shared.rig.now(),
            before,
            next_offer,
            next_check: None,
            bytes_copied: 0,
            reported_calls: before.calls,
            procedure: None,
        })
    }

    fn engine(&mut self) -> &mut Engine {
        self.engine.as_mut().expect("the shift has begun to compute")
    }

    fn mark(&self, mark: Mark) {
        self.shared.rig.mark(self.worker, mark);
    }

    fn meter_copy(&self, bytes: usize) {
        self.shared.program.meter.add(|| Effort { copied: bytes as u64 / 8, ..Effort::default() });
    }

    /// Runs the engine to its next event.
    pub(super) fn compute(&mut self) -> Event {
        if !std::mem::replace(&mut self.is_started, true) {
            if let Some(job) = self.job.take() {
                self.meter_copy(job.input.bytes());
                self.engine = Some(Engine::new(job));
            }
            let has_turn = self.has_turn;
            self.engine().set_turn(has_turn);
            if self.task == ROOT {
                self.engine().allow_holding_answers();
            }
            self.consider_commits();
        }
        let (collections, event) = (self.engine().counters().collections, self.engine().run());
        if self.shared.rig.keeps_timeline() {
            (collections != self.engine().counters().collections).then(|| self.mark(Mark::Collection));
            let is_unnamed = self.procedure.is_none() && matches!(event, Event::Poll);
            self.procedure = if is_unnamed { self.engine().whereabouts() } else { self.procedure };
        }
        event
    }

    /// Gives the event back if the engine must be put down for it.
    pub(super) fn react(&mut self, event: Event) -> Option<Event> {
        let event = match event {
            Event::PCall(ticket) => {
                let child = self.shared.next_task.fetch_add(1, Relaxed);
                if let Some(job) = self.engine().start_pcall(child, ticket) {
                    let now = self.hand_over(job.input.bytes());
                    self.shared.state.lock().tasks.add(child, Some(self.task), Work::New(job), None, now);
                }
                None
            }
            Event::Poll => (!self.check()).then_some(Event::Poll),
            // It is about to wait, and will not check again until it is woken.
            Event::NeedsTurn | Event::Join(_) | Event::DieBack(_) | Event::Commit(_) => {
                self.next_check = None;
                (!self.consider_commits()).then_some(event)
            }
            Event::Answer(ref answer) if self.task != ROOT => {
                // Once out of this heap, and once into its owner's.
                self.meter_copy(2 * answer.term.bytes());
                self.bytes_copied += answer.term.bytes();
                Some(event)
            }
            event => Some(event),
        };
        let killed = self.engine().take_killed();
        if !killed.is_empty() {
            let mut state = self.shared.state.lock();
            let count = state.tasks.len();
            killed.into_iter().for_each(|task| state.tasks.kill(task));
            (state.tasks.len() < count).then(|| self.mark(Mark::Pruning));
            self.shared.share_out(&mut state);
        }
        event
    }

    pub(super) fn end(mut self, event: Event, state: &mut State) {
        let (Shift { shared, worker, task, before, .. }, tasks) = (&self, &mut state.tasks);
        let (worker, task, counters) =
            (*worker, *task, self.engine.as_ref().map_or(*before, |engine| engine.counters()));
        tasks.charge(task, worker, shared.rig.now().saturating_sub(self.start), self.next_offer);
        shared.depths[worker].store(usize::MAX, Relaxed);
        shared.rig.span(worker, self.start, self.procedure);
        let statistics = &mut tasks.workers[worker];
        statistics.calls += counters.calls - before.calls;
        statistics.collections += counters.collections - before.collections;
        statistics.bytes_copied += self.bytes_copied;
        self.shared.pool.activity.report(counters.calls, &mut self.reported_calls);
        let spare = self.engine.as_mut().and_then(|engine| engine.take_spare_stack());
        if state.spare_stacks.len() < self.shared.pool.workers {
            state.spare_stacks.extend(spare);
        }
        match (event, self.engine.take()) {
            (Event::Stopped(Stop::Killed), _) => {}
            (Event::Stopped(reason), _) => state.stop = Some(reason),
            (_, None) => unreachable!("only an engine has other events"),
            (Event::Answer(answer), engine) => {
                let engine = engine.filter(|_| answer.may_have_more);
                tasks.reply(task, Reply::Answer(answer), engine);
            }
            (Event::Exhausted, _) => tasks.reply(task, Reply::Exhausted, None),
            (Event::Raised(exception), _) => tasks.reply(task, Reply::Raised(exception), None),
            (Event::Join(child), Some(engine)) => {
                self.mark(Mark::Join);
                tasks.join(task, engine, child);
            }
            (Event::DieBack(branch), Some(engine)) => {
                self.mark(Mark::Join);
                tasks.die_back(task, engine, branch);
            }
            (Event::Commit(commitment), Some(engine)) => tasks.prune(task, engine, commitment),
            (Event::NeedsTurn, Some(engine)) => {
                if !tasks.has_turn(task) {
                    tasks.workers[worker].suspensions += 1;
                    self.mark(Mark::Suspension);
                }
                tasks.synchronise(task, engine);
            }
            (Event::Poll | Event::PCall(_), Some(engine)) => tasks.suspend(task, engine),
        }
        if let Some(owner) = state.tasks.notice_stop(task) {
            state.last_tasks[worker] = owner;
        }
    }

    /// What a worker does between two slices of calls. Says whether to go on with this task.
    fn check(&mut self) -> bool {
        check_interrupts();
        let calls = self.engine().counters().calls;
        let shared = &self.shared;
        if calls > self.reported_calls + Activity::BATCH {
            shared.pool.activity.report(calls, &mut self.reported_calls);
        }
        if shared.pool.workers == 1 {
            return true;
        }
        let is_wanted = self.worker == CALLER && shared.caller_is_wanted.load(Relaxed);
        if is_wanted || shared.is_resting.load(Relaxed) || self.signals.must_yield.load(Relaxed) {
            return false;
        }
        if !self.consider_commits() {
            while self.shared.hungry.load(Relaxed) > 0 && self.offer() && !self.shared.pool.is_eager {}
        }
        // Eager runs have more tasks than workers, and one that loops must not starve the others.
        self.engine().has_turn() || !self.shared.pool.is_eager
    }

    /// Says whether the engine has given way to a branch.
    fn consider_commits(&mut self) -> bool {
        if !self.signals.is_asked.load(Relaxed) || self.next_check.is_some_and(|next| self.shared.rig.now() < next) {
            return false;
        }
        let (start, wishes) = (self.begin_look(), self.shared.state.lock().tasks.commitments(self.task));
        let has_given_way = wishes.into_iter().any(|(branch, commitment)| self.engine().give_way(branch, commitment));
        self.next_check = Some(self.after_failure(start));
        has_given_way
    }

    fn begin_look(&self) -> Duration {
        let start = self.shared.rig.now();
        self.shared.program.meter.add(|| Effort { looks: 1, ..Effort::default() });
        start
    }

    /// When to look again, after a look that began at `start`.
    fn after_failure(&self, start: Duration) -> Duration {
        let now = self.shared.rig.now();
        now + Pace::after_failure(now - start)
    }

    /// Accounts for work that has been copied for another worker, and gives the time.
    fn hand_over(&mut self, bytes: usize) -> Duration {
        self.bytes_copied += bytes;
        self.shared.program.meter.add(|| Effort { copied: bytes as u64 / 8, switches: 1, ..Effort::default() });
        self.mark(Mark::Fork);
        self.shared.rig.now()
    }

    /// Hands over the oldest work that the machine shares. True if that was a fork, which is cheap enough to repeat.
    fn offer(&mut self) -> bool {
        let is_early = !self.shared.pool.is_eager && self.next_offer.is_some_and(|next| self.shared.rig.now() < next);
        if is_early || self.shared.program.debugger.is_on() {
            return false;
        }
        let (shared, start) = (self.shared.clone(), self.begin_look());
        let (worker, has_turn) = (self.worker, self.engine().has_turn());
        let ahead = if has_turn { Duration::ZERO } else { start - self.start };
        let (child, engine) = (shared.next_task.fetch_add(1, Relaxed), self.engine());
        let node = matches!(shared.machine, Machine::Auto | Machine::Aurora).then(|| engine.find_node()).flatten();
        let wait = node.map(|(_, bytes)| {
            if shared.pool.is_eager {
                Duration::ZERO
            } else {
                shared.state.lock().tasks.pace.wait_for_split(bytes, start, ahead)
            }
        });
        let node = node.filter(|_| wait == Some(Duration::ZERO));
        let depth = node.map_or(usize::MAX, |node| node.1);
        shared.depths[worker].store(depth, Relaxed);
        let is_outbid = node.is_some() && shared.has_better_donors(depth);
        let job = (shared.machine != Machine::Aurora)
            .then(|| engine.offer_fork(child, node.map_or(usize::MAX, |node| node.0)))
            .flatten();
        let (work, bytes) = match (job, node) {
            (Some(job), _) => {
                let bytes = job.input.bytes();
                (Work::New(job), bytes)
            }
            (None, Some(_)) if is_outbid => return false,
            (None, Some((height, bytes))) => {
                match attempt(|| engine.split(child, height, || shared.state.lock().spare_stacks.pop())) {
                    Ok(branch) => (Work::Begun(branch), bytes),
                    // Whatever stopped the copy will stop the engine too, or else it can do the work itself.
                    Err(_) => return self.put_off_offers(start, Duration::ZERO),
                }
            }
            // A new branch is about to make its first nodes, and others are waiting for those.
            (None, None) if wait.is_none() && engine.is_young() => return false,
            (None, None) => return self.put_off_offers(start, wait.unwrap_or_default()),
        };
        let now = self.hand_over(bytes);
        let (cost, mut state) = (now - start, shared.state.lock());
        let is_part = matches!(work, Work::New(_));
        self.next_offer = is_part.then(|| now + state.tasks.pace.after_offer(cost));
        if !is_part {
            state.tasks.pace.pay_for_split(cost, has_turn);
        }
        state.tasks.add(child, Some(self.task), work, is_part.then_some(cost), now);
        shared.share_out(&mut state);
        is_part
    }

    fn put_off_offers(&mut self, start: Duration, wait: Duration) -> bool {
        self.next_offer = Some(self.after_failure(start) + wait);
        false
    }
}
