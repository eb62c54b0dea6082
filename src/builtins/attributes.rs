//! Attributed variables, and looking at the goals that wait for a variable.

use super::arguments::atom;
use super::entry::{TableEntry, speculative, undoable};
use crate::term::{Cell, Fault, sym};

pub const TABLE: &[TableEntry] = &[
    undoable("attvar", 1).on_engine(|engine, a| Ok(engine.is_awaited(a[0]))),
    undoable("get_attr", 3).on_engine(|engine, a| {
        let value = engine.attribute(a[0], atom(&engine.heap, a[1])?);
        Ok(value.is_some_and(|value| engine.unify(a[2], value)))
    }),
    speculative("put_attr", 3).mutating().on_engine(|engine, a| {
        engine.before_mutation("put_attr", 3);
        if !a[0].is_var() {
            return Fault::Uninstantiation(a[0]).into();
        }
        engine.put_attribute(a[0], atom(&engine.heap, a[1])?, a[2]);
        Ok(true)
    }),
    speculative("del_attr", 2).mutating().on_engine(|engine, a| {
        engine.before_mutation("del_attr", 2);
        engine.delete_attribute(a[0], atom(&engine.heap, a[1])?);
        Ok(true)
    }),
    // '$waiting_goals'(Term, -Goals) gives the goals of the term itself, oldest first.
    undoable("$waiting_goals", 2).on_engine(|engine, a| {
        let goals = engine.heap.waiting_goals(a[0]).into_iter().map(|(_, goal)| goal);
        let goals = engine.heap.list_onto(goals, Cell::NIL);
        Ok(engine.unify(a[1], goals))
    }),
    // '$swap_residue'(-Old, New) takes each list of variables in a list, which is empty if none is being kept.
    speculative("$swap_residue", 2).on_engine(|engine, a| {
        let old = engine.global(sym::RESIDUE);
        let old = engine.heap.list(old.as_slice());
        engine.set_global(sym::RESIDUE, engine.heap.pair(a[1]).map(|(variables, _)| variables));
        Ok(engine.unify(a[0], old))
    }),
    speculative("unifiable", 3).on_engine(|engine, a| {
        let bindings = engine.bindings_to_unify(a[0], a[1]);
        let Some(bindings) = bindings else { return Ok(false) };
        let equations: Vec<_> = bindings.iter().rev().map(|sides| engine.heap.compound(sym::EQUALS, sides)).collect();
        let equations = engine.heap.list(&equations);
        Ok(engine.unify(a[2], equations))
    }),
];
