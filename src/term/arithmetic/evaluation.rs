//! Evaluating an expression that is a term.

use super::powers::modular_power;
use super::rounding::Rounding;
use super::{Binary, Unary, binary, constant, in_dialect, small, unary};
use crate::term::control::reserve;
use crate::term::{Cell, Dialect, Fallible, Fault, Number, Revisits, Store, Sym, Symbols, Tag, View, sym};
use smallvec::SmallVec;

/// What the evaluator has still to do. It keeps these on a stack of its own, so an expression may be of any depth.
enum Pending {
    Evaluate(Cell),
    Unary(Unary),
    Binary(Binary),
    ModularPower,
    /// Inside `roundtoward/2`: applies the function of this name and arity, and corrects its result.
    Rounded(Sym, usize),
    /// Leaves a `roundtoward/2`, for the rounding that was in force outside it.
    Restore(Rounding),
}

impl Pending {
    fn function(name: Sym, arity: usize) -> Fallible<Pending> {
        let function = match arity {
            1 => unary(name).map(Pending::Unary),
            2 => binary(name).map(Pending::Binary),
            3 if name == sym::POWM => Some(Pending::ModularPower),
            _ => None,
        };
        Ok(function.ok_or(Fault::NotEvaluable(name, arity))?)
    }

    /// Takes a function's operands off the end of `values`, and gives its result.
    fn apply(self, values: &mut SmallVec<[Number; 4]>) -> Fallible<Number> {
        let mut pop = || values.pop().expect("an operand was evaluated");
        let last = pop();
        match self {
            Pending::Unary(function) => function(last),
            Pending::Binary(function) => function(pop(), last),
            _ => {
                let exponent = pop();
                modular_power(pop(), exponent, last)
            }
        }
    }
}

/// How many levels of an expression are evaluated by recursion, which is quicker than a stack of `Pending`. They are
/// few enough that an expression which shares its parts soon comes to the walk that can be interrupted.
const RECURSION: u32 = 16;

struct Evaluation<'a> {
    store: &'a Store,
    whole: Cell,
    symbols: &'a Symbols,
    dialect: Dialect,
}

impl Evaluation<'_> {
    #[inline(always)]
    fn operand(&self, term: Cell, levels: u32) -> Fallible<Number> {
        if term.is(Tag::Int) { Ok(Number::Int(term.as_int())) } else { self.value(term, levels - 1) }
    }

    fn value(&self, term: Cell, levels: u32) -> Fallible<Number> {
        let meaning = |name, arity| in_dialect(name, arity, self.dialect);
        match self.store.view(term) {
            View::Int(value) => Ok(Number::Int(value)),
            View::Float(value) => Ok(Number::Float(value)),
            View::Big(value) => Ok(value.into()),
            View::Ratio(value) => Ok(Number::Ratio(value)),
            View::Compound(name, &[x, y])
                if levels > 0
                    && let Some(function) = binary(meaning(name, 2)) =>
            {
                function(self.operand(x, levels)?, self.operand(y, levels)?)
            }
            View::Compound(name, &[x])
                if levels > 0
                    && let Some(function) = unary(meaning(name, 1)) =>
            {
                function(self.operand(x, levels)?)
            }
            _ => self.store.evaluate_any(term, self),
        }
    }
}

impl Store {
    /// The value of an arithmetic expression.
    #[inline]
    pub fn evaluate(&self, expression: Cell, symbols: &Symbols, dialect: Dialect) -> Fallible<Number> {
        if let Some(value) = self.small_value(expression, RECURSION) {
            return Ok(Number::Int(value));
        }
        Evaluation { store: self, whole: expression, symbols, dialect }.value(expression, RECURSION)
    }

    /// The value of an expression that needs only machine integers, as most do.
    #[inline(always)]
    fn small_value(&self, term: Cell, levels: u32) -> Option<i64> {
        let term = self.resolve(term);
        match term.tag() {
            Tag::Int => Some(term.as_int()),
            Tag::Struct if levels > 0 => self.small_operation(term, levels - 1),
            _ => None,
        }
    }

