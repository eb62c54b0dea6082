//! A set of small numbers, for the collector's marks.

use crate::term::control::{Steps, reserve};

#[derive(Default)]
pub struct Bitmap(Vec<u64>);

impl Bitmap {
    /// Bit `n` is bit `n % 64` of word `n / 64`.
    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.0
    }

    /// Clears it, and makes room for this many bits.
    pub fn reset(&mut self, bits: usize) {
        self.0.clear();
        self.0.shrink_to(bits.max(1 << 16));
        reserve(&mut self.0, bits / 64 + 1);
        self.0.resize(bits / 64 + 1, 0);
    }

    /// Sets a bit, and says whether it was clear.
    #[inline(always)]
    pub fn insert(&mut self, bit: usize) -> bool {
        let (word, mask) = (&mut self.0[bit / 64], 1 << (bit % 64));
        let was_clear = *word & mask == 0;
        *word |= mask;
        was_clear
    }

    #[inline(always)]
    pub fn insert_range(&mut self, mut bit: usize, end: usize) {
        while bit < end {
            let count = (end - bit).min(64 - bit % 64);
            self.0[bit / 64] |= u64::MAX >> (64 - count) << (bit % 64);
            bit += count;
        }
    }

    /// Visits the bits that are set, in order.
    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut(usize)) {
        let mut steps = Steps::default();
        for (position, &(mut word)) in self.0.iter().enumerate() {
            while word != 0 {
                steps.step();
                visit(position * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}
