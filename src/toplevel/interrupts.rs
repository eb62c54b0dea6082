//! Ctrl-C: pausing the run and asking the user what to do, or leaving if there is nobody to ask.
//!
//! The dialogue runs on a thread of its own, so it appears at once whatever the workers are in the middle of. They
//! pause at their next check for interrupts.

use super::INTERRUPTED;
use super::console::{Console, say};
use crate::platform::terminal::{CONTROL_C, CONTROL_D, Keys};
use crate::platform::{process, signals};
use crate::runtime::{Controller, Gait, Runtime};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

const QUESTION: &str = "Interrupted: (a)bort (c)ontinue (t)race (d)ebug (e)xit (h)elp? ";
const HELP: &str = "
  a, Ctrl-C   stop the query; the program stays as it is
  c           go on as if nothing had happened
  t           enter the debugger at the next call
  d           go on to the next spy point
  e, Ctrl-D   leave bbl
";

enum Choice {
    Abort,
    Continue,
    Trace,
    Debug,
    Exit,
}

pub struct Interrupts {
    console: Arc<Console>,
    /// The runtime that is interrupted.
    target: Mutex<Controller>,
    /// Whether there is a run to interrupt. The dialogue holds this lock while it lasts, so that nothing else starts to
    /// read the terminal.
    is_busy: Mutex<bool>,
    /// How many times Ctrl-C has been pressed since the last dialogue ended.
    signals: AtomicUsize,
}

impl Interrupts {
    pub fn install(console: &Arc<Console>, runtime: &Runtime, is_interactive: bool) -> Arc<Interrupts> {
        let interrupts = Arc::new(Interrupts {
            console: console.clone(),
            target: Mutex::new(runtime.controller()),
            is_busy: Mutex::new(true),
            signals: AtomicUsize::new(0),
        });
        let handler = interrupts.clone();
        signals::on_interrupt(move || {
            if !is_interactive {
                handler.leave();
            } else if handler.signals.fetch_add(1, SeqCst) == 0 {
                // The dialogue gets another thread, so that this one can count a second Ctrl-C.
                let interrupts = handler.clone();
                if std::thread::Builder::new().spawn(move || interrupts.dialogue()).is_err() {
                    handler.dialogue();
                }
            }
        });
        interrupts
    }

    /// Has Ctrl-C interrupt another runtime from now on.
    pub fn follow(&self, runtime: &Runtime) {
        *self.target.lock() = runtime.controller();
    }

    /// Runs `read`, which uses the terminal, once any dialogue is over. No dialogue starts meanwhile: `read` must deal
    /// with Ctrl-C itself.
    pub fn while_idle<T>(&self, read: impl FnOnce() -> T) -> T {
        *self.is_busy.lock() = false;
        let result = read();
        *self.is_busy.lock() = true;
        result
    }

    /// Forgets a request that came too late for the run it was meant for.
    pub fn clear(&self) {
        let _no_dialogue = self.is_busy.lock();
        self.target.lock().reset();
    }

    /// Flushes the output if that can be done soon, and ends the process.
    fn leave(&self) -> ! {
        // The flush may wait for ever on a full pipe, so it gets a thread that can be left behind.
        let console = self.console.clone();
        let (done, wait) = std::sync::mpsc::channel();
        let _ = std::thread::Builder::new().spawn(move || {
            let _held = console.hold(Duration::from_millis(200));
            let _ = done.send(());
            std::thread::sleep(Duration::MAX);
        });
        let _ = wait.recv_timeout(Duration::from_millis(400));
        process::exit(INTERRUPTED)
    }

    /// Pauses the run, asks the user what to do, and does it.
    fn dialogue(&self) {
        let is_busy = self.is_busy.lock();
        if !*is_busy {
            self.signals.store(0, SeqCst);
            return;
        }
        let target = self.target.lock();
        target.pause();
        match self.ask() {
            Choice::Abort => target.abort(),
            Choice::Continue => {}
            Choice::Trace => target.debug(Gait::Creep),
            Choice::Debug => target.debug(Gait::Leap),
            Choice::Exit => self.leave(),
        }
        target.resume();
    }

    fn ask(&self) -> Choice {
        let keys = Keys::open();
        let _held_output = self.console.hold(Duration::from_millis(50));
        say(&format!("\n{QUESTION}"));
        let (choice, word) = loop {
            match keys.read_within(Duration::from_millis(30)).map(|key| key.to_ascii_lowercase()) {
                Some(b'a' | CONTROL_C) => break (Choice::Abort, "abort"),
                Some(b'c') => break (Choice::Continue, "continue"),
                Some(b't') => break (Choice::Trace, "trace"),
                Some(b'd') => break (Choice::Debug, "debug"),
                Some(b'e' | CONTROL_D) => break (Choice::Exit, "exit"),
                Some(b'h' | b'?') => say(&format!("help{HELP}{QUESTION}")),
                // A second Ctrl-C came as a signal, before the terminal was in raw mode.
                _ if self.signals.load(SeqCst) > 1 => break (Choice::Abort, "abort"),
                _ => {}
            }
        };
        // A Ctrl-C from here on starts a new dialogue, and must not be counted as a second one in this dialogue.
        self.signals.store(0, SeqCst);
        drop(keys);
        say(&format!("{word}\n"));
        choice
    }
}
