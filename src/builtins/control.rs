//! Calling terms, throwing, and making goals wait.

use super::arguments::{callable, integer, list, strip_module};
use super::entry::{CallContext, TableEntry, effect, pure, speculative};
use crate::engine::{Engine, GoalKey};
use crate::ir::Link;
use crate::prolog::is_control;
use crate::system::checks::checked_body;
use crate::term::{Cell, Fallible, Fault, Sym, sym};
use smallvec::SmallVec;

const fn call_n(arity: usize) -> TableEntry {
    speculative("call", arity)
        .transferring()
        .in_callers_module()
        .on_system(|cx, engine, a| call(cx, engine, sym::USER, a[0], &a[1..]))
}

pub const TABLE: &[TableEntry] = &[
    call_n(1),
    call_n(2),
    call_n(3),
    call_n(4),
    call_n(5),
    call_n(6),
    call_n(7),
    call_n(8),
    call_n(9),
    call_n(10),
    call_n(11),
    speculative("$call_in", 2).transferring().on_system(|cx, engine, a| call(cx, engine, a[0].name(), a[1], &[])),
    speculative("$undefined", 1).transferring().on_system(undefined),
    pure("throw", 1).on_engine(|_, a| if a[0].is_var() { Fault::Instantiation } else { Fault::Ball(a[0]) }.into()),
    effect("halt", 1).on_engine(|engine, a| Fault::Halt(integer(&engine.heap, a[0])? as i32).into()),
    speculative("$on_cut", 1).on_engine(|engine, a| {
        engine.clean_up_on_cut(a[0]);
        Ok(true)
    }),
    speculative("$ball_in_flight", 1)
        .on_engine(|engine, a| Ok(engine.ball_in_flight().is_some_and(|ball| engine.unify(a[0], ball)))),
    pure("dif", 2).on_engine(|engine, a| Ok(engine.differ(a[0], a[1]))),
    pure("$for_all", 2).on_engine(|engine, a| Ok(engine.differ_for_all(a[0], a[1]))),
    speculative("$suspend", 2).on_engine(|engine, a| {
        engine.suspend(a[1], &engine.heap.variables(&list(&engine.heap, a[0])?));
        Ok(true)
    }),
    speculative("$residual_goals", 2).on_engine(|engine, a| {
        let goals = engine.heap.residual_goals(&a[..1]);
        let goals = engine.heap.list(&goals);
        Ok(engine.unify(a[1], goals))
    }),
    speculative("?=", 2).on_engine(|engine, a| Ok(engine.likeness(a[0], a[1]) != crate::engine::Likeness::Open)),
];

pub(super) fn link(cx: CallContext, engine: &mut Engine, module: Sym, functor: Cell) -> Link {
    engine.cached_link(module, functor, || cx.system.database.link(cx.program, module, functor.name(), functor.arity()))
}

/// Calls a goal with some extra arguments added to its own.
fn call(cx: CallContext, engine: &mut Engine, module: Sym, goal: Cell, extra: &[Cell]) -> Fallible<bool> {
    let (module, goal) = strip_module(&engine.heap, module, goal)?;
    let (name, arity) = callable(&engine.heap, goal)?;
    let mut arguments = SmallVec::<[Cell; 12]>::new();
    for &argument in engine.heap.arguments(goal) {
        arguments.push(argument);
    }
    for &argument in extra {
        arguments.push(argument);
    }
    if arguments.len() > Cell::MAX_ARITY {
        return Fault::Representation("max_arity").into();
    }
    let functor = Cell::functor(name, arguments.len());
    if is_control(functor) || functor == Cell::functor(sym::COLON, 2) {
        let whole = if arity == 2 { goal } else { engine.heap.compound(name, &arguments) };
        let body = checked_body(&mut engine.heap, whole)?;
        let solve = link(cx, engine, sym::SYSTEM, Cell::functor(sym::SOLVE, 2)).procedure;
        engine.last_call(solve, &[body, Cell::atom(module)]);
    } else if name.as_function().is_some() {
        return super::babel::call_closure(engine, name, &arguments);
    } else {
        let link = link(cx, engine, module, functor);
        if link.qualified != 0 {
            qualify(engine, link, module, &mut arguments);
        } else {
            let key = GoalKey { module: Cell::atom(module), functor: engine.heap.key(goal), extra: extra.len() };
            engine.note_callee(key, link.procedure);
        }
        if module != sym::SYSTEM {
            engine.announce(link.procedure);
        }
        engine.last_call(link.procedure, &arguments);
    }
    Ok(true)
}

/// Tells the goal arguments of a call which module they come from.
pub(super) fn qualify(engine: &mut Engine, link: Link, module: Sym, arguments: &mut [Cell]) {
    for (position, argument) in arguments.iter_mut().enumerate().take(32) {
        if link.qualified >> position & 1 == 1 && needs_module(engine, module, *argument) {
            *argument = engine.heap.compound(sym::COLON, &[Cell::atom(module), *argument]);
        }
    }
}

/// Whether a goal argument must be given the prefix `Module:`. The library adds its own module only for its helpers,
/// because any other goal that it passes on came from the user.
fn needs_module(engine: &Engine, module: Sym, goal: Cell) -> bool {
    let goal = engine.heap.resolve(goal);
    let is_helper = || goal.is_callable() && engine.symbols().name(engine.heap.key(goal).name()).starts_with('$');
    engine.heap.parts::<2>(goal, sym::COLON).is_none() && (module != sym::SYSTEM || is_helper())
}

/// `'$undefined'(Module:Goal)` runs a goal whose name had no meaning when its caller was compiled. If it still has
/// none, the flag `unknown` says what happens.
fn undefined(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, goal) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (name, arity) = callable(&engine.heap, goal)?;
    if cx.system.database.find(cx.program, (module, name, arity)).is_some() {
        engine.forget_link(module, Cell::functor(name, arity));
        return call(cx, engine, module, goal, &[]);
    }
    let indicator = engine.heap.indicator(name, arity);
    let culprit = if module == sym::USER {
        indicator
    } else {
        engine.heap.compound(sym::COLON, &[Cell::atom(module), indicator])
    };
    let unknown = cx.system.flags.read().unknown;
    if unknown == "warning" {
        crate::term::control::require_turn();
        let name = cx.program.brief(&engine.heap, culprit, true);
        cx.system.host.report(crate::diagnostic::Diagnostic::warning(format!("unknown procedure `{name}`")));
    }
    if unknown == "error" { Fault::Existence("procedure", culprit).into() } else { Ok(false) }
}
