//! The encodings of text: their names, their byte-order marks, and turning characters into bytes.
//!
//! The other direction is in `decoder`, for streams, and in `whole`, for source files.

mod decoder;
mod whole;

pub use decoder::{Decoded, Decoder};
pub use whole::{Flaw, Text, decode_whole};

use encoding_rs::EncoderResult;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Encoding {
    /// UTF-8, in which a byte that does not fit is taken to be Windows-1252.
    #[default]
    Guessed,
    Utf8,
    Utf16Le,
    Utf16Be,
    /// Each byte is the character of its code, and line ends are left alone.
    Octet,
    Latin1,
    Ascii,
    CodePage(&'static encoding_rs::Encoding),
}

/// The encodings that a byte-order mark can name.
const MARKED: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be];

impl Encoding {
    /// The encoding with this name. It takes SWI-Prolog's names, and the labels of the web's encoding standard with `_`
    /// or `-`.
    pub fn named(name: &str) -> Option<Encoding> {
        let label = name.to_ascii_lowercase().replace('_', "-").replace("iso-latin-", "latin");
        let for_label = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        Some(match &*label {
            "text" | "default" => Encoding::Guessed,
            "utf8" | "utf-8" => Encoding::Utf8,
            "utf16le" | "unicode-le" => Encoding::Utf16Le,
            "utf16be" | "unicode-be" => Encoding::Utf16Be,
            "octet" => Encoding::Octet,
            // These are taken literally, although on the web they mean Windows-1252.
            "latin1" | "iso-8859-1" => Encoding::Latin1,
            "ascii" | "us-ascii" => Encoding::Ascii,
            _ => match for_label(name).or_else(|| for_label(&label))? {
                page if page == encoding_rs::UTF_8 => Encoding::Utf8,
                page if page == encoding_rs::UTF_16LE => Encoding::Utf16Le,
                page if page == encoding_rs::UTF_16BE => Encoding::Utf16Be,
                page => Encoding::CodePage(page),
            },
        })
    }

    pub fn name(self) -> String {
        match self {
            Encoding::Guessed | Encoding::Utf8 => "utf8",
            Encoding::Utf16Le => "utf16le",
            Encoding::Utf16Be => "utf16be",
            Encoding::Octet => "octet",
            Encoding::Latin1 => "iso_latin_1",
            Encoding::Ascii => "ascii",
            Encoding::CodePage(page) => return page.name().to_ascii_lowercase().replace('-', "_"),
        }
        .to_owned()
    }

    pub fn is_utf8(self) -> bool {
        matches!(self, Encoding::Guessed | Encoding::Utf8)
    }

    /// Whether a byte below 128 at the start of a character is that character in ASCII.
    pub fn extends_ascii(self) -> bool {
        match self {
            Encoding::Utf16Le | Encoding::Utf16Be => false,
            Encoding::CodePage(page) => page.is_ascii_compatible(),
            _ => true,
        }
    }

    /// The byte-order mark of this encoding. It is empty unless the encoding covers all of Unicode.
    pub fn mark(self) -> &'static [u8] {
        match self {
            Encoding::Guessed | Encoding::Utf8 => b"\xef\xbb\xbf",
            Encoding::Utf16Le => b"\xff\xfe",
            Encoding::Utf16Be => b"\xfe\xff",
            _ => b"",
        }
    }

    /// The encoding whose byte-order mark the bytes start with.
    pub fn marked(bytes: &[u8]) -> Option<Encoding> {
        MARKED.into_iter().find(|encoding| bytes.starts_with(encoding.mark()))
    }

    /// Whether more bytes could make these into a byte-order mark.
    pub fn may_become_mark(bytes: &[u8]) -> bool {
        MARKED.iter().any(|encoding| encoding.mark().len() > bytes.len() && encoding.mark().starts_with(bytes))
    }

    pub fn line_feed(self) -> &'static [u8] {
        match self {
            Encoding::Utf16Le => b"\n\0",
            Encoding::Utf16Be => b"\0\n",
            _ => b"\n",
        }
    }

    /// Whether the encoding has bytes for a character.
    pub fn can_write(self, character: char) -> bool {
        character.is_ascii()
            || !self.mark().is_empty()
            || self.encode(character.encode_utf8(&mut [0; 4]), &mut Vec::new()).is_ok()
    }

    /// Appends the bytes of a text. It stops at the first character that the encoding lacks, and returns that as the
    /// error.
    pub fn encode(self, text: &str, bytes: &mut Vec<u8>) -> Result<(), char> {
        match self {
            Encoding::Guessed | Encoding::Utf8 => bytes.extend(text.as_bytes()),
            Encoding::Utf16Le => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Encoding::Utf16Be => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Encoding::Octet | Encoding::Latin1 | Encoding::Ascii => {
                for character in text.chars() {
                    let byte = u8::try_from(character).ok().filter(|byte| byte.is_ascii() || self != Encoding::Ascii);
                    bytes.push(byte.ok_or(character)?);
                }
            }
            Encoding::CodePage(page) => {
                let mut encoder = page.new_encoder();
                bytes.reserve(encoder.max_buffer_length_from_utf8_without_replacement(text.len()).unwrap_or_default());
                if let (EncoderResult::Unmappable(character), _) =
                    encoder.encode_from_utf8_to_vec_without_replacement(text, bytes, true)
                {
                    return Err(character);
                }
            }
        }
        Ok(())
    }
}
