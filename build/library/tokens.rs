//! Cutting a file into sentences and tokens, by the grammar that bbl itself reads Prolog with.

use super::Mistake;
use pest::Parser;
use std::ops::Range;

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
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// The atom that it spells. Of the escapes in quotes, only those for a quote and a backslash are understood.
    pub fn name(&self) -> Option<String> {
        match self.kind {
            Rule::name | Rule::sign => Some(self.text.to_owned()),
            Rule::quoted => {
                let inside = self.text.strip_prefix('\'')?.strip_suffix('\'')?;
                let unescape = |piece: &str| piece.replace("\\'", "''").replace("''", "'");
                let pieces: Vec<_> = inside.split("\\\\").map(unescape).collect();
                pieces.iter().all(|piece| !piece.contains('\\')).then(|| pieces.join("\\"))
            }
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Sentences<'a> {
    /// The tokens of each, without its full stop. None is empty.
    pub tokens: Vec<Vec<Token<'a>>>,
    /// The white space and comments before each sentence, and after the last.
    pub gaps: Vec<Range<usize>>,
}

/// The tokens from an offset up to and with the next full stop.
pub fn tokens(text: &str, from: usize) -> Vec<Token<'_>> {
    let pairs = Grammar::parse(Rule::sentence, &text[from..]).expect("any text is a sentence to the tokeniser");
    let spans = pairs.flat_map(|sentence| sentence.into_inner()).map(|pair| (pair.as_rule(), pair.as_span()));
    spans.map(|(kind, span)| Token { kind, text: span.as_str(), start: from + span.start() }).collect()
}

pub fn sentences(text: &str) -> Result<Sentences<'_>, Mistake> {
    let (mut sentences, mut from) = (Sentences::default(), 0);
    loop {
        let mut tokens = tokens(text, from);
        sentences.gaps.push(from..tokens.first().map_or(text.len(), |first| first.start));
        if let Some(bad) = tokens.iter().find(|token| matches!(token.kind, Rule::stray | Rule::open_comment)) {
            return Mistake::at(bad.start, "a quote or a comment is not closed, or this character is not Prolog");
        }
        let Some(last) = tokens.pop() else { return Ok(sentences) };
        if last.kind != Rule::end || tokens.is_empty() {
            return Mistake::at(last.start, "expected a clause or a directive, with one full stop after it");
        }
        from = last.end();
        sentences.tokens.push(tokens);
    }
}

/// A sentence on one line, without its comments or needless spaces. So generous layout costs nothing at run time.
pub fn compact(tokens: &[Token]) -> String {
    let mut text = String::new();
    for (position, token) in tokens.iter().enumerate() {
        let needs_space = position.checked_sub(1).map(|before| tokens[before]).is_some_and(|before| {
            before.end() < token.start
                && !matches!(before.text, "," | "(" | "[")
                && !matches!(token.text, "," | ")" | "]")
        });
        if needs_space {
            text.push(' ');
        }
        text.push_str(token.text);
    }
    // A full stop would join a last token such as `-`, and make one name of both.
    text + if tokens.last().is_some_and(|last| last.kind == Rule::sign) { " .\n" } else { ".\n" }
}
