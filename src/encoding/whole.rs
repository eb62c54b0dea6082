//! Decoding a whole source text, as people save it: in any common encoding, with any line ends.

use super::decoder::western;
use super::{Decoder, Encoding};

/// A text with more bad bytes than this is in some other encoding, which a few warnings say well enough.
const MOST_FLAWS: usize = 5;

pub struct Text {
    pub text: String,
    /// Each with its offset in the text, in order.
    pub flaws: Vec<(usize, Flaw)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    BadByte(u8, Encoding),
    /// It was read as Windows-1252 for want of better, but does not look like a Western language.
    NotWestern,
}

/// A byte-order mark wins over the encoding that is asked for.
pub fn decode_whole(bytes: &[u8], wanted: Encoding) -> Text {
    let marked = Encoding::marked(bytes);
    let (encoding, bytes) = marked.map_or((wanted, bytes), |encoding| (encoding, &bytes[encoding.mark().len()..]));
    if let Some(text) = str::from_utf8(bytes).ok().filter(|_| encoding.is_utf8()) {
        return with_line_feeds(Text { text: text.to_owned(), flaws: Vec::new() });
    } else if encoding != Encoding::Guessed {
        return with_line_feeds(decode_as(bytes, encoding));
    }
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (good + chunk.valid().chars().filter(|own| !own.is_ascii()).count(), bad + chunk.invalid().len())
    });
    // The bytes of an Eastern code page now and then happen to be valid UTF-8.
    let foreign = first_foreign_byte(bytes).filter(|_| bad > 2 * good);
    if good > 0 && foreign.is_none() {
        return with_line_feeds(decode_as(bytes, encoding));
    }
    let western_text = |bytes| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let flaws = Vec::from_iter(foreign.map(|at| (western_text(&bytes[..at]).len(), Flaw::NotWestern)));
    with_line_feeds(Text { text: western_text(bytes).into_owned(), flaws })
}

fn decode_as(mut bytes: &[u8], encoding: Encoding) -> Text {
    let (mut decoder, mut text, mut flaws) = (Decoder::new(encoding), String::with_capacity(bytes.len()), Vec::new());
    while let Some(next) = decoder.next(bytes, true) {
        if next.is_bad && flaws.len() < MOST_FLAWS {
            flaws.push((text.len(), Flaw::BadByte(bytes[0], encoding)));
        }
        text.push(next.character);
        bytes = &bytes[next.bytes..];
    }
    Text { text, flaws }
}

/// Where the bytes stop looking like a Western language in Windows-1252, if a good part of them do not.
///
/// In those languages an accented letter stands among plain ones. Other alphabets come out as whole words of
/// accented letters, and the letters of Central Europe as signs in the middle of a word.
fn first_foreign_byte(bytes: &[u8]) -> Option<usize> {
    let is_letter = |at: Option<usize>| at.and_then(|at| bytes.get(at)).is_some_and(u8::is_ascii_alphabetic);
    let is_sign = |byte: &u8| {
        let character = western(*byte);
        !(character.is_alphabetic() || character.is_whitespace() || "’‘´·–—…×\u{ad}".contains(character))
    };
    let (mut at, mut all, mut foreign, mut first) = (0, 0, 0, None);
    for run in bytes.chunk_by(|left, right| left.is_ascii() == right.is_ascii()) {
        let (follows_letter, precedes_letter) = (is_letter(usize::checked_sub(at, 1)), is_letter(Some(at + run.len())));
        let is_word = run.iter().any(|byte| *byte != run[0] && *byte != 0xa0) && run[0] != 0xa0;
        if !run[0].is_ascii() {
            all += run.len();
            if is_word && (run.len() > 2 || !follows_letter && !precedes_letter)
                || follows_letter && precedes_letter && run.iter().any(is_sign)
                || run.iter().any(|byte| western(*byte).is_control())
            {
                foreign += run.len();
                first.get_or_insert(at);
            }
        }
        at += run.len();
    }
    first.filter(|_| 5 * foreign >= all)
}

/// A carriage return by itself is data, unless that is how most lines end, as on old Macs.
fn with_line_feeds(Text { text, mut flaws }: Text) -> Text {
    if !text.contains('\r') {
        return Text { text, flaws };
    }
    for (at, _) in &mut flaws {
        *at -= text[..*at].matches("\r\n").count();
    }
    let text = text.replace("\r\n", "\n");
    let ends_lines = text.matches('\r').count() > text.matches('\n').count();
    Text { text: if ends_lines { text.replace('\r', "\n") } else { text }, flaws }
}
