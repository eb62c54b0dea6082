//! The plot of `bbl speedup`. One panel shows speed-up against processors, and the other shows where the time goes.

use super::shapes::{GRID, label, legend, line, page, pixels, rectangle};
use crate::machines::Statistics;
use svg::node::element::Circle;

const TOP: f64 = 64.0;
const SIDE: f64 = 340.0;
const BOTTOM: f64 = TOP + SIDE;
/// The left edges of the two panels.
const CURVE: f64 = 60.0;
const BARS: f64 = 500.0;
const PREDICTED: &str = "#0072b2";
const MEASURED: &str = "#d55e00";
const IDEAL: &str = "#999";
const SHARE_COLOURS: [&str; 5] = ["#009e73", "#d55e00", "#e69f00", "#cc79a7", "#ddd"];

/// The results for one number of processors.
pub struct Point {
    pub processors: usize,
    pub predicted: f64,
    pub measured: Option<f64>,
    /// The shares of the simulated time, in the order of `Statistics::SHARES`.
    pub shares: [f64; 5],
}

pub fn speedup_plot(points: &[Point], query: &str) -> String {
    // Both axes are logarithmic, in whole doublings.
    let values = || {
        points
            .iter()
            .flat_map(|point| [point.processors as f64, point.predicted])
            .chain(points.iter().filter_map(|point| point.measured))
    };
    let (low, high) =
        (values().fold(1.0, f64::min).max(1e-4).log2().floor(), values().fold(2.0, f64::max).log2().ceil());
    let most = points.last().map_or(2, |point| point.processors.max(2)) as f64;
    let x = |processors: f64| CURVE + SIDE * processors.log2() / most.log2();
    let y = |speedup: f64| BOTTOM - SIDE * (speedup.log2().max(low) - low) / (high - low);
    let dot = |processors: usize, speedup| {
        Circle::new().set("cx", pixels(x(processors as f64))).set("cy", pixels(y(speedup)))
    };

    let mut plot = page(940.0, BOTTOM + 72.0, query).add(label(CURVE, TOP - 12.0, "speed-up", "start"));
    for power in low as i32..=high as i32 {
        let level = y(2f64.powi(power));
        let text = if power < 0 { format!("1/{}", 1 << -power) } else { (1u64 << power.min(62)).to_string() };
        plot = plot.add(line((CURVE, level), (CURVE + SIDE, level), GRID));
        plot = plot.add(label(CURVE - 8.0, level + 4.0, &text, "end"));
    }
    plot = plot.add(line((x(1.0), y(1.0)), (x(most), y(most)), IDEAL).set("stroke-dasharray", "4 4"));
    for pair in points.windows(2) {
        let [from, to] = [&pair[0], &pair[1]].map(|point| (x(point.processors as f64), y(point.predicted)));
        plot = plot.add(line(from, to, PREDICTED).set("stroke-width", 2));
    }
    let column = (SIDE + 60.0) / points.len() as f64;
    for (number, point) in points.iter().enumerate() {
        let (name, left, mut top) = (point.processors.to_string(), BARS + column * number as f64, BOTTOM);
        plot = plot.add(dot(point.processors, point.predicted).set("r", 4).set("fill", PREDICTED));
        if let Some(measured) = point.measured {
            let ring = dot(point.processors, measured).set("r", 7).set("fill", "none");
            plot = plot.add(ring.set("stroke", MEASURED).set("stroke-width", 2));
        }
        for middle in [x(point.processors as f64), left + column / 2.0] {
            plot = plot.add(label(middle, BOTTOM + 20.0, &name, "middle"));
        }
        for (share, colour) in point.shares.into_iter().zip(SHARE_COLOURS) {
            top -= SIDE * share;
            plot = plot.add(rectangle(left + 0.1 * column, top, 0.8 * column, SIDE * share, colour));
        }
    }
    for share in [0, 50, 100] {
        let level = BOTTOM + 4.0 - SIDE * f64::from(share) / 100.0;
        plot = plot.add(label(BARS - 4.0, level, &format!("{share}%"), "end"));
    }
    plot = plot.add(label(BARS, TOP - 12.0, "where the simulated time goes", "start"));
    for middle in [CURVE + SIDE / 2.0, BARS + SIDE / 2.0 + 30.0] {
        plot = plot.add(label(middle, BOTTOM + 38.0, "processors", "middle"));
    }
    plot = legend(
        plot,
        (CURVE, BOTTOM + 60.0),
        [("simulated", PREDICTED), ("measured", MEASURED), ("ideal", IDEAL)].into_iter(),
    );
    legend(plot, (BARS, BOTTOM + 60.0), Statistics::SHARES.into_iter().zip(SHARE_COLOURS)).to_string()
}
