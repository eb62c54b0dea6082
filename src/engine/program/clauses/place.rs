//! A place in the heads of clauses, and the key that a clause or a pattern has there.

use super::{Clause, Pattern, Purpose};
use crate::term::{Cell, GOLDEN_RATIO, Store, Tag};
use smallvec::SmallVec;

/// A hash. Terms that unify have the same key if both have one, and others seldom do.
pub type Key = u32;

#[derive(PartialEq)]
pub struct Place {
    argument: usize,
    /// The positions that lead from the argument down to the place.
    path: Box<[usize]>,
    /// Whether the key is made of the whole term there, which must be ground, or only of its functor.
    is_whole: bool,
    /// `Call` if the unifications that bodies start with count as part of the heads. Then only calls can use it.
    purpose: Purpose,
}

/// A hash of the parts of a term, so far.
#[derive(Default)]
struct Digest {
    hash: u64,
    compounds: usize,
}

impl Digest {
    #[inline(always)]
    fn add(&mut self, word: Cell) {
        self.hash = (self.hash.rotate_left(29) ^ word.bits()).wrapping_mul(GOLDEN_RATIO);
    }

    fn add_blob(&mut self, blob: &[Cell]) {
        for &word in blob {
            self.add(word);
        }
    }

    /// Takes in a resolved term's constant or functor. `None` for a variable.
    #[inline(always)]
    fn add_outside(&mut self, store: &Store, term: Cell) -> Option<()> {
        if term.is_immediate() {
            self.add(term);
        } else if term.is_compound() {
            self.add(if term.is(Tag::List) { Cell::PAIR } else { store[term.index()] });
        } else if term.is_var() {
            return None;
        } else {
            self.add_blob(store.blob(term));
        }
        Some(())
    }

    /// Takes in all that is inside a compound, but stops once it has met more than `limit` compounds.
    #[inline(always)]
    fn add_inside(&mut self, store: &Store, compound: Cell, limit: usize) -> Option<()> {
        let (mut row, mut pending) = (store.arguments(compound), SmallVec::<[_; 8]>::new());
        self.compounds = 1;
        while self.compounds <= limit {
            let Some((&first, rest)) = row.split_first() else {
                let Some(outer) = pending.pop() else { break };
                row = outer;
                continue;
            };
            let term = store.resolve(first);
            self.add_outside(store, term)?;
            row = rest;
            if term.is_compound() {
                self.compounds += 1;
                if !rest.is_empty() {
                    pending.push(rest);
                }
                row = store.arguments(term);
            }
        }
        Some(())
    }

    /// The key of an integer or an atom. A few neighbours get neighbouring keys, and so share lines of the cache, since
    /// programs often go through such keys in order.
    #[inline(always)]
    fn key_of_constant(constant: Cell) -> Key {
        const NEIGHBOURS: u64 = 8;
        let number = if constant.is(Tag::Int) { constant.bits() >> 3 } else { constant.bits().rotate_left(32) };
        let hash = (number / NEIGHBOURS).wrapping_mul(GOLDEN_RATIO);
        Digest { hash, compounds: 0 }.key().wrapping_add((number % NEIGHBOURS) as Key)
    }

    #[inline(always)]
    fn key(&self) -> Key {
        ((self.hash ^ self.hash >> 32).wrapping_mul(GOLDEN_RATIO) >> 32) as Key
    }
}

impl Place {
    /// The places where a clause and a pattern that clash have different keys, with the best first. That is the largest
    /// term around the clash that is ground in both, since it tells most clauses apart at once.
    pub fn between(clause: &Clause, pattern: &Pattern) -> Vec<Place> {
        /// How many of the terms around the clash are tried.
        const OUTERMOST: usize = 8;
        let Some((argument, path)) = pattern.first_clash(clause) else { return Vec::new() };
        let purpose = if clause.arguments()[argument].is_var() { Purpose::Call } else { Purpose::Inspection };
        let place = |path: &[usize], is_whole| Place { argument, path: path.into(), is_whole, purpose };
        let tells_apart = |place: &Place| {
            let keys = place.key_of_clause(clause).zip(place.key_of_pattern(pattern, clause.walk_limit()));
            keys.is_some_and(|((own, _), wanted)| own != wanted)
        };
        let wholes = (0..=path.len().min(OUTERMOST)).map(|length| place(&path[..length], true));
        wholes.chain([place(&path, false)]).filter(tells_apart).collect()
    }

    /// A clause's key, and the number of compounds that it is made of. `None` if the clause is general here.
    #[inline]
    pub fn key_of_clause(&self, clause: &Clause) -> Option<(Key, usize)> {
        let (argument, limit) = (clause.seen_for(self.purpose, clause.arguments()[self.argument]), clause.walk_limit());
        self.key(clause.store(), argument, limit).filter(|&(_, compounds)| compounds <= limit)
    }

    /// `None` if the pattern is not bound enough to have one. A term with more than `limit` compounds has any key.
    #[inline(always)]
    pub fn key_of_pattern(&self, pattern: &Pattern, limit: usize) -> Option<Key> {
        if self.purpose == Purpose::Call && pattern.purpose != Purpose::Call {
            return None;
        }
        Some(self.key(pattern.store, *pattern.arguments.get(self.argument)?, limit)?.0)
    }

    #[inline(always)]
    fn key(&self, store: &Store, argument: Cell, limit: usize) -> Option<(Key, usize)> {
        match store.resolve(argument) {
            term if term.is_immediate() => Some((Digest::key_of_constant(term), 0)),
            term if term.is_var() => None,
            term => self.digest(store, term, limit).map(|digest| (digest.key(), digest.compounds)),
        }
    }

    /// The functors on the way count too. A term that ends before the place has a key made of those alone.
    fn digest(&self, store: &Store, mut term: Cell, limit: usize) -> Option<Digest> {
        let mut digest = Digest::default();
        digest.add_outside(store, term)?;
        for &position in &self.path {
            let Some(&part) = store.arguments(term).get(position) else { return Some(digest) };
            term = store.resolve(part);
            digest.add_outside(store, term)?;
        }
        if term.is_compound() && self.is_whole {
            digest.add_inside(store, term, limit)?;
        }
        Some(digest)
    }
}
