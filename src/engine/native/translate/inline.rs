//! Inlining: the paths of a callee that only test, compute and build, and then return.
//!
//! They have no effect, so the way out of them is simply to make the call after all. A small procedure
//! is inlined whole. One that calls itself twice has its base case inlined, which is half of its calls.

use super::path::{Branch, Held, Path, Term};
use super::retreat::Retreat;
use super::{Translator, Walk};
use crate::engine::code::{Detail, Op};
use crate::engine::native::plan::Plan;
use crate::ir::ProcId;
use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

const MOST_STEPS: usize = 12;

pub struct Inlining {
    /// Which steps are to have code.
    pub steps: Vec<bool>,
    /// With the value returned.
    ends: Vec<(Branch, Option<Term>)>,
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

/// The steps to inline, and whether they are all that have run.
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

fn calls_itself_twice(plan: &Plan) -> bool {
    let own_calls = plan.steps.iter().filter(|step| {
        step.profile.runs() > 0 && matches!(step.instruction.detail, Detail::Procedure(id) if id == plan.owner)
    });
    let (count, inner) =
        own_calls.fold((0, 0), |(count, inner), step| (count + 1, inner + usize::from(step.next.is_some())));
    count >= 2 && inner >= 1
}

impl Translator<'_, '_> {
    /// Returns the branches in which the call is done. The path goes on if it may still have to be made.
    pub fn inline(&mut self, callee: ProcId, arguments: &[Term], fuel: Value) -> Vec<Branch> {
        let procedure = self.program.procedure(callee);
        // Read first, so that code newer than this version is never taken for it.
        let version = procedure.version();
        let Some(code) = procedure.code().filter(|_| self.review.is_some()) else {
            return Vec::new();
        };
        let Some(plan) = code.plan.get() else { return Vec::new() };
        let is_own = std::ptr::eq(plan, self.walk.plan);
        let is_worthwhile =
            |(_, is_whole): &(_, bool)| *is_whole || is_own && !self.is_last_call() && calls_itself_twice(plan);
        let Some((steps, is_whole)) = plain_steps(plan).filter(is_worthwhile) else { return Vec::new() };
        if !is_own || self.form != super::Form::Nested {
            let current = self.load_at(&procedure.version);
            let is_same = self.is_word(current, IntCC::Equal, version);
            self.require(is_same);
        }

        let caller = self.path.clone();
        let otherwise = (!is_whole).then(|| self.block());
        self.path.slots = vec![Held::AT_HOME; plan.slots];
        self.path.slots.iter_mut().zip(arguments).for_each(|(slot, &argument)| *slot = Held::new(argument));
        self.path.fuel = Held::new(fuel);
        self.path.exit = otherwise.map_or(caller.exit, |block| self.retreat(Retreat::Made(block)));
        // SAFETY: `code` keeps the plan until the caller's walk is back in place.
        let walk = Walk::new(unsafe { &*std::ptr::from_ref(plan) }, Some(Inlining { steps, ends: Vec::new() }));
        let outer = std::mem::replace(&mut self.walk, walk);
        self.follow_paths();
        let inlining = std::mem::replace(&mut self.walk, outer).inlining;

        let mut ends = Vec::new();
        for (Branch { block, path }, value) in inlining.into_iter().flat_map(|inlining| inlining.ends) {
            self.resume(Branch { block, path: Path { slots: caller.slots.clone(), exit: caller.exit, ..path } });
            if self.is_last_call() {
                self.leave(value)
            } else {
                self.receive(value)
            }
            ends.extend(self.park());
        }
        otherwise.inspect(|&block| self.resume(Branch { block, path: caller }));
        ends
    }

    pub fn return_in_line(&mut self, value: Option<Term>) {
        let end = self.park().map(|branch| (branch, value));
        self.walk.inlining.as_mut().expect("a procedure is being inlined").ends.extend(end);
    }
}
