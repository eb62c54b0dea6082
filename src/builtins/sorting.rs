//! Comparing, sorting and merging in the standard order.

use super::arguments::{atom, count, each_item, list_or_partial, outside, word, wrong};
use super::entry::{TableEntry, undoable};
use crate::engine::Engine;
use crate::term::control::Steps;
use crate::term::{Cell, Fallible, Fault, Sorting, sym};
use std::cmp::Ordering;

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
    undoable("$ord_merge", 6).on_engine(merge),
];

/// `'$ord_merge'(Xs, Ys, Left, Both, Right, Set)` merges two ordered sets. The three Booleans say whether to keep the
/// items that are only in the first, in both, or only in the second. It fails if it meets an end that is not `[]`.
fn merge(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let &[mut xs, mut ys, left, both, right, set] = arguments else { return Ok(false) };
    let (mut first, mut last, mut steps) = (None, None, Steps::default());
    while let (Some((x, later_xs)), Some((y, later_ys))) = (engine.heap.pair(xs), engine.heap.pair(ys)) {
        steps.step();
        let (item, is_kept);
        (item, is_kept, xs, ys) = match engine.heap.compare(x, y, engine.symbols()) {
            Ordering::Less => (x, left, later_xs, ys),
            Ordering::Equal => (x, both, later_xs, later_ys),
            Ordering::Greater => (y, right, xs, later_ys),
        };
        if is_kept == Cell::TRUE {
            let pair = engine.heap.cons(item, Cell::NIL);
            match last.replace(pair) {
                Some(previous) => engine.heap.set_argument(previous, 1, pair),
                None => first = Some(pair),
            }
        }
    }
    let (rest, is_kept) = match (engine.heap.resolve(xs), engine.heap.resolve(ys)) {
        (Cell::NIL, rest) => (rest, right),
        (rest, Cell::NIL) if !rest.is_var() => (rest, left),
        _ => return Ok(false),
    };
    let rest = if is_kept == Cell::TRUE { rest } else { Cell::NIL };
    if let Some(last) = last {
        engine.heap.set_argument(last, 1, rest);
    }
    Ok(engine.unify_result(set, first.unwrap_or(rest)))
}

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
