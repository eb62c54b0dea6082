//! The debugger's ports, which cost nothing until a call is watched.
//!
//! While the debugger is on, every slice is one call long. A watched call gets a frame to return
//! through (exit), and a choice point to fail or unwind into (fail, exception, and where a retry starts).
//! If it exits with choices left, one more choice point notices backtracking into it (redo).
//!
//! The frame holds the call's *record*, a term that a backtrackable global variable names while it runs.

use crate::engine::Exception;
use crate::engine::debugger::{Gait, Order, Port, TraceLine};
use crate::engine::execute::stubs;
use crate::engine::{Engine, Procedure};
use crate::ir::{Linker, Mode, ProcId, SourceLine, Visibility};
use crate::term::write::Names;
use crate::term::{Cell, sym};
use std::sync::atomic::Ordering::Relaxed;

// The arguments of a record.
const PARENT: usize = 0;
const PROCEDURE: usize = 1;
const DEPTH: usize = 2;
/// The height of its choice point.
const HEIGHT: usize = 3;
const ARGUMENTS: usize = 4;
/// The source line of the rule that it is in, or else of the rule that called it.
const PLACE: usize = 5;

/// A leap watches only spy points below this depth, so that a long loop still runs in constant memory.
const DEEPEST_LEAP: usize = 10_000;
/// How many unbound variables keep their numbers from line to line.
const REMEMBERED: usize = 64;
const ANCESTORS: usize = 20;

#[derive(Default)]
pub struct Watch {
    /// The library procedure that the user's code is calling.
    announced: Option<ProcId>,
    /// The height of the call that is being skipped, and the debugger's count of changes then.
    skip: Option<(usize, u32)>,
    /// The height of the call to start again, once backtracking has reached it.
    retry: Option<usize>,
    /// Whether the call that is about to fail has been suspended, to wait for a table.
    is_waiting: bool,
    /// How many variables have been given numbers.
    variables: usize,
}

impl Engine {
    /// The user's code is about to call this library procedure. A trace shows no other calls to the library.
    #[inline(always)]
    pub fn announce(&mut self, procedure: ProcId) {
        self.debugging.watch.announced = Some(procedure);
    }

    pub fn enter_rule(&mut self, place: Cell) {
        let is_own =
            |record: &Cell| self.field(*record, DEPTH).index() < DEEPEST_LEAP || self.program.debugger.shows(false);
        if let Some(record) = self.global(sym::WATCHED).filter(is_own).filter(|_| !self.is_skipping()) {
            self.assign(record.index() + 1 + PLACE, place);
        }
    }

    pub(in crate::engine) fn is_skipping(&self) -> bool {
        self.debugging.watch.skip.is_some_and(|skip| skip.1 == self.program.debugger.changes())
    }

    fn field(&self, record: Cell, field: usize) -> Cell {
        self.heap.resolve(self.heap.arguments(record)[field])
    }

    fn procedure_of(&self, record: Cell) -> &Procedure {
        self.program.procedure(ProcId(self.field(record, PROCEDURE).index() as u32))
    }

    fn own_record(&self) -> Cell {
        self.frame_cell(self.current_frame().slot(0))
    }

    /// The engine is entering a procedure.
    pub(in crate::engine) fn watch_call(&mut self, procedure: &Procedure) {
        let heading = procedure.heading;
        let is_announced = self.debugging.watch.announced.take() == Some(procedure.id);
        if heading.visibility == Visibility::Hidden || heading.visibility == Visibility::Library && !is_announced {
            return;
        }
        if !self.program.fills_tables(procedure)
            && let Some(record) = self.new_record(procedure, &self.arguments(heading.arity))
        {
            self.fill_frame(&[record, Cell::TRUE]);
            self.push_stub_choice(&stubs::FAIL_PORT);
            self.call_port();
        }
    }

    /// The current call has been suspended, and fails next.
    pub(in crate::engine) fn watch_suspension(&mut self) {
        let is_watched = self.choices.last().is_some_and(|newest| newest.alternative == stubs::FAIL_PORT.entry());
        self.debugging.watch.is_waiting = is_watched && self.program.debugger.is_on();
    }

    /// A suspended call is about to go on at `pc`, with this answer. It passes its exit port first.
    pub(in crate::engine) fn watch_resumption(&mut self, procedure: ProcId, answer: Cell) {
        let (program, arguments) = (self.program().clone(), self.heap.arguments(answer).to_vec());
        // The clause that it is in is not the one that the watched call entered last.
        self.enter_rule(Cell::NIL);
        if !self.is_skipping()
            && let Some(record) = self.new_record(program.procedure(procedure), &arguments)
        {
            self.open_frame(0);
            self.fill_frame(&[record, Cell::TRUE]);
            self.push_stub_choice(&stubs::FAIL_PORT);
            self.dispatch.pc = stubs::EXIT_PORT.entry();
        }
    }

