//! The one list of an engine's roots.
//!
//! A *root* is something that an engine keeps beside its four stacks and that holds terms, or that belongs to a choice
//! point. Four operations must each see every root: the collector, the sweep of atoms, splitting off a branch, and
//! absorbing one. They all go through the list here. So a new kind of state implements [`Root`] and adds one line.

use super::Choice;
use super::bitmap::Bitmap;
use crate::engine::Engine;
use crate::term::{Cell, Heap, Sym};

/// Calls the macro with the path of each root's field in an engine.
macro_rules! for_each_root {
    ($action:ident) => {
        $action!(solving.agenda);
        $action!(solving.bags);
        $action!(solving.cleanups);
        $action!(solving.cursors);
        $action!(solving.links);
        $action!(solving.loans);
        $action!(solving.objectives);
        $action!(solving.unwinding);
        $action!(tabling);
        $action!(sharing.held);
        $action!(sharing.stolen);
    };
}

pub trait Root {
    /// Visits each term that it holds in the engine's heap. The collector keeps those alive, and updates them.
    fn each_term(&mut self, _visit: &mut impl FnMut(&mut Cell)) {}

    /// Visits each name in the terms that it holds outside the heap, so that the sweep of atoms keeps it.
    fn each_symbol(&self, _visit: &mut dyn FnMut(Sym)) {}

    /// Lets go of whatever it no longer needs, or can work out again, now that the choice stack has this height.
    fn tidy(&mut self, _height: usize) {}

    /// The bytes outside the heap that count towards the memory limit.
    fn bytes(&self) -> usize {
        0
    }

    /// What a branch starts with, if it takes the alternatives of the choice point at this height.
    fn split(&self, height: usize) -> Self;

    /// The owner is turning into the branch that has this root. Takes over what only the owner knows. `shared` are the
    /// choice points that the two still have in common.
    fn absorb(&mut self, _owner: &mut Self, _shared: &[Choice]) {}
}

impl Engine {
    /// Visits each cell outside the heap that holds a term: in the live slots, on the trail, and in the roots.
    #[inline(always)]
    pub(super) fn each_root_term(&mut self, live_slots: &Bitmap, mut visit: impl FnMut(&Heap, &mut Cell)) {
        let heap = &self.heap;
        let visit = &mut |cell: &mut Cell| visit(heap, cell);
        live_slots.each(|slot| visit(self.frames.live_slot(slot)));
        for undo in &mut self.trail {
            visit(&mut undo.old);
        }
        macro_rules! visit_terms {
            ($($field:ident).+) => {
                self$(.$field)+.each_term(visit)
            };
        }
        for_each_root!(visit_terms);
    }

    pub(super) fn each_root_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        macro_rules! visit_symbols {
            ($($field:ident).+) => {
                self$(.$field)+.each_symbol(visit)
            };
        }
        for_each_root!(visit_symbols);
    }

    pub(super) fn tidy_roots(&mut self) {
        macro_rules! tidy {
            ($($field:ident).+) => {
                self$(.$field)+.tidy(self.choices.len())
            };
        }
        for_each_root!(tidy);
    }

    pub(super) fn root_bytes(&self) -> usize {
        let mut bytes = 0;
        macro_rules! add_bytes {
            ($($field:ident).+) => {
                bytes += self$(.$field)+.bytes()
            };
        }
        for_each_root!(add_bytes);
        bytes
    }

    pub(in crate::engine) fn split_roots(&self, branch: &mut Engine, height: usize) {
        macro_rules! split {
            ($($field:ident).+) => {
                branch$(.$field)+ = self$(.$field)+.split(height)
            };
        }
        for_each_root!(split);
    }

    /// This engine is a branch, which has the choice points below `floor` in common with its owner.
    pub(in crate::engine) fn absorb_roots(&mut self, owner: &mut Engine, floor: usize) {
        let shared = &self.choices[..floor.min(self.choices.len())];
        macro_rules! absorb {
            ($($field:ident).+) => {
                self$(.$field)+.absorb(&mut owner$(.$field)+, shared)
            };
        }
        for_each_root!(absorb);
    }
}
