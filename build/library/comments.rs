//! The documentation in the comments between a file's sentences.
//!
//! An entry is one or more `%!` lines, each with a head, and then `%` lines of text up to the next blank line:
//!
//! ```text
//! %! sum_list(Numbers, Sum)
//! %! sumlist(Numbers, Sum)
//! %  The sum of a list of numbers.
//! ```
//!
//! The head of a grammar rule ends in `//`, as in `digits(Codes)//`.

use super::Mistake;
use super::shapes::{Head, Indicator};
use super::tokens::tokens;
use std::ops::Range;

pub struct Entry {
    pub usages: Vec<Usage>,
    /// On one line.
    pub text: String,
}

/// The head on one `%!` line.
pub struct Usage {
    pub text: String,
    pub indicator: Indicator,
    /// Whether it has `…` among its arguments, or is an operator, which as a closure may be given more.
    has_any_arity: bool,
}

impl Usage {
    fn read(text: &str) -> Option<Usage> {
        let tokens = tokens(text, 0);
        let head = match tokens.split_last()? {
            (last, head) if last.text == "//" => Head::read(head)?.of_grammar_rule(),
            _ => Head::read(&tokens)?,
        };
        let has_any_arity = head.is_operator || text.contains('…');
        Some(Usage { text: text.to_owned(), indicator: head.indicator(), has_any_arity })
    }

    pub fn covers(&self, predicate: &Indicator) -> bool {
        self.indicator.name == predicate.name && (self.has_any_arity || self.indicator.arity == predicate.arity)
    }
}

/// A `%` comment.
struct Line<'a> {
    start: usize,
    /// From the `%` to the end of the line.
    text: &'a str,
}

/// The runs of `%` comments on consecutive lines, in a part of a file that has only comments and white space.
fn paragraphs(file: &str, gap: Range<usize>) -> Vec<Vec<Line<'_>>> {
    let (mut paragraphs, mut rest) = (vec![Vec::new()], &file[gap.clone()]);
    while !rest.trim_start().is_empty() {
        let (blank, comment) = rest.split_at(rest.len() - rest.trim_start().len());
        if blank.matches('\n').count() > 1 {
            paragraphs.push(Vec::new());
        }
        if let Some(block) = comment.strip_prefix("/*") {
            rest = block.split_once("*/").map_or("", |(_, after)| after);
            paragraphs.push(Vec::new());
        } else {
            let (text, after) = comment.split_at(comment.find('\n').unwrap_or(comment.len()));
            paragraphs.last_mut().expect("there is one").push(Line { start: gap.end - comment.len(), text });
            rest = after;
        }
    }
    paragraphs
}

/// The first line of the comment that opens a file, without its full stop.
pub fn title(file: &str, gap: Range<usize>) -> Option<String> {
    let first = paragraphs(file, gap).into_iter().flatten().next()?;
    let title = first.text.trim_start_matches('%').trim().trim_end_matches('.');
    (!title.is_empty()).then(|| title.to_owned())
}

pub fn entries(file: &str, gap: Range<usize>) -> Result<Vec<Entry>, Mistake> {
    let is_head = |line: &Line| line.text.starts_with("%!");
    let mut entries = Vec::new();
    for paragraph in paragraphs(file, gap) {
        let blocks = paragraph.chunk_by(|line, next| is_head(line) || !is_head(next));
        for block in blocks.filter(|block| is_head(&block[0])) {
            let (heads, prose) = block.split_at(block.partition_point(is_head));
            let words: Vec<_> = prose.iter().flat_map(|line| line.text[1..].split_whitespace()).collect();
            if words.is_empty() {
                return Mistake::at(block[0].start, "this `%!` head needs lines of text right below it");
            }
            let usage = |line: &Line| match Usage::read(line.text[2..].trim()) {
                Some(usage) => Ok(usage),
                None => Mistake::at(line.start, "expected a head after `%!`, as in `%! append(Front, Back, Whole)`"),
            };
            entries.push(Entry { usages: heads.iter().map(usage).collect::<Result<_, _>>()?, text: words.join(" ") });
        }
    }
    Ok(entries)
}
