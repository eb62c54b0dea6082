//! Adding, finding and removing clauses.
//!
//! Most of these are `speculative` although they change the database. A change to a predicate that is declared
//! `immediate` does not wait for its turn, so each first finds its predicate, and only then waits if it must.

use super::arguments::{callable, indicator, strip_module};
use super::entry::{CallContext, TableEntry, speculative, update};
use crate::engine::{Clause, Engine, Reach};
use crate::ir::Linker;
use crate::system::clauses::{define, make_clause, refusal};
use crate::system::database::{Found, Key, Predicate, is_core};
use crate::system::references::Referent;
use crate::term::{Cell, Fallible, Fault, Sym, sym};

pub const TABLE: &[TableEntry] = &[
    speculative("assert", 1)
        .in_callers_module()
        .on_system(|cx, engine, a| assert(cx, engine, a[0], false).map(|_| true)),
    speculative("assertz", 1)
        .in_callers_module()
        .on_system(|cx, engine, a| assert(cx, engine, a[0], false).map(|_| true)),
    speculative("asserta", 1)
        .in_callers_module()
        .on_system(|cx, engine, a| assert(cx, engine, a[0], true).map(|_| true)),
    speculative("retractall", 1).in_callers_module().on_system(retract_all),
    update("abolish", 1).in_callers_module().on_system(abolish),
    update("$make_static", 1).on_system(make_static),
    speculative("$open_clauses", 2).on_system(|cx, engine, a| {
        Ok(cx.system.database.numbered(a[0].index()).is_some_and(|found| open(engine, found, a[1])))
    }),
    speculative("$next_clause", 2).on_engine(|engine, a| Ok(next(engine, a[0], a[1]).is_some())),
    speculative("$open_clause", 4).on_system(open_clause),
    speculative("$open_retract", 4).on_system(open_retract),
    speculative("$retract_next", 3).on_system(|cx, engine, a| {
        let Some(predicate) = cx.system.database.numbered(a[0].index()) else { return Ok(false) };
        claim(engine, predicate);
        // Of two workers that retract one clause of an immediate predicate, only one succeeds.
        Ok(next(engine, a[1], a[2])
            .is_some_and(|clause| predicate.remove(cx.program, &clause) || !predicate.traits().is_immediate))
    }),
];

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
fn dynamic<'a>(
    cx: CallContext<'a>,
    engine: &mut Engine,
    key @ (_, name, arity): Key,
) -> Fallible<Option<&'a Predicate>> {
    if key.0 == sym::SYSTEM
        && let Some(state) = cx.system.database.library_state(cx.program, name, arity)
    {
        return Ok(Some(state));
    }
    match cx.system.database.visible(key) {
        Some(predicate) if predicate.traits().is_dynamic => Ok(Some(predicate)),
        Some(predicate) if predicate.module != key.0 => Ok(None),
        None if !is_core(cx.program.symbols().name(name), arity) => Ok(None),
        _ => refusal(&mut engine.heap, "modify", "static_procedure", key),
    }
}

/// The dynamic predicate that a name means, made now if there is none, once it may be changed.
fn dynamic_or_new<'a>(cx: CallContext<'a>, engine: &mut Engine, key: Key) -> Fallible<&'a Predicate> {
    if let Some(predicate) = dynamic(cx, engine, key)? {
        claim(engine, predicate);
        return Ok(predicate);
    }
    engine.claim(Reach::Program);
    let predicate = define(&cx.system.database, cx.program, &mut engine.heap, key)?;
    predicate.change(cx.program, |traits| traits.is_dynamic = true);
    Ok(predicate)
}

pub(super) fn assert(cx: CallContext, engine: &mut Engine, term: Cell, at_front: bool) -> Fallible<Referent> {
    let (key, clause) = make_clause(&mut engine.heap, sym::USER, term)?;
    let (predicate, clause) = (dynamic_or_new(cx, engine, key)?, Clause::new(&clause, 0, None));
    predicate.add(cx.program, clause.clone(), at_front)?;
    Ok(Referent { predicate: predicate.number, clause })
}

