//! Cutting text into the tokens of one sentence, and the values of those tokens.

mod plain;

pub use plain::is_letter as is_ascii_letter;

use crate::term::write::unescape;
use crate::term::{Dialect, Number};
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

/// The rules for a sentence, and for a number that is a whole text.
fn rules(dialect: Dialect) -> (Rule, Rule) {
    if dialect.has_wide_tokens() {
        (Rule::wide_sentence, Rule::wide_lone)
    } else if dialect.has_strict_syntax() {
        (Rule::strict_sentence, Rule::strict_lone)
    } else {
        (Rule::sentence, Rule::lone)
    }
}

/// The kind of a token, which is the same in every dialect.
fn kind(rule: Rule) -> Rule {
    match rule {
        Rule::wide_based | Rule::strict_based => Rule::based,
        Rule::wide_decimal | Rule::strict_decimal => Rule::decimal,
        Rule::strict_character => Rule::character,
        Rule::wide_quoted => Rule::quoted,
        Rule::wide_sign => Rule::sign,
        _ => rule,
    }
}

/// The tokens from an offset up to and including the next full stop, and the offset after them.
pub fn sentence(text: &str, from: usize, dialect: Dialect) -> (Vec<Token<'_>>, usize) {
    plain::sentence(text, from).unwrap_or_else(|| sentence_by_grammar(text, from, dialect))
}

fn sentence_by_grammar(text: &str, from: usize, dialect: Dialect) -> (Vec<Token<'_>>, usize) {
    let mut pairs = parse(rules(dialect).0, &text[from..]).expect("any text is a sentence to the tokenizer");
    let whole = pairs.next().expect("the rule is not silent");
    let end = from + whole.as_span().end();
    let token = |pair: pest::iterators::Pair<'_, Rule>| {
        let span = pair.as_span();
        Token {
            kind: kind(pair.as_rule()),
            text: &text[from + span.start()..from + span.end()],
            start: from + span.start(),
        }
    };
    (whole.into_inner().map(token).collect(), end)
}

/// The number that a whole text spells.
pub fn parse_number(text: &str, dialect: Dialect) -> Option<Number> {
    let token = parse(rules(dialect).1, text).ok()?.next()?.into_inner().next()?;
    let magnitude = number(kind(token.as_rule()), token.as_str(), dialect)?;
    Some(if text[..token.as_span().start()].trim_end().ends_with('-') { magnitude.negated() } else { magnitude })
}

/// The value of a number token. `None` if it has none, as when a digit is too large for its base.
pub fn number(kind: Rule, text: &str, dialect: Dialect) -> Option<Number> {
    let ungrouped = |digits: &str| digits.replace(|own: char| own == '_' || own.is_whitespace(), "");
    match kind {
        Rule::character => match &text[2..] {
            "'" => Some('\''),
            rest => unquote(rest, '\'', dialect).ok()?.chars().next(),
        }
        .map(|character| Number::Int(character as i64)),
        Rule::based => {
            let (base, digits) = match text.split_once('\'') {
                Some((base, digits)) => (base.parse().ok().filter(|base| (2..=36).contains(base))?, digits),
                None if text.starts_with("0x") => (16, &text[2..]),
                None if text.starts_with("0o") => (8, &text[2..]),
                None => (2, &text[2..]),
            };
            Number::parse_integer(&ungrouped(digits), base)
        }
        _ if text.bytes().all(|byte| byte.is_ascii_digit()) => Number::parse_integer(text, 10),
        _ if text.ends_with("Inf") => Some(Number::Float(f64::INFINITY)),
        _ if text.ends_with("NaN") => Some(Number::Float(f64::NAN)),
        _ if let Some((above, below)) = text.split_once('r') => {
            Number::ratio(Number::parse_integer(&ungrouped(above), 10)?, Number::parse_integer(&ungrouped(below), 10)?)
        }
        _ if text.contains(['.', 'e', 'E']) => {
            ungrouped(text).parse().ok().filter(|value: &f64| value.is_finite()).map(Number::Float)
        }
        _ => Number::parse_integer(&ungrouped(text), 10),
    }
}

/// The text that the inside of a quotation stands for, or the offset of a bad escape in it.
pub fn unquote(inside: &str, quote: char, dialect: Dialect) -> Result<Cow<'_, str>, usize> {
    if dialect.has_strict_syntax()
        && let Some(at) = inside.find(|own: char| own.is_control() && own != '\n')
    {
        return Err(at);
    }
    let (mut text, mut rest) = (String::new(), inside);
    while let Some(at) = rest.find(['\\', quote]) {
        text.push_str(&rest[..at]);
        let after = &rest[at + 1..];
        // A quote inside a quotation is written twice.
        let meaning = if rest[at..].starts_with(quote) { Some((Some(quote), 1)) } else { escape(after, dialect) };
        let (character, length) = meaning.ok_or(inside.len() - after.len() - 1)?;
        text.extend(character);
        rest = &after[length..];
    }
    Ok(if rest.len() == inside.len() { inside.into() } else { (text + rest).into() })
}

/// Reads the escape after a backslash. Returns the character that it stands for, if any, and its length in bytes.
fn escape(text: &str, dialect: Dialect) -> Option<(Option<char>, usize)> {
    let is_strict = dialect.has_strict_syntax();
    let code = |skip: usize, base: u32, most: usize| {
        let digits = text[skip..].chars().take(most).take_while(|digit| digit.is_digit(base)).count();
        let character = char::from_u32(u32::from_str_radix(&text[skip..skip + digits], base).ok()?)?;
        let is_closed = most == usize::MAX && text[skip + digits..].starts_with('\\');
        (is_closed || !is_strict).then_some((Some(character), skip + digits + usize::from(is_closed)))
    };
    match text.chars().next()? {
        '\n' if dialect.has_wide_tokens() => Some((None, text.len() - text[1..].trim_start_matches([' ', '\t']).len())),
        '\n' => Some((None, 1)),
        'c' | 'e' | 's' | 'u' | 'U' if is_strict => None,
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
