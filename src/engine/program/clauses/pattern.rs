//! What clauses are searched for, and a test that tells whether one can match without copying it or binding anything.

use super::Clause;
use crate::term::{Cell, Store, Tag};
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// To run the clauses. So one whose body starts with a unification that must fail is of no use.
    Call,
    /// To look at them or remove them, where only the head decides.
    Inspection,
}

/// The arguments that a head should unify with. There may be fewer than it has, and then the others can be anything.
pub struct Pattern<'a> {
    pub store: &'a Store,
    pub arguments: &'a [Cell],
    pub purpose: Purpose,
}

impl<'a> Pattern<'a> {
    /// The pattern for a resolved head.
    #[inline(always)]
    pub fn new(store: &'a Store, head: Cell, purpose: Purpose) -> Pattern<'a> {
        Pattern { store, arguments: store.arguments(head), purpose }
    }

    /// Whether an argument is a plain variable that no earlier one is. The test is quadratic, and so gives up early.
    fn is_free(&self, position: usize) -> bool {
        const MAX_POSITION: usize = 32;
        let variable = self.store.resolve(self.arguments[position]);
        variable.is(Tag::Ref)
            && position < MAX_POSITION
            && self.arguments[..position].iter().all(|&earlier| self.store.resolve(earlier) != variable)
    }

    #[inline]
    pub(super) fn has_bound_argument(&self) -> bool {
        self.arguments.iter().any(|&own| !self.store.resolve(own).is_var())
    }

    /// True only if it matches every head.
    pub fn is_most_general(&self) -> bool {
        (0..self.arguments.len()).all(|position| self.is_free(position))
    }

    /// True only if it matches the head of the clause.
    pub fn surely_matches(&self, clause: &Clause) -> bool {
        clause.arguments().iter().zip(self.arguments).enumerate().all(|(position, (&own, &wanted))| {
            self.is_free(position) || clause.fit(own, self.store, self.store.resolve(wanted)) == Fit::Same
        })
    }

    /// False only if the clause cannot match. Variables that occur twice are not noticed.
    #[inline(always)]
    pub(super) fn admits(&self, clause: &Clause) -> bool {
        clause.arguments().iter().zip(self.arguments).all(|(&own, &wanted)| {
            let wanted = self.store.resolve(wanted);
            if wanted.is_var() {
                true
            } else if own.is_immediate() {
                own == wanted
            } else {
                clause.fit(clause.seen_for(self.purpose, own), self.store, wanted) != Fit::Clash
            }
        })
    }

    /// The first place where a clause clashes with it: the position of an argument, and the path inside that.
    pub(super) fn first_clash(&self, clause: &Clause) -> Option<(usize, Vec<usize>)> {
        clause.arguments().iter().zip(self.arguments).enumerate().find_map(|(position, (&own, &wanted))| {
            let mut walk = Walk::<true>::default();
            let fit = walk.compare(clause, clause.seen_for(self.purpose, own), self.store, self.store.resolve(wanted));
            (fit == Fit::Clash).then(|| (position, walk.0.iter().map(|row| row.done - 1).collect()))
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    /// Both are the same ground term.
    Same,
    /// Only unification can tell.
    Open,
    Clash,
}

impl Clause {
    /// An argument of its head as a search sees it.
    #[inline(always)]
    pub(super) fn seen_for(&self, purpose: Purpose, argument: Cell) -> Cell {
        if argument.is_var() && self.unifies_first() && purpose == Purpose::Call {
            self.value_of(argument)
        } else {
            argument
        }
    }

    /// Compares one of its terms with a resolved term of another store.
    #[inline(always)]
    pub fn fit(&self, own: Cell, store: &Store, other: Cell) -> Fit {
        if own.is_var() || other.is_var() {
            Fit::Open
        } else if own.is_immediate() || other.is_immediate() {
            if own == other { Fit::Same } else { Fit::Clash }
        } else {
            self.fit_of_pointers(own, store, other)
        }
    }

    fn fit_of_pointers(&self, own: Cell, store: &Store, other: Cell) -> Fit {
        Walk::<false>::default().compare(self, own, store, other)
    }
}

/// The arguments of two compounds that have the same functor.
#[derive(Clone, Copy)]
struct Arguments<'a> {
    own: &'a [Cell],
    other: &'a [Cell],
    done: usize,
}

/// The compounds that a comparison is inside. Unless it `KEEPS_PATH`, it forgets those that have nothing left.
#[derive(Default)]
struct Walk<'a, const KEEPS_PATH: bool>(SmallVec<[Arguments<'a>; 8]>);

impl<'a, const KEEPS_PATH: bool> Walk<'a, KEEPS_PATH> {
    #[inline(always)]
    fn compare(&mut self, clause: &'a Clause, mut own: Cell, store: &'a Store, mut other: Cell) -> Fit {
        let (own_store, mut fit, mut room) = (clause.store(), Fit::Same, clause.walk_limit());
        let mut row = Arguments { own: &[], other: &[], done: 0 };
        loop {
            if own.is_var() || other.is_var() {
                fit = Fit::Open;
            } else if own.is_immediate() {
                if own != other {
                    break;
                }
            } else if own.is(Tag::Boxed) && other.is(Tag::Boxed) {
                if own_store.blob(own) != store.blob(other) {
                    break;
                }
            } else if own_store.key(own) != store.key(other) {
                break;
            } else if own.is_compound() {
                room -= 1;
                if room == 0 {
                    return Fit::Open;
                }
                if row.done < row.own.len() || KEEPS_PATH && row.done > 0 {
                    self.0.push(row);
                }
                row = Arguments { own: own_store.arguments(own), other: store.arguments(other), done: 0 };
            }
            while row.done == row.own.len() {
                let Some(outer) = self.0.pop() else { return fit };
                row = outer;
            }
            (own, other) = (row.own[row.done], store.resolve(row.other[row.done]));
            row.done += 1;
        }
        if KEEPS_PATH && row.done > 0 {
            self.0.push(row);
        }
        Fit::Clash
    }
}
