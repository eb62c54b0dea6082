//! What the clauses of a tabled predicate can call, as far as their code shows.

use super::TabledId;
use crate::engine::Program;
use crate::ir::purity::Uses;
use crate::term::Sym;
use crate::term::control::check_interrupts;
use rustc_hash::FxHashSet;

pub struct Reach {
    /// The names and arities of the procedures.
    names: FxHashSet<(Sym, usize)>,
    /// Whether it calls a term or a closure, and so could reach any other.
    is_open: bool,
    /// Whether it has no effect and reads nothing that can change, leaving aside the goals of `tnot/1`.
    pub is_pure: bool,
}

impl Program {
    pub(super) fn reach_of(&self, id: TabledId) -> Reach {
        let mut reach = Reach { names: FxHashSet::default(), is_open: false, is_pure: true };
        let parts = |id| [self.tables.get(id).clauses].into_iter().chain(self.tables.get(id).join);
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(parts(id)));
        while let Some(procedure) = pending.pop().map(|id| self.procedure(id)) {
            if !seen.insert(procedure.id) {
                continue;
            }
            check_interrupts();
            reach.names.insert((procedure.heading.name, procedure.heading.arity));
            if let Some(builtin) = procedure.builtin() {
                reach.is_open |= builtin.transfers;
                reach.is_pure &= builtin.is_pure || matches!(builtin.name, "tnot" | "undefined");
            } else if let Some(callee) = procedure.tabled().filter(|_| !self.fills_tables(procedure)) {
                pending.extend(parts(callee));
            } else if let Some(definition) = self.definition(procedure.id).filter(|own| !own.is_static_facts()) {
                let lowered = definition.lower(self);
                let uses = Uses::of(&lowered);
                reach.is_open |= uses.applies;
                reach.is_pure &= !uses.applies && !lowered.is_dynamic;
                pending.extend(uses.calls);
            }
        }
        reach
    }

    /// Drops the tables that may have been made from the predicates with these names and arities.
    pub fn drop_tables_that_use(&self, changed: &[(Sym, usize)]) {
        let space = self.tables.space();
        for id in self.tables.all().filter(|&id| !changed.is_empty() && space.has_subgoals(id)) {
            let reach = self.reach_of(id);
            if reach.is_open || changed.iter().any(|name| reach.names.contains(name)) {
                self.tables.drop_tables_of(id);
            }
        }
    }
}
