//! References to clauses, which also serve for the records of the recorded database.
//!
//! A reference is `'$clause'(Number)`. Numbers are given out only with the turn, so they are those of a sequential run.

use super::arguments::{integer, wrong};
use super::clauses::{head_of, next, prepare};
use super::entry::{CallContext, TableEntry, effect, speculative, update};
use crate::engine::{End, Engine};
use crate::ir::Linker;
use crate::system::clauses::refusal;
use crate::system::database::Predicate;
use crate::system::references::Referent;
use crate::term::{Cell, Fallible, Fault, Tag, sym};

const REFERENCE: &str = "$clause";

pub const TABLE: &[TableEntry] = &[
    update("assert", 2).in_callers_module().on_system(|cx, engine, a| assert_referring(cx, engine, a, End::Back)),
    update("assertz", 2).in_callers_module().on_system(|cx, engine, a| assert_referring(cx, engine, a, End::Back)),
    update("asserta", 2).in_callers_module().on_system(|cx, engine, a| assert_referring(cx, engine, a, End::Front)),
    update("erase", 1).on_system(erase),
    // '$next_reference'(Predicate, Head, Body, -Reference) follows '$open_clause'/4.
    effect("$next_reference", 4).on_system(|cx, engine, a| {
        let Some(clause) = next(engine, a[1], a[2]) else { return Ok(false) };
        Ok(refer(cx, engine, Referent { predicate: a[0].index(), clause }, a[3]))
    }),
    effect("$referent", 4).on_system(referent_term),
    effect("$clause_properties", 2).on_system(properties),
    effect("$clause_position", 2).on_system(|cx, engine, a| {
        let Some((predicate, referent)) = look_up(cx, engine, a[0])? else { return Ok(false) };
        let position = predicate.clauses.all().iter().position(|own| own.address() == referent.clause.address());
        Ok(position.is_some_and(|position| engine.unify(a[1], Cell::count(position + 1))))
    }),
    speculative("$clause_count", 2).on_system(|cx, engine, a| {
        let predicate = programs_own(cx, engine, a[0])?;
        Ok(predicate.is_some_and(|predicate| engine.unify(a[1], Cell::count(predicate.clauses.len()))))
    }),
    effect("$nth_reference", 3).on_system(|cx, engine, a| {
        let position = usize::try_from(integer(&engine.heap, a[1])? - 1).ok();
        let Some((predicate, position)) = programs_own(cx, engine, a[0])?.zip(position) else { return Ok(false) };
        let Some(clause) = predicate.clauses.nth(position) else { return Ok(false) };
        Ok(refer(cx, engine, Referent { predicate: predicate.number, clause }, a[2]))
    }),
];

fn programs_own<'a>(cx: CallContext<'a>, engine: &Engine, head: Cell) -> Fallible<Option<&'a Predicate>> {
    let (key, _) = head_of(engine, sym::USER, head)?;
    Ok(cx.system.database.visible(key).filter(|found| found.module != sym::SYSTEM))
}

/// Unifies a term with the reference to a clause.
fn refer(cx: CallContext, engine: &mut Engine, referent: Referent, term: Cell) -> bool {
    let number = cx.system.references.lock().number_of(referent);
    let reference = engine.heap.compound(engine.symbols().intern(REFERENCE), &[Cell::count(number)]);
    engine.unify(term, reference)
}

/// What a reference stands for. `None` if that was erased long enough ago to have been forgotten.
fn look_up<'a>(cx: CallContext<'a>, engine: &Engine, term: Cell) -> Fallible<Option<(&'a Predicate, Referent)>> {
    let references = cx.system.references.lock();
    match engine.heap.parts(term, engine.symbols().intern(REFERENCE)) {
        Some([number]) if number.is(Tag::Int) && (0..references.issued as i64).contains(&number.as_int()) => {
            Ok(references.get(number.index()).and_then(|own| Some((cx.system.database.numbered(own.predicate)?, own))))
        }
        _ => wrong("db_reference", term),
    }
}

fn assert_referring(cx: CallContext, engine: &mut Engine, arguments: &[Cell], end: End) -> Fallible<bool> {
    if !arguments[1].is_var() {
        return Fault::Uninstantiation(arguments[1]).into();
    }
    let (predicate, clause) = prepare(cx, engine, arguments[0])?;
    predicate.add(cx.program, clause.clone(), end)?;
    Ok(refer(cx, engine, Referent { predicate: predicate.number, clause }, arguments[1]))
}

fn erase(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let found = look_up(cx, engine, arguments[0])?.filter(|(_, referent)| referent.clause.is_alive());
    let Some((predicate, referent)) = found else { return Ok(false) };
    if !predicate.traits().is_dynamic {
        return Fault::Permission("clause", "erase", arguments[0]).into();
    }
    engine.drop_stale_cursors();
    Ok(predicate.remove(cx.program, &referent.clause))
}

/// `'$referent'(Reference, -Module, -Head, -Body)` fails if the clause has been erased.
fn referent_term(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let found = look_up(cx, engine, arguments[0])?.filter(|(_, referent)| referent.clause.is_alive());
    let Some((predicate, referent)) = found else { return Ok(false) };
    if !predicate.traits().is_dynamic && engine.dialect().hides_static_clauses() {
        let key = (predicate.module, predicate.name, predicate.arity);
        return refusal(&mut engine.heap, "access", "private_procedure", key);
    }
    let copy = referent.clause.copy_into(&mut engine.heap);
    let (head, body) = engine.heap.split_clause(copy);
    let outputs = [Cell::atom(predicate.module), head, body];
    Ok(arguments[1..].iter().zip(outputs).all(|(&output, value)| engine.unify(output, value)))
}

/// `'$clause_properties'(Reference, -List)`
fn properties(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let found = look_up(cx, engine, arguments[0])?;
    let (heap, symbols) = (&mut engine.heap, cx.program.symbols());
    let mut properties = Vec::new();
    if found.as_ref().is_none_or(|(_, referent)| !referent.clause.is_alive()) {
        properties.push(Cell::atom(symbols.intern("erased")));
    }
    if let Some((predicate, Referent { clause, .. })) = found {
        let (module, indicator) = (Cell::atom(predicate.module), heap.indicator(predicate.name, predicate.arity));
        let mut values = vec![("predicate", heap.compound(sym::COLON, &[module, indicator])), ("module", module)];
        values.extend(clause.place().map(|place| ("line_count", Cell::count(place.line.get() as usize))));
        if let Some(file) = cx.system.loads.lock().files.get(clause.file()) {
            let path = Cell::atom(symbols.intern(&file.canonical.to_string_lossy()));
            values.extend([("file", path), ("source", path)]);
        }
        if !clause.has_body() {
            properties.push(Cell::atom(symbols.intern("fact")));
        }
        properties.extend(values.into_iter().map(|(name, value)| heap.compound(symbols.intern(name), &[value])));
    }
    let list = heap.list(&properties);
    Ok(engine.unify(arguments[1], list))
}
