//! Comparing and sorting in the standard order.

use super::arguments::{atom, count, list, list_or_partial, outside, word, wrong};
use super::entry::{TableEntry, undoable};
use crate::engine::Engine;
use crate::term::control::Steps;
use crate::term::{Cell, Fallible, Fault, Tag, sym};

pub const TABLE: &[TableEntry] = &[
    undoable("compare", 3).on_engine(|engine, a| {
        let names = [sym::LESS, sym::EQUALS, sym::GREATER];
        if !a[0].is_var() && !names.contains(&atom(&engine.heap, a[0])?) {
            return outside("order", a[0]);
        }
        let order = engine.heap.compare(a[1], a[2], engine.symbols());
        Ok(engine.unify(a[0], Cell::atom(names[(order as i8 + 1) as usize])))
    }),
    undoable("sort", 2).on_engine(|engine, a| sort(engine, a, "@<", |_, item| Ok(item))),
    undoable("msort", 2).on_engine(|engine, a| sort(engine, a, "@=<", |_, item| Ok(item))),
    undoable("keysort", 2).on_engine(|engine, a| {
        let key = |engine: &Engine, item| {
            engine.heap.parts(item, sym::MINUS).map_or_else(|| wrong("pair", item), |[key, _]| Ok(key))
        };
        // ISO Prolog wants an error for an item of the result that is no pair, too.
        for item in engine.heap.items(a[1]).0 {
            if !item.is_var() {
                key(engine, item)?;
            }
        }
        sort(engine, a, "@=<", key)
    }),
    undoable("sort", 4).on_engine(|engine, a| {
        let position = count(&engine.heap, a[0])?;
        let order = word(engine, a[1])?.to_owned();
        if !["@<", "@=<", "@>", "@>="].contains(&order.as_str()) {
            return outside("order", a[1]);
        }
        sort(engine, &a[2..], &order, |engine, item| match position {
            0 => Ok(item),
            _ if !item.is_compound() => wrong("compound", item),
            _ => match engine.heap.arguments(item).get(position - 1) {
                Some(key) => Ok(engine.heap.resolve(*key)),
                None => Fault::Existence("argument", item).into(),
            },
        })
    }),
];

/// The sort is stable. An order without `=` drops all but the first of equal items.
fn sort(
    engine: &mut Engine,
    arguments: &[Cell],
    order: &str,
    key: impl Fn(&Engine, Cell) -> Fallible<Cell>,
) -> Fallible<bool> {
    let items = list(&engine.heap, arguments[0])?;
    list_or_partial(&engine.heap, arguments[1])?;
    let mut keyed = items.into_iter().map(|item| Ok((key(engine, item)?, item))).collect::<Fallible<Vec<_>>>()?;
    let is_descending = order.contains('>');
    let mut steps = Steps::default();
    if keyed.iter().all(|(key, _)| key.is(Tag::Int)) && keyed.len() < 1 << 20 {
        keyed.sort_by_key(|(key, _)| if is_descending { -key.as_int() } else { key.as_int() });
    } else {
        // The standard sort may panic if the order is not total, as it is not among cyclic terms.
        glidesort::sort_by(&mut keyed, |left, right| {
            steps.step();
            let (left, right) = if is_descending { (right, left) } else { (left, right) };
            engine.heap.compare(left.0, right.0, engine.symbols())
        });
    }
    if !order.contains('=') {
        keyed.dedup_by(|later, earlier| engine.heap.identical(later.0, earlier.0));
    }
    let sorted = engine.heap.list_onto(keyed.into_iter().map(|(_, item)| item), Cell::NIL);
    Ok(engine.unify(arguments[1], sorted))
}
