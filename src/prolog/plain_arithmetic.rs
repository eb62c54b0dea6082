//! The comparisons of library(clpfd), which mostly get known integers and then mean what `is/2` or `<` would.
//!
//! ```text
//! Y #= X + 1     ( integer(X), ( var(Y) ; integer(Y) ) -> Y is X + 1 ; post the constraint )
//! ```

use super::compile::Compiler;
use crate::ir::{Condition, Goal, Kinds, Orders, Outcome, Term};
use crate::term::{Cell, Store, Sym, Tag, sym};

/// The orders of its two sides for which a constraint of this name holds.
fn orders(name: &str) -> Option<Orders> {
    Orders::of_arithmetic(match name.strip_prefix('#')? {
        "=" => "=:=",
        "\\=" => "=\\=",
        plain @ ("<" | "=<" | ">" | ">=") => plain,
        _ => return None,
    })
}

/// What must be tested before some expressions are evaluated.
#[derive(Default)]
struct Needs {
    /// The variables, which must all be integers.
    integers: Vec<Cell>,
    /// Those that must also not be zero, since a constraint fails where `is/2` raises an error.
    divisors: Vec<Cell>,
}

impl Needs {
    /// `None` if simple tests are not enough.
    fn of(store: &Store, expressions: impl IntoIterator<Item = Cell>) -> Option<Needs> {
        let (mut needs, mut pending) = (Needs::default(), Vec::from_iter(expressions));
        while let Some(term) = pending.pop().map(|term| store.resolve(term)) {
            if term.is_var() {
                needs.integers.extend(Some(term).filter(|term| !needs.integers.contains(term)));
            } else if term.is(Tag::Struct) {
                let operands = store.arguments(term);
                let last = store.resolve(*operands.last()?);
                match (store.key(term).name(), operands.len()) {
                    (sym::PLUS | sym::MINUS | sym::STAR | sym::MIN | sym::MAX, 2) | (sym::MINUS | sym::ABS, 1) => {}
                    (sym::BIT_AND | sym::BIT_OR | sym::XOR, 2) => {}
                    (sym::INT_DIVIDE | sym::DIV | sym::MOD | sym::REM, 2) if last.is_var() => needs.divisors.push(last),
                    (sym::INT_DIVIDE | sym::DIV | sym::MOD | sym::REM, 2)
                        if last.is(Tag::Int) && last.as_int() != 0 => {}
                    (sym::CARET | sym::SHIFT_LEFT | sym::SHIFT_RIGHT, 2) if last.is(Tag::Int) && last.as_int() >= 0 => {
                    }
                    _ => return None,
                }
                pending.extend(operands);
            } else if !store.number(term)?.is_integer() {
                return None;
            }
        }
        Some(needs)
    }
}

/// Comparisons, and the guards under which they are plain tests.
#[derive(Default)]
pub struct PlainTests {
    guards: Vec<Condition>,
    tests: Vec<Condition>,
}

impl PlainTests {
    /// The tests if the guards hold, and the general form if not. So integers need no choice point.
    pub fn or_else(self, general: Condition) -> Condition {
        let unguarded = Condition::Not(Box::new(Condition::All(self.guards.clone())));
        Condition::Any(vec![
            Condition::All([self.guards, self.tests].concat()),
            Condition::All(vec![unguarded, general]),
        ])
    }
}

impl Compiler<'_> {
    fn is_new(&self, term: Cell) -> bool {
        term.is_var() && !self.numbers.contains_key(&term)
    }

    /// What must hold for `is/2` to evaluate some expressions. `None` if that cannot be tested, or cannot hold.
    fn guards(&mut self, expressions: &[Cell]) -> Option<Vec<Condition>> {
        let needs = Needs::of(self.store, expressions.iter().copied())?;
        if needs.integers.iter().any(|&operand| self.is_new(operand)) {
            return None;
        }
        let (differs, zero) = (orders("#\\=")?, Term::Const(Cell::int(0)));
        let mut guards: Vec<_> =
            needs.integers.iter().map(|&own| Condition::Is(Kinds::INTEGER, self.term(own))).collect();
        guards.extend(needs.divisors.iter().map(|&own| Condition::Compare(differs, self.term(own), zero.clone())));
        Some(guards)
    }

    fn compared(&mut self, orders: Orders, sides: [Cell; 2]) -> Condition {
        let [left, right] = sides.map(|side| self.expression(side, sym::SYSTEM));
        Condition::Compare(orders, left, right)
    }

    /// `None` unless the name is that of a comparison, and the goal may turn out to be plain arithmetic.
    pub(super) fn constraint(&mut self, name: &str, sides: [Cell; 2]) -> Option<Goal> {
        let orders = orders(name)?;
        let variables = (0..2).filter(|&side| name == "#=" && sides[side].is_var());
        let (guards, plain) = match variables.min_by_key(|&side| !self.is_new(sides[side])) {
            Some(side) => {
                let (mut guards, is_new) = (self.guards(&[sides[1 - side]])?, self.is_new(sides[side]));
                let result = self.term(sides[side]);
                if !is_new {
                    let kinds = [Kinds::VARIABLE, Kinds::INTEGER].map(|kinds| Condition::Is(kinds, result.clone()));
                    guards.push(Condition::Any(kinds.into()));
                }
                (guards, Goal::Evaluate(result, self.expression(sides[1 - side], sym::SYSTEM)))
            }
            None => (self.guards(&sides)?, Goal::Test(self.compared(orders, sides))),
        };
        // Unlike the library's predicate, the built-in lets the clause have a returning version.
        let symbols = self.resolver.symbols();
        let post = self.resolver.link(sym::SYSTEM, sym::SYSTEM, symbols.intern("$fd_compare"), 3).procedure;
        let arguments = vec![Term::Const(Cell::atom(symbols.intern(name))), self.term(sides[0]), self.term(sides[1])];
        Some(Goal::If(Condition::All(guards), vec![plain], vec![Goal::call(post, arguments, Outcome::None)]))
    }

    /// For the test of a conditional, if it is made of nothing but such comparisons.
    pub(super) fn plain_tests(&mut self, test: Cell, module: Sym) -> Option<PlainTests> {
        let (mut pending, mut plain) = (vec![test], PlainTests::default());
        while let Some(goal) = pending.pop().map(|goal| self.store.resolve(goal)) {
            let name = goal.is(Tag::Struct).then(|| self.store.key(goal).name())?;
            let sides: [Cell; 2] = self.store.parts(goal, name)?;
            if name == sym::COMMA {
                pending.extend([sides[1], sides[0]]);
                continue;
            }
            let orders = orders(self.resolver.symbols().name(name))?;
            if self.is_traced || !self.resolver.link(module, module, name, 2).is_system {
                return None;
            }
            plain.guards.extend(self.guards(&sides)?);
            plain.tests.push(self.compared(orders, sides));
        }
        Some(plain)
    }
}
