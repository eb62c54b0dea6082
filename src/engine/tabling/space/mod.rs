//! The table space: the subgoals, complete tables and terms that all engines share.
//!
//! It only grows, so it is read without a lock. It has three kinds of record:
//!
//! | Record | Words |
//! | --- | --- |
//! | node | a functor and its arguments, or a blob |
//! | subgoal | its predicate, the arguments that have no mode, and its *state*: the address of its table, if complete |
//! | table | how many answers it has and how many of those are true, their width, and then their rows |
//!
//! Nodes and subgoals are *hash-consed*: an index finds the one record with given contents. Dropping a table only
//! resets a state. The memory comes back when the tables that are left are copied to a new space.

mod arena;
mod compaction;
mod dropping;
mod word;

pub use arena::Address;
pub use word::{Shape, Word, hash_row};

use super::TabledId;
use crate::term::{Sym, Tag};
use arena::{Arena, Index, read};
use parking_lot::{Mutex, MutexGuard};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

/// The states of a subgoal that has no table. No record has one of these as its address.
const UNKNOWN: u64 = 0;
/// If an engine is filling the table, what it finds is out of date and must not be kept.
const DROPPED: u64 = 1;

const TABLE_HEADER: usize = 2;

pub struct Space {
    /// How many spaces the program has had before this one.
    pub generation: usize,
    arena: Arena,
    index: Index,
    ledger: Mutex<Ledger>,
    wants_compaction: AtomicBool,
    /// The bytes of all the program's spaces.
    usage: Arc<AtomicUsize>,
}

/// What only the writer needs.
#[derive(Default)]
struct Ledger {
    top: usize,
    entries: usize,
    bytes: usize,
    /// How many of those bytes have been added to the usage.
    reported: usize,
    /// By predicate, oldest first.
    subgoals: Vec<Vec<Address>>,
    /// The complete tables, and their answers.
    tables: usize,
    answers: usize,
    dependencies: dropping::Dependencies,
    garbage: Option<compaction::Garbage>,
}

/// A complete table. Its true answers come before its undefined ones.
#[derive(Clone, Copy)]
pub struct Complete<'a>(&'a [AtomicU64]);

impl<'a> Complete<'a> {
    #[inline(always)]
    pub fn count(self) -> usize {
        (read(&self.0[0]).0 >> 32) as usize
    }

    #[inline(always)]
    pub fn true_count(self) -> usize {
        read(&self.0[0]).0 as u32 as usize
    }

    #[inline(always)]
    fn width(self) -> usize {
        read(&self.0[1]).0 as usize
    }

    #[inline(always)]
    pub fn row(self, number: usize) -> impl Iterator<Item = Word> + use<'a> {
        self.0[TABLE_HEADER + number * self.width()..][..self.width()].iter().map(read)
    }

    fn words(self) -> usize {
        TABLE_HEADER + self.count() * self.width()
    }
}

/// The first word of the record of a subgoal that has this many arguments with no mode.
#[inline(always)]
pub fn subgoal_header(predicate: TabledId, arguments: usize) -> Word {
    Word(u64::from(predicate.0) << 32 | (arguments as u64) << 8 | Tag::Struct as u64)
}

impl Space {
    pub fn new(generation: usize, usage: Arc<AtomicUsize>) -> Space {
        let ledger = Mutex::new(Ledger { top: DROPPED as usize + 1, ..Ledger::default() });
        let (arena, index, wants_compaction) = Default::default();
        Space { generation, arena, index, ledger, wants_compaction, usage }
    }

    /// The word for the compound term or the blob with these contents.
    #[inline]
    pub fn node(&self, contents: &[Word]) -> Word {
        Word::node(self.intern(contents, false), contents)
    }

    /// The subgoal with this header and these arguments.
    #[inline]
    pub fn subgoal(&self, contents: &[Word]) -> Address {
        self.intern(contents, true)
    }

    #[inline(always)]
    fn find(&self, hash: u32, contents: &[Word]) -> Option<Address> {
        // Equal headers mean equal lengths.
        self.index
            .find(hash, |address| self.arena.at(address).iter().zip(contents).all(|(own, word)| read(own) == *word))
    }

    #[inline]
    fn intern(&self, contents: &[Word], is_subgoal: bool) -> Address {
        let hash = hash_row(contents) as u32;
        self.find(hash, contents).unwrap_or_else(|| self.writer().add(hash, contents, is_subgoal))
    }

    /// The header of a node or a subgoal, and the words that follow it.
    #[inline(always)]
    pub fn record(&self, address: Address) -> (Word, impl DoubleEndedIterator<Item = Word> + ExactSizeIterator) {
        let words = self.arena.at(address);
        let header = read(&words[0]);
        (header, words[1..header.node_length()].iter().map(read))
    }

    pub fn predicate_of(&self, subgoal: Address) -> TabledId {
        TabledId((self.record(subgoal).0.0 >> 32) as u32)
    }

    #[inline(always)]
    fn state(&self, subgoal: Address) -> &AtomicU64 {
        let words = self.arena.at(subgoal);
        &words[read(&words[0]).node_length()]
    }

