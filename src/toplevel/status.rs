//! The line that a long run shows about itself.

use super::console::Console;
use crate::machines::Pool;
use crate::platform::memory;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_secs(2);
const INTERVAL: Duration = Duration::from_millis(250);

/// Keeps the line up to date until it is dropped. The next flush erases it.
pub struct Status(Option<(Sender<()>, JoinHandle<()>)>);

/// To three figures, such as `1.25 M`.
fn rounded(mut value: f64) -> String {
    let mut prefixes = ["", "k", "M", "G", "T"].as_slice();
    while value >= 999.5 && prefixes.len() > 1 {
        (value, prefixes) = (value / 1000.0, &prefixes[1..]);
    }
    let places = if prefixes[0].is_empty() { 0 } else { 2usize.saturating_sub(value.log10() as usize) };
    format!("{value:.places$} {}", prefixes[0])
}

impl Status {
    pub fn start(console: &Arc<Console>, pool: &Arc<Pool>) -> Status {
        let (console, pool, (sender, receiver)) = (console.clone(), pool.clone(), channel());
        let is_wanted = console.can_draw && !console.is_json;
        let show = move || {
            let (start, activity) = (Instant::now(), &pool.activity);
            let (mut last, mut wait) = ((start, activity.calls.load(Relaxed)), DELAY);
            while receiver.recv_timeout(std::mem::replace(&mut wait, INTERVAL)) == Err(RecvTimeoutError::Timeout) {
                let now = (Instant::now(), activity.calls.load(Relaxed));
                let rate = rounded((now.1 - last.1) as f64 / (now.0 - last.0).as_secs_f64());
                let memory = rounded(memory::resident() as f64);
                let (seconds, busy) = (start.elapsed().as_secs_f64(), activity.busy.load(Relaxed));
                let (rate, workers) = (rate.trim_end(), pool.workers);
                console.show_status(&format!(
                    "{seconds:.1} s, {rate} calls/s, {memory}B, {busy} of {workers} workers busy"
                ));
                last = now;
            }
        };
        let thread = is_wanted.then(|| std::thread::Builder::new().stack_size(1 << 17).spawn(show).ok()).flatten();
        Status(thread.map(|thread| (sender, thread)))
    }
}

impl Drop for Status {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
