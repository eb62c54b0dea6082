//! The status line: the time, speed, memory and busy workers that a long run shows while it lasts.

use super::console::Console;
use crate::platform::memory;
use crate::runtime::Monitor;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// A run that is shorter than this shows no status line.
const DELAY: Duration = Duration::from_secs(2);
const INTERVAL: Duration = Duration::from_millis(250);

/// Keeps the status line up to date until it is dropped. The next flush of the console erases the line.
pub struct Status {
    /// The thread that draws the line, and a sender that ends the thread when it is dropped.
    updater: Option<(Sender<()>, JoinHandle<()>)>,
}

/// A number to three figures with a metric prefix, such as `1.25 M`.
fn rounded(mut value: f64) -> String {
    let mut prefixes = ["", "k", "M", "G", "T"].as_slice();
    while value >= 999.5 && prefixes.len() > 1 {
        (value, prefixes) = (value / 1000.0, &prefixes[1..]);
    }
    let places = if prefixes[0].is_empty() { 0 } else { 2usize.saturating_sub(value.log10() as usize) };
    format!("{value:.places$} {}", prefixes[0])
}

impl Status {
    pub fn start(console: &Arc<Console>, monitor: Monitor) -> Status {
        if !console.can_draw || console.is_json {
            return Status { updater: None };
        }
        let console = console.clone();
        let (sender, stop) = channel();
        let thread = std::thread::Builder::new().stack_size(1 << 17).spawn(move || update(&console, &monitor, &stop));
        Status { updater: thread.ok().map(|thread| (sender, thread)) }
    }
}

/// Draws the line again and again, until the sender of `stop` is dropped.
fn update(console: &Console, monitor: &Monitor, stop: &Receiver<()>) {
    let start = Instant::now();
    let (mut last_time, mut last_calls) = (start, monitor.calls());
    let mut wait = DELAY;
    while stop.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let (time, calls) = (Instant::now(), monitor.calls());
        let rate = rounded((calls - last_calls) as f64 / (time - last_time).as_secs_f64());
        console.show_status(&format!(
            "{:.1} s, {} calls/s, {}B, {} of {} workers busy",
            start.elapsed().as_secs_f64(),
            rate.trim_end(),
            rounded(memory::resident() as f64),
            monitor.busy_workers(),
            monitor.workers()
        ));
        (last_time, last_calls) = (time, calls);
        wait = INTERVAL;
    }
}

impl Drop for Status {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.updater.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
