//! The messages between processes. Nothing in them points into the memory of an element, so they can cross hosts.

use crate::engine::Exception;
use crate::ir::ProcId;
use crate::term::Closed;

/// The number of a process, unique in its run. A seed already has it, so a parent can cancel a child that has not
/// sprouted.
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
    /// The call that the answers belong to, by which a timeline names the process that finds them.
    pub name: ProcId,
}

/// Where in the code of a procedure a seed starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Entry {
    /// An OR process for one of its relations. The first is the procedure itself.
    Or(usize),
    /// An AND process, from an instruction of a body on.
    And(usize),
    /// The same as `And`, for each combination of answers from this many goals. An engine makes the combinations. For
    /// each goal the seed has two arguments: a list of `[Choices|Answer]`, and a pattern to match its items against.
    /// The report is `[ChoicesOfEach|Report]`.
    Combinations(usize, usize),
    /// A process that wants any one answer of a relation.
    OneOf(usize),
    /// A process that collects all the answers of a relation.
    All(usize),
    /// A goal that only an engine can solve.
    Fragment(usize),
}

/// The choices that led to an answer. Sorting by path gives the order of a sequential run. Paths are kept only while
/// solutions are being collected.
pub type Path = Option<Vec<u32>>;

/// A process that has not started yet.
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Seed {
    pub id: ProcessId,
    pub procedure: ProcId,
    pub entry: Entry,
    /// The closed environment `[Report|Arguments]`. The *report* is the term that the parent wants to know, and each
    /// answer is an instance of it.
    pub input: Closed,
    pub path: Path,
    pub success: Continuation,
    /// Its parent, which is told when it ends.
    pub failure: Address,
    pub is_pure: bool,
}

#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub report: Closed,
    pub path: Path,
}

/// A message for one process.
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Signal {
    Success {
        from: Address,
        goal: usize,
        solutions: Vec<Solution>,
    },
    Redo,
    /// This child has ended, perhaps with an exception.
    Fail(ProcessId, Option<Box<Exception>>),
    Cancel,
}

#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum ElementMessage {
    /// A seed, with the element that it comes from.
    Start(usize, Box<Seed>),
    Signal(ProcessId, Signal),
    /// This element has no work, and asks for a seed.
    Request(usize),
}

/// A path with some more choices at its end.
pub fn extended(path: &Path, choices: impl IntoIterator<Item = u32>) -> Path {
    path.as_ref().map(|path| {
        let mut longer = Vec::with_capacity(path.len() + 4);
        longer.extend_from_slice(path);
        longer.extend(choices);
        longer
    })
}

impl Continuation {
    /// The continuation for a child whose answers go to a goal of process `to`, whose own answers come here.
    pub fn through(self, to: Address, goal: usize) -> Continuation {
        Continuation { to, goal, depth: self.depth.saturating_add(1), name: self.name }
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

impl ElementMessage {
    pub fn bytes(&self) -> usize {
        size_of::<ElementMessage>()
            + match self {
                ElementMessage::Start(_, seed) => seed.bytes(),
                ElementMessage::Signal(_, Signal::Success { solutions, .. }) => {
                    solutions.iter().map(Solution::bytes).sum()
                }
                _ => 0,
            }
    }
}
