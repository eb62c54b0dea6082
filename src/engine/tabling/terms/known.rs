//! The large ground terms of a heap whose words are known.
//!
//! A grammar passes the rest of its input to every call, and gets the rest back in every answer. With these entries
//! neither walks the list: a call finds its word, and an answer finds the list that is in the heap already.
//!
//! An entry holds until backtracking, which may unbind a part of its term. So each has a *stamp*, the top of the heap
//! when it was made, and a backtrackable global variable is set to a term that lies at the newest stamp. The entries
//! with later stamps than that term's are out of date.

use crate::engine::Engine;
use crate::engine::tabling::space::Word;
use crate::term::{Cell, sym};
use rustc_hash::FxHashMap;

struct Entry {
    term: Cell,
    word: Word,
    stamp: usize,
}

#[derive(Default)]
pub struct Known {
    /// Oldest first.
    entries: Vec<Entry>,
    words: FxHashMap<Cell, Word>,
    /// The oldest term with each word.
    terms: FxHashMap<Word, Cell>,
}

impl Known {
    pub fn bytes(&self) -> usize {
        self.entries.len() * 3 * size_of::<Entry>()
    }

    #[inline(always)]
    pub(super) fn word_of(&self, term: Cell) -> Option<Word> {
        if self.entries.is_empty() { None } else { self.words.get(&term).copied() }
    }

    #[inline(always)]
    pub(super) fn term_of(&self, word: Word) -> Option<Cell> {
        if self.entries.is_empty() { None } else { self.terms.get(&word).copied() }
    }

    pub(super) fn add(&mut self, term: Cell, word: Word, stamp: usize) {
        self.entries.push(Entry { term, word, stamp });
        self.words.insert(term, word);
        self.terms.entry(word).or_insert(term);
    }

    /// Drops the entries whose terms could include the cell at this index.
    #[inline]
    pub fn forget_above(&mut self, index: usize) {
        while let Some(Entry { term, word, .. }) = self.entries.pop_if(|entry| entry.stamp > index) {
            self.words.remove(&term);
            if self.terms.get(&word) == Some(&term) {
                self.terms.remove(&word);
            }
        }
    }

    /// Follows a collection. An entry does not keep its term alive: `survivor` gives `None` for one that has died.
    pub fn relocate(&mut self, survivor: impl Fn(Cell) -> Option<Cell>, destination: impl Fn(usize) -> usize) {
        for Entry { term, word, stamp } in std::mem::take(self).entries {
            if let Some(term) = survivor(term) {
                self.add(term, word, destination(stamp));
            }
        }
    }
}

impl Engine {
    /// Drops the entries that backtracking has outdated. This must come before any use of them.
    #[inline]
    pub(in crate::engine) fn revise_known_terms(&mut self) {
        if !self.tabling.terms.known.entries.is_empty() {
            let stamp = self.global(sym::KNOWN).map_or(0, Cell::index);
            self.tabling.terms.known.forget_above(stamp);
        }
    }

    /// Makes good the entries that were added since the heap last grew.
    #[inline]
    pub(in crate::engine::tabling) fn stamp_known_terms(&mut self) {
        if self.tabling.terms.known.entries.last().is_some_and(|newest| newest.stamp == self.heap.top()) {
            let stamp = self.heap.cons(Cell::NIL, Cell::NIL);
            self.set_global(sym::KNOWN, Some(stamp));
        }
    }
}
