//! The propagators. Each is a term `'$propagator'(State, Argument, …)`, and has the same two parts:
//!
//! - A `post_…` function, which makes the term and subscribes it to the events that could let it remove a value.
//! - A function that removes values, and returns a [`Status`] or a wipeout.
//!
//! A propagator may keep values that are in no solution, but once all its variables are fixed it must have failed
//! unless its constraint holds. Any two of its arguments may be the same variable.

mod cardinality;
mod different;
mod distinct;
mod functions;
mod intervals;
mod linear;
mod offset;
mod reified;
mod scheduling;
mod sums;
mod tables;

pub use functions::Function;
pub use linear::{Linear, Relation};

use super::variable::{Event, RECORD, Var};
use super::{Outcome, Solver, Wipeout};
use crate::engine::memory::RawHeap;
use crate::term::{Cell, Tag, sym};
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Propagator(pub Cell);

// A state is a kind, shifted up to make room for these marks.
pub const QUEUED: i64 = 1;
pub const DEAD: i64 = 2;
const KIND_SHIFT: u32 = 2;

impl Propagator {
    #[inline(always)]
    pub fn state_index(self) -> usize {
        self.0.index() + 1
    }

    #[inline(always)]
    fn argument_index(self, position: usize) -> usize {
        self.0.index() + 2 + position
    }
}

