//! Collecting all the solutions of a goal.

use super::arguments::list_or_partial;
use super::in_engine;
use crate::engine::Builtin;

pub const TABLE: &[Builtin] = &[
    in_engine("$bag_open", 0, |engine, _| {
        engine.open_bag();
        Ok(true)
    }),
    in_engine("$findall", 1, |engine, arguments| {
        list_or_partial(&engine.heap, arguments[0])?;
        engine.open_bag();
        Ok(true)
    }),
    in_engine("$bag_add", 1, |engine, arguments| {
        engine.add_to_bag(arguments[0]);
        Ok(true)
    }),
    in_engine("$bag_close", 1, |engine, arguments| {
        let list = engine.close_bag();
        Ok(engine.unify(arguments[0], list))
    }),
];
