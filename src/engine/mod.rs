//! The engine: a sequential register machine that joins narrowing with Prolog's resolution.
//!
//! It has four stacks (heap, frames, choice points, trail) and knows nothing of threads. [`Engine::run`]
//! goes on until it has an [`Event`] to report, and can be called again, from any thread.

mod atoms;
mod bags;
mod branches;
mod builtin;
mod clause;
mod clauses;
mod code;
mod collect;
mod constraints;
mod copying;
pub mod debugger;
mod errors;
mod execute;
mod frames;
mod loans;
mod memory;
pub mod meter;
mod mutation;
#[cfg(native_code)]
mod native;
mod ports;
mod program;
mod retired;
mod show;
mod tasks;
mod unify;

pub use branches::Commitment;
pub use builtin::{Builtin, Reach, Surroundings};
pub use clause::Clause;
pub use clauses::Clauses;
pub use debugger::Debugger;
pub use errors::Exception;
pub use frames::Frames;
pub use loans::{Reply, TaskId};
pub use program::{Native, Procedure, Program, Stress};
pub use retired::Presence;
pub use unify::Likeness;

use crate::ir::{Linker, ProcId};
use crate::prolog::Link;
use crate::term::control::{Stop, attempt, set_turn, stop};
use crate::term::{Cell, Closed, Fallible, Fault, Heap, Number, Sym, Symbols, Tag};
use execute::{Handler, Word, stubs};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// The calls between two looks at the heap, the stack and the outside world. It is prime, so that
/// the calls that end slices are a fair sample of a loop's.
const SLICE: isize = 4093;
/// A new engine starts with short slices, which need only a small stack. Many never need more.
const FIRST_SLICE: isize = 15;

/// A procedure to run. Its input is the pair `[Report|Arguments]`.
pub struct Job {
    pub procedure: ProcId,
    pub input: Closed,
    pub presence: Presence,
    /// How many tasks of the graph machine it is inside, not counting those that an idle worker took.
    pub nesting: u32,
    /// Whether it is the whole query, so that no other engine has its terms.
    pub is_query: bool,
}

impl Job {
    /// One whose input is a copy of terms that are in use elsewhere.
    pub fn on_copies(procedure: ProcId, input: Closed, program: &Arc<Program>) -> Job {
        Job { procedure, input, presence: Presence::new(program), nesting: 0, is_query: false }
    }
}

/// The pair `[Value|Report]`, with the value `true` if the procedure returns none.
pub struct Answer {
    pub term: Closed,
    pub may_have_more: bool,
    /// Whether giving up the other answers needs `wind_up`.
    pub has_cleanups: bool,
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
    /// A task should run on its own, for its result to be kept: call `start_task` with this ticket.
    Task(usize),
    /// It has failed into a public node: call `arrive_at` with that branch.
    DieBack(TaskId),
    /// It is a branch that wants to commit, for which its owner must `give_way`.
    Commit(Commitment),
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

impl Choice {
    fn has_work(&self) -> bool {
        let idle = [&stubs::SPENT, &stubs::CATCH, &stubs::EXHAUSTED, &stubs::FAIL_PORT, &stubs::REDO_PORT];
        !idle.iter().any(|stub| stub.entry() == self.alternative)
    }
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
    /// The calls of the branches that it has absorbed.
    absorbed: u64,
}

impl Counters {
    fn with_calls_of(self, branch: Counters) -> Counters {
        Counters { absorbed: self.absorbed + branch.absorbed + branch.calls, ..self }
    }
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
    /// The returns and backtracks left until the next checkpoint.
    steps_back: isize,
    /// A handler that finds the native stack down at this address returns to the dispatch loop.
    stack_floor: usize,
    /// The most calls that a slice may have so far.
    longest_slice: isize,
    /// Failing into or cutting a choice point below this height may end a loan, or call for a cleanup.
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
    /// Each with the height of its choice point.
    cursors: Vec<(usize, clauses::Cursor)>,
    /// Goals to run if the choice stack is cut below their heights, and those whose time has come.
    cleanups: Vec<(usize, Cell)>,
    due: Vec<Cell>,
    unwinding: Vec<errors::Unwinding>,
    /// The places of the exception that was caught last.
    pub caught_at: Vec<usize>,
    /// What `call/N` has resolved, by module and functor, and the program's count of changes then.
    pub links: (FxHashMap<(Sym, Cell), Link>, u64),
    watch: ports::Watch,
    loans: loans::Loans,
    branch: branches::Branch,
    memory: memory::Account,
    collector: collect::Collector,
    #[cfg(native_code)]
    mirror: native::Mirror,
    pub counters: Counters,
    effort: meter::Effort,
    pub has_turn: bool,
    program: Presence,
}

// SAFETY: its pointers lead to its own frames, and to code that the program keeps while any engine lives.
unsafe impl Send for Engine {}

impl Engine {
    /// What one takes before it reports any memory of its own.
    pub const LEAST_BYTES: usize = 16 << 10;

