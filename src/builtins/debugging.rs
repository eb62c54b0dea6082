//! Turning the debugger on and off.

use super::arguments::{atom, indicator, list, outside, strip_module, word};
use super::entry::{TableEntry, effect, pure};
use crate::engine::Engine;
use crate::engine::debugger::{Gait, Port, Settings, SpyPoint};
use crate::term::{Cell, Fallible, Tag, sym};

const ALL: &[Port] = &[Port::Call, Port::Exit, Port::Redo, Port::Fail, Port::Exception];

pub const TABLE: &[TableEntry] = &[
    effect("trace", 0).on_engine(|engine, _| set_gait(engine, Gait::Creep)),
    effect("debug", 0).on_engine(|engine, _| set_gait(engine, Gait::Leap)),
    effect("nodebug", 0).on_engine(|engine, _| set_gait(engine, Gait::Off)),
    effect("notrace", 0).on_engine(|engine, _| {
        let has_points = engine.program().debugger.look(Settings::has_points);
        set_gait(engine, if has_points { Gait::Leap } else { Gait::Off })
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
    effect("leash", 1).on_engine(|engine, a| choose_ports(engine, a[0], |settings| &mut settings.unleashed)),
    effect("visible", 1).on_engine(|engine, a| choose_ports(engine, a[0], |settings| &mut settings.hidden)),
    effect("$trace", 2).on_engine(trace),
    effect("$debugger", 3).on_engine(describe),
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

/// `'$trace'(Names, Ports)`
fn trace(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    for point in spy_points(engine, arguments[0])? {
        let debugger = &engine.program().debugger;
        let old = debugger.look(|settings| settings.trace_points.iter().find(|own| own.0 == point).cloned());
        debugger.trace(point, changed_ports(engine, arguments[1], old.map(|own| own.1).unwrap_or_default())?);
    }
    engine.poll_soon();
    Ok(true)
}

/// `'$debugger'(-Gait, -SpyPoints, -TracePoints)`
fn describe(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (gait, spied, traced) = engine.program().debugger.look(|settings| {
        (settings.gait, settings.spy_points.clone(), settings.trace_points.iter().map(|own| own.0).collect())
    });
    let gait = Cell::atom(engine.symbols().intern(match gait {
        Gait::Off => "off",
        Gait::Leap => "leap",
        Gait::Creep => "creep",
    }));
    let [spied, traced] = [spied, traced].map(|points| {
        let term = |(name, arity): SpyPoint| match arity {
            Some(arity) => engine.heap.compound(sym::SLASH, &[Cell::atom(name), Cell::count(arity)]),
            None => Cell::atom(name),
        };
        let terms: Vec<_> = points.into_iter().map(term).collect();
        engine.heap.list(&terms)
    });
    Ok(arguments.iter().zip([gait, spied, traced]).all(|(&result, value)| engine.unify(result, value)))
}

/// Changes a set of ports, of which the settings keep those that are left out.
fn choose_ports(engine: &Engine, changes: Cell, left_out: fn(&mut Settings) -> &mut Vec<Port>) -> Fallible<bool> {
    let others = |ports: &[Port]| ALL.iter().copied().filter(|port| !ports.contains(port)).collect();
    let mut outcome = Ok(true);
    engine.program().debugger.change(|settings| match changed_ports(engine, changes, others(left_out(settings))) {
        Ok(ports) => *left_out(settings) = others(&ports),
        Err(fault) => outcome = Err(fault),
    });
    outcome
}

/// `+Port` and `-Port` change a set of ports, and plain names replace it.
fn changed_ports(engine: &Engine, changes: Cell, old: Vec<Port>) -> Fallible<Vec<Port>> {
    use Port::{Call, Exception, Exit, Fail, Redo};
    let items = one_or_many(engine, changes)?;
    let is_relative = items.first().is_some_and(|first| engine.heap.resolve(*first).is_compound());
    let mut chosen = if is_relative { old } else { Vec::new() };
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
            // bbl has no such port, so it is off already.
            "unify" if removed.is_some() => &[],
            "none" | "off" => &[],
            _ => return outside("port", item),
        };
        chosen.retain(|port| !ports.contains(port));
        if removed.is_none() {
            chosen.extend(ports);
        }
    }
    Ok(chosen)
}
