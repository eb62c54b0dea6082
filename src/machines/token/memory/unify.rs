//! Unification, and the other operations that bind variables to terms which live only as long as their branch.
//!
//! Unification here wakes no goal and does not notice cycles. So it *defers* a pair to an engine if it would have to
//! bind a watched variable, or if it has gone on for so long that the terms may be cyclic.

use super::environment::Environment;
use super::skeleton::{Context, Molecule, Row};
use crate::term::{Closed, Tag};

/// After this many compounds, the rest of a unification is left to an engine.
const LONGEST_UNIFICATION: usize = 10_000;

impl<'c> Environment<'c> {
    /// The pairs that an engine must still unify before the last unification can be said to have succeeded.
    #[inline(always)]
    pub fn deferred(&self) -> &[(Molecule<'_>, Molecule<'_>)] {
        &self.deferred
    }

    pub fn clear_deferred(&mut self) {
        self.deferred.clear();
    }

    #[inline(always)]
    pub fn unify_rows(&mut self, (left, ours): (Row<'c>, Context), (right, theirs): (Row<'c>, Context)) -> bool {
        for (left, right) in left.molecules(ours).zip(right.molecules(theirs)) {
            if !self.unify(left, right) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    pub fn unify(&mut self, left: Molecule<'c>, right: Molecule<'c>) -> bool {
        let (left, right) = (self.resolve_in_branch(left), self.resolve_in_branch(right));
        // This is the usual case: a variable of the clause being entered takes a value.
        if !right.is_var()
            && let Some(variable) = left.number().filter(|&own| self.is_plain_and_unbound(own))
        {
            self.bind(variable, right);
            return true;
        }
        match self.unify_simply(left, right) {
            Some(succeeds) => succeeds,
            None => self.unify_compounds(left, right),
        }
    }

    /// Unifies two resolved terms, unless they are compounds with the same functor. Then it returns `None`.
    #[inline(always)]
    fn unify_simply(&mut self, left: Molecule<'c>, right: Molecule<'c>) -> Option<bool> {
        let plain = |term: Molecule| term.number().filter(|&variable| self.is_plain_and_unbound(variable));
        match (plain(left), plain(right)) {
            (Some(ours), Some(theirs)) if ours == theirs => {}
            // The newer variable is the one to be bound, because the dynamic cut asks whether an older one was.
            (Some(ours), theirs) if theirs.is_none_or(|theirs| theirs < ours) => self.bind(ours, right),
            (_, Some(theirs)) => self.bind(theirs, left),
            _ if left.is_var() && left == right => {}
            _ if left.is_var() || right.is_var() => self.deferred.push((left, right)),
            _ if left.is(Tag::Boxed) => return Some(left.blob() == right.blob()),
            _ if left.key() != right.key() => return Some(false),
            _ if left.is_compound() && left != right => return None,
            _ => {}
        }
        Some(true)
    }

    fn unify_compounds(&mut self, mut left: Molecule<'c>, mut right: Molecule<'c>) -> bool {
        self.pending.clear();
        for _ in 0..LONGEST_UNIFICATION {
            for (ours, theirs) in left.arguments().zip(right.arguments()) {
                let (ours, theirs) = (self.resolve_in_branch(ours), self.resolve_in_branch(theirs));
                match self.unify_simply(ours, theirs) {
                    Some(true) => {}
                    Some(false) => return false,
                    None => self.pending.push((ours, theirs)),
                }
            }
            let Some(next) = self.pending.pop() else { return true };
            (left, right) = next;
        }
        self.deferred.extend(self.pending.drain(..).chain([(left, right)]));
        true
    }

    pub fn unify_with_closed(&mut self, term: Molecule<'c>, closed: &Closed) -> bool {
        let imported = self.import(closed);
        self.unify(term, imported)
    }

    /// Takes an engine's answer, which is `[Value|Report]`. The report lists what has become of the goal's variables.
    /// Returns whether the value unifies with the `result` that the call expects.
    pub fn take_answer(&mut self, answer: &Closed, variables: &[usize], result: Option<Molecule<'c>>) -> bool {
        let (value, mut report) = self.import(answer).pair().expect("an answer is a pair");
        for &variable in variables {
            let (item, rest) = report.pair().expect("the report has an item for each variable");
            report = rest;
            if self.is_plain_and_unbound(variable) {
                self.unify(Molecule::variable(variable), item);
            } else {
                // The engine has run the goals that waited for this variable. Any that still wait are on the item.
                self.bind(variable, item);
            }
        }
        result.is_none_or(|result| self.unify(result, value))
    }

    /// Makes a context whose variables are bound to the arguments that a closure holds, and then to some more.
    pub fn bind_arguments(&mut self, closure: Option<Molecule<'c>>, more: &[Molecule<'c>]) -> Context {
        let held = closure.map(|closure| self.resolve_in_branch(closure).arguments());
        let context = self.new_context(held.as_ref().map_or(0, ExactSizeIterator::len) + more.len());
        for (variable, argument) in (context..).zip(held.into_iter().flatten().chain(more.iter().copied())) {
            self.bind(variable, argument);
        }
        context
    }
}
