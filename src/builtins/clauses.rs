//! Adding, finding and removing clauses.
//!
//! Most of these are `speculative` although they change the database. A change to a predicate that is declared
//! `immediate` does not wait for its turn, so each first finds its predicate, and only then waits if it must.

use super::arguments::{callable, indicator, strip_module};
use super::entry::{CallContext, TableEntry, speculative, update};
use crate::engine::{Candidates, Clause, Clauses, End, Engine, Pattern, Purpose, Reach};
use crate::ir::Linker;
use crate::system::clauses::{define, make_clause, refusal};
use crate::system::database::{Found, Key, Predicate, is_core};
use crate::term::{Cell, Fallible, Fault, Sym, sym};

pub const TABLE: &[TableEntry] = &[
    speculative("assert", 1).in_callers_module().on_system(|cx, engine, a| assert(cx, engine, a[0], End::Back)),
    speculative("assertz", 1).in_callers_module().on_system(|cx, engine, a| assert(cx, engine, a[0], End::Back)),
    speculative("asserta", 1).in_callers_module().on_system(|cx, engine, a| assert(cx, engine, a[0], End::Front)),
    speculative("retractall", 1).in_callers_module().on_system(retract_all),
    update("abolish", 1).in_callers_module().on_system(abolish),
    update("$make_static", 1).on_system(make_static),
    speculative("$open_clauses", 2).on_system(|cx, engine, a| {
        Ok(cx.system.database.numbered(a[0].index()).is_some_and(|found| open(engine, found, a[1])))
    }),
    speculative("$next_clause", 2).on_engine(|engine, a| Ok(next(engine, a[0], a[1]).is_some())),
    speculative("$first_clause", 3).on_system(first_clause),
    speculative("$open_clause", 4).on_system(|cx, engine, a| {
        let Some((predicate, head)) = readable(cx, engine, a[0], a[1])? else { return Ok(false) };
        Ok(open(engine, predicate, head)
            && engine.unify(a[2], head)
            && engine.unify(a[3], Cell::count(predicate.number)))
    }),
    speculative("$retract_first", 2).on_system(retract_first),
    speculative("$retract_next", 1).on_system(|cx, engine, a| {
        let Some([number, head, body]) = engine.heap.parts(a[0], sym::MINUS) else { return Ok(false) };
        let Some(predicate) = cx.system.database.numbered(number.index()) else { return Ok(false) };
        claim(engine, predicate);
        Ok(next(engine, head, body).is_some_and(|clause| retract(cx, predicate, &clause)))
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

/// A clause, and the predicate that it may now be added to.
pub(super) fn prepare<'a>(cx: CallContext<'a>, engine: &mut Engine, term: Cell) -> Fallible<(&'a Predicate, Clause)> {
    let (key, clause) = make_clause(&mut engine.heap, sym::USER, term)?;
    Ok((dynamic_or_new(cx, engine, key)?, Clause::new(&mut engine.heap, clause, 0, None)))
}

fn assert(cx: CallContext, engine: &mut Engine, term: Cell, end: End) -> Fallible<bool> {
    let (predicate, clause) = prepare(cx, engine, term)?;
    predicate.add(cx.program, clause, end).map(|()| true)
}

#[inline]
pub(super) fn head_of(engine: &Engine, module: Sym, term: Cell) -> Fallible<(Key, Cell)> {
    let (module, head) = strip_module(&engine.heap, module, term)?;
    callable(&engine.heap, head).map(|(name, arity)| ((module, name, arity), head))
}

/// The clauses of a predicate, for a search that an incremental table may come to depend on.
#[inline(always)]
fn read<'a>(engine: &mut Engine, predicate: &'a Predicate, head: Cell) -> &'a Clauses {
    if predicate.traits().is_incremental {
        engine.note_read(predicate.number, head);
    }
    &predicate.clauses
}

