//! What tokens do, as the debugger shows it.

use super::Processor;
use super::code::Target;
use super::cycle::State;
use crate::ir::ProcId;
use crate::term::Heap;
use crate::term::write::Names;

impl Processor {
    /// Numbers are given out only while the debugger is on, and are unique in the run.
    pub(super) fn new_token_number(&mut self) -> u32 {
        self.numbered += 1;
        ((self.numbered - 1) * self.shared.processors + self.number + 1) as u32
    }

    pub(super) fn note(&self, is_spied: bool, text: impl FnOnce() -> String) {
        let program = &self.shared.program;
        if self.is_traced {
            program.debugger.note(is_spied, &program.control, || format!("[{}] {}", self.number + 1, text()));
        }
    }

    pub(super) fn note_token(&self, text: &str) {
        self.note(false, || format!("token {} {text}", self.running));
    }

    pub(super) fn note_call(&mut self, target: &Target, state: &State) {
        // An engine shows its own calls.
        if let Target::Procedure(procedure) = *target
            && self.entry(procedure).is_some()
        {
            let is_spied = self.shared.program.is_spied(procedure);
            let goal = self.shared.program.debugger.shows(is_spied).then(|| self.show_goal(procedure, state)).flatten();
            goal.inspect(|goal| self.note(is_spied, || format!("token {} calls {goal}", self.running)));
        }
    }

    fn show_goal(&self, procedure: ProcId, state: &State) -> Option<String> {
        let (mut heap, mut names) = (Heap::default(), Names::default());
        let (arguments, variables) =
            self.environment.export(&Vec::from_iter(state.parameters.molecules(state.context)), &mut heap);
        variables.iter().for_each(|&(number, copy)| names.give(copy, &format!("_{number}")));
        self.shared.program.show_goal(procedure, &mut heap, &arguments, &mut names)
    }

    /// The newest tokens in the pool have just been made by `PAR-CHOICE`.
    pub(super) fn note_fork(&self, count: usize) {
        self.note(false, || {
            let made = self.tokens.range(self.tokens.len() - count..).map(|token| token.number.to_string());
            format!("token {} forks {}", self.running, made.collect::<Vec<_>>().join(", "))
        });
    }
}
