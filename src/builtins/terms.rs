//! Taking terms apart, building them, copying them and changing them.

use super::arguments::{atom, count, each_item, integer, list_or_partial, outside, wrong};
use super::entry::{CallContext, TableEntry, speculative, undoable, update};
use crate::engine::{Engine, Reach};
use crate::term::{Cell, Fallible, Fault, Revisits, Store, Sym, Tag, sym};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub const TABLE: &[TableEntry] = &[
    undoable("functor", 3).on_engine(functor),
    undoable("$arg", 3).on_engine(|engine, a| {
        Ok(position(engine, a[0], a[1])?.is_some_and(|at| engine.unify(a[2], engine.heap.arguments(a[1])[at])))
    }),
    undoable("=..", 2).on_engine(univ),
    undoable("compound_name_arity", 3).on_engine(|engine, a| match a[0] {
        term if term.is_var() && !engine.dialect().builds_empty_compounds() => functor(engine, a),
        term if term.is_var() => {
            let arity = count(&engine.heap, a[2])?;
            let name = name_for(engine, a[1], arity)?;
            if arity > Cell::MAX_ARITY {
                return Fault::Representation("max_arity").into();
            }
            let built = engine.heap.skeleton(name, arity);
            Ok(engine.unify(term, built))
        }
        term if term.is_compound() => {
            let arity = Cell::count(engine.heap.key(term).arity());
            Ok(engine.unify(a[1], name_of(engine, term)) && engine.unify(a[2], arity))
        }
        term => wrong("compound", term),
    }),
    undoable("copy_term", 2).on_engine(|engine, a| {
        let copy = engine.heap.duplicate(a[0], true);
        Ok(engine.unify_result(a[1], copy))
    }),
    undoable("copy_term_nat", 2).on_engine(|engine, a| {
        let copy = engine.heap.duplicate(a[0], false);
        Ok(engine.unify_result(a[1], copy))
    }),
    undoable("term_variables", 2).on_engine(|engine, a| {
        list_or_partial(&engine.heap, a[1])?;
        let variables = engine.heap.variables_of(&a[..1]);
        let variables = engine.heap.list(&variables);
        Ok(engine.unify_result(a[1], variables))
    }),
    undoable("term_singletons", 2).on_engine(|engine, a| {
        let singletons = engine.heap.singletons(a[0]);
        let in_order = engine.heap.variables(&a[..1]).into_iter().filter(|own| singletons.contains(own));
        let list = engine.heap.list_onto(in_order, Cell::NIL);
        Ok(engine.unify(a[1], list))
    }),
    undoable("ground", 1).on_engine(|engine, a| Ok(engine.heap.is_ground(a[0]))),
    undoable("nonground", 2).on_engine(|engine, a| {
        let mut first = Cell::NIL;
        let keep = |variable| {
            first = variable;
            true
        };
        Ok(engine.heap.any_variable(a[0], keep) && engine.unify(a[1], first))
    }),
    undoable("acyclic_term", 1).on_engine(|engine, a| Ok(!engine.heap.is_cyclic(a[0]))),
    undoable("$must_end", 2).on_engine(must_end),
    undoable("is_list", 1).on_engine(|engine, a| Ok(engine.heap.skip_list(a[0]).1 == Cell::NIL)),
    undoable("$skip_list", 3).on_engine(|engine, a| {
        let (length, end) = engine.heap.skip_list(a[0]);
        Ok(engine.unify_result(a[1], Cell::count(length)) && engine.unify_result(a[2], end))
    }),
    undoable("unify_with_occurs_check", 2).on_engine(|engine, a| {
        let is_finite =
            engine.trial(a[0], a[1], |engine, bound| !bound.iter().any(|&variable| engine.heap.is_cyclic(variable)));
        Ok(is_finite == Some(true) && engine.unify(a[0], a[1]))
    }),
    undoable("subsumes_term", 2).on_engine(|engine, a| {
        let before = engine.heap.variables_of(&a[1..]);
        let are_untouched = |engine: &Engine, _: &[Cell]| {
            before.iter().all(|&variable| engine.heap.resolve(variable).is_var())
                && engine.heap.variables_of(&before).len() == before.len()
        };
        Ok(engine.trial(a[0], a[1], are_untouched) == Some(true))
    }),
    undoable("same_term", 2)
        .on_engine(|engine, a| Ok(a[0] == a[1] || !a[0].is_compound() && engine.heap.identical(a[0], a[1]))),
    undoable("=@=", 2).on_engine(|engine, a| Ok(are_variants(&engine.heap, a[0], a[1]))),
    undoable("numbervars", 3).on_engine(number_variables),
    undoable("setarg", 3).mutating().on_engine(|engine, a| {
        engine.before_mutation("setarg", 3);
        let Some(at) = position(engine, a[0], a[1])? else { return Ok(false) };
        engine.set_argument(a[1], at, a[2]);
        Ok(true)
    }),
    speculative("nb_setarg", 3).mutating().on_system(|cx, engine, a| {
        engine.before_mutation("nb_setarg", 3);
        change_for_good(cx, engine, a, Engine::set_argument_for_good)
    }),
    speculative("nb_linkarg", 3).mutating().on_system(|cx, engine, a| {
        engine.before_mutation("nb_linkarg", 3);
        change_for_good(cx, engine, a, Engine::link_argument_for_good)
    }),
    // The library uses this on terms of its own that never leave their engine, so it need not be marked as mutating.
    update("$nb_setarg", 3).on_engine(set_for_good),
];

