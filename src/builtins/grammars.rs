//! Translating grammar rules.

use super::entry::{TableEntry, undoable};
use crate::prolog::Grammar;
use crate::term::{Fault, sym};

pub const TABLE: &[TableEntry] = &[
    undoable("dcg_translate_rule", 2).on_engine(|engine, a| {
        let Some([left, body]) = engine.heap.parts(a[0], sym::GRAMMAR) else {
            return if a[0].is_var() { Fault::Instantiation.into() } else { Ok(false) };
        };
        let (heap, symbols) = engine.heap_and_symbols();
        let clause = Grammar::new(heap, symbols).rule(left, body)?;
        Ok(engine.unify(a[1], clause))
    }),
    // `'$grammar_body'(Body, Before, After, -Goal)`
    undoable("$grammar_body", 4).on_engine(|engine, a| {
        let (heap, symbols) = engine.heap_and_symbols();
        let goal = Grammar::new(heap, symbols).body(a[0], a[1], a[2])?;
        Ok(engine.unify(a[3], goal))
    }),
];
