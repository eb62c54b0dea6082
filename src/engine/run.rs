//! Running in slices.
//!
//! Each call uses one unit of *fuel*. When that runs out the *slice* ends, and the engine reports `Event::Poll`. Before
//! the next slice it does all that is needed only now and then: it makes room, collects garbage, and looks at
//! limits, the debugger and native code. So a call has one test, however many things can interrupt it.

use super::execute::stubs;
use super::meter::Doing;
use super::{Answer, Choice, Engine, Event, Procedure};
use crate::ir::ProcId;
use crate::term::control::{Stop, attempt, set_turn};
use crate::term::{Cell, Closed, Fault};

/// The calls in a slice. It is prime, so that the calls that end slices are a fair sample of a loop's.
pub const SLICE: isize = 4093;
/// A new engine starts with short slices, which need only a small stack. Many never need more.
pub const FIRST_SLICE: isize = 15;

impl Engine {
    /// Makes the bottom frame and the bottom choice point, and calls the procedure.
    pub(super) fn start(&mut self, procedure: ProcId, input: &Closed) {
        debug_assert!(input.is_well_formed());
        self.make_globals();
        let input = self.heap.import(input);
        let (report, arguments) = self.heap.pair(input).expect("a job's input is a pair");
        self.ensure_frames(0);
        self.fill_frame(&[report, Cell::TRUE]);
        self.push_stub_choice(&stubs::EXHAUSTED);
        self.enter(procedure, &self.heap.items(arguments).0);
    }

    pub fn run(&mut self) -> Event {
        let event = self.run_to_event();
        self.program.meter.add(|| std::mem::take(&mut self.debugging.effort));
        if !matches!(event, Event::Poll) {
            self.program.meter.note_doing(Doing::Nothing);
        }
        event
    }

    fn run_to_event(&mut self) -> Event {
        set_turn(self.sharing.has_turn);
        loop {
            match attempt(|| self.run_slice()) {
                Ok(event) => return event,
                Err(Stop::OutOfMemory) => {
                    self.give_up_large_tables();
                    self.dispatch.entering = std::ptr::null();
                    self.raise(Fault::Resource("memory"), None);
                }
                Err(Stop::NeedsTurn) => {
                    self.dispatch.event = None;
                    return Event::NeedsTurn;
                }
                Err(reason) => return Event::Stopped(reason),
            }
        }
    }

    /// Whether a new engine comes to the end of its answers in a few calls. It has no effects meanwhile.
    pub fn ends_soon(&mut self) -> bool {
        self.sharing.has_turn = false;
        for _ in 0..1000 {
            match self.run() {
                Event::Exhausted => return true,
                Event::Poll | Event::Answer(_) if self.debugging.counters.calls < 1000 => {}
                _ => break,
            }
        }
        false
    }

    fn run_slice(&mut self) -> Event {
        // This is a loop because the branch may itself have died back to a branch of its own, and not run since.
        while let Some((task, branch)) = self.sharing.branch.arrived.take() {
            self.absorb(task, branch);
        }
        if let Some(answer) = self.next_held() {
            return Event::Answer(answer);
        }
        if let Some(procedure) = self.entering() {
            let is_debugging = self.program.debugger.is_on();
            self.dispatch.fuel = 0;
            if let Some(event) = self.between_slices(procedure, is_debugging) {
                return event;
            }
            self.dispatch.fuel =
                if is_debugging && !self.is_skipping() { 0 } else { self.slice().min(self.calls_allowed()) };
        }
        // The fuel is counted as calls now, and what is left over is taken off again.
        self.debugging.counters.calls += self.fuel_left();
        let event = self.run_instructions();
        self.debugging.counters.calls -= self.fuel_left();
        event
    }

    pub(super) fn fuel_left(&self) -> u64 {
        self.dispatch.fuel.max(0) as u64
    }

    /// The calls that the next slice may make.
    fn slice(&self) -> isize {
        #[cfg(native_code)]
        if let Some(calls) = self.native_slice().filter(|_| !self.is_metered()) {
            return calls.min(self.dispatch.longest_slice);
        }
        if self.program.stress.short_slices { 0 } else { self.dispatch.longest_slice }
    }

    #[cfg(native_code)]
    fn is_metered(&self) -> bool {
        self.program.meter.metering() != super::meter::Metering::Off
    }

    /// The engine is entering this procedure. An event means that it cannot go on yet.
    fn between_slices(&mut self, procedure: &Procedure, is_debugging: bool) -> Option<Event> {
        if !self.sharing.has_turn && (is_debugging || self.is_stale()) {
            return Some(Event::NeedsTurn);
        }
        if self.debugging.counters.calls >= self.dispatch.longest_slice as u64 {
            self.dispatch.longest_slice = (4 * self.dispatch.longest_slice + 1).min(SLICE);
        }
        self.ensure_slice(procedure.heading.arity);
        self.look_after_retired_code();
        if let Some(event) = self.look_after_tables().or_else(|| self.look_after_memory()) {
            return Some(event);
        }
        self.look_after_atoms();
        if let Err(fault) = self.check_limits() {
            self.dispatch.entering = std::ptr::null();
            self.raise(*fault, None);
            return None;
        }
        self.follow_debugger(is_debugging, procedure);
        #[cfg(native_code)]
        if !is_debugging && !self.is_metered() {
            self.look_after_native_code();
        }
        self.debugging.counters.calls += 1;
        self.dispatch.entering = std::ptr::null();
        if is_debugging {
            self.take_back_stolen();
            if !self.is_skipping() {
                self.watch_call(procedure);
            }
        }
        None
    }

    /// Ends the slice at the next call.
    pub fn poll_soon(&mut self) {
        self.debugging.counters.calls -= self.fuel_left();
        self.dispatch.fuel = 0;
    }

    /// A careful handler may have woken goals, or filled much of the heap. A quick one does neither.
    #[inline]
    pub(super) fn after_careful_step(&mut self) {
        if !self.solving.agenda.is_empty() {
            self.wake();
        }
        if self.is_collection_due() {
            self.poll_soon();
        }
    }

    /// The job's procedure has returned. The engine reports the answer, and fails in search of the next.
    pub(super) fn answer(&mut self, value: Cell, report: Cell) {
        if !self.may_answer() {
            self.dispatch.event = Some(Event::NeedsTurn);
            return;
        }
        let pair = self.heap.cons(value, report);
        let may_have_more = self.choices.iter().rev().any(Choice::has_work);
        let has_cleanups = !self.solving.cleanups.is_empty();
        let is_undefined = self.delays() != Cell::NIL;
        let answer = Answer { term: self.heap.export(pair), may_have_more, has_cleanups, is_undefined };
        if self.sharing.branch.floor == 0 {
            self.dispatch.event = Some(Event::Answer(answer));
        } else {
            self.sharing.held.push(answer);
        }
        self.fail();
    }
}
