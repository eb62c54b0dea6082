//! What a machine gives an engine to do, and what the engine reports back.

use super::{Commitment, Exception, Presence, Program, TaskId};
use crate::ir::ProcId;
use crate::term::Closed;
use crate::term::control::Stop;
use std::sync::Arc;

/// A procedure to run.
pub struct Job {
    pub procedure: ProcId,
    /// The pair `[Report|Arguments]`. The *report* is the term that each answer shows, such as a query's variables.
    pub input: Closed,
    pub presence: Presence,
    /// How many pcalls of the graph machine it is inside, not counting those that an idle worker stole.
    pub nesting: u32,
    /// Whether it is the whole query, so that no other engine has its terms.
    pub is_query: bool,
}

impl Job {
    /// A job whose input is a copy of terms that are in use elsewhere.
    pub fn on_copies(procedure: ProcId, input: Closed, program: &Arc<Program>) -> Job {
        Job { procedure, input, presence: Presence::new(program), nesting: 0, is_query: false }
    }
}

pub struct Answer {
    /// The pair `[Value|Report]`, with the value `true` if the procedure returns none.
    pub term: Closed,
    pub may_have_more: bool,
    /// Whether cleanup goals are waiting, so that giving up the other answers needs `Engine::wind_up`.
    pub has_cleanups: bool,
    /// Whether it is neither true nor false in the well-founded semantics.
    pub is_undefined: bool,
}

impl Answer {
    /// A true answer that leaves nothing to clean up.
    pub fn plain(term: Closed, may_have_more: bool) -> Answer {
        Answer { term, may_have_more, has_cleanups: false, is_undefined: false }
    }
}

/// Why `Engine::run` has returned.
pub enum Event {
    /// A slice of calls is done. The engine stands at a call, where work can be stolen from it.
    Poll,
    /// The next `run` looks for another answer.
    Answer(Answer),
    Exhausted,
    Raised(Exception),
    /// What comes next must wait until a sequential run would have come this far. Call `set_turn` when it would.
    NeedsTurn,
    /// The engine needs the next answer of a part that this task stole. Call `resume_with`.
    Join(TaskId),
    /// A pcall should run on an engine of its own, so that its result can be kept. Call `start_pcall` with this ticket.
    PCall(usize),
    /// The engine has failed into a node whose alternatives this task stole. Call `arrive_at` with that task's engine.
    DieBack(TaskId),
    /// The engine is a branch that wants to commit. Ask its owner to `give_way`.
    Commit(Commitment),
    Stopped(Stop),
}
