//! Pictures of runs, as the text of files: timelines, and the plot of `bbl speedup`.

mod gantt;
mod plot;
mod shapes;
mod trace;

pub use plot::{Point, speedup_plot};

use super::Runtime;
use crate::engine::Program;
use crate::ir::Visibility;
use crate::machines::Statistics;
use crate::machines::timeline::Span;
use std::path::Path;

impl Runtime {
    /// Draws the timeline of a query that has ended, if one was kept. The picture is a Gantt chart if it is for a file
    /// whose name ends in `.svg`, and otherwise a Chrome trace. The caller writes the file.
    pub(crate) fn draw_timeline(&self, query: &str, statistics: &Statistics, file: &Path) -> Option<String> {
        let timeline = statistics.timeline.as_ref()?;
        let title = format!("{}: {}", query.trim(), statistics.summary());
        let is_chart = file.extension().is_some_and(|extension| extension == "svg");
        let draw = if is_chart { gantt::gantt_chart } else { trace::chrome_trace };
        Some(draw(timeline, &title, &self.program))
    }
}

fn name_of(span: &Span, program: &Program) -> String {
    match program.procedure(span.name).heading.visibility {
        Visibility::Hidden => "the query".to_owned(),
        Visibility::Library | Visibility::Own => program.written_name(span.name),
    }
}
