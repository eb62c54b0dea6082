//! A quick way to cut the commonest sentences into tokens.
//!
//! The grammar defines the tokens, but it is several times slower than a loop over bytes. This loop knows only those
//! that are alike in every dialect, and gives the whole sentence up at any other, such as `0xff`, `1e9`, `'\x41\'` or
//! `é`.

use super::{Rule, Token};
use crate::term::write::is_symbolic;
use memchr::memmem;

fn is_layout(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Most of a text is letters, and a table tells them without the branches that a mix of kinds would mispredict.
pub fn is_letter(byte: u8) -> bool {
    const LETTERS: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    LETTERS[usize::from(byte)]
}

fn is_sign(byte: u8) -> bool {
    byte.is_ascii() && is_symbolic(byte.into())
}

/// The offset of the first byte from some offset on that is not of a class.
fn skip(bytes: &[u8], from: usize, is_of_class: impl Fn(u8) -> bool) -> usize {
    from + bytes[from..].iter().take_while(|&&byte| is_of_class(byte)).count()
}

/// As [`super::sentence`], if all the tokens are plain.
pub fn sentence(text: &str, mut start: usize) -> Option<(Vec<Token<'_>>, usize)> {
    let (bytes, mut tokens) = (text.as_bytes(), Vec::with_capacity(32));
    loop {
        start = skip(bytes, start, is_layout);
        match bytes.get(start) {
            None => return Some((tokens, start)),
            Some(b'%') => start = skip(bytes, start, |byte| byte != b'\n'),
            Some(b'/') if bytes.get(start + 1) == Some(&b'*') => start += 4 + memmem::find(&bytes[start + 2..], b"*/")?,
            Some(_) => {
                let (kind, length) = token(&bytes[start..])?;
                tokens.push(Token { kind, text: &text[start..start + length], start });
                start += length;
                if kind == Rule::end {
                    return Some((tokens, start));
                }
            }
        }
    }
}

/// The kind and the length of the first token. One that is followed by a character outside ASCII may go on with it.
fn token(bytes: &[u8]) -> Option<(Rule, usize)> {
    let (kind, length) = match *bytes {
        [b'(' | b',' | b')' | b'[' | b']' | b'|' | b'{' | b'}', ..] => (Rule::punctuation, 1),
        [b'!' | b';', ..] => (Rule::name, 1),
        [b'a'..=b'z', ..] => (Rule::name, skip(bytes, 1, is_letter)),
        [b'A'..=b'Z' | b'_', ..] => (Rule::variable, skip(bytes, 1, is_letter)),
        [b'0', b'\'', own @ b' '..=b'~', ..] if own != b'\'' && own != b'\\' => (Rule::character, 3),
        [b'0'..=b'9', ..] => (Rule::decimal, decimal_length(bytes)?),
        [b'\'' | b'"', ..] => (Rule::quoted, quoted_length(bytes)?),
        [b'.'] => (Rule::end, 1),
        [b'.', next, ..] if is_layout(next) || next == b'%' => (Rule::end, 1),
        [first, ..] if is_sign(first) => (Rule::sign, skip(bytes, 1, is_sign)),
        _ => return None,
    };
    bytes.get(length).is_none_or(u8::is_ascii).then_some((kind, length))
}

fn decimal_length(bytes: &[u8]) -> Option<usize> {
    let digits = |from| skip(bytes, from, |byte| byte.is_ascii_digit());
    let whole = digits(0);
    let length = if let [b'.', b'0'..=b'9', ..] = bytes[whole..] { digits(whole + 1) } else { whole };
    match bytes[length..] {
        [b'\'', ..] | [b' ', b'0'..=b'9', ..] => None,
        [next, ..] if is_letter(next) => None,
        _ => Some(length),
    }
}

fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let (quote, mut at) = (bytes[0], 1);
    loop {
        at = skip(bytes, at, |byte| byte != quote && byte != b'\\' && byte != b'\n');
        match bytes[at..] {
            [b'\\', b'n' | b't' | b'r' | b'a' | b'\\' | b'\'' | b'"', ..] => at += 2,
            [own, next, ..] if own == quote && next == quote => at += 2,
            [own, ..] if own == quote => return Some(at + 1),
            _ => return None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Dialect;

    #[test]
    fn it_agrees_with_the_grammar_on_every_short_text() {
        let pieces = "a e r X _ 0 1 . ' \" ` \\ / * % ( ! é → \n".split(' ').chain([" ", "\u{a0}", ""]);
        let longer = |texts: Vec<String>, _| {
            texts.iter().flat_map(|text| pieces.clone().map(move |piece| format!("{text}{piece}"))).collect()
        };
        let shape = |(tokens, end): (Vec<Token>, usize)| {
            (Vec::from_iter(tokens.iter().map(|token| (token.kind, token.start, token.end()))), end)
        };
        let ascii =
            (0..128u8).flat_map(|byte| ["", "a", "1", "1.5", "+", "."].map(|own| format!("{own}{}1", byte as char)));
        let mut compared = 0;
        for text in (0..4).fold(vec![String::new()], longer).into_iter().chain(ascii) {
            let Some(own) = sentence(&text, 0).map(shape) else { continue };
            for dialect in [Dialect::Bbl, Dialect::Swi, Dialect::Iso] {
                assert_eq!(own, shape(super::super::sentence_by_grammar(&text, 0, dialect)), "{text:?} in {dialect:?}");
            }
            compared += 1;
        }
        assert!(compared > 10_000);
    }
}
