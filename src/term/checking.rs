//! Closed terms from raw words, and the check that makes those safe to use.
//!
//! An engine follows pointers without looking where they lead, so words that come from outside must be checked first.
//! One pass reads the store from left to right and finds its headers. A second pass checks that each pointer leads to
//! the kind of thing that its tag promises. Both take linear time.

use super::text::milestones;
use super::{Blob, Cell, Closed, Tag};

impl Closed {
    /// The term whose cells have these bits, or `None` if they are not [well formed](Closed::is_well_formed).
    #[cfg(any(feature = "mpi", test))]
    pub fn from_words(words: Vec<u64>, root: u64) -> Option<Closed> {
        let term = Closed::build(|heap| {
            heap.cells = words.into_iter().map(Cell).collect();
            Cell(root)
        });
        term.is_well_formed().then_some(term)
    }

    /// Whether every pointer leads to a whole term inside this store. Cycles are allowed. It does not check for
    /// interrupts, because a rank must be able to read its messages while a run is being aborted.
    pub fn is_well_formed(&self) -> bool {
        let Some(layout) = Layout::of(self.cells()) else { return false };
        let is_sound = |index| layout.cell(index).is_none_or(|cell| layout.has_target_of(cell));
        !self.root.is(Tag::Header) && layout.has_target_of(self.root) && (0..self.cells().len()).all(is_sound)
    }
}

/// Whether some bytes are what their header says. A string is read without another look at its encoding.
fn is_sound_blob(header: Cell, words: &[Cell]) -> bool {
    let bytes = &bytemuck::cast_slice(words)[..header.blob_bytes()];
    let own_milestones = &words[words.len() - header.milestone_count()..];
    match header.blob_kind() {
        Blob::Float => header.bits() == Cell::FLOAT_HEADER,
        Blob::Text => {
            header == Cell::text_header(bytes)
                && str::from_utf8(bytes).is_ok()
                && milestones(bytes).zip(own_milestones).all(|(right, own)| right == *own)
        }
        _ => true,
    }
}

/// A store, with the knowledge of which of its words are the raw bytes of blobs.
struct Layout<'a> {
    cells: &'a [Cell],
    /// It reaches only to the end of the last blob, so a term without blobs needs no memory for it.
    is_raw: Vec<bool>,
}

impl Layout<'_> {
    /// Returns `None` unless each header is followed by all the arguments or bytes that it announces.
    fn of(cells: &[Cell]) -> Option<Layout<'_>> {
        let (mut is_raw, mut next) = (Vec::new(), 0);
        while let Some(&cell) = cells.get(next) {
            next += 1;
            if cell.is_blob() {
                let bytes = cells[next..].get(..cell.blob_cells() - 1)?;
                if !is_sound_blob(cell, bytes) {
                    return None;
                }
                is_raw.resize(next, false);
                next += bytes.len();
                is_raw.resize(next, true);
            } else if cell.is(Tag::Header) {
                let arguments = cells[next..].get(..cell.arity())?;
                let is_functor = cell == Cell::functor(cell.name(), cell.arity());
                if !is_functor || arguments.iter().any(|argument| argument.is(Tag::Header)) {
                    return None;
                }
                next += arguments.len();
            }
        }
        Some(Layout { cells, is_raw })
    }

    /// The cell at an index, unless that is past the end or inside a blob.
    fn cell(&self, index: usize) -> Option<Cell> {
        self.cells.get(index).copied().filter(|_| self.is_raw.get(index) != Some(&true))
    }

    /// Whether the store holds what this cell points at. That is true of any cell that is not a pointer.
    fn has_target_of(&self, cell: Cell) -> bool {
        let is_term = |index| self.cell(index).is_some_and(|target| !target.is(Tag::Header));
        let index = cell.index();
        match cell.tag() {
            Tag::Int | Tag::Atom | Tag::Header => true,
            Tag::Ref => is_term(index),
            Tag::List | Tag::Watched => is_term(index) && is_term(index + 1),
            Tag::Struct => self.cell(index).is_some_and(|header| header.is(Tag::Header) && !header.is_blob()),
            Tag::Boxed => self.cell(index).is_some_and(Cell::is_blob),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::sym;

    fn from_cells(cells: &[Cell], root: Cell) -> Option<Closed> {
        Closed::from_words(cells.iter().map(|cell| cell.bits()).collect(), root.bits())
    }

    #[test]
    fn a_term_of_every_kind_comes_back_from_its_words() {
        let term = Closed::build(|heap| {
            // The bytes of this float look like a pointer that leads nowhere.
            let float = heap.float(f64::from_bits(Cell::pointer(Tag::Struct, 999).bits()));
            let items = [float, heap.text("é"), heap.variable(), heap.watched_variable(Cell::NIL), Cell::int(-1)];
            let (list, cyclic) = (heap.list(&items), heap.skeleton(sym::PLUS, 2));
            heap.set_argument(cyclic, 0, list);
            heap.set_argument(cyclic, 1, cyclic);
            cyclic
        });
        assert_eq!(from_cells(term.cells(), term.root), Some(term));
    }

    #[test]
    fn words_that_an_engine_could_not_follow_are_refused() {
        let (at, nil) = (Cell::pointer, Cell::NIL);
        let (functor, text) = (Cell::functor(sym::PLUS, 2), Cell::blob(Blob::Text, 8));
        let cases: [(&str, &[Cell], Cell); 15] = [
            ("a root past the end", &[nil], at(Tag::Ref, 1)),
            ("an inner pointer past the end", &[at(Tag::Ref, 9)], nil),
            ("half a pair", &[nil], at(Tag::List, 0)),
            ("a watched variable without records", &[at(Tag::Watched, 0)], nil),
            ("too few arguments", &[functor, nil], nil),
            ("a header as an argument", &[functor, nil, text, nil], nil),
            ("a header as the root", &[], functor),
            ("a compound without a functor", &[nil, nil], at(Tag::Struct, 0)),
            ("a functor as a blob", &[functor, nil, nil], at(Tag::Boxed, 0)),
            ("a blob cut short", &[text], nil),
            ("a float without bytes", &[Cell::blob(Blob::Float, 0)], nil),
            ("a string that is not UTF-8", &[Cell::text_header(&[255; 8]), Cell(u64::MAX)], nil),
            ("a string wrongly said to be ASCII", &[text, Cell(u64::from_ne_bytes([195, 169, 0, 0, 0, 0, 0, 0]))], nil),
            ("a pointer into a blob", &[text, nil], at(Tag::Ref, 1)),
            ("a forwarding mark", &[Cell::moved_variable(0)], nil),
        ];
        for (fault, cells, root) in cases {
            assert_eq!(from_cells(cells, root), None, "{fault}");
        }
    }
}
