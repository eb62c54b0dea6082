//! What to say about characters that were probably not meant: undecodable bytes, and typographic marks.

use crate::encoding::Encoding;

/// The warning for a byte that does not fit its encoding, and was read as the character `stand_in`.
pub fn bad_byte(byte: u8, encoding: Encoding, stand_in: char) -> String {
    let shown = if stand_in.is_control() { stand_in.escape_unicode().to_string() } else { stand_in.to_string() };
    format!("the byte 0x{byte:02X} is not valid in {}, and was read as `{shown}`", encoding.name())
}

/// The name of a character that a word processor puts in, and what to type instead.
pub fn odd_character(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '‘' | '’' | '‚' | '´' | '′' => ("a curly quote", "type a straight quote, `'`"),
        '“' | '”' | '„' | '″' => ("a curly double quote", "type a straight double quote, `\"`"),
        '–' | '—' | '‐' | '‑' | '−' => ("a long dash", "type a hyphen, `-`"),
        '…' => ("an ellipsis", "type full stops"),
        '×' => ("a multiplication sign", "type `*`"),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => ("an invisible character", "delete it"),
        _ => return None,
    })
}
