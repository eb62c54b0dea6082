//! Terms as a Rust program sees them, and the functions that it registers.

use super::arguments::list;
use super::clauses::{define, make_clause};
use super::loading::HOSTED;
use super::world::{World, world};
use super::{effect, pure};
use crate::engine::{Builtin, Clause, Engine, Program};
use crate::ir::{Linker, deep};
use crate::term::control::Steps;
use crate::term::write::Names;
use crate::term::{Cell, Fallible, Fault, Heap, Number, Store, Sym, Symbols, View, sym};
use rustc_hash::FxHashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub const TABLE: &[Builtin] = &[effect("$hosted", 3, call), pure("$pure_hosted", 3, call)];

/// Dropping, cloning and comparing a `Term` recurse.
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

    /// `None` if it is cyclic, too deep or too large.
    pub fn read(&mut self, cell: Cell, depth: usize) -> Option<Term> {
        self.steps.step();
        self.room = self.room.checked_sub(1).filter(|_| depth <= MAX_DEPTH)?;
        let (store, symbols) = (self.store, self.symbols);
        let mut all =
            |parts: &[Cell]| deep(|| parts.iter().map(|part| self.read(*part, depth + 1)).collect::<Option<_>>());
        Some(match store.view(cell) {
            View::Int(value) => Term::Integer(value),
            View::Big(value) => num_traits::ToPrimitive::to_i64(&value)
                .map_or_else(|| Term::BigInteger(value.to_string()), Term::Integer),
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

pub struct TermWriter<'a> {
    pub heap: &'a mut Heap,
    pub symbols: &'a Symbols,
    pub is_babel: bool,
    pub variables: FxHashMap<String, Cell>,
}

impl TermWriter<'_> {
    /// `None` for digits that are no number, or too many arguments.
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
            Term::Float(value) => self.heap.float(*value),
            Term::Atom(name) => Cell::atom(self.symbols.transient(name)),
            Term::Character(character) => Cell::atom(Sym::character(*character)),
            Term::Text(text) if self.is_babel => self.heap.characters_of(text),
            Term::Text(text) => self.heap.text(text),
            Term::Variable(name) => *self.variables.entry(name.clone()).or_insert_with(|| self.heap.variable()),
        })
    }
}

pub type Run = Box<dyn Fn(&[Term]) -> Result<Option<Term>, String> + Send + Sync>;

pub struct Function {
    pub run: Run,
    /// Whether the texts that it returns are Babel's.
    pub is_babel: bool,
}

/// Defines `name/arity+1` as a call of the function.
pub fn register(
    program: &Program,
    heap: &mut Heap,
    (name, arity): (&str, usize),
    function: Function,
    is_pure: bool,
) -> Fallible<()> {
    if arity >= Cell::MAX_ARITY {
        return Fault::Representation("max_arity").into();
    }
    let (world, symbols) = (World::of(program), program.symbols());
    let variables: Vec<_> = (0..=arity).map(|_| heap.variable()).collect();
    let (head, arguments) = (heap.compound(symbols.intern(name), &variables), heap.list(&variables[..arity]));
    let caller = symbols.intern(if is_pure { "$pure_hosted" } else { "$hosted" });
    let call = heap.compound(caller, &[Cell::count(world.hosted.push(function)), arguments, variables[arity]]);
    let body = heap.compound(sym::COLON, &[Cell::atom(sym::SYSTEM), call]);
    let clause = heap.compound(sym::NECK, &[head, body]);
    let (key, clause) = make_clause(heap, sym::USER, clause)?;
    let predicate = define(program, heap, key)?;
    predicate.remove_all(program, |_| true);
    predicate.add(program, Clause::new(&clause, HOSTED, None), false)?;
    predicate.change(program, |traits| traits.file = HOSTED);
    Ok(())
}

fn call(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let ((world, program), given) = (world(engine), list(&engine.heap, a[1])?);
    let Some(function) = world.hosted.get(a[0].index()) else { return Ok(false) };
    let mut reader = TermReader::new(&engine.heap, program, Names::by_place());
    let arguments: Vec<_> = given
        .iter()
        .map(|own| reader.read(*own, 0))
        .collect::<Option<_>>()
        .ok_or(Fault::Representation("term_size"))?;
    let variables =
        engine.heap.variables(&given).into_iter().map(|own| (reader.names.of_variable(own).to_owned(), own)).collect();
    let outcome = catch_unwind(AssertUnwindSafe(|| (function.run)(&arguments)));
    // The function may have run another runtime on this thread.
    crate::term::control::set_turn(engine.has_turn());
    let Some(result) =
        outcome.unwrap_or_else(|_| Err("a registered function panicked".to_owned())).map_err(Fault::System)?
    else {
        return Ok(false);
    };
    let mut writer =
        TermWriter { heap: &mut engine.heap, symbols: program.symbols(), is_babel: function.is_babel, variables };
    let result = writer.write(&result).ok_or(Fault::Representation("term"))?;
    Ok(engine.unify(a[2], result))
}
