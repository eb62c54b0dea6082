//! The pieces that the SVG pictures are made of: a page with its title, shapes, labels and legends.

use svg::Document;
use svg::node::element::{Line, Rectangle, Text, Title};

const INK: &str = "#222";
pub const GRID: &str = "#ddd";
const MARGIN: f64 = 12.0;
const TITLE_SIZE: f64 = 13.0;
const TITLE_LINE_HEIGHT: f64 = 17.0;

/// Replaces control characters by spaces, because XML has no way to write most of them.
pub fn printable(text: &str) -> String {
    text.replace(|own: char| own.is_control() || matches!(own, '\u{fffe}' | '\u{ffff}'), " ")
}

/// Rounds to a hundredth of a pixel, which keeps the file small.
pub fn pixels(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

/// An upper estimate of a character's width, as a share of the font's size. The viewer chooses the font, so the true
/// width cannot be known. These figures hold for DejaVu Sans, which is among the widest in common use.
fn width_of(character: char) -> f64 {
    match character {
        ' ' | ',' | '.' | ':' | ';' | '\'' | '(' | ')' | '[' | ']' | '|' | 'f' | 'i' | 'j' | 'l' | 'r' | 't' => 0.42,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 1.0,
        'a'..='z' | '0'..='9' => 0.64,
        _ if character.is_ascii() => 0.84,
        _ => 1.1,
    }
}

/// Breaks text into lines that are no wider than `room` times the font's size. It breaks at spaces where it can.
fn wrap(text: &str, room: f64) -> Vec<String> {
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0.0);
    for word in text.split_inclusive(' ') {
        let mut needed: f64 = word.chars().map(width_of).sum();
        for character in word.chars() {
            if used + needed.max(width_of(character)) > room && !line.is_empty() {
                lines.push(std::mem::take(&mut line));
                used = 0.0;
            }
            line.push(character);
            used += width_of(character);
            needed = 0.0;
        }
    }
    lines.push(line);
    lines
}

/// A white page with a title. The last line of the title is always at the same place. Any others lie above the origin,
/// where the page grows to hold them, so what is drawn on it need not know how long the title is.
pub fn page(width: f64, height: f64, title: &str) -> Document {
    let lines = wrap(&printable(title), (width - 2.0 * MARGIN) / TITLE_SIZE);
    let top = TITLE_LINE_HEIGHT * (1.0 - lines.len() as f64);
    let height = height - top;
    let mut page = Document::new()
        .set("viewBox", (0, top, width, height))
        .set("width", width)
        .set("height", height)
        .set("font-family", "sans-serif")
        .set("font-size", 12)
        .set("fill", INK)
        .add(Title::new(printable(title)))
        .add(rectangle(0.0, top, width, height, "white"));
    for (number, line) in lines.iter().enumerate() {
        let y = top + 22.0 + TITLE_LINE_HEIGHT * number as f64;
        page = page.add(label(MARGIN, y, line.trim_end(), "start").set("font-size", TITLE_SIZE));
    }
    page
}

pub fn rectangle(x: f64, y: f64, width: f64, height: f64, colour: &str) -> Rectangle {
    Rectangle::new()
        .set("x", pixels(x))
        .set("y", pixels(y))
        .set("width", pixels(width))
        .set("height", pixels(height))
        .set("fill", colour)
}

pub fn line((x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) -> Line {
    Line::new()
        .set("x1", pixels(x1))
        .set("y1", pixels(y1))
        .set("x2", pixels(x2))
        .set("y2", pixels(y2))
        .set("stroke", colour)
}

pub fn label(x: f64, y: f64, text: &str, anchor: &str) -> Text {
    Text::new(printable(text)).set("x", pixels(x)).set("y", pixels(y)).set("text-anchor", anchor)
}

/// A row of names, each after a patch of its colour.
pub fn legend<'a>(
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
