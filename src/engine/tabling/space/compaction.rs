//! Reclaiming the memory of dropped tables, by copying the others to a new space.

use super::{Address, Shape, Size, Space, Word, Writer};
use crate::term::control::Steps;
use rustc_hash::FxHashMap;
use std::sync::atomic::Ordering::Relaxed;

/// A space with fewer bytes is never worth copying.
const SLACK: usize = 1 << 16;

/// What is known of a space that has garbage. Nodes are shared, so nobody knows how many of them are garbage too.
pub(super) struct Garbage {
    bytes: usize,
    /// The bytes that the space had when it first had garbage.
    began_at: usize,
}

impl Writer<'_> {
    pub fn note_garbage(&mut self, bytes: usize) {
        let began_at = self.ledger.bytes;
        self.ledger.garbage.get_or_insert(Garbage { bytes: 0, began_at }).bytes += bytes;
        self.weigh_garbage();
    }

    /// Asks for a copy once that would take time in proportion to the garbage, or to the growth since there was some.
    pub(super) fn weigh_garbage(&self) {
        let (Some(garbage), bytes) = (&self.ledger.garbage, self.ledger.bytes) else { return };
        if bytes > SLACK && (garbage.bytes > bytes / 4 || bytes > 2 * garbage.began_at || self.ledger.tables == 0) {
            self.space.wants_compaction.store(true, Relaxed);
        }
    }
}

impl Space {
    pub fn wants_compaction(&self) -> bool {
        self.wants_compaction.load(Relaxed)
    }

    /// A space with the same complete tables, and nothing else.
    pub fn compacted(&self) -> Space {
        let new = Space::new(self.generation + 1, self.usage.clone());
        let mut copy = Copy { old: self, new: &new, nodes: FxHashMap::default(), steps: Steps::default() };
        let ledger = self.ledger.lock();
        for &subgoal in ledger.subgoals.iter().flatten() {
            copy.table(subgoal);
        }
        // A subgoal that raised an error has no table, but a change can still reach its callers through it.
        let (callers, readers) = (&ledger.dependencies.callers, &ledger.dependencies.readers);
        let matters = |subgoal: &&Address| self.table_of(**subgoal).is_some() || callers.contains_key(subgoal);
        for (&callee, callers) in callers {
            for &caller in callers.iter().filter(matters) {
                let (caller, callee) = (copy.subgoal(caller), copy.subgoal(callee));
                new.writer().note_call(caller, callee);
            }
        }
        for (&predicate, by_key) in readers {
            for (&key, readers) in by_key {
                for &reader in readers.iter().filter(matters) {
                    let reader = copy.subgoal(reader);
                    new.writer().note_read(reader, predicate, key);
                }
            }
        }
        new
    }
}

struct Copy<'a> {
    old: &'a Space,
    new: &'a Space,
    nodes: FxHashMap<Address, Word>,
    steps: Steps,
}

impl Copy<'_> {
    fn table(&mut self, subgoal: Address) {
        let Some(table) = self.old.table_of(subgoal).map(|table| self.old.table(table)) else { return };
        let size = Size { count: table.count(), true_count: table.true_count(), width: table.width() };
        let rows: Vec<_> = (0..size.count).flat_map(|number| table.row(number)).map(|word| self.term(word)).collect();
        let subgoal = self.subgoal(subgoal);
        self.new.writer().publish(subgoal, size, rows.into_iter());
    }

    fn subgoal(&mut self, subgoal: Address) -> Address {
        let (header, arguments) = self.old.record(subgoal);
        let contents: Vec<_> = [header].into_iter().chain(arguments.map(|word| self.term(word))).collect();
        self.new.subgoal(&contents)
    }

    /// The new word for an old one, or else the node that has yet to be copied.
    fn copied(&self, word: Word) -> Result<Word, Address> {
        let Shape::Node(address) = word.shape() else { return Ok(word) };
        self.nodes.get(&address).copied().ok_or(address)
    }

    fn term(&mut self, word: Word) -> Word {
        let mut pending = Vec::from_iter(self.copied(word).err());
        while let Some(&address) = pending.last() {
            self.steps.step();
            let ((header, parts), waiting) = (self.old.record(address), pending.len());
            let mut contents = vec![header];
            for part in parts {
                match if header.is_blob_header() { Ok(part) } else { self.copied(part) } {
                    Ok(part) => contents.push(part),
                    Err(node) => pending.push(node),
                }
            }
            if pending.len() == waiting {
                pending.pop();
                self.nodes.insert(address, self.new.node(&contents));
            }
        }
        self.copied(word).expect("its node was copied last")
    }
}
