//! Sets that backtracking leaves alone.
//!
//! A set is `nb_set(Buckets, Size)`, where each argument of `Buckets` is a list of the items with one hash.

use super::arguments::{count, list, wrong};
use super::entry::{TableEntry, speculative, undoable, update};
use super::hashing::hash_of;
use super::terms::are_variants;
use crate::engine::{Engine, Reach};
use crate::term::control::Steps;
use crate::term::{Cell, Fallible};

pub const TABLE: &[TableEntry] = &[
    undoable("$nb_set_new", 1).on_engine(|engine, a| {
        let buckets = engine.heap.compound(engine.symbols().intern("buckets"), &[Cell::NIL; 8]);
        let set = engine.heap.compound(engine.symbols().intern("nb_set"), &[buckets, Cell::count(0)]);
        Ok(engine.unify(a[0], set))
    }),
    speculative("$nb_set_add", 3).mutating().on_engine(|engine, a| {
        engine.before_mutation("$nb_set_add", 3);
        engine.claim(Reach::Program);
        let (is_there, bucket) = find(engine, a[0], a[1])?;
        if !is_there && (a[2].is_var() || a[2] == Cell::TRUE) {
            add(engine, a[0], a[1], bucket)?;
        }
        Ok(engine.unify(a[2], Cell::bool(!is_there)))
    }),
    // The library uses this on sets of its own that never leave their engine, so it need not be marked as mutating.
    update("$is_unseen", 2).on_engine(|engine, a| {
        let (is_there, bucket) = find(engine, a[0], a[1])?;
        if !is_there {
            add(engine, a[0], a[1], bucket)?;
        }
        Ok(!is_there)
    }),
    // `'$nb_push'(Item, Stack)` puts a copy on `stack(Items, Size)`. This too is only for the library's own terms.
    update("$nb_push", 2).on_engine(|engine, a| {
        let &[items, size] = engine.heap.arguments(a[1]) else { return wrong("stack", a[1]) };
        let copy = engine.heap.export_plain(a[0]);
        let copy = engine.heap.import(&copy);
        let items = engine.heap.cons(copy, items);
        engine.link_argument_for_good(a[1], 0, items);
        engine.link_argument_for_good(a[1], 1, Cell::count(count(&engine.heap, size)?.min(u32::MAX as usize) + 1));
        Ok(true)
    }),
    undoable("$nb_set_items", 2).on_engine(|engine, a| {
        let items = items(engine, parts(engine, a[0])?.0)?;
        let items = engine.heap.list(&items);
        Ok(engine.unify(a[1], items))
    }),
    // `'$nb_link_copy'(N, Parent, Node)` is as `nb_setarg`, but copies only the node and not the terms that it holds.
    speculative("$nb_link_copy", 3).mutating().on_engine(|engine, a| {
        engine.before_mutation("$nb_link_copy", 3);
        engine.claim(Reach::Program);
        let position = count(&engine.heap, a[0])?.wrapping_sub(1);
        let parts: Vec<_> = engine.heap.arguments(a[2]).iter().map(|&part| engine.heap.resolve(part)).collect();
        if position >= engine.heap.arguments(a[1]).len() || parts.is_empty() {
            return Ok(false);
        }
        let name = engine.heap.key(a[2]).name();
        let copy = engine.heap.compound(name, &parts);
        engine.link_argument_for_good(a[1], position, copy);
        Ok(true)
    }),
];

/// The buckets and the size of a set.
fn parts(engine: &Engine, set: Cell) -> Fallible<(Cell, usize)> {
    match engine.heap.parts(set, engine.symbols().intern("nb_set")) {
        Some([buckets, size]) if !engine.heap.arguments(buckets).is_empty() => {
            Ok((buckets, count(&engine.heap, size)?))
        }
        _ => wrong("nb_set", set),
    }
}

fn items(engine: &Engine, buckets: Cell) -> Fallible<Vec<Cell>> {
    let mut items = Vec::new();
    for &bucket in engine.heap.arguments(buckets) {
        items.extend(list(&engine.heap, bucket)?);
    }
    Ok(items)
}

/// Whether a set has a variant of the item, and the position of the item's bucket.
fn find(engine: &mut Engine, item: Cell, set: Cell) -> Fallible<(bool, usize)> {
    let buckets = engine.heap.arguments(parts(engine, set)?.0);
    let position = hash_of(engine, item) as usize % buckets.len();
    let others = list(&engine.heap, buckets[position])?;
    let is_ground = engine.heap.is_ground(item);
    let heap = &engine.heap;
    let is_same = |other| if is_ground { heap.identical(item, other) } else { are_variants(heap, item, other) };
    Ok((others.into_iter().any(is_same), position))
}

fn add(engine: &mut Engine, item: Cell, set: Cell, position: usize) -> Fallible<()> {
    let (buckets, size) = parts(engine, set)?;
    let copy = engine.heap.export_plain(item);
    let copy = engine.heap.import(&copy);
    let (others, width) = (engine.heap.arguments(buckets)[position], engine.heap.arguments(buckets).len());
    let bucket = engine.heap.cons(copy, others);
    engine.link_argument_for_good(buckets, position, bucket);
    engine.link_argument_for_good(set, 1, Cell::count(size.min(u32::MAX as usize) + 1));
    if size > width && width * 4 <= Cell::MAX_ARITY {
        spread(engine, set, buckets, width * 4)?;
    }
    Ok(())
}

/// Moves the items of a set to new buckets.
fn spread(engine: &mut Engine, set: Cell, old: Cell, width: usize) -> Fallible<()> {
    let mut buckets = vec![Cell::NIL; width];
    let mut steps = Steps::default();
    for item in items(engine, old)? {
        steps.step();
        let bucket = &mut buckets[hash_of(engine, item) as usize % width];
        *bucket = engine.heap.cons(item, *bucket);
    }
    let new = engine.heap.compound(engine.symbols().intern("buckets"), &buckets);
    engine.link_argument_for_good(set, 0, new);
    Ok(())
}
