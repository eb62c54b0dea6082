//! Tabling: SLG resolution with variant tables, local scheduling and the well-founded semantics.
//!
//! A call of a tabled predicate, up to the names of its variables, is a *subgoal*. Its *table* holds its answers.
//!
//! 1. **Generate.** The first call of a subgoal is its *generator*. It pushes a choice point and runs the clauses. Each
//!    solution is added to the table, and then fails.
//! 2. **Suspend.** A call of a subgoal whose table is still incomplete is a *consumer*. It copies the frames between
//!    itself and the table that it works for, and fails. Without recursion through a subgoal nothing is ever copied.
//! 3. **Resume.** When a generator's clauses are exhausted and nothing in it waits for an older table, it is the
//!    *leader* of a component. It runs each consumer of the component once for each answer. Any other generator makes
//!    its caller a consumer.
//! 4. **Complete.** When no answer is left to hand out, the leader moves the component's tables to the space that all
//!    engines share, and returns its own answers.
//!
//! Take `path(X, Y) :- path(X, Z), edge(Z, Y).` and `path(X, Y) :- edge(X, Y).`, with the edges `a-b` and `b-a`:
//!
//! ```text
//! path(a, Y)   generator   clause 1: path(a, Z) is the same subgoal; suspend `edge(Z, Y), add Y`
//!                          clause 2: add b
//!              leader      resume with b: add a
//!                          resume with a: b is not new
//!              complete    return b, then a
//! ```
//!
//! An incomplete table belongs to one engine and is dropped if its generator is unwound, so nobody sees half a table.
//!
//! | File | Job |
//! | --- | --- |
//! | `space/` | the complete tables and their terms, which all engines share |
//! | `terms/` | from terms in a heap to the words of a table, and back |
//! | `tables` | the tabled predicates of a program, and its space |
//! | `calls`, `adding`, `completion` | a call, a new answer, and a generator whose clauses are exhausted |
//! | `evaluation` | an engine's incomplete tables, and the order of its work |
//! | `answers`, `answer_index`, `batch` | the answers of an incomplete table, and telling which are new |
//! | `continuation`, `feeding` | copying a consumer's frames, and running the copy for each answer |
//! | `returning` | the answers of a complete table |
//! | `delays`, `well_founded` | answers that rest on a negation which is not decided yet, and deciding them |
//! | `ahead`, `reach` | filling tables without the turn |
//! | `upkeep` | dropping tables, and reclaiming their memory |

mod adding;
mod ahead;
mod answer_index;
mod answers;
mod batch;
mod calls;
mod completion;
mod continuation;
mod delays;
mod evaluation;
mod feeding;
mod reach;
mod returning;
mod space;
mod tables;
mod terms;
mod upkeep;
mod well_founded;

pub use calls::Polarity;
pub use tables::{Shortcut, Tabled, TabledId, Tables};

use super::Program;
use super::memory::Root;
use crate::term::Sym;
use std::sync::Arc;

pub struct Tabling {
    pub terms: terms::Terms,
    evaluation: evaluation::Evaluation,
    /// Spaces that have been replaced, each with the height of the oldest choice point that still returns its answers.
    replaced: Vec<(usize, Arc<space::Space>)>,
}

impl Tabling {
    pub fn new(program: &Program) -> Tabling {
        Tabling::on(program.tables.space(), Vec::new())
    }

    fn on(space: Arc<space::Space>, replaced: Vec<(usize, Arc<space::Space>)>) -> Tabling {
        Tabling { terms: terms::Terms::new(space), evaluation: Default::default(), replaced }
    }

    /// The height of the choice point of the outermost generator. No work above it may go to another engine, which
    /// could not see the incomplete tables.
    pub fn floor(&self) -> Option<usize> {
        self.evaluation.generators.first().map(|generator| generator.height)
    }

    /// The addresses in code at which consumers will go on.
    pub fn resumption_addresses(&self) -> impl Iterator<Item = usize> {
        self.evaluation.continuations().flat_map(continuation::Continuation::addresses)
    }
}

impl Root for Tabling {
    fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        for space in self.replaced.iter().map(|(_, space)| space).chain([&self.terms.space]) {
            space.each_symbol(visit);
        }
        self.evaluation.each_symbol(visit);
    }

    fn bytes(&self) -> usize {
        self.evaluation.bytes() + self.terms.known.bytes()
    }

    /// A branch starts below the floor, and so with no incomplete table.
    fn split(&self, _: usize) -> Tabling {
        Tabling::on(self.terms.space.clone(), self.replaced.clone())
    }
}
