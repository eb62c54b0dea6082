//! Raising and catching exceptions.
//!
//! `catch/3` leaves a choice point that has nothing to try. A throw cuts back to the newest one whose
//! frame is still among its callers, and backtracks into it with the ball in hand.

use crate::engine::execute::stubs;
use crate::engine::memory::Root;
use crate::engine::{Engine, Event, Procedure, Program};
use crate::ir::Linker;
use crate::term::{Cell, Closed, Fault, Sym, sym};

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
    pub fn of(fault: Fault, program: &Program) -> Exception {
        let ball = Closed::build(|heap| {
            let context = heap.variable();
            fault.into_ball(context, heap, program.symbols())
        });
        Exception { ball, places: Vec::new(), exit_status: None }
    }
}

/// An exception on its way to the choice point at a height.
struct Unwinding {
    height: usize,
    /// `None` if the query is only being wound up.
    exception: Option<Exception>,
    /// The cleanup goals to run there first.
    cleanups: Vec<Closed>,
}

/// The exceptions that are on their way, outermost first. There are several if a cleanup goal raises one.
#[derive(Default)]
pub struct Unwindings(Vec<Unwinding>);

impl Unwindings {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Root for Unwindings {
    fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        for Unwinding { exception, cleanups, .. } in &self.0 {
            for term in exception.iter().map(|exception| &exception.ball).chain(cleanups) {
                term.each_symbol(visit);
            }
        }
    }

    /// An engine is never split while it has any.
    fn split(&self, _: usize) -> Unwindings {
        Unwindings::default()
    }
}

impl Engine {
    /// The places in code of the exception that was caught last.
    pub fn caught_at(&self) -> &[usize] {
        &self.solving.caught_at
    }

    /// The ball of the exception whose cleanup goals are running.
    pub fn ball_in_flight(&mut self) -> Option<Cell> {
        Some(self.heap.import(&self.solving.unwinding.0.last()?.exception.as_ref()?.ball))
    }

    /// Throws the error term for a fault. Its context names the built-in, if one raised it.
    pub(in crate::engine) fn raise(&mut self, fault: Fault, builtin: Option<&Procedure>) {
        let symbols = self.program.symbols();
        let exit_status = if let Fault::Halt(status) = fault { Some(status) } else { None };
        let ball = if let Fault::Resource(_) = fault {
            Exception::of(fault, &self.program).ball
        } else {
            let mut context = self.heap.variable();
            if let Some(builtin) = builtin.filter(|builtin| !symbols.name(builtin.heading.name).starts_with('$')) {
                let mut indicator = self.heap.indicator(builtin.heading.name, builtin.heading.arity);
                if self.program.dialect().qualifies_culprits() {
                    indicator = self.heap.compound(sym::COLON, &[Cell::atom(sym::SYSTEM), indicator]);
                }
                context = self.heap.compound(symbols.intern("context"), &[indicator, context]);
            }
            let ball = fault.into_ball(context, &mut self.heap, symbols);
            self.heap.export(ball)
        };
        self.throw(Exception { ball, places: vec![self.dispatch.pc as usize + size_of::<Cell>()], exit_status });
    }

    pub(in crate::engine) fn throw(&mut self, mut exception: Exception) {
        let room = PLACES.saturating_sub(exception.places.len());
        exception.places.extend(self.callers().take(room).map(|caller| caller.address()));
        if exception.exit_status.is_some() {
            self.solving.cleanups.clear();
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
        if !self.solving.cleanups.is_empty() {
            self.dispatch.entering = std::ptr::null();
            self.wind_up();
            while matches!(self.run(), Event::Poll) {
                crate::term::control::check_interrupts();
            }
        }
    }

    /// Cuts back to the choice point at this height and fails into it. `land` goes on from there.
    pub(in crate::engine) fn unwind_to(&mut self, height: usize, exception: Option<Exception>) {
        let mut cleanups: Vec<_> =
            std::mem::take(&mut self.solving.agenda.due).into_iter().map(|goal| self.heap.export(goal)).collect();
        while let Some((own, goal)) = self.solving.cleanups.pop_above(height + 1) {
            // After an exception, a cleanup goal sees the bindings of its setup, and none that were made since.
            if exception.is_some() {
                self.undo_to(self.choices[own - 1].trail);
            }
            cleanups.push(self.heap.export(goal));
        }
        self.cut(height + 1);
        self.solving.bags.drop_above(height);
        self.abandon_tables(height);
        self.solving.unwinding.0.retain(|earlier| earlier.height < height);
        self.solving.unwinding.0.push(Unwinding { height, exception, cleanups });
        self.fail();
    }

    /// Passes an exception on, with the places where it arose.
    pub(in crate::engine) fn throw_again(&mut self, exception: Exception) {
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
    pub(in crate::engine) fn land(&mut self) {
        let height = self.choices.len() - 1;
        let is_watched = self.choices[height].alternative == stubs::FAIL_PORT.entry();
        if is_watched && !self.may_pass() {
            return;
        }
        let arrived = self.solving.unwinding.0.pop_if(|unwinding| unwinding.height == height);
        if let Some(Unwinding { cleanups, .. }) = arrived.as_ref().filter(|arrived| !arrived.cleanups.is_empty()) {
            let goals: Vec<_> = cleanups.iter().map(|goal| self.heap.import(goal)).collect();
            self.solving.unwinding.0.extend(arrived.map(|arrived| Unwinding { cleanups: Vec::new(), ..arrived }));
            return self.call_hook(sym::CLEAN_UP, &goals);
        }
        match arrived.and_then(|arrived| arrived.exception) {
            exception if is_watched => self.fail_port(exception),
            exception if height == 0 => self.dispatch.event = Some(exception.map_or(Event::Exhausted, Event::Raised)),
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
        self.solving.caught_at = exception.places;
        let recover = self.cached_hook(sym::RECOVER, 3);
        self.last_call(recover, &[arguments[1], ball, arguments[2]]);
        self.dispatch.event = Some(Event::Poll);
    }

    /// Calls a library procedure on a list of goals. It returns to `pc`, which must follow a stack map.
    pub(in crate::engine) fn call_hook(&mut self, name: Sym, goals: &[Cell]) {
        let list = self.heap.list(goals);
        let hook = self.cached_hook(name, 1);
        self.call(hook, &[list]);
    }
}
