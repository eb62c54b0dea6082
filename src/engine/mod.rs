//! The engine: a sequential register machine that joins narrowing with Prolog's resolution.
//!
//! It has the four stacks of the Warren Abstract Machine (heap, frames, choice points and trail) and knows nothing of
//! threads. [`Engine::run`] goes on until it has an [`Event`] to report, and can be called again, from any thread.
//!
//! Each folder has one job, and an engine has one field for what that job keeps:
//!
//! | Folder | Job |
//! | --- | --- |
//! | `program` | the procedures and clauses that all engines share |
//! | `code` | from the core IR to instructions |
//! | `execute` | the instruction set, and its interpreter |
//! | `native` | from hot instructions to machine code |
//! | `solving` | unification, cuts, exceptions, constraints and collected solutions |
//! | `fd` | finite-domain constraints |
//! | `tabling` | the answers of tabled predicates, and the calls that wait for them |
//! | `memory` | the stacks, the roots, the collector and the memory limit |
//! | `sharing` | the work that other workers steal |
//! | `debugging` | the debugger's ports, and the counts for the profiler and the simulator |

mod code;
mod debugging;
#[expect(unsafe_code, reason = "handlers follow pointers without checks")]
mod execute;
pub mod fd;
mod job;
#[expect(unsafe_code, reason = "frames are not initialised, and the collector rewrites pointers")]
mod memory;
#[cfg(native_code)]
#[expect(unsafe_code, reason = "it makes and calls machine code")]
mod native;
mod program;
mod run;
mod sharing;
mod solving;
mod tabling;

pub use debugging::debugger::{self, Debugger};
pub use debugging::{Counters, meter};
pub use job::{Answer, Event, Job};
pub use memory::Frames;
pub use program::{
    Builtin, BuiltinCode, Candidates, Clause, Clauses, End, Native, Pattern, PlainFn, Presence, Procedure, Program,
    Purpose, Reach, Stress, Surroundings,
};
pub use sharing::{Commitment, Reply, TaskId};
pub use solving::{Exception, GoalKey, Likeness, Original};
pub use tabling::{Polarity, Shortcut, Tabled, TabledId};

use crate::ir::Linker;
use crate::term::{Cell, Fallible, Heap, Number, Symbols};
use memory::{Choice, Undo};
use std::sync::Arc;

pub struct Engine {
    pub heap: Heap,
    frames: Frames,
    choices: Vec<Choice>,
    trail: Vec<Undo>,
    dispatch: execute::Dispatch,
    #[cfg(native_code)]
    mirror: native::Mirror,
    solving: solving::Solving,
    tabling: tabling::Tabling,
    memory: memory::Memory,
    sharing: sharing::Sharing,
    debugging: debugging::Debugging,
    program: Presence,
}

impl Engine {
    /// The bytes that an engine takes before it reports any memory of its own.
    pub const LEAST_BYTES: usize = 16 << 10;

    pub fn new(job: Job) -> Box<Engine> {
        let mut engine = Engine::empty(job.presence);
        (engine.sharing.nesting, engine.sharing.has_copies) = (job.nesting, !job.is_query);
        engine.start(job.procedure, &job.input);
        engine
    }

    /// An engine that has nothing to run. Its heap and its unification can still be used.
    pub fn empty(program: Presence) -> Box<Engine> {
        let mut frames = Frames::default();
        Box::new(Engine {
            heap: Heap::default(),
            dispatch: execute::Dispatch::new(frames.bottom()),
            frames,
            choices: Vec::new(),
            trail: Vec::new(),
            #[cfg(native_code)]
            mirror: native::Mirror::default(),
            solving: solving::Solving::default(),
            tabling: tabling::Tabling::new(&program),
            memory: memory::Memory::new(&program),
            sharing: sharing::Sharing::new(&program),
            debugging: debugging::Debugging::default(),
            program,
        })
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub fn symbols(&self) -> &Symbols {
        self.program.symbols()
    }

    /// The value of an arithmetic expression.
    #[inline]
    pub fn evaluate(&self, expression: Cell) -> Fallible<Number> {
        self.heap.evaluate(expression, self.symbols(), self.dialect())
    }

    pub fn dialect(&self) -> crate::term::Dialect {
        self.program().dialect()
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.abandon_tables(0);
        self.memory.account.settle(&self.program, 0, false);
    }
}
