//! Prolog's table of operators, which reading and writing share.

use super::{Dialect, Sym, Symbols, sym};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq)]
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

/// One call of `op/3`. A priority of zero takes an operator away.
#[derive(Clone, Copy)]
pub struct Declaration {
    /// Where it holds. Those of `user` hold everywhere.
    pub module: Sym,
    pub name: Sym,
    pub operator: Operator,
    pub is_exported: bool,
}

/// The operators that are in force: those of a dialect, then what the program has declared for all modules, and then
/// what it has declared for one.
#[derive(Clone)]
pub struct Operators {
    in_force: FxHashMap<Sym, [Option<Operator>; 3]>,
    declarations: Vec<Declaration>,
    /// Where among those the one for each module, name and fixity is.
    positions: FxHashMap<(Sym, Sym, Fixity), usize>,
    dialect: Dialect,
    module: Sym,
}

/// Those that every dialect has.
const STANDARD: &str = r"1200 xfx :- -->
1200 fx :- ?-
1100 xfy ;
1050 xfy ->
1000 xfy ,
900 fy \+
700 xfx < = =.. =:= =< == =\= > >= @< @=< @> @>= \= \== is
600 xfy :
500 yfx + - /\ \/
400 yfx * / // mod rem << >> div
200 xfx **
200 xfy ^
200 fy - + \";

impl Operators {
    /// Those that the default dialect starts with.
    pub fn standard(symbols: &Symbols) -> Operators {
        let (in_force, declarations, positions, dialect) = Default::default();
        let mut operators = Operators { in_force, declarations, positions, dialect, module: sym::USER };
        operators.refresh(symbols);
        operators
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// The module that a declaration belongs to if it is made in `module`, or else in that of the source text.
    pub fn owner(&self, module: Option<Sym>) -> Sym {
        if self.dialect.has_local_operators() { module.unwrap_or(self.module) } else { sym::USER }
    }

    /// Whether those in force are for source text in this dialect and module.
    pub fn is_for(&self, dialect: Dialect, module: Sym) -> bool {
        (self.dialect, self.module) == (dialect, module)
    }

    /// Puts in force the operators for source text in this dialect and module.
    pub fn enter(&mut self, dialect: Dialect, module: Sym, symbols: &Symbols) {
        if !self.is_for(dialect, module) {
            (self.dialect, self.module) = (dialect, module);
            self.refresh(symbols);
        }
    }

    fn refresh(&mut self, symbols: &Symbols) {
        self.in_force.clear();
        self.add(STANDARD, symbols);
        self.add(self.dialect.operators(), symbols);
        for module in [sym::USER, self.module] {
            for own in self.declarations.iter().filter(|own| own.module == module) {
                set(&mut self.in_force, own.name, own.operator);
            }
        }
    }

    /// Puts more in force, without declaring them. The lines are as for `read_lines`.
    pub fn add(&mut self, lines: &str, symbols: &Symbols) {
        for (operator, name) in read_lines(lines, symbols) {
            set(&mut self.in_force, name, operator);
        }
    }

    /// As `add`, for only those names that are no operators yet.
    pub fn add_missing(&mut self, lines: &str, symbols: &Symbols) {
        let own: Vec<_> = self.in_force.clone().into_iter().filter(|(name, _)| self.is_operator(*name)).collect();
        self.add(lines, symbols);
        self.in_force.extend(own);
    }

    pub fn declare(&mut self, declarations: impl IntoIterator<Item = Declaration>) {
        let place = |own: &Declaration| (own.module, own.name, own.operator.fixity());
        for new in declarations {
            let position = *self.positions.entry(place(&new)).or_insert(self.declarations.len());
            match self.declarations.get_mut(position) {
                Some(old) => *old = Declaration { is_exported: old.is_exported || new.is_exported, ..new },
                None => self.declarations.push(new),
            }
            let is_hidden = || self.positions.contains_key(&place(&Declaration { module: self.module, ..new }));
            if new.module == self.module || new.module == sym::USER && !is_hidden() {
                set(&mut self.in_force, new.name, new.operator);
            }
        }
    }

    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    pub fn get(&self, name: Sym, fixity: Fixity) -> Option<Operator> {
        self.in_force.get(&name)?[fixity as usize]
    }

    pub fn is_operator(&self, name: Sym) -> bool {
        self.in_force.get(&name).is_some_and(|kinds| kinds.iter().any(Option::is_some))
    }

    pub fn named(&self, name: Sym) -> Vec<(Sym, Operator)> {
        self.in_force.get(&name).into_iter().flatten().flatten().map(|operator| (name, *operator)).collect()
    }

    pub fn all(&self) -> Vec<(Sym, Operator)> {
        let mut all: Vec<_> = self
            .in_force
            .iter()
            .flat_map(|(name, kinds)| kinds.iter().flatten().map(|operator| (*name, *operator)))
            .collect();
        all.sort_by_key(|(name, _)| *name);
        all
    }
}

/// Each line has a priority, a type and names, as in `700 xfx #= #<`.
pub fn read_lines(lines: &str, symbols: &Symbols) -> Vec<(Operator, Sym)> {
    let mut all = Vec::new();
    for line in lines.lines() {
        let mut words = line.split(' ');
        let operator = words.next().and_then(|priority| Operator::new(priority.parse().ok()?, words.next()?));
        all.extend(words.map(|name| (operator.expect("the line starts with an operator"), symbols.intern(name))));
    }
    all
}

fn set(table: &mut FxHashMap<Sym, [Option<Operator>; 3]>, name: Sym, operator: Operator) {
    table.entry(name).or_default()[operator.fixity() as usize] = (operator.priority > 0).then_some(operator);
}