    pub fn new(job: Job) -> Box<Engine> {
        let mut engine = Engine::empty(job.presence);
        (engine.loans.nesting, engine.loans.has_copies) = (job.nesting, !job.is_query);
        engine.start(job.procedure, &job.input);
        engine
    }

    /// One that has nothing to run, for its heap and its unification.
    pub fn empty(program: Presence) -> Box<Engine> {
        let mut frames = frames::Frames::default();
        let bottom = frames.bottom();
        Box::new(Engine {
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
            steps_back: execute::STEPS_BACK,
            stack_floor: 0,
            longest_slice: FIRST_SLICE,
            fence: 0,
            entering: std::ptr::null(),
            event: None,
            next_handler: None,
            scratch: Vec::new(),
            closures: [(ProcId(u32::MAX), std::ptr::null()); 16],
            woken: Vec::new(),
            pending: Vec::new(),
            bags: Vec::new(),
            cursors: Vec::new(),
            cleanups: Vec::new(),
            due: Vec::new(),
            unwinding: Vec::new(),
            caught_at: Vec::new(),
            links: Default::default(),
            watch: ports::Watch::default(),
            loans: loans::Loans::default(),
            memory: memory::Account::new(&program),
            branch: branches::Branch::new(&program),
            collector: collect::Collector::default(),
            #[cfg(native_code)]
            mirror: native::Mirror::default(),
            counters: Counters::default(),
            effort: meter::Effort::default(),
            has_turn: false,
            program,
        })
    }

    fn start(&mut self, procedure: ProcId, input: &Closed) {
        self.heap.push(Tag::Ref, &[Cell::NIL]);
        let input = self.heap.import(input);
        let (report, arguments) = self.heap.pair(input).expect("a job's input is a pair");
        self.ensure_frames(0);
        self.fill_frame(&[report, Cell::TRUE]);
        self.protected = self.frame.wrapping_byte_add(code::slot_offset(2) as usize);
        self.boundary = self.heap.top() * 8;
        let (frame, protected, heap) = (self.frame, self.protected, self.boundary);
        self.choices.push(Choice { alternative: stubs::EXHAUSTED.entry(), frame, protected, heap, trail: 0 });
        self.call(procedure, &self.heap.items(arguments).0);
        self.entering = self.program.procedure(procedure);
    }

    pub fn symbols(&self) -> &Symbols {
        self.program.symbols()
    }

