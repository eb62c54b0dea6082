//! All that passes between processes. None of it points into the memory of an element.

use crate::engine::Exception;
use crate::ir::ProcId;
use crate::term::Closed;

/// Unique in a run. It is given to a seed, so that a parent can name a child that has not sprouted.
pub type ProcessId = u64;

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Address {
    pub element: usize,
    pub process: ProcessId,
}

/// Where answers go: a process, and which of its goals they are for.
#[derive(Clone, Copy)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Continuation {
    pub to: Address,
    pub goal: usize,
    /// How many processes an answer has yet to go through.
    pub depth: u32,
}

/// A place in the code of a procedure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Entry {
    /// An OR process for one of its relations. The first is the procedure itself.
    Or(usize),
    /// An AND process, from an instruction of a body on.
    And(usize),
    /// As `And`, for each combination from this many lists. Each list of `[Choices|Answer]` is an argument,
    /// followed by a pattern for its items, and the report is `[ChoicesOfEach|Report]`.
    Combinations(usize, usize),
    OneOf(usize),
    All(usize),
    Fragment(usize),
}

/// The choices that led to an answer, which sort as a sequential run would find them. Kept only under `findall`.
pub type Path = Option<Vec<u32>>;

#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Seed {
    pub id: ProcessId,
    pub procedure: ProcId,
    pub entry: Entry,
    /// The closed environment `[Report|Arguments]`. An answer is an instance of the report.
    pub input: Closed,
    pub path: Path,
    pub success: Continuation,
    pub failure: Address,
    pub is_pure: bool,
}

#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub report: Closed,
    pub path: Path,
}

#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Signal {
    Success {
        from: Address,
        goal: usize,
        solutions: Vec<Solution>,
    },
    Redo,
    /// From a child, with the exception that ended it if one did.
    Fail(ProcessId, Option<Box<Exception>>),
    Cancel,
}

#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Message {
    /// With the element that it comes from.
    Start(usize, Box<Seed>),
    Signal(ProcessId, Signal),
    /// An element has no work.
    Request(usize),
}

pub fn extended(path: &Path, choices: impl IntoIterator<Item = u32>) -> Path {
    path.as_ref().map(|path| {
        let mut longer = Vec::with_capacity(path.len() + 4);
        longer.extend_from_slice(path);
        longer.extend(choices);
        longer
    })
}

impl Continuation {
    /// To a process whose own answers go here.
    pub fn through(self, to: Address, goal: usize) -> Continuation {
        Continuation { to, goal, depth: self.depth.saturating_add(1) }
    }
}

impl Solution {
    pub fn bytes(&self) -> usize {
        size_of::<Solution>() + self.report.bytes() + self.path.as_ref().map_or(0, |path| size_of_val(&path[..]))
    }
}

impl Seed {
    pub fn bytes(&self) -> usize {
        size_of::<Seed>() + self.input.bytes() + self.path.as_ref().map_or(0, |path| size_of_val(&path[..]))
    }
}

impl Message {
    pub fn bytes(&self) -> usize {
        size_of::<Message>()
            + match self {
                Message::Start(_, seed) => seed.bytes(),
                Message::Signal(_, Signal::Success { solutions, .. }) => solutions.iter().map(Solution::bytes).sum(),
                _ => 0,
            }
    }
}
