//! What the interpreter of `reset/3` and `call_with_depth_limit/3` needs to know of the program.

use super::arguments::{callable, strip_module};
use super::entry::{CallContext, TableEntry, speculative};
use crate::engine::Engine;
use crate::ir::{Linker, deep};
use crate::prolog::{is_control, is_single_sided};
use crate::system::checks::checked_body;
use crate::system::database::{Found, Predicate};
use crate::term::{Cell, Fallible, Fault, Heap, Sym, sym};

pub const TABLE: &[TableEntry] = &[
    // '$checked_goal'(Goal, Module, Extra, -GoalsModule, -Body) makes a goal ready, as call/N does.
    speculative("$checked_goal", 5).on_engine(|engine, a| {
        let (module, mut goal) = strip_module(&engine.heap, a[1].name(), a[0])?;
        let (name, _) = callable(&engine.heap, goal)?;
        if a[2] != Cell::NIL {
            let arguments = [engine.heap.arguments(goal), &engine.heap.items(a[2]).0].concat();
            if arguments.len() > Cell::MAX_ARITY {
                return Fault::Representation("max_arity").into();
            }
            goal = engine.heap.compound(name, &arguments);
        }
        let body = checked_body(&mut engine.heap, goal)?;
        Ok(engine.unify(a[3], Cell::atom(module)) && engine.unify(a[4], body))
    }),
    speculative("$meaning", 3).on_system(meaning),
    // As '$next_clause'/2, for a predicate of the library.
    speculative("$next_library_clause", 2).on_system(|cx, engine, a| {
        let Some(clause) = engine.next_clause(a[0]) else { return Ok(false) };
        let copy = clause.copy_into(&mut engine.heap);
        let (head, body) = engine.heap.split_clause(copy);
        let body = with_users_goals(cx, &mut engine.heap, body);
        Ok(engine.unify(head, a[0]) && engine.unify(body, a[1]))
    }),
];

/// `'$meaning'(Goal, Module, -Meaning)` gives one of these:
///
/// | Meaning | The goal is of |
/// | --- | --- |
/// | `clauses(Predicate, Module, Head)` | a predicate of the program |
/// | `rules(Predicate, Module, Head)` | the same, written with `=>` |
/// | `library(Predicate, Head)` | a predicate of the library that may call a goal of the program |
/// | `built_in` | any other part of the system |
/// | `other` | a Babel function, or a predicate that is unknown or tabled, has to wait or runs in its caller's module |
fn meaning(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (goal, module, symbols) = (arguments[0], arguments[1].name(), cx.program.symbols());
    let (name, arity) = callable(&engine.heap, goal)?;
    let heap = &mut engine.heap;
    let is_waiting = |own: &Predicate| {
        own.traits().waits && heap.arguments(goal).first().is_some_and(|&first| heap.resolve(first).is_var())
    };
    let found = name.as_function().is_none().then(|| cx.system.database.find(cx.program, (module, name, arity)));
    let meaning = match found.flatten() {
        Some(Found::Predicate(own))
            if is_waiting(own) || own.traits().is_tabled || own.traits().is_transparent && own.module != module =>
        {
            Cell::atom(symbols.intern("other"))
        }
        Some(Found::Predicate(own)) if own.module != sym::SYSTEM => {
            let has_rules = own.clauses.first().is_some_and(|own| is_single_sided(own.store(), own.root(), symbols));
            let parts = [Cell::count(own.number), Cell::atom(own.module), head(heap, own, module, goal)];
            heap.compound(symbols.intern(if has_rules { "rules" } else { "clauses" }), &parts)
        }
        Some(Found::Predicate(own)) if is_worth_interpreting(cx, own) => {
            let parts = [Cell::count(own.number), head(heap, own, module, goal)];
            heap.compound(symbols.intern("library"), &parts)
        }
        Some(Found::Predicate(_) | Found::Builtin(_)) => Cell::atom(symbols.intern("built_in")),
        _ => Cell::atom(symbols.intern("other")),
    };
    Ok(engine.unify(arguments[2], meaning))
}

