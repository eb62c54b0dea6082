//! Raising errors.

use super::execute::stubs;
use super::{Engine, Event, Procedure};
use crate::ir::Linker;
use crate::term::{Cell, Closed, Fault};

/// How many places an error remembers: enough to find a few that users would recognise.
const PLACES: usize = 12;

pub struct Exception {
    pub ball: Closed,
    /// Addresses in code, from where the error arose outwards.
    pub places: Vec<usize>,
}

impl Engine {
    pub(super) fn raise(&mut self, fault: Fault, builtin: Option<&Procedure>) {
        let symbols = self.program.symbols();
        let finish = |heap: &mut crate::term::Heap| {
            let mut context = heap.variable();
            if let Some(builtin) = builtin {
                let indicator = heap.indicator(builtin.heading.name, builtin.heading.arity);
                context = heap.compound(symbols.intern("context"), &[indicator, context]);
            }
            context
        };
        let ball = if let Fault::Resource(_) = fault {
            // The heap may have no room for it.
            Closed::build(|heap| {
                let context = heap.variable();
                fault.into_ball(context, heap, symbols)
            })
        } else {
            let context = finish(&mut self.heap);
            let ball = fault.into_ball(context, &mut self.heap, symbols);
            self.heap.export(ball)
        };
        self.throw(Exception { ball, places: vec![self.pc as usize + size_of::<Cell>()] });
    }

    pub(super) fn throw(&mut self, mut exception: Exception) {
        let room = PLACES.saturating_sub(exception.places.len());
        exception.places.extend(self.callers().take(room).map(|caller| caller.resume as usize));
        self.woken.clear();
        self.cut(1);
        self.pc = stubs::FAIL.entry();
        self.event = Some(Event::Raised(exception));
    }
}
