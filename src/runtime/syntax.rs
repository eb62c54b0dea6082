//! What a front end must know of the syntax before it hands text over: where a sentence ends, whether it is a
//! definition, and what its tokens are.

use super::{Language, Runtime};
use crate::{babel, prolog};
use std::ops::Range;

/// Where a sentence lies in a text.
pub struct SentenceBounds {
    pub bytes: Range<usize>,
    /// Whether it ends with a full stop. If not, more of it may be still to come.
    pub is_complete: bool,
}

impl Language {
    /// The first sentence from an offset on, or `None` if only white space and comments are left.
    pub(crate) fn next_sentence(self, text: &str, from: usize) -> Option<SentenceBounds> {
        let (span, is_complete) = match self {
            Language::Babel => {
                babel::next_sentence(text, from).map(|sentence| (sentence.span, sentence.is_complete))?
            }
            Language::Prolog => prolog::next_sentence(text, from)?,
        };
        Some(SentenceBounds { bytes: span.start as usize..span.end as usize, is_complete })
    }
}

impl Runtime {
    /// Whether a sentence can only be a definition. A fact does not count, since it looks the same as a query.
    pub(crate) fn is_definition(&self, text: &str) -> bool {
        match self.language {
            Language::Babel => babel::next_sentence(text, 0).is_some_and(|sentence| sentence.is_definition),
            Language::Prolog => self.is_prolog_definition(text),
        }
    }
}

/// The words, quotations and signs of a text from an offset on, each with its offset.
///
/// It accepts any text, however unfinished. It follows Babel's rules, which are near enough to Prolog's for colouring
/// a line or finding its names.
pub fn tokens(text: &str, from: usize) -> impl Iterator<Item = (usize, &str)> {
    babel::tokens(text, from)
}

/// Whether a character can be part of a name or a variable.
pub fn is_name_character(character: char) -> bool {
    babel::is_letter(character)
}