macro_rules! kinds {
    ($($(#[doc = $doc:literal])+ $name:ident,)*) => {
        /// Each with its arguments, in which a capital letter stands for a record.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
        pub enum Kind { $($(#[doc = $doc])+ $name),* }

        impl Kind {
            #[inline(always)]
            pub fn of(state: i64) -> Kind {
                match state >> KIND_SHIFT {
                    $(number if number == Kind::$name as i64 => Kind::$name,)*
                    _ => Kind::Dead,
                }
            }
        }
    };
}

kinds! {
    /// It holds whatever its variables become.
    Dead,
    /// `X, Y, c, d, e`: X − Y is none of those three, which need not differ.
    NotEqual,
    /// `n, X…`. It only removes the value of a fixed variable from the first n, and then drops it from those.
    AllDifferent,
    /// `B, X, c, b`: B is b if X = c, and the other truth value if not.
    IsValue,
    /// `B, X, domain`: B says whether X is in the domain.
    IsIn,
    /// `relation, B, c, (a, X)…`: B says whether the sum of each a·X has the relation to c. The next kinds have the
    /// same arguments, with `[]` for B.
    Reified,
    /// The same if the sums may not fit in a machine word.
    LargeReified,
    /// X ± Y = c, for small variables. It carries holes from each to the other.
    Offset,
    /// The same with other factors.
    Scaled,
    /// The same for an equation that is too large for machine words.
    Pair,
    /// An equation such as X + Y = Z. It narrows bounds until one is fixed, and then gives way to an `Offset`.
    Triple,
    /// An equation whose sums all fit in a machine word.
    Equal,
    /// The same for an inequality.
    AtMost,
    /// Any other linear constraint.
    Linear,
    /// A linear constraint in which two variables have become one, and which is waiting to be posted again.
    Aliased,
    /// `function, X, Y, Z` for Z = function(X, Y).
    Function,
    /// `X, Y, x, y`: tasks that start at X and Y, and last x and y, do not overlap.
    Apart,
    /// `X, Y, d, d` for |X − Y| ≥ d. It is `Apart`, but also removes values from between the bounds.
    Distant,
    /// As `Equal`, with many variables. From here on the kinds are costly.
    LongEqual,
    /// As `AtMost`, with many variables.
    LongAtMost,
    /// `I, V, X…`: V is the I-th X.
    Element,
    /// `rows, X…`: the variables are one of the rows.
    Table,
    /// `X…`. They all differ, and it keeps only the values that are in some solution.
    AllDistinct,
    /// `X…`: following each X to the variable of that number goes through them all.
    Circuit,
    /// `is_exact, keys, (key, Count)…, X…`: each key is the value of Count of the variables.
    Cardinality,
    /// `limit, (Start, Duration, End, Use)…`: the tasks never use more than the limit at once.
    Cumulative,
}

#[inline(always)]
pub fn is_costly(state: i64) -> bool {
    state >= Kind::LongEqual.state()
}

impl Kind {
    #[inline(always)]
    fn state(self) -> i64 {
        (self as i64) << KIND_SHIFT | if self == Kind::Dead { DEAD } else { 0 }
    }

    /// Whether it does much more than look at each variable once.
    #[inline(always)]
    pub fn is_global(self) -> bool {
        self >= Kind::Element
    }

    pub fn is_linear(self) -> bool {
        Kind::Reified <= self && self <= Kind::Aliased || matches!(self, Kind::LongEqual | Kind::LongAtMost)
    }
}

pub enum Status {
    /// Running it again would remove nothing more.
    Settled,
    /// If it has removed any values, it may now be able to remove more.
    Unsettled,
    /// Its constraint holds whatever its variables become.
    Entailed,
}

type Arguments = SmallVec<[Cell; 16]>;

impl Solver {
    #[inline(always)]
    pub(super) fn state(&self, propagator: Propagator) -> i64 {
        self.at(propagator.state_index()).as_int()
    }

    /// The mark `QUEUED` is not trailed, since it is gone again before anything can backtrack.
    #[inline(always)]
    pub(super) fn mark(&mut self, propagator: Propagator, state: i64) {
        self.0.heap.raw()[propagator.state_index()] = Cell::int(state);
    }

    #[inline(always)]
    pub(super) fn kind(&self, propagator: Propagator) -> Kind {
        Kind::of(self.state(propagator))
    }

    #[inline]
    pub(super) fn set_kind(&mut self, propagator: Propagator, kind: Kind) {
        let state = self.state(propagator);
        self.mark(propagator, state & !QUEUED);
        self.0.assign(propagator.state_index(), Cell::int(kind.state() | state & QUEUED));
    }

    #[inline(always)]
    pub(super) fn argument(&self, propagator: Propagator, position: usize) -> Cell {
        self.at(propagator.argument_index(position))
    }

    #[inline(always)]
    pub(super) fn arguments(&self, propagator: Propagator) -> &[Cell] {
        let first = propagator.argument_index(0);
        &self.0.heap.cells()[first..first + self.at(propagator.0.index()).arity() - 1]
    }

    /// All the arguments that are records.
    pub(super) fn variables(&self, propagator: Propagator) -> impl Iterator<Item = Var> {
        let is_record = |cell: &&Cell| cell.is(Tag::Struct) && self.at(cell.index()) == RECORD;
        self.arguments(propagator).iter().filter(is_record).map(|&cell| Var(cell))
    }

    fn new_propagator(&mut self, kind: Kind, arguments: impl IntoIterator<Item = Cell>) -> Propagator {
        let all: Arguments = std::iter::once(Cell::int(kind.state())).chain(arguments).collect();
        Propagator(self.0.heap.compound(sym::PROPAGATOR, &all))
    }

    /// Makes a propagator that waits for one kind of event on all its variables, and has it run.
    fn post(&mut self, kind: Kind, event: Event, arguments: impl IntoIterator<Item = Cell>) -> Propagator {
        let propagator = self.new_propagator(kind, arguments);
        self.subscribe_all(propagator, event);
        self.schedule(propagator);
        propagator
    }

    fn subscribe_all(&mut self, propagator: Propagator, event: Event) {
        for x in self.variables(propagator).collect::<SmallVec<[Var; 8]>>() {
            self.subscribe(propagator, x, event);
        }
    }

    /// Tells a propagator that one of its variables has been fixed.
    #[inline(always)]
    pub(super) fn on_value(&mut self, propagator: Propagator, x: Var) -> Outcome {
        match self.kind(propagator) {
            Kind::NotEqual => self.not_equal(propagator, x),
            Kind::AllDistinct | Kind::Circuit => self.remove_from_all(propagator, x),
            _ => {
                self.schedule(propagator);
                Ok(())
            }
        }
    }

    #[inline(always)]
    pub(super) fn run(&mut self, propagator: Propagator, kind: Kind) -> Outcome<Status> {
        match kind {
            Kind::AllDifferent => self.all_different(propagator),
            Kind::IsValue => self.is_value(propagator),
            Kind::Reified => self.reified(propagator),
            Kind::Offset => self.offset(propagator),
            Kind::Triple => self.triple(propagator),
            Kind::Equal | Kind::LongEqual => self.equal(propagator),
            Kind::AtMost | Kind::LongAtMost => self.sum_at_most(propagator),
            Kind::Function => self.function(propagator),
            _ => self.run_other(propagator, kind),
        }
    }

    /// These are kept out of the queue's loop, which is then small enough to work in registers.
    #[inline(never)]
    fn run_other(&mut self, propagator: Propagator, kind: Kind) -> Outcome<Status> {
        match kind {
            Kind::NotEqual => self.recheck_not_equal(propagator),
            Kind::IsIn => self.is_in(propagator),
            Kind::LargeReified => self.large_reified(propagator),
            Kind::Scaled => self.scaled(propagator),
            Kind::Pair => self.pair(propagator),
            Kind::Linear => self.linear(propagator),
            Kind::Aliased => self.post_again(propagator),
            Kind::Apart | Kind::Distant => self.apart(propagator, kind == Kind::Distant),
            Kind::Element => self.element(propagator),
            Kind::Table => self.table(propagator),
            Kind::AllDistinct => self.all_distinct(propagator),
            Kind::Circuit => self.circuit(propagator),
            Kind::Cardinality => self.cardinality(propagator),
            Kind::Cumulative => self.cumulative(propagator),
            _ => Ok(Status::Settled),
        }
    }

    /// Puts one variable in the place of another, which has been unified with it.
    pub(super) fn substitute(&mut self, propagator: Propagator, old: Var, new: Var) -> Outcome {
        let has_both = [old, new].iter().all(|x| self.arguments(propagator).contains(&x.0));
        for position in 0..self.arguments(propagator).len() {
            if self.argument(propagator, position) == old.0 {
                self.0.assign(propagator.argument_index(position), new.0);
            }
        }
        match self.kind(propagator) {
            _ if !has_both => {}
            Kind::NotEqual if !self.arguments(propagator).contains(&Cell::int(0)) => {
                self.set_kind(propagator, Kind::Dead);
            }
            Kind::NotEqual | Kind::AllDifferent | Kind::AllDistinct | Kind::Circuit => return Err(Wipeout),
            kind if kind.is_linear() => self.set_kind(propagator, Kind::Aliased),
            _ => {}
        }
        Ok(())
    }
}
