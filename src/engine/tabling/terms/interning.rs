//! From a term to its word. Each compound part is looked up in the space, innermost first, and added if it is new.

use super::Terms;
use crate::engine::tabling::space::Word;
use crate::term::control::{Steps, reserve};
use crate::term::{Cell, Fault, Store, Tag};

/// A row with more variables than this finds their numbers by hashing.
const FEW_VARIABLES: usize = 16;

/// Why a table cannot hold a term.
#[derive(Clone, Copy)]
pub enum Unfit {
    Constraint,
    Cycle,
}

impl Unfit {
    pub fn fault(self, goal: Cell) -> Fault {
        match self {
            Unfit::Constraint => Fault::Type("free_of_attvar", goal)
                .because("a call or an answer of a tabled predicate cannot have a variable with a constraint"),
            Unfit::Cycle => Fault::Type("acyclic_term", goal)
                .because("a call or an answer of a tabled predicate cannot have a cyclic term"),
        }
    }
}

/// A compound term whose arguments are being interned.
pub(super) struct Unfinished {
    term: Cell,
    /// The indexes in the heap of the arguments that are left.
    arguments: std::ops::Range<usize>,
    /// Where its contents start in the row.
    start: usize,
}

impl Terms {
    /// Adds a term's word to the row. If it `remembers`, the term's large ground parts become known.
    #[inline(always)]
    pub(in crate::engine::tabling) fn intern(
        &mut self,
        heap: &Store,
        term: Cell,
        remembers: bool,
    ) -> Result<(), Unfit> {
        let term = heap.resolve(term);
        if term.is_immediate() {
            self.row.push(Word::of(term));
            return Ok(());
        }
        self.walk(heap, term, remembers)
    }

    fn walk(&mut self, heap: &Store, term: Cell, remembers: bool) -> Result<(), Unfit> {
        let mut steps = Steps::default();
        self.unfinished.clear();
        self.visit(heap, term)?;
        while let Some(innermost) = self.unfinished.last_mut() {
            steps.step();
            match innermost.arguments.next() {
                Some(index) => self.visit(heap, heap.resolve(heap[index]))?,
                None => self.finish(remembers.then(|| heap.cells().len())),
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn visit(&mut self, heap: &Store, term: Cell) -> Result<(), Unfit> {
        let word = match term.tag() {
            Tag::Ref => Word::variable(self.number(term)),
            Tag::Watched => self.idle_variable(heap, term)?,
            Tag::Boxed => self.blob(heap.blob(term)),
            Tag::List | Tag::Struct => match self.recall(term) {
                Some(word) => word,
                None => self.open(heap, term)?,
            },
            _ => Word::of(term),
        };
        self.row.push(word);
        Ok(())
    }

    #[inline(always)]
    fn recall(&self, term: Cell) -> Option<Word> {
        let in_row = || if self.interned.is_empty() { None } else { self.interned.get(&term).copied() };
        self.known.word_of(term).or_else(in_row)
    }

    /// Starts on a compound term, and returns its header.
    #[inline(always)]
    fn open(&mut self, heap: &Store, term: Cell) -> Result<Word, Unfit> {
        // Brent's method: the way down into a cyclic term comes back to what it met at some power of two.
        if self.unfinished.len().checked_ilog2().is_some_and(|bits| self.unfinished[(1 << bits) - 1].term == term) {
            return Err(Unfit::Cycle);
        }
        let (functor, first) = (heap.key(term), term.index() + usize::from(term.is(Tag::Struct)));
        reserve(&mut self.unfinished, 1);
        self.unfinished.push(Unfinished { term, arguments: first..first + functor.arity(), start: self.row.len() });
        Ok(Word::of(functor))
    }

    #[inline(always)]
    fn finish(&mut self, stamp: Option<usize>) {
        let Some(Unfinished { term, start, .. }) = self.unfinished.pop() else { return };
        let word = self.space.node(&self.row[start..]);
        self.row.truncate(start);
        self.row.push(word);
        if word.is_large() {
            if let Some(stamp) = stamp.filter(|_| word.is_ground()) {
                self.known.add(term, word, stamp);
            } else if self.unfinished.last().is_some_and(|parent| !parent.arguments.is_empty()) {
                // Last arguments are left out, so that a long list costs no entries.
                self.interned.insert(term, word);
            }
        }
    }

    fn blob(&mut self, cells: &[Cell]) -> Word {
        let start = self.row.len();
        self.row.extend(cells.iter().copied().map(Word::of));
        let word = self.space.node(&self.row[start..]);
        self.row.truncate(start);
        word
    }

    /// A watched variable is as good as a plain one once no goal waits for it.
    #[cold]
    fn idle_variable(&mut self, heap: &Store, variable: Cell) -> Result<Word, Unfit> {
        let is_idle = heap.waiting_goals(variable).is_empty();
        is_idle.then(|| Word::variable(self.number(variable))).ok_or(Unfit::Constraint)
    }

    #[inline]
    fn number(&mut self, variable: Cell) -> usize {
        if let Some(number) = self.variables.iter().take(FEW_VARIABLES).position(|own| *own == variable) {
            return number;
        }
        let next = self.variables.len();
        let number = if next < FEW_VARIABLES { next } else { *self.numbers.entry(variable).or_insert(next) };
        if number == next {
            self.variables.push(variable);
        }
        number
    }
}
