//! From a word to a term in the heap.

use super::Terms;
use crate::engine::memory::{RawHeap, pointer};
use crate::engine::tabling::space::{Address, Shape, Word};
use crate::term::control::{Steps, reserve};
use crate::term::{Cell, Heap, Tag};

/// An argument in the heap that has yet to get its term. Until then it holds an integer.
pub(super) struct Hole {
    index: usize,
    word: Word,
    is_last: bool,
}

impl Terms {
    /// The term for a word. A variable is the row's own of that number, which is new unless the caller has set it.
    #[inline(always)]
    pub(in crate::engine::tabling) fn build(&mut self, heap: &mut Heap, word: Word) -> Cell {
        match word.shape() {
            Shape::Constant(constant) => constant,
            Shape::Variable(number) => self.variable(heap, number),
            Shape::Node(address) => self.build_node(heap, word, address),
        }
    }

    #[inline(always)]
    fn variable(&mut self, heap: &mut Heap, number: usize) -> Cell {
        while self.variables.len() <= number {
            self.variables.push(heap.variable());
        }
        self.variables[number]
    }

    fn build_node(&mut self, heap: &mut Heap, word: Word, address: Address) -> Cell {
        let mut steps = Steps::default();
        self.holes.clear();
        let root = self.outline(heap, word, address);
        while let Some(Hole { index, word, is_last }) = self.holes.pop() {
            steps.step();
            let term = match word.shape() {
                Shape::Node(address) => self.outline(heap, word, address),
                Shape::Variable(number) => self.variable(heap, number),
                Shape::Constant(constant) => constant,
            };
            heap.raw()[index] = term;
            if word.is_large() && !is_last {
                self.built.insert(word, term);
            }
        }
        root
    }

    /// The outermost layer of a node, with holes for the arguments that are not constants.
    #[inline(always)]
    fn outline(&mut self, heap: &mut Heap, word: Word, address: Address) -> Cell {
        if word.is_large()
            && let Some(term) = self.known.term_of(word).or_else(|| self.built.get(&word).copied())
        {
            return term;
        }
        let ((header, parts), top) = (self.space.record(address), heap.top());
        heap.reserve(1 + parts.len());
        let cells = heap.raw();
        if header.is_blob_header() {
            cells.extend([header].into_iter().chain(parts).map(Word::cell));
            return pointer(Tag::Boxed, top);
        }
        let is_pair = header.cell() == Cell::PAIR;
        if !is_pair {
            cells.push(header.cell());
        }
        let (first, count) = (cells.len(), parts.len());
        cells.resize(first + count, Cell::int(0));
        reserve(&mut self.holes, count);
        for (position, word) in parts.enumerate().rev() {
            match word.shape() {
                Shape::Constant(constant) => cells[first + position] = constant,
                _ => self.holes.push(Hole { index: first + position, word, is_last: position + 1 == count }),
            }
        }
        pointer(if is_pair { Tag::List } else { Tag::Struct }, top)
    }
}