    /// The value of an arithmetic expression.
    #[inline]
    pub fn evaluate(&self, expression: Cell) -> Fallible<Number> {
        self.heap.evaluate(expression, self.symbols())
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub fn run(&mut self) -> Event {
        let event = self.run_to_event();
        self.program.meter.add(|| std::mem::take(&mut self.effort));
        if !matches!(event, Event::Poll) {
            self.program.meter.note_doing(meter::Doing::Nothing);
        }
        event
    }

    /// The nearest procedure that the user would know it to be in. Only valid after `Event::Poll`.
    pub fn whereabouts(&self) -> Option<ProcId> {
        let callers = self.callers().take(8).filter_map(|caller| caller.site().info().owner);
        let mut nearest = self.entering().map(|procedure| procedure.id).into_iter().chain(callers);
        nearest.find(|&id| self.program.procedure(id).heading.visibility != crate::ir::Visibility::Hidden)
    }

    fn run_to_event(&mut self) -> Event {
        set_turn(self.has_turn);
        loop {
            match attempt(|| self.run_slice()) {
                Ok(event) => return event,
                Err(Stop::OutOfMemory) => {
                    self.entering = std::ptr::null();
                    self.raise(Fault::Resource("memory"), None);
                }
                Err(Stop::NeedsTurn) => {
                    self.event = None;
                    return Event::NeedsTurn;
                }
                Err(reason) => return Event::Stopped(reason),
            }
        }
    }

    /// Whether a new engine comes to the end of its answers in a few calls. It has no effects meanwhile.
    pub fn ends_soon(&mut self) -> bool {
        self.has_turn = false;
        for _ in 0..1000 {
            match self.run() {
                Event::Exhausted => return true,
                Event::Poll | Event::Answer(_) if self.counters.calls < 1000 => {}
                _ => break,
            }
        }
        false
    }

    fn run_slice(&mut self) -> Event {
        // The branch may have died back to one of its own, and not run since.
        while let Some((task, branch)) = self.branch.arrived.take() {
            self.absorb(task, branch);
        }
        if let Some(answer) = self.next_held() {
            return Event::Answer(answer);
        }
        if let Some(procedure) = self.entering() {
            let is_debugging = self.program.debugger.is_on();
            self.fuel = 0;
            if let Some(event) = self.before_call(procedure, is_debugging) {
                return event;
            }
            self.fuel = if is_debugging && !self.is_skipping() { 0 } else { self.slice() };
        }
        // The fuel is counted as calls now, and what is left over is taken off again.
        self.counters.calls += self.fuel.max(0) as u64;
        let event = self.dispatch();
        self.counters.calls -= self.fuel.max(0) as u64;
        event
    }

    fn slice(&self) -> isize {
        #[cfg(native_code)]
        if let Some(calls) = self.native_slice().filter(|_| !self.is_metered()) {
            return calls.min(self.longest_slice);
        }
        if self.program.stress.short_slices { 0 } else { self.longest_slice }
    }

    #[cfg(native_code)]
    fn is_metered(&self) -> bool {
        self.program.meter.metering() != meter::Metering::Off
    }

    fn before_call(&mut self, procedure: &Procedure, is_debugging: bool) -> Option<Event> {
        if !self.has_turn && (is_debugging || self.is_stale()) {
            return Some(Event::NeedsTurn);
        }
        if self.counters.calls >= self.longest_slice as u64 {
            self.longest_slice = (4 * self.longest_slice + 1).min(SLICE);
        }
        self.ensure_slice(procedure.heading.arity);
        self.look_after_retired_code();
        if let Some(event) = self.look_after_memory() {
            return Some(event);
        }
        self.look_after_atoms();
        self.follow_debugger(is_debugging, procedure);
        #[cfg(native_code)]
        if !is_debugging && !self.is_metered() {
            self.look_after_native_code();
        }
        self.counters.calls += 1;
        self.entering = std::ptr::null();
        if is_debugging {
            self.recall_loans();
            if !self.is_skipping() {
                self.watch_call(procedure);
            }
        }
        None
    }

    /// Ends the slice at the next call.
    pub fn poll_soon(&mut self) {
        self.counters.calls -= self.fuel.max(0) as u64;
        self.fuel = 0;
    }

    fn after_careful_step(&mut self) {
        if !self.woken.is_empty() || !self.due.is_empty() {
            self.wake();
        }
        if self.is_collection_due() {
            self.poll_soon();
        }
    }

    /// Whether a built-in may go ahead. If not, the engine stops to wait for its turn.
    fn may_reach(&mut self, reach: Reach) -> bool {
        if !self.has_turn {
            self.event = Some(Event::NeedsTurn);
            return false;
        }
        self.program.copying.note_effect();
        if reach == Reach::Program {
            // Only the engine with the turn writes this.
            self.program.changes.store(self.program.changes.load(Relaxed) + 1, Relaxed);
        }
        true
    }

    /// For a built-in that only sometimes has an effect. It may be run again from its start.
    pub fn claim(&mut self, reach: Reach) {
        if !self.may_reach(reach) {
            stop(Stop::NeedsTurn);
        }
    }

    /// The calls that this engine has made.
    pub fn calls(&self) -> u64 {
        self.counters.absorbed + self.counters.calls - self.fuel.max(0) as u64
    }

    fn fail(&mut self) {
        self.woken.clear();
        self.due.clear();
        self.next_handler = None;
        self.pc = stubs::FAIL.entry();
    }

    fn is_failing(&self) -> bool {
        self.pc == stubs::FAIL.entry()
    }

    fn answer(&mut self, value: Cell, report: Cell) {
        if !self.may_answer() {
            self.event = Some(Event::NeedsTurn);
            return;
        }
        let pair = self.heap.cons(value, report);
        let may_have_more = self.choices.iter().rev().any(Choice::has_work);
        let answer = Answer { term: self.heap.export(pair), may_have_more, has_cleanups: !self.cleanups.is_empty() };
        if self.branch.floor == 0 {
            self.event = Some(Event::Answer(answer))
        } else {
            self.hold(answer)
        }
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
    }
}
