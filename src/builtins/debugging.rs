//! Turning the debugger on and off.

use super::arguments::{atom, indicator, list, outside, strip_module, word};
use super::entry::{TableEntry, effect, pure};
use crate::engine::Engine;
use crate::engine::debugger::{Gait, Port, SpyPoint};
use crate::term::{Cell, Fallible, Tag, sym};

pub const TABLE: &[TableEntry] = &[
    effect("trace", 0).on_engine(|engine, _| set_gait(engine, Gait::Creep)),
    effect("debug", 0).on_engine(|engine, _| set_gait(engine, Gait::Leap)),
    effect("nodebug", 0).on_engine(|engine, _| set_gait(engine, Gait::Off)),
    effect("notrace", 0).on_engine(|engine, _| {
        let has_spy_points = engine.program().debugger.look(|settings| !settings.spy_points.is_empty());
        set_gait(engine, if has_spy_points { Gait::Leap } else { Gait::Off })
    }),
    effect("spy", 1).on_engine(|engine, a| {
        for point in spy_points(engine, a[0])? {
            engine.program().debugger.spy(point);
        }
        engine.poll_soon();
        Ok(true)
    }),
    effect("nospy", 1).on_engine(|engine, a| {
        for point in spy_points(engine, a[0])? {
            engine.program().debugger.unspy(point);
        }
        Ok(true)
    }),
    effect("nospyall", 0).on_engine(|engine, _| {
        engine.program().debugger.change(|settings| settings.spy_points.clear());
        Ok(true)
    }),
    effect("leash", 1).on_engine(leash),
    pure("$enter_rule", 1).on_engine(|engine, a| {
        engine.enter_rule(a[0]);
        Ok(true)
    }),
];

fn set_gait(engine: &mut Engine, gait: Gait) -> Fallible<bool> {
    engine.program().debugger.set_gait(gait);
    engine.poll_soon();
    Ok(true)
}

fn one_or_many(engine: &Engine, term: Cell) -> Fallible<Vec<Cell>> {
    if term == Cell::NIL || term.is(Tag::List) { list(&engine.heap, term) } else { Ok(vec![term]) }
}

fn spy_points(engine: &Engine, term: Cell) -> Fallible<Vec<SpyPoint>> {
    let point = |term| {
        let term = strip_module(&engine.heap, sym::USER, term)?.1;
        let (name, arity) = match term.is_compound() {
            true => indicator(&engine.heap, term).map(|(name, arity)| (name, Some(arity)))?,
            false => (atom(&engine.heap, term)?, None),
        };
        Ok((engine.symbols().keep(name), arity))
    };
    one_or_many(engine, term)?.into_iter().map(point).collect()
}

/// `leash(Ports)` sets the ports at which the debugger stops to ask. `+Port` and `-Port` change that set, and plain
/// names replace it.
fn leash(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    use Port::{Call, Exception, Exit, Fail, Redo};
    const ALL: &[Port] = &[Call, Exit, Redo, Fail, Exception];
    let items = one_or_many(engine, arguments[0])?;
    let is_relative = items.first().is_some_and(|first| engine.heap.resolve(*first).is_compound());
    let mut unleashed =
        if is_relative { engine.program().debugger.look(|settings| settings.unleashed.clone()) } else { ALL.to_vec() };
    for item in items {
        let [added, removed] = [sym::PLUS, sym::MINUS].map(|sign| engine.heap.parts(item, sign).map(|[name]| name));
        let ports: &[Port] = match word(engine, added.or(removed).unwrap_or(item))? {
            "all" | "full" => ALL,
            "tight" => &[Call, Redo, Fail, Exception],
            "half" => &[Call, Redo],
            "call" | "loose" => &[Call],
            "exit" => &[Exit],
            "redo" => &[Redo],
            "fail" => &[Fail],
            "exception" => &[Exception],
            "none" | "off" => &[],
            _ => return outside("port", item),
        };
        unleashed.retain(|port| !ports.contains(port));
        if removed.is_some() {
            unleashed.extend(ports);
        }
    }
    engine.program().debugger.change(|settings| settings.unleashed = unleashed);
    Ok(true)
}
