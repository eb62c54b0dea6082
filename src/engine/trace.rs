//! Tracing calls and their results. A traced call gets an extra frame to return through.

use super::execute::stubs;
use super::{Engine, Event};
use crate::ir::{Linker, Mode, ProcId};
use crate::term::{Cell, Tag};

const ARGUMENTS: u32 = 0;
const PROCEDURE: u32 = 1;
const DEPTH: u32 = 2;
const VALUE: u32 = 3;

impl Engine {
    /// The engine is entering a procedure.
    pub(super) fn trace_call(&mut self) {
        let Some(procedure) = self.entering().filter(|procedure| procedure.heading.visible) else { return };
        let arguments = self.arguments(procedure.heading.arity);
        let outer = self.callers().take(32).find(|caller| caller.resume == stubs::TRACED.entry());
        let depth = 1 + outer.map_or(0, |outer| self.frame_cell(outer.frame.slot(DEPTH)).index());
        let output = procedure.original.map(|_| self.heap.variable());
        let call = self.describe_call(procedure.id, &arguments, output);
        self.event = Some(Event::Trace(format!("({depth}) Call: {call}")));
        let list = self.heap.list(&arguments);
        self.fill_frame(&[list, Cell::int(procedure.id.0.into()), Cell::count(depth), Cell::TRUE]);
        self.pc = stubs::TRACED.entry();
        self.call(procedure.id, &arguments);
    }

    /// The engine is in the extra frame. Returns the value to pass on, if the procedure gave one.
    pub(super) fn trace_exit(&mut self) -> Option<Cell> {
        let slot = |slot| self.frame_cell(self.current_frame().slot(slot));
        let (id, depth) = (ProcId(slot(PROCEDURE).index() as u32), slot(DEPTH).index());
        let (arguments, _) = self.heap.items(slot(ARGUMENTS));
        let (mode, has_output) =
            (self.program.procedure(id).heading.mode, self.program.procedure(id).original.is_some());
        let value = if mode == Some(Mode::Hole) { arguments[arguments.len() - 1] } else { slot(VALUE) };
        let call = self.describe_call(id, &arguments, has_output.then_some(value));
        let result = mode.map_or(String::new(), |_| format!(" = {}", self.program.brief(&self.heap, value, false)));
        self.event = Some(Event::Trace(format!("({depth}) Exit: {call}{result}")));
        (has_output || mode.is_some_and(Mode::returns)).then_some(value)
    }

    fn describe_call(&mut self, id: ProcId, arguments: &[Cell], output: Option<Cell>) -> String {
        let heading = self.program.procedure(id).heading;
        if heading.mode.is_none() {
            let goal = self.heap.compound(heading.name, &[arguments, output.as_slice()].concat());
            return self.program.brief(&self.heap, goal, true);
        }
        let own = &arguments[..arguments.len() - heading.mode.map_or(0, Mode::extra_arguments)];
        let mut text = self.program.symbols().name(heading.name).to_owned();
        for &argument in own {
            let shown = self.program.brief(&self.heap, argument, false);
            let is_negative = !self.heap.resolve(argument).is(Tag::Atom) && shown.starts_with('-');
            text += &if is_negative { format!(" ({shown})") } else { format!(" {shown}") };
        }
        text
    }
}
