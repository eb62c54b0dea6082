//! Calls of closures, as a polymorphic inline cache: the code tests for the few closures that the profile has seen at
//! this call, and calls the procedure of each directly.

use super::Translator;
use super::path::{CodeBranch, SymbolicTerm};
use super::type_tests::{Test, branch_of};
use crate::engine::code::Detail;
use crate::term::{Cell, Tag};
use cranelift_codegen::ir::condcodes::IntCC;
use std::sync::atomic::Ordering::Acquire;

impl Translator<'_, '_> {
    /// Returns the branches in which a call has returned. For any other closure the current path goes on, to make a
    /// general call, if the profile says that is usual. Otherwise it exits.
    pub fn call_closures(&mut self) -> Vec<CodeBranch> {
        let (step, mut ends) = (self.step(), Vec::new());
        let (functors, is_prolog) = (step.profile.closures(), matches!(step.instruction.detail, Detail::Procedure(_)));
        if functors.is_empty() {
            return ends;
        } else if is_prolog {
            // A name may come to mean another predicate while this code is still running.
            let (relinks, now) =
                (self.load_at(&self.program.changes.relinks), self.program.changes.relinks.load(Acquire));
            let is_current = self.is_word(relinks, IntCC::Equal, now);
            self.guard(is_current);
        }
        let subject = self.subject(0);
        let Some(closure) = self.resolve(subject) else { return ends };
        for functor in functors {
            let Some((callee, opens)) = step.closure_callee(functor, self.program).filter(|_| self.is_reachable) else {
                continue;
            };
            let others = self.pick_closure(closure, functor);
            if self.is_reachable {
                let (pointer, mut arguments) = (self.value(closure), vec![closure]);
                if opens {
                    arguments = (1..=functor.arity())
                        .map(|at| SymbolicTerm::unknown(self.cell(pointer, Tag::Struct, at)))
                        .collect();
                }
                arguments.extend(self.arguments_from(1));
                ends.extend(self.call(callee, &arguments, 1 + i64::from(is_prolog)));
            }
            self.merge(others, step.live);
        }
        if self.is_reachable && step.profile.other_closures() < self.program.native.tuning.usual_runs {
            self.exit();
        }
        ends
    }

    /// Goes on if the closure has the functor, and returns the branches in which it has not.
    fn pick_closure(&mut self, closure: SymbolicTerm, functor: Cell) -> Vec<CodeBranch> {
        let is_atom = functor.is(Tag::Atom);
        let (passes, other) = self.decide(closure, if is_atom { Test::Same(functor) } else { Test::Tag(Tag::Struct) });
        let mut others = Vec::from_iter(branch_of(other));
        if let Some(closure) = self.enter(passes).filter(|_| !is_atom) {
            let pointer = self.value(closure);
            let own = self.cell(pointer, Tag::Struct, 0);
            let is_same = self.is_word(own, IntCC::Equal, functor.bits());
            let (same, other) = self.split(is_same);
            others.push(other);
            self.resume(same);
        }
        others
    }
}
