//! Building terms.

use super::control::reserve;
use super::{Blob, Cell, Number, Store, Sym, Tag, sym};
use num_bigint::Sign;

/// A store that grows at its end.
#[derive(Default, Clone)]
pub struct Heap {
    pub cells: Vec<Cell>,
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

    #[inline(always)]
    pub fn push(&mut self, tag: Tag, cells: &[Cell]) -> Cell {
        let pointer = Cell::pointer(tag, self.top());
        reserve(&mut self.cells, cells.len());
        self.cells.extend_from_slice(cells);
        pointer
    }

    #[inline]
    pub fn variable(&mut self) -> Cell {
        self.push(Tag::Ref, &[Cell::pointer(Tag::Ref, self.top())])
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
        let header = Cell::blob(kind, bytes.len());
        let at = self.top();
        reserve(&mut self.cells, header.blob_cells());
        self.cells.push(header);
        self.cells.resize(at + header.blob_cells(), Cell(0));
        bytemuck::cast_slice_mut(&mut self.cells[at + 1..])[..bytes.len()].copy_from_slice(bytes);
        Cell::pointer(Tag::Boxed, at)
    }

    pub fn text(&mut self, text: &str) -> Cell {
        self.blob_of(Blob::Text, text.as_bytes())
    }

    #[inline]
    /// Text as Babel has it.
    pub fn characters_of(&mut self, text: &str) -> Cell {
        self.list_onto(text.chars().map(|character| Cell::atom(Sym::character(character))), Cell::NIL)
    }

    pub fn float(&mut self, value: f64) -> Cell {
        self.push(Tag::Boxed, &[Cell::blob(Blob::Float, 8), Cell(value.to_bits())])
    }

    #[inline]
    pub fn add_number(&mut self, number: Number) -> Cell {
        match number {
            Number::Int(value) if Cell::fits(value) => Cell::int(value),
            Number::Float(value) => self.float(value),
            integer => {
                let (sign, digits) = integer.into_big().to_u32_digits();
                let kind = if sign == Sign::Minus { Blob::Negative } else { Blob::Positive };
                self.blob_of(kind, bytemuck::cast_slice(&digits))
            }
        }
    }

    /// Appends cells that point only at one another, and returns `root` as it now reads.
    #[inline]
    pub fn append(&mut self, cells: &[Cell], root: Cell) -> Cell {
        let start = self.top();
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
