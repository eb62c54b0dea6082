//! Timelines and plots, as the text of files.

mod gantt;
mod plot;
mod trace;

pub use gantt::gantt_chart;
pub use plot::{Point, speedup_plot};
pub use trace::chrome_trace;

use crate::engine::Program;
use crate::ir::Visibility;
use crate::machines::timeline::Span;
use svg::Document;
use svg::node::element::{Line, Rectangle, Text, Title};

const INK: &str = "#222";
const GRID: &str = "#ddd";

fn name_of(span: &Span, program: &Program) -> String {
    let known = span.procedure.filter(|&id| program.procedure(id).heading.visibility != Visibility::Hidden);
    known.map_or("task".to_owned(), |id| program.written_name(id))
}

/// XML has no way to write most control characters.
fn printable(text: &str) -> String {
    text.replace(|own: char| own.is_control() || matches!(own, '\u{fffe}' | '\u{ffff}'), " ")
}

/// To a hundredth of a pixel, which keeps the file small.
fn pixels(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

fn page(width: f64, height: f64, title: &str) -> Document {
    let room = (width / 7.5) as usize;
    let shown = if title.chars().count() > room {
        String::from_iter(title.chars().take(room - 1)) + "…"
    } else {
        title.to_owned()
    };
    let document = Document::new().set("viewBox", (0, 0, width, height)).set("width", width).set("height", height);
    let document = document.set("font-family", "sans-serif").set("font-size", 12).set("fill", INK);
    document
        .add(Title::new(printable(title)))
        .add(rectangle(0.0, 0.0, width, height, "white"))
        .add(label(12.0, 22.0, &shown, "start").set("font-size", 13))
}

fn rectangle(x: f64, y: f64, width: f64, height: f64, colour: &str) -> Rectangle {
    Rectangle::new()
        .set("x", pixels(x))
        .set("y", pixels(y))
        .set("width", pixels(width))
        .set("height", pixels(height))
        .set("fill", colour)
}

fn line((x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) -> Line {
    Line::new()
        .set("x1", pixels(x1))
        .set("y1", pixels(y1))
        .set("x2", pixels(x2))
        .set("y2", pixels(y2))
        .set("stroke", colour)
}

fn label(x: f64, y: f64, text: &str, anchor: &str) -> Text {
    Text::new(printable(text)).set("x", pixels(x)).set("y", pixels(y)).set("text-anchor", anchor)
}

/// A row of names, each after a patch of its colour.
fn legend<'a>(
    mut document: Document,
    (mut x, y): (f64, f64),
    entries: impl Iterator<Item = (&'a str, &'a str)>,
) -> Document {
    for (name, colour) in entries {
        document = document.add(rectangle(x, y - 10.0, 11.0, 11.0, colour)).add(label(x + 15.0, y, name, "start"));
        x += 30.0 + 7.0 * name.chars().count() as f64;
    }
    document
}
