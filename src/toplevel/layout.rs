//! Laying an answer out to the width of the terminal.
//!
//! A line is broken only after a comma. A bracketed group that does not fit fills lines with its items,
//! and an item that is too long for a line is laid out in the same way.

use unicode_width::UnicodeWidthStr;

/// The pieces of a text that end at its outermost commas.
fn items(text: &str) -> Vec<&str> {
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0usize);
    for (at, token) in marks(text) {
        match token {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ if depth == 0 => {
                items.push(&text[start..=at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    if start < text.len() {
        items.push(&text[start..]);
    }
    items
}

/// The brackets and commas that are outside quotes, each with its offset.
fn marks(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut quote, mut is_escaped) = (None, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        match (quote, byte) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, _) => return b"()[]{},".contains(&byte),
        }
        false
    })
}

/// The offset of the bracket that closes the one at `open`, or the end of the text if that was cut short.
fn closing_bracket(text: &str, open: usize) -> usize {
    let mut depth = 0;
    for (at, mark) in marks(text).filter(|&(at, _)| at >= open) {
        match mark {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return at;
        }
    }
    text.len()
}

/// The text that has been laid out so far.
struct Page {
    text: String,
    column: usize,
    width: usize,
}

impl Page {
    fn put(&mut self, text: &str) {
        self.text += text;
        self.column += text.width();
    }

    fn new_line(&mut self, indent: usize) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text += &format!("\n{:indent$}", "");
        self.column = indent;
    }

    /// Whether a text fits on the rest of the line. Its bytes are counted first, to avoid measuring a long one.
    fn fits(&self, text: &str) -> bool {
        text.len() <= 4 * self.width && self.column + text.width() <= self.width
    }

    /// Lays out a term. `outer` is the indent of the group that it is in.
    fn term(&mut self, text: &str, outer: usize) {
        let Some((open, _)) = marks(text).find(|mark| b"([{".contains(&mark.1)).filter(|_| !self.fits(text)) else {
            return self.put(text);
        };
        let close = closing_bracket(text, open);
        self.put(&text[..=open]);
        // Items line up after the bracket, but never past the middle, or a deep term would run off to the right.
        let indent = if self.column <= self.width / 2 { self.column } else { (outer + 1).min(self.width / 2) };
        let mut was_broken = false;
        for (position, item) in items(&text[open + 1..close]).into_iter().enumerate() {
            if was_broken || !self.fits(item) && (position > 0 || self.column > indent + self.width / 4) {
                self.new_line(indent);
            }
            was_broken = !self.fits(item);
            self.inner_term(item, indent);
        }
        self.inner_term(&text[close..], outer);
    }

    /// As `term`, but moves to a new piece of stack if this one is nearly full, since terms nest to any depth.
    fn inner_term(&mut self, text: &str, outer: usize) {
        stacker::maybe_grow(128 << 10, 2 << 20, || self.term(text, outer));
    }
}

/// Lays out the parts of an answer, each of which comes with the separator before it. If they do not fit on one line,
/// each starts a new one.
pub fn lay_out(parts: &[(String, String)], width: usize) -> String {
    let line: String = parts.iter().flat_map(|(separator, text)| [&**separator, &**text]).collect();
    // What follows an answer needs two columns, and closing brackets are never moved down.
    let mut page = Page { text: String::new(), column: 0, width: width - 4 };
    if line.width() + 2 <= width {
        return line;
    }
    for (separator, text) in parts {
        if separator == ", " {
            page.put(",");
            page.new_line(0);
        } else if !separator.is_empty() {
            page.new_line(0);
            page.put(separator.trim_start());
        }
        page.term(text, 0);
    }
    page.text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_after_commas_outside_quotes() {
        let parts =
            [("", "X = [1000,2000,3000,4000,5000,6000]"), (", ", "Y = f('a,b,c,d,e,f',g(long_name,[long_name]),z)")];
        let parts = parts.map(|(separator, text)| (separator.to_owned(), text.to_owned()));
        let expected = "X = [1000,2000,3000,4000,\n     5000,6000],\nY = f('a,b,c,d,e,f',\n      g(long_name,\n        [long_name]),\n      z)";
        assert_eq!(lay_out(&parts, 30), expected);
    }
}
