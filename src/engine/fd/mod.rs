//! Finite-domain constraints, which library(clpfd) posts and labels.
//!
//! A *domain* is the set of integers that a variable may still be. A *propagator* stands for a constraint, and removes
//! the values that cannot be in a solution of it. Each removal wakes the propagators that wait for that kind of event,
//! until none can remove more: a *fixed point*. With `X in 1..5, Y in 1..5, X #< Y, Y #\= 5`:
//!
//! ```text
//! X #< Y      X in 1..4, Y in 2..5
//! Y #\= 5     Y in 2..4     a bound of Y has moved, which wakes X #< Y
//! X #< Y      X in 1..3     the queue is empty
//! ```
//!
//! Domains and propagators are terms in the heap, changed in place and trailed. So backtracking, the collector and
//! splits need to know nothing of them. Only the queue is outside, and it is empty between instructions.
//!
//! | File | Job |
//! | --- | --- |
//! | `integers`, `domain`, `bits` | integers of any size, and sets of them, as plain values |
//! | `variable`, `narrowing` | a domain in the heap, and removing values from it |
//! | `queue` | waking propagators, and running them to a fixed point |
//! | `binding` | what happens when a constrained variable is unified |
//! | `propagators` | one file for each family of constraints |
//! | `expressions`, `formulas` | from arithmetic and Boolean terms to propagators |
//! | `goals` | from propagators back to terms, for answers |
//! | `search` | choosing what to label, and the bound that optimisation shares |

mod binding;
mod bits;
mod domain;
mod expressions;
mod formulas;
mod goals;
mod integers;
mod narrowing;
mod propagators;
mod queue;
mod search;
mod variable;

pub use domain::Domain;
pub use expressions::Comparison;
pub use queue::Queue;
pub use search::{Branching, Objectives, Selection};

use crate::engine::Engine;
use crate::term::{Cell, Fallible, Fault};
use ref_cast::RefCast;

/// A domain has become empty, so there is no solution.
pub struct Wipeout;

type Outcome<T = ()> = Result<T, Wipeout>;

/// Why a constraint was not posted.
pub enum Refusal {
    Wipeout,
    Fault(Box<Fault>),
}

impl From<Wipeout> for Refusal {
    fn from(_: Wipeout) -> Refusal {
        Refusal::Wipeout
    }
}

impl From<Box<Fault>> for Refusal {
    fn from(fault: Box<Fault>) -> Refusal {
        Refusal::Fault(fault)
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Refusal {
        Refusal::Fault(Box::new(fault))
    }
}

pub type Posted<T = ()> = Result<T, Refusal>;

/// Some neighbouring cells, for the price of one check of bounds.
#[inline(always)]
fn cells_at<const N: usize>(cells: &[Cell], first: usize) -> [Cell; N] {
    cells[first..first + N].try_into().expect("it has that length")
}

/// An engine while its domains are being read or narrowed.
#[derive(RefCast)]
#[repr(transparent)]
pub struct Solver(Engine);

impl Solver {
    #[inline(always)]
    fn at(&self, index: usize) -> Cell {
        self.0.heap[index]
    }
}

/// Empties the queue when it is dropped. A wipeout, an error or an interrupt leaves propagators there.
struct Propagation<'a>(&'a mut Solver);

impl Drop for Propagation<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.clear_queue();
    }
}

impl Engine {
    /// Posts constraints or narrows domains, and then propagates. Says whether there may still be a solution.
    #[inline]
    pub fn constrain(&mut self, post: impl FnOnce(&mut Solver) -> Posted) -> Fallible<bool> {
        let (start, propagation) = (self.trail.len(), Propagation(self.domains()));
        match post(propagation.0) {
            Ok(()) => Ok(propagation.0.propagate(start).is_ok()),
            Err(Refusal::Wipeout) => Ok(false),
            Err(Refusal::Fault(fault)) => Err(fault),
        }
    }

    /// For looking at domains, which must not be narrowed.
    #[inline]
    pub fn domains(&mut self) -> &mut Solver {
        Solver::ref_cast_mut(self)
    }
}
