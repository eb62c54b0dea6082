//! Adding answers to large tables a few at a time.
//!
//! Telling whether an answer is new reads memory that is seldom in the cache. The processor can wait for many such
//! reads at once, if they come close together. So true answers wait in a batch, which is emptied before anything
//! depends on them. The tables then change just as if each answer had been added at once.

use super::evaluation::{Evaluation, Position};
use super::space::{Word, hash_row};
use std::hint::black_box;

const BATCH: usize = 32;
/// A table with fewer answers is likely to be in the cache.
const LARGE_TABLE: u32 = 256;

#[derive(Default)]
pub struct Batch {
    /// The table and the hash of each answer.
    answers: Vec<(Position, u64)>,
    pub words: Vec<Word>,
}

impl Batch {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.answers.is_empty()
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.answers.clear();
        self.words.clear();
    }
}

impl Evaluation {
    /// Adds a true answer to a table that has no modes, now or soon.
    #[inline(always)]
    pub fn add_true_answer(&mut self, table: Position, row: &[Word]) {
        if self.batch.is_empty() && self.tables[table].answers.count() < LARGE_TABLE {
            return self.add_now(table, row, hash_row(row));
        }
        for &word in row {
            self.batch.words.push(word);
        }
        self.batch.answers.push((table, hash_row(row)));
        if self.batch.answers.len() == BATCH {
            self.add_batch();
        }
    }

    #[inline(always)]
    fn add_now(&mut self, table: Position, row: &[Word], hash: u64) {
        match self.tables[table].answers.find(row, hash) {
            Some(answer) => self.conditions.make_true(table, answer),
            None => _ = self.add_new_answer(table, row, hash),
        }
    }

    /// Says whether there was one.
    #[inline(always)]
    pub fn empty_batch(&mut self) -> bool {
        let has_any = !self.batch.is_empty();
        if has_any {
            self.add_batch();
        }
        has_any
    }

    #[inline(never)]
    fn add_batch(&mut self) {
        let mut batch = std::mem::take(&mut self.batch);
        let searches = batch.answers.iter().map(|&(table, hash)| (&self.tables[table].answers, hash));
        black_box(searches.clone().fold(0, |sum, (answers, hash)| sum ^ answers.touch_slot(hash)));
        black_box(searches.fold(0, |sum, (answers, hash)| sum ^ answers.touch_row(hash)));
        let mut words = &batch.words[..];
        for &(table, hash) in &batch.answers {
            let row = words.split_off(..self.tables[table].answers.width()).expect("each answer has its words");
            self.add_now(table, row, hash);
        }
        batch.clear();
        self.batch = batch;
    }
}
