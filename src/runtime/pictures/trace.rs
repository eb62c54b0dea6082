//! A timeline in the Chrome trace format, which Perfetto opens.

use super::name_of;
use crate::engine::Program;
use crate::machines::timeline::{Mark, Timeline};
use serde_json::json;
use std::time::Duration;

pub fn chrome_trace(timeline: &Timeline, title: &str, program: &Program) -> String {
    let micros = |time: Duration| time.as_nanos() as f64 / 1000.0;
    // The key `ph` gives the kind of an event: `M` names a row, `X` is a bar, and `i` is a mark.
    let mut events = vec![json!({"ph": "M", "pid": 1, "name": "process_name", "args": {"name": title}})];
    for (worker, lane) in (1..).zip(&timeline.lanes) {
        let name = format!("worker {worker}");
        events.push(json!({"ph": "M", "pid": 1, "tid": worker, "name": "thread_name", "args": {"name": name}}));
        events.extend(lane.spans.iter().map(|span| {
            let (start, length) = (micros(span.start), micros(span.length()));
            json!({"ph": "X", "pid": 1, "tid": worker, "cat": "task", "name": name_of(span, program), "ts": start, "dur": length})
        }));
        for (kind, marks) in Mark::ALL.into_iter().zip(&lane.marks) {
            events.extend(marks.iter().map(|&(time, count)| {
                json!({"ph": "i", "s": "t", "pid": 1, "tid": worker, "name": kind.name(), "ts": micros(time), "args": {"count": count}})
            }));
        }
    }
    json!({"traceEvents": events, "otherData": {"grain_in_microseconds": micros(timeline.grain)}}).to_string()
}
