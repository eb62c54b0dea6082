//! Collecting all the solutions of a goal.

use super::arguments::list_or_partial;
use super::entry::{TableEntry, pure};

pub const TABLE: &[TableEntry] = &[
    pure("$bag_open", 0).on_engine(|engine, _| {
        engine.open_bag();
        Ok(true)
    }),
    pure("$findall", 1).on_engine(|engine, arguments| {
        if !arguments[0].is_var() && !engine.dialect().has_library_errors() {
            list_or_partial(&engine.heap, arguments[0])?;
        }
        engine.open_bag();
        Ok(true)
    }),
    pure("$bag_add", 1).on_engine(|engine, arguments| {
        engine.add_to_bag(arguments[0]);
        Ok(true)
    }),
    pure("$bag_close", 1).on_engine(|engine, arguments| {
        let list = engine.close_bag();
        Ok(engine.unify(arguments[0], list))
    }),
];
