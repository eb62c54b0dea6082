//! Calling terms, throwing, and making goals wait.

use super::arguments::{callable, integer, list, strip_module};
use super::clauses::checked_body;
use super::world::world;
use super::{Run, effect, in_engine, in_module, pure};
use crate::engine::{Builtin, Engine};
use crate::ir::Link;
use crate::prolog::is_control;
use crate::term::{Cell, Fallible, Fault, Sym, sym};
use smallvec::SmallVec;

const fn transferring(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin { transfers: true, ..pure(name, arity, run) }
}

const fn call_n(arity: usize) -> Builtin {
    in_module(transferring("call", arity, |engine, a| call(engine, sym::USER, a[0], &a[1..])))
}

pub const TABLE: &[Builtin] = &[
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
    transferring("$call_in", 2, |engine, a| call(engine, a[0].name(), a[1], &[])),
    transferring("$undefined", 1, undefined),
    in_engine("throw", 1, |_, a| if a[0].is_var() { Fault::Instantiation } else { Fault::Ball(a[0]) }.into()),
    effect("halt", 1, |engine, a| Fault::Halt(integer(&engine.heap, a[0])? as i32).into()),
    pure("$on_cut", 1, |engine, a| {
        engine.clean_up_on_cut(a[0]);
        Ok(true)
    }),
    in_engine("dif", 2, |engine, a| Ok(engine.differ(a[0], a[1]))),
    in_engine("$for_all", 2, |engine, a| Ok(engine.differ_for_all(a[0], a[1]))),
    pure("$suspend", 2, |engine, a| {
        engine.suspend(a[1], &engine.heap.variables(&list(&engine.heap, a[0])?));
        Ok(true)
    }),
    pure("$residual_goals", 2, |engine, a| {
        let goals = engine.heap.residual_goals(&a[..1]);
        let goals = engine.heap.list(&goals);
        Ok(engine.unify(a[1], goals))
    }),
    pure("?=", 2, |engine, a| Ok(engine.likeness(a[0], a[1]) != crate::engine::Likeness::Open)),
];

fn link(engine: &mut Engine, module: Sym, functor: Cell) -> Link {
    let (world, program) = world(engine);
    engine.cached_link(module, functor, || world.database.link(program, module, functor.name(), functor.arity()))
}

fn call(engine: &mut Engine, module: Sym, goal: Cell, extra: &[Cell]) -> Fallible<bool> {
    let (module, goal) = strip_module(&engine.heap, module, goal)?;
    let (name, arity) = callable(&engine.heap, goal)?;
    let mut arguments = SmallVec::<[Cell; 12]>::new();
    engine.heap.arguments(goal).iter().chain(extra).for_each(|&argument| arguments.push(argument));
    if arguments.len() > Cell::MAX_ARITY {
        return Fault::Representation("max_arity").into();
    }
    let functor = Cell::functor(name, arguments.len());
    if is_control(functor) || functor == Cell::functor(sym::COLON, 2) {
        let whole = if arity == 2 { goal } else { engine.heap.compound(name, &arguments) };
        let body = checked_body(&mut engine.heap, whole)?;
        let solve = link(engine, sym::SYSTEM, Cell::functor(sym::SOLVE, 2)).procedure;
        engine.last_call(solve, &[body, Cell::atom(module)]);
    } else if name.as_function().is_some() {
        return super::babel::call_closure(engine, name, &arguments);
    } else {
        let link = link(engine, module, functor);
        for (position, argument) in arguments.iter_mut().enumerate().take(32).filter(|_| link.qualified != 0) {
            if link.qualified >> position & 1 == 1 && needs_module(engine, module, *argument) {
                *argument = engine.heap.compound(sym::COLON, &[Cell::atom(module), *argument]);
            }
        }
        if module != sym::SYSTEM {
            engine.announce(link.procedure);
        }
        engine.last_call(link.procedure, &arguments);
    }
    Ok(true)
}

/// A goal that the library passes on is its caller's, unless it is one of the library's own helpers.
fn needs_module(engine: &Engine, module: Sym, goal: Cell) -> bool {
    let goal = engine.heap.resolve(goal);
    let is_helper = || goal.is_callable() && engine.symbols().name(engine.heap.key(goal).name()).starts_with('$');
    engine.heap.parts::<2>(goal, sym::COLON).is_none() && (module != sym::SYSTEM || is_helper())
}

/// A goal whose name had no meaning when its caller was compiled.
fn undefined(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, goal) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let ((name, arity), (world, program)) = (callable(&engine.heap, goal)?, world(engine));
    if world.database.find(program, (module, name, arity)).is_some() {
        engine.forget_link(module, Cell::functor(name, arity));
        return call(engine, module, goal, &[]);
    }
    let indicator = engine.heap.indicator(name, arity);
    let culprit = if module == sym::USER {
        indicator
    } else {
        engine.heap.compound(sym::COLON, &[Cell::atom(module), indicator])
    };
    let unknown = world.flags.read().unknown;
    if unknown == "warning" {
        crate::term::control::require_turn();
        let name = program.brief(&engine.heap, culprit, true);
        world.host.report(crate::diagnostic::Diagnostic::warning(format!("unknown procedure `{name}`")));
    }
    if unknown == "error" { Fault::Existence("procedure", culprit).into() } else { Ok(false) }
}
