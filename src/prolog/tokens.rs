//! Cutting text into the tokens of one sentence, and the values of those tokens.

use crate::term::Number;
use crate::term::write::unescape;
use pest::Parser;
use pest::iterators::Pairs;
use std::borrow::Cow;

#[derive(pest_derive::Parser)]
#[grammar = "prolog/tokens.pest"]
struct Grammar;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Rule,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(self) -> usize {
        self.start + self.text.len()
    }
}

/// Pest gives up when the stack is nearly full, and that looks like a syntax error. So it is always given enough.
fn parse(rule: Rule, text: &str) -> Result<Pairs<'_, Rule>, Box<pest::error::Error<Rule>>> {
    stacker::maybe_grow(256 << 10, 1 << 20, || Grammar::parse(rule, text).map_err(Box::new))
}

/// The tokens from an offset up to and including the next full stop, and the offset after them.
pub fn sentence(text: &str, from: usize) -> (Vec<Token<'_>>, usize) {
    let mut pairs = parse(Rule::sentence, &text[from..]).expect("any text is a sentence to the tokenizer");
    let whole = pairs.next().expect("the rule is not silent");
    let end = from + whole.as_span().end();
    let token = |pair: pest::iterators::Pair<'_, Rule>| {
        let span = pair.as_span();
        Token { kind: pair.as_rule(), text: &text[from + span.start()..from + span.end()], start: from + span.start() }
    };
    (whole.into_inner().map(token).collect(), end)
}

/// The number that a whole text spells.
pub fn parse_number(text: &str) -> Option<Number> {
    let token = parse(Rule::lone, text).ok()?.next()?.into_inner().next()?;
    let magnitude = number(token.as_rule(), token.as_str())?;
    Some(if text[..token.as_span().start()].ends_with('-') { magnitude.negated() } else { magnitude })
}

/// The value of a number token. `None` if it has none, as when a digit is too large for its base.
pub fn number(kind: Rule, text: &str) -> Option<Number> {
    match kind {
        Rule::character => match &text[2..] {
            "'" => Some('\''),
            rest => unquote(rest, '\'').ok()?.chars().next(),
        }
        .map(|character| Number::Int(character as i64)),
        Rule::based => {
            let (base, digits) = match text.split_once('\'') {
                Some((base, digits)) => (base.parse().ok().filter(|base| (2..=36).contains(base))?, digits),
                None if text.starts_with("0x") => (16, &text[2..]),
                None if text.starts_with("0o") => (8, &text[2..]),
                None => (2, &text[2..]),
            };
            Number::parse_integer(digits, base)
        }
        _ if text.bytes().all(|byte| byte.is_ascii_digit()) => Number::parse_integer(text, 10),
        _ if text.ends_with("Inf") => Some(Number::Float(f64::INFINITY)),
        _ if text.ends_with("NaN") => Some(Number::Float(f64::NAN)),
        _ if text.contains(['.', 'e', 'E']) => {
            text.replace('_', "").parse().ok().filter(|value: &f64| value.is_finite()).map(Number::Float)
        }
        _ => Number::parse_integer(&text.replace('_', ""), 10),
    }
}

/// The text that the inside of a quotation stands for, or the offset of a bad escape in it.
pub fn unquote(inside: &str, quote: char) -> Result<Cow<'_, str>, usize> {
    let (mut text, mut rest) = (String::new(), inside);
    while let Some(at) = rest.find(['\\', quote]) {
        text.push_str(&rest[..at]);
        let after = &rest[at + 1..];
        // A quote inside a quotation is written twice.
        let meaning = if rest[at..].starts_with(quote) { Some((Some(quote), 1)) } else { escape(after) };
        let (character, length) = meaning.ok_or(inside.len() - after.len() - 1)?;
        text.extend(character);
        rest = &after[length..];
    }
    Ok(if rest.len() == inside.len() { inside.into() } else { (text + rest).into() })
}

/// Reads the escape after a backslash. Returns the character that it stands for, if any, and its length in bytes.
fn escape(text: &str) -> Option<(Option<char>, usize)> {
    let code = |skip: usize, base: u32, most: usize| {
        let digits = text[skip..].chars().take(most).take_while(|digit| digit.is_digit(base)).count();
        let character = char::from_u32(u32::from_str_radix(&text[skip..skip + digits], base).ok()?)?;
        let is_closed = most == usize::MAX && text[skip + digits..].starts_with('\\');
        Some((Some(character), skip + digits + usize::from(is_closed)))
    };
    match text.chars().next()? {
        '\n' => Some((None, 1)),
        'c' => Some((None, text.len() - text[1..].trim_start().len())),
        'e' => Some((Some('\u{1b}'), 1)),
        's' => Some((Some(' '), 1)),
        'x' => code(1, 16, usize::MAX),
        'u' => code(1, 16, 4),
        'U' => code(1, 16, 8),
        '0'..='7' => code(0, 8, usize::MAX),
        _ => unescape(text).map(|(character, length)| (Some(character), length)),
    }
}
