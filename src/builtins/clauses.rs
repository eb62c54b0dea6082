//! Adding, finding and removing clauses.

use super::arguments::{callable, indicator, strip_module, wrong};
use super::database::{Found, Key, Predicate, is_core};
use super::world::{World, world};
use super::{in_module, pure, update};
use crate::engine::{Builtin, Clause, Engine, Program, Reach};
use crate::ir::{Linker, deep};
use crate::prolog::is_control;
use crate::term::{Cell, Closed, Fallible, Fault, Heap, Sym, sym};

pub const TABLE: &[Builtin] = &[
    in_module(pure("assert", 1, |engine, a| assert(engine, a[0], false))),
    in_module(pure("assertz", 1, |engine, a| assert(engine, a[0], false))),
    in_module(pure("asserta", 1, |engine, a| assert(engine, a[0], true))),
    in_module(pure("retractall", 1, retract_all)),
    in_module(update("abolish", 1, abolish)),
    pure("$open_clauses", 2, |engine, a| {
        Ok(world(engine).0.database.numbered(a[0].index()).is_some_and(|found| open(engine, found, a[1])))
    }),
    pure("$next_clause", 2, |engine, a| Ok(next(engine, a[0], a[1]).is_some())),
    pure("$open_clause", 3, open_clause),
    pure("$open_retract", 4, open_retract),
    pure("$retract_next", 3, |engine, a| {
        let (world, program) = world(engine);
        let Some(predicate) = world.database.numbered(a[0].index()) else { return Ok(false) };
        claim(engine, predicate);
        // Of two workers that retract one clause of an immediate predicate, only one succeeds.
        Ok(next(engine, a[1], a[2])
            .is_some_and(|clause| predicate.remove(program, &clause) || !predicate.traits().is_immediate))
    }),
];

/// A term as a body: its variable goals wrapped in `call/1`, or an error if a goal is not callable.
pub fn checked_body(heap: &mut Heap, body: Cell) -> Fallible<Cell> {
    fn convert(heap: &mut Heap, goal: Cell, fuel: &mut usize) -> Option<Cell> {
        let goal = heap.resolve(goal);
        *fuel = fuel.checked_sub(1)?;
        match *heap.arguments(goal) {
            _ if goal.is_var() => Some(heap.compound(sym::CALL, &[goal])),
            [left, right] if is_control(heap.key(goal)) => {
                let parts = deep(|| Some([convert(heap, left, fuel)?, convert(heap, right, fuel)?]))?;
                Some(if parts == [left, right].map(|part| heap.resolve(part)) {
                    goal
                } else {
                    heap.compound(heap.key(goal).name(), &parts)
                })
            }
            _ => goal.is_callable().then_some(goal),
        }
    }
    // A body with more goals than the heap has cells is cyclic, or as good as.
    let mut fuel = heap.top() + 1000;
    convert(heap, body, &mut fuel).map_or_else(|| wrong("callable", body), Ok)
}

/// A clause as the database keeps it, and the predicate it is for.
pub fn make_clause(heap: &mut Heap, module: Sym, term: Cell) -> Fallible<(Key, Closed)> {
    let (body_module, term) = strip_module(heap, module, term)?;
    let (head, body) = heap.split_clause(term);
    let (module, head) = strip_module(heap, body_module, head)?;
    let (name, arity) = callable(heap, head)?;
    let mut whole = head;
    if body != Cell::TRUE || heap.parts::<2>(head, sym::NECK).is_some() {
        let body = checked_body(heap, body)?;
        let body =
            if module == body_module { body } else { heap.compound(sym::COLON, &[Cell::atom(body_module), body]) };
        whole = heap.compound(sym::NECK, &[head, body]);
    }
    Ok(((module, name, arity), heap.export_plain(whole)))
}

pub fn refusal<T>(heap: &mut Heap, action: &'static str, kind: &'static str, (_, name, arity): Key) -> Fallible<T> {
    Fault::Permission(action, kind, heap.indicator(name, arity)).into()
}

/// A module's own predicate, which is from now on defined.
pub fn define<'a>(program: &'a Program, heap: &mut Heap, key @ (module, name, arity): Key) -> Fallible<&'a Predicate> {
    if module == sym::SYSTEM || is_core(program.symbols().name(name), arity) {
        return refusal(heap, "modify", "static_procedure", key);
    }
    let database = &World::of(program).database;
    let predicate = database.entry(program, key);
    if !predicate.traits().is_defined {
        predicate.change(program, |traits| traits.is_defined = true);
        database.rebind(program, name, arity);
    }
    Ok(predicate)
}

