//! Work stealing, as the engine that is stolen from sees it.
//!
//! An engine does nothing to share its work until an idle worker asks, so sequential code pays almost nothing. Then it
//! gives away a copy of its oldest piece of work, and stays that work's *owner*. There are three kinds:
//!
//! | File | What is stolen | Machine |
//! | --- | --- | --- |
//! | `forks` | a later part of a `letpar`, `&&` or `\|\|` | stack |
//! | `pcalls` | a binding of a `letpar`, which is waited for where it is first needed | graph |
//! | `branches` | the alternatives of a choice point | aurora |
//!
//! The owner keeps a record of each (`stolen`), and can always do the work itself after all. Stolen work runs ahead of
//! the sequential order, so it has no effects until it has the turn (`turn`).

mod branches;
mod commits;
mod copying;
mod forks;
mod held;
mod pcalls;
mod stolen;
mod turn;

pub use commits::Commitment;
pub use copying::Copying;
pub use forks::{Awaited, Reply, offered};
pub use stolen::TaskId;

use super::Program;

pub struct Sharing {
    /// Whether the engine is doing what a sequential run would be doing now.
    pub has_turn: bool,
    pub stolen: stolen::StolenWork,
    pub branch: branches::Branch,
    pub held: held::HeldAnswers,
    /// The machine's answer to an `Event::Join`.
    reply: Option<Reply>,
    /// See `Job::nesting`.
    pub nesting: u32,
    /// Whether some of the engine's terms are copies of another engine's.
    pub has_copies: bool,
}

impl Sharing {
    pub fn new(program: &Program) -> Sharing {
        Sharing {
            has_turn: false,
            stolen: Default::default(),
            branch: branches::Branch::new(program),
            held: Default::default(),
            reply: None,
            nesting: 0,
            has_copies: false,
        }
    }
}
