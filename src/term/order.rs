//! The standard order of terms: variables, numbers, strings, atoms, compounds.

use super::control::reserve;
use super::{Cell, Number, Revisits, Store, Sym, Symbols, Tag, View};
use std::cmp::Ordering;

impl Store {
    #[inline]
    pub fn compare(&self, left: Cell, right: Cell, symbols: &Symbols) -> Ordering {
        let by_name = |left: Sym, right: Sym| symbols.name(left).cmp(symbols.name(right)).then(left.cmp(&right));
        self.compare_with(left, right, by_name)
    }

    #[inline]
    pub fn identical(&self, left: Cell, right: Cell) -> bool {
        self.compare_with(left, right, |left, right| left.cmp(&right)).is_eq()
    }

    /// Most comparisons are decided by integers, at the top or in the first arguments.
    #[inline(always)]
    fn compare_with(&self, left: Cell, right: Cell, by_name: impl Fn(Sym, Sym) -> Ordering) -> Ordering {
        let by_integers = |left: Cell, right: Cell| {
            (left.is(Tag::Int) && right.is(Tag::Int)).then(|| left.as_int().cmp(&right.as_int()))
        };
        let (left, right) = (self.resolve(left), self.resolve(right));
        if let Some(order) = by_integers(left, right) {
            return order;
        } else if left.is(Tag::Struct) && self.key(left) == self.key(right) {
            let pairs = self.arguments(left).iter().zip(self.arguments(right));
            let mut orders = pairs.map(|(&left, &right)| by_integers(self.resolve(left), self.resolve(right)));
            if let Some(order) = orders.find(|order| *order != Some(Ordering::Equal)).unwrap_or(Some(Ordering::Equal)) {
                return order;
            }
        }
        self.compare_fully(left, right, by_name)
    }

    #[inline(never)]
    fn compare_fully(&self, mut left: Cell, mut right: Cell, by_name: impl Fn(Sym, Sym) -> Ordering) -> Ordering {
        let mut revisits = Revisits::default();
        let mut pending: Vec<(&[Cell], &[Cell])> = Vec::new();
        let mut rows: (&[Cell], &[Cell]) = (&[], &[]);
        loop {
            (left, right) = (self.resolve(left), self.resolve(right));
            if left == right {
            } else if left.is(Tag::Int) && right.is(Tag::Int) {
                return left.as_int().cmp(&right.as_int());
            } else if left.is_compound() && right.is_compound() {
                let (ours, theirs) = (self.key(left), self.key(right));
                if ours != theirs {
                    return ours.arity().cmp(&theirs.arity()).then_with(|| by_name(ours.name(), theirs.name()));
                }
                if !revisits.again(left, right) {
                    if !rows.0.is_empty() {
                        reserve(&mut pending, 1);
                        pending.push(rows);
                    }
                    rows = (self.arguments(left), self.arguments(right));
                }
            } else {
                let order = self.compare_leaves(left, right, &by_name);
                if order.is_ne() {
                    return order;
                }
            }
            if rows.0.is_empty() {
                let Some(next) = pending.pop() else { return Ordering::Equal };
                rows = next;
            }
            (left, right) = (rows.0[0], rows.1[0]);
            rows = (&rows.0[1..], &rows.1[1..]);
        }
    }

    fn compare_leaves(&self, left: Cell, right: Cell, by_name: impl Fn(Sym, Sym) -> Ordering) -> Ordering {
        let rank = |view: &View| match view {
            View::Var(_) => 0,
            View::Int(_) | View::Float(_) | View::Big(_) | View::Ratio(_) => 1,
            View::Text(_) => 2,
            View::Atom(_) => 3,
            View::Compound(..) => 4,
        };
        match (self.view(left), self.view(right)) {
            (View::Var(left), View::Var(right)) => left.index().cmp(&right.index()),
            (View::Atom(left), View::Atom(right)) => by_name(left, right),
            (View::Text(left), View::Text(right)) => left.cmp(right),
            (View::Float(left), View::Float(right)) => right.is_nan().cmp(&left.is_nan()).then(left.total_cmp(&right)),
            (ours, theirs) => match (self.number(left), self.number(right)) {
                (Some(left), Some(right)) => {
                    let is_integer = |number: &Number| !matches!(number, Number::Float(_));
                    let by_value = left.compare(&right).unwrap_or(Ordering::Equal);
                    // NaN has no order by value. As a float, it comes before every integer.
                    by_value.then(is_integer(&left).cmp(&is_integer(&right)))
                }
                _ => rank(&ours).cmp(&rank(&theirs)),
            },
        }
    }
}
