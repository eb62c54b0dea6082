//! The standard order of terms: variables, numbers, strings, atoms, compounds.

use super::pending::Pending;
use super::{Cell, Number, Revisits, Store, Symbols, Tag, View};
use std::cmp::Ordering;

/// What a glance shows of two resolved terms.
enum Outermost<'a> {
    Same,
    Different,
    /// They are compounds with the same functor, and these arguments.
    Alike(&'a [Cell], &'a [Cell]),
}

impl Store {
    #[inline]
    pub fn compare(&self, left: Cell, right: Cell, symbols: &Symbols) -> Ordering {
        if left.is(Tag::Int) && right.is(Tag::Int) {
            return left.as_int().cmp(&right.as_int());
        }
        match self.first_difference(left, right) {
            (left, right) if left == right => Ordering::Equal,
            (left, right) if left.is(Tag::Int) && right.is(Tag::Int) => left.as_int().cmp(&right.as_int()),
            (left, right) => self.compare_outermost(left, right, symbols),
        }
    }

    #[inline]
    pub fn identical(&self, left: Cell, right: Cell) -> bool {
        let (left, right) = self.first_difference(left, right);
        left == right
    }

    /// The leftmost resolved parts at which two terms differ in their outermost layer. If there are none, the two cells
    /// are the same.
    #[inline(never)]
    pub fn first_difference(&self, left: Cell, right: Cell) -> (Cell, Cell) {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match self.outermost(left, right) {
            Outermost::Same => (left, left),
            Outermost::Different => (left, right),
            Outermost::Alike(ours, theirs) => self.first_different_argument(ours, theirs),
        }
    }

    #[inline(always)]
    fn outermost(&self, left: Cell, right: Cell) -> Outermost<'_> {
        let (at, other) = (left.index(), right.index());
        if left == right {
            Outermost::Same
        } else if left.tag() != right.tag() {
            Outermost::Different
        } else if left.is(Tag::List) {
            Outermost::Alike(&self.0[at..at + 2], &self.0[other..other + 2])
        } else if left.is(Tag::Struct) && self.0[at] == self.0[other] {
            let arity = self.0[at].arity();
            Outermost::Alike(&self.0[at + 1..][..arity], &self.0[other + 1..][..arity])
        } else if left.is(Tag::Boxed) && self.blob(left) == self.blob(right) {
            Outermost::Same
        } else {
            Outermost::Different
        }
    }

    /// Most terms differ within their first few compounds. So only a long walk pays for noticing cycles.
    #[inline(always)]
    fn first_different_argument(&self, ours: &[Cell], theirs: &[Cell]) -> (Cell, Cell) {
        let mut compounds = 0;
        let gives_up = |_, _| {
            compounds += 1;
            (compounds < 256).then_some(false)
        };
        self.walk_arguments(ours, theirs, gives_up).unwrap_or_else(|| self.first_different_of_many(ours, theirs))
    }

    #[cold]
    fn first_different_of_many(&self, ours: &[Cell], theirs: &[Cell]) -> (Cell, Cell) {
        let mut revisits = Revisits::default();
        self.walk_arguments(ours, theirs, |left, right| Some(revisits.again(left, right))).unwrap_or_default()
    }

    /// `skips` says whether to pass over two compounds, or else gives the walk up.
    #[inline(always)]
    fn walk_arguments<'a>(
        &'a self,
        mut ours: &'a [Cell],
        mut theirs: &'a [Cell],
        mut skips: impl FnMut(Cell, Cell) -> Option<bool>,
    ) -> Option<(Cell, Cell)> {
        let mut pending = Pending::new();
        loop {
            while let ([left, our_rest @ ..], [right, their_rest @ ..]) = (ours, theirs) {
                (ours, theirs) = (our_rest, their_rest);
                if left == right {
                    continue;
                }
                let (left, right) = (self.resolve(*left), self.resolve(*right));
                match self.outermost(left, right) {
                    Outermost::Different => return Some((left, right)),
                    Outermost::Alike(our_parts, their_parts) if !skips(left, right)? => {
                        if !ours.is_empty() {
                            pending.push((ours, theirs));
                        }
                        (ours, theirs) = (our_parts, their_parts);
                    }
                    _ => {}
                }
            }
            let Some(rows) = pending.pop() else { return Some((Cell::NIL, Cell::NIL)) };
            (ours, theirs) = rows;
        }
    }

    /// The order of two resolved terms that differ in their outermost layer.
    fn compare_outermost(&self, left: Cell, right: Cell, symbols: &Symbols) -> Ordering {
        if left.is_callable() && right.is_callable() {
            let (ours, theirs) = (self.key(left), self.key(right));
            let by_size = (left.is_compound(), ours.arity()).cmp(&(right.is_compound(), theirs.arity()));
            return by_size.then_with(|| symbols.compare(ours.name(), theirs.name()));
        }
        let rank = |view: &View| match view {
            View::Var(_) => 0,
            View::Int(_) | View::Float(_) | View::Big(_) | View::Ratio(_) => 1,
            View::Text(_) => 2,
            View::Atom(_) => 3,
            View::Compound(..) => 4,
        };
        match (self.view(left), self.view(right)) {
            (View::Var(left), View::Var(right)) => left.index().cmp(&right.index()),
            (View::Text(left), View::Text(right)) => left.cmp(right),
            (View::Float(left), View::Float(right)) => right.is_nan().cmp(&left.is_nan()).then(left.total_cmp(&right)),
            (ours, theirs) if rank(&ours) != rank(&theirs) => rank(&ours).cmp(&rank(&theirs)),
            _ => {
                let numbers = self.number(left).zip(self.number(right));
                let (left, right) = numbers.expect("only numbers are left");
                let is_integer = |number: &Number| !matches!(number, Number::Float(_));
                // NaN has no order by value. As a float, it comes before every integer.
                left.compare(&right).unwrap_or(Ordering::Equal).then(is_integer(&left).cmp(&is_integer(&right)))
            }
        }
    }
}
