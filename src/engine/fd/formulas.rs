//! From Boolean formulas to propagators.
//!
//! Each part of a formula gets a variable in `0..1`, and the connectives are linear constraints on those: `P #\/ Q`
//! says that `P + Q` is at least 1.

use super::domain::{Domain, Range};
use super::expressions::{Comparison, Reading};
use super::integers::{Int, ONE, ZERO};
use super::propagators::{Function, Linear, Relation};
use super::variable::Var;
use super::{Outcome, Posted, Solver, Wipeout};
use crate::ir::deep;
use crate::term::{Cell, Fault, Tag, sym};
use smallvec::{SmallVec, smallvec};

const BOOLEAN: Range = Range { low: ZERO, high: ONE };

impl Solver {
    /// In a reified constraint, a stand-in for the last operand. It is equal to that if the function has a value, and
    /// is harmless if not.
    pub(super) fn defined_operand(
        &mut self,
        function: Function,
        x: Var,
        y: Var,
        reading: &mut Reading,
    ) -> Outcome<Var> {
        let Some(conditions) = &mut reading.conditions else { return Ok(y) };
        let from = |low| Domain::from(Range { low: Int::Small(low), high: Int::Sup });
        let is_defined = match function.0 {
            sym::INT_DIVIDE | sym::DIV | sym::MOD | sym::REM => {
                self.membership(y, &Domain::from(Range::only(ZERO)).complement())
            }
            sym::MSB | sym::LSB => self.membership(y, &from(1)),
            sym::POPCOUNT => self.membership(y, &from(0)),
            sym::CARET => {
                let units = [-1, 1].into_iter().map(|unit| Range::only(Int::Small(unit))).collect();
                let either = [self.membership(y, &from(0)), self.membership(x, &units)];
                self.truth_of(Linear::of(&either.map(|own| (-1, own)), 1), Relation::AtMost)?
            }
            _ => return Ok(y),
        };
        if self.value(is_defined) == Some(ONE) {
            return Ok(y);
        }
        conditions.push(is_defined);
        // It is Y·IsDefined + 1 − IsDefined.
        let kept = self.post_function(Function(sym::STAR), y, is_defined)?;
        self.variable_for(Linear::of(&[(1, kept), (-1, is_defined)], 1))
    }

    fn membership(&mut self, x: Var, domain: &Domain) -> Var {
        if self.domain(x).intersection(domain) == self.domain(x) {
            return self.constant(&ONE);
        }
        let truth = self.auxiliary(&BOOLEAN);
        self.post_is_in(truth, x, domain);
        truth
    }

    fn truth_of(&mut self, sum: Linear, relation: Relation) -> Outcome<Var> {
        let truth = self.auxiliary(&BOOLEAN);
        self.post_reified(sum, relation, truth)?;
        Ok(truth)
    }

    /// Posts a Boolean formula as true.
    pub fn post_formula(&mut self, formula: Cell) -> Posted {
        self.reify(formula, Cell::int(1), &mut Reading::of([formula; 2]))
    }

