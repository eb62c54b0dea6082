//! Comparing and sorting in the standard order.

use super::arguments::{atom, count, each_item, list_or_partial, outside, word, wrong};
use super::entry::{TableEntry, undoable};
use crate::engine::Engine;
use crate::term::{Cell, Fallible, Fault, Sorting, sym};

pub const TABLE: &[TableEntry] = &[
    undoable("compare", 3).on_engine(|engine, a| {
        let names = [sym::LESS, sym::EQUALS, sym::GREATER];
        if !a[0].is_var() && !names.contains(&atom(&engine.heap, a[0])?) {
            return outside("order", a[0]);
        }
        let order = engine.heap.compare(a[1], a[2], engine.symbols());
        Ok(engine.unify_result(a[0], Cell::atom(names[(order as i8 + 1) as usize])))
    }),
    undoable("sort", 2).on_engine(|engine, a| sort(engine, a, Order::SET, |_, item| Ok(item))),
    undoable("msort", 2).on_engine(|engine, a| sort(engine, a, Order::STABLE, |_, item| Ok(item))),
    undoable("keysort", 2).on_engine(|engine, a| {
        let key = |engine: &Engine, item| {
            engine.heap.parts(item, sym::MINUS).map_or_else(|| wrong("pair", item), |[key, _]| Ok(key))
        };
        // ISO Prolog wants an error for an item of the result that is no pair, too.
        if !a[1].is_var() {
            for item in engine.heap.items(a[1]).0.into_iter().filter(|item| !item.is_var()) {
                key(engine, item)?;
            }
        }
        sort(engine, a, Order::STABLE, key)
    }),
    undoable("sort", 4).on_engine(|engine, a| {
        let position = count(&engine.heap, a[0])?;
        let order = match word(engine, a[1])? {
            "@<" => Order::SET,
            "@=<" => Order::STABLE,
            "@>" => Order { is_descending: true, ..Order::SET },
            "@>=" => Order { is_descending: true, ..Order::STABLE },
            _ => return outside("order", a[1]),
        };
        sort(engine, &a[2..], order, |engine, item| match position {
            0 => Ok(item),
            _ if !item.is_compound() => wrong("compound", item),
            _ => match engine.heap.arguments(item).get(position - 1) {
                Some(key) => Ok(engine.heap.resolve(*key)),
                None => Fault::Existence("argument", item).into(),
            },
        })
    }),
];

#[derive(Clone, Copy)]
struct Order {
    is_descending: bool,
    /// If not, only the first of the items with one key is kept.
    keeps_repeats: bool,
}

impl Order {
    const SET: Order = Order { is_descending: false, keeps_repeats: false };
    const STABLE: Order = Order { is_descending: false, keeps_repeats: true };
}

fn sort(
    engine: &mut Engine,
    arguments: &[Cell],
    order: Order,
    key: impl Fn(&Engine, Cell) -> Fallible<Cell>,
) -> Fallible<bool> {
    let (mut sorting, items) = (Sorting::default(), each_item(&engine.heap, arguments[0])?);
    list_or_partial(&engine.heap, arguments[1])?;
    for item in items {
        sorting.push(key(engine, item)?, item);
    }
    sorting.sort(&engine.heap, engine.symbols(), order.is_descending);
    if !order.keeps_repeats {
        sorting.drop_repeats(&engine.heap);
    }
    let sorted = sorting.into_list(&mut engine.heap);
    Ok(engine.unify_result(arguments[1], sorted))
}
