//! How a call finds its clauses in the clause store. Only the compiler calls these.
//!
//! The first of a pair does all the work if just one clause can match. If several can, `'$keep_cursor'` and a `Repeat`
//! come next, and the second takes the clauses one at a time.
//!
//! | Pair | Result for a clause | Result of the first if there are several |
//! | --- | --- | --- |
//! | `'$first_call'(Predicate, Head, -Rest)`, `'$next_call'/3` | what is left to do; unbound if nothing is | 0 |
//! | `'$first_label'(Predicate, Head, -Label)`, `'$next_label'/2` | its label in compiled code | unbound |

use super::entry::{TableEntry, speculative};
use crate::engine::{Candidates, Clause, Engine};
use crate::term::Cell;

pub const TABLE: &[TableEntry] = &[
    speculative("$first_call", 3).repeatable().on_engine(|engine, a| {
        Ok(match engine.search_for_call(a[0].index(), a[1]) {
            Candidates::None => false,
            Candidates::One(clause) => enter(engine, &clause, a),
            Candidates::Several => engine.unify_result(a[2], Cell::int(0)),
        })
    }),
    speculative("$next_call", 3)
        .on_engine(|engine, a| Ok(engine.next_clause(a[1]).is_some_and(|clause| enter(engine, &clause, a)))),
    speculative("$first_label", 3).repeatable().on_engine(|engine, a| {
        Ok(match engine.search_for_call(a[0].index(), a[1]) {
            Candidates::None => false,
            Candidates::One(clause) => engine.unify_result(a[2], clause.label()),
            Candidates::Several => true,
        })
    }),
    speculative("$keep_cursor", 0).on_engine(|engine, _| {
        engine.keep_cursor();
        Ok(true)
    }),
    // '$note_read'(Predicate, Head) comes before a call of an incremental predicate.
    speculative("$note_read", 2).on_engine(|engine, a| {
        engine.note_read(a[0].index(), a[1]);
        Ok(true)
    }),
    speculative("$next_label", 2).on_engine(|engine, a| {
        Ok(engine.next_clause(a[0]).is_some_and(|clause| engine.unify_result(a[1], clause.label())))
    }),
];

#[inline(always)]
fn enter(engine: &mut Engine, clause: &Clause, arguments: &[Cell]) -> bool {
    if !clause.has_body() {
        return engine.unify_clause(clause, arguments[1]).is_some();
    }
    let rest = engine.enter_stored_rule(arguments[0].index(), clause, arguments[1]);
    rest.is_some_and(|rest| rest == Cell::TRUE || engine.unify_result(arguments[2], rest))
}