/// Waits until the predicate may be changed.
fn claim(engine: &mut Engine, predicate: &Predicate) {
    if predicate.traits().is_immediate {
        engine.note_immediate_update()
    } else {
        engine.claim(Reach::Program)
    }
    engine.drop_stale_cursors();
}

/// The dynamic predicate that a name means; `None` if it means none of the program's own.
fn dynamic<'a>(engine: &mut Engine, key @ (_, name, arity): Key) -> Fallible<Option<&'a Predicate>> {
    let (world, program) = world(engine);
    match world.database.visible(key) {
        Some(predicate) if predicate.traits().is_dynamic => Ok(Some(predicate)),
        Some(predicate) if predicate.module != key.0 => Ok(None),
        None if !is_core(program.symbols().name(name), arity) => Ok(None),
        _ => refusal(&mut engine.heap, "modify", "static_procedure", key),
    }
}

fn dynamic_or_new<'a>(engine: &mut Engine, key: Key) -> Fallible<&'a Predicate> {
    if let Some(predicate) = dynamic(engine, key)? {
        claim(engine, predicate);
        return Ok(predicate);
    }
    engine.claim(Reach::Program);
    let program = world(engine).1;
    let predicate = define(program, &mut engine.heap, key)?;
    predicate.change(program, |traits| traits.is_dynamic = true);
    Ok(predicate)
}

fn assert(engine: &mut Engine, term: Cell, at_front: bool) -> Fallible<bool> {
    let (key, clause) = make_clause(&mut engine.heap, sym::USER, term)?;
    dynamic_or_new(engine, key)?.add(engine.program(), Clause::new(&clause, 0, None), at_front).map(|()| true)
}

fn head_of(engine: &Engine, module: Sym, term: Cell) -> Fallible<(Key, Cell)> {
    let (module, head) = strip_module(&engine.heap, module, term)?;
    callable(&engine.heap, head).map(|(name, arity)| ((module, name, arity), head))
}

fn open(engine: &mut Engine, predicate: &Predicate, head: Cell) -> bool {
    let arguments = engine.heap.arguments(head);
    arguments.len() == predicate.arity && engine.open_cursor(predicate.clauses.candidates(&engine.heap, arguments))
}

fn next(engine: &mut Engine, head: Cell, body: Cell) -> Option<Clause> {
    let clause = engine.next_clause()?;
    let copy = clause.copy_into(&mut engine.heap);
    let (own_head, own_body) = engine.heap.split_clause(copy);
    (engine.unify(own_head, head) && engine.unify(own_body, body)).then_some(clause)
}

/// `'$open_clause'(QualifiedHead, Body, -Head)`
fn open_clause(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let ((key, head), (world, program)) = (head_of(engine, sym::USER, arguments[0])?, world(engine));
    if !arguments[1].is_var() {
        callable(&engine.heap, arguments[1])?;
    }
    match world.database.find(program, key) {
        Some(Found::Predicate(found)) if found.module != sym::SYSTEM => {
            Ok(engine.unify(arguments[2], head) && open(engine, found, head))
        }
        Some(_) => refusal(&mut engine.heap, "access", "private_procedure", key),
        None => Ok(false),
    }
}

/// `'$open_retract'(Clause, -Predicate, -Head, -Body)`
fn open_retract(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, clause) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (head, body) = engine.heap.split_clause(clause);
    let (key, head) = head_of(engine, module, head)?;
    let Some(predicate) = dynamic(engine, key)? else { return Ok(false) };
    let outputs = [Cell::count(predicate.number), head, body];
    Ok(arguments[1..].iter().zip(outputs).all(|(&output, value)| engine.unify(output, value))
        && open(engine, predicate, head))
}

fn retract_all(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (key, head) = head_of(engine, sym::USER, arguments[0])?;
    let predicate = dynamic_or_new(engine, key)?;
    for clause in predicate.clauses.candidates(&engine.heap, engine.heap.arguments(head)) {
        if engine.head_matches(&clause, head) {
            predicate.remove(engine.program(), &clause);
        }
    }
    Ok(true)
}

fn abolish(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, term) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (name, arity) = indicator(&engine.heap, term)?;
    if let Some(predicate) = dynamic(engine, (module, name, arity))? {
        predicate.abolish(engine.program());
    }
    Ok(true)
}
