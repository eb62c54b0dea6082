//! Code that has been replaced. An engine may still be running it, so it is freed only when that is known not to be so.

use crate::engine::code::Code;
use crate::engine::{Engine, Program};
use std::sync::Arc;

/// The bytes of retired code below which a search for its users is never worth it.
const SLACK: usize = 1 << 20;

#[derive(Default)]
pub struct Retired {
    /// The number of presences.
    engines: usize,
    code: Vec<Arc<Code>>,
}

/// A hold on a program, which counts as one possible user of its retired code. Each engine and each job has one.
pub struct Presence(Arc<Program>);

impl Presence {
    pub fn new(program: &Arc<Program>) -> Presence {
        program.retired.lock().engines += 1;
        Presence(program.clone())
    }

    pub(in crate::engine) fn is_alone(&self) -> bool {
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
    pub(in crate::engine) fn keep_while_in_use(&self, code: Arc<Code>) {
        let mut retired = self.retired.lock();
        if retired.engines > 0 {
            self.usage.set_retired(self.usage.retired() + code.bytes());
            retired.code.push(code);
        }
    }
}

impl Engine {
    /// Whether it is the program's only engine.
    pub fn is_alone(&self) -> bool {
        self.program.is_alone()
    }

    pub(in crate::engine) fn has_much_retired_code(&self) -> bool {
        let slack = SLACK.min(self.program.control.memory_limit / 16);
        self.program.usage.retired() > slack + 2 * self.memory.retired_in_use + self.stack_bytes() / 8
    }

    /// The engine is entering a procedure. It frees code only when it is the program's only one.
    pub(in crate::engine) fn look_after_retired_code(&mut self) {
        if !self.has_much_retired_code() || !self.sharing.has_turn || !self.try_to_be_alone() {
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
}
