//! Disequalities: `dif/2`, and Babel's `~=`.
//!
//! Two terms are equal once all the bindings that would unify them hold. So a disequality waits for the variables of
//! those bindings, and is posted afresh when one of them is bound.
//!
//! That would walk long terms again and again. So one with many bindings is *split*: each binding gets a record
//! `'$waiting'(Done, Goal, Variable, Value, Open)`, and waking looks only at that one. The records share all but their
//! binding, and `Open` is a list of the number of bindings that do not hold yet. With `dif([X,Y,Z], [1,2,3])` split:
//!
//! ```text
//! X = 1    the record for X holds, so two are open
//! Y = 2    one is open, so this is posted afresh, as dif(Z, 3)
//! Y = 5    (instead) the record for Y can never hold, so Done is bound
//! ```

use crate::engine::Engine;
use crate::term::{Cell, sym};
use smallvec::SmallVec;

/// The most bindings of a disequality that is not split.
const FEW_BINDINGS: usize = 8;
/// How many waiting goals are looked at to see if a new disequality follows from an old one. To miss that costs only a
/// needless goal, but to look at all would take quadratic time.
const GOALS_COMPARED: usize = 32;

impl Engine {
    /// Constrains two terms never to be equal. False if they are already.
    pub fn differ(&mut self, left: Cell, right: Cell) -> bool {
        let bindings = |engine: &Engine, bound: &[Cell]| -> SmallVec<[_; 4]> {
            bound.iter().map(|&variable| [variable, engine.heap.resolve(variable)]).collect()
        };
        let Some(bindings) = self.trial_among(GOALS_COMPARED, left, right, bindings) else { return true };
        let sides = match bindings[..] {
            [] => return false,
            // Terms that differ in one place come down to that place.
            [only] if self.heap.resolve(left).is_compound() && self.heap.resolve(right).is_compound() => only,
            _ => [left, right],
        };
        let goal = self.heap.compound(sym::DIF, &sides);
        if bindings.len() > FEW_BINDINGS {
            let (done, open) = (self.heap.variable(), self.heap.cons(Cell::count(bindings.len()), Cell::NIL));
            self.await_each(&bindings, [done, goal, open]);
        } else {
            let values = bindings.iter().map(|binding| binding[1]).filter(|value| value.is_var());
            let variables: SmallVec<[_; 8]> = bindings.iter().map(|binding| binding[0]).chain(values).collect();
            self.suspend(goal, &variables);
        }
        true
    }

    fn await_each(&mut self, bindings: &[[Cell; 2]], [done, goal, open]: [Cell; 3]) {
        for binding @ &[variable, value] in bindings {
            let record = self.heap.compound(sym::WAITING, &[done, goal, variable, value, open]);
            self.watch(record, &binding[..if value.is_var() { 2 } else { 1 }]);
        }
    }

    /// Looks again at one binding of a split disequality. False if the disequality is broken.
    pub(super) fn revise_binding(&mut self, record: Cell) -> bool {
        let &[done, goal, variable, value, open] = self.heap.arguments(record) else { return true };
        if open == Cell::NIL {
            return true;
        }
        // Two variables may list the record, and it must be counted once.
        self.assign(self.heap.argument_index(record, 4), Cell::NIL);
        let Some(bindings) = self.bindings_to_unify(variable, value) else {
            self.assign(self.heap.resolve(done).index(), Cell::TRUE);
            return true;
        };
        let count = self.heap[open.index()].index() + bindings.len() - 1;
        if count > 1 {
            self.assign(open.index(), Cell::count(count));
            self.await_each(&bindings, [done, goal, open]);
            return true;
        }
        self.assign(self.heap.resolve(done).index(), Cell::TRUE);
        self.sides(goal).is_none_or(|(left, right)| self.differ(left, right))
    }

    /// Posts `'$for_all'(Variables, dif(Left, Right))`: no values of those variables make the two sides equal.
    /// False if some do, whatever the other variables become.
    pub fn differ_for_all(&mut self, variables: Cell, disequality: Cell) -> bool {
        let Some((left, right)) = self.sides(disequality) else { return false };
        let Some(bindings) = self.trial(left, right, |engine, bound| {
            bound.iter().map(|&variable| (variable, engine.heap.resolve(variable))).collect::<Vec<_>>()
        }) else {
            return true;
        };
        let own = self.heap.variables(&[variables]);
        let others: Vec<_> = bindings.into_iter().filter(|(variable, _)| !own.contains(variable)).collect();
        // To make another variable an alias of one of ours does not restrict it, unless two share one.
        let mut unused = own.clone();
        if others.iter().all(|(_, value)| unused.extract_if(.., |own| own == value).count() == 1) {
            return false;
        }
        let involved = others.into_iter().flat_map(<[Cell; 2]>::from);
        let awaited: Vec<_> = involved.filter(|cell| cell.is_var() && !own.contains(cell)).collect();
        let goal = self.heap.compound(sym::FOR_ALL, &[variables, disequality]);
        self.suspend(goal, &awaited);
        true
    }

    /// The two sides of a goal that is a disequality.
    pub(super) fn sides(&self, goal: Cell) -> Option<(Cell, Cell)> {
        let goal = self.heap.resolve(goal);
        match self.heap.arguments(goal) {
            &[left, right] if self.heap.key(goal) == Cell::functor(sym::DIF, 2) => Some((left, right)),
            _ => None,
        }
    }

    /// Whether no disequality has been broken, among at most so many of the goals that the woken variables have.
    pub(super) fn disequalities_hold(&self, woken: &[Cell], most: usize) -> bool {
        let records = woken.iter().flat_map(|&records| self.heap.records(records)).take(most);
        !records.filter(|&record| self.heap.is_pending(record)).any(|record| match *self.heap.arguments(record) {
            // The binding is tried first, since the whole may be long.
            [_, _, variable, value, _] if !self.heap.identical(variable, value) => false,
            [_, goal, ..] => self.sides(goal).is_some_and(|(left, right)| self.heap.identical(left, right)),
            _ => false,
        })
    }
}
