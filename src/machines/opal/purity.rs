//! Which goals are *pure*: they use no stream and no database, so they may run on any element and side by side.
//!
//! `ir::purity` judges whole procedures before the run starts. An impure procedure may still have pure parts, and those
//! are judged here.

use super::OpalRun;
use super::code::{Code, literals};
use super::messages::Entry;
use crate::ir::deep;
use crate::ir::horn::{Literal, Target};
use crate::ir::purity::Uses;

impl OpalRun {
    pub fn is_literal_pure(&self, code: &Code, literal: &Literal) -> bool {
        match (&literal.target, literal.target.entry()) {
            (_, Some(entry)) => self.is_pure(code, entry),
            (&Target::Call(callee), _) => {
                let mut uses = Uses::default();
                uses.callee(callee);
                self.purity.allows(&uses)
            }
            _ => false,
        }
    }

    /// Whether all that a seed can do from this entry on is pure.
    pub fn is_pure(&self, code: &Code, entry: Entry) -> bool {
        let is_pure = |literal| deep(|| self.is_literal_pure(code, literal));
        self.purity.has(code.unit.id)
            || match entry {
                Entry::Or(0) => false,
                Entry::Or(relation) | Entry::OneOf(relation) | Entry::All(relation) => {
                    code.unit.horn.relations[relation].iter().flat_map(literals).all(is_pure)
                }
                Entry::And(pc) | Entry::Combinations(pc, _) => {
                    code.rest(pc).filter_map(|own| own.literal()).all(|index| is_pure(code.literal(index)))
                }
                Entry::Fragment(number) => self.purity.allows(&code.unit.fragment_uses[number]),
            }
    }
}
