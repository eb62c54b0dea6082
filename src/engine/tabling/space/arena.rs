//! Words that never move, and a hash index of them. One thread at a time adds to them, while any number read.

use super::word::Word;
use crate::platform::memory::prefer_large_pages_at_random;
use crate::term::control::{Stop, afford, stop};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};

pub type Address = u32;

/// The first piece has two to this power words, and each later one twice as many as the one before.
const FIRST_BITS: usize = 8;

/// Arrays that are made when first needed. The system hands out their pages only as they are written.
#[derive(Default)]
struct Pieces([OnceLock<Box<[AtomicU64]>>; Address::BITS as usize - FIRST_BITS]);

impl Pieces {
    #[inline(always)]
    fn get(&self, number: usize) -> &[AtomicU64] {
        self.0[number].get().map_or(&[], |piece| piece)
    }

    fn make(&self, number: usize) -> &[AtomicU64] {
        let Some(piece) = self.0.get(number) else { stop(Stop::OutOfMemory) };
        piece.get_or_init(|| {
            bytemuck::try_zeroed_slice_box(1 << (number + FIRST_BITS)).unwrap_or_else(|()| stop(Stop::OutOfMemory))
        })
    }
}

#[derive(Default)]
pub struct Arena(Pieces);

/// The piece that has an address, and the offset there.
#[inline(always)]
fn locate(address: usize) -> (usize, usize) {
    let shifted = address + (1 << FIRST_BITS);
    (shifted.ilog2() as usize - FIRST_BITS, shifted - (1 << shifted.ilog2()))
}

impl Arena {
    /// The words from an address to the end of its piece.
    #[inline(always)]
    pub fn at(&self, address: Address) -> &[AtomicU64] {
        let (piece, offset) = locate(address as usize);
        &self.0.get(piece)[offset..]
    }

    /// Finds room for some words in one piece, at or after `top`, and moves that past them. They are all zero.
    #[inline]
    pub fn allocate(&self, top: &mut usize, words: usize) -> (Address, &[AtomicU64]) {
        let (mut piece, mut offset) = locate(*top);
        if piece >= self.0.0.len() || offset + words > self.0.get(piece).len() {
            afford(words * size_of::<Word>());
            while offset + words > 1 << (piece + FIRST_BITS) {
                (piece, offset) = (piece + 1, 0);
            }
            self.0.make(piece);
        }
        let address = (1 << (piece + FIRST_BITS)) - (1 << FIRST_BITS) + offset;
        *top = address + words;
        (address as Address, &self.0.get(piece)[offset..offset + words])
    }

    /// All the words below an address.
    pub fn below(&self, top: usize) -> impl Iterator<Item = Word> {
        let (last, end) = locate(top);
        let used = move |number| self.0.get(number).iter().take(if number == last { end } else { usize::MAX });
        (0..self.0.0.len().min(last + 1)).flat_map(used).map(read)
    }
}

#[inline(always)]
pub fn read(word: &AtomicU64) -> Word {
    Word(word.load(Relaxed))
}

/// An open hash table, whose slots hold a hash and an address that is not zero. When it is outgrown, readers may still
/// be in it, so it is kept. They can miss a new entry there, and must look again with the writer's lock.
#[derive(Default)]
pub struct Index {
    tables: Pieces,
    newest: AtomicUsize,
}

impl Index {
    #[inline(always)]
    pub fn find(&self, hash: u32, is_it: impl Fn(Address) -> bool) -> Option<Address> {
        let slots = self.tables.get(self.newest.load(Acquire));
        let mut position = hash as usize;
        loop {
            let slot = slots.get(position & slots.len().wrapping_sub(1))?.load(Acquire);
            if slot == 0 {
                return None;
            } else if (slot >> 32) as u32 == hash && is_it(slot as Address) {
                return Some(slot as Address);
            }
            position += 1;
        }
    }

    /// Adds to the `entries` that it has. Returns the bytes by which it has grown.
    pub fn insert(&self, entries: usize, hash: u32, address: Address) -> usize {
        let number = self.newest.load(Relaxed);
        let (mut slots, mut growth) = (self.tables.get(number), 0);
        if entries >= slots.len() / 4 * 3 {
            let number = number + usize::from(!slots.is_empty());
            let larger = self.tables.make(number);
            prefer_large_pages_at_random(larger);
            for slot in slots.iter().map(|slot| slot.load(Relaxed)).filter(|slot| *slot != 0) {
                place(larger, slot);
            }
            self.newest.store(number, Release);
            (slots, growth) = (larger, size_of_val(larger));
        }
        place(slots, u64::from(hash) << 32 | u64::from(address));
        growth
    }
}

#[inline]
fn place(slots: &[AtomicU64], slot: u64) {
    let mut position = (slot >> 32) as usize;
    while slots[position & (slots.len() - 1)].load(Relaxed) != 0 {
        position += 1;
    }
    slots[position & (slots.len() - 1)].store(slot, Release);
}
