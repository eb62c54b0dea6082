//! From terms in an engine's heap to the words of a table, and back.

mod building;
mod interning;
mod known;

pub use interning::Unfit;

use super::space::{Space, Word};
use crate::term::Cell;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Terms {
    pub(super) space: Arc<Space>,
    pub known: known::Known,
    /// The words of the terms that have been interned since `start_row`.
    pub(super) row: Vec<Word>,
    /// The variables of the row that is being interned or built, by number.
    pub(super) variables: Vec<Cell>,
    /// The numbers of those variables, if there are too many to search.
    numbers: FxHashMap<Cell, usize>,
    /// Large parts of this row that it may have again. Without these, sharing could make a walk take exponential time.
    interned: FxHashMap<Cell, Word>,
    built: FxHashMap<Word, Cell>,
    unfinished: Vec<interning::Unfinished>,
    holes: Vec<building::Hole>,
}

impl Terms {
    pub(super) fn new(space: Arc<Space>) -> Terms {
        let (known, row, variables, numbers, interned, built, unfinished, holes) = Default::default();
        Terms { space, known, row, variables, numbers, interned, built, unfinished, holes }
    }

    /// Starts a row of terms that have their variables in common.
    #[inline(always)]
    pub(super) fn start_row(&mut self) {
        self.row.clear();
        self.forget_variables();
    }

    /// Also forgets the parts that have been seen, which may have those variables.
    #[inline(always)]
    pub(super) fn forget_variables(&mut self) {
        self.variables.clear();
        if self.numbers.len() | self.interned.len() | self.built.len() != 0 {
            self.forget_parts();
        }
    }

    #[cold]
    fn forget_parts(&mut self) {
        (self.numbers, self.interned, self.built) = Default::default();
    }
}