/// Whether a predicate of the library takes a goal, or is a helper and so may have been given one. Those that handle
/// choice points themselves work only when they are compiled.
fn is_worth_interpreting(cx: CallContext, predicate: &Predicate) -> bool {
    let symbols = cx.program.symbols();
    (predicate.traits().qualified != 0 || symbols.name(predicate.name).starts_with('$'))
        && !predicate.traits().is_dynamic
        && predicate.clauses.all().iter().all(|clause| {
            let mut is_plain = true;
            clause.store().each_symbol(&mut |name| {
                is_plain &= name.as_function().is_some()
                    || !matches!(symbols.name(name), "$barrier" | "$height" | "$cut" | "$repeat" | "$catching");
            });
            is_plain
        })
}

/// A goal as its predicate sees it: with the name that it was defined under, and its goal arguments qualified.
fn head(heap: &mut Heap, predicate: &Predicate, caller: Sym, goal: Cell) -> Cell {
    let is_plain = predicate.module == sym::SYSTEM && caller == sym::USER;
    let qualified = if is_plain { 0 } else { predicate.traits().qualified };
    if qualified == 0 && heap.key(goal).name() == predicate.name {
        return goal;
    }
    with_goal_arguments(heap, predicate.name, goal, qualified, |heap, _, argument| {
        match heap.parts::<2>(argument, sym::COLON) {
            Some(_) => argument,
            None => heap.compound(sym::COLON, &[Cell::atom(caller), argument]),
        }
    })
}

/// A term with a name, and with the arguments of a goal. Those that have a bit in `qualified` are changed.
fn with_goal_arguments(
    heap: &mut Heap,
    name: Sym,
    goal: Cell,
    qualified: u32,
    mut change: impl FnMut(&mut Heap, usize, Cell) -> Cell,
) -> Cell {
    let mut arguments = heap.arguments(goal).to_vec();
    for (position, argument) in arguments.iter_mut().enumerate().take(32) {
        if qualified >> position & 1 == 1 {
            *argument = change(heap, position, heap.resolve(*argument));
        }
    }
    heap.compound(name, &arguments)
}

/// A variable that stands for a goal in a clause of the library is a goal of `user`. This says so in a body, before the
/// head is unified and such goals can no longer be told from the library's own.
fn with_users_goals(cx: CallContext, heap: &mut Heap, goal: Cell) -> Cell {
    let goal = heap.resolve(goal);
    let users = |heap: &mut Heap, goal| heap.compound(sym::COLON, &[Cell::atom(sym::USER), goal]);
    if goal.is_var() {
        let goal = users(heap, goal);
        return heap.compound(sym::CALL, &[goal]);
    }
    let key = heap.key(goal);
    if !goal.is_compound() || key == Cell::functor(sym::COLON, 2) {
        return goal;
    }
    let (qualified, called) = match cx.system.database.find(cx.program, (sym::SYSTEM, key.name(), key.arity())) {
        _ if is_control(key) => (0b11, 0),
        Some(Found::Predicate(callee)) => (callee.traits().qualified, callee.traits().called),
        Some(Found::Builtin(callee)) => {
            (cx.program.qualified_arguments(callee), u32::from(key == Cell::functor(sym::CALL, 1)))
        }
        _ => return goal,
    };
    with_goal_arguments(heap, key.name(), goal, qualified, |heap, position, argument| match argument {
        _ if argument.is_var() && !is_control(key) => users(heap, argument),
        _ if is_control(key) => deep(|| with_users_goals(cx, heap, argument)),
        _ => {
            let is_whole = called >> position & 1 == 1;
            let own = if is_whole { deep(|| with_users_goals(cx, heap, argument)) } else { argument };
            heap.compound(sym::COLON, &[Cell::atom(sym::SYSTEM), own])
        }
    })
}
