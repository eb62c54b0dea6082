//! Making a [`Source`] from a file or from bytes, and warning of the bytes that could not be decoded.

use super::{Diagnostic, Source, Span, bad_byte};
use crate::encoding::{Encoding, Flaw, Text, decode_whole};
use crate::platform::errors::plain_cause;
use crate::platform::files::{self, Access, File};
use std::io::Read;
use std::path::Path;

/// The largest file that is read. Even if each byte decodes to three, a [`Span`] still fits its 32 bits.
const MAX_BYTES: usize = 1 << 30;

impl Source {
    /// Reads a file, and guesses its encoding.
    pub fn read(path: &Path) -> Result<Source, Diagnostic> {
        Source::read_as(path, Encoding::default())
    }

    /// Reads a file in an encoding, unless it has a byte-order mark that names another.
    pub fn read_as(path: &Path, encoding: Encoding) -> Result<Source, Diagnostic> {
        let name = path.display().to_string();
        let refuse = |cause: &str| Diagnostic::error(format!("cannot read `{name}`: {cause}"));
        let modified = files::modified(path);
        let mut bytes = Vec::new();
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
        // The first line of a script becomes a comment, so that no offset changes.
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

    /// Whether the file starts with a byte-order mark.
    pub fn has_mark(&self) -> bool {
        Encoding::marked(self.bytes()).is_some()
    }

    /// Decodes the same bytes again, for an `:- encoding(…).` directive that ends at `offset`. Also returns the offset
    /// in the new text at which that directive ends.
    pub fn in_encoding(&self, encoding: Encoding, offset: usize) -> (Source, usize) {
        let bytes = self.bytes().to_vec();
        let mut source = Source { modified: self.modified, ..Source::decoded(&self.name, bytes, encoding) };
        // The directive is found again by counting dots. That works because no encoding that a directive can be
        // read in uses a dot's byte as part of another character.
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
}
