//! Native code: a just-in-time compiler, which turns hot procedures into machine code with Cranelift.
//!
//! It is *speculative*. It compiles only the paths that a procedure has been seen to take, for the kinds of term that
//! it has been seen to get. All else is left to the interpreter, so each rare case is implemented once.
//!
//! 1. **Sample** (`schedule`). An engine runs in slices of a few thousand calls. The procedure that is running when a
//!    slice ends is likely to be hot.
//! 2. **Profile** (`profile`). Each instruction of a sampled procedure gets a *probe*: a handler that counts its next
//!    64 runs, and notes the tags of its operands.
//! 3. **Compile** (`recompilation`, `translate`, `backend`). Once the procedure has had enough calls to repay it
//!    (`budget`), a background thread compiles the instructions that have run. Whatever the code assumes, it checks
//!    with a *guard*. The code is installed by overwriting the handler of the instruction that it starts at.
//! 4. **Exit.** A guard that fails takes a *side exit*. That restores the last *snapshot*, which is the state that the
//!    interpreter would have had at some earlier instruction, and the interpreter goes on from there.
//! 5. **Recompile.** The interpreter's work after a side exit is profiled too. So a procedure that keeps exiting is
//!    compiled again with its new paths.
//!
//! Take the length of a list:
//!
//! ```text
//! len [] := 0.                   SwitchList  r0, r1!, r2! -> L1 L2 L4
//! len [_|Xs] := 1 + len Xs.      Call        len r2 => r3!
//!                                Add         r4!, 1, r3
//!                                Return      r4
//!                              L1:
//!                                Return      0
//!                              L2:
//!                                Try         r1! -> L3          (r0 is unbound: try each rule in turn)
//!                                …
//! ```
//!
//! Suppose that it is called on complete lists. The profile sees that `r0` is a pair or an atom, that `r3` is a small
//! integer, and that `L2` and `L4` are never reached. No path that ran leaves a choice point, so `len` becomes a
//! machine function, its *nested form*, which calls itself on the processor's stack and makes no engine frames:
//!
//! ```text
//! len(r0):  snapshot at SwitchList
//!           if r0 is not a pair:  guard r0 is [];  return 0
//!           guard the slice has a call left
//!           r3 = len(tail of r0)
//!           snapshot at Add
//!           guard r3 is a small integer;  guard r3 + 1 does not overflow
//!           return r3 + 1
//! ```
//!
//! Now call `len [1, 2 | T]` with `T` unbound. The first guard fails in the third call. That call writes an engine
//! frame with `r0 = T`, and the two calls that wait for it write theirs as they return. The interpreter finds three
//! frames, as if it had made the calls itself, runs `SwitchList` again and goes to `L2`. After 256 such exits, `len` is
//! recompiled with the code at `L2`. That can leave a choice point, so `len` then uses engine frames.
//!
//! # Safety
//!
//! The rest of the engine can only ask for sampling and profiling, and withdraw a nested form. None of that takes an
//! address or a frame from its caller. Machine code is owned by the [`Plan`] of the instructions that it replaces, and
//! the plan by their `Code`, so it lasts for as long as an engine can reach them.

mod backend;
mod budget;
mod fields;
mod helpers;
mod plan;
mod profile;
mod recompilation;
mod schedule;
mod translate;

pub use fields::Mirror;
pub use plan::Plan;
pub use schedule::{Hooks, Tier};

/// The most bytes of the thread's stack that one nested call may take. Slices are kept short enough for all their calls
/// to fit.
const STACK_PER_CALL: usize = 1024;
