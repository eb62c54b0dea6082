//! The engine: a sequential register machine that joins narrowing with Prolog's resolution.
//!
//! It has four stacks (heap, frames, choice points, trail) and knows nothing of threads. [`Engine::run`]
//! goes on until it has an [`Event`] to report, and can be called again, from any thread.

mod bags;
mod code;
mod collect;
mod constraints;
mod errors;
mod execute;
mod frames;
mod loans;
mod memory;
mod program;
mod trace;
mod unify;

pub use errors::Exception;
pub use loans::{Reply, TaskId};
pub use program::{Builtin, Procedure, Program, Stress};
pub use unify::Likeness;

use crate::ir::{Linker, ProcId};
use crate::term::control::{Stop, attempt};
use crate::term::{Cell, Closed, Fault, Heap, Symbols};
use execute::{Handler, Word, stubs};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// The calls between two looks at the heap, the stack and the outside world.
const SLICE: isize = 1024;

/// A procedure to run. Its input is the pair `[Report|Arguments]`.
pub struct Job {
    pub procedure: ProcId,
    pub input: Closed,
}

/// The pair `[Value|Report]`, with the value `true` if the procedure returns none.
pub struct Answer {
    pub term: Closed,
    pub may_have_more: bool,
}

pub enum Event {
    /// A slice of calls is done. The engine stands at a call, where it can offer work.
    Poll,
    /// The next `run` looks for another.
    Answer(Answer),
    Exhausted,
    Raised(Exception),
    /// What comes next must wait until a sequential run would have come this far: set `has_turn`.
    NeedsTurn,
    /// The next answer of a task is needed: call `resume_with`.
    Join(TaskId),
    Trace(String),
    Stopped(Stop),
}

#[derive(Clone, Copy)]
struct Choice {
    alternative: *const Word,
    frame: *mut Cell,
    /// No frame below this may be reused while the choice point stands.
    protected: *mut Cell,
    /// In bytes.
    heap: usize,
    trail: usize,
}

/// A trail entry: a cell's byte offset, and what to put back in it.
#[derive(Clone, Copy)]
struct Undo {
    at: usize,
    old: Cell,
}

#[derive(Clone, Copy, Default)]
pub struct Counters {
    pub calls: u64,
    pub collections: u64,
}

pub struct Engine {
    pub heap: Heap,
    trail: Vec<Undo>,
    choices: Vec<Choice>,
    frames: frames::Frames,
    pc: *const Word,
    frame: *mut Cell,
    /// The newest choice point's `protected`.
    protected: *mut Cell,
    /// Writes to heap bytes below this are trailed: for backtracking, or else for the collector.
    boundary: usize,
    /// The heap bytes that have survived a collection.
    tenured: usize,
    /// The calls left in this slice.
    fuel: isize,
    /// Failing into or cutting a choice point below this height may end a loan.
    fence: usize,
    /// The procedure whose frame is ready but which has not started; null between other instructions.
    entering: *const Procedure,
    event: Option<Event>,
    next_handler: Option<Handler>,
    scratch: Vec<Cell>,
    closures: [(ProcId, *const Procedure); 16],
    /// The records of goals that waited for variables which have just been bound.
    woken: Vec<Cell>,
    /// Rows of cells that a unification has still to do: left, right, length.
    pending: Vec<(usize, usize, usize)>,
    bags: Vec<bags::Bag>,
    loans: loans::Loans,
    memory: memory::Account,
    collector: collect::Collector,
    pub counters: Counters,
    pub has_turn: bool,
    program: Arc<Program>,
}

// SAFETY: its pointers lead to its own frames, and to code that the program keeps while any engine lives.
unsafe impl Send for Engine {}

impl Engine {
    pub fn new(program: &Arc<Program>, job: &Job) -> Box<Engine> {
        program.engine_started();
        let mut frames = frames::Frames::default();
        let bottom = frames.bottom();
        let mut engine = Box::new(Engine {
            heap: Heap::default(),
            trail: Vec::new(),
            choices: Vec::new(),
            frames,
            pc: stubs::ANSWER.entry(),
            frame: bottom,
            protected: bottom,
            boundary: 0,
            tenured: 0,
            fuel: 0,
            fence: 0,
            entering: std::ptr::null(),
            event: None,
            next_handler: None,
            scratch: Vec::new(),
            closures: [(ProcId(u32::MAX), std::ptr::null()); 16],
            woken: Vec::new(),
            pending: Vec::new(),
            bags: Vec::new(),
            loans: loans::Loans::default(),
            memory: memory::Account::new(program),
            collector: collect::Collector::default(),
            counters: Counters::default(),
            has_turn: false,
            program: program.clone(),
        });
        engine.start(job);
        engine
    }