/// `'$must_end'(Names, Term)` raises an error if a walk through the term's compounds of those names would never end.
/// The library calls it before such a walk.
fn must_end(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let heap = &engine.heap;
    let mut revisits = Revisits::default();
    let is_walked = |term: Cell| {
        let mut names = std::iter::successors(heap.pair(arguments[0]), |&(_, rest)| heap.pair(rest));
        term.is_compound() && names.any(|(name, _)| heap.resolve(name) == Cell::atom(heap.key(term).name()))
    };
    let mut pending = SmallVec::<[Cell; 8]>::from_slice(&arguments[1..]);
    while let Some(term) = pending.pop().map(|term| heap.resolve(term)) {
        if is_walked(term) && revisits.again(term, term) {
            return if heap.is_cyclic(arguments[1]) { wrong("acyclic_term", arguments[1]) } else { Ok(true) };
        } else if is_walked(term) {
            pending.extend_from_slice(heap.arguments(term));
        }
    }
    Ok(true)
}

fn change_for_good(
    cx: CallContext,
    engine: &mut Engine,
    arguments: &[Cell],
    change: fn(&mut Engine, Cell, usize, Cell),
) -> Fallible<bool> {
    engine.claim(Reach::Program);
    let Some(at) = position(engine, arguments[0], arguments[1])? else { return Ok(false) };
    change(engine, arguments[1], at, arguments[2]);
    super::globals::note_new_argument(cx, engine, arguments[1], at);
    Ok(true)
}

fn set_for_good(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let Some(at) = position(engine, arguments[0], arguments[1])? else { return Ok(false) };
    engine.set_argument_for_good(arguments[1], at, arguments[2]);
    Ok(true)
}

/// The position, from zero, of the argument with this number, if the compound has one.
#[inline]
fn position(engine: &Engine, number: Cell, term: Cell) -> Fallible<Option<usize>> {
    let number = integer(&engine.heap, number)?;
    if !term.is_compound() {
        return wrong("compound", term);
    }
    if number < 0 {
        return outside("not_less_than_zero", Cell::int(number));
    }
    let is_within = (1..=engine.heap.key(term).arity() as i64).contains(&number);
    Ok(is_within.then(|| number as usize - 1))
}

/// The name of a compound as the dialect has it, or an atomic term itself.
#[inline]
fn name_of(engine: &Engine, term: Cell) -> Cell {
    match term.tag() {
        Tag::List if engine.dialect().has_special_nil() => {
            Cell::atom(engine.symbols().intern(engine.dialect().pair_name()))
        }
        Tag::List | Tag::Struct => Cell::atom(engine.heap.key(term).name()),
        _ => term,
    }
}