    /// Makes `truth`, which is a variable or 0 or 1, say whether a formula holds.
    ///
    /// Posting one part may unify variables, and so retire their records. That is why truth values are kept as terms.
    fn reify(&mut self, formula: Cell, truth: Cell, reading: &mut Reading) -> Posted {
        let formula = self.visit(formula, reading)?;
        let is_true = self.0.heap.resolve(truth) == Cell::int(1);
        if Self::is_truth_value(formula) {
            let (own, truth) = (self.boolean(formula)?, self.boolean(truth)?);
            return Ok(self.equate(own, truth)?);
        }
        let name = if formula.is(Tag::Struct) { self.0.heap.key(formula).name() } else { sym::NIL };
        let operands = SmallVec::<[Cell; 2]>::from_slice(self.0.heap.arguments(formula));
        let (weights, constant, relation): (SmallVec<[i64; 2]>, _, _) =
            match (self.0.symbols().name(name), &operands[..]) {
                (_, &[left, right]) if let Some(comparison) = Comparison::named(name) => {
                    return if is_true {
                        self.post_comparison(comparison, left, right)
                    } else {
                        self.reify_comparison(comparison, [left, right], truth, reading)
                    };
                }
                ("in", &[term, domain]) => {
                    let (domain, x) = (Domain::read(&self.0.heap, domain)?, self.var(term)?);
                    let truth = self.boolean(truth)?;
                    self.post_is_in(truth, x, &domain);
                    return Ok(());
                }
                ("?" | "#", &[inner]) => return self.reify(inner, truth, reading),
                ("#/\\", &[left, right]) if is_true => {
                    deep(|| self.reify(left, truth, reading))?;
                    return deep(|| self.reify(right, truth, reading));
                }
                ("#<==>", &[left, right]) if is_true => {
                    let (known, other) =
                        if Self::is_truth_value(self.0.heap.resolve(right)) { (right, left) } else { (left, right) };
                    let shared = self.truth_term(known, reading)?;
                    return deep(|| self.reify(other, shared, reading));
                }
                ("#\\", &[inner]) if is_true => return deep(|| self.reify(inner, Cell::int(0), reading)),
                ("#\\", [_]) => (smallvec![1], 0, Relation::Equal),
                ("#/\\", [_, _]) => (smallvec![-1, -1], 2, Relation::AtMost),
                ("#\\/", [_, _]) => (smallvec![-1, -1], 1, Relation::AtMost),
                ("#\\", [_, _]) => (smallvec![1, 1], -1, Relation::Equal),
                ("#<==>", [_, _]) => (smallvec![1, -1], 0, Relation::Equal),
                ("#==>", [_, _]) => (smallvec![1, -1], 0, Relation::AtMost),
                ("#<==", [_, _]) => (smallvec![-1, 1], 0, Relation::AtMost),
                _ => return Err(Fault::Domain("clpfd_reifiable_expression", formula).into()),
            };
        let parts = operands.iter().map(|&operand| self.truth_term(operand, reading)).collect::<Posted<Vec<_>>>()?;
        let terms: Vec<_> = weights.into_iter().zip(self.vars(&parts)?).collect();
        let truth = self.boolean(truth)?;
        Ok(self.post_reified(Linear::of(&terms, constant), relation, truth)?)
    }

    fn is_truth_value(term: Cell) -> bool {
        term.is_var() || term == Cell::int(0) || term == Cell::int(1)
    }

    fn boolean(&mut self, term: Cell) -> Posted<Var> {
        let x = self.var(term)?;
        self.confine(x, &BOOLEAN)?;
        Ok(x)
    }

    /// A variable, or 0 or 1, that says whether a formula holds.
    fn truth_term(&mut self, formula: Cell, reading: &mut Reading) -> Posted<Cell> {
        let formula = self.0.heap.resolve(formula);
        if Self::is_truth_value(formula) {
            self.boolean(formula)?;
            return Ok(formula);
        }
        let truth = self.auxiliary(&BOOLEAN);
        let truth = self.term(truth);
        deep(|| self.reify(formula, truth, reading))?;
        Ok(truth)
    }

    fn reify_comparison(
        &mut self,
        comparison: Comparison,
        sides: [Cell; 2],
        truth: Cell,
        reading: &mut Reading,
    ) -> Posted {
        reading.conditions = Some(Vec::new());
        let sum = self.difference(comparison, sides[0], sides[1], reading)?;
        let (mut conditions, truth) = (reading.conditions.take().unwrap_or_default(), self.boolean(truth)?);
        if conditions.is_empty() {
            return Ok(self.post_reified(sum, comparison.2, truth)?);
        }
        conditions.push(self.truth_of(sum, comparison.2)?);
        let terms: Vec<_> = conditions.iter().map(|&condition| (-1, condition)).collect();
        self.post_reified(Linear::of(&terms, terms.len() as i64), Relation::AtMost, truth).map_err(Wipeout::into)
    }
}
