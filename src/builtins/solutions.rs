//! Collecting all the solutions of a goal.

use super::arguments::{list, list_or_partial, wrong};
use super::entry::{TableEntry, pure, undoable};
use crate::engine::Engine;
use crate::term::{Cell, Fallible, Sorting, sym};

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
        Ok(engine.unify_result(arguments[0], list))
    }),
    undoable("$other_variables", 3).on_engine(other_variables),
    undoable("$witness_groups", 2).on_engine(witness_groups),
];

/// `'$other_variables'(Term, Known, Others)` lists the variables of a term that are not in `Known`.
fn other_variables(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut variables = engine.heap.variables_of(&arguments[1..2]);
    let known = variables.len();
    variables.add_all(&engine.heap, arguments[0]);
    let others = engine.heap.list(&variables[known..]);
    Ok(engine.unify_result(arguments[2], others))
}

/// `'$witness_groups'(Pairs, Groups)` sorts and groups the `Witness-Solution` pairs of `bagof/3`. The witnesses are
/// first made to share their variables, in order of appearance, so that variants become identical.
fn witness_groups(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (mut sorting, mut shared) = (Sorting::default(), Vec::new());
    for pair in list(&engine.heap, arguments[0])? {
        let Some([witness, solution]) = engine.heap.parts(pair, sym::MINUS) else { return wrong("pair", pair) };
        for (position, &variable) in engine.heap.variables_of(&[witness]).iter().enumerate() {
            match shared.get(position) {
                Some(&earlier) if !engine.unify(variable, earlier) => return Ok(false),
                Some(_) => {}
                None => shared.push(variable),
            }
        }
        sorting.push(witness, solution);
    }
    sorting.sort(&engine.heap, engine.symbols(), false);
    let groups = sorting.into_groups(&mut engine.heap);
    Ok(engine.unify_result(arguments[1], groups))
}
