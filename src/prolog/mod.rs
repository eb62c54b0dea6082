//! Prolog, from text to terms, and from the terms of clauses to the core IR.

mod compile;
mod ending;
mod grammar;
mod hoisting;
mod lifting;
mod parser;
mod plain_arithmetic;
mod plain_types;
mod single_sided;
mod tokens;

pub use compile::{Resolver, compile_clause, is_control};
pub use ending::SentenceScanner;
pub use grammar::Grammar;
pub use parser::{Quotes, Reader, Sentence, Variable};
pub use single_sided::{is_single_sided, single_sided_clause};
pub use tokens::parse_number;

use crate::diagnostic::Span;

/// The first sentence from an offset on, and whether a full stop ends it. `None` if only blanks are left.
pub fn next_sentence(text: &str, from: usize) -> Option<(Span, bool)> {
    let (tokens, _) = tokens::sentence(text, from, Default::default());
    let (first, last) = (tokens.first()?, tokens.last()?);
    Some((Span::new(first.start, last.end()), last.kind == tokens::Rule::end))
}