fn search(engine: &mut Engine, predicate: &Predicate, head: Cell) -> Candidates {
    let clauses = read(engine, predicate, head);
    engine.search_heads(clauses, head)
}

/// Starts a search for the clauses that may match a head. `next` then takes them one at a time.
fn open(engine: &mut Engine, predicate: &Predicate, head: Cell) -> bool {
    let clauses = read(engine, predicate, head);
    engine.open_cursor(clauses, head)
}

pub(super) fn next(engine: &mut Engine, head: Cell, body: Cell) -> Option<Clause> {
    engine.next_clause(head).filter(|clause| unify_whole(engine, clause, head, body))
}

fn unify_whole(engine: &mut Engine, clause: &Clause, head: Cell, body: Cell) -> bool {
    engine.unify_clause(clause, head).is_some_and(|own| own == body || engine.unify(own, body))
}

/// The predicate that `clause/2` is asked about, if there is one, and the bare head.
#[inline(always)]
fn readable<'a>(
    cx: CallContext<'a>,
    engine: &mut Engine,
    head: Cell,
    body: Cell,
) -> Fallible<Option<(&'a Predicate, Cell)>> {
    let (key, head) = head_of(engine, sym::USER, head)?;
    if !body.is_var() && !body.is_callable() && !engine.dialect().takes_any_clause_body() {
        callable(&engine.heap, body)?;
    }
    let shows_static = |found: &Predicate| found.module != sym::SYSTEM && !engine.dialect().hides_static_clauses();
    match cx.system.database.find(cx.program, key) {
        Some(Found::Predicate(found)) if found.traits().is_dynamic || shows_static(found) => Ok(Some((found, head))),
        Some(_) => refusal(&mut engine.heap, "access", "private_procedure", key),
        None => Ok(None),
    }
}

/// `'$first_clause'(QualifiedHead, Body, -Head)` is `clause/2` if only one clause can match. If there are more, it
/// binds `Head` and leaves them to `'$next_clause'/2`.
fn first_clause(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let Some((predicate, head)) = readable(cx, engine, arguments[0], arguments[1])? else { return Ok(false) };
    Ok(match search(engine, predicate, head) {
        Candidates::None => false,
        Candidates::One(clause) => unify_whole(engine, &clause, head, arguments[1]),
        Candidates::Several => {
            engine.keep_cursor();
            engine.unify_result(arguments[2], head)
        }
    })
}

/// `'$retract_first'(Clause, -Search)` is `retract/1` if only one clause can match. If there are more, it binds
/// `Search` and leaves them to `'$retract_next'/1`.
fn retract_first(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, clause) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (head, body) = engine.heap.split_clause(clause);
    let (key, head) = head_of(engine, module, head)?;
    let Some(predicate) = dynamic(cx, engine, key)? else { return Ok(false) };
    Ok(match search(engine, predicate, head) {
        Candidates::None => false,
        Candidates::One(clause) => {
            claim(engine, predicate);
            unify_whole(engine, &clause, head, body) && retract(cx, predicate, &clause)
        }
        Candidates::Several => {
            engine.keep_cursor();
            let search = engine.heap.compound(sym::MINUS, &[Cell::count(predicate.number), head, body]);
            engine.unify_result(arguments[1], search)
        }
    })
}

/// Of two workers that retract one clause of an immediate predicate, only one succeeds.
fn retract(cx: CallContext, predicate: &Predicate, clause: &Clause) -> bool {
    predicate.remove(cx.program, clause) || !predicate.traits().is_immediate
}

fn retract_all(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (key, head) = head_of(engine, sym::USER, arguments[0])?;
    let predicate = dynamic_or_new(cx, engine, key)?;
    if Pattern::new(&engine.heap, head, Purpose::Inspection).is_most_general() {
        predicate.clear(cx.program);
    } else {
        engine.each_match(&predicate.clauses, head, |clause| _ = predicate.remove(cx.program, clause));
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
