//! The encodings of text as bytes.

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

const MARKED: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be];

impl Encoding {
    /// Takes SWI-Prolog's names, and the labels of the web's encoding standard with `_` or `-`.
    pub fn named(name: &str) -> Option<Encoding> {
        let label = name.to_ascii_lowercase().replace('_', "-").replace("iso-latin-", "latin");
        Some(match &*label {
            "text" | "default" => Encoding::Guessed,
            "utf8" | "utf-8" => Encoding::Utf8,
            "utf16le" | "unicode-le" => Encoding::Utf16Le,
            "utf16be" | "unicode-be" => Encoding::Utf16Be,
            "octet" => Encoding::Octet,
            // On the web these labels mean Windows-1252.
            "latin1" | "iso-8859-1" => Encoding::Latin1,
            "ascii" | "us-ascii" => Encoding::Ascii,
            _ => match [name, &label]
                .into_iter()
                .find_map(|own| encoding_rs::Encoding::for_label_no_replacement(own.as_bytes()))?
            {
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

    /// Its byte-order mark. Empty unless it is an encoding of all of Unicode.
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

    pub fn can_write(self, character: char) -> bool {
        character.is_ascii()
            || !self.mark().is_empty()
            || self.encode(character.encode_utf8(&mut [0; 4]), &mut Vec::new()).is_ok()
    }

    /// Adds the bytes of a text, up to the first character that has none.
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
