//! Terms as a Rust program sees them, and their conversion from and to cells.

use crate::engine::Program;
use crate::ir::{Linker, deep};
use crate::term::control::Steps;
use crate::term::write::Names;
use crate::term::{Cell, Heap, Number, Store, Sym, Symbols, View, sym};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

/// Dropping, cloning and comparing a `Term` all recurse, so a deeper one could overflow the host's stack.
const MAX_DEPTH: usize = 1000;

/// A value of either language.
///
/// ```
/// # use bbl::Term;
/// assert_eq!(Term::from(vec![1, 2]), Term::List(vec![Term::Integer(1), Term::Integer(2)]));
/// assert_eq!(Term::from(true), Term::Atom("true".into()));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    /// An integer that fits 64 bits.
    Integer(i64),
    /// Any other integer, in decimal digits after an optional `-`.
    BigInteger(String),
    /// A fraction that is not a whole number: its numerator and its denominator.
    Rational(Box<Term>, Box<Term>),
    /// A float.
    Float(f64),
    /// An atom, a symbol, or a constructor with no arguments, such as `true`.
    Atom(String),
    /// A Babel character.
    Character(char),
    /// A Prolog string, or a Babel list of one or more characters.
    Text(String),
    /// A list that ends in `[]`.
    List(Vec<Term>),
    /// A name and its arguments. A tuple has the name `{}`, and a list with another end is made of `.`.
    Compound(String, Vec<Term>),
    /// An unbound variable, which is the same as any other of that name.
    Variable(String),
}

fn integer(value: &BigInt) -> Term {
    value.to_i64().map_or_else(|| Term::BigInteger(value.to_string()), Term::Integer)
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        Term::Integer(value)
    }
}

impl From<f64> for Term {
    fn from(value: f64) -> Term {
        Term::Float(value)
    }
}

impl From<bool> for Term {
    fn from(value: bool) -> Term {
        Term::Atom(value.to_string())
    }
}

impl From<&str> for Term {
    fn from(text: &str) -> Term {
        Term::Text(text.to_owned())
    }
}

impl<T: Into<Term>> From<Vec<T>> for Term {
    fn from(items: Vec<T>) -> Term {
        Term::List(items.into_iter().map(Into::into).collect())
    }
}

/// Makes [`Term`]s of cells.
pub struct TermReader<'a> {
    pub store: &'a Store,
    pub symbols: &'a Symbols,
    pub names: Names,
    pub steps: Steps,
    /// How many more parts it may make. A shared part is made once for each use.
    pub room: usize,
}

impl<'a> TermReader<'a> {
    pub fn new(store: &'a Store, program: &'a Program, names: Names) -> TermReader<'a> {
        let room = program.control.memory_limit / (2 * size_of::<Term>());
        TermReader { store, symbols: program.symbols(), names, steps: Steps::default(), room }
    }

    /// Returns `None` if the term is cyclic, too deep or too large.
    pub fn read(&mut self, cell: Cell, depth: usize) -> Option<Term> {
        self.steps.step();
        self.room = self.room.checked_sub(1).filter(|_| depth <= MAX_DEPTH)?;
        let (store, symbols) = (self.store, self.symbols);
        let mut all =
            |parts: &[Cell]| deep(|| parts.iter().map(|part| self.read(*part, depth + 1)).collect::<Option<_>>());
        Some(match store.view(cell) {
            View::Int(value) => Term::Integer(value),
            View::Big(value) => integer(&value),
            View::Ratio(value) => Term::Rational(integer(value.numer()).into(), integer(value.denom()).into()),
            View::Float(value) => Term::Float(value),
            View::Text(text) => Term::Text(text.to_owned()),
            View::Atom(sym::NIL) => Term::List(Vec::new()),
            View::Atom(name) => {
                name.as_character().map_or_else(|| Term::Atom(symbols.name(name).to_owned()), Term::Character)
            }
            View::Compound(sym::DOT, [_, _]) if store.skip_list(cell).1 == Cell::NIL => {
                match store.characters(store.resolve(cell)) {
                    Some(text) => Term::Text(text.into_iter().collect()),
                    None => Term::List(all(&store.items(cell).0)?),
                }
            }
            View::Compound(name, arguments) => Term::Compound(symbols.name(name).to_owned(), all(arguments)?),
            View::Var(variable) => Term::Variable(self.names.of_variable(variable).to_owned()),
        })
    }
}

/// Builds [`Term`]s in a heap.
pub struct TermWriter<'a> {
    pub heap: &'a mut Heap,
    pub symbols: &'a Symbols,
    /// Whether a text becomes a Babel list of characters, and not a Prolog string.
    pub is_babel: bool,
    pub variables: FxHashMap<String, Cell>,
}

impl TermWriter<'_> {
    /// Returns `None` if a `BigInteger` is not made of digits, or a compound has too many arguments.
    pub fn write(&mut self, term: &Term) -> Option<Cell> {
        let mut all = |parts: &[Term]| deep(|| parts.iter().map(|part| self.write(part)).collect::<Option<Vec<_>>>());
        Some(match term {
            Term::List(items) => all(items).map(|items| self.heap.list(&items))?,
            Term::Compound(name, arguments) => {
                let arguments = all(arguments).filter(|own| own.len() <= Cell::MAX_ARITY)?;
                self.heap.compound(self.symbols.transient(name), &arguments)
            }
            Term::Integer(value) => self.heap.add_number(Number::Int(*value)),
            Term::BigInteger(digits) => self.heap.add_number(digits.parse::<num_bigint::BigInt>().ok()?.into()),
            Term::Rational(numerator, denominator) => {
                let parts = deep(|| Some([self.write(numerator)?, self.write(denominator)?]))?;
                let [above, below] = parts.map(|part| self.heap.number(part).filter(Number::is_integer));
                self.heap.add_number(Number::ratio(above?, below?)?)
            }
            Term::Float(value) => self.heap.float(*value),
            Term::Atom(name) => Cell::atom(self.symbols.transient(name)),
            Term::Character(character) => Cell::atom(Sym::character(*character)),
            Term::Text(text) if self.is_babel => self.heap.characters_of(text),
            Term::Text(text) => self.heap.text(text),
            Term::Variable(name) => *self.variables.entry(name.clone()).or_insert_with(|| self.heap.variable()),
        })
    }
}
