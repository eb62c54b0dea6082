//! Building terms.

use super::control::reserve;
use super::text::milestones;
use super::{Blob, Cell, Number, Ratio, Store, Sym, Tag, sym};
use num_bigint::Sign;

/// A store that grows at its end.
#[derive(Default, Clone)]
pub struct Heap {
    pub(super) cells: Vec<Cell>,
}

impl std::ops::Deref for Heap {
    type Target = Store;

    #[inline(always)]
    fn deref(&self) -> &Store {
        Store::new(&self.cells)
    }
}

impl Heap {
    #[inline(always)]
    pub fn top(&self) -> usize {
        self.cells.len()
    }

    /// # Safety
    /// If an engine runs on this heap, each pointer that it can reach must be left leading to a whole term.
    #[inline(always)]
    pub unsafe fn cells_mut(&mut self) -> &mut Vec<Cell> {
        &mut self.cells
    }

    /// Makes room for this many more cells, or stops for lack of memory.
    #[inline(always)]
    pub fn reserve(&mut self, cells: usize) {
        reserve(&mut self.cells, cells);
    }

    /// Drops all its terms, and keeps the memory for others.
    pub fn clear(&mut self) {
        self.cells.clear();
    }

    #[inline(always)]
    pub(super) fn push(&mut self, tag: Tag, cells: &[Cell]) -> Cell {
        let pointer = Cell::pointer(tag, self.top());
        reserve(&mut self.cells, cells.len());
        self.cells.extend_from_slice(cells);
        pointer
    }

    #[inline]
    pub fn variable(&mut self) -> Cell {
        self.push(Tag::Ref, &[Cell::pointer(Tag::Ref, self.top())])
    }

    /// An unbound variable with a list of the records of the goals that wait for it.
    pub fn watched_variable(&mut self, records: Cell) -> Cell {
        self.push(Tag::Watched, &[Cell::pointer(Tag::Watched, self.top()), records])
    }

    /// Overwrites the records of a watched variable. Nothing is trailed.
    pub fn set_records(&mut self, variable: Cell, records: Cell) {
        assert!(variable.is(Tag::Watched), "only a watched variable has records");
        self.cells[variable.index() + 1] = records;
    }

    /// A compound term whose arguments are new variables.
    pub fn skeleton(&mut self, name: Sym, arity: usize) -> Cell {
        let functor = Cell::functor(name, arity);
        let term = if functor == Cell::PAIR {
            Cell::pointer(Tag::List, self.top())
        } else {
            self.push(Tag::Struct, &[functor])
        };
        self.reserve(arity);
        self.cells.extend((self.top()..self.top() + arity).map(|index| Cell::pointer(Tag::Ref, index)));
        term
    }

    /// Overwrites an argument of a resolved compound term. Nothing is trailed.
    pub fn set_argument(&mut self, term: Cell, position: usize, value: Cell) {
        let index = self.argument_index(term, position);
        self.cells[index] = value;
    }

    /// Overwrites the term in a cell. Nothing is trailed.
    pub fn overwrite(&mut self, index: usize, value: Cell) {
        assert!(!self.cells[index].is(Tag::Header), "a header is not a term");
        self.cells[index] = value;
    }

