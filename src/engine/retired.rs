//! Code that has been replaced. An engine may still be running it, so it is freed only when that is known not to be so.

use super::code::Code;
use super::{Engine, Program};
use crate::term::control::Steps;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The bytes of retired code below which a search for its users is never worth it.
const SLACK: usize = 1 << 20;

#[derive(Default)]
pub struct Retired {
    engines: usize,
    code: Vec<Arc<Code>>,
}

/// Held by each engine and each job, which may be using retired code.
pub struct Presence(Arc<Program>);

impl Presence {
    pub fn new(program: &Arc<Program>) -> Presence {
        program.retired.lock().engines += 1;
        Presence(program.clone())
    }

    pub(super) fn is_alone(&self) -> bool {
        self.retired.lock().engines == 1
    }
}

impl Clone for Presence {
    fn clone(&self) -> Presence {
        Presence::new(&self.0)
    }
}

impl std::ops::Deref for Presence {
    type Target = Arc<Program>;

    #[inline(always)]
    fn deref(&self) -> &Arc<Program> {
        &self.0
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        let mut retired = self.retired.lock();
        retired.engines -= 1;
        if retired.engines == 0 {
            retired.code.clear();
            self.usage.set_retired(0);
        }
    }
}

impl Program {
    pub(super) fn keep_while_in_use(&self, code: Arc<Code>) {
        let mut retired = self.retired.lock();
        if retired.engines > 0 {
            self.usage.set_retired(self.usage.retired() + code.bytes());
            retired.code.push(code);
        }
    }
}

impl Engine {
    pub(super) fn has_much_retired_code(&self) -> bool {
        let slack = SLACK.min(self.program.control.memory_limit / 16);
        self.program.usage.retired() > slack + 2 * self.memory.retired_in_use + self.root_bytes() / 8
    }

    /// The engine is entering a procedure. It frees code only when it is the program's only one.
    pub(super) fn look_after_retired_code(&mut self) {
        if !self.has_much_retired_code() || !self.has_turn {
            return;
        }
        self.recall_loans();
        if !self.loans.is_empty() || !self.program.is_alone() {
            return;
        }
        let addresses = self.resumption_addresses();
        let is_in_use = |code: &Arc<Code>| {
            let entry = code.entry() as usize;
            let next = addresses.get(addresses.partition_point(|address| *address < entry));
            next.is_some_and(|&address| address == entry || code.contains(address))
        };
        let mut retired = self.program.retired.lock();
        if retired.engines == 1 {
            retired.code.retain(is_in_use);
            self.memory.retired_in_use = retired.code.iter().map(|code| code.bytes()).sum();
            self.program.usage.set_retired(self.memory.retired_in_use);
        }
    }

    /// Every place in code that the engine could go on from, in order.
    fn resumption_addresses(&self) -> Vec<usize> {
        let mut addresses = FxHashSet::from_iter([self.pc as usize]);
        let (mut is_seen, mut steps) = (vec![false; self.frame_cells() + 1], Steps::default());
        let resumptions = self.choices.iter().map(|choice| self.resumption(choice));
        for newest in self.caller_of(self.current_frame()).into_iter().chain(resumptions) {
            let mut next = Some(newest);
            while let Some(waiting) = next {
                steps.step();
                addresses.insert(waiting.resume as usize);
                next =
                    self.caller_of(waiting.frame).filter(|_| !std::mem::replace(&mut is_seen[waiting.frame.0], true));
            }
        }
        let mut addresses = Vec::from_iter(addresses);
        addresses.sort_unstable();
        addresses
    }
}
