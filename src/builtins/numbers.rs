//! What the library needs to know about numbers, beyond the arithmetic functions.

use super::arguments::{count, wrong};
use super::entry::{TableEntry, undoable};
use crate::term::control::detached;
use crate::term::{Cell, Number, arithmetic};

pub const TABLE: &[TableEntry] = &[
    // `'$integer_root'(N, Degree, -Root)`. The library has checked that the root exists.
    undoable("$integer_root", 3).on_engine(|engine, a| {
        let Some(whole) = engine.heap.number(a[0]).map(Number::into_big) else { return wrong("integer", a[0]) };
        let degree = u32::try_from(count(&engine.heap, a[1])?).unwrap_or(u32::MAX);
        let is_slow = whole.bits() > 1 << 16;
        let root = if is_slow { detached(move || whole.nth_root(degree)) } else { whole.nth_root(degree) };
        let root = engine.heap.add_number(root.into());
        Ok(engine.unify(a[2], root))
    }),
    undoable("$arithmetic_functions", 1).on_engine(|engine, a| {
        let (heap, symbols) = engine.heap_and_symbols();
        let public = arithmetic::functions().filter(|(name, _)| !symbols.name(*name).starts_with('$'));
        let indicators: Vec<Cell> = public.map(|(name, arity)| heap.indicator(name, arity)).collect();
        let list = heap.list(&indicators);
        Ok(engine.unify(a[0], list))
    }),
];
