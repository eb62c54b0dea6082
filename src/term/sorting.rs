//! Sorting in the standard order.
//!
//! Comparing two terms means following pointers, and then reading names. So each key is first given an *abbreviation*:
//! a word such that the key with the lesser word comes first. Only keys with equal words are compared in full. If all
//! the keys have the same functor, as pairs do, the word is made from their first arguments.

use super::control::{Steps, reserve};
use super::{Cell, Heap, Store, Symbols, Tag, View};
use std::cmp::Ordering;

/// How many functors that all the keys share are passed over.
const DEEPEST: usize = 4;
/// Up to this many items are sorted by insertion.
const FEW: usize = 12;
/// The most items that the next sort is left room for.
const MOST_KEPT: usize = 1024;
/// The bits of an abbreviation that are below its kind of term.
const VALUE_BITS: u32 = 61;

#[derive(Clone, Copy)]
struct Item {
    abbreviation: u64,
    key: Cell,
    term: Cell,
}

thread_local! {
    /// Kept between sorts, most of which are tiny.
    static ROOM: std::cell::Cell<Vec<Item>> = const { std::cell::Cell::new(Vec::new()) };
}

/// Terms, each with the key that it is sorted by.
pub struct Sorting(Vec<Item>);

impl Default for Sorting {
    fn default() -> Sorting {
        Sorting(ROOM.take())
    }
}

impl Drop for Sorting {
    fn drop(&mut self) {
        if self.0.capacity() <= MOST_KEPT {
            self.0.clear();
            ROOM.set(std::mem::take(&mut self.0));
        }
    }
}

impl Sorting {
    /// The key must be resolved.
    #[inline]
    pub fn push(&mut self, key: Cell, term: Cell) {
        reserve(&mut self.0, 1);
        self.0.push(Item { abbreviation: 0, key, term });
    }

    /// Terms with identical keys keep their order.
    pub fn sort(&mut self, store: &Store, symbols: &Symbols, is_descending: bool) {
        if self.0.len() < 2 {
            return;
        }
        self.abbreviate(store, symbols, is_descending);
        let mut steps = Steps::default();
        let mut order = |left: &Item, right: &Item| {
            steps.step();
            left.abbreviation.cmp(&right.abbreviation).then_with(|| {
                let (left, right) = if is_descending { (right, left) } else { (left, right) };
                if left.key == right.key { Ordering::Equal } else { store.compare(left.key, right.key, symbols) }
            })
        };
        if self.0.len() > FEW {
            // The standard sort may panic if the order is not total, as it is not among cyclic terms.
            return glidesort::sort_by(&mut self.0, order);
        }
        for next in 1..self.0.len() {
            let (item, mut place) = (self.0[next], next);
            while place > 0 && order(&item, &self.0[place - 1]).is_lt() {
                self.0[place] = self.0[place - 1];
                place -= 1;
            }
            self.0[place] = item;
        }
    }

    fn abbreviate(&mut self, store: &Store, symbols: &Symbols, is_descending: bool) {
        let first_argument = |term: Cell| store.arguments(term).first().map(|&first| store.resolve(first));
        let part =
            |item: &Item, depth: usize| (0..depth).fold(item.key, |term, _| first_argument(term).unwrap_or(term));
        let is_shared = |depth: &usize| {
            let first = part(&self.0[0], *depth);
            first.is_compound() && self.0.iter().all(|item| store.key(part(item, *depth)) == store.key(first))
        };
        let depth = (0..DEEPEST).take_while(is_shared).count();
        let has_boxes = self.0.iter().any(|item| part(item, depth).is(Tag::Boxed));
        for item in &mut self.0 {
            let word = abbreviation(store, symbols, part(item, depth), has_boxes);
            item.abbreviation = if is_descending { !word } else { word };
        }
    }

    /// Keeps the first of each run of sorted terms with identical keys.
    pub fn drop_repeats(&mut self, store: &Store) {
        self.0.dedup_by(|later, earlier| later.has_key_of(earlier, store));
    }

    pub fn into_list(self, heap: &mut Heap) -> Cell {
        heap.list_onto(self.0.iter().map(|item| item.term), Cell::NIL)
    }

    /// Makes the list of `Key-Terms`, with a pair for each run of sorted terms with identical keys.
    pub fn into_groups(self, heap: &mut Heap) -> Cell {
        let (mut groups, mut terms) = (Cell::NIL, Cell::NIL);
        for (position, item) in self.0.iter().enumerate().rev() {
            terms = heap.cons(item.term, terms);
            if position == 0 || !item.has_key_of(&self.0[position - 1], heap) {
                let group = heap.compound(super::sym::MINUS, &[item.key, std::mem::replace(&mut terms, Cell::NIL)]);
                groups = heap.cons(group, groups);
            }
        }
        groups
    }
}

impl Item {
    fn has_key_of(&self, other: &Item, store: &Store) -> bool {
        self.abbreviation == other.abbreviation && store.identical(self.key, other.key)
    }
}

/// The kind of term is in the highest bits. If any number may be boxed, all are abbreviated as floats.
#[inline]
fn abbreviation(store: &Store, symbols: &Symbols, term: Cell, has_boxes: bool) -> u64 {
    const SIGN: u64 = 1 << 63;
    let of_float = |value: f64| match (value + 0.0).to_bits() {
        _ if value.is_nan() => 0,
        bits if bits & SIGN == 0 => bits | SIGN,
        bits => !bits,
    };
    let (kind, value) = match term.tag() {
        Tag::Int if !has_boxes => (1, term.bits() ^ SIGN),
        Tag::Atom => (3, symbols.initials(term.name())),
        Tag::List | Tag::Struct => {
            let functor = store.key(term);
            let arity = u8::try_from(functor.arity()).ok().filter(|&arity| arity < u8::MAX);
            (4, arity.map_or(u64::MAX, |arity| u64::from(arity) << 56 | symbols.initials(functor.name()) >> 8))
        }
        _ => match store.view(term) {
            View::Var(variable) => (0, variable.bits()),
            View::Text(text) => (2, super::symbols::initials(text)),
            _ => (1, store.number(term).map_or(0, |number| of_float(number.to_float()))),
        },
    };
    kind << VALUE_BITS | value >> (u64::BITS - VALUE_BITS)
}
