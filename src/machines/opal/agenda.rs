//! The order in which an element does its work.
//!
//! The newest goes first, which makes a search depth-first and keeps it small. Alone, that would let an endless
//! generator bury the very seed that is to cancel it. So a seed goes behind its elder siblings, and after each
//! *period* the top is set aside for a short *turn*, in which something that has been waiting runs.

use super::messages::{Address, Continuation, ProcessId};
use std::collections::VecDeque;

/// The effort between two turns, in calls, by how many engines are waiting. A turn may start another engine, on a
/// seed that can then no longer go to an idle element, so turns are frequent only while they find quick work.
const PERIODS: [i64; 3] = [1 << 20, 1 << 24, 1 << 26];
/// A turn may also open another branch of processes. The period grows by the shortest for each this many items,
/// so that a blind search opens ever fewer.
const ITEMS_PER_PERIOD: usize = 64;
/// How many times as long as a turn a period is.
const PERIOD_TO_TURN: i64 = 8;
/// How far below one sibling to look for the next.
const REACH: usize = 64;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Work {
    Sprout(ProcessId),
    Solve(ProcessId),
}

/// What siblings have in common. The goals of an AND process are one family, and its combinations another.
#[derive(Clone, Copy, PartialEq)]
pub struct Family {
    parent: ProcessId,
    listener: ProcessId,
}

struct Item {
    work: Work,
    family: Family,
    /// Whether it was here when the present round of turns began.
    is_owed_turn: bool,
}

pub struct Agenda {
    /// The next to run is last.
    items: VecDeque<Item>,
    /// During a turn, how many items at the top are passed over.
    set_aside: usize,
    /// The effort left of this period or turn.
    left: i64,
}

impl Work {
    fn id(self) -> ProcessId {
        let (Work::Sprout(id) | Work::Solve(id)) = self;
        id
    }
}

impl Family {
    pub fn of(failure: Address, success: Continuation) -> Family {
        Family { parent: failure.process, listener: success.to.process }
    }
}

impl Default for Agenda {
    fn default() -> Agenda {
        Agenda { items: VecDeque::new(), set_aside: 0, left: PERIODS[0] }
    }
}

impl Agenda {
    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    fn top(&self) -> usize {
        self.items.len() - self.set_aside
    }

    /// An engine always goes on top, since it may be in the middle of a line of output.
    pub fn add(&mut self, work: Work, family: Family) {
        let is_elder = |item: &Item| item.family == family && item.work.id() < work.id();
        let mut place = self.top();
        while let Work::Sprout(_) = work
            && let Some(distance) = self.items.range(..place).rev().take(REACH).position(is_elder)
        {
            place -= distance + 1;
        }
        self.items.insert(place, Item { work, family, is_owed_turn: false });
    }

    pub fn spend(&mut self, effort: i64) {
        self.left -= effort;
    }

    /// With `must_stay`, it keeps to the branch that ran last for as long as that has work.
    pub fn next(&mut self, must_stay: bool) -> Option<Work> {
        let is_due = self.left <= 0 && !must_stay;
        if self.set_aside > 0 && (is_due || self.top() == 0) {
            (self.set_aside, self.left) = (0, self.period());
        } else if is_due {
            self.start_turn();
        }
        self.items.remove(self.top().checked_sub(1)?).map(|item| item.work)
    }

    /// A round goes from the top down, so that what a sequential run would do soonest comes first.
    fn start_turn(&mut self) {
        let passed_over = |items: &VecDeque<Item>| items.iter().rev().skip(1).position(|item| item.is_owed_turn);
        if passed_over(&self.items).is_none() {
            self.items.iter_mut().for_each(|item| item.is_owed_turn = true);
        }
        self.set_aside = passed_over(&self.items).map_or(0, |count| count + 1);
        self.left = self.period() / if self.set_aside > 0 { PERIOD_TO_TURN } else { 1 };
    }

    fn period(&self) -> i64 {
        let engines = self.items.iter().rev().skip(1).filter(|item| matches!(item.work, Work::Solve(_))).count();
        PERIODS[engines.min(PERIODS.len() - 1)] + PERIODS[0] * (self.items.len() / ITEMS_PER_PERIOD) as i64
    }

    /// Removes the seed that would run last, of those that `can_move`.
    pub fn take_last_seed(&mut self, can_move: impl Fn(ProcessId) -> bool) -> Option<ProcessId> {
        let place = self.items.iter().position(|item| matches!(item.work, Work::Sprout(id) if can_move(id)))?;
        self.set_aside -= usize::from(place >= self.top());
        self.items.remove(place).map(|item| item.work.id())
    }
}

#[cfg(test)]
mod tests {
    use super::Work::{Solve, Sprout};
    use super::*;

    fn family(parent: ProcessId) -> Family {
        Family { parent, listener: 0 }
    }

    #[test]
    fn the_newest_family_goes_first_and_its_eldest_first() {
        let mut agenda = Agenda::default();
        for (id, parent) in [(10, 1), (11, 1), (20, 2), (21, 2), (12, 1)] {
            agenda.add(Sprout(id), family(parent));
        }
        assert_eq!(agenda.take_last_seed(|id| id != 12), Some(11));
        assert_eq!(Vec::from_iter(std::iter::from_fn(|| agenda.next(false))), [20, 21, 10, 12].map(Sprout));
    }

    /// The effort that each of some endless engines gets. The last is on top.
    fn shares(engines: usize, must_stay: bool) -> Vec<usize> {
        let (mut agenda, mut shares) = (Agenda::default(), vec![0; engines]);
        (0..engines as ProcessId).for_each(|id| agenda.add(Solve(id), family(id)));
        for _ in 0..100_000 {
            let work = agenda.next(must_stay).unwrap();
            shares[work.id() as usize] += 1;
            agenda.spend(1 << 15);
            agenda.add(work, family(work.id()));
        }
        shares
    }

    #[test]
    fn every_endless_engine_gets_turns_and_the_top_one_most_of_the_time() {
        for engines in [2, 3, 20] {
            let shares = shares(engines, false);
            assert!(shares.iter().all(|&share| share > 0) && shares[engines - 1] > 85_000, "{shares:?}");
        }
    }

    #[test]
    fn there_are_no_turns_while_it_must_stay() {
        assert_eq!(shares(3, true), [0, 0, 100_000]);
    }
}
