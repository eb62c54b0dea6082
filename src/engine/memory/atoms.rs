//! Reclaiming the atoms that a program has made and dropped.

use crate::engine::Engine;
use crate::ir::Linker;
use crate::term::Sym;

/// The bytes of new atoms below which a sweep is never worth it.
const SLACK: usize = 4 << 20;

impl Engine {
    /// Whether the new atoms take as many bytes as the last sweep had to read, so that sweeping takes linear time.
    pub(super) fn is_sweep_due(&self) -> bool {
        self.program.symbols().growth() >= SLACK.max(self.memory.swept)
    }

    /// The engine is entering a procedure. It sweeps only when it is the program's only one.
    pub(in crate::engine) fn look_after_atoms(&mut self) {
        if !self.is_sweep_due() || !self.sharing.has_turn {
            return;
        }
        if let Some(procedure) = self.entering()
            && self.try_to_be_alone()
        {
            // After this the heap holds only live terms, and so can be read from end to end.
            self.collect(procedure.heading.arity, true);
            self.tidy_roots();
            self.sweep_atoms();
        }
    }

    fn sweep_atoms(&mut self) {
        let mut is_used = vec![false; self.symbols().len()];
        let mut bytes = self.bytes() + self.program.tables.bytes() + is_used.len() * 32;
        let mark = &mut |symbol: Sym| {
            if let Some(is_used) = is_used.get_mut(symbol.0 as usize) {
                *is_used = true;
            }
        };
        let slots = std::mem::take(&mut self.memory.collector.slots);
        self.each_root_term(&slots, |_, term| {
            if let Some(symbol) = term.symbol() {
                mark(symbol);
            }
        });
        self.heap.each_symbol(mark);
        self.each_root_symbol(mark);
        self.each_symbol_of_newer_space(mark);
        self.program.surroundings.each_store(&mut |store| {
            bytes += size_of_val(store) + 32;
            store.each_symbol(mark);
        });
        // SAFETY: no other engine exists, and every other holder of an atom has made it permanent.
        unsafe { self.symbols().sweep(|symbol| is_used[symbol.0 as usize]) };
        self.memory.swept = bytes;
    }
}