pub(super) fn head_of(engine: &Engine, module: Sym, term: Cell) -> Fallible<(Key, Cell)> {
    let (module, head) = strip_module(&engine.heap, module, term)?;
    callable(&engine.heap, head).map(|(name, arity)| ((module, name, arity), head))
}

/// Starts a search for the clauses that may match a head. `next` then takes them one at a time.
fn open(engine: &mut Engine, predicate: &Predicate, head: Cell) -> bool {
    if engine.is_filling_incremental_table() && predicate.traits().is_incremental {
        engine.note_read(predicate.number, head);
    }
    let arguments = engine.heap.arguments(head);
    arguments.len() == predicate.arity && engine.open_cursor(predicate.clauses.candidates(&engine.heap, arguments))
}

pub(super) fn next(engine: &mut Engine, head: Cell, body: Cell) -> Option<Clause> {
    let clause = engine.next_clause()?;
    let copy = clause.copy_into(&mut engine.heap);
    let (own_head, own_body) = engine.heap.split_clause(copy);
    (engine.unify(own_head, head) && engine.unify(own_body, body)).then_some(clause)
}

/// `'$open_clause'(QualifiedHead, Body, -Head, -Predicate)`
fn open_clause(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (key, head) = head_of(engine, sym::USER, arguments[0])?;
    if !arguments[1].is_var() && !engine.dialect().takes_any_clause_body() {
        callable(&engine.heap, arguments[1])?;
    }
    let shows_static = !engine.dialect().hides_static_clauses();
    match cx.system.database.find(cx.program, key) {
        Some(Found::Predicate(found)) if found.module != sym::SYSTEM && shows_static || found.traits().is_dynamic => {
            Ok(engine.unify(arguments[2], head)
                && engine.unify(arguments[3], Cell::count(found.number))
                && open(engine, found, head))
        }
        Some(_) => refusal(&mut engine.heap, "access", "private_procedure", key),
        None => Ok(false),
    }
}

/// `'$open_retract'(Clause, -Predicate, -Head, -Body)`
fn open_retract(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, clause) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (head, body) = engine.heap.split_clause(clause);
    let (key, head) = head_of(engine, module, head)?;
    let Some(predicate) = dynamic(cx, engine, key)? else { return Ok(false) };
    let outputs = [Cell::count(predicate.number), head, body];
    Ok(arguments[1..].iter().zip(outputs).all(|(&output, value)| engine.unify(output, value))
        && open(engine, predicate, head))
}

fn retract_all(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (key, head) = head_of(engine, sym::USER, arguments[0])?;
    let predicate = dynamic_or_new(cx, engine, key)?;
    for clause in predicate.clauses.candidates(&engine.heap, engine.heap.arguments(head)) {
        if engine.head_matches(&clause, head) {
            predicate.remove(cx.program, &clause);
        }
    }
    Ok(true)
}

fn abolish(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, term) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (name, arity) = indicator(&engine.heap, term)?;
    let key = (module, name, arity);
    let own = cx.system.database.visible(key).filter(|own| own.module == module);
    let unwanted = match own {
        Some(own) if engine.dialect().abolishes_static_predicates() => Some(own),
        _ => dynamic(cx, engine, key)?,
    };
    if let Some(predicate) = unwanted {
        predicate.abolish(cx.program);
    }
    Ok(true)
}

fn make_static(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, term) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (name, arity) = indicator(&engine.heap, term)?;
    let Some(predicate) = cx.system.database.visible((module, name, arity)).filter(|own| own.module != sym::SYSTEM)
    else {
        return Fault::Existence("procedure", engine.heap.compound(sym::COLON, &[Cell::atom(module), term])).into();
    };
    predicate.change(cx.program, |traits| (traits.is_dynamic, traits.is_immediate) = (false, false));
    cx.program.note_amendment();
    Ok(true)
}