    /// The record of a call whose choice point comes next. `None` if it is not to be watched.
    fn new_record(&mut self, procedure: &Procedure, arguments: &[Cell]) -> Option<Cell> {
        let (heading, parent) = (procedure.heading, self.global(sym::WATCHED));
        let depth = 1 + parent.map_or(0, |parent| self.field(parent, DEPTH).index());
        let is_wanted = self.program.is_spied(procedure.id) || !self.program.traced_ports(procedure.id).is_empty();
        let is_shown = self.program.debugger.shows(is_wanted);
        // A steered call with no term to steer by only calls the function in value mode, and that call is the one shown.
        let is_idle = heading.mode == Some(Mode::Steered) && self.heap.resolve(arguments[heading.arity - 1]).is_var();
        if is_idle || !is_shown && depth > DEEPEST_LEAP {
            return None;
        }
        let clauses = procedure.tabled().map(|id| self.program.tables.get(id).clauses);
        let first_rule = || {
            self.program
                .lower(clauses.or(procedure.original).unwrap_or(procedure.id))?
                .rules
                .iter()
                .find_map(|rule| rule.place)
        };
        let place = parent
            .map_or_else(|| first_rule().map_or(Cell::NIL, SourceLine::to_cell), |parent| self.field(parent, PLACE));
        let list = self.heap.list(arguments);
        let numbers = [procedure.id.0 as usize, depth, self.choices.len()].map(Cell::count);
        let record =
            self.heap.compound(sym::WATCHED, &[&[parent.unwrap_or(Cell::NIL)], &numbers[..], &[list, place]].concat());
        if is_shown {
            // Before the choice point, so that the fail port has the same names.
            self.name_variables(arguments);
        }
        Some(record)
    }

    fn call_port(&mut self) {
        let record = self.own_record();
        self.set_global(sym::WATCHED, Some(record));
        if self.pass(Port::Call, record, None) {
            self.dispatch.pc = stubs::EXIT_PORT.entry();
            self.call(self.procedure_of(record).id, &self.heap.items(self.field(record, ARGUMENTS)).0);
        }
    }

    /// `None` if the call does not return after all; else its value, if it has one.
    pub(in crate::engine) fn exit_port(&mut self) -> Option<Option<Cell>> {
        let (record, value) = (self.own_record(), self.frame_cell(self.current_frame().slot(1)));
        if !(self.may_pass() && self.pass(Port::Exit, record, Some(value))) {
            return None;
        }
        let (height, parent) = (self.field(record, HEIGHT).index(), self.field(record, PARENT));
        if self.choices.len() == height + 1 {
            self.cut(height);
        } else if self.program.debugger.is_on() {
            self.push_stub_choice(&stubs::REDO_PORT);
        }
        self.set_global(sym::WATCHED, Some(parent).filter(|parent| *parent != Cell::NIL));
        let procedure = self.procedure_of(record);
        Some((procedure.original.is_some() || procedure.heading.mode.is_some_and(Mode::returns)).then_some(value))
    }

    pub(in crate::engine) fn redo_port(&mut self) {
        if self.may_pass() {
            self.cut(self.choices.len() - 1);
            if self.pass(Port::Redo, self.own_record(), None) {
                self.fail();
            }
        }
    }

    /// Control has come back to the choice point of a watched call.
    pub(in crate::engine) fn fail_port(&mut self, exception: Option<Exception>) {
        let (record, height) = (self.own_record(), self.choices.len() - 1);
        if self.debugging.watch.retry.take() == Some(height) {
            return self.call_port();
        }
        let ball = exception.as_ref().map(|exception| self.heap.import(&exception.ball));
        if self.pass(if ball.is_some() { Port::Exception } else { Port::Fail }, record, ball) {
            self.cut(height);
            match exception {
                Some(exception) => self.throw_again(exception),
                None => self.fail(),
            }
        }
    }

    /// Work that has run ahead waits at a port, in case it is never needed.
    pub(in crate::engine) fn may_pass(&mut self) -> bool {
        !self.program.debugger.is_on() || self.may_reach(crate::engine::Reach::Outside)
    }

    /// Shows a port if that is wanted. False if the user has sent control elsewhere.
    fn pass(&mut self, port: Port, record: Cell, outcome: Option<Cell>) -> bool {
        let (program, height) = (self.program().clone(), self.field(record, HEIGHT).index());
        let is_waiting = std::mem::take(&mut self.debugging.watch.is_waiting);
        let is_spied = program.is_spied(self.procedure_of(record).id);
        let is_wanted = is_spied || program.traced_ports(self.procedure_of(record).id).contains(&port);
        if self.is_skipping() && self.debugging.watch.skip.is_some_and(|skip| height > skip.0)
            || !program.debugger.shows(is_wanted)
        {
            return true;
        }
        self.debugging.watch.skip = None;
        self.poll_soon();
        if program.debugger.look(|settings| settings.hidden.contains(&port)) {
            return true;
        }
        let mut text = self.describe(record, Some(port), outcome);
        if is_waiting {
            text = text.replacen("Fail", "Wait", 1);
        }
        let is_leashed = is_spied
            || program.debugger.look(|settings| settings.gait == Gait::Creep && !settings.unleashed.contains(&port));
        let step = TraceLine { text: &text, is_leashed, ancestors: Some(&mut || self.ancestors(record)) };
        match program.debugger.stop_at(step, is_wanted, &program.control) {
            Order::Skip if matches!(port, Port::Call | Port::Redo) => {
                self.debugging.watch.skip = Some((height, program.debugger.changes()));
            }
            order @ (Order::Retry | Order::Fail) if order == Order::Retry || port != Port::Fail => {
                self.debugging.watch.retry = (order == Order::Retry).then_some(height);
                self.unwind_to(height, None);
                return false;
            }
            _ => {}
        }
        true
    }

