//! Reclaiming the atoms that a program has made and dropped.

use super::Engine;
use crate::ir::Linker;
use crate::term::{Store, Sym};

/// The bytes of new atoms below which a sweep is never worth it.
const SLACK: usize = 4 << 20;

impl Engine {
    pub(super) fn is_sweep_due(&self) -> bool {
        self.program.symbols().growth() >= SLACK.max(self.memory.swept)
    }

    /// The engine is entering a procedure. It sweeps only when it is the program's only one.
    pub(super) fn look_after_atoms(&mut self) {
        if !self.is_sweep_due() || !self.has_turn || !self.unwinding.is_empty() {
            return;
        }
        self.recall_loans();
        let Some(procedure) = self.entering().filter(|_| self.loans.is_empty() && self.program.is_alone()) else {
            return;
        };
        self.collect(procedure.heading.arity, true);
        self.drop_stale_cursors();
        self.links.0.clear();

        let symbols = self.program.symbols();
        let mut is_used = vec![false; symbols.len()];
        let mut bytes = self.bytes() + symbols.len() * 32;
        let mark =
            &mut |symbol: Sym| is_used.get_mut(symbol.0 as usize).into_iter().for_each(|is_used| *is_used = true);
        let mut roots = self.live_slots();
        roots.extend(self.trail.iter().map(|undo| undo.old).chain(self.cleanups.iter().map(|cleanup| cleanup.1)));
        [&*self.heap, Store::new(&roots)].into_iter().for_each(|store| store.each_symbol(mark));
        self.bags.iter().for_each(|bag| bag.each_symbol(mark));
        self.cursors.iter().flat_map(|(_, cursor)| cursor.clone()).for_each(|clause| clause.store().each_symbol(mark));
        self.program.world.each_store(&mut |store| {
            bytes += size_of_val(store) + 32;
            store.each_symbol(mark);
        });
        // SAFETY: no other engine exists, and every other holder of an atom has made it permanent.
        unsafe { symbols.sweep(|symbol| is_used[symbol.0 as usize]) };
        self.memory.swept = bytes;
    }
}