    fn small_operation(&self, term: Cell, levels: u32) -> Option<i64> {
        let &[x, y] = self.arguments(term) else { return None };
        small(self.key(term).name(), self.small_value(x, levels)?, self.small_value(y, levels)?)
    }

    /// The value of a part of the whole expression, however deep or odd it is.
    fn evaluate_any(&self, part: Cell, evaluation: &Evaluation) -> Fallible<Number> {
        let &Evaluation { whole: expression, symbols, dialect, .. } = evaluation;
        let (mut revisits, mut is_finite, mut rounding) = (Revisits::default(), false, Rounding::Nearest);
        let mut steps = vec![Pending::Evaluate(part)];
        let mut values = SmallVec::new();
        while let Some(step) = steps.pop() {
            let value = match step {
                Pending::Restore(outer) => {
                    rounding = outer;
                    continue;
                }
                Pending::Rounded(name, arity) => {
                    let operands: Vec<_> = values[values.len() - arity..].to_vec();
                    rounding.apply(name, &operands, Pending::function(name, arity)?.apply(&mut values)?)
                }
                Pending::Evaluate(term) => match self.view(term) {
                    View::Var(_) => return Fault::Instantiation.into(),
                    View::Atom(name) if rounding == Rounding::Nearest => {
                        constant(name).ok_or(Fault::NotEvaluable(name, 0))?()
                    }
                    View::Atom(name) => {
                        rounding.apply(name, &[], constant(name).ok_or(Fault::NotEvaluable(name, 0))?())
                    }
                    View::Compound(sym::DOT, &[only, rest]) if self.resolve(rest) == Cell::NIL => {
                        self.evaluate_item(only, symbols)?
                    }
                    View::Compound(name, []) => constant(name).ok_or(Fault::NotEvaluable(name, 0))?(),
                    View::Text(text) if let Ok(only) = text.parse::<char>() => Number::Int(only as i64),
                    View::Compound(name, arguments) => {
                        if revisits.again(term, term)
                            && !std::mem::replace(&mut is_finite, true)
                            && self.is_cyclic(expression)
                        {
                            return Fault::Type("expression", expression).into();
                        }
                        reserve(&mut steps, 4);
                        if let (sym::ROUNDTOWARD, &[inner, mode]) = (name, arguments) {
                            steps.extend([Pending::Restore(rounding), Pending::Evaluate(inner)]);
                            rounding = self.rounding(mode, symbols)?;
                            continue;
                        }
                        let (name, arity) = (in_dialect(name, arguments.len(), dialect), arguments.len());
                        let function = Pending::function(name, arity)?;
                        steps.push(if rounding == Rounding::Nearest {
                            function
                        } else {
                            Pending::Rounded(name, arity)
                        });
                        steps.extend(arguments.iter().rev().copied().map(Pending::Evaluate));
                        continue;
                    }
                    _ => self.number(term).ok_or(Fault::Type("evaluable", term))?,
                },
                function => function.apply(&mut values)?,
            };
            values.push(value);
        }
        Ok(values.pop().expect("the expression was evaluated"))
    }

    /// The value of a list of one item, such as `"a"`.
    fn evaluate_item(&self, item: Cell, symbols: &Symbols) -> Fallible<Number> {
        match self.view(item) {
            View::Var(_) => Fault::Instantiation.into(),
            View::Atom(name) if let Ok(letter) = symbols.name(name).parse::<char>() => Ok(Number::Int(letter as i64)),
            _ => Ok(self.number(item).ok_or(Fault::NotEvaluable(sym::DOT, 2))?),
        }
    }

    fn rounding(&self, mode: Cell, symbols: &Symbols) -> Fallible<Rounding> {
        match self.view(mode) {
            View::Var(_) => Fault::Instantiation.into(),
            View::Atom(name) if let Some(rounding) = Rounding::named(symbols.name(name)) => Ok(rounding),
            _ => Fault::Domain("round", self.resolve(mode)).into(),
        }
    }
}
