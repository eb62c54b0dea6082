//! Ctrl-C.
//!
//! The dialogue runs on a thread of its own, so it appears at once whatever the workers are in the
//! middle of. They pause at their next check for interrupts.

use super::console::{Console, say};
use crate::engine::Debugger;
use crate::engine::debugger::Gait;
use crate::platform::terminal::{CONTROL_C, CONTROL_D, Keys};
use crate::platform::{process, signals};
use crate::runtime::{Interrupter, Runtime};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

pub const INTERRUPTED: u8 = 130;
const QUESTION: &str = "Interrupted: (a)bort (c)ontinue (t)race (d)ebug (e)xit (h)elp? ";
const HELP: &str = "
  a, Ctrl-C   stop the query; the program stays as it is
  c           go on as if nothing had happened
  t           enter the debugger at the next call
  d           go on to the next spy point
  e, Ctrl-D   leave bbl
";

pub struct Interrupts {
    console: Arc<Console>,
    /// The runtime that is interrupted.
    target: Mutex<(Interrupter, Arc<Debugger>)>,
    /// Whether there is a run to interrupt. The dialogue holds the lock, and with it the terminal.
    is_busy: Mutex<bool>,
    /// The signals that no dialogue has answered yet.
    signals: AtomicUsize,
}

impl Interrupts {
    pub fn install(console: &Arc<Console>, runtime: &Runtime, is_interactive: bool) -> Arc<Interrupts> {
        let interrupts = Arc::new(Interrupts {
            console: console.clone(),
            target: Mutex::new((runtime.interrupter(), runtime.program.debugger.clone())),
            is_busy: Mutex::new(true),
            signals: AtomicUsize::new(0),
        });
        let handler = interrupts.clone();
        signals::on_interrupt(move || {
            if !is_interactive {
                handler.leave();
            } else if handler.signals.fetch_add(1, SeqCst) == 0 {
                let own = handler.clone();
                if std::thread::Builder::new().spawn(move || own.dialogue()).is_err() {
                    handler.dialogue();
                }
            }
        });
        interrupts
    }

    pub fn follow(&self, runtime: &Runtime) {
        *self.target.lock() = (runtime.interrupter(), runtime.program.debugger.clone());
    }

    /// Lets `read` have the terminal. Ctrl-C is then for it to deal with.
    pub fn while_idle<T>(&self, read: impl FnOnce() -> T) -> T {
        *self.is_busy.lock() = false;
        let result = read();
        *self.is_busy.lock() = true;
        result
    }

    /// Forgets a request that came too late for the run it was meant for.
    pub fn clear(&self) {
        let _no_dialogue = self.is_busy.lock();
        let (interrupter, debugger) = &*self.target.lock();
        interrupter.0.reset();
        debugger.end_query();
    }

    fn leave(&self) -> ! {
        // The flush may wait for ever on a full pipe, so it gets a thread that can be left behind.
        let (console, (done, wait)) = (self.console.clone(), std::sync::mpsc::channel());
        let _ = std::thread::Builder::new().spawn(move || {
            let _held = console.hold(Duration::from_millis(200));
            let _ = done.send(());
            std::thread::sleep(Duration::MAX);
        });
        let _ = wait.recv_timeout(Duration::from_millis(400));
        process::exit(INTERRUPTED)
    }

    fn dialogue(&self) {
        let is_busy = self.is_busy.lock();
        if *is_busy {
            let (interrupter, debugger) = &*self.target.lock();
            interrupter.0.set_paused(true);
            match self.ask() {
                "abort" => interrupter.abort(),
                "trace" => debugger.change(|settings| settings.gait = Gait::Creep),
                "debug" => debugger.change(|settings| settings.gait = Gait::Leap),
                "exit" => self.leave(),
                _ => {}
            }
            interrupter.0.set_paused(false);
        } else {
            self.signals.store(0, SeqCst);
        }
    }

    fn ask(&self) -> &'static str {
        let (keys, _quiet) = (Keys::open(), self.console.hold(Duration::from_millis(50)));
        say(&format!("\n{QUESTION}"));
        let choice = loop {
            match keys.read_within(Duration::from_millis(30)).map(|key| key.to_ascii_lowercase()) {
                Some(b'a' | CONTROL_C) => break "abort",
                Some(b'c') => break "continue",
                Some(b't') => break "trace",
                Some(b'd') => break "debug",
                Some(b'e' | CONTROL_D) => break "exit",
                Some(b'h' | b'?') => say(&format!("help{HELP}{QUESTION}")),
                _ if self.signals.load(SeqCst) > 1 => break "abort",
                _ => {}
            }
        };
        // A Ctrl-C from here on is a new one, and must not be mistaken for this one's second.
        self.signals.store(0, SeqCst);
        drop(keys);
        say(&format!("{choice}\n"));
        choice
    }
}
