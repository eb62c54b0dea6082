//! Global variables. A value from `b_setval/2` lives in the engine, and hides one from `nb_setval/2` in the system.

use super::arguments::atom;
use super::entry::{TableEntry, speculative, update};
use crate::term::Cell;

pub const TABLE: &[TableEntry] = &[
    update("nb_setval", 2).on_system(|cx, engine, a| {
        let name = engine.symbols().keep(atom(&engine.heap, a[0])?);
        cx.system.globals.set(name, engine.heap.export(a[1]));
        engine.set_global(name, None);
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
        let value = engine.global(name).or_else(|| cx.system.globals.get(name, &mut engine.heap));
        Ok(value.is_some_and(|value| engine.unify(a[1], value)))
    }),
];
