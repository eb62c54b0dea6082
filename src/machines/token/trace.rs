//! Tokens as the debugger and a timeline show them.

use super::code::Target;
use super::cycle::RunningToken;
use super::frames::Frame;
use super::processor::Processor;
use crate::ir::ProcId;
use crate::term::Heap;
use crate::term::write::Names;

/// How many waiting calls are searched for a token's name. A deep recursion in the library would make that slow.
const MOST_CALLERS: usize = 256;

impl<'c> Processor<'c> {
    /// What a timeline calls a new token, which has an alternative of this procedure and these frames.
    #[inline(always)]
    pub(super) fn name_of_token(&self, procedure: Option<ProcId>, continuation: &Frame) -> ProcId {
        let Some(namer) = &self.run.namer else { return self.run.query };
        let procedures = procedure.into_iter().chain(continuation.callers().take(MOST_CALLERS));
        namer.nearest(procedures).unwrap_or(self.run.query)
    }

    /// A number that no other token of the run has. Tokens get numbers only while the debugger is on.
    pub(super) fn new_token_number(&mut self) -> u32 {
        self.numbered += 1;
        ((self.numbered - 1) * self.run.processors + self.number + 1) as u32
    }

    pub(super) fn note(&self, is_spied: bool, text: impl FnOnce() -> String) {
        let program = &self.run.program;
        if self.is_traced {
            program.debugger.note(is_spied, &program.control, || format!("[{}] {}", self.number + 1, text()));
        }
    }

    pub(super) fn note_token(&self, text: &str) {
        self.note(false, || format!("token {} {text}", self.running));
    }

    pub(super) fn note_call(&mut self, target: &Target, token: &RunningToken<'c>) {
        // An engine shows its own calls.
        if let Target::Procedure(procedure) = *target
            && self.entry(procedure).is_some()
        {
            let is_spied = self.run.program.is_spied(procedure);
            if self.run.program.debugger.shows(is_spied)
                && let Some(goal) = self.show_goal(procedure, token)
            {
                self.note(is_spied, || format!("token {} calls {goal}", self.running));
            }
        }
    }

    fn show_goal(&self, procedure: ProcId, token: &RunningToken<'c>) -> Option<String> {
        let (mut heap, mut names) = (Heap::default(), Names::default());
        let exported = self.environment.export(&Vec::from_iter(token.parameters.molecules(token.context)), &mut heap);
        for (number, copy) in exported.variables {
            names.give(copy, &format!("_{number}"));
        }
        self.run.program.show_goal(procedure, &mut heap, &exported.terms, &mut names)
    }

    /// Shows a fork, whose tokens are the newest `count` in the pool.
    pub(super) fn note_fork(&self, count: usize) {
        self.note(false, || {
            let made = self.tokens.range(self.tokens.len() - count..).map(|token| token.number.to_string());
            format!("token {} forks {}", self.running, made.collect::<Vec<_>>().join(", "))
        });
    }
}
