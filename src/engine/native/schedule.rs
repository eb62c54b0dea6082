//! When procedures are profiled and compiled.
//!
//! The end of each slice of calls is a *sample* of the procedure being entered, and of its caller. A procedure's *heat*
//! is its number of samples. At growing intervals a sample takes the next step that the procedure is worth by then: it
//! starts a profile, or queues a recompilation. Frequent side exits queue one too. One background thread serves the
//! queue as far as the [`Budget`] allows, so a program never waits for the compiler.

use super::budget::Budget;
use super::plan::{Plan, PlanStep};
use crate::engine::code::Code;
use crate::engine::{Engine, Native, Program};
use crate::ir::ProcId;
use crate::term::control::reserve;
use parking_lot::{Condvar, Mutex};
use rustc_hash::FxHashMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicU64, AtomicUsize};
use std::sync::{Arc, Weak};
use std::time::Duration;

/// Nothing is profiled during this many samples, so that a short run pays nothing for native code.
const WARM_UP: u32 = 32;
/// For this many samples, slices have at most `EARLY_SLICE` calls, so that hot code is found early.
const EARLY_SAMPLES: u32 = 512;
const EARLY_SLICE: usize = 509;
/// How many calls deep the callees of a hot procedure are profiled along with it.
const PROFILED_DEPTH: u8 = 4;
/// A procedure with more lines than this is profiled only if it is hot itself.
const LARGEST_CALLEE: usize = 200;
/// The most samples of a procedure between two recompilations of it.
const LONGEST_WAIT: u32 = 2048;
/// How often side exits can bring a procedure's recompilation forward. There is a limit because some exits remain
/// however often it is compiled.
const MOST_URGENT_REQUESTS: u32 = 6;
/// The limit for tests, which recompile after each probe. A recompilation looks at the whole procedure, so with no
/// limit a vast one would take quadratic time.
const MOST_IMMEDIATE_RECOMPILATIONS: u32 = 1024;
/// How long the compiler's thread waits for more work before it ends.
const LINGER: Duration = Duration::from_millis(250);

#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// How often a probe runs before it takes itself out.
    pub probe_runs: u32,
    /// The runs that make an instruction count as part of what its procedure usually does.
    pub usual_runs: u32,
    /// The exits that make it worth compiling a procedure again.
    pub many_exits: u64,
    /// For tests: whether to compile at once, in the engine's own thread.
    pub is_immediate: bool,
    /// For tests: whether to compile every path, for every kind of term.
    pub ignores_profile: bool,
}

/// What a program keeps for native code, the tier of execution above the interpreter.
pub struct Tier {
    /// It is turned off for good if the system refuses a thread or executable memory.
    pub(super) is_on: AtomicBool,
    pub(super) tuning: Tuning,
    /// Held during a recompilation, so that only one runs at a time.
    pub(super) recompiling: Mutex<()>,
    samples: AtomicU32,
    desk: Arc<Desk>,
}

/// What the compiler's thread shares with the engines.
#[derive(Default)]
struct Desk {
    queue: Mutex<Queue>,
    changed: Condvar,
    budget: Budget,
    /// Whether procedures are waiting for the budget to grow.
    is_in_debt: AtomicBool,
}

impl Desk {
    /// Urgent work does not wait for the budget, since each side exit makes matters worse.
    fn has_work(&self, queue: &Queue) -> bool {
        let is_affordable = self.budget.has_credit() || queue.waiting.values().any(|&is_urgent| is_urgent);
        self.is_in_debt.store(!is_affordable && !queue.waiting.is_empty(), Relaxed);
        is_affordable && !queue.waiting.is_empty()
    }
}

#[derive(Default)]
struct Queue {
    /// The procedures to recompile, each with whether side exits have made that urgent.
    waiting: FxHashMap<ProcId, bool>,
    has_thread: bool,
}

/// The part of a procedure's table entry that belongs to native code.
#[derive(Default)]
pub struct Hooks {
    /// The address of its nested form, or zero.
    pub(super) nested: AtomicUsize,
    /// How often it has been sampled.
    pub(super) heat: AtomicU32,
    /// The calls in the slices that those samples ended.
    calls: AtomicU64,
    /// How many calls deep its callees are to be profiled.
    depth: AtomicU8,
    /// How often its side exits, or in tests its probes, have asked for a recompilation.
    urgent_requests: AtomicU32,
}