    /// The address of a subgoal's table, if that is complete.
    #[inline(always)]
    pub fn table_of(&self, subgoal: Address) -> Option<Address> {
        let state = self.state(subgoal).load(Acquire);
        (state > DROPPED).then_some(state as Address)
    }

    #[inline(always)]
    pub fn table(&self, address: Address) -> Complete<'_> {
        Complete(self.arena.at(address))
    }

    /// An engine is starting to fill the table of a subgoal, from the program as it is now.
    pub fn begin(&self, subgoal: Address) {
        let state = self.state(subgoal);
        if state.load(Relaxed) == DROPPED {
            let _ = state.compare_exchange(DROPPED, UNKNOWN, Relaxed, Relaxed);
        }
    }

    /// Those of a predicate that have been called, whether or not they have a table now.
    pub fn subgoals(&self, predicate: TabledId) -> Vec<Address> {
        self.ledger.lock().subgoals.get(predicate.0 as usize).cloned().unwrap_or_default()
    }

    pub fn has_subgoals(&self, predicate: TabledId) -> bool {
        self.ledger.lock().subgoals.get(predicate.0 as usize).is_some_and(|own| !own.is_empty())
    }

    /// The number of complete tables, that of their answers, and the bytes of the space.
    pub fn totals(&self) -> [usize; 3] {
        let ledger = self.ledger.lock();
        [ledger.tables, ledger.answers, ledger.bytes]
    }

    /// Visits every name in the space, and perhaps a few more where other words look like one.
    pub fn each_symbol(&self, visit: &mut dyn FnMut(Sym)) {
        let ledger = self.ledger.lock();
        for symbol in self.arena.below(ledger.top).filter_map(Word::symbol).chain(ledger.dependencies.symbols()) {
            visit(symbol);
        }
    }

    pub fn writer(&self) -> Writer<'_> {
        Writer { space: self, ledger: self.ledger.lock() }
    }
}

impl Drop for Space {
    fn drop(&mut self) {
        self.usage.fetch_sub(self.ledger.get_mut().reported, Relaxed);
    }
}

/// The sole right to change a space.
pub struct Writer<'a> {
    space: &'a Space,
    ledger: MutexGuard<'a, Ledger>,
}

impl<'a> Writer<'a> {
    /// The bytes by which a space may grow before the program's usage is told.
    const GRAIN: usize = 1 << 12;

    #[inline]
    fn charge(&mut self, bytes: usize) {
        let ledger = &mut *self.ledger;
        ledger.bytes += bytes;
        if ledger.bytes >= ledger.reported + Writer::GRAIN {
            self.space.usage.fetch_add(ledger.bytes - ledger.reported, Relaxed);
            ledger.reported = ledger.bytes;
            self.weigh_garbage();
        }
    }

    #[inline]
    fn allocate(&mut self, words: usize) -> (Address, &'a [AtomicU64]) {
        let room = self.space.arena.allocate(&mut self.ledger.top, words);
        self.charge(words * size_of::<Word>());
        room
    }

    fn add(&mut self, hash: u32, contents: &[Word], is_subgoal: bool) -> Address {
        if let Some(address) = self.space.find(hash, contents) {
            return address;
        }
        let (address, words) = self.allocate(contents.len() + usize::from(is_subgoal));
        for (own, word) in words.iter().zip(contents) {
            own.store(word.0, Relaxed);
        }
        let growth = self.space.index.insert(self.ledger.entries, hash, address);
        self.ledger.entries += 1;
        self.charge(growth + if is_subgoal { size_of::<Address>() } else { 0 });
        if is_subgoal {
            let (lists, predicate) = (&mut self.ledger.subgoals, (contents[0].0 >> 32) as usize);
            lists.resize_with(lists.len().max(predicate + 1), Vec::new);
            lists[predicate].push(address);
        }
        address
    }

    /// Gives a subgoal its table, and returns that. If another engine has been quicker, its table stays.
    pub fn publish(&mut self, subgoal: Address, size: Size, rows: impl Iterator<Item = Word>) -> Address {
        if let Some(table) = self.space.table_of(subgoal) {
            return table;
        }
        let (table, words) = self.allocate(TABLE_HEADER + size.count * size.width);
        words[0].store((size.count as u64) << 32 | size.true_count as u64, Relaxed);
        words[1].store(size.width as u64, Relaxed);
        for (own, word) in words[TABLE_HEADER..].iter().zip(rows) {
            own.store(word.0, Relaxed);
        }
        let state = self.space.state(subgoal);
        if state.load(Relaxed) == DROPPED {
            self.note_garbage(size_of_val(words));
        } else {
            state.store(table.into(), Release);
            self.ledger.tables += 1;
            self.ledger.answers += size.count;
        }
        table
    }
}

/// How many answers a table has, how many of them are true, and how many words each takes.
#[derive(Clone, Copy)]
pub struct Size {
    pub count: usize,
    pub true_count: usize,
    pub width: usize,
}