    /// Numbers the variables of some terms, in a way that collections do not change.
    fn name_variables(&mut self, terms: &[Cell]) -> Names {
        let known = self.global(sym::NAMES).map_or(Vec::new(), |list| self.heap.items(list).0);
        let parts = known.into_iter().filter_map(|entry| self.heap.pair(entry));
        let mut known: Vec<_> = parts.map(|(variable, number)| (self.heap.resolve(variable), number)).collect();
        known.retain(|entry| entry.0.is_var());
        for variable in self.heap.variables(terms).into_iter().take(REMEMBERED) {
            let position = known.iter().position(|entry| entry.0 == variable);
            let entry = position.map(|position| known.remove(position)).unwrap_or_else(|| {
                self.debugging.watch.variables += 1;
                (variable, Cell::count(self.debugging.watch.variables))
            });
            known.push(entry);
        }
        known.drain(..known.len().saturating_sub(REMEMBERED));
        let mut names = Names::by_place();
        for &(variable, number) in &known {
            names.give(variable, &format!("_{}", number.index()));
        }
        let entries: Vec<_> = known.into_iter().map(|(variable, number)| self.heap.cons(variable, number)).collect();
        let list = self.heap.list(&entries);
        self.set_global(sym::NAMES, Some(list));
        names
    }

    /// The `outcome` is the value that the call has returned, or the ball that it has thrown.
    fn describe(&mut self, record: Cell, port: Option<Port>, outcome: Option<Cell>) -> String {
        let (program, mut arguments) = (self.program().clone(), self.heap.items(self.field(record, ARGUMENTS)).0);
        let (heading, has_output) = (self.procedure_of(record).heading, self.procedure_of(record).original.is_some());
        let (ball, value) =
            (outcome.filter(|_| port == Some(Port::Exception)), outcome.filter(|_| port == Some(Port::Exit)));
        let extra = arguments.pop_if(|_| heading.mode.is_some_and(|mode| mode.extra_arguments() > 0));
        let value = value.map(|value| extra.filter(|_| heading.mode == Some(Mode::Hole)).unwrap_or(value));
        if has_output {
            arguments.push(value.unwrap_or_else(|| self.heap.variable()));
        }
        let mut names = self.name_variables(&[&arguments[..], value.as_slice()].concat());
        let mut text = program.show_call(heading, &mut self.heap, &arguments, &mut names);
        if let Some(value) = value.filter(|_| heading.mode.is_some()) {
            text += &format!(" = {}", program.brief_with(&self.heap, value, false, &mut names));
        } else if let Some(ball) = ball {
            let formal = self.heap.parts(ball, sym::ERROR).map_or(ball, |[formal, _]| formal);
            text += &format!(" raised {}", program.brief(&self.heap, formal, true));
        }
        if let Some(SourceLine { file, line }) = SourceLine::from_cell(self.field(record, PLACE)) {
            text += &format!("   % {}:{line}", program.symbols().name(file));
        }
        let (depth, port) =
            (self.field(record, DEPTH).index(), port.map_or(String::new(), |port| format!("{port:?}: ")));
        format!("{:1$}({depth}) {port}{text}", "", depth.min(16) - 1)
    }

    /// Outermost first. Those from before the debugger was on have only their names left.
    fn ancestors(&mut self, mut record: Cell) -> Vec<String> {
        let mut lines = Vec::new();
        while self.field(record, PARENT) != Cell::NIL && lines.len() <= ANCESTORS {
            record = self.field(record, PARENT);
            lines.push(self.describe(record, None, None));
        }
        let outermost = self.resumption(&self.choices[self.field(record, HEIGHT).index()]).frame;
        let owners = self
            .callers()
            .filter(|caller| caller.frame < outermost)
            .filter_map(|caller| caller.stack_map().info().owner);
        let own = owners.filter(|&id| self.program.procedure(id).heading.visibility == Visibility::Own);
        lines.extend(own.take(ANCESTORS + 1).map(|id| format!("    {} …", self.program.written_name(id))));
        if lines.len() > ANCESTORS {
            lines.splice(ANCESTORS.., ["    …".to_owned()]);
        }
        lines.reverse();
        lines
    }

    /// Has procedures compiled again if the debugger has been turned on or off. The engine is entering one.
    pub(in crate::engine) fn follow_debugger(&mut self, is_on: bool, procedure: &Procedure) {
        if self.program.want_debug_code(is_on && self.program.debugger.follows_order.load(Relaxed)) {
            self.dispatch.pc = procedure.entry();
        }
    }
}
