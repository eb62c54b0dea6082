//! What the instructions and the built-ins are made of: unification, cuts, exceptions, constraints, and the state that
//! goes with choice points.

mod attributes;
mod bags;
mod cleanups;
mod constraints;
mod cursors;
mod cuts;
mod disequalities;
mod errors;
mod limits;
mod links;
mod loans;
mod mutation;
mod stored;
mod unify;

pub use errors::Exception;
pub use links::GoalKey;
pub use loans::Original;
pub use mutation::GLOBALS;
pub use unify::Likeness;

/// Whatever here holds terms, or belongs to a choice point, is also listed in `memory/roots.rs`.
#[derive(Default)]
pub struct Solving {
    pub agenda: constraints::Agenda,
    pub bags: bags::Bags,
    pub cleanups: cleanups::Cleanups,
    pub cursors: cursors::Cursors,
    pub links: links::LinkCache,
    pub loans: loans::Loans,
    pub objectives: super::fd::Objectives,
    pub queue: super::fd::Queue,
    pub unwinding: errors::Unwindings,
    /// The places in code of the exception that was caught last.
    caught_at: Vec<usize>,
    /// Rows of cells that a unification has still to do: left, right, length.
    pending: Vec<(usize, usize, usize)>,
}
