//! Prolog's table of operators, which reading and writing share.

use super::{Sym, Symbols};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy)]
pub struct Operator {
    pub priority: u16,
    /// The specifier, such as `xfy`.
    pub specifier: &'static str,
}

impl Operator {
    pub fn new(priority: u16, specifier: &str) -> Option<Operator> {
        let known = ["xfx", "xfy", "yfx", "fy", "fx", "xf", "yf"];
        Some(Operator { priority, specifier: known.into_iter().find(|known| *known == specifier)? })
    }

    pub fn fixity(self) -> Fixity {
        match self.specifier.as_bytes() {
            [b'f', _] => Fixity::Prefix,
            [_, b'f'] => Fixity::Postfix,
            _ => Fixity::Infix,
        }
    }

    /// The highest priority that its left operand may have.
    pub fn left(self) -> u16 {
        self.priority - u16::from(self.specifier.starts_with('x'))
    }

    pub fn right(self) -> u16 {
        self.priority - u16::from(self.specifier.ends_with('x'))
    }
}

#[derive(Clone, Default)]
pub struct Operators(FxHashMap<Sym, [Option<Operator>; 3]>);

const STANDARD: &[(u16, &str, &str)] = &[
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization meta_predicate multifile public"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (700, "xfx", "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== as is"),
    (600, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/"),
    (400, "yfx", "* / // mod rem << >> div xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
];

impl Operators {
    pub fn standard(symbols: &Symbols) -> Operators {
        let mut operators = Operators::default();
        for (priority, specifier, names) in STANDARD {
            operators.add(*priority, specifier, names, symbols);
        }
        operators
    }

    /// Defines each of some names, which are separated by spaces.
    pub fn add(&mut self, priority: u16, specifier: &str, names: &str, symbols: &Symbols) {
        let operator = Operator::new(priority, specifier).expect("it is a specifier");
        for name in names.split(' ') {
            self.set(symbols.intern(name), operator);
        }
    }

    /// Defines an operator, or removes it if its priority is zero.
    pub fn set(&mut self, name: Sym, operator: Operator) {
        self.0.entry(name).or_default()[operator.fixity() as usize] = (operator.priority > 0).then_some(operator);
    }

    pub fn get(&self, name: Sym, fixity: Fixity) -> Option<Operator> {
        self.0.get(&name)?[fixity as usize]
    }

    pub fn is_operator(&self, name: Sym) -> bool {
        self.0.get(&name).is_some_and(|kinds| kinds.iter().any(Option::is_some))
    }

    pub fn all(&self) -> Vec<(Sym, Operator)> {
        let mut all: Vec<_> =
            self.0.iter().flat_map(|(name, kinds)| kinds.iter().flatten().map(|operator| (*name, *operator))).collect();
        all.sort_by_key(|(name, _)| *name);
        all
    }
}