    /// Binds an unbound variable. Nothing is trailed, and no goal is woken.
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        assert!(variable.is_var() && self.cells[variable.index()] == variable, "only an unbound variable can be bound");
        self.cells[variable.index()] = value;
    }

    #[inline]
    pub fn cons(&mut self, head: Cell, tail: Cell) -> Cell {
        self.push(Tag::List, &[head, tail])
    }

    /// `name(arguments…)`: an atom if there are none, a pair if that is what it spells.
    #[inline]
    pub fn compound(&mut self, name: Sym, arguments: &[Cell]) -> Cell {
        match arguments {
            [] => Cell::atom(name),
            &[head, tail] if name == sym::DOT => self.cons(head, tail),
            _ => {
                let term = self.push(Tag::Struct, &[Cell::functor(name, arguments.len())]);
                self.push(Tag::Struct, arguments);
                term
            }
        }
    }

    pub fn list(&mut self, items: &[Cell]) -> Cell {
        self.list_onto(items.iter().copied(), Cell::NIL)
    }

    /// The list of the arguments of a resolved term.
    pub fn list_of_arguments(&mut self, term: Cell) -> Cell {
        (0..self.arguments(term).len()).rfold(Cell::NIL, |rest, at| self.cons(self.arguments(term)[at], rest))
    }

    pub fn list_onto(&mut self, items: impl IntoIterator<Item = Cell>, tail: Cell) -> Cell {
        let start = self.top();
        for item in items {
            self.cons(item, Cell::pointer(Tag::List, self.top() + 2));
        }
        match self.cells[start..].last_mut() {
            Some(last) => *last = tail,
            None => return tail,
        }
        Cell::pointer(Tag::List, start)
    }

    fn blob_of(&mut self, kind: Blob, bytes: &[u8]) -> Cell {
        let header = if kind == Blob::Text { Cell::text_header(bytes) } else { Cell::blob(kind, bytes.len()) };
        let at = self.top();
        reserve(&mut self.cells, header.blob_cells());
        self.cells.push(header);
        let (words, rest) = bytes.as_chunks();
        self.cells.extend(words.iter().map(|&word| Cell(u64::from_ne_bytes(word))));
        if !rest.is_empty() {
            let mut last = [0; 8];
            last[..rest.len()].copy_from_slice(rest);
            self.cells.push(Cell(u64::from_ne_bytes(last)));
        }
        if header.milestone_count() > 0 {
            self.cells.extend(milestones(bytes));
        }
        Cell::pointer(Tag::Boxed, at)
    }

    /// A copy of a float, a big integer or a string, given its header and its bytes.
    pub fn copy_blob(&mut self, blob: &[Cell]) -> Cell {
        assert!(blob[0].is_blob() && blob[0].blob_cells() == blob.len(), "these cells are not a blob");
        self.push(Tag::Boxed, blob)
    }

    pub fn text(&mut self, text: &str) -> Cell {
        self.blob_of(Blob::Text, text.as_bytes())
    }

    /// Text as Babel has it: a list of characters.
    #[inline]
    pub fn characters_of(&mut self, text: &str) -> Cell {
        self.list_onto(text.chars().map(|character| Cell::atom(Sym::character(character))), Cell::NIL)
    }

    pub fn float(&mut self, value: f64) -> Cell {
        self.push(Tag::Boxed, &[Cell::blob(Blob::Float, 8), Cell(value.to_bits())])
    }

    fn ratio(&mut self, value: &Ratio) -> Cell {
        let ((sign, numerator), (_, denominator)) = (value.numer().to_u32_digits(), value.denom().to_u32_digits());
        let first = 2 * numerator.len() as u32 + u32::from(sign == Sign::Minus);
        self.blob_of(Blob::Ratio, bytemuck::cast_slice(&[&[first], &numerator[..], &denominator].concat()))
    }

    #[inline]
    pub fn add_number(&mut self, number: Number) -> Cell {
        match number {
            Number::Int(value) if Cell::fits(value) => Cell::int(value),
            Number::Float(value) => self.float(value),
            Number::Ratio(value) => self.ratio(&value),
            integer => {
                let integer = integer.into_big();
                let kind = if integer.sign() == Sign::Minus { Blob::Negative } else { Blob::Positive };
                let words = integer.iter_u64_digits();
                let blob = self.push(Tag::Boxed, &[Cell::blob(kind, 4 * integer.iter_u32_digits().len())]);
                self.reserve(words.len());
                self.cells.extend(words.map(Cell));
                blob
            }
        }
    }

    /// The same cell as `add_number` would make.
    pub(super) fn wide_integer(&mut self, value: i128) -> Cell {
        if let Some(value) = i64::try_from(value).ok().filter(|&value| Cell::fits(value)) {
            return Cell::int(value);
        }
        let (kind, magnitude) = (if value < 0 { Blob::Negative } else { Blob::Positive }, value.unsigned_abs());
        let header = Cell::blob(kind, 4 * (magnitude.ilog2() as usize / 32 + 1));
        self.push(Tag::Boxed, &[header, Cell(magnitude as u64), Cell((magnitude >> 64) as u64)][..header.blob_cells()])
    }

    /// Copies in all of another store, and returns the list of some terms of it, followed by `tail`.
    pub fn append_items(&mut self, other: &Store, items: &[Cell], tail: Cell) -> Cell {
        let start = self.top();
        self.append(other, Cell::NIL);
        self.list_onto(items.iter().map(|item| item.shifted(start)), tail)
    }

    /// Copies in all of another store, and returns a term of it as that now reads.
    #[inline]
    pub fn append(&mut self, other: &Store, root: Cell) -> Cell {
        let (start, cells) = (self.top(), other.cells());
        reserve(&mut self.cells, cells.len());
        let mut raw = 0;
        self.cells.extend(cells.iter().map(|&cell| {
            if raw > 0 {
                raw -= 1;
                return cell;
            }
            if cell.is_blob() {
                raw = cell.blob_cells() - 1;
            }
            cell.shifted(start)
        }));
        root.shifted(start)
    }
}
