//! Small sets of integers as bits, which fit in registers.

/// The values of a small variable that spans at most 128: bit `k` stands for `low + k`.
#[derive(Clone, Copy)]
pub struct Window {
    pub low: i64,
    pub bits: u128,
}

impl Window {
    /// The bits of the same values in a window that starts elsewhere.
    #[inline]
    pub fn from(self, low: i64) -> u128 {
        match self.low - low {
            up @ 0..128 => self.bits << up,
            down @ -127..0 => self.bits >> -down,
            _ => 0,
        }
    }

    #[inline]
    pub fn negated(self) -> Window {
        Window { low: -self.low - 127, bits: self.bits.reverse_bits() }
    }
}

/// The values of a small variable that needs at most one word of bits: bit `k` stands for `low + k`.
#[derive(Clone, Copy)]
pub struct Narrow {
    pub low: i64,
    pub bits: u64,
}

impl Narrow {
    /// The bit for a value, or none if it is out of reach.
    #[inline(always)]
    pub fn bit(self, value: i64) -> u64 {
        let offset = (value - self.low) as u64;
        u64::from(offset < 64).wrapping_shl(offset as u32)
    }

    /// The bits of the same values in a word that starts elsewhere.
    #[inline(always)]
    pub fn from(self, low: i64) -> u64 {
        let [up, down] = [self.low - low, low - self.low].map(|distance| distance.clamp(0, 64) as u32);
        self.bits.unbounded_shl(up).unbounded_shr(down)
    }

    pub fn values(self) -> impl Iterator<Item = i64> {
        let rests = std::iter::successors(Some(self.bits), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| self.low + i64::from(rest.trailing_zeros()))
    }
}
