//! Attributed variables. An attribute is a goal `put_attr(Variable, Module, Value)` that waits for its variable.

use crate::engine::Engine;
use crate::term::{Cell, Sym, Tag, sym};

impl Engine {
    /// The `Done` variable and the goal of an attribute. The variable must be resolved.
    fn attribute_record(&self, variable: Cell, module: Sym) -> Option<(Cell, Cell)> {
        let records = variable.is(Tag::Watched).then(|| self.heap[variable.index() + 1])?;
        let is_wanted =
            |goal| self.heap.parts(goal, sym::PUT_ATTR).is_some_and(|[_, own, _]| own == Cell::atom(module));
        let (done, goal) = self.heap.pending_goals(records).find(|&(_, goal)| is_wanted(goal))?;
        Some((done, self.heap.resolve(goal)))
    }

    pub fn attribute(&self, variable: Cell, module: Sym) -> Option<Cell> {
        self.attribute_record(variable, module).map(|(_, goal)| self.heap.arguments(goal)[2])
    }

    /// The variable must be unbound.
    pub fn put_attribute(&mut self, variable: Cell, module: Sym, value: Cell) {
        if let Some((_, goal)) = self.attribute_record(variable, module) {
            self.set_argument(goal, 2, value);
        } else {
            let goal = self.heap.compound(sym::PUT_ATTR, &[variable, Cell::atom(module), value]);
            self.suspend(goal, &[variable]);
        }
    }

    pub fn delete_attribute(&mut self, variable: Cell, module: Sym) {
        if let Some((done, _)) = self.attribute_record(variable, module) {
            self.assign(done.index(), Cell::TRUE);
        }
    }

    /// Whether a goal waits for this resolved term.
    pub fn is_awaited(&self, term: Cell) -> bool {
        term.is(Tag::Watched) && self.heap.pending_goals(self.heap[term.index() + 1]).next().is_some()
    }

    /// Adds to the list that `call_residue_vars/2` keeps while it runs.
    pub(super) fn note_awaited(&mut self, variables: &[Cell]) {
        // An engine that was never started has no global variables.
        if !self.choices.is_empty()
            && let Some(earlier) = self.global(sym::RESIDUE)
        {
            let all = self.heap.list_onto(variables.iter().copied(), earlier);
            self.set_global(sym::RESIDUE, Some(all));
        }
    }
}
