//! The instruction set. Every instruction is defined here, once.
//!
//! The registers of a procedure are the slots of its frame. No slot is written twice on one path, so
//! a choice point saves no registers: it only keeps the frame from being overwritten.
//!
//! An operand is a slot (`S`), a constant (`C`), or the first occurrence of a slot (`F`), which the
//! instruction fills: with its result, with a part of a term, or else with a new variable. Each
//! instruction lists the operand shapes for which it has a specialised handler; `D` is any kind.

use super::registers::shape;
use super::{Handlers, arithmetic, calls, choices, forks, metering, switches, terms};
use crate::ir::Orders;
use crate::term::sym;

/// How an instruction is laid out and where it can lead.
#[derive(Clone, Copy)]
pub struct Traits(u8);

impl Traits {
    const PLAIN: Traits = Traits(0);
    /// Its operands are preceded by their number.
    pub const COUNTED: Traits = Traits(1);
    /// Other code may run before the next instruction, so it ends in a stack map.
    pub const STACK_MAP: Traits = Traits(2);
    /// Control never reaches the next instruction.
    pub const FINAL: Traits = Traits(4);
}

macro_rules! instructions {
    ($(#[doc = $effect:literal] $op:ident [$($shape:literal)*] $($traits:ident)|+ => $body:path;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub enum Op { $(#[doc = $effect] $op),* }

        impl Op {
            pub fn has(self, wanted: Traits) -> bool {
                wanted.0 & match self { $(Op::$op => $(Traits::$traits.0)|+),* } != 0
            }

            /// The handlers for the first listed shape that `fits`, else those for any operands.
            pub fn handlers(self, fits: impl Fn(&str) -> bool) -> Handlers {
                match self {
                    $(Op::$op => {
                        super::instruction!($op => $body);
                        $(if fits($shape) { return Handlers::of::<$op, { shape($shape) }>(); })*
                        let _ = &fits;
                        Handlers::of::<$op, 0>()
                    })*
                }
            }
        }
    };
}

instructions! {
    /// `to := value`
    Move ["FS" "FC" "FF"] PLAIN => terms::copy;
    /// `to :=` a copy of a closed term
    Literal [] PLAIN => terms::literal;
    /// `to := [head|tail]`
    MakeList ["FSS" "FSF" "FSC"] PLAIN => terms::make_list;
    /// `to := functor(arguments…)`
    MakeStruct ["FS" "FSS" "FSF" "FDD" "FDDD" "FDDDD"] COUNTED => terms::make_struct;
    /// Unify `term` with `[head|tail]`
    GetList ["SFF" "SSF" "SFS" "SSS" "SCF"] STACK_MAP => terms::get_list;
    /// Unify `term` with `functor(arguments…)`
    GetStruct ["SF" "SD" "SFF" "SSS" "SSF" "SDD" "SFFF" "SDDD" "SDDDD" "SDDDDD"] COUNTED | STACK_MAP => terms::get_struct;
    /// Unify two terms
    Unify ["SS" "SC"] STACK_MAP => terms::unify;
    /// `to :=` the `n`th argument of `term`, or go to the label if that is not plain
    Argument ["SSF" "CSF"] PLAIN => terms::argument;
    /// `name, arity :=` those of `term`, or go to the label if it is unbound
    Functor ["SFF"] PLAIN => terms::functor;
    /// `to :=` a structure of new variables, or go to the label unless `name` and `arity` are plain
    Skeleton ["SSF"] PLAIN => terms::skeleton;
    /// Constrain two terms never to be equal
    Differ ["SS" "SC"] PLAIN => terms::differ;

    /// If `term` is a pair, `[head|tail] := term`; else go to `nil`, `unbound` or `other`
    SwitchList ["SFF"] PLAIN => switches::switch_list;
    /// Unless `term` is the constant, go to `unbound` or `other`
    MatchConst ["SC"] PLAIN => switches::match_constant;
    /// If `term` has the functor, `parts… :=` its arguments; else go to `unbound` or `other`
    MatchStruct ["SF" "SFF" "SFFF"] COUNTED => switches::match_struct;
    /// Go to `unbound`, to the label that a hash table has for `term`, or to `other`
    Switch ["S"] FINAL => switches::switch;
    /// `parts… :=` the arguments of the compound `term`
    Unpack ["SF" "SFF" "SFFF"] COUNTED => switches::unpack;
    /// Go to `different` if the terms clash, to `open` if only binding would make them equal
    IfEqual ["SS" "SC"] PLAIN => switches::if_equal;
    /// Go to the label unless the terms are in the given standard order
    IfOrder ["SS" "SC"] PLAIN => switches::if_order;
    /// Go to the label unless `term` is of one of the kinds
    IfKind ["S"] PLAIN => switches::if_kind;
    /// Go to the label
    Jump [] FINAL => switches::jump;

    /// Go to the label unless `a < b`
    IfLess ["SS" "SC" "CS"] PLAIN => arithmetic::compare::<{ Orders::LESS.0 }, _, _>;
    /// Go to the label unless `a <= b`
    IfAtMost ["SS" "SC" "CS"] PLAIN => arithmetic::compare::<{ Orders::AT_MOST.0 }, _, _>;
    /// Go to the label unless `a` and `b` are the same number
    IfSame ["SS" "SC"] PLAIN => arithmetic::compare::<{ Orders::EQUAL.0 }, _, _>;
    /// Go to the label unless `a` and `b` are different numbers
    IfUnequal ["SS" "SC"] PLAIN => arithmetic::compare::<{ Orders::UNEQUAL.0 }, _, _>;
    /// Go to `unknown` unless both are small integers, else to `no` unless they are in the given order
    Foresee ["SS" "SC"] PLAIN => arithmetic::foresee;
    /// `to := a + b`
    Add ["FSS" "FSC" "FCS"] PLAIN => arithmetic::inline::<{ sym::PLUS.0 }, _, _>;
    /// `to := a - b`
    Subtract ["FSS" "FSC" "FCS"] PLAIN => arithmetic::inline::<{ sym::MINUS.0 }, _, _>;
    /// `to := a * b`
    Multiply ["FSS" "FSC" "FCS"] PLAIN => arithmetic::inline::<{ sym::STAR.0 }, _, _>;
    /// `to := a mod b`
    Modulo ["FSS" "FSC"] PLAIN => arithmetic::inline::<{ sym::MOD.0 }, _, _>;
    /// `to := function(a, b)`
    Binary ["FSS" "FSC"] PLAIN => arithmetic::binary;
    /// `to := function(a)`
    Unary ["FS"] PLAIN => arithmetic::unary;

    /// Call the procedure in a new frame; its value, if any, goes to the stack map's slot
    Call ["" "S" "SS" "SSS" "SSSS" "SSSSS" "SF" "SSF" "SSSF" "D" "DD" "DDD" "DDDD" "DDDDD" "DDDDDD" "DDDDDDD" "DDDDDDDD"]
        COUNTED | STACK_MAP => calls::call::<false, _, _>;
    /// Call the procedure in place of this one, in this frame unless a choice point needs it
    LastCall ["" "S" "SS" "SSS" "SSSS" "SSSSS" "SSSSSS" "D" "DD" "DDD" "DDDD" "DDDDD" "DDDDDD" "DDDDDDD" "DDDDDDDD"]
        COUNTED | FINAL => calls::call::<true, _, _>;
    /// `Call` the closure that is the first operand, in the given mode
    Apply ["SS" "SSS"] COUNTED | STACK_MAP => calls::apply::<false, _, _>;
    /// `LastCall` the closure that is the first operand, in the given mode
    LastApply ["SS" "SSS"] COUNTED | FINAL => calls::apply::<true, _, _>;
    /// `LastCall` what `goal` means in `module`, with any further operands, if the engine has that at hand
    CallGoal ["SS" "CS" "CSS" "CSSS" "CSSSS" "CSSSSS"] COUNTED => calls::call_goal;
    /// Run a built-in
    Builtin [] COUNTED | STACK_MAP => calls::builtin;
    /// Run a built-in that takes this frame's place, most often by calling a procedure
    Transfer [] COUNTED | FINAL => calls::transfer;
    /// Give `value` to the caller
    Return ["S" "C"] FINAL => calls::give;
    /// Go back to the caller
    Proceed [] FINAL => calls::proceed;
    /// Make room for a frame that is larger than the limit test allows for
    Enlarge [] PLAIN => calls::enlarge;

    /// `mark :=` the height of the choice stack; push a choice point that resumes at the label
    Try ["F"] PLAIN => choices::try_else;
    /// As `Try`, reusing the choice point that led here
    Retry ["F"] PLAIN => choices::retry_else;
    /// As `Try`, with nothing to resume: the choice point only notes what gets bound
    Watch ["F"] PLAIN => choices::watch;
    /// As `Watch`, and exceptions come back to it
    Catch ["F"] PLAIN => choices::catch;
    /// Pop the choice point at `mark` if it is the newest
    Uncatch ["S"] PLAIN => choices::uncatch;
    /// Pop the choice point that led here
    Trust [] PLAIN => choices::trust;
    /// Backtrack
    Fail [] FINAL => choices::fail;
    /// `mark :=` the height of the choice stack
    Mark ["F"] PLAIN => choices::mark;
    /// Pop the choice points above `mark`
    Cut ["S"] STACK_MAP => choices::cut;
    /// `Cut`, pruning the workers to the left too; unless `cavalier`, once no smaller cut could prune this one
    Prune ["SC"] STACK_MAP => choices::prune;
    /// Drop the alternative of the one choice point at `mark`
    SoftCut ["S"] PLAIN => choices::soft_cut;
    /// `SoftCut`, unless a variable older than `mark` has been bound or constrained since
    SoftCommit ["S"] STACK_MAP => choices::soft_commit;
    /// `Cut`, unless a variable older than `mark` has been bound or constrained since
    Commit ["S"] STACK_MAP => choices::commit;
    /// `Cut` if a call with these arguments would commit exactly when this rule would; else go to the label
    Delegate ["SS" "SSS" "SDDD"] COUNTED => choices::delegate;

    /// `ticket :=` a fork, which may be offered to other workers if `allowed` is true
    Fork ["FC"] PLAIN => forks::fork;
    /// As `Fork`, for a pcall of the graph machine
    PCall ["FC"] PLAIN => forks::fork;
    /// Start the pcall if nobody has, and backtracking could come back here without undoing its `PCall`
    Wait ["S"] STACK_MAP => forks::wait;
    /// Go to the label unless another worker has the fork and its inputs are as it saw them
    Join ["S"] PLAIN => forks::join;
    /// `to :=` the next answer of the joined fork, or go to the label if it was handed back
    Await [] STACK_MAP => forks::await_answer;
    /// Kill the fork
    Cancel ["S"] PLAIN => forks::cancel;

    /// For the simulator: add what the block that starts here does to the engine's effort
    Count [] PLAIN => metering::count;
    /// For the profiler: the procedure is running, and has been called unless `term` is unbound
    Enter ["S" "C"] PLAIN => metering::enter;
    /// For the profiler: the procedure is running
    Resume [] PLAIN => metering::resume;
    /// For the profiler: count a choice point that the procedure leaves
    Leave [] PLAIN => metering::leave;
}
