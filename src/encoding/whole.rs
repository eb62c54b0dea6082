//! Decoding a whole source text, as people save it: in any common encoding, with any line ends.

use super::decoder::western;
use super::{Decoder, Encoding};

/// A text with more bad bytes than this is in some other encoding, which a few warnings say well enough.
const MOST_FLAWS: usize = 5;
const NO_BREAK_SPACE: u8 = 0xa0;

/// A decoded text, in which every line ends with a line feed alone.
pub struct Text {
    pub text: String,
    /// What could not be decoded properly, each with its offset in the text, in order.
    pub flaws: Vec<(usize, Flaw)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    /// This byte does not fit this encoding.
    BadByte(u8, Encoding),
    /// The text is not UTF-8 and so was read as Windows-1252, but it does not look like a Western language.
    NotWestern,
}

/// Decodes a text. A byte-order mark wins over the encoding that is asked for.
pub fn decode_whole(bytes: &[u8], wanted: Encoding) -> Text {
    let marked = Encoding::marked(bytes);
    let (encoding, bytes) = marked.map_or((wanted, bytes), |encoding| (encoding, &bytes[encoding.mark().len()..]));
    if let Some(text) = str::from_utf8(bytes).ok().filter(|_| encoding.is_utf8()) {
        return with_line_feeds(Text { text: text.to_owned(), flaws: Vec::new() });
    } else if encoding != Encoding::Guessed {
        return with_line_feeds(decode_as(bytes, encoding));
    }
    // The encoding has to be guessed: it is either UTF-8 with some stray bytes, or a code page.
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    // A few good characters do not prove UTF-8, since bytes of an Eastern code page are now and then valid in it.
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
    let (mut at, mut non_ascii, mut foreign, mut first) = (0usize, 0, 0, None);
    for run in bytes.chunk_by(|left, right| left.is_ascii() == right.is_ascii()) {
        if !run[0].is_ascii() {
            let (follows_letter, precedes_letter) = (is_letter(at.checked_sub(1)), is_letter(Some(at + run.len())));
            // One byte repeated is a ruled line or padding, and not a word.
            let is_varied =
                run[0] != NO_BREAK_SPACE && run.iter().any(|byte| *byte != run[0] && *byte != NO_BREAK_SPACE);
            let is_accented_word = is_varied && (run.len() > 2 || !follows_letter && !precedes_letter);
            let is_sign_in_word = follows_letter && precedes_letter && run.iter().any(is_sign);
            non_ascii += run.len();
            if is_accented_word || is_sign_in_word || run.iter().any(|byte| western(*byte).is_control()) {
                foreign += run.len();
                first.get_or_insert(at);
            }
        }
        at += run.len();
    }
    first.filter(|_| 5 * foreign >= non_ascii)
}

/// Makes every line end a line feed. A carriage return by itself is kept as data, unless that is how most lines end, as
/// on old Macs.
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
