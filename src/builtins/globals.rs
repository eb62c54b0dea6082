//! Global variables. A value from `b_setval/2` lives in the engine, and hides one from `nb_setval/2` in the system.

use super::arguments::atom;
use super::entry::{CallContext, TableEntry, speculative, update};
use crate::engine::Engine;
use crate::term::{Cell, Sym};

pub const TABLE: &[TableEntry] = &[
    update("nb_setval", 2).on_system(|cx, engine, a| {
        let name = engine.symbols().keep(atom(&engine.heap, a[0])?);
        cx.system.globals.set(name, engine.heap.export(a[1]));
        engine.end_loan(name);
        if a[1].is_compound() && engine.dialect().lends_global_values() {
            // A loan that is taken now outlasts the backtracking of a loop that follows.
            lasting_value(cx, engine, name);
        }
        Ok(true)
    }),
    update("nb_delete", 1).on_system(|cx, engine, a| {
        let name = atom(&engine.heap, a[0])?;
        cx.system.globals.remove(name);
        engine.end_loan(name);
        Ok(true)
    }),
    speculative("b_setval", 2).mutating().on_engine(|engine, a| {
        engine.before_mutation("b_setval", 2);
        engine.set_global(atom(&engine.heap, a[0])?, Some(a[1]));
        Ok(true)
    }),
    speculative("$global_names", 1).on_system(|cx, engine, a| {
        let mut names = engine.global_names();
        names.extend(cx.system.globals.names());
        let names = engine.heap.list_onto(names.into_iter().map(Cell::atom), Cell::NIL);
        Ok(engine.unify(a[0], names))
    }),
    speculative("$global", 2).on_system(|cx, engine, a| {
        let name = atom(&engine.heap, a[0])?;
        let value = engine.global(name).or_else(|| lasting_value(cx, engine, name));
        Ok(value.is_some_and(|value| engine.unify(a[1], value)))
    }),
];

/// The value that `nb_setval/2` gave a variable.
fn lasting_value(cx: CallContext, engine: &mut Engine, name: Sym) -> Option<Cell> {
    let give = if engine.dialect().lends_global_values() { Engine::borrow_global } else { Engine::copy_global };
    cx.system.globals.with_value(name, |original| give(engine, original))
}

/// An argument of a term has been overwritten for good. If the term belongs to a global variable, that changes too.
pub(super) fn note_new_argument(cx: CallContext, engine: &mut Engine, term: Cell, position: usize) {
    let globals = &cx.system.globals;
    let Some(loan) = engine.loan_with(term).filter(|loan| globals.version(loan.name) == Some(loan.version)) else {
        return;
    };
    let argument = engine.heap.resolve(engine.heap.arguments(term)[position]);
    let offset = loan.offset_of(&engine.heap, term);
    let has_place = offset.is_some() || term == loan.value;
    let patched =
        has_place.then(|| globals.patch(loan.name, offset, position, &engine.heap.export(argument))).flatten();
    let version = patched.unwrap_or_else(|| globals.set(loan.name, engine.heap.export(loan.value)));
    engine.renew_loan(&loan, version, argument, patched.is_some());
}