    fn start(&mut self, job: &Job) {
        let input = self.heap.import(&job.input);
        let (report, arguments) = self.heap.pair(input).expect("a job's input is a pair");
        self.ensure_frames(0);
        self.fill_frame(&[report, Cell::TRUE]);
        self.protected = self.frame.wrapping_byte_add(code::slot_offset(2) as usize);
        self.boundary = self.heap.top() * 8;
        let (frame, protected, heap) = (self.frame, self.protected, self.boundary);
        self.choices.push(Choice { alternative: stubs::EXHAUSTED.entry(), frame, protected, heap, trail: 0 });
        self.call(job.procedure, &self.heap.items(arguments).0);
    }

    pub fn symbols(&self) -> &Symbols {
        self.program.symbols()
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub fn run(&mut self) -> Event {
        loop {
            match attempt(|| self.run_slice()) {
                Ok(event) => return event,
                Err(Stop::OutOfMemory) => {
                    self.entering = std::ptr::null();
                    self.raise(Fault::Resource("memory"), None);
                }
                Err(reason) => return Event::Stopped(reason),
            }
        }
    }

    fn run_slice(&mut self) -> Event {
        let tracing = self.program.control.tracing.load(Relaxed);
        if !self.entering.is_null() {
            if let Some(event) = self.before_call(tracing) {
                return event;
            }
            self.fuel = if tracing || self.program.stress.short_slices { 0 } else { SLICE };
        }
        // The fuel is counted as calls now, and what is left over is taken off again.
        self.counters.calls += self.fuel.max(0) as u64;
        let event = self.dispatch();
        self.counters.calls -= self.fuel.max(0) as u64;
        event
    }

    fn before_call(&mut self, tracing: bool) -> Option<Event> {
        if tracing && !self.has_turn {
            return Some(Event::NeedsTurn);
        }
        self.ensure_frames(0);
        if let Some(event) = self.look_after_memory() {
            return Some(event);
        }
        if tracing {
            self.trace_call();
        }
        self.counters.calls += 1;
        self.entering = std::ptr::null();
        None
    }

    /// Ends the slice at the next call.
    fn poll_soon(&mut self) {
        self.counters.calls -= self.fuel.max(0) as u64;
        self.fuel = 0;
    }

    fn after_careful_step(&mut self) {
        if !self.woken.is_empty() {
            self.wake();
        }
        if self.is_collection_due() {
            self.poll_soon();
        }
    }

    fn fail(&mut self) {
        self.woken.clear();
        self.pc = stubs::FAIL.entry();
    }

    fn answer(&mut self, value: Cell, report: Cell) {
        let pair = self.heap.cons(value, report);
        let may_have_more = self.choices[1..].iter().rev().any(|choice| choice.alternative != stubs::SPENT.entry());
        self.event = Some(Event::Answer(Answer { term: self.heap.export(pair), may_have_more }));
        self.fail();
    }

    #[inline(always)]
    fn cached_procedure<'a>(&self, id: ProcId) -> Option<&'a Procedure> {
        let (cached, procedure) = self.closures[(id.0 as usize / 4) % self.closures.len()];
        // SAFETY: the program never drops a procedure, and outlives the engine.
        (cached == id).then(|| unsafe { &*procedure })
    }

    fn cache_procedure<'a>(&mut self, id: ProcId) -> &'a Procedure {
        self.closures[(id.0 as usize / 4) % self.closures.len()] = (id, self.program.procedure(id));
        self.cached_procedure(id).expect("it was just put there")
    }

    fn entering<'a>(&self) -> Option<&'a Procedure> {
        // SAFETY: the program never drops a procedure, and outlives the engine.
        unsafe { self.entering.as_ref() }
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.memory.settle(&self.program, 0, false);
        self.program.engine_ended();
    }
}
