//! Counting and finding the characters of a text without reading all of it.
//!
//! In ASCII a character is a byte. Any other atom or string that is long has *milestones*: for each stretch of its
//! bytes, the number of characters that start in that stretch or before it. The last is its length, and a binary search
//! leads to the stretch that holds any character.

use super::Cell;
use std::borrow::Cow;

/// The bytes from one milestone to the next.
const STRETCH: usize = 64;

pub struct Text<'a> {
    text: Cow<'a, str>,
    is_ascii: bool,
    /// Integers. There are none if the text is ASCII or short, or is no atom or string.
    milestones: &'a [Cell],
}

impl std::ops::Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl From<String> for Text<'_> {
    fn from(text: String) -> Self {
        Text { is_ascii: text.is_ascii(), text: text.into(), milestones: &[] }
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Text::new(text, text.is_ascii(), &[])
    }
}

fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

/// How many milestones a text of this many bytes has, unless it is ASCII.
#[inline(always)]
pub(super) const fn milestone_count(bytes: usize) -> usize {
    if bytes > STRETCH { bytes.div_ceil(STRETCH) } else { 0 }
}

/// The milestones of a text that is not ASCII.
pub(super) fn milestones(text: &[u8]) -> impl Iterator<Item = Cell> {
    text.chunks(STRETCH).take(milestone_count(text.len())).scan(0, |total, stretch| {
        *total += stretch.iter().filter(|&&byte| starts_character(byte)).count();
        Some(Cell::count(*total))
    })
}

impl<'a> Text<'a> {
    #[inline]
    pub(super) fn new(text: &'a str, is_ascii: bool, milestones: &'a [Cell]) -> Text<'a> {
        Text { text: text.into(), is_ascii, milestones }
    }

    pub fn into_cow(self) -> Cow<'a, str> {
        self.text
    }

    /// The number of characters.
    #[inline]
    pub fn length(&self) -> usize {
        match self.milestones.last() {
            _ if self.is_ascii => self.len(),
            Some(last) => last.index(),
            None => self.chars().count(),
        }
    }

    /// So many characters after so many others, if it has them.
    #[inline]
    pub fn part(&self, before: usize, length: usize) -> Option<&str> {
        if self.is_ascii {
            return self.get(before..before + length);
        }
        let start = self.offset_of(before)?;
        let end = if length < STRETCH { self.offset_after(start, length) } else { self.offset_of(before + length) };
        Some(&self[start..end?])
    }

    /// The offset in bytes after so many characters.
    fn offset_of(&self, characters: usize) -> Option<usize> {
        let stretches = self.milestones.partition_point(|milestone| milestone.index() <= characters);
        let passed = self.milestones[..stretches].last().map_or(0, |milestone| milestone.index());
        self.offset_after(self.len().min(stretches * STRETCH), characters - passed)
    }

    /// The same, counting only the characters that start at an offset or after it.
    fn offset_after(&self, mut from: usize, mut characters: usize) -> Option<usize> {
        let bytes = self.as_bytes();
        // Eight bytes at a time are passed over while the character is surely beyond them.
        while let Some(word) = bytes[from..].first_chunk().filter(|_| characters >= 8) {
            let word = u64::from_ne_bytes(*word);
            characters -= ((!word >> 7 | word >> 6) & 0x0101_0101_0101_0101).count_ones() as usize;
            from += 8;
        }
        (from..=bytes.len()).filter(|&at| bytes.get(at).is_none_or(|&byte| starts_character(byte))).nth(characters)
    }
}

#[cfg(test)]
mod tests {
    use crate::term::{Heap, Symbols};

    #[test]
    fn every_part_of_an_atom_and_of_a_string_is_found() {
        let (symbols, mut random) = (Symbols::default(), fastrand::Rng::with_seed(1));
        for size in 0..140 {
            let characters: Vec<_> = (0..size).map(|_| random.choice(['a', 'é', '→', '😀']).unwrap()).collect();
            let (whole, mut heap) = (String::from_iter(&characters), Heap::default());
            let string = heap.text(&whole);
            for text in [symbols.text(symbols.transient(&whole)), heap.text_of(string).unwrap()] {
                assert_eq!((&*text, text.length()), (&*whole, size));
                for (before, length) in (0..size + 2).flat_map(|before| [0, 1, 5, 64, 70].map(|own| (before, own))) {
                    let wanted = characters.get(before..before + length).map(String::from_iter);
                    assert_eq!(text.part(before, length), wanted.as_deref());
                }
            }
        }
    }
}
