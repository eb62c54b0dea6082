//! What each worker did when.
//!
//! When there is too much, the timeline is made coarser: short spans that lie close together are joined,
//! and so are marks of one kind. So it covers a whole run of any length in bounded space.

use crate::ir::ProcId;
use std::time::Duration;

const MOST_ITEMS: usize = 20_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// Work has been made that another worker may take.
    Fork,
    Join,
    /// The worker has taken work that another made.
    HandOver,
    Suspension,
    Pruning,
    Collection,
}

impl Mark {
    pub const ALL: [Mark; 6] =
        [Mark::Fork, Mark::Join, Mark::HandOver, Mark::Suspension, Mark::Pruning, Mark::Collection];

    pub fn name(self) -> &'static str {
        ["fork", "join", "hand-over", "suspension", "pruning", "collection"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub struct Span {
    pub start: Duration,
    pub end: Duration,
    /// Where the task was when it was first looked at.
    pub procedure: Option<ProcId>,
}

#[derive(Clone, Default)]
pub struct Lane {
    pub spans: Vec<Span>,
    /// By kind. Each is a time, and how many it stands for.
    pub marks: [Vec<(Duration, u64)>; Mark::ALL.len()],
}

#[derive(Clone)]
pub struct Timeline {
    pub lanes: Vec<Lane>,
    /// What is shorter than this may have been joined with its neighbours.
    pub grain: Duration,
    items: usize,
}

impl Timeline {
    pub(super) fn new(workers: usize) -> Timeline {
        Timeline { lanes: vec![Lane::default(); workers], grain: Duration::ZERO, items: 0 }
    }

    pub fn end(&self) -> Duration {
        self.lanes.iter().filter_map(|lane| lane.spans.last()).map(|span| span.end).max().unwrap_or_default()
    }

    pub(super) fn span(&mut self, worker: usize, start: Duration, end: Duration, procedure: Option<ProcId>) {
        self.lanes[worker].spans.push(Span { start, end, procedure });
        self.keep_small();
    }

    pub(super) fn mark(&mut self, worker: usize, time: Duration, mark: Mark) {
        self.lanes[worker].marks[mark as usize].push((time, 1));
        self.keep_small();
    }

    fn keep_small(&mut self) {
        self.items += 1;
        if self.items > MOST_ITEMS {
            self.coarsen();
            while self.items > MOST_ITEMS / 2 {
                self.grain = (2 * self.grain).max(Duration::from_nanos(16));
                self.coarsen();
            }
        }
    }

    fn coarsen(&mut self) {
        let grain = self.grain;
        for lane in &mut self.lanes {
            lane.spans.dedup_by(|next, last| {
                let is_short = next.end - next.start < grain || last.procedure == next.procedure;
                let joins = is_short && next.start.saturating_sub(last.end) <= grain;
                last.end = if joins { next.end } else { last.end };
                joins
            });
            for marks in &mut lane.marks {
                marks.dedup_by(|next, last| {
                    let joins = next.0.saturating_sub(last.0) <= grain;
                    last.1 += if joins { next.1 } else { 0 };
                    joins
                });
            }
        }
        self.items =
            self.lanes.iter().map(|lane| lane.spans.len() + lane.marks.iter().map(Vec::len).sum::<usize>()).sum();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_is_covered_in_bounded_space() {
        let mut timeline = Timeline::new(1024);
        for step in 0..500_000 {
            let (worker, start) = (step as usize % 1024, Duration::from_micros(step));
            timeline.span(worker, start, start + Duration::from_micros(1), Some(ProcId(step as u32)));
            timeline.mark(worker, start, Mark::ALL[step as usize / 1024 % 6]);
        }
        let marks = timeline.lanes.iter().flat_map(|lane| lane.marks.iter().flatten());
        assert_eq!((marks.map(|mark| mark.1).sum::<u64>(), timeline.end()), (500_000, Duration::from_millis(500)));
        assert!(timeline.items <= MOST_ITEMS);
    }
}
