//! Source text and places in it.

use super::{Diagnostic, Excerpt};
use crate::encoding::{Encoding, Flaw, Text, decode_whole};
use crate::platform::errors::plain_cause;
use crate::platform::files::{self, Access, File};
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;
use std::time::SystemTime;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// When the file was last changed, as of its reading.
    pub modified: Option<SystemTime>,
    /// Where its bytes did not fit its encoding, in order.
    pub flaws: Vec<(usize, Flaw)>,
    /// The bytes of a file, unless they are those of the text.
    bytes: Option<Vec<u8>>,
    line_starts: OnceLock<Vec<u32>>,
}

/// How much of a long line is shown on each side of the marked place, in bytes.
const CONTEXT: usize = 100;
/// Even with each byte decoded to three, a span still fits its 32 bits.
const MAX_BYTES: usize = 1 << 30;

const TYPED: &str = "input";

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let (modified, flaws, bytes, line_starts) = Default::default();
        Source { name: name.into(), text: text.into(), modified, flaws, bytes, line_starts }
    }

    pub fn read(path: &Path) -> Result<Source, Diagnostic> {
        Source::read_as(path, Encoding::default())
    }

    pub fn read_as(path: &Path, encoding: Encoding) -> Result<Source, Diagnostic> {
        let name = path.display().to_string();
        let refuse = |cause: &str| Diagnostic::error(format!("cannot read `{name}`: {cause}"));
        let (mut bytes, modified) = (Vec::new(), files::modified(path));
        let read =
            File::open(path, Access::Read).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|error| refuse(&plain_cause(&error)))?;
        if bytes.len() > MAX_BYTES {
            return Err(refuse("it is larger than 1 GB"));
        }
        let source = Source { modified, ..Source::decoded(&name, bytes, encoding) };
        if source.text.contains('\0') {
            return Err(refuse(
                "it is not text, or is UTF-16 or UTF-32 without a usable byte-order mark; save it as UTF-8",
            ));
        }
        Ok(source)
    }

    pub fn decoded(name: &str, bytes: Vec<u8>, encoding: Encoding) -> Source {
        let Text { mut text, flaws } = decode_whole(&bytes, encoding);
        if text.starts_with("#!") {
            text.replace_range(..1, "%");
        }
        // DOS editors end a file with Ctrl-Z.
        text.truncate(text.trim_end_matches('\u{1a}').len());
        let bytes = (!bytes.is_ascii() && bytes != text.as_bytes()).then_some(bytes);
        Source { flaws, bytes, ..Source::new(name, text) }
    }

    fn bytes(&self) -> &[u8] {
        self.bytes.as_deref().unwrap_or(self.text.as_bytes())
    }

    /// Whether the two have the same bytes, however those were decoded.
    pub fn is_same_as(&self, other: &Source) -> bool {
        self.bytes() == other.bytes()
    }

    pub fn has_mark(&self) -> bool {
        Encoding::marked(self.bytes()).is_some()
    }

    /// The same file in another encoding, and the offset in it of a place just after a full stop.
    pub fn in_encoding(&self, encoding: Encoding, offset: usize) -> (Source, usize) {
        let bytes = self.bytes().to_vec();
        let mut source = Source { modified: self.modified, ..Source::decoded(&self.name, bytes, encoding) };
        // No encoding that a directive can be read in has a dot's byte in another character.
        let dots = self.text[..offset].matches('.').count();
        let offset = source.text.match_indices('.').take(dots).last().map_or(0, |(at, _)| at + 1);
        source.flaws.retain(|flaw| flaw.0 >= offset);
        (source, offset)
    }

    pub fn warning_of(&self, (at, flaw): (usize, Flaw)) -> Diagnostic {
        let stand_in = self.text[at..].chars().next().unwrap_or_default();
        let message = match flaw {
            Flaw::BadByte(byte, encoding) => bad_byte(byte, encoding, stand_in),
            Flaw::NotWestern => "this file is not UTF-8, and does not look right when read as Windows-1252".to_owned(),
        };
        let hint = "save it as UTF-8; or in Prolog, name its encoding at the top, as in `:- encoding(cp1251).`";
        Diagnostic::warning(message).at(self, Span::new(at, at + stand_in.len_utf8())).hint(hint)
    }

    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.flaws.iter().map(|flaw| self.warning_of(*flaw))
    }

    pub fn typed(text: impl Into<String>) -> Source {
        Source::new(TYPED, text)
    }

    pub fn is_typed(&self) -> bool {
        self.modified.is_none() && self.name == TYPED
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The number of the line that holds a place, and where that line starts.
    pub fn line(&self, span: Span) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= span.start);
        (line, starts[line - 1] as usize)
    }

    /// The `%%` comment that ends on the line before this one, without its marks.
    pub fn comment_above(&self, line: usize) -> String {
        let above: Vec<_> = self.text.lines().take(line - 1).map(str::trim).collect();
        let is_part = |line: &&&str| line.starts_with('%') || line.starts_with(":- ");
        let block = &above[above.len() - above.iter().rev().take_while(is_part).count()..];
        let comment = block.iter().skip_while(|line| !line.starts_with("%%") && !line.starts_with("%!"));
        let lines = comment.filter(|line| line.starts_with('%')).map(|line| line.trim_start_matches(['%', '!']).trim());
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
    }

    pub(super) fn place(&self, span: Span) -> Excerpt {
        let (line, line_start) = self.line(span);
        let start = span.start as usize;
        let from = self.text.floor_char_boundary(line_start.max(start.saturating_sub(CONTEXT)));
        let ahead = &self.text[start..self.text.floor_char_boundary(start + 2 * CONTEXT)];
        let to = start + ahead.find('\n').unwrap_or(ahead.len());
        Excerpt {
            file: self.name.clone(),
            line,
            column: self.text[line_start..start].chars().count() + 1,
            excerpt: self.text[from..to].to_owned(),
            marked: start - from..(span.end as usize).clamp(start, to) - from,
        }
    }
}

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
