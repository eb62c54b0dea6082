//! Taking the text of one Prolog sentence from a stream, and no more.

use super::{BLOCK, InputEnd};
use crate::encoding::Decoded;
use crate::prolog::SentenceScanner;
use crate::term::Fallible;
use crate::term::control::afford;

impl InputEnd {
    /// Looks ahead as far as the character after the next full stop.
    pub fn peek_sentence(&mut self, mut scanner: SentenceScanner) -> Fallible<String> {
        let mut text = String::new();
        if !self.expects_mark && self.encoding().is_utf8() {
            self.set_encoding(self.encoding());
            if self.peek_ascii_sentence(&mut scanner, &mut text)? {
                return Ok(text);
            }
            for _ in 0..text.len() {
                self.decode()?;
            }
        }
        for count in text.len().. {
            let known = self.ahead.get(count).map(|next| next.character);
            let Some(next) = known.map_or_else(|| self.decode(), |next| Ok(Some(next)))? else { break };
            text.push(next);
            scanner.take(next);
            if scanner.is_done() {
                break;
            } else if count % BLOCK == BLOCK - 1 {
                afford(count * (2 + size_of::<Decoded>()));
            }
        }
        Ok(text)
    }

    /// Does the same without decoding, for as long as none is needed. Returns true if that was to the end.
    fn peek_ascii_sentence(&mut self, scanner: &mut SentenceScanner, text: &mut String) -> Fallible<bool> {
        loop {
            let unseen = &self.buffer[self.read + text.len()..];
            let length = scanner.take_ascii(unseen);
            text.push_str(str::from_utf8(&unseen[..length]).unwrap_or_default());
            if scanner.is_done() || length < unseen.len() {
                return Ok(scanner.is_done());
            }
            afford(2 * text.len());
            if !self.fetch()? {
                return Ok(true);
            }
        }
    }

    /// Goes past the start of what `peek_sentence` has given.
    pub fn advance_over(&mut self, text: &str) {
        if self.ahead.is_empty() {
            return self.pass_ascii(text.len());
        }
        for _ in text.chars() {
            self.advance();
        }
    }
}
