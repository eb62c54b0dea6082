//! Copying terms out of an environment into a heap, for an engine or for an answer.

use super::memory::{Environment, Molecule};
use crate::term::control::Steps;
use crate::term::{Cell, Heap, Tag};
use rustc_hash::FxHashMap;

/// A copy that does not keep sharing gives up at this many cells, because the term may be cyclic.
const LARGEST_TREE: usize = 4096;

pub struct Exported {
    /// The copy of each term.
    pub terms: Vec<Cell>,
    /// The number of each unbound variable in the terms, with its copy.
    pub variables: Vec<(usize, Cell)>,
}

/// Where the copy of a term is to be put.
enum Destination {
    Variable(Cell),
    Argument(Cell, usize),
    /// The records of a watched variable.
    Records(Cell),
}

impl Environment<'_> {
    /// Fills an empty heap with copies of some terms, and of the goals that wait for their variables.
    pub fn export(&self, terms: &[Molecule], heap: &mut Heap) -> Exported {
        debug_assert_eq!(heap.top(), 0);
        // Keeping sharing takes a table of all the compounds. Most terms are small, so first try without.
        self.copy(terms, heap, false).unwrap_or_else(|| {
            heap.clear();
            self.copy(terms, heap, true).expect("a copy that keeps sharing has no limit")
        })
    }

    fn copy<'e>(&'e self, terms: &[Molecule<'e>], heap: &mut Heap, keeps_sharing: bool) -> Option<Exported> {
        let mut roots: Vec<Cell> = terms.iter().map(|_| heap.variable()).collect();
        let destinations = roots.iter().map(|&root| Destination::Variable(root));
        let mut pending: Vec<_> = destinations.zip(terms.iter().copied()).rev().collect();
        let (mut copies, mut variables, mut steps) = (FxHashMap::default(), Vec::new(), Steps::default());
        while let Some((destination, term)) = pending.pop() {
            steps.step();
            if !keeps_sharing && heap.top() >= LARGEST_TREE {
                return None;
            }
            let term = self.resolve(term);
            let is_remembered = term.is_var() || keeps_sharing && (term.is_compound() || term.is(Tag::Boxed));
            let copy = if is_remembered {
                *copies.entry(term).or_insert_with(|| {
                    let copy = self.copy_outermost(term, heap, &mut pending);
                    variables.extend(term.number().map(|variable| (variable, copy)));
                    copy
                })
            } else {
                self.copy_outermost(term, heap, &mut pending)
            };
            match destination {
                Destination::Variable(variable) => heap.bind(variable, copy),
                Destination::Argument(compound, position) => heap.set_argument(compound, position, copy),
                Destination::Records(variable) => heap.set_records(variable, copy),
            }
        }
        for root in &mut roots {
            *root = heap.resolve(*root);
        }
        Some(Exported { terms: roots, variables })
    }

    /// Copies the outermost layer of a resolved term, and adds its parts to those that are `pending`.
    #[inline(always)]
    fn copy_outermost<'e>(
        &'e self,
        term: Molecule<'e>,
        heap: &mut Heap,
        pending: &mut Vec<(Destination, Molecule<'e>)>,
    ) -> Cell {
        if let Some(variable) = term.number() {
            let Some(records) = self.records(variable) else { return heap.variable() };
            let copy = heap.watched_variable(Cell::NIL);
            pending.push((Destination::Records(copy), records));
            copy
        } else if term.is_compound() {
            let copy = heap.skeleton(term.key().name(), term.key().arity());
            let parts = term.arguments().enumerate().rev();
            pending.extend(parts.map(|(position, part)| (Destination::Argument(copy, position), part)));
            copy
        } else if let Some(blob) = term.blob() {
            heap.copy_blob(blob)
        } else {
            term.key()
        }
    }
}
