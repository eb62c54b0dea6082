//! Raising, catching, and cleaning up.
//!
//! `catch/3` leaves a choice point that has nothing to try. A throw cuts back to the newest one whose
//! frame is still among its callers, and backtracks into it with the ball in hand.

use super::execute::stubs;
use super::{Engine, Event, Procedure};
use crate::ir::Linker;
use crate::term::{Cell, Closed, Fault, sym};

/// How many places an error remembers: enough to find a few that users would recognise.
const PLACES: usize = 12;

#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Exception {
    pub ball: Closed,
    /// Addresses in code, from where the error arose outwards.
    #[cfg_attr(feature = "mpi", serde(skip))]
    pub places: Vec<usize>,
    /// Set by `halt/1`, which nothing can catch.
    pub exit_status: Option<i32>,
}

impl Exception {
    /// For an error that names no term, and needs no room on any heap.
    pub fn of(fault: Fault, program: &super::Program) -> Exception {
        let ball = Closed::build(|heap| {
            let context = heap.variable();
            fault.into_ball(context, heap, program.symbols())
        });
        Exception { ball, places: Vec::new(), exit_status: None }
    }
}

/// An exception on its way to the choice point at a height.
pub struct Unwinding {
    height: usize,
    /// `None` if the query is only being wound up.
    exception: Option<Exception>,
    /// The cleanup goals to run there first.
    cleanups: Vec<Closed>,
}

impl Engine {
    pub(super) fn raise(&mut self, fault: Fault, builtin: Option<&Procedure>) {
        let symbols = self.program.symbols();
        let exit_status = if let Fault::Halt(status) = fault { Some(status) } else { None };
        let ball = if let Fault::Resource(_) = fault {
            Exception::of(fault, &self.program).ball
        } else {
            let mut context = self.heap.variable();
            if let Some(builtin) = builtin.filter(|builtin| !symbols.name(builtin.heading.name).starts_with('$')) {
                let indicator = self.heap.indicator(builtin.heading.name, builtin.heading.arity);
                context = self.heap.compound(symbols.intern("context"), &[indicator, context]);
            }
            let ball = fault.into_ball(context, &mut self.heap, symbols);
            self.heap.export(ball)
        };
        self.throw(Exception { ball, places: vec![self.pc as usize + size_of::<Cell>()], exit_status });
    }

    pub(super) fn throw(&mut self, mut exception: Exception) {
        let room = PLACES.saturating_sub(exception.places.len());
        exception.places.extend(self.callers().take(room).map(|caller| caller.resume as usize));
        if exception.exit_status.is_some() {
            self.cleanups.clear();
        }
        let height = self.catcher().filter(|_| exception.exit_status.is_none()).unwrap_or(0);
        self.unwind_to(height, Some(exception));
    }

    /// Gives up the rest of the answers, and has the next `run` do the cleanups that this leaves.
    pub fn wind_up(&mut self) {
        self.unwind_to(0, None);
    }

    /// Gives up the rest of the answers, and runs any cleanup goals here and now.
    pub fn run_cleanups(&mut self) {
        if !self.cleanups.is_empty() {
            self.entering = std::ptr::null();
            self.wind_up();
            while matches!(self.run(), Event::Poll) {
                crate::term::control::check_interrupts();
            }
        }
    }

    pub(super) fn unwind_to(&mut self, height: usize, exception: Option<Exception>) {
        let mut cleanups: Vec<_> =
            std::mem::take(&mut self.due).into_iter().map(|goal| self.heap.export(goal)).collect();
        while let Some((own, goal)) = self.cleanups.pop_if(|cleanup| cleanup.0 > height + 1) {
            // After an exception, a cleanup goal sees the bindings of its setup, and none that were made since.
            if exception.is_some() {
                self.undo_to(self.choices[own - 1].trail);
            }
            cleanups.push(self.heap.export(goal));
        }
        self.cut(height + 1);
        self.bags.retain(|bag| bag.height <= height);
        self.unwinding.retain(|earlier| earlier.height < height);
        self.unwinding.push(Unwinding { height, exception, cleanups });
        self.fail();
    }

    /// Passes an exception on, with the places where it arose.
    pub(super) fn throw_again(&mut self, exception: Exception) {
        self.unwind_to(self.catcher().unwrap_or(0), Some(exception));
    }

    /// The height of the choice point of the innermost `catch/3`, or watched call, that is still running.
    fn catcher(&self) -> Option<usize> {
        let mut callers = self.callers().map(|caller| caller.frame).peekable();
        self.choices.iter().rposition(|choice| {
            let is_watched = choice.alternative == stubs::FAIL_PORT.entry() && self.program.debugger.is_on();
            (is_watched || choice.alternative == stubs::CATCH.entry()) && {
                let frame = self.resumption(choice).frame;
                while callers.next_if(|caller| *caller > frame).is_some() {}
                callers.peek() == Some(&frame)
            }
        })
    }

    /// Control has come back to the bottom choice point, or to that of a `catch/3` or a watched call.
    pub(super) fn land(&mut self) {
        let height = self.choices.len() - 1;
        let is_watched = self.choices[height].alternative == stubs::FAIL_PORT.entry();
        if is_watched && !self.may_pass() {
            return;
        }
        let arrived = self.unwinding.pop_if(|unwinding| unwinding.height == height);
        if let Some(Unwinding { cleanups, .. }) = arrived.as_ref().filter(|arrived| !arrived.cleanups.is_empty()) {
            let goals: Vec<_> = cleanups.iter().map(|goal| self.heap.import(goal)).collect();
            self.unwinding.extend(arrived.map(|arrived| Unwinding { cleanups: Vec::new(), ..arrived }));
            return self.call_hook(sym::CLEAN_UP, &goals);
        }
        match arrived.and_then(|arrived| arrived.exception) {
            exception if is_watched => self.fail_port(exception),
            exception if height == 0 => self.event = Some(exception.map_or(Event::Exhausted, Event::Raised)),
            Some(exception) => self.recover(height, exception),
            None => {
                self.cut(height);
                self.fail();
            }
        }
    }

    /// The frame is that of `catch(Goal, Catcher, Recovery)`.
    fn recover(&mut self, height: usize, exception: Exception) {
        let (arguments, ball) = (self.arguments(3), self.heap.import(&exception.ball));
        self.cut(height);
        if self.trial(arguments[1], ball, |_, _| ()).is_none() {
            return self.throw_again(exception);
        }
        self.caught_at = exception.places;
        self.last_call(self.program.hook(sym::RECOVER, 3), &[arguments[1], ball, arguments[2]]);
        self.event = Some(Event::Poll);
    }

    /// Has a goal run when the newest choice point is cut, though not when it is backtracked into.
    pub fn clean_up_on_cut(&mut self, goal: Cell) {
        self.cleanups.push((self.choices.len(), goal));
        self.fence = self.fence.max(self.choices.len());
    }

    /// Calls a library procedure on a list of goals. It returns to `pc`, which must follow a site.
    pub(super) fn call_hook(&mut self, name: crate::term::Sym, goals: &[Cell]) {
        let list = self.heap.list(goals);
        self.call(self.program.hook(name, 1), &[list]);
    }
}
