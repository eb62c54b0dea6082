//! The answers of an incomplete table, in the order that they were found.

use super::space::{Word, hash_row};
use crate::term::control::{Stop, afford, stop};
use hashbrown::HashTable;
use smallvec::SmallVec;

/// Up to this many answers are searched one by one.
const FEW: u32 = 8;

/// An answer is a row of words: the *key*, which has a value for each variable of the subgoal, and then the values of
/// the arguments that have modes. No two have the same key.
pub struct Answers {
    rows: SmallVec<[Word; 2]>,
    count: u32,
    width: u32,
    key_width: u32,
    /// The numbers of the answers, by the hashes of their keys.
    index: HashTable<u32>,
    /// `None` until a table with modes has a consumer.
    revisions: Option<Box<Revisions>>,
}

/// The order in which consumers read answers that can improve. An improved answer is listed again.
struct Revisions {
    log: Vec<u32>,
    /// For each answer, its last position in the log.
    latest: Vec<u32>,
    /// No consumer has read this far.
    unread: u32,
}

impl Revisions {
    fn append(&mut self, answer: u32) -> u32 {
        self.log.push(answer);
        u32::try_from(self.log.len()).unwrap_or_else(|_| stop(Stop::OutOfMemory)) - 1
    }
}

impl Answers {
    pub fn new(width: usize, modes: usize) -> Answers {
        let (rows, index, revisions) = Default::default();
        Answers { rows, count: 0, width: width as u32, key_width: (width - modes) as u32, index, revisions }
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn width(&self) -> usize {
        self.width as usize
    }

    pub fn key_width(&self) -> usize {
        self.key_width as usize
    }

    pub fn words(&self) -> &[Word] {
        &self.rows
    }

    #[inline(always)]
    pub fn row(&self, answer: u32) -> &[Word] {
        &self.rows[answer as usize * self.width()..][..self.width()]
    }

    #[inline(always)]
    pub fn find(&self, key: &[Word]) -> Option<u32> {
        let has_key = |answer: &u32| self.row(*answer).iter().zip(key).all(|(own, word)| own == word);
        if self.count <= FEW { (0..self.count).find(has_key) } else { self.index.find(hash_row(key), has_key).copied() }
    }

    /// Adds an answer with a new key, and returns its number.
    pub fn add(&mut self, row: &[Word]) -> u32 {
        if self.rows.len() + row.len() > self.rows.capacity() {
            afford(size_of_val(&*self.rows));
            self.rows.try_reserve(row.len()).unwrap_or_else(|_| stop(Stop::OutOfMemory));
        }
        let (answer, key_width) = (self.count, self.key_width());
        if answer >= FEW && self.index.len() == self.index.capacity() {
            self.grow_index();
        }
        self.count = answer.checked_add(1).unwrap_or_else(|| stop(Stop::OutOfMemory));
        for &word in row {
            self.rows.push(word);
        }
        if answer >= FEW {
            self.index.insert_unique(hash_row(&row[..key_width]), answer, |_| unreachable!("the index has room"));
        }
        if let Some(revisions) = &mut self.revisions {
            let position = revisions.append(answer);
            revisions.latest.push(position);
        }
        answer
    }

    /// Makes the index again from the rows. That reads them in order, where the index itself would jump about in them.
    #[cold]
    fn grow_index(&mut self) {
        let mut index = HashTable::new();
        index.try_reserve(2 * self.count as usize, |_| 0).unwrap_or_else(|_| stop(Stop::OutOfMemory));
        for answer in 0..self.count {
            let hash = hash_row(&self.row(answer)[..self.key_width()]);
            index.insert_unique(hash, answer, |_| unreachable!("the index has room"));
        }
        self.index = index;
    }

    /// Gives an answer a row with the same key. Says whether that is a change.
    pub fn replace(&mut self, answer: u32, row: &[Word]) -> bool {
        if self.row(answer) == row {
            return false;
        }
        self.rows[answer as usize * row.len()..][..row.len()].copy_from_slice(row);
        if let Some(revisions) = self.revisions.as_mut().filter(|own| own.latest[answer as usize] < own.unread) {
            revisions.latest[answer as usize] = revisions.append(answer);
        }
        true
    }

    pub fn expect_consumer(&mut self) {
        if self.key_width < self.width && self.revisions.is_none() {
            let log = Vec::from_iter(0..self.count);
            self.revisions = Some(Box::new(Revisions { latest: log.clone(), log, unread: 0 }));
        }
    }

    /// The next answer for a consumer that has read this far.
    #[inline(always)]
    pub fn next(&mut self, read: &mut u32) -> Option<u32> {
        let Some(revisions) = &mut self.revisions else {
            return (*read < self.count).then(|| std::mem::replace(read, *read + 1));
        };
        loop {
            let (position, answer) = (*read, *revisions.log.get(*read as usize)?);
            *read += 1;
            revisions.unread = revisions.unread.max(*read);
            if revisions.latest[answer as usize] == position {
                return Some(answer);
            }
        }
    }
}
