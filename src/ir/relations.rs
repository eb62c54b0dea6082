//! What comparisons and type tests ask.

use crate::term::{Blob, Cell, Store, Tag};
use std::cmp::Ordering;

/// The outcomes of a comparison that count as true: a bit each for less, equal and greater.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Orders(pub u8);

impl Orders {
    pub const LESS: Orders = Orders(0b001);
    pub const EQUAL: Orders = Orders(0b010);
    pub const GREATER: Orders = Orders(0b100);
    pub const AT_MOST: Orders = Orders(0b011);
    pub const AT_LEAST: Orders = Orders(0b110);
    pub const UNEQUAL: Orders = Orders(0b101);

    /// Prolog's names for the sets from 1 to 6, as comparisons of numbers and then of terms.
    const ARITHMETIC: [&str; 6] = ["<", "=:=", "=<", ">", "=\\=", ">="];
    const OF_TERMS: [&str; 6] = ["@<", "==", "@=<", "@>", "\\==", "@>="];

    pub fn of_arithmetic(name: &str) -> Option<Orders> {
        (1..).zip(Orders::ARITHMETIC).find(|known| known.1 == name).map(|known| Orders(known.0))
    }

    pub fn of_terms(name: &str) -> Option<Orders> {
        (1..).zip(Orders::OF_TERMS).find(|known| known.1 == name).map(|known| Orders(known.0))
    }

    pub fn name(self) -> &'static str {
        Orders::ARITHMETIC[self.0 as usize - 1]
    }

    #[inline(always)]
    pub fn contains(self, order: Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 == 1
    }

    /// The same test with its sides exchanged.
    pub fn mirrored(self) -> Orders {
        Orders(self.0 & 0b010 | (self.0 & 1) << 2 | self.0 >> 2)
    }
}

/// A set of kinds of term: a bit for each tag, and above those a bit for each kind of blob.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Kinds(pub u16);

const fn tag(tag: Tag) -> u16 {
    1 << tag as u16
}

const fn blob(blob: Blob) -> u16 {
    1 << (8 + blob as u16)
}

const INTEGER: u16 = tag(Tag::Int) | blob(Blob::Positive) | blob(Blob::Negative);
const RATIONAL: u16 = INTEGER | blob(Blob::Ratio);
const NUMBER: u16 = RATIONAL | blob(Blob::Float);
const ATOMIC: u16 = NUMBER | tag(Tag::Atom) | blob(Blob::Text);
const COMPOUND: u16 = tag(Tag::List) | tag(Tag::Struct);

const NAMED: [(&str, u16); 11] = [
    ("var", Kinds::VARIABLE.0),
    ("nonvar", ATOMIC | COMPOUND),
    ("atom", tag(Tag::Atom)),
    ("integer", INTEGER),
    ("rational", RATIONAL),
    ("float", blob(Blob::Float)),
    ("number", NUMBER),
    ("string", blob(Blob::Text)),
    ("atomic", ATOMIC),
    ("compound", COMPOUND),
    ("callable", COMPOUND | tag(Tag::Atom)),
];

impl Kinds {
    pub const VARIABLE: Kinds = Kinds(tag(Tag::Ref) | tag(Tag::Watched));
    pub const PAIR: Kinds = Kinds(tag(Tag::List));
    pub const INTEGER: Kinds = Kinds(INTEGER);

    /// What a Prolog type test of this name accepts.
    pub fn named(name: &str) -> Option<Kinds> {
        NAMED.into_iter().find(|known| known.0 == name).map(|known| Kinds(known.1))
    }

    pub fn name(self) -> &'static str {
        NAMED.into_iter().find(|known| known.1 == self.0).map_or("", |known| known.0)
    }

    #[inline(always)]
    pub fn has(self, kind: Tag) -> bool {
        self.0 & tag(kind) != 0
    }

    #[inline(always)]
    pub fn has_blob(self, kind: Blob) -> bool {
        self.0 & blob(kind) != 0
    }

    /// Whether a term, which must be resolved, is of one of these kinds.
    pub fn accepts(self, store: &Store, term: Cell) -> bool {
        if term.is(Tag::Boxed) { self.has_blob(store.blob(term)[0].blob_kind()) } else { self.has(term.tag()) }
    }
}
