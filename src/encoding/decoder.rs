//! Decoding one character at a time, so that a stream knows which bytes each came from.

use super::Encoding;
use encoding_rs::DecoderResult;

/// One character, and how many bytes it took.
#[derive(Clone, Copy)]
pub struct Decoded {
    pub character: char,
    pub bytes: usize,
    /// Whether the bytes are no character of the encoding, so that this one stands in for them.
    pub is_bad: bool,
}

pub struct Decoder {
    encoding: Encoding,
    /// The decoder of a code page, made when it is first needed. It is kept between characters because some code pages
    /// have a state, which escape sequences switch.
    code_page: Option<encoding_rs::Decoder>,
    /// How many bytes `code_page` has been given since it last produced a character.
    fed: usize,
    /// A character that is still to be returned, because a few codes of Big5 stand for two.
    second: Option<char>,
}

fn good(character: char, bytes: usize) -> Option<Decoded> {
    Some(Decoded { character, bytes, is_bad: false })
}

fn bad(bytes: usize) -> Option<Decoded> {
    Some(Decoded { character: char::REPLACEMENT_CHARACTER, bytes, is_bad: true })
}

impl Decoder {
    pub fn new(encoding: Encoding) -> Decoder {
        Decoder { encoding, code_page: None, fed: 0, second: None }
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The character that the bytes start with. It is `None` if more bytes are needed, or if these are the last and
    /// hold no character. After `None`, the next call must be given the same bytes again, with any that follow.
    pub fn next(&mut self, bytes: &[u8], are_last: bool) -> Option<Decoded> {
        if let Some(second) = self.second.take() {
            return good(second, 0);
        }
        let &first = bytes.first()?;
        match self.encoding {
            Encoding::Utf8 => utf8(bytes, are_last),
            Encoding::Guessed => utf8(bytes, are_last)
                .map(|found| if found.is_bad { Decoded { character: western(first), ..found } } else { found }),
            Encoding::Utf16Le => utf16(bytes, are_last, u16::from_le_bytes),
            Encoding::Utf16Be => utf16(bytes, are_last, u16::from_be_bytes),
            Encoding::Octet | Encoding::Latin1 => good(first.into(), 1),
            Encoding::Ascii => Some(Decoded { character: first.into(), bytes: 1, is_bad: !first.is_ascii() }),
            Encoding::CodePage(page) => self.in_code_page(page, bytes, are_last),
        }
    }

    fn in_code_page(&mut self, page: &'static encoding_rs::Encoding, bytes: &[u8], are_last: bool) -> Option<Decoded> {
        let decoder = self.code_page.get_or_insert_with(|| page.new_decoder_without_bom_handling());
        let mut text = [0; 16];
        while let Some(byte) = bytes.get(self.fed..=self.fed) {
            let (result, _, written) = decoder.decode_to_utf8_without_replacement(byte, &mut text, false);
            self.fed += 1;
            let mut characters = str::from_utf8(&text[..written]).unwrap_or_default().chars();
            if let DecoderResult::Malformed(..) = result {
                (self.code_page, self.fed) = (None, 0);
                return bad(1);
            } else if let Some(character) = characters.next() {
                self.second = characters.next();
                return good(character, std::mem::take(&mut self.fed));
            }
        }
        if !are_last {
            return None;
        }
        // What is left may be only an escape sequence.
        let (result, ..) = decoder.decode_to_utf8_without_replacement(&[], &mut text, true);
        (self.code_page, self.fed) = (None, 0);
        if result == DecoderResult::InputEmpty { None } else { bad(1) }
    }
}

/// What a byte means in Windows-1252.
pub(super) fn western(byte: u8) -> char {
    let bytes = [byte];
    let (text, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes);
    text.chars().next().unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn utf8(bytes: &[u8], are_last: bool) -> Option<Decoded> {
    let wanted = (bytes[0].leading_ones() as usize).clamp(1, 4);
    match str::from_utf8(&bytes[..wanted.min(bytes.len())]) {
        Ok(text) => good(text.chars().next()?, wanted),
        Err(error) if error.error_len().is_none() && !are_last => None,
        Err(_) => bad(1),
    }
}

fn utf16(bytes: &[u8], are_last: bool, unit: fn([u8; 2]) -> u16) -> Option<Decoded> {
    let units = bytes.as_chunks().0.iter().take(2).map(|pair| unit(*pair));
    match char::decode_utf16(units).next() {
        Some(Ok(character)) => good(character, 2 * character.len_utf16()),
        _ if bytes.len() < 4 && !are_last => None,
        _ => bad(bytes.len().min(2)),
    }
}