impl Hooks {
    /// Forgets the native code and the heat of a procedure whose instructions have been taken away.
    pub fn reset(&self) {
        self.nested.store(0, Relaxed);
        self.heat.store(0, Relaxed);
        self.calls.store(0, Relaxed);
        self.urgent_requests.store(0, Relaxed);
    }
}

impl Tier {
    pub fn new(setting: Native) -> Tier {
        let usual =
            Tuning { probe_runs: 64, usual_runs: 8, many_exits: 256, is_immediate: false, ignores_profile: false };
        let quick = Tuning { probe_runs: 2, usual_runs: 1, many_exits: 2, is_immediate: true, ..usual };
        let tuning = match setting {
            Native::Off | Native::WhenHot => usual,
            Native::Hasty => quick,
            Native::Forced => Tuning { probe_runs: 1, usual_runs: 0, ignores_profile: true, ..quick },
        };
        Tier {
            is_on: AtomicBool::new(setting != Native::Off),
            tuning,
            recompiling: Mutex::default(),
            samples: AtomicU32::new(0),
            desk: Arc::default(),
        }
    }

    pub(super) fn spend(&self, cost: u64) {
        self.desk.budget.spend(cost);
    }
}

impl Program {
    /// Calls `work` with a procedure's code and plan, unless it has no code that could be compiled, or that is worth a
    /// plan yet.
    pub(super) fn with_plan<T>(&self, id: ProcId, work: impl FnOnce(&Arc<Code>, &Plan) -> T) -> Option<T> {
        let procedure = self.procedure(id);
        let code = procedure.code()?;
        if code.plan().get().is_none() {
            let (budget, lines) = (&self.native.desk.budget, code.lines().ops().len());
            let is_worth_it =
                lines <= LARGEST_CALLEE || budget.repays_profile(lines, procedure.native.calls.load(Relaxed));
            if !(is_worth_it || self.native.tuning.is_immediate) || !Plan::suits(&code) {
                return None;
            }
            budget.note_profile(lines);
        }
        let mut is_new = false;
        let plan = code.plan().get_or_init(|| {
            is_new = true;
            Plan::new(&code, id)
        });
        if is_new {
            plan.put_probes();
        }
        Some(work(&code, plan))
    }

    /// Gives a procedure its plan, and so its probes, unless it has one.
    fn start_profile(&self, id: ProcId, depth: u8) {
        self.procedure(id).native.depth.fetch_max(depth, Relaxed);
        self.with_plan(id, |_, _| ());
    }

    /// Whether a procedure is deterministic depends on its callees, so they need profiles too.
    pub(super) fn profile_callee(&self, caller: ProcId, callee: ProcId) {
        if let Some(depth) = self.procedure(caller).native.depth.load(Relaxed).checked_sub(1) {
            self.start_profile(callee, depth);
        }
    }

    /// Told when a procedure has been given instructions. Tests profile it from its first call.
    pub(in crate::engine) fn note_compiled(&self, id: ProcId) {
        if self.native.tuning.is_immediate {
            self.start_profile(id, PROFILED_DEPTH);
        }
    }

    fn sample(self: &Arc<Self>, id: ProcId, slice: u64) {
        let procedure = self.procedure(id);
        let heat = procedure.native.heat.fetch_add(1, Relaxed).wrapping_add(1);
        let (budget, calls) = (&self.native.desk.budget, procedure.native.calls.fetch_add(slice, Relaxed) + slice);
        // A step is due at a heat of 1, 2, 3, 4, 6, 8, 12 and so on: a power of two, or three times one.
        let is_due = heat >> heat.trailing_zeros().min(31) <= 3 || heat.is_multiple_of(LONGEST_WAIT);
        let Some(code) = is_due.then(|| procedure.code()).flatten() else { return };
        match code.plan().get() {
            Some(plan) if budget.repays_compiling(plan.steps_run(), calls) => self.request_recompilation(id, false),
            None if budget.repays_profile(code.lines().ops().len(), calls) => self.start_profile(id, PROFILED_DEPTH),
            _ => {}
        }
    }

    /// Counts a side exit, and asks for an urgent recompilation if there have been many: code that keeps exiting is
    /// slower than the interpreter alone.
    pub(super) fn note_exit(self: &Arc<Self>, step: &PlanStep) {
        let tuning = self.native.tuning;
        if u64::from(step.profile.note_exit()) == tuning.many_exits
            && !tuning.is_immediate
            && self.procedure(step.owner).native.urgent_requests.fetch_add(1, Relaxed) < MOST_URGENT_REQUESTS
        {
            self.request_recompilation(step.owner, true);
        }
    }

