//! Finding where a sentence ends while its characters are still coming, so that a reader asks for no more than that.
//!
//! It follows `tokens.pest` just far enough to tell a full stop from a dot in a comment, a quotation or a sign.

use super::tokens::is_ascii_letter;
use crate::term::Dialect;
use crate::term::write::is_symbolic;

/// Takes the characters of a sentence one by one, until it has seen the end.
pub struct SentenceScanner {
    state: Ending,
    /// Whether a quotation may go on past the end of its line.
    spans_lines: bool,
    /// The characters to replace outside quotations.
    conversions: Vec<(char, char)>,
}

impl SentenceScanner {
    pub fn new(dialect: Dialect, conversions: Vec<(char, char)>) -> SentenceScanner {
        SentenceScanner { state: Ending::default(), spans_lines: dialect.has_wide_tokens(), conversions }
    }

    /// Returns the character as the reader is to see it.
    #[inline]
    pub fn take(&mut self, next: char) -> char {
        use Ending::*;
        let is_quoted = matches!(self.state, Quoted(_) | Escape(_) | Code(..) | Character);
        let next = self.conversions.iter().find(|pair| pair.0 == next && !is_quoted).map_or(next, |pair| pair.1);
        if !(next == '\n' && self.spans_lines && matches!(self.state, Quoted(_))) {
            self.state = self.state.after(next);
        }
        next
    }

    /// Takes bytes until it is done, or comes to one that is a carriage return or is not ASCII. Returns how many.
    pub fn take_ascii(&mut self, bytes: &[u8]) -> usize {
        let mut taken = 0;
        while let Some(&byte) = bytes.get(taken).filter(|&&byte| byte.is_ascii() && byte != b'\r' && !self.is_done()) {
            taken += 1;
            // The commonest characters need no look at most of the states.
            match (self.state, byte) {
                _ if !self.conversions.is_empty() => _ = self.take(byte.into()),
                (Ending::BetweenTokens | Ending::Word, b'a'..=b'z' | b'A'..=b'Z' | b'_') => {
                    self.state = Ending::Word;
                    taken += bytes[taken..].iter().take_while(|&&own| is_ascii_letter(own)).count();
                }
                (Ending::BetweenTokens | Ending::Word | Ending::Digits(_), b' ' | b',' | b'(' | b')' | b'[' | b']') => {
                    self.state = Ending::BetweenTokens
                }
                (Ending::BetweenTokens, b'1'..=b'9') => self.state = Ending::Digits(1),
                (Ending::Digits(count), b'0'..=b'9') => self.state = Ending::Digits(count.saturating_add(1)),
                (Ending::Quoted(_), _) if byte == b' ' || is_ascii_letter(byte) => {}
                _ => _ = self.take(byte.into()),
            }
        }
        taken
    }

    /// Whether it has had the full stop and the character after it.
    pub fn is_done(&self) -> bool {
        self.state == Ending::Found
    }
}

/// The state of a finite automaton that is given the characters of a sentence one by one.
#[derive(Clone, Copy, Default, PartialEq)]
enum Ending {
    #[default]
    BetweenTokens,
    Word,
    Zero,
    /// A number with this many digits, which may turn out to be the base before a quote.
    Digits(u8),
    AfterBase,
    Sign,
    /// A token has started with a dot, which is a full stop if a space or a comment follows.
    Dot,
    /// A token has started with a slash, which may open a comment.
    Slash,
    LineComment,
    Comment,
    CommentStar,
    Quoted(char),
    /// After a backslash. It holds the quote of the quotation that it is in, or `None` after `0'`.
    Escape(Option<char>),
    /// Among the digits of an escape, which a backslash may close.
    Code(Option<char>, u32),
    /// After `0'`.
    Character,
    /// After `0''`, where another quote may follow.
    CharacterQuote,
    /// The full stop and the character after it have been seen.
    Found,
}

impl Ending {
    #[inline]
    fn after(self, next: char) -> Ending {
        use Ending::*;
        let resume = |quote: Option<char>| quote.map_or(BetweenTokens, Quoted);
        let is_letter = || next.is_alphanumeric() || next == '_';
        match (self, next) {
            (Found, _) | (Dot, '%') => Found,
            (Dot, _) if next.is_whitespace() => Found,
            (Slash, '*') => Comment,
            (Dot | Slash | Sign, _) if is_symbolic(next) => Sign,
            (LineComment, '\n') | (CommentStar, '/') | (CharacterQuote, '\'') => BetweenTokens,
            (LineComment, _) => LineComment,
            (Comment | CommentStar, '*') => CommentStar,
            (Comment | CommentStar, _) => Comment,
            (Quoted(quote), '\\') => Escape(Some(quote)),
            (Quoted(quote), _) if next == quote || next == '\n' => BetweenTokens,
            (Quoted(_), _) => self,
            (Escape(quote), 'x') => Code(quote, 16),
            (Escape(quote), '0'..='7') => Code(quote, 8),
            (Escape(quote), _) | (Code(quote, _), '\\') => resume(quote),
            (Code(_, base), _) if next.is_digit(base) => self,
            (Code(quote, _), _) => resume(quote).after(next),
            (Zero, '\'') => Character,
            (Character, '\\') => Escape(None),
            (Character, '\'') => CharacterQuote,
            (Character, _) => BetweenTokens,
            (Digits(1 | 2), '\'') => AfterBase,
            (AfterBase, _) if next.is_ascii_alphanumeric() => Word,
            (AfterBase, _) => Quoted('\'').after(next),
            (Digits(count), '0'..='9') => Digits(count.saturating_add(1)),
            (Word | Zero | Digits(_), _) if is_letter() => Word,
            (_, '0') => Zero,
            (_, '1'..='9') => Digits(1),
            (_, '.') => Dot,
            (_, '/') => Slash,
            (_, '%') => LineComment,
            (_, '\'' | '"' | '`') => Quoted(next),
            _ if is_letter() => Word,
            _ if is_symbolic(next) => Sign,
            _ => BetweenTokens,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Ending, SentenceScanner};

    #[test]
    fn it_ends_where_the_tokenizer_does() {
        let tokens = [
            "a",
            "x0",
            "X",
            "0",
            "12",
            "1.5",
            "0'.",
            "0'%",
            "0'''",
            "0'\\'",
            "0'\\x2e\\",
            "0'\"",
            "16'ff",
            "=..",
            "+",
            "/",
            "+/*",
            "'a. b'",
            "'it''s. '",
            "'\\''",
            "'\\x41\\'",
            "'\\\n. '",
            "\"%. \"",
            "`. `",
            "/* . */",
            "/** . **/",
            "% . \n",
            "(",
            ",",
            ".",
            "é",
            "→",
        ];
        for seed in 0..5000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let text: String =
                (0..8).flat_map(|_| [random.choice(tokens).unwrap(), [" ", ",", "\n"][random.usize(..3)]]).collect();
            let text = text + " . ";
            let mut state = Ending::default();
            let found = text.char_indices().find(|&(_, next)| {
                state = state.after(next);
                state == Ending::Found
            });
            if text.is_ascii() {
                let taken = SentenceScanner::new(Default::default(), Vec::new()).take_ascii(text.as_bytes());
                assert_eq!(found.map(|found| found.0 + 1), Some(taken), "{text:?}");
            }
            assert_eq!(
                found.map(|found| found.0),
                Some(super::super::tokens::sentence(&text, 0, Default::default()).1),
                "{text:?}"
            );
        }
    }
}
