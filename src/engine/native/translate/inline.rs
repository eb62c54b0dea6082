//! Inlining, of those paths of a callee that only test, compute and build, and then return.
//!
//! Such paths have no lasting effect, so the callee needs no snapshots of its own. A small procedure is inlined whole,
//! and its guards take the caller's side exit. One that calls itself twice, like `fib`, has its base case inlined in
//! itself, which saves half of its calls. If a guard of that fails, the call is simply made after all.
//!
//! A guard on the callee's version notices if it has been redefined.

use super::path::{Cached, CodeBranch, Path, SymbolicTerm};
use super::side_exits::SideExit;
use super::{Pass, Translator};
use crate::engine::code::{Detail, Op};
use crate::engine::native::plan::Plan;
use crate::ir::ProcId;
use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

const MOST_STEPS: usize = 12;

pub struct Inlining {
    /// Which steps are to have code.
    pub steps: Vec<bool>,
    pub is_whole: bool,
    /// The branches that have returned, each with its value.
    ends: Vec<(CodeBranch, Option<SymbolicTerm>)>,
}

fn has_no_effect(op: Op) -> bool {
    use Op::*;
    let builds = matches!(op, Move | MakeList | MakeStruct | Literal | Argument | Functor);
    let tests = matches!(op, SwitchList | MatchConst | MatchStruct | Switch | Unpack | IfEqual | IfOrder | IfKind);
    let computes = matches!(
        op,
        IfLess | IfAtMost | IfSame | IfUnequal | Foresee | Add | Subtract | Multiply | Modulo | Binary | Unary
    );
    builds || tests || computes
}

/// Which steps lead to the procedure's end with no effect, and whether those are all that have run. `None` if the first
/// step is not among them, or they are too many.
fn plain_steps(plan: &Plan) -> Option<(Vec<bool>, bool)> {
    let mut is_plain = vec![false; plan.steps.len()];
    for (id, step) in plan.steps.iter().enumerate().rev().filter(|(_, step)| step.profile.runs() > 0) {
        let leads_to_end = step.next.iter().chain(&step.targets).any(|&next| is_plain[next]);
        let op = step.instruction.op;
        is_plain[id] = matches!(op, Op::Return | Op::Proceed | Op::Fail) || has_no_effect(op) && leads_to_end;
    }
    let is_whole = plan.steps.iter().zip(&is_plain).all(|(step, &is_plain)| is_plain || step.profile.runs() == 0);
    let count = is_plain.iter().filter(|is_plain| **is_plain).count();
    (is_plain[0] && count <= MOST_STEPS).then_some((is_plain, is_whole))
}

/// Whether two calls of the procedure itself have run, of which at least one is not a last call.
fn calls_itself_twice(plan: &Plan) -> bool {
    let own_calls = plan.steps.iter().filter(|step| {
        step.profile.runs() > 0 && matches!(step.instruction.detail, Detail::Procedure(id) if id == plan.owner)
    });
    let (count, inner) =
        own_calls.fold((0, 0), |(count, inner), step| (count + 1, inner + usize::from(step.next.is_some())));
    count >= 2 && inner >= 1
}

impl Translator<'_, '_> {
    /// Inlines what is worth it of a call, and returns the branches in which the call is done. The current path goes on
    /// if the call may still have to be made.
    pub fn inline(&mut self, callee: ProcId, arguments: &[SymbolicTerm], fuel: Value) -> Vec<CodeBranch> {
        let procedure = self.program.procedure(callee);
        // The version is read before the code. If the procedure is redefined in between, the guard then fails, where
        // the other order would let old code pass for new.
        let version = procedure.version();
        let Some(code) = procedure.code().filter(|_| self.recompilation.is_some()) else {
            return Vec::new();
        };
        let Some(plan) = code.plan().get() else { return Vec::new() };
        let is_own = std::ptr::eq(plan, self.pass.plan);
        let is_worthwhile =
            |(_, is_whole): &(_, bool)| *is_whole || is_own && !self.is_last_call() && calls_itself_twice(plan);
        let Some((steps, is_whole)) = plain_steps(plan).filter(is_worthwhile) else { return Vec::new() };
        if !is_own || self.form != super::Form::Nested {
            let current = self.load_at(&procedure.version);
            let is_same = self.is_word(current, IntCC::Equal, version);
            self.guard(is_same);
        }

        let caller = self.path.clone();
        let otherwise = (!is_whole).then(|| self.block());
        self.path.slots = vec![Cached::IN_MEMORY; plan.slots];
        for (slot, &argument) in self.path.slots.iter_mut().zip(arguments) {
            *slot = Cached::new(argument);
        }
        self.path.fuel = Cached::new(fuel);
        self.path.exit = otherwise.map_or(caller.exit, |block| self.add_side_exit(SideExit::Emitted(block)));
        // SAFETY: `code` keeps the plan alive until the caller's pass is back in place.
        let pass =
            Pass::new(unsafe { &*std::ptr::from_ref(plan) }, Some(Inlining { steps, is_whole, ends: Vec::new() }));
        let outer = std::mem::replace(&mut self.pass, pass);
        self.follow_paths();
        let inlining = std::mem::replace(&mut self.pass, outer).inlining;

        let mut ends = Vec::new();
        for (CodeBranch { block, path }, value) in inlining.into_iter().flat_map(|inlining| inlining.ends) {
            self.resume(CodeBranch { block, path: Path { slots: caller.slots.clone(), exit: caller.exit, ..path } });
            if self.is_last_call() {
                self.leave(value)
            } else {
                self.receive(value)
            }
            ends.extend(self.park());
        }
        if let Some(block) = otherwise {
            self.resume(CodeBranch { block, path: caller });
        }
        ends
    }

    pub fn return_in_line(&mut self, value: Option<SymbolicTerm>) {
        let end = self.park().map(|branch| (branch, value));
        self.pass.inlining.as_mut().expect("a procedure is being inlined").ends.extend(end);
    }
}