/// The inverse of `name_of`, for a compound of this arity.
#[inline]
fn name_for(engine: &Engine, name: Cell, arity: usize) -> Fallible<Sym> {
    let name = atom(&engine.heap, name)?;
    Ok(if arity == 2 && engine.symbols().name(name) == engine.dialect().pair_name() { sym::DOT } else { name })
}

/// A name and an arity of zero mean an atom, so a compound such as `f()` is refused.
#[inline]
fn arity_of(engine: &Engine, term: Cell) -> Fallible<usize> {
    match engine.heap.arguments(term).len() {
        0 if term.is_compound() => outside("compound_non_zero_arity", term),
        arity => Ok(arity),
    }
}

fn functor(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let &[term, name, arity] = arguments else { return Ok(false) };
    if !term.is_var() {
        let own_arity = arity_of(engine, term)?;
        return Ok(engine.unify(name, name_of(engine, term)) && engine.unify(arity, Cell::count(own_arity)));
    }
    let built = match count(&engine.heap, if name.is_var() { name } else { arity })? {
        _ if name.is_compound() => return wrong("atomic", name),
        0 => name,
        arity if arity > Cell::MAX_ARITY => return Fault::Representation("max_arity").into(),
        arity => {
            let name = name_for(engine, name, arity)?;
            engine.heap.skeleton(name, arity)
        }
    };
    Ok(engine.unify(term, built))
}

fn univ(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let term = arguments[0];
    if !term.is_var() {
        list_or_partial(&engine.heap, arguments[1])?;
        arity_of(engine, term)?;
        let (name, parts) = (name_of(engine, term), engine.heap.list_of_arguments(term));
        let items = engine.heap.cons(name, parts);
        return Ok(engine.unify_result(arguments[1], items));
    }
    let items = SmallVec::<[Cell; 16]>::from_iter(each_item(&engine.heap, arguments[1])?);
    let built = match items[..] {
        [] => return outside("non_empty_list", Cell::NIL),
        [name] if name.is_var() || name.is_compound() => return wrong("atomic", name),
        [name] => name,
        [_, ref parts @ ..] if parts.len() > Cell::MAX_ARITY => return Fault::Representation("max_arity").into(),
        [name, ref parts @ ..] => {
            let name = name_for(engine, name, parts.len())?;
            engine.heap.compound(name, parts)
        }
    };
    Ok(engine.unify(term, built))
}

/// Whether two terms differ only in the names of their variables.
pub(super) fn are_variants(heap: &Store, left: Cell, right: Cell) -> bool {
    let (mut forward, mut backward) = (FxHashMap::default(), FxHashMap::default());
    let (mut revisits, mut pending) = (Revisits::default(), SmallVec::<[_; 16]>::from_slice(&[(left, right)]));
    while let Some((left, right)) = pending.pop() {
        let (left, right) = (heap.resolve(left), heap.resolve(right));
        let are_alike = if left.is_var() && right.is_var() {
            *forward.entry(left).or_insert(right) == right && *backward.entry(right).or_insert(left) == left
        } else if left.is_compound() && right.is_compound() {
            if !revisits.again(left, right) {
                pending.extend(heap.arguments(left).iter().copied().zip(heap.arguments(right).iter().copied()).rev());
            }
            heap.key(left) == heap.key(right)
        } else {
            left == right || left.is(Tag::Boxed) && right.is(Tag::Boxed) && heap.blob(left) == heap.blob(right)
        };
        if !are_alike {
            return false;
        }
    }
    true
}

fn number_variables(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut next = integer(&engine.heap, arguments[1])?;
    for &variable in engine.heap.variables_of(&arguments[..1]).iter() {
        if !Cell::fits(next + 1) {
            return Fault::Representation("max_integer").into();
        }
        let name = engine.heap.compound(sym::VAR, &[Cell::int(next)]);
        engine.unify(variable, name);
        next += 1;
    }
    Ok(engine.unify(arguments[2], Cell::int(next)))
}
