//! The answers of an incomplete table, in the order that they were found.

use super::answer_index::AnswerIndex;
use super::space::{Word, hash_row};
use crate::term::control::{Stop, afford, stop};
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
    index: AnswerIndex,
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

    /// The answer with a key, which has this hash.
    #[inline(always)]
    pub fn find(&self, key: &[Word], hash: u64) -> Option<u32> {
        let has_key = |answer| self.row(answer).iter().zip(key).all(|(own, word)| own == word);
        if self.count <= FEW { (0..self.count).find(|&answer| has_key(answer)) } else { self.index.find(hash, has_key) }
    }

    /// Reads what `find` will read first, so that it is in the cache by then. The result means nothing.
    #[inline(always)]
    pub fn touch_slot(&self, hash: u64) -> u64 {
        self.index.first_slot(hash).into()
    }

    /// The same for what it will read next.
    #[inline(always)]
    pub fn touch_row(&self, hash: u64) -> u64 {
        if self.count <= FEW { 0 } else { self.index.find(hash, |_| true).map_or(0, |answer| self.row(answer)[0].0) }
    }

    /// Adds an answer with a new key, which has this hash, and returns its number.
    #[inline]
    pub fn add(&mut self, row: &[Word], hash: u64) -> u32 {
        let answer = self.count;
        if self.rows.len() + row.len() > self.rows.capacity() {
            afford(size_of_val(&*self.rows));
            self.rows.try_reserve(row.len()).unwrap_or_else(|_| stop(Stop::OutOfMemory));
        }
        if answer >= FEW {
            if !self.index.has_room_beyond(answer) {
                self.grow_index();
            }
            self.index.insert(hash, answer);
        }
        self.count += 1;
        for &word in row {
            self.rows.push(word);
        }
        if let Some(revisions) = &mut self.revisions {
            let position = revisions.append(answer);
            revisions.latest.push(position);
        }
        answer
    }

    #[cold]
    fn grow_index(&mut self) {
        self.index = AnswerIndex::of((0..self.count).map(|answer| hash_row(&self.row(answer)[..self.key_width()])));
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

    /// Whether a consumer that has read this far has more to read.
    #[inline(always)]
    pub fn has_more(&self, read: u32) -> bool {
        read < self.revisions.as_ref().map_or(self.count, |revisions| revisions.log.len() as u32)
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
