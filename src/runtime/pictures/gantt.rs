//! A timeline as a Gantt chart: a lane for each worker, with its tasks as bars and its marks under them.

use super::name_of;
use super::shapes::{GRID, label, legend, line, page, printable, rectangle};
use crate::engine::Program;
use crate::machines::timeline::{Mark, Timeline};
use std::time::Duration;
use svg::node::element::Title;

const WIDTH: f64 = 1000.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 40.0;
/// The five names with the most time get a colour each. The last colour is for all the others.
const TASK_COLOURS: [&str; 6] = ["#9ecae1", "#a1d99b", "#fdd0a2", "#cbc9e2", "#f4b6c2", "#d0d0d0"];
/// The colours of the marks, in the order of `Mark::ALL`.
const MARK_COLOURS: [&str; 6] = ["#009e73", "#0072b2", "#e69f00", "#cc79a7", "#d55e00", "#555"];

/// A round step of time that puts five to ten ticks on the axis, in nanoseconds.
fn tick(end: f64) -> f64 {
    let power = 10f64.powf((end / 10.0).max(1.0).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|step| end / step <= 10.0).unwrap_or(10.0 * power)
}

pub fn gantt_chart(timeline: &Timeline, title: &str, program: &Program) -> String {
    let (end, count) = ((timeline.end().as_nanos() as f64).max(1.0), timeline.lanes.len() as f64);
    let x = |time: Duration| LEFT + (RIGHT - LEFT) * (time.as_nanos() as f64 / end).min(1.0);
    let height = (640.0 / count).clamp(14.0, 40.0);
    let (bar, bottom) = (height * 0.55, TOP + height * count);
    let mut totals = std::collections::BTreeMap::<String, Duration>::new();
    for span in timeline.lanes.iter().flat_map(|lane| &lane.spans) {
        *totals.entry(name_of(span, program)).or_default() += span.length();
    }
    let mut names = Vec::from_iter(totals.keys());
    names.sort_by_key(|name| std::cmp::Reverse(totals[*name]));

    let mut chart = page(WIDTH, bottom + 76.0, title);
    for step in (0..).map(|number| f64::from(number) * tick(end)).take_while(|time| *time <= end) {
        let time = Duration::from_nanos(step as u64);
        chart = chart.add(line((x(time), TOP - 4.0), (x(time), bottom), GRID));
        let text = if step == 0.0 { "0".to_owned() } else { format!("{time:?}") };
        chart = chart.add(label(x(time), bottom + 15.0, &text, "middle"));
    }
    for (number, lane) in timeline.lanes.iter().enumerate() {
        let top = TOP + height * number as f64;
        chart = chart.add(label(LEFT - 6.0, top + bar / 2.0 + 4.0, &format!("worker {}", number + 1), "end"));
        for span in &lane.spans {
            let (name, width) = (name_of(span, program), x(span.end) - x(span.start));
            let colour = TASK_COLOURS[names.iter().take(5).position(|known| **known == name).unwrap_or(5)];
            let tip = Title::new(printable(&format!("{name}, {:?}", span.length())));
            chart = chart.add(rectangle(x(span.start), top, width.max(0.3), bar, colour).add(tip));
            if bar >= 14.0 && width > 8.0 + 7.0 * name.chars().count() as f64 {
                chart = chart.add(label(x(span.start) + 4.0, top + bar / 2.0 + 4.0, &name, "start"));
            }
        }
        // Marks go in three rows under the bars, with two kinds to a row.
        let row = (height - bar - 2.0) / 3.0;
        for (kind, marks) in lane.marks.iter().enumerate() {
            let mut columns: Vec<_> = marks.iter().map(|mark| x(mark.0).round()).collect();
            columns.dedup();
            for column in columns {
                let y = top + bar + row * (kind / 2) as f64;
                chart = chart.add(rectangle(column - 1.0, y, 2.0, row, MARK_COLOURS[kind]));
            }
        }
    }
    let mut short: Vec<String> = names.iter().take(5).map(|name| name.chars().take(18).collect()).collect();
    if names.len() > 5 {
        short.push("others".to_owned());
    }
    chart = legend(chart, (LEFT, bottom + 42.0), short.iter().map(String::as_str).zip(TASK_COLOURS));
    legend(chart, (LEFT, bottom + 62.0), Mark::ALL.into_iter().map(Mark::name).zip(MARK_COLOURS)).to_string()
}
