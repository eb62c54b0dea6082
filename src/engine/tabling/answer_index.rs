//! The hash index of an incomplete table's answers.
//!
//! A large table is far bigger than the processor's cache, so a search costs as much as the places that it reads. Here
//! a slot has both an answer's number and some bits of its hash, so a search for a new answer reads just one place.

use crate::platform::memory::prefer_large_pages_at_random;
use crate::term::control::{Stop, stop};

/// An open hash table. A slot is zero, or has one more than a number in as many low bits as make a position.
#[derive(Default)]
pub struct AnswerIndex(Box<[u32]>);

impl AnswerIndex {
    /// An index of the answers with these hashes, with room for more.
    pub fn of(hashes: impl ExactSizeIterator<Item = u64>) -> AnswerIndex {
        let size = u32::try_from((2 * hashes.len() + 1).next_power_of_two()).ok();
        let slots = size.and_then(|size| bytemuck::try_zeroed_slice_box(size as usize).ok());
        let mut index = AnswerIndex(slots.unwrap_or_else(|| stop(Stop::OutOfMemory)));
        prefer_large_pages_at_random(&index.0);
        for (answer, hash) in (0..).zip(hashes) {
            index.insert(hash, answer);
        }
        index
    }

    pub fn has_room_beyond(&self, answers: u32) -> bool {
        (answers as usize) < self.0.len() / 4 * 3
    }

    /// The mask that makes a position, and the bits that tell a hash from most others near there.
    #[inline(always)]
    fn mask_and_tag(&self, hash: u64) -> (usize, u32) {
        let mask = self.0.len() - 1;
        (mask, (hash >> 32) as u32 & !(mask as u32))
    }

    /// The first answer that may have this hash, and passes a test.
    #[inline(always)]
    pub fn find(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Option<u32> {
        let ((mask, tag), mut position) = (self.mask_and_tag(hash), hash as usize);
        loop {
            let slot = self.0[position & mask];
            if slot == 0 {
                return None;
            } else if (slot ^ tag) as usize <= mask && is_it((slot ^ tag) - 1) {
                return Some((slot ^ tag) - 1);
            }
            position = position.wrapping_add(1);
        }
    }

    /// The first slot that a search would read.
    #[inline(always)]
    pub fn first_slot(&self, hash: u64) -> u32 {
        self.0.get(hash as usize & self.0.len().wrapping_sub(1)).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub fn insert(&mut self, hash: u64, answer: u32) {
        let ((mask, tag), mut position) = (self.mask_and_tag(hash), hash as usize);
        while self.0[position & mask] != 0 {
            position = position.wrapping_add(1);
        }
        self.0[position & mask] = tag | (answer + 1);
    }
}
