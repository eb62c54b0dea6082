//! The order in which an element runs its seeds and engines.
//!
//! The agenda is a stack. The newest item runs first, which makes a search depth-first and keeps it small. But then an
//! endless generator could bury the very seed whose answer would cancel it. Two rules prevent that:
//!
//! - A seed goes under its elder siblings, so goals and clauses start in the order in which they are written.
//! - After each *period*, an item that has been waiting gets a *priority boost*: for a short time the items above it
//!   are passed over. Each boost goes to the next item down, until all have had one.

use super::messages::{Address, Continuation, ProcessId};
use std::collections::VecDeque;

/// The effort between two boosts, in calls, when no engine is waiting, when one is, and when more are. A boost may
/// start an engine on a seed, which can then no longer go to an idle element. So boosts get rarer as engines pile up.
const PERIODS: [i64; 3] = [1 << 20, 1 << 24, 1 << 26];
/// A boost may also open another branch of processes. So for each this many items the period grows by the shortest of
/// `PERIODS`, and a blind search opens new branches ever more slowly.
const ITEMS_PER_PERIOD: usize = 64;
/// A period is this many times as long as a boost.
const PERIOD_TO_BOOST: i64 = 8;
/// How many items below one sibling are searched for the next.
const REACH: usize = 64;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum ReadyProcess {
    /// A seed that is to start.
    Sprout(ProcessId),
    /// A process whose engine is to run.
    Solve(ProcessId),
}

/// What siblings have in common. The goals of an AND process are one family, and its combinations another.
#[derive(Clone, Copy, PartialEq)]
pub struct Family {
    parent: ProcessId,
    listener: ProcessId,
}

struct Item {
    work: ReadyProcess,
    family: Family,
    /// Whether it was here when the present round of boosts began, and has not run since.
    is_owed_boost: bool,
}

pub struct Agenda {
    /// The top of the stack is at the back.
    items: VecDeque<Item>,
    /// During a boost, how many items at the top are passed over.
    passed_over: usize,
    /// The effort that is left of this period or boost.
    left: i64,
}

impl ReadyProcess {
    pub fn id(self) -> ProcessId {
        let (ReadyProcess::Sprout(id) | ReadyProcess::Solve(id)) = self;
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
        Agenda { items: VecDeque::new(), passed_over: 0, left: PERIODS[0] }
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
        self.items.len() - self.passed_over
    }

    /// Adds a seed under its elder siblings. An engine always goes on top, since it may be in the middle of a line of
    /// output.
    pub fn add(&mut self, work: ReadyProcess, family: Family) {
        let is_elder = |item: &Item| item.family == family && item.work.id() < work.id();
        let mut place = self.top();
        while let ReadyProcess::Sprout(_) = work
            && let Some(distance) = self.items.range(..place).rev().take(REACH).position(is_elder)
        {
            place -= distance + 1;
        }
        self.items.insert(place, Item { work, family, is_owed_boost: false });
    }

    pub fn spend(&mut self, effort: i64) {
        self.left -= effort;
    }

    /// Takes the item to run next. With `must_stay` no boost begins or ends, so the branch that ran last goes on.
    pub fn next(&mut self, must_stay: bool) -> Option<ReadyProcess> {
        let is_due = self.left <= 0 && !must_stay;
        if self.passed_over > 0 && (is_due || self.top() == 0) {
            (self.passed_over, self.left) = (0, self.period());
        } else if is_due {
            self.start_boost();
        }
        self.items.remove(self.top().checked_sub(1)?).map(|item| item.work)
    }

    /// A round of boosts goes from the top down, so that what a sequential run would do soonest comes first.
    fn start_boost(&mut self) {
        let next_owed = |items: &VecDeque<Item>| items.iter().rev().skip(1).position(|item| item.is_owed_boost);
        if next_owed(&self.items).is_none() {
            for item in &mut self.items {
                item.is_owed_boost = true;
            }
        }
        self.passed_over = next_owed(&self.items).map_or(0, |count| count + 1);
        self.left = self.period() / if self.passed_over > 0 { PERIOD_TO_BOOST } else { 1 };
    }

    fn period(&self) -> i64 {
        let engines =
            self.items.iter().rev().skip(1).filter(|item| matches!(item.work, ReadyProcess::Solve(_))).count();
        PERIODS[engines.min(PERIODS.len() - 1)] + PERIODS[0] * (self.items.len() / ITEMS_PER_PERIOD) as i64
    }

    /// Removes the seed that would run last, of those that `can_move`.
    pub fn take_last_seed(&mut self, can_move: impl Fn(ProcessId) -> bool) -> Option<ProcessId> {
        let place = self.items.iter().position(|item| matches!(item.work, ReadyProcess::Sprout(id) if can_move(id)))?;
        self.passed_over -= usize::from(place >= self.top());
        self.items.remove(place).map(|item| item.work.id())
    }
}

#[cfg(test)]
mod tests {
    use super::ReadyProcess::{Solve, Sprout};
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
        for id in 0..engines as ProcessId {
            agenda.add(Solve(id), family(id));
        }
        for _ in 0..100_000 {
            let work = agenda.next(must_stay).unwrap();
            shares[work.id() as usize] += 1;
            agenda.spend(1 << 15);
            agenda.add(work, family(work.id()));
        }
        shares
    }

    #[test]
    fn every_endless_engine_gets_boosts_and_the_top_one_most_of_the_time() {
        for engines in [2, 3, 20] {
            let shares = shares(engines, false);
            assert!(shares.iter().all(|&share| share > 0) && shares[engines - 1] > 85_000, "{shares:?}");
        }
    }

    #[test]
    fn there_are_no_boosts_while_it_must_stay() {
        assert_eq!(shares(3, true), [0, 0, 100_000]);
    }
}
