//! A record of what each worker did and when, from which `--timeline` draws its pictures.
//!
//! Each worker has a *lane*. A *span* in it is a stretch of time spent on one task, and a *mark* is an event. When
//! there are too many, the timeline is made coarser: short spans that lie close together are joined, and so are marks
//! of one kind. So it covers a whole run of any length in bounded space.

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
    /// The call that the task began with, as `naming.rs` finds it. A hidden procedure stands for the query.
    pub name: ProcId,
}

impl Span {
    pub fn length(&self) -> Duration {
        self.end - self.start
    }

    /// Grows to cover the next span if that is close, and either has the same name or is short as this one is. A long
    /// span never takes in other tasks, or one name would spread over the whole lane. Returns whether it has grown.
    fn absorb(&mut self, next: &Span, grain: Duration) -> bool {
        let are_short = self.length() < grain && next.length() < grain;
        let joins = next.start.saturating_sub(self.end) <= grain && (are_short || self.name == next.name);
        if joins {
            if next.length() > self.length() {
                self.name = next.name;
            }
            self.end = next.end;
        }
        joins
    }
}

#[derive(Clone, Default)]
pub struct Lane {
    pub spans: Vec<Span>,
    /// One list for each kind of mark. An entry is a time, and the number of marks that were joined there.
    pub marks: [Vec<(Duration, u64)>; Mark::ALL.len()],
}

#[derive(Clone)]
pub struct Timeline {
    pub lanes: Vec<Lane>,
    /// Items that are shorter or closer than this may have been joined.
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

    pub(super) fn span(&mut self, worker: usize, start: Duration, end: Duration, name: ProcId) {
        self.lanes[worker].spans.push(Span { start, end, name });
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
            lane.spans.dedup_by(|next, last| last.absorb(next, grain));
            for marks in &mut lane.marks {
                marks.dedup_by(|next, last| {
                    let joins = next.0.saturating_sub(last.0) <= grain;
                    if joins {
                        last.1 += next.1;
                    }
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
            timeline.span(worker, start, start + Duration::from_micros(1), ProcId(step as u32));
            timeline.mark(worker, start, Mark::ALL[step as usize / 1024 % 6]);
        }
        let marks = timeline.lanes.iter().flat_map(|lane| lane.marks.iter().flatten());
        assert_eq!((marks.map(|mark| mark.1).sum::<u64>(), timeline.end()), (500_000, Duration::from_millis(500)));
        assert!(timeline.items <= MOST_ITEMS);
    }

    #[test]
    fn a_coarse_timeline_keeps_the_names_of_tasks_where_they_ran() {
        let mut timeline = Timeline::new(1);
        for step in 0..100_000 {
            let name = ProcId(step as u32 % 2 + if step < 50_000 { 0 } else { 2 });
            timeline.span(0, Duration::from_micros(step), Duration::from_micros(step + 1), name);
        }
        let name_at = |millis| {
            let span = timeline.lanes[0].spans.iter().find(|span| span.end > Duration::from_millis(millis));
            span.unwrap().name.0
        };
        assert!(name_at(25) < 2 && name_at(75) >= 2);
    }
}
