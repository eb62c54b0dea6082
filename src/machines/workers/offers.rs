//! Offering work for idle workers to steal.
//!
//! The oldest work goes first, because it is likely to be the largest. That is either a part of a parallel form, or the
//! alternatives of a choice point. The [`Throttle`] says how often an offer may be made.

use super::running::RunningTask;
use super::tasks::Runnable;
use super::throttle::Throttle;
use crate::engine::meter::Effort;
use crate::engine::{Job, TaskId};
use crate::ir::ProcId;
use crate::machines::Machine;
use crate::machines::timeline::Mark;
use crate::term::control::attempt;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// A choice point whose alternatives could be stolen.
#[derive(Clone, Copy)]
struct OpenNode {
    height: usize,
    /// What a split would copy. It also serves as a measure of how deep in the search the choice point is.
    bytes: usize,
    /// How long it will be until the throttle allows the split.
    wait: Duration,
}

impl RunningTask {
    /// Offers work while more is wanted. Parts are cheap, so several may go at once, but only one branch does. An eager
    /// run always wants more, so it makes one offer after each slice.
    pub(super) fn offer_work(&mut self) {
        while self.scheduler.tasks_wanted.load(Relaxed) > 0 {
            let was_part = self.offer_oldest();
            if !was_part || self.scheduler.pool.is_eager {
                break;
            }
        }
    }

    /// Makes a task of a pcall, which the graph machine wants on an engine of its own even if no worker is idle.
    pub(super) fn start_pcall(&mut self, ticket: usize) {
        let child = self.scheduler.next_task.fetch_add(1, Relaxed);
        if let Some(job) = self.engine().start_pcall(child, ticket) {
            let (name, now) = (self.name_of_part(&job), self.record_fork(job.input.bytes()));
            self.scheduler.state.lock().tasks.add(child, Some(self.task), name, Runnable::New(job), None, now);
        }
    }

    /// Offers the oldest work of the kinds that this machine shares. Returns whether it has offered a part.
    fn offer_oldest(&mut self) -> bool {
        let scheduler = &self.scheduler;
        let is_early = !scheduler.pool.is_eager && self.next_offer.is_some_and(|next| scheduler.rig.now() < next);
        if is_early || scheduler.program.debugger.is_on() {
            return false;
        }
        let start = self.begin_look();
        let child = self.scheduler.next_task.fetch_add(1, Relaxed);
        let found = self.find_node(start);
        let node = found.filter(|node| node.wait.is_zero());
        let depth = node.map_or(usize::MAX, |node| node.bytes);
        self.scheduler.depths[self.worker].store(depth, Relaxed);
        let is_outbid = node.is_some() && self.scheduler.has_better_victims(depth);
        if self.scheduler.machine != Machine::Aurora
            && let Some(job) = self.engine().offer_fork(child, node.map_or(usize::MAX, |node| node.height))
        {
            self.offer_part(child, job, start);
            return true;
        }
        match found {
            Some(node) if !node.wait.is_zero() => self.put_off_offers(start, node.wait),
            Some(_) if is_outbid => {}
            Some(node) => self.offer_branch(child, node, start),
            // A new branch is about to make its first choice points, and idle workers are waiting for those.
            None if self.engine().is_young() => {}
            None => self.put_off_offers(start, Duration::ZERO),
        }
        false
    }

    fn find_node(&mut self, now: Duration) -> Option<OpenNode> {
        if !matches!(self.scheduler.machine, Machine::Auto | Machine::Aurora) {
            return None;
        }
        let (height, bytes) = self.engine().find_node()?;
        if self.scheduler.pool.is_eager {
            return Some(OpenNode { height, bytes, wait: Duration::ZERO });
        }
        let ahead = if self.engine().has_turn() { Duration::ZERO } else { now - self.start };
        let wait = self.scheduler.state.lock().tasks.throttle.wait_for_split(bytes, now, ahead);
        Some(OpenNode { height, bytes, wait })
    }

    fn offer_part(&mut self, child: TaskId, job: Job, start: Duration) {
        let now = self.record_fork(job.input.bytes());
        let (name, cost) = (self.name_of_part(&job), now - start);
        let mut state = self.scheduler.state.lock();
        self.next_offer = Some(now + state.tasks.throttle.after_offer(cost));
        state.tasks.add(child, Some(self.task), name, Runnable::New(job), Some(cost), now);
        self.scheduler.publish_demand(&mut state);
    }

    fn offer_branch(&mut self, child: TaskId, node: OpenNode, start: Duration) {
        let scheduler = self.scheduler.clone();
        let spare_stack = || scheduler.state.lock().spare_stacks.pop();
        let Ok(branch) = attempt(|| self.engine().split(child, node.height, spare_stack)) else {
            // If an interrupt stopped the copy, the engine will meet it too. If memory ran out, it keeps the work.
            return self.put_off_offers(start, Duration::ZERO);
        };
        let now = self.record_fork(node.bytes);
        let (name, has_turn) = (self.name_of_branch(node.height), self.engine().has_turn());
        let mut state = scheduler.state.lock();
        self.next_offer = None;
        state.tasks.throttle.pay_for_split(now - start, has_turn);
        state.tasks.add(child, Some(self.task), name, Runnable::Begun(branch), None, now);
        scheduler.publish_demand(&mut state);
    }

    fn name_of_part(&self, job: &Job) -> ProcId {
        self.scheduler.namer.as_ref().and_then(|namer| namer.of_part(job)).unwrap_or(self.name)
    }

    /// If none of the user's procedures is waiting for the choice point, the query or the part itself made the call.
    fn name_of_branch(&self, height: usize) -> ProcId {
        let (Some(namer), Some(engine)) = (&self.scheduler.namer, &self.engine) else { return self.name };
        let users = namer.nearest(engine.procedures_at_node(height));
        users.or_else(|| self.scheduler.state.lock().tasks.job_name(self.task)).unwrap_or(self.name)
    }

    /// Accounts for work that has been copied for another worker, and returns the time.
    fn record_fork(&mut self, bytes: usize) -> Duration {
        self.bytes_copied += bytes;
        self.scheduler.program.meter.add(|| Effort { copied: bytes as u64 / 8, switches: 1, ..Effort::default() });
        self.mark(Mark::Fork);
        self.scheduler.rig.now()
    }

    /// Accounts for a search of the engine's stacks, and returns the time at which it begins.
    pub(super) fn begin_look(&self) -> Duration {
        let start = self.scheduler.rig.now();
        self.scheduler.program.meter.add(|| Effort { looks: 1, ..Effort::default() });
        start
    }

    /// When to search the stacks again, after a search that began at `start` and has just ended.
    pub(super) fn after_look(&self, start: Duration) -> Duration {
        let now = self.scheduler.rig.now();
        now + Throttle::after_look(now - start)
    }

    fn put_off_offers(&mut self, start: Duration, wait: Duration) {
        self.next_offer = Some(self.after_look(start) + wait);
    }
}
