//! Reading terms, whether they lie in an engine's heap or in a closed copy.

use super::{Blob, Cell, Number, Ratio, Sym, Tag, Text, sym};
use num_bigint::{BigInt, Sign};

/// The cells that pointers are offsets into.
#[repr(transparent)]
pub struct Store(pub(super) [Cell]);

impl std::ops::Index<usize> for Store {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, index: usize) -> &Cell {
        &self.0[index]
    }
}

/// A term's outermost layer.
pub enum View<'a> {
    Var(Cell),
    Int(i64),
    Float(f64),
    Big(BigInt),
    Ratio(Box<Ratio>),
    Text(&'a str),
    Atom(Sym),
    /// List pairs appear here too, as `'.'/2`.
    Compound(Sym, &'a [Cell]),
}

/// Reads the words of a [`Blob::Ratio`].
fn ratio_of(words: &[u32]) -> Option<Ratio> {
    let (&first, digits) = words.split_first()?;
    let (numerator, denominator) = digits.split_at_checked(first as usize / 2)?;
    let numerator = BigInt::from_slice(if first % 2 == 1 { Sign::Minus } else { Sign::Plus }, numerator);
    let denominator = BigInt::from_slice(Sign::Plus, denominator);
    (denominator.sign() == Sign::Plus).then(|| Ratio::new_raw(numerator, denominator))
}

impl Store {
    #[inline(always)]
    pub fn new(cells: &[Cell]) -> &Store {
        // SAFETY: `Store` is a transparent wrapper of the slice.
        unsafe { &*(cells as *const [Cell] as *const Store) }
    }

    #[inline(always)]
    pub fn cells(&self) -> &[Cell] {
        &self.0
    }

    /// Follows bound variables to a value or an unbound variable.
    #[inline(always)]
    pub fn resolve(&self, mut cell: Cell) -> Cell {
        while cell.is_var() {
            let next = self.0[cell.index()];
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    /// What a switch compares: a resolved term's functor, or the term itself if it has none.
    #[inline(always)]
    pub fn key(&self, cell: Cell) -> Cell {
        match cell.tag() {
            Tag::List => Cell::PAIR,
            Tag::Struct => self.0[cell.index()],
            _ => cell,
        }
    }

    /// The arguments of a resolved term; none unless it is compound.
    #[inline(always)]
    pub fn arguments(&self, cell: Cell) -> &[Cell] {
        let at = cell.index();
        match cell.tag() {
            Tag::List => &self.0[at..at + 2],
            Tag::Struct => &self.0[at + 1..at + 1 + self.0[at].arity()],
            _ => &[],
        }
    }

    /// The index of the cell that holds an argument of a resolved compound term. Positions start at zero.
    #[inline]
    pub fn argument_index(&self, term: Cell, position: usize) -> usize {
        assert!(position < self.arguments(term).len(), "the term has no such argument");
        term.index() + usize::from(term.is(Tag::Struct)) + position
    }

    /// A clause's head and body, resolved. A fact's body is `true`.
    #[inline]
    pub fn split_clause(&self, clause: Cell) -> (Cell, Cell) {
        match self.parts(clause, sym::NECK) {
            Some([head, body]) => (head, body),
            None => (self.resolve(clause), Cell::TRUE),
        }
    }

    /// A boxed term's header and bytes.
    pub fn blob(&self, cell: Cell) -> &[Cell] {
        let at = cell.index();
        &self.0[at..at + self.0[at].blob_cells()]
    }

    #[inline]
    pub fn view(&self, cell: Cell) -> View<'_> {
        let cell = self.resolve(cell);
        match cell.tag() {
            Tag::Ref | Tag::Watched => View::Var(cell),
            Tag::Int => View::Int(cell.as_int()),
            Tag::Atom => View::Atom(cell.name()),
            Tag::List => View::Compound(sym::DOT, self.arguments(cell)),
            Tag::Struct => View::Compound(self.0[cell.index()].name(), self.arguments(cell)),
            Tag::Boxed => self.view_blob(cell),
            Tag::Header => unreachable!("a header is not a term"),
        }
    }

    fn view_blob(&self, cell: Cell) -> View<'_> {
        let blob = self.blob(cell);
        let payload = &blob[1..];
        let digits = || bytemuck::cast_slice(payload);
        let integer = |sign: Sign| match *payload {
            [only] => View::Big(BigInt::from_biguint(sign, only.0.into())),
            [low, high] => View::Big(BigInt::from_biguint(sign, (u128::from(high.0) << 64 | u128::from(low.0)).into())),
            _ => View::Big(BigInt::from_slice(sign, digits())),
        };
        match blob[0].blob_kind() {
            Blob::Float => View::Float(f64::from_bits(payload[0].0)),
            Blob::Positive => integer(Sign::Plus),
            Blob::Negative => integer(Sign::Minus),
            Blob::Ratio => View::Ratio(Box::new(ratio_of(digits()).unwrap_or_default())),
            Blob::Text => {
                let bytes = &bytemuck::cast_slice(payload)[..blob[0].blob_bytes()];
                // SAFETY: a string is made from a `str`, or copied. Words from outside pass `checking` first.
                View::Text(unsafe { std::str::from_utf8_unchecked(bytes) })
            }
        }
    }

    /// The text of a resolved term, if it is a string.
    #[inline]
    pub fn text_of(&self, cell: Cell) -> Option<Text<'_>> {
        let View::Text(text) = self.view(cell) else { return None };
        let blob = self.blob(cell);
        Some(Text::new(text, blob[0].is_ascii(), &blob[blob.len() - blob[0].milestone_count()..]))
    }

    #[inline]
    pub fn number(&self, cell: Cell) -> Option<Number> {
        let cell = self.resolve(cell);
        match cell.tag() {
            Tag::Int => Some(Number::Int(cell.as_int())),
            Tag::Boxed if self.0[cell.index()].0 == Cell::FLOAT_HEADER => {
                Some(Number::Float(f64::from_bits(self.0[cell.index() + 1].0)))
            }
            Tag::Boxed => self.large_number(cell),
            _ => None,
        }
    }

    fn large_number(&self, cell: Cell) -> Option<Number> {
        match self.view_blob(cell) {
            View::Big(value) => Some(value.into()),
            View::Ratio(value) => Some(Number::Ratio(value)),
            _ => None,
        }
    }

    /// The resolved arguments of a compound that has this name and this many.
    #[inline(always)]
    pub fn parts<const N: usize>(&self, term: Cell, name: Sym) -> Option<[Cell; N]> {
        let term = self.resolve(term);
        if self.key(term) != Cell::functor(name, N) {
            return None;
        }
        Some(self.resolved_arguments(term))
    }

    fn resolved_arguments<const N: usize>(&self, term: Cell) -> [Cell; N] {
        std::array::from_fn(|position| self.resolve(self.arguments(term)[position]))
    }

    /// Visits every name in the store, and perhaps a few more where raw bytes look like one.
    pub fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        for symbol in self.0.iter().filter_map(|cell| cell.symbol()) {
            visit(symbol);
        }
    }

    /// The head and tail of a list pair.
    #[inline]
    pub fn pair(&self, cell: Cell) -> Option<(Cell, Cell)> {
        let cell = self.resolve(cell);
        cell.is(Tag::List).then(|| (self.0[cell.index()], self.0[cell.index() + 1]))
    }

    /// The resolved items of a list, and what ends it: `[]` if it is proper, a pair if it is cyclic.
    pub fn items(&self, list: Cell) -> (Vec<Cell>, Cell) {
        let (length, end) = self.skip_list(list);
        (self.first_items(list, length).collect(), end)
    }

    /// The first few items of a list that has at least so many, resolved.
    #[inline]
    pub fn first_items(&self, mut list: Cell, count: usize) -> impl ExactSizeIterator<Item = Cell> {
        (0..count).map(move |_| {
            let at = self.resolve(list).index();
            list = self.0[at + 1];
            self.resolve(self.0[at])
        })
    }

    /// The text of a proper list of one or more Babel characters.
    pub fn characters(&self, list: Cell) -> Option<Vec<char>> {
        self.resolve(self.pair(list)?.0).as_character()?;
        let (items, end) = self.items(list);
        (end == Cell::NIL).then(|| items.into_iter().map(Cell::as_character).collect()).flatten()
    }

    /// The number of pairs in a list, and what ends it: a pair if it is cyclic.
    #[inline]
    pub fn skip_list(&self, list: Cell) -> (usize, Cell) {
        let mut rest = self.resolve(list);
        for length in 0..256 {
            if !rest.is(Tag::List) {
                return (length, rest);
            }
            rest = self.resolve(self.0[rest.index() + 1]);
        }
        self.skip_long_list(list)
    }

    /// Brent's method notices a cycle.
    fn skip_long_list(&self, list: Cell) -> (usize, Cell) {
        let mut steps = super::control::Steps::default();
        let mut rest = self.resolve(list);
        let (mut length, mut landmark) = (0usize, rest);
        while rest.is(Tag::List) {
            steps.step();
            rest = self.resolve(self.0[rest.index() + 1]);
            length += 1;
            if rest == landmark {
                break;
            }
            if length.is_power_of_two() {
                landmark = rest;
            }
        }
        (length, rest)
    }

    /// The items of a watched variable's list of records, newest first.
    #[inline]
    pub fn records(&self, records: Cell) -> impl Iterator<Item = Cell> {
        std::iter::successors(self.pair(records), |&(_, rest)| self.pair(rest)).map(|(record, _)| self.resolve(record))
    }

    /// Whether the goal of a record still waits.
    #[inline]
    pub fn is_pending(&self, record: Cell) -> bool {
        matches!(*self.arguments(record), [done, _, ..] if self.resolve(done).is_var())
    }

    /// The goals in a watched variable's records that still wait, newest first, each with its `Done` flag.
    pub fn pending_goals(&self, records: Cell) -> impl Iterator<Item = (Cell, Cell)> {
        let pending = self.records(records).filter(|&record| self.is_pending(record));
        pending.map(|record| (self.resolve(self.arguments(record)[0]), self.arguments(record)[1]))
    }

    /// The same for an unbound variable of either kind, oldest first.
    pub fn waiting_goals(&self, variable: Cell) -> Vec<(Cell, Cell)> {
        let records = if variable.is(Tag::Watched) { self.0[variable.index() + 1] } else { Cell::NIL };
        let mut goals: Vec<_> = self.pending_goals(records).collect();
        goals.reverse();
        goals
    }
}
