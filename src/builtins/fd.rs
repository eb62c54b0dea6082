//! What library(clpfd) is made of: posting constraints, looking at domains, and the steps of labelling.
//!
//! The library has checked the arguments that must be integers, or lists of them.

use super::arguments::{atom, count, list, outside};
use super::entry::{TableEntry, speculative, undoable};
use crate::engine::Engine;
use crate::engine::fd::{Branching, Comparison, Domain, Posted, Selection, Solver};
use crate::term::{Cell, Fallible, sym};

/// A built-in that narrows domains. Those are changed in place, so its query must not be spread over copies of its
/// terms.
macro_rules! narrowing {
    ($name:literal / $arity:literal, $code:expr) => {
        speculative($name, $arity).mutating().on_engine(|engine, a| {
            let code: fn(&mut Engine, &[Cell]) -> Fallible<bool> = $code;
            engine.before_mutation($name, $arity);
            code(engine, a)
        })
    };
}

pub const TABLE: &[TableEntry] = &[
    // '$fd_compare'(Relation, Left, Right)
    narrowing!("$fd_compare" / 3, |engine, a| {
        let comparison = comparison(engine, a[0])?;
        engine.constrain(|solver| solver.post_comparison(comparison, a[1], a[2]))
    }),
    narrowing!("$fd_formula" / 1, |engine, a| engine.constrain(|solver| solver.post_formula(a[0]))),
    // '$fd_in'(Variables, Domain)
    narrowing!("$fd_in" / 2, |engine, a| {
        let domain = Domain::read(&engine.heap, a[1])?;
        on_list(engine, a[0], |solver, terms| solver.post_domain(terms, &domain))
    }),
    // '$fd_product'(Coefficients, Variables, Relation, Expression)
    narrowing!("$fd_product" / 4, |engine, a| {
        let (coefficients, comparison) = (list(&engine.heap, a[0])?, comparison(engine, a[2])?);
        on_list(engine, a[1], |solver, terms| solver.post_product(&coefficients, terms, comparison, a[3]))
    }),
    narrowing!("$fd_different" / 1, |engine, a| on_list(engine, a[0], |solver, all| solver.post_all_different(all))),
    narrowing!("$fd_distinct" / 1, |engine, a| on_list(engine, a[0], |solver, all| solver.post_all_distinct(all))),
    narrowing!("$fd_circuit" / 1, |engine, a| on_list(engine, a[0], |solver, all| solver.post_circuit(all))),
    narrowing!("$fd_element" / 3, |engine, a| {
        on_list(engine, a[1], |solver, items| solver.post_element(a[0], items, a[2]))
    }),
    narrowing!("$fd_table" / 2, |engine, a| on_list(engine, a[0], |solver, tuple| solver.post_table(tuple, a[1]))),
    // '$fd_cardinality'(Variables, Keys, Counts, IsExact)
    narrowing!("$fd_cardinality" / 4, |engine, a| {
        let (keys, counts) = (list(&engine.heap, a[1])?, list(&engine.heap, a[2])?);
        let pairs: Vec<_> = keys.into_iter().zip(counts).map(<[Cell; 2]>::from).collect();
        on_list(engine, a[0], |solver, terms| solver.post_cardinality(terms, &pairs, a[3] == Cell::TRUE))
    }),
    narrowing!("$fd_serialized" / 2, |engine, a| {
        let durations = list(&engine.heap, a[1])?;
        on_list(engine, a[0], |solver, starts| solver.post_serialized(starts, &durations))
    }),
    narrowing!("$fd_cumulative" / 2, |engine, a| {
        on_list(engine, a[0], |solver, tasks| solver.post_cumulative(tasks, a[1]))
    }),
    narrowing!("$fd_resume" / 1, |engine, a| {
        on_list(engine, a[0], |solver, propagators| {
            solver.resume(propagators);
            Ok(())
        })
    }),
    // Labelling.
    narrowing!("$fd_is" / 2, |engine, a| branch(engine, a, Branching::Is)),
    narrowing!("$fd_is_not" / 2, |engine, a| branch(engine, a, Branching::IsNot)),
    narrowing!("$fd_at_most" / 2, |engine, a| branch(engine, a, Branching::AtMost)),
    narrowing!("$fd_above" / 2, |engine, a| branch(engine, a, Branching::Above)),
    // '$fd_select'(Selection, Variables, -Variable, -Min, -Max, -Rest), with the selection's number in this list.
    undoable("$fd_select", 6).on_engine(|engine, a| {
        use Selection::{FewestValues, GreatestMax, LeastMin, Leftmost, MostConstrained};
        let selections = [Leftmost, FewestValues, MostConstrained, LeastMin, GreatestMax];
        let Some(&selection) = selections.get(a[0].index()) else { return outside("selection", a[0]) };
        let found = engine.domains().select(a[1], selection);
        Ok(found.is_some_and(|found| unify_all(engine, &a[2..], &found)))
    }),
    // '$fd_objective'(IsShared, -Objective)
    speculative("$fd_objective", 2).on_engine(|engine, a| {
        let objective = engine.open_objective(a[0] == Cell::TRUE);
        Ok(engine.unify(a[1], Cell::count(objective)))
    }),
    narrowing!("$fd_beat" / 2, |engine, a| {
        let objective = count(&engine.heap, a[0])?;
        engine.constrain(|solver| solver.beat_best(objective, a[1]))
    }),
    speculative("$fd_note", 2).on_engine(|engine, a| engine.note_cost(count(&engine.heap, a[0])?, a[1]).map(|()| true)),
    speculative("$fd_least", 2).on_engine(|engine, a| {
        let cost = engine.least_cost(count(&engine.heap, a[0])?)?;
        Ok(cost.is_some_and(|cost| engine.unify(a[1], cost)))
    }),
    // Reflection.
    undoable("$fd_var", 1).on_engine(|engine, a| Ok(engine.domains().is_constrained(a[0]))),
    // '$fd_extent'(Term, -Min, -Max, -Size)
    undoable("$fd_extent", 4).on_engine(|engine, a| {
        let extent = engine.domains().extent(a[0])?;
        Ok(unify_all(engine, &a[1..], &extent))
    }),
    undoable("$fd_domain", 2).on_engine(|engine, a| {
        let domain = engine.domains().domain_of(a[0])?;
        let term = domain.to_term(&mut engine.heap);
        Ok(engine.unify(a[1], term))
    }),
    undoable("$fd_degree", 2).on_engine(|engine, a| {
        let degree = engine.domains().degree_of(a[0])?;
        Ok(engine.unify(a[1], Cell::count(degree)))
    }),
    // '$fd_ranges'(Domain, -Ranges, -Others) gives the ranges in a domain and those outside it, each as `Low-High`.
    undoable("$fd_ranges", 3).on_engine(|engine, a| {
        let domain = Domain::read(&engine.heap, a[0])?;
        let lists = [domain.clone(), domain.complement()].map(|domain| {
            let heap = &mut engine.heap;
            let ends: Vec<_> =
                domain.ranges().iter().map(|own| [own.low.to_cell(heap), own.high.to_cell(heap)]).collect();
            let pairs: Vec<_> = ends.iter().map(|ends| heap.compound(sym::MINUS, ends)).collect();
            heap.list(&pairs)
        });
        Ok(unify_all(engine, &a[1..], &lists))
    }),
    speculative("$fd_goals", 2).on_engine(|engine, a| {
        let goals = engine.domains().goals(a[0]);
        let goals = engine.heap.list(&goals);
        Ok(engine.unify(a[1], goals))
    }),
];

fn comparison(engine: &Engine, name: Cell) -> Fallible<Comparison> {
    Comparison::named(atom(&engine.heap, name)?).map_or_else(|| outside("scalar_product_relation", name), Ok)
}

fn on_list(engine: &mut Engine, terms: Cell, post: impl FnOnce(&mut Solver, &[Cell]) -> Posted) -> Fallible<bool> {
    let terms = list(&engine.heap, terms)?;
    engine.constrain(|solver| post(solver, &terms))
}

#[inline(always)]
fn branch(engine: &mut Engine, arguments: &[Cell], branching: Branching) -> Fallible<bool> {
    engine.constrain(|solver| solver.branch(arguments[0], branching, arguments[1]))
}

#[inline(always)]
fn unify_all(engine: &mut Engine, results: &[Cell], values: &[Cell]) -> bool {
    for (&result, &value) in results.iter().zip(values) {
        if !engine.unify_result(result, value) {
            return false;
        }
    }
    true
}
