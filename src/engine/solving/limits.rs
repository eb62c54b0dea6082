//! Limits on the time and on the calls that a goal may take.
//!
//! The limits in force are a list in a global variable, so backtracking and exceptions restore them. The engine looks
//! at them only between slices, and ends a slice early to be exact about calls. Each is a term `limit(Kind, End)`:
//!
//! | Kind | `End` is | Once that has passed |
//! | --- | --- | --- |
//! | `time` | a time in microseconds | it throws `time_limit_exceeded`, and `End` becomes `passed` |
//! | `calls` | a count of calls | it throws `inference_limit_exceeded`, and `End` becomes `passed` |
//! | `share` | a count of calls, which sleep uses up too | it throws `'$share_spent'` at every call, caught or not |
//!
//! Each engine counts its own calls, so no work under a limit of calls is given away.

use crate::engine::{Engine, Reach};
use crate::term::{Cell, Fallible, Fault, Tag, sym};
use std::sync::LazyLock;
use std::time::Instant;

/// The calls that a second of sleep stands for, in a share.
const CALLS_PER_SECOND: f64 = 1e7;

static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);

fn microseconds() -> i64 {
    EPOCH.elapsed().as_micros() as i64
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Time,
    Calls,
    Share,
}

#[derive(Clone, Copy)]
struct Limit {
    record: Cell,
    kind: Kind,
    end: i64,
}

impl Engine {
    /// The list of the limits in force, innermost first.
    pub fn limits(&self) -> Cell {
        self.global(sym::LIMITS).unwrap_or(Cell::NIL)
    }

    pub fn set_limits(&mut self, limits: Cell) {
        self.set_global(sym::LIMITS, (limits != Cell::NIL).then_some(limits));
    }

    /// Has a limit end this many microseconds or calls from now. Backtracking does not undo that.
    pub fn start_limit(&mut self, record: Cell, amount: i64) {
        let now = if self.kind_of(record) == Kind::Time { microseconds() } else { self.unshared_calls() as i64 };
        self.heap.set_argument(record, 1, Cell::int(now + amount.min(i64::MAX >> 5)));
        self.poll_soon();
    }

    fn kind_of(&self, record: Cell) -> Kind {
        match self.symbols().name(self.heap.resolve(self.heap.arguments(record)[0]).name()) {
            "time" => Kind::Time,
            "calls" => Kind::Calls,
            _ => Kind::Share,
        }
    }

    /// Those of a list that have not passed.
    fn running(&self, limits: Cell) -> impl Iterator<Item = Limit> {
        std::iter::successors(self.heap.pair(limits), |&(_, rest)| self.heap.pair(rest)).filter_map(|(record, _)| {
            let record = self.heap.resolve(record);
            let end = self.heap.resolve(self.heap.arguments(record)[1]);
            end.is(Tag::Int).then(|| Limit { record, kind: self.kind_of(record), end: end.as_int() })
        })
    }

    pub(in crate::engine) fn has_limits(&self) -> bool {
        self.limits() != Cell::NIL
    }

    #[inline]
    pub(super) fn counts_calls(&self) -> bool {
        self.has_limits() && self.calls_allowed() != isize::MAX
    }

    /// The calls that may be made before a limit passes.
    pub(in crate::engine) fn calls_allowed(&self) -> isize {
        let ends = self.running(self.limits()).filter(|limit| limit.kind != Kind::Time).map(|limit| limit.end);
        ends.min().map_or(isize::MAX, |end| (end - self.unshared_calls() as i64).max(0) as isize)
    }

    /// Whether backtracking to the choice point at this height would put a limit of calls in force.
    pub(in crate::engine) fn counts_calls_at(&self, height: usize) -> bool {
        let node = &self.choices[height];
        let Some(cell) = self.global_cell(sym::LIMITS).filter(|cell| cell * 8 < node.heap) else { return false };
        let first_change = self.trail[node.trail..].iter().find(|undo| undo.at == cell * 8);
        let content = first_change.map_or(self.heap[cell], |undo| undo.old);
        self.heap.pair(content).is_some_and(|(limits, _)| self.running(limits).any(|limit| limit.kind != Kind::Time))
    }

    /// Gives the exception of the outermost limit that has passed, if any has.
    pub fn check_limits(&mut self) -> Fallible<()> {
        let has_passed = |limit: &Limit| match limit.kind {
            Kind::Time => self.has_turn() && microseconds() >= limit.end,
            Kind::Calls | Kind::Share => self.unshared_calls() as i64 >= limit.end,
        };
        let Some(limit) = self.running(self.limits()).filter(has_passed).last() else { return Ok(()) };
        let ball = match limit.kind {
            Kind::Time => {
                // Branches have copies of the limit, and it must pass only once.
                self.may_reach(Reach::Program);
                "time_limit_exceeded"
            }
            Kind::Calls => "inference_limit_exceeded",
            Kind::Share => "$share_spent",
        };
        if limit.kind != Kind::Share {
            let passed = Cell::atom(self.symbols().intern("passed"));
            self.heap.set_argument(limit.record, 1, passed);
        }
        Fault::Ball(Cell::atom(self.symbols().intern(ball))).into()
    }

    /// The engine is about to sleep.
    pub fn charge_for_sleep(&mut self, seconds: f64) {
        let shares: Vec<_> = self.running(self.limits()).filter(|limit| limit.kind == Kind::Share).collect();
        for Limit { record, end, .. } in shares {
            let calls = ((seconds * CALLS_PER_SECOND) as i64).clamp(0, end);
            self.heap.set_argument(record, 1, Cell::int(end - calls));
        }
    }
}
