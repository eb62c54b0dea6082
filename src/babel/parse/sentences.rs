//! Finding where sentences end, so that each can be parsed by itself, and an error in one does not affect the next.

use crate::diagnostic::Span;

pub struct Sentence {
    pub span: Span,
    /// Whether a full stop ends it.
    pub is_complete: bool,
    /// Whether it is plainly a definition, and so not a query.
    pub is_definition: bool,
    /// The most brackets, `if`s and `let`s that are open at once, and the offset at which that is reached.
    pub depth: (usize, usize),
}

pub fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the white space and complete comments that the text starts with.
fn blank(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = rest.trim_start();
        if rest.starts_with('%') {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        } else if let Some((_, after)) = rest.strip_prefix("/*").and_then(|inside| inside.split_once("*/")) {
            rest = after;
        } else {
            return text.len() - rest.len();
        }
    }
}

/// The word, quotation, unclosed comment or single character that the text starts with.
pub fn token(text: &str) -> &str {
    let Some(first) = text.chars().next() else { return "" };
    let length = match first {
        '"' | '\'' => quotation(text.as_bytes()).unwrap_or(1),
        '/' if text.starts_with("/*") => text.len(),
        ':' if text.starts_with(":=") || text.starts_with(":-") => 2,
        _ if is_letter(first) => text.find(|next| !is_letter(next)).unwrap_or(text.len()),
        _ => first.len_utf8(),
    };
    &text[..length]
}

/// The length of a quotation that ends on the line where it starts.
fn quotation(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match *text.get(at)? {
            b'\n' => return None,
            b'\\' if text.get(at + 1) == Some(&b'x') => {
                at += 2 + text[at + 2..].iter().take_while(|digit| digit.is_ascii_hexdigit()).count();
                at += usize::from(text.get(at) == Some(&b'\\'));
            }
            b'\\' if text.get(at + 1) != Some(&b'\n') => at += 2,
            byte if byte == text[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The tokens from an offset on, each with its offset.
pub fn tokens(text: &str, mut at: usize) -> impl Iterator<Item = (usize, &str)> {
    std::iter::from_fn(move || {
        at += blank(&text[at..]);
        let token = token(&text[at..]);
        at += token.len();
        (!token.is_empty()).then(|| (at - token.len(), token))
    })
}

/// The first sentence from an offset on; `None` if only blanks are left.
pub fn next_sentence(text: &str, from: usize) -> Option<Sentence> {
    let mut tokens = tokens(text, from).peekable();
    let &(start, first) = tokens.peek()?;
    let declares =
        matches!(first, "datatype" | "fun" | "import") && text[start + first.len()..].starts_with(char::is_whitespace);
    let mut sentence =
        Sentence { span: Span::new(start, start), is_complete: false, is_definition: declares, depth: (0, start) };
    let mut open = 0usize;
    for (at, token) in tokens {
        sentence.span = Span::new(start, at + token.len());
        match token {
            "(" | "[" | "{" | "if" | "let" | "letpar" => open += 1,
            ")" | "]" | "}" | "then" | "in" => open = open.saturating_sub(1),
            ":" => sentence.is_definition |= first == "foreign",
            ":=" | ":-" => sentence.is_definition |= open == 0,
            "." => {
                let rest = &text[at + 1..];
                sentence.is_complete = rest.is_empty() || blank(rest) > 0;
                if sentence.is_complete {
                    break;
                }
            }
            _ => {}
        }
        if open > sentence.depth.0 && sentence.depth.0 <= super::MAX_NESTING {
            sentence.depth = (open, at);
        }
    }
    Some(sentence)
}