    pub(super) fn recompile_at_once(&self, id: ProcId) {
        if self.procedure(id).native.urgent_requests.fetch_add(1, Relaxed) < MOST_IMMEDIATE_RECOMPILATIONS {
            self.recompile_native(id);
        }
    }

    fn request_recompilation(self: &Arc<Self>, id: ProcId, is_urgent: bool) {
        *self.native.desk.queue.lock().waiting.entry(id).or_default() |= is_urgent;
        self.wake_compiler();
    }

    fn wake_compiler(self: &Arc<Self>) {
        let desk = &self.native.desk;
        let mut queue = desk.queue.lock();
        if !desk.has_work(&queue) {
            return;
        } else if std::mem::replace(&mut queue.has_thread, true) {
            desk.changed.notify_one();
            return;
        }
        let (program, desk) = (Arc::downgrade(self), desk.clone());
        let thread = std::thread::Builder::new().name("compiler".into()).stack_size(8 << 20);
        if thread.spawn(move || compile_in_background(&program, &desk)).is_err() {
            self.native.is_on.store(false, Relaxed);
        }
    }
}

/// Recompiles the waiting procedures, the urgent and then the hottest first, until it has had no work for a while.
fn compile_in_background(program: &Weak<Program>, desk: &Desk) {
    let mut queue = desk.queue.lock();
    loop {
        desk.changed.wait_while_for(&mut queue, |queue| !desk.has_work(queue), LINGER);
        let Some(program) = program.upgrade().filter(|_| desk.has_work(&queue)) else { break };
        let rank =
            |(id, is_urgent): &(&ProcId, &bool)| (**is_urgent, program.procedure(**id).native.heat.load(Relaxed));
        let Some((&hottest, _)) = queue.waiting.iter().max_by_key(rank) else { break };
        queue.waiting.remove(&hottest);
        parking_lot::MutexGuard::unlocked(&mut queue, move || program.recompile_native(hottest));
    }
    queue.has_thread = false;
}

impl Engine {
    /// The most calls that the next slice may have, if native code has a say in that.
    pub(in crate::engine) fn native_slice(&self) -> Option<isize> {
        let tier = &self.program.native;
        if tier.tuning.is_immediate {
            // Tests want short and irregular slices, so that nested calls unwind from everywhere.
            return Some((self.debugging.counters.calls * 7 % 23) as isize);
        }
        // Nested calls use the thread's own stack, which on an embedder's thread may be small.
        let room = stacker::remaining_stack().unwrap_or(0) / super::STACK_PER_CALL;
        let is_early = tier.samples.load(Relaxed) < EARLY_SAMPLES;
        let calls = if is_early { room.min(EARLY_SLICE) } else { room };
        (tier.is_on.load(Relaxed) && !self.program.stress.short_slices).then_some(calls.max(16) as isize)
    }

    /// Takes a sample. It is called at the end of a slice, as the engine enters a procedure.
    pub(in crate::engine) fn look_after_native_code(&mut self) {
        let tier = &self.program.native;
        if !tier.is_on.load(Relaxed) || !tier.tuning.is_immediate && self.dispatch.longest_slice < EARLY_SLICE as isize
        {
            return;
        }
        if !tier.tuning.is_immediate {
            let is_early = tier.samples.load(Relaxed) < EARLY_SAMPLES;
            let slice = if is_early { EARLY_SLICE as u64 } else { self.dispatch.longest_slice as u64 };
            tier.desk.budget.note_calls(slice);
            if is_early && tier.samples.fetch_add(1, Relaxed) < WARM_UP {
                return;
            }
            // The frame's return address is followed, and only on entry to a procedure is that sure to be written.
            let Some(callee) = self.entering().map(|procedure| procedure.id) else { return };
            let caller = self.caller_of(self.current_frame()).and_then(|caller| caller.stack_map().info().owner);
            self.program.sample(callee, slice);
            if let Some(caller) = caller.filter(|&caller| caller != callee) {
                self.program.sample(caller, slice);
            }
            if tier.desk.is_in_debt.load(Relaxed) && tier.desk.budget.has_credit() {
                self.program.wake_compiler();
            }
        }
        // Native code exits unless there is more room than it needs. The interpreter grows a stack only when that is
        // full, so without this a procedure could exit again and again.
        self.heap.reserve(1024);
        reserve(&mut self.trail, 256);
    }
}
